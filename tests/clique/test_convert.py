import subprocess
import sys

import igraph
import networkx as nx
import numpy as np
import pytest
import rustworkx as rx
from scipy import sparse

import fastclique as fc

pytestmark = pytest.mark.filterwarnings("error")

MATRIX = np.array([[1, 2, 0, 0], [2, 0, 1, 1], [0, 1, 0, 1], [0, 1, 1, 0]])
EDGES = [[0, 1], [1, 2], [1, 3], [2, 3]]
SPARSE = [
    getattr(sparse, f"{layout}_{kind}")
    for layout in ("csr", "csc", "coo", "lil", "dok", "dia", "bsr")
    for kind in ("array", "matrix")
]


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_networkx_graphs_answer_in_their_own_nodes(backend, kind):
    graph = kind([("a", (1, 2)), ("a", (1, 2)), ((1, 2), 0), (0, 0)])
    assert fc.max_weight_clique(graph).weight == 2
    nx.set_node_attributes(graph, {"a": 5, (1, 2): 1, 0: 2}, "weight")
    nx.set_node_attributes(graph, {"a": 0.5, (1, 2): 1, 0: 2}, "cost")
    assert fc.max_weight_clique(graph).vertices == ["a", (1, 2)]
    assert fc.max_weight_clique(graph, "cost").vertices == [(1, 2), 0]
    assert fc.max_weight_independent_set(graph, "cost").vertices == ["a", 0]


def test_integer_nodes_out_of_order_are_labels_and_not_positions(backend):
    graph = nx.Graph([(2, 0), (0, 1)])
    assert fc.max_weight_clique(graph, {0: 1, 1: 1, 2: 9}).vertices == [2, 0]


def test_igraph_graphs_answer_in_their_names_or_else_their_indices(backend):
    graph = igraph.Graph([*EDGES, (0, 1), (0, 0)], vertex_attrs={"cost": [9, 1, 1, 1]})
    assert fc.max_weight_clique(graph).vertices == [1, 2, 3]
    graph.vs["name"] = list("abcd")
    assert fc.max_weight_clique(graph, "cost").vertices == ["a", "b"]


@pytest.mark.parametrize(
    "empty", [nx.Graph(), igraph.Graph(), rx.PyGraph(), sparse.csr_array((0, 0)), []]
)
def test_each_library_s_empty_graph_has_the_empty_clique(backend, empty):
    assert fc.max_weight_clique(empty).vertices == []


@pytest.mark.parametrize(
    "form", [*SPARSE, np.asfortranarray, np.ndarray.tolist, np.float32, np.bool_, np.complex128]
)
def test_every_form_of_matrix_has_an_edge_where_it_is_not_zero(form):
    assert fc.as_graph(form(MATRIX), 1).edges().tolist() == EDGES


def test_stored_zeros_and_entries_that_cancel_are_no_edges_and_the_input_is_kept():
    data, indices = [1, 0, 1, -1, 1], [1, 2, 2, 2, 0]
    matrix = sparse.csr_array((data, indices, [0, 2, 5, 5]), (3, 3))
    assert fc.as_graph(matrix).edges().tolist() == [[0, 1]]
    assert (matrix.data.tolist(), matrix.indices.tolist()) == (data, indices)
    assert matrix.indices.flags.writeable


def test_a_graph_does_not_change_with_the_matrix_that_it_came_from():
    matrix = sparse.csr_array(MATRIX - np.diag(np.diag(MATRIX)))
    graph = fc.as_graph(matrix, 1)
    matrix.indices[:] = matrix.indptr[:] = 0
    assert graph.edges().tolist() == EDGES


@pytest.mark.parametrize(
    ("graph", "remedy"),
    [
        (nx.DiGraph(EDGES), r"to_undirected\(\)"),
        (igraph.Graph(EDGES, directed=True), r"as_undirected\(\)"),
        (rx.PyDiGraph(), r"to_undirected\(\)"),
        (np.triu(MATRIX), r"has \(0, 1\) but not \(1, 0\)\. Make it undirected"),
        (sparse.csr_array(np.tril(MATRIX)), r"has \(1, 0\) but not \(0, 1\)\. Make it undirected"),
        (sparse.csr_array(np.roll(np.eye(3), 1, axis=1)), r"has \(0, 1\) but not \(1, 0\)"),
    ],
)
def test_a_directed_graph_is_an_error_that_says_how_to_make_it_undirected(graph, remedy):
    with pytest.raises(ValueError, match=remedy):
        fc.max_weight_clique(graph)


def test_a_weight_that_only_some_vertices_have_is_an_error():
    graph = nx.path_graph("ab")
    graph.nodes["a"]["weight"] = 3
    with pytest.raises(ValueError, match="Vertex 'b' has no attribute 'weight'"):
        fc.as_graph(graph)
    with pytest.raises(ValueError, match="Vertex 0 has no attribute 'cost'"):
        fc.as_graph(igraph.Graph(EDGES), "cost")


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (EDGES, r"Graph\.from_edges"),
        ([(1, 0), (2, 3)], r"If its rows are edges, pass Graph\.from_edges"),
        ("graph.clq", "use read_graph"),
        (None, "must be a Graph"),
        ([[0, 1], [1]], "cannot be read as an array"),
        ([[0, np.nan], [np.nan, 0]], "NaN"),
        (sparse.coo_array((10**9, 10**9)), "the limit is 50,000,000"),
    ],
)
def test_anything_else_is_refused_with_the_way_forward(graph, message):
    with pytest.raises(ValueError, match=message):
        fc.as_graph(graph)


@pytest.mark.parametrize("n", [1, 64, 65, 256, 257])
def test_every_library_gives_the_same_edges_at_any_size(n):
    edges = np.random.default_rng(n).integers(0, n, (3 * n, 2)).tolist()  # with loops and repeats
    networkx, rustworkx = nx.empty_graph(n, nx.MultiGraph), rx.PyGraph()
    networkx.add_edges_from(edges)
    rustworkx.add_nodes_from(range(n))
    rustworkx.add_edges_from_no_data(list(map(tuple, edges)))
    for graph in (networkx, rustworkx, igraph.Graph(n, edges)):
        assert fc.as_graph(graph).edges().tolist() == fc.Graph.from_edges(n, edges).edges().tolist()


def test_rustworkx_graphs_answer_in_their_indices_which_may_have_gaps(backend):
    graph = rx.PyGraph()
    graph.add_nodes_from([{"weight": w, "cost": -w + 10} for w in (1, 50, 2, 3, 7)])
    graph.add_edges_from_no_data([(0, 1), (0, 2), (2, 3), (0, 3), (3, 4)])
    graph.remove_node(1)
    assert fc.max_weight_clique(graph).vertices == [3, 4]
    assert fc.max_weight_clique(graph, "cost").vertices == [0, 2, 3]
    assert fc.max_weight_clique(graph, lambda node: node["weight"] / 2).weight == 5.0
    assert fc.max_weight_independent_set(graph, {0: 1, 2: 5, 3: 1, 4: 1}).vertices == [2, 4]


def test_no_library_is_imported_for_a_graph_of_another():
    code = "import sys, fastclique as fc; fc.as_graph([[0]]); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert "fastclique" in (names := set(loaded.stdout.split()))
    assert not names & {"rustworkx", "igraph", "networkx"}


@pytest.mark.parametrize("names", ["abab", ["a", None, None, "b"], [[0], [1], [2], [3]]])
def test_igraph_names_that_cannot_be_labels_give_way_to_indices(names):
    with pytest.warns(UserWarning, match="go by their indices"):
        best = fc.max_weight_clique(igraph.Graph(EDGES, vertex_attrs={"name": list(names)}))
    assert best.vertices == [1, 2, 3]


def with_edge_weights():
    triples = [(u, v, 1.5 + u + v) for u, v in EDGES]
    networkx, multigraph, rustworkx = nx.Graph(), nx.MultiGraph(), rx.PyGraph()
    networkx.add_weighted_edges_from(triples)
    multigraph.add_weighted_edges_from(triples)
    rustworkx.extend_from_weighted_edge_list(triples)
    from_igraph = igraph.Graph(EDGES, edge_attrs={"weight": [1, 2, 3, 4]})
    return [networkx, multigraph, rustworkx, from_igraph, MATRIX, sparse.csr_array(MATRIX)]


@pytest.mark.parametrize("graph", with_edge_weights(), ids=lambda graph: type(graph).__name__)
def test_weights_on_edges_alone_are_warned_of_until_vertex_weights_are_given(graph):
    with pytest.warns(UserWarning, match="weights on its edges and none on its vertices") as caught:
        assert fc.max_weight_clique(graph).weight == 3
    assert caught[0].filename == __file__
    assert fc.max_weight_clique(graph, 1).weight == 3
    assert fc.max_weight_clique(graph, [9, 1, 1, 1]).weight == 10


@pytest.mark.parametrize(
    "edges",
    [
        [(1, 2), (2, 3)],
        [(1, 0), (0, 1)],
        {(0, 1), (2, 3)},
        np.array([[0, 1], [1, 2]]),
        nx.path_graph(3).edges,
        [(1, 2, 0.5), (2, 3, 0.1), (1, 3, 0.2)],
    ],
    ids=str,
)
def test_a_list_of_edges_is_never_read_as_a_matrix_in_silence(edges):
    with pytest.raises((UserWarning, ValueError), match=r"Graph\.from_edges"):
        fc.max_weight_clique(edges)


@pytest.mark.parametrize(
    "matrix", [[[0, 1], [1, 0]], [(0, 1), (1, 0)], np.eye(2), 0.5 - np.eye(2) / 2]
)
def test_a_plain_two_by_two_matrix_draws_no_warning(matrix):
    assert fc.as_graph(matrix).edge_count == (matrix[0][1] != 0)


def test_a_mask_of_zeros_and_ones_is_not_taken_for_two_vertices_in_silence():
    with pytest.warns(UserWarning, match="For a mask, pass booleans"):
        assert fc.Graph.from_edges(4, EDGES).subgraph([0, 1, 1, 1]).n == 2

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import fastclique as fc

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


@pytest.mark.parametrize("empty", [nx.Graph(), igraph.Graph(), sparse.csr_array((0, 0)), []])
def test_each_library_s_empty_graph_has_the_empty_clique(backend, empty):
    assert fc.max_weight_clique(empty).vertices == []


@pytest.mark.parametrize(
    "form", [*SPARSE, np.asfortranarray, np.ndarray.tolist, np.float32, np.bool_, np.complex128]
)
def test_every_form_of_matrix_has_an_edge_where_it_is_not_zero(form):
    assert fc.as_graph(form(MATRIX)).edges().tolist() == EDGES


def test_stored_zeros_and_entries_that_cancel_are_no_edges_and_the_input_is_kept():
    data, indices = [1, 0, 1, -1, 1], [1, 2, 2, 2, 0]
    matrix = sparse.csr_array((data, indices, [0, 2, 5, 5]), (3, 3))
    assert fc.as_graph(matrix).edges().tolist() == [[0, 1]]
    assert (matrix.data.tolist(), matrix.indices.tolist()) == (data, indices)
    assert matrix.indices.flags.writeable


def test_a_graph_does_not_change_with_the_matrix_that_it_came_from():
    matrix = sparse.csr_array(MATRIX - np.diag(np.diag(MATRIX)))
    graph = fc.as_graph(matrix)
    matrix.indices[:] = matrix.indptr[:] = 0
    assert graph.edges().tolist() == EDGES


@pytest.mark.parametrize(
    ("graph", "remedy"),
    [
        (nx.DiGraph(EDGES), r"to_undirected\(\)"),
        (igraph.Graph(EDGES, directed=True), r"as_undirected\(\)"),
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

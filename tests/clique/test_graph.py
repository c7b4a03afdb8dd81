import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import fastclique as fc


@pytest.fixture(params=[1, 63, 64, 65, 127, 128, 129])
def matrix(request):
    n = request.param
    upper = np.triu(np.random.default_rng(n).random((n, n)) < 0.3, 1)
    return upper | upper.T


@pytest.fixture(params=[np.asarray, sparse.csr_array], ids=["bits", "lists"])
def graph(request, matrix):
    return fc.as_graph(request.param(matrix), np.arange(len(matrix)))


def edges_of(matrix):
    return np.argwhere(np.triu(matrix, 1)).tolist()


def test_the_adjacency_has_one_bit_for_each_edge(graph, matrix):
    n = len(matrix)
    assert (graph.adjacency.shape, graph.adjacency.dtype) == ((n, -(-n // 64)), np.uint64)
    numbers = np.arange(n, dtype=np.uint64)
    np.testing.assert_array_equal(graph.adjacency[:, numbers // 64] >> numbers % 64 & 1, matrix)
    assert fc.Graph(graph.adjacency).edges().tolist() == graph.edges().tolist() == edges_of(matrix)
    assert graph.neighbours(n - 1).tolist() == np.flatnonzero(matrix[-1]).tolist()


def test_a_subgraph_keeps_its_vertices_weights_and_names(graph, matrix):
    mask = np.arange(graph.n) % 3 != 1
    for part in (graph.subgraph(mask), graph.subgraph(set(np.flatnonzero(mask).tolist()))):
        assert part.labels.tolist() == part.weights.tolist() == np.flatnonzero(mask).tolist()
        assert part.edges().tolist() == edges_of(matrix & mask & mask[:, None])
    assert graph.subgraph([]).n == 0


def test_removing_edges_makes_a_new_graph_and_ignores_other_pairs(graph, matrix):
    edges = edges_of(matrix)
    removed = [pair[::-1] for pair in edges[::2]] + edges_of(~matrix)[:5] + [[0, 0]]
    assert graph.without_edges(removed).edges().tolist() == edges[1::2]
    assert graph.edges().tolist() == edges


def test_the_complement_has_the_other_pairs(graph, matrix):
    assert graph.complement().edges().tolist() == edges_of(~matrix)
    assert graph.complement().edge_count == len(edges_of(~matrix))


def test_a_pickled_graph_is_the_same_and_still_read_only(graph):
    part = graph.subgraph(range(0, graph.n, 2))
    copy = pickle.loads(pickle.dumps(part))
    for name in ("adjacency", "weights", "labels"):
        np.testing.assert_array_equal(getattr(copy, name), getattr(part, name))
        assert not getattr(copy, name).flags.writeable


def test_a_pickle_names_no_private_storage_and_a_later_format_is_refused(graph):
    assert b"_storage" not in pickle.dumps(graph)
    with pytest.raises(ValueError, match=r"format 2.*Upgrade"):
        graph.__setstate__({**graph.__getstate__(), "version": 2})


def test_derived_graphs_take_and_give_labels(backend):
    graph = fc.as_graph(np.ones((4, 4)), [1, 2, 3, 4]).subgraph([1, 2, 3]).without_edges([(3, 2)])
    assert fc.max_weight_clique(graph).vertices == [1, 3]
    assert fc.max_weight_clique(graph.subgraph([1, 2])).vertices == [1, 2]


@pytest.mark.parametrize("dtype", [np.uint8, np.int16, np.uint64, np.float32, ">i4"])
@pytest.mark.parametrize("n", [256, 5000])
def test_edges_of_any_width_give_the_same_graph(n, dtype):
    edges = np.array([[255, 254], [0, 200]], dtype)
    assert fc.Graph.from_edges(n, edges).edges().tolist() == [[0, 200], [254, 255]]


def test_the_caller_s_arrays_are_neither_changed_nor_shared():
    rows, weights = np.array([[0b11], [0b01]], np.uint64), np.array([1, 2])
    graph = fc.Graph(rows, weights)
    assert rows.tolist() == [[0b11], [0b01]]
    rows[:], weights[:] = 0, 0
    assert (graph.edge_count, graph.weights.tolist()) == (1, [1, 2])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: fc.Graph.from_edges(3, [(0, 1), (1, 3)]), r"edges\[1\] names vertex 3"),
        (lambda: fc.Graph.from_edges(3, [(0, -1)]), "names vertex -1"),
        (lambda: fc.Graph.from_edges(3, [(0, 1.5)]), "whole vertex numbers"),
        (lambda: fc.Graph.from_edges(3, [(0, 1, 2)]), r"shape \(m, 2\)"),
        (lambda: fc.Graph.from_edges(10**12, []), "beyond the limit"),
        (lambda: fc.Graph.from_edges(2, [], labels="aa"), "have the label 'a'"),
        (lambda: fc.Graph.from_edges(2, [], labels="abc"), "3 labels were given for 2"),
        (lambda: fc.Graph.from_edges(2, [], labels="ab").subgraph("c"), "no such vertex"),
        (lambda: fc.Graph.from_edges(2, []).subgraph([True]), "A mask must have shape"),
        (lambda: fc.Graph.from_edges(10**5, []).adjacency, "the limit is 65,536"),
        (lambda: fc.Graph(np.ones((2, 2))), "use as_graph"),
        (lambda: fc.Graph(np.array([[4], [0]], np.uint64)), "beyond its last vertex"),
        (lambda: fc.Graph(np.array([[2], [0]], np.uint64)), "not symmetric"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_what_the_first_release_pickled_still_opens():
    rows, lists, best = pickle.loads((Path(__file__).parent / "graphs_v1.pickle").read_bytes())
    assert (rows.edges().tolist(), rows.weights.tolist()) == ([["a", "b"]], [1.5, 2, 3])
    assert (lists.n, lists.edges().tolist()) == (300, [[0, 299]])
    assert fc.max_weight_clique(rows) == best

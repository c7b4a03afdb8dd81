from itertools import combinations

import numpy as np
import pytest

import fastclique as fc


def test_figure_3_has_exactly_two_cliques_of_four_vertices():
    edges = set(map(tuple, fc.scheduling_graph(2, 2, 2).edges().tolist()))
    names = ["".join(str(i + 1) for i in vertex) for vertex in np.ndindex(2, 2, 2)]
    cliques = [
        {names[v] for v in four}
        for four in combinations(range(8), 4)
        if edges.issuperset(combinations(four, 2))
    ]
    assert cliques == [{"111", "112", "221", "222"}, {"121", "122", "211", "212"}]


@pytest.mark.parametrize("size", [(1, 1, 1), (7, 3, 3), (4, 4, 4), (13, 1, 5), (3, 43, 1)], ids=str)
def test_vertices_are_adjacent_unless_they_break_c1_or_c2(size):
    expected = [
        [i, k]
        for (i, one), (k, other) in combinations(enumerate(np.ndindex(size)), 2)
        if one[1:] != other[1:] and (one[0] != other[0] or one[1] == other[1])
    ]
    graph = fc.scheduling_graph(*size)
    assert graph.edges().tolist() == expected
    assert graph.edge_count == len(expected)
    assert graph.adjacency.dtype == np.uint64
    assert graph.adjacency.shape == (graph.n, -(-graph.n // 64))


def test_a_graph_too_large_is_refused_and_points_to_optimal():
    with pytest.raises(ValueError, match='method="optimal"'):
        fc.scheduling_graph(10_000, 300, 10)
    with pytest.raises(ValueError, match='method="optimal"'):
        fc.schedule(np.ones((210, 21, 50)), method="clique")
    with pytest.raises(ValueError, match="zones"):
        fc.scheduling_graph(2, 2, 0)


@pytest.mark.parametrize("size", [(5, 3, 4), (30, 3, 4), (12, 9, 3)], ids=str)
@pytest.mark.parametrize("blanking", [False, True])
def test_both_exact_routes_agree_on_cellular_drops(size, blanking):
    for seed in range(5):
        rates = fc.hex_network(*size, seed=seed).rates()
        plan = fc.schedule(rates, method="clique", blanking=blanking)
        assert plan.optimal
        assert plan.value == pytest.approx(fc.schedule(rates, blanking=blanking).value, rel=1e-9)


def test_a_removed_edge_is_a_constraint_on_the_schedule(backend):
    benefit = np.array([[[3.0], [2.0]], [[2.0], [0.0]]])
    graph = fc.scheduling_graph(2, 2, 1).without_edges([(1, 2)])
    plan = fc.schedule_from_clique(fc.max_weight_clique(graph, benefit.ravel(), size=2), benefit)
    assert (plan.assignment.tolist(), plan.value, plan.bound) == ([[0], [1]], 3, 3)
    assert plan.optimal


def test_bare_vertices_prove_nothing_and_may_leave_zones_empty():
    plan = fc.schedule_from_clique([0], [[[3.0], [2.0]], [[2.0], [0.0]]])
    assert (plan.assignment.tolist(), plan.status, plan.bound) == ([[0], [-1]], "heuristic", 5)


@pytest.mark.parametrize(
    ("clique", "message"),
    [
        ([0, 1], "user 0 two stations"),
        ([0, 2], "zone 0 of station 0 to two users"),
        ([4], "vertex 4"),
        ([3], "forbidden"),
        ([0.5], "vertex numbers"),
        (fc.Clique([1, 2], 2, 2, "optimal"), "other weights"),
    ],
)
def test_what_is_no_clique_of_these_benefits_is_refused(clique, message):
    with pytest.raises(ValueError, match=message):
        fc.schedule_from_clique(clique, [[[3.0], [2.0]], [[2.0], [-np.inf]]])

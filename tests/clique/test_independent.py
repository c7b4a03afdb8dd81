import networkx as nx
import numpy as np
import pytest

import fastclique as fc
from fastclique.clique import _independent


def is_independent(graph, vertices):
    return graph.subgraph(vertices).edge_count == 0


@pytest.mark.parametrize("seed", range(12))
def test_the_rules_keep_the_optimum_of_the_complement(backend, seed):
    rng = np.random.default_rng(seed)
    graph = fc.Graph.from_edges(30, rng.integers(0, 30, (40, 2)), rng.integers(-2, 30, 30))
    best = fc.max_weight_independent_set(graph)
    assert is_independent(graph, best.vertices)
    assert best.weight == graph.weights[best.vertices].sum()
    assert (best.weight, best.optimal) == (fc.max_weight_clique(graph.complement()).weight, True)


def test_a_tree_too_large_for_its_complement_is_solved():
    n = 70_000
    rng = np.random.default_rng(0)
    parents, weights = rng.integers(0, np.arange(1, n)), rng.integers(1, 100, n)
    taken, left = weights.tolist(), [0] * n
    for child, parent in zip(range(n - 1, 0, -1), parents[::-1].tolist(), strict=True):
        taken[parent] += left[child]
        left[parent] += max(taken[child], left[child])
    tree = fc.Graph.from_edges(n, np.c_[np.arange(1, n), parents], weights)
    best = fc.max_weight_independent_set(tree)
    assert (best.weight, best.optimal) == (max(taken[0], left[0]), True)
    assert is_independent(tree, best.vertices)


def test_separate_parts_are_searched_one_by_one(backend):
    best = fc.max_weight_independent_set(nx.disjoint_union_all([nx.petersen_graph()] * 40))
    assert (best.weight, best.optimal) == (160, True)


def test_with_no_time_the_set_is_independent_and_the_bound_valid(backend):
    graph = fc.as_graph(nx.disjoint_union_all([nx.petersen_graph()] * 5))
    best = fc.max_weight_independent_set(graph, time_limit=0)
    assert is_independent(graph, best.vertices)
    assert 0 < best.weight <= 20 <= best.bound
    assert best.status == "time_limit"


def test_ctrl_c_before_any_set_is_known_carries_no_result(monkeypatch):
    def press(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(_independent, "_Reduction", press)
    with pytest.raises(fc.SearchInterrupted) as stop:
        fc.max_weight_independent_set(nx.path_graph(3))
    assert stop.value.result is None


def test_a_part_beyond_the_limit_is_refused_unless_time_ran_out_before_the_rules_did():
    ring = np.arange(70_000)
    graph = fc.Graph.from_edges(len(ring), np.c_[ring, np.roll(ring, 1)])
    assert fc.max_weight_independent_set(graph, time_limit=0).bound >= 35_000
    with pytest.raises(ValueError, match="limit for independent sets is 65,536"):
        fc.max_weight_independent_set(graph)

import math
import subprocess
import sys
import tracemalloc
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import csr_array

import fastclique as fc
from bench import graph_families
from fastclique.clique import _independent
from fastclique.reference.independent import max_weight_independent_set as twin
from tests.clique.cover.helpers import random_graph


def is_independent(graph, vertices):
    return graph.subgraph(vertices).edge_count == 0


@pytest.mark.parametrize("seed", range(12))
def test_the_rules_keep_the_optimum_of_the_complement(backend, seed):
    rng = np.random.default_rng(seed)
    graph = fc.Graph.from_edges(80, rng.integers(0, 80, (120, 2)), rng.integers(-2, 30, 80))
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


@pytest.mark.parametrize(
    "graph",
    [graph_families.disks(600, 14, 1), graph_families.labels(150, 1), graph_families.links(600, 1)],
    ids=["disks", "labels", "links"],
)
def test_conflict_graphs_have_the_optimum_of_an_integer_solver(graph):
    cliques = list(nx.find_cliques(nx.Graph(graph.edges().tolist())))
    starts = np.cumsum([0, *map(len, cliques)], dtype=np.int32)  # SciPy 1.13's milp takes no int64
    members = np.concatenate(cliques, dtype=np.int32)
    rows = csr_array((np.ones(starts[-1]), members, starts), (len(cliques), graph.n))
    peer = milp(
        -graph.weights,
        constraints=LinearConstraint(rows, ub=1),
        integrality=1,
        bounds=(0, 1),
        options={"mip_rel_gap": 0},
    )
    best = fc.max_weight_independent_set(graph)
    assert is_independent(graph, best.vertices)
    assert (graph.weights[best.vertices].sum(), best.optimal) == (round(-peer.fun), True)


def test_a_hundred_thousand_disks_are_proved_in_memory_linear_in_the_edges():
    graph = graph_families.disks(100_000, 8, seed=0)
    fc.max_weight_independent_set(graph_families.disks(500, 8, seed=0))
    tracemalloc.start()
    best = fc.max_weight_independent_set(graph)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert (best.weight, best.optimal) == (3_210_364, True)
    assert peak < 400 * graph.edge_count


def test_a_ring_beyond_the_limit_of_bit_rows_is_solved():
    ring = np.arange(70_001)
    best = fc.max_weight_independent_set(fc.Graph.from_edges(70_001, np.c_[ring, np.roll(ring, 1)]))
    assert (best.weight, best.optimal) == (35_000, True)


@pytest.mark.parametrize("weight", [1, 0.1])
def test_a_grid_of_equal_weights_is_solved(weight):
    best = fc.max_weight_independent_set(nx.grid_2d_graph(61, 61), [weight] * 61**2)
    assert (len(best.vertices), best.optimal) == (1861, True)


@pytest.mark.parametrize("decades", [0, 6, 300])
@pytest.mark.parametrize("seed", range(4))
def test_float_weights_of_any_range_give_the_sum_that_fractions_do(seed, decades):
    rng = np.random.default_rng(seed)
    weights = rng.normal(1, 1, 100) * 10 ** rng.uniform(-decades, decades, 100)
    graph = random_graph(100, 4, 1, seed).with_weights(weights)
    best, exact = fc.max_weight_independent_set(graph), twin(graph)
    assert is_independent(graph, best.vertices)
    assert best.optimal
    assert best.weight == float(sum(map(Fraction, weights[best.vertices])))
    assert math.isclose(best.weight, exact.weight, rel_tol=1e-13)


def test_only_the_weight_of_a_set_must_fit_int64(backend):
    graph = fc.as_graph(nx.disjoint_union_all([nx.petersen_graph()] * 30))
    assert fc.max_weight_independent_set(graph, [2**56] * 300).weight == 120 * 2**56
    for weight in (2**57, 1e307):
        with pytest.raises(ValueError, match="overflow"):
            fc.max_weight_independent_set(graph, [weight] * 300)


def test_with_no_time_the_set_is_independent_and_the_bound_valid(backend):
    graph = graph_families.disks(3000, 20, seed=0)
    best = fc.max_weight_independent_set(graph, time_limit=0)
    assert is_independent(graph, best.vertices)
    assert 40_000 < best.weight <= 53_067 <= best.bound < 90_000
    assert best.status == "time_limit"


def test_a_start_is_kept_when_there_is_no_time(backend):
    graph = graph_families.links(2000, seed=0)
    known = twin(graph, time_limit=0).vertices
    heavy = graph.with_weights(np.where(np.isin(np.arange(graph.n), known), 101, 100))
    best = fc.max_weight_independent_set(heavy, start=known, time_limit=0)
    assert best.weight >= 101 * len(known)
    assert is_independent(graph, best.vertices)


@pytest.mark.parametrize("workers", [1, 2])
def test_progress_is_reported_and_ctrl_c_keeps_the_best_set(backend, workers):
    graph, reports = random_graph(3000, 6, 100, seed=0), []

    def watch(weight, bound):
        reports.append((weight, bound))
        if len(reports) == 3:
            raise KeyboardInterrupt

    with pytest.raises(fc.SearchInterrupted) as stop:
        fc.max_weight_independent_set(graph, progress=watch, workers=workers)
    best, (weights, bounds) = stop.value.result, zip(*reports, strict=True)
    assert is_independent(graph, best.vertices)
    assert best.status == "interrupted"
    assert sorted(chain := [*weights, best.weight, best.bound, *bounds[::-1]]) == chain


def test_ctrl_c_before_any_set_is_known_carries_no_result(monkeypatch):
    def press(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(_independent, "_by_plain_rules", press)
    with pytest.raises(fc.SearchInterrupted) as stop:
        fc.max_weight_independent_set(nx.path_graph(300))
    assert stop.value.result is None


def test_a_size_is_honoured(backend):
    path = fc.Graph.from_edges(70, [(v, v + 1) for v in range(69)], range(70))
    assert fc.max_weight_independent_set(path, size=2).vertices == [67, 69]


def test_easy_calls_load_none_of_the_kernels_for_sparse_graphs():
    script = """
import sys, numpy as np, fastclique as fc
path = fc.Graph.from_edges(500, [(v, v + 1) for v in range(499)])
assert fc.max_weight_independent_set(path).weight == 250 and "numba" not in sys.modules
edges = np.random.default_rng(0).integers(400, size=(20_000, 2))
fc.max_weight_clique(fc.Graph.from_edges(400, edges))
assert not any("_cover._kernels" in name for name in sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)

"""What has gone wrong in other solvers, and the public searches against brute force."""

import itertools
import math
import pickle
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fastclique as fc
from fastclique import reference
from tests.clique.engine_helpers import random_matrix

pytestmark = pytest.mark.usefixtures("backend")

SEARCHES = [fc.max_weight_clique, fc.max_weight_independent_set]
EDGE_AND_LONER = fc.Graph.from_edges(3, [(0, 1)])
WEIGHTS = [
    st.integers(-3, 6),
    st.integers(2**59 - 2, 2**59 + 2),
    st.integers(-40, 80).map(lambda eighths: eighths / 8),
]


@st.composite
def small_graphs(draw):
    n = draw(st.integers(0, 8))
    edges = [pair for pair in itertools.combinations(range(n), 2) if draw(st.booleans())]
    weights = draw(st.lists(draw(st.sampled_from(WEIGHTS)), min_size=n, max_size=n))
    return fc.Graph.from_edges(n, edges, weights)


def hard_graph(density=0.9):
    upper = np.triu(np.random.default_rng(0).random((400, 400)) < density, 1)
    return fc.Graph.from_edges(400, np.argwhere(upper), labels=[f"v{i}" for i in range(400)])


@pytest.mark.parametrize("search", SEARCHES)
@settings(max_examples=120)
@given(small_graphs(), st.none() | st.integers(0, 4))
def test_the_answer_is_that_of_brute_force(search, graph, size):
    edges, joined = set(map(tuple, graph.edges().tolist())), search is fc.max_weight_clique
    allowed = {
        subset: graph.weights[list(subset)].sum().item()
        for count in (range(graph.n + 1) if size is None else [size])
        for subset in itertools.combinations(range(graph.n), count)
        if all((pair in edges) == joined for pair in itertools.combinations(subset, 2))
    }
    if not allowed:
        with pytest.raises(fc.InfeasibleError):
            search(graph, size=size)
        return
    best = search(graph, size=size)
    assert allowed[tuple(best.vertices)] == best.weight == best.bound == max(allowed.values())
    assert best.optimal


def test_float_weights_are_not_truncated():
    best = fc.max_weight_clique(EDGE_AND_LONER, [1.9, 1.9, 3])
    assert (best.vertices, best.weight) == ([0, 1], 3.8)


@pytest.mark.parametrize("code", np.typecodes["AllInteger"] + np.typecodes["Float"])
def test_numpy_weights_of_any_width_are_summed_beyond_that_width(code):
    weights = np.array([100, 100, 127], code)
    for given_as in (weights, list(weights), weights.astype(weights.dtype.newbyteorder())):
        best = fc.max_weight_clique(EDGE_AND_LONER, given_as)
        assert (best.weight, type(best.weight)) == (200, float if code in "efdg" else int)


def test_other_kinds_of_number_are_accepted():
    assert (
        fc.max_weight_clique(EDGE_AND_LONER, [Fraction(1, 2), Decimal("1.25"), True]).weight == 1.75
    )


@pytest.mark.parametrize("lead", [-1, 1])
def test_integers_near_2_to_the_60_that_differ_by_one_are_told_apart(lead):
    best = fc.max_weight_clique(EDGE_AND_LONER, [2**60, np.uint64(2**60), 2**61 + lead])
    assert (best.vertices, best.weight) == (([2], 2**61 + 1) if lead > 0 else ([0, 1], 2**61))


def test_huge_weights_are_accepted_if_no_clique_s_sum_overflows():
    pairs = fc.Graph.from_edges(40, np.arange(40).reshape(20, 2), 2**60 + np.arange(40))
    assert fc.max_weight_clique(pairs).weight == 2**61 + 77
    assert fc.max_weight_clique(EDGE_AND_LONER, [-(2**63), 5, 2**62]).vertices == [2]


@pytest.mark.parametrize(
    ("weights", "size"),
    [
        ([2**62, 2**62, 1], None),
        ([2**63, 1, 1], None),
        (np.array([2**63, 1, 1], np.uint64), None),
        ([-(2**62) - 1, -(2**62), 1], 2),
        ([1e308, 1e308, 1], None),
    ],
)
def test_a_sum_that_could_overflow_is_a_clear_error(weights, size):
    with pytest.raises(ValueError, match=r"overflow.*Scale them down"):
        fc.max_weight_clique(EDGE_AND_LONER, weights, size=size)
    with pytest.raises(ValueError, match=r"overflow.*Scale them down"):
        fc.max_weight_independent_set(EDGE_AND_LONER.complement(), weights, size=size)


@pytest.mark.parametrize("search", SEARCHES)
def test_no_vertices_give_the_empty_set(search):
    assert search(fc.Graph.from_edges(0, []), workers=8) == fc.Clique([], 0, 0, "optimal")


@pytest.mark.parametrize("n", [1, 5, 1000])
def test_no_edges_with_8_workers_give_the_heaviest_vertex(n):
    best = fc.max_weight_clique(fc.Graph.from_edges(n, []), np.arange(n) + 1, workers=8)
    assert (best.vertices, best.weight) == ([n - 1], n)


def test_negative_weights_are_left_out_unless_the_size_needs_them():
    triangle = fc.as_graph(np.ones((3, 3)), [4, -1, -2])
    found = [fc.max_weight_clique(triangle, size=size) for size in (None, 2, 3)]
    assert [(best.vertices, best.weight) for best in found] == [
        ([0], 4),
        ([0, 1], 3),
        ([0, 1, 2], 1),
    ]
    assert fc.max_weight_clique(triangle, [-1, -1, -1]).vertices == []


@pytest.mark.parametrize("n", [3, 1000])
def test_self_loops_and_repeated_edges_are_ignored(n):
    graph = fc.Graph.from_edges(n, [(0, 1), (1, 0), (0, 1), (2, 2), (0, 0)])
    assert fc.max_weight_clique(graph).vertices == [0, 1]
    assert fc.max_weight_independent_set(graph).weight == n - 1


def test_a_large_complete_graph_is_its_own_clique(backend):
    n = 3000 if backend == "numba" else 1000  # The twin holds each edge in a set.
    best = fc.max_weight_clique(np.ones((n, n), bool), time_limit=120)
    assert (best.weight, best.status) == (n, "optimal")


@pytest.mark.parametrize("weight", [1, 0.1])
def test_3_to_the_40_equal_optima_give_one_answer_and_always_the_same(weight):
    part = np.arange(120) // 3
    graph = fc.as_graph(part[:, None] != part, [weight] * 120)
    best = fc.max_weight_clique(graph, time_limit=120)
    assert (part[best.vertices].tolist(), best.status) == (list(range(40)), "optimal")
    assert fc.max_weight_clique(graph) == best


def test_33000_vertices_with_few_edges_take_megabytes():
    edges = [*itertools.combinations((5, 20_000, 32_999), 2), (0, 1)]
    fc.max_weight_clique(fc.Graph.from_edges(1000, [(0, 1), (1, 2), (0, 2)]))  # Load the kernels.
    tracemalloc.start()
    try:
        best = fc.max_weight_clique(fc.Graph.from_edges(33_000, edges))
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert best.vertices == [5, 20_000, 32_999]
    assert peak < 40 * 2**20  # A bit for each pair would take 130 MiB.


@pytest.mark.parametrize("size", [3, 4])
def test_a_size_that_no_clique_has_is_infeasible(size):
    with pytest.raises(fc.InfeasibleError, match=str(size)):
        fc.max_weight_clique(EDGE_AND_LONER, size=size)


@pytest.mark.parametrize("limit", [0, 0.05])
def test_a_time_limit_gives_a_clique_and_a_bound_above_it(limit):
    graph = hard_graph()
    best = fc.max_weight_clique(graph, time_limit=limit)
    assert graph.subgraph(best.vertices).edge_count == math.comb(best.weight, 2)
    assert best.status == "time_limit"
    assert best.bound >= fc.max_weight_clique(graph, time_limit=0.2).weight > 0


@pytest.mark.parametrize(
    ("search", "density"), [(SEARCHES[0], 0.9), (SEARCHES[1], 0.1), (SEARCHES[1], 0.03)]
)
def test_ctrl_c_carries_the_best_so_far_in_the_graph_s_labels(search, density):
    def press(weight, bound):
        if weight:
            raise KeyboardInterrupt

    graph = hard_graph(density)
    with pytest.raises(fc.SearchInterrupted) as stop:
        search(graph, progress=press)
    best = stop.value.result
    assert best.status == "interrupted"
    assert 0 < len(best.vertices) == best.weight < best.bound
    expected = math.comb(best.weight, 2) if search is fc.max_weight_clique else 0
    assert graph.subgraph(best.vertices).edge_count == expected


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": -1}, "size must be a whole number"),
        ({"size": 1.5}, "size must be a whole number"),
        ({"workers": 0}, "workers must be a whole number"),
        ({"workers": 10**6}, "beyond the limit"),
        ({"time_limit": math.nan}, "time_limit must be"),
        ({"time_limit": -1}, "time_limit must be"),
        ({"time_limit": False}, "time_limit must be"),
        ({"size": True}, "size must be a whole number"),
        ({"workers": True}, "workers must be a whole number"),
        ({"weights": 3}, "a number for each vertex"),
        ({"start": [0, 7]}, "names vertex 7"),
        ({"start": 1}, "start must list vertices"),
        ({"start": [0, 1], "size": 1}, "size is 1, but start has 2"),
        ({"progress": True}, "progress must be a function"),
        ({"weights": [1, 2]}, r"shape \(3,\)"),
        ({"weights": [1, math.nan, 2]}, r"weights\[1\] is nan"),
        ({"weights": [1, "2", 3]}, r"weights\[1\] is '2'"),
        ({"weights": np.ones(3, complex)}, "not a real number"),
        ({"weights": np.ma.masked_equal([1, 2, 3], 2)}, r"weights\[1\] is None"),
        ({"weights": {0: 1, 1: 1}}, "no entry for vertex 2"),
        ({"weights": {1, 2, 3}}, "no order"),
        ({"weights": "cost"}, "names an attribute"),
    ],
)
def test_a_bad_argument_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        fc.max_weight_clique(EDGE_AND_LONER, **options)


def test_a_wrong_start_is_an_error_that_names_the_pair():
    path = fc.Graph.from_edges(4, [(0, 1), (1, 2), (2, 3)], labels="abcd")
    with pytest.raises(ValueError, match="not a clique: vertices 'b' and 'd' are not adjacent"):
        fc.max_weight_clique(path, start="bcd")
    with pytest.raises(ValueError, match="independent set: vertices 'c' and 'd' are adjacent"):
        fc.max_weight_independent_set(path, start={"a", "c", "d"})


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("size", [None, 150])
@pytest.mark.parametrize("unit", [1, 0.1])
def test_with_no_time_the_answer_is_as_heavy_as_the_start(search, size, unit):
    """The planted vertices have few other neighbours, so no quick search finds them."""
    matrix = random_matrix(400, 0.9, 0)
    matrix[:150], matrix[:, :150], matrix[:150, :150] = False, False, True
    graph = fc.as_graph(matrix if search is fc.max_weight_clique else ~matrix, [unit] * 400)
    best = search(graph, size=size, start=range(150), time_limit=0)
    assert best.vertices == list(range(150))
    assert search(graph, size=size, start=best, time_limit=0).weight == best.weight


@pytest.mark.parametrize("n", [3, 300])
def test_a_poor_start_is_improved_on_and_its_negative_members_dropped(n):
    graph = fc.Graph.from_edges(n, [(0, 1), (1, 2)], [-5, 2, 3] + [1] * (n - 3))
    assert fc.max_weight_clique(graph, start=[0, 1]) == fc.Clique([1, 2], 5, 5, "optimal")
    assert fc.max_weight_clique(graph, start=[]).weight == 5


def test_a_result_pickles():
    best = fc.max_weight_clique(EDGE_AND_LONER)
    assert pickle.loads(pickle.dumps(best)) == best


def test_the_twin_takes_the_same_call():
    graph = fc.Graph.from_edges(3, [(0, 1)], labels="abc")
    assert reference.max_weight_clique(graph, [2, 2, 3]) == fc.max_weight_clique(graph, [2, 2, 3])

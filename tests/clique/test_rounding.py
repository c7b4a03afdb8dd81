"""Weights from all over the range of floats, against exact fractions."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fastclique as fc
from fastclique import _clock, reference
from tests.clique.engine_helpers import brute_force, random_matrix

PAIRS = fc.Graph.from_edges(6, [(0, 1), (2, 3), (4, 5)])
each_kind = pytest.mark.parametrize("independent", [False, True])


def solve(matrix, weights, independent, **options):
    if independent:
        return fc.max_weight_independent_set(~matrix, weights, **options)
    return fc.max_weight_clique(matrix, weights, **options)


def exact(weights, best):
    return sum(map(Fraction, weights[best.vertices].tolist()))


@st.composite
def wild_graphs(draw):
    """A few magnitudes, each with both signs and its neighbours, so that sums cancel and tie."""
    n = draw(st.integers(2, 9))
    matrix = random_matrix(n, draw(st.sampled_from([0.3, 0.6, 0.9])), draw(st.integers(0, 999)))
    anywhere = st.builds(math.ldexp, st.floats(0.5, 1), st.integers(-1074, 1019))
    bases = draw(st.lists(anywhere | st.floats(0, 10), min_size=1, max_size=4))
    kin = [x for base in bases for x in (base, -base, math.nextafter(base, 0), base / 3)]
    return matrix, np.array(draw(st.lists(st.sampled_from(kin), min_size=n, max_size=n)))


@each_kind
@settings(max_examples=150)
@given(wild_graphs(), st.none() | st.integers(1, 4))
def test_optimal_means_exactly_optimal(backend, independent, graph, size):
    matrix, weights = graph
    if (optimum := brute_force(matrix, weights, size)) is None:
        with pytest.raises(fc.InfeasibleError):
            solve(matrix, weights, independent, size=size)
        return
    best = solve(matrix, weights, independent, size=size)
    assert best.optimal and exact(weights, best) == optimum
    assert best.weight == best.bound == float(optimum)


@pytest.mark.parametrize("huge", [1e18, 1e40, 1e300])
def test_huge_weights_that_cancel_do_not_blur_the_others(backend, huge):
    weights = [0.4, 0.4, 0.1, 0.1, huge, -huge]
    expected = fc.Clique([0, 1], 0.8, 0.8, "optimal")
    assert fc.max_weight_clique(PAIRS, weights, size=2) == expected
    assert fc.max_weight_independent_set(PAIRS.complement(), weights, size=2) == expected


def with_cancelling_pairs(n, density, seed):
    """Each huge vertex is adjacent to little but its opposite, so a clique has both or neither."""
    rng, matrix = np.random.default_rng(seed), random_matrix(n, density, seed)
    weights = rng.normal(size=n)
    for first, huge in zip(range(0, 12, 3), 10.0 ** rng.integers(17, 300, 4), strict=True):
        trio = slice(first, first + 3)
        matrix[trio], matrix[:, trio], matrix[trio, trio] = False, False, ~np.eye(3, dtype=bool)
        weights[trio] = huge, -huge, rng.uniform(0, 7)
    return matrix, weights


@each_kind
@pytest.mark.parametrize(("n", "density"), [(50, 0.4), (300, 0.05)])
@pytest.mark.parametrize("seed", range(4))
def test_larger_graphs_with_huge_weights_agree_with_the_exact_twin(independent, n, density, seed):
    matrix, weights = with_cancelling_pairs(n, density, seed)
    expected = reference.max_weight_clique(matrix, weights, size=3)
    assert solve(matrix, weights, independent, size=3) == expected


@each_kind
@pytest.mark.parametrize("seed", range(4))
def test_without_a_size_a_larger_graph_is_right_to_the_last_digits(independent, seed):
    matrix, rng = random_matrix(40, 0.8, seed), np.random.default_rng(seed)
    weights = rng.choice([1e300, 1e290, 1e283, 1.0, 5e-324, -1e300], 40) * rng.integers(1, 4, 40)
    best, optimum = (
        solve(matrix, weights, independent),
        reference.max_weight_clique(matrix, weights),
    )
    assert best.optimal and best.weight == pytest.approx(optimum.weight, rel=1e-13)


def test_a_stop_between_the_coarse_search_and_the_fine_ones_reports_the_true_gap(monkeypatch):
    matrix, weights = with_cancelling_pairs(50, 0.4, 0)
    optimum = exact(weights, reference.max_weight_clique(matrix, weights, size=3))
    monkeypatch.setattr(_clock, "now", itertools.count().__next__)
    stops = [fc.max_weight_clique(matrix, weights, size=3, time_limit=t) for t in range(40)]
    assert not stops[0].optimal and stops[-1].optimal
    for best in stops:
        assert exact(weights, best) == optimum if best.optimal else best.bound >= optimum


def test_very_many_ties_beside_a_tiny_weight_do_not_take_for_ever():
    part = np.append(np.arange(30) // 3, 99)
    best = fc.max_weight_clique(part[:, None] != part, [0.1] * 30 + [1e-200], time_limit=60)
    assert (len(best.vertices), best.optimal) == (11, True)

"""The engine's answers, against brute force, the plain-Python twin, and published optima."""

import csv
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fastclique as fc
from fastclique.reference.clique import max_weight_clique as twin
from tests.clique.engine_helpers import (
    SOLVERS,
    assert_is_clique,
    brute_force,
    dense,
    milp_optimum,
    public,
    random_matrix,
    sparse,
)

WEIGHTS = {
    "ties": st.integers(-2, 3),
    "integers": st.integers(-1000, 1000),
    "near 2**59": st.builds(
        lambda s, d: s * 2**59 + d, st.sampled_from([1, 1, -1]), st.integers(0, 3)
    ),
    "floats": st.floats(-100, 100),
    "far apart": st.builds(math.ldexp, st.floats(0, 1), st.sampled_from([-900, -60, 0, 60, 900])),
}

each_solver = pytest.mark.parametrize("solve", SOLVERS)


@st.composite
def small_graphs(draw):
    n = draw(st.integers(1, 10))
    matrix = random_matrix(n, draw(st.sampled_from([0.2, 0.5, 0.8, 1])), draw(st.integers(0, 999)))
    kind = draw(st.sampled_from(list(WEIGHTS.values())))
    return matrix, np.array(draw(st.lists(kind, min_size=n, max_size=n)))


@pytest.mark.parametrize("solve", [*SOLVERS, public])
@settings(max_examples=250)
@given(small_graphs(), st.none() | st.integers(0, 6))
def test_the_answer_is_that_of_brute_force(solve, graph, size):
    matrix, weights = graph
    optimum = brute_force(matrix, weights, size)
    if optimum is None:
        with pytest.raises(fc.InfeasibleError):
            solve(matrix, weights, size=size)
        return
    best = solve(matrix, weights, size=size)
    assert_is_clique(best, matrix, weights, size)
    assert best.optimal and best.bound == best.weight
    assert sum(map(Fraction, weights[best.vertices].tolist())) == optimum


@pytest.mark.parametrize("solve", [*SOLVERS, public])
@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sampled_from([0.3, 0.6, 0.8]), st.none() | st.integers(2, 9))
def test_the_answer_is_that_of_the_twin(solve, seed, density, size):
    matrix = random_matrix(36, density, seed)
    weights = np.random.default_rng(seed).integers(-20, 60, 36)
    try:
        expected = twin(matrix, weights, size=size)
    except fc.InfeasibleError:
        with pytest.raises(fc.InfeasibleError):
            solve(matrix, weights, size=size)
    else:
        assert solve(matrix, weights, size=size).weight == expected.weight


@pytest.mark.parametrize("solve", [*SOLVERS, public])
@pytest.mark.parametrize("n", [63, 64, 65, 127, 128, 129, 255, 256, 257, 511, 512, 513])
@pytest.mark.parametrize("size", [None, 4])
def test_vertices_at_the_ends_of_words_are_found(solve, n, size):
    matrix, weights = random_matrix(n, 0.2, n), np.ones(n, np.int64)
    planted = [0, 31, n - 2, n - 1]
    matrix[planted] = matrix[:, planted] = False
    matrix[np.ix_(planted, planted)] = ~np.eye(4, dtype=bool)
    weights[planted] = 3
    assert solve(matrix, weights, size=size).vertices == planted


@pytest.mark.parametrize(
    "name",
    ["brock200_1", "C125.9", "hamming8-4", "055", "05-16", "09-19", "in201", "ref-25", "johnson"],
)
def test_published_optima_are_proved(data, name):
    with (data / "graphs" / "optima.csv").open() as table:
        row = next(row for row in csv.DictReader(table) if row["file"].startswith(name))
    best = fc.max_weight_clique(fc.read_graph(data / "graphs" / row["file"]))
    assert (best.weight, best.optimal) == (int(row["optimum"]), True)


@each_solver
def test_weights_near_two_to_the_sixty_that_differ_by_one_are_told_apart(solve):
    matrix, small = random_matrix(150, 0.2, 0), np.random.default_rng(0).integers(0, 2, 150)
    expected = twin(matrix, small + 100)
    count = len(expected.vertices)
    assert solve(matrix, small + 2**60).weight == expected.weight + count * (2**60 - 100)
    assert solve(matrix, small - 2**60, size=count).weight == expected.weight - count * (
        2**60 + 100
    )


@each_solver
def test_the_extremes_of_int64_can_share_a_graph(solve):
    weights = np.array([2**63 - 1, -(2**63) + 2, -1, 0])
    matrix = np.zeros((4, 4), bool)
    assert solve(matrix, weights, size=1).weight == 2**63 - 1
    matrix[1, 2] = matrix[2, 1] = True
    assert solve(matrix, weights, size=2).weight == -(2**63) + 1


@each_solver
@pytest.mark.parametrize("outlier", [1e300, -1e300])
def test_a_huge_float_that_is_in_no_answer_does_not_blur_the_others(solve, outlier):
    matrix, weights = random_matrix(30, 0.5, 1), np.random.default_rng(1).random(30)
    matrix[0] = matrix[:, 0] = False
    matrix[0, [1, 2]] = matrix[[1, 2], 0] = True
    matrix[1, 2] = matrix[2, 1] = False
    weights[0] = outlier
    assert solve(matrix, weights, size=3).vertices == twin(matrix, weights, size=3).vertices


@pytest.mark.parametrize("size", [None, 1500])
def test_the_complete_graph_on_3000_vertices_is_solved(size):
    weights = np.random.default_rng(0).integers(1, 1000, 3000)
    best = dense(~np.eye(3000, dtype=bool), weights, size=size, time_limit=20)
    assert (best.weight, best.optimal) == (np.sort(weights)[::-1][:size].sum(), True)


@pytest.mark.parametrize("weight", [1, 0.1])
@pytest.mark.parametrize("size", [None, 100, 200])
def test_very_many_equal_optima_give_one_answer(weight, size):
    group = np.random.default_rng(0).permutation(1000) // 5
    best = dense(group[:, None] != group, np.full(1000, weight), size=size, time_limit=20)
    assert (len(best.vertices), best.optimal) == (size or 200, True)


@pytest.mark.parametrize("size", [None, 20, 40])
def test_very_dense_graphs_agree_with_an_integer_solver(size):
    matrix, weights = random_matrix(90, 0.97, 2), np.random.default_rng(2).integers(-30, 100, 90)
    assert dense(matrix, weights, size=size).weight == milp_optimum(matrix, weights, size)


@pytest.mark.parametrize("size", [None, 2, 3, 4])
@pytest.mark.parametrize("seed", range(3))
def test_lists_and_rows_agree_beyond_the_core(seed, size):
    matrix = random_matrix(1500, 0.03, seed)
    weights = np.random.default_rng(seed).integers(-200, 1000, 1500)
    best = sparse(matrix, weights, size=size)
    assert_is_clique(best, matrix, weights, size)
    assert best.weight == dense(matrix, weights, size=size).weight


@each_solver
def test_a_heavy_edge_far_from_the_core_is_found(solve):
    matrix, weights = np.zeros((3000, 3000), bool), np.ones(3000, np.int64)
    matrix[:600, :600] = random_matrix(600, 0.2, 0)
    matrix[2998, 2999] = matrix[2999, 2998] = True
    weights[2998:] = 50
    assert solve(matrix, weights).vertices == [2998, 2999]

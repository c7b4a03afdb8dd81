"""Time limits, Ctrl-C, progress reports and threads."""

import itertools
import threading
import tracemalloc
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest

import fastclique as fc
from fastclique import _clock, _notice
from fastclique._graphs import storage
from fastclique.clique import _choice
from fastclique.clique._drivers import cores, orders, probe, teams
from tests.clique.engine_helpers import SOLVERS, assert_is_clique, dense, random_matrix, sparse

each_solver = pytest.mark.parametrize("solve", SOLVERS)


def problem(n, density, seed=0):
    return random_matrix(n, density, seed), np.random.default_rng(seed).integers(1, 1000, n)


@pytest.fixture
def stepping_clock(monkeypatch):
    """Time passes at each look at the clock, so a limit stops at the same node every time."""
    monkeypatch.setattr(_clock, "now", partial(next, itertools.count(step=0.5)))


@pytest.mark.parametrize(("solve", "shape"), [(dense, (160, 0.85)), (sparse, (1600, 0.15))])
@pytest.mark.parametrize("size", [None, 4])
@pytest.mark.parametrize("unit", [1, 1e-7])
def test_the_bound_is_valid_wherever_the_search_stops(stepping_clock, solve, shape, size, unit):
    matrix, weights = problem(*shape)
    weights = weights * unit
    optimum = solve(matrix, weights, size=size).weight
    for limit in (0, 3, 10, 25):
        best = solve(matrix, weights, size=size, time_limit=limit)
        assert_is_clique(best, matrix, weights, size)
        assert 0 < best.weight <= optimum <= best.bound
        assert best.status == "time_limit" or best.weight == optimum


@each_solver
def test_a_hopeless_search_ends_at_its_limit(solve):
    best = solve(*problem(500, 0.9), time_limit=0.05)
    assert best.status == "time_limit" and 0 < best.weight < best.bound


def test_finding_no_clique_of_the_size_in_time_is_a_timeout():
    with pytest.raises(TimeoutError, match="No clique of 70 vertices"):
        dense(*problem(500, 0.9), size=70, time_limit=0)


@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_keeps_the_best_clique_and_leaves_no_thread(stepping_clock, workers):
    matrix, weights = problem(500, 0.9)
    reports, threads = [], threading.active_count()

    def progress(weight, bound):
        reports.append((weight, bound))
        if len(reports) == 40:
            raise KeyboardInterrupt

    with pytest.raises(fc.SearchInterrupted) as stop:
        dense(matrix, weights, progress=progress, workers=workers)
    best = stop.value.result
    assert_is_clique(best, matrix, weights)
    assert (best.status, best.weight, best.bound) == ("interrupted", *reports[-1])
    assert all(a[0] <= b[0] < b[1] <= a[1] for a, b in itertools.pairwise(reports))
    assert threading.active_count() == threads


@pytest.mark.parametrize(
    ("solve", "shape", "size"),
    [
        (dense, (170, 0.9), None),
        (dense, (150, 0.8), 17),
        (dense, (900, 0.3), None),
        (sparse, (2500, 0.1), None),
    ],
)
@pytest.mark.parametrize("workers", [2, 8])
def test_more_workers_give_the_same_weight(solve, shape, size, workers):
    matrix, weights = problem(*shape)
    best = solve(matrix, weights, size=size, workers=workers)
    assert_is_clique(best, matrix, weights, size)
    assert (best.weight, best.optimal) == (solve(matrix, weights, size=size).weight, True)


def test_memory_does_not_grow_as_a_search_splits_its_graph_again_and_again(stepping_clock):
    graph, weights = fc.scheduling_graph(20, 8, 8), np.random.default_rng(0).random(1280)

    def peak(turns):
        tracemalloc.start()
        try:
            found = fc.max_weight_clique(graph, weights, size=64, time_limit=turns)
            assert found.status == "time_limit"
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    fc.max_weight_clique(graph, weights, size=64, time_limit=50)  # compiles
    assert peak(1000) < 2 * peak(100)


def test_one_worker_always_gives_the_same_clique_among_ties():
    matrix, weights = random_matrix(200, 0.7, 0), np.ones(200, np.int64)
    assert len({tuple(dense(matrix, weights).vertices) for _ in range(3)}) == 1


@pytest.mark.parametrize(
    ("n", "density", "size", "workers"),
    [(250, 0.9, None, 1), (300, 0.85, None, 2), (400, 0.9, 30, 1)],
)
def test_the_bound_falls_as_the_search_goes_on(stepping_clock, n, density, size, workers):
    bounds = []
    best = dense(
        *problem(n, density),
        size=size,
        workers=workers,
        time_limit=80,
        progress=lambda _, bound: bounds.append(bound),
    )
    assert bounds == sorted(bounds, reverse=True) and len(set(bounds)) > 2
    assert best.weight < best.bound < 0.97 * bounds[0]


@pytest.mark.parametrize(("solve", "shape"), [(dense, (130, 0.85)), (sparse, (1400, 0.1))])
@pytest.mark.parametrize("size", [None, 4])
@pytest.mark.parametrize("workers", [1, 2])
def test_probes_never_take_the_bound_below_an_optimum_that_is_yet_to_be_found(
    monkeypatch, solve, shape, size, workers
):
    """With no tabu search the record is poor, and with short turns the probes run far ahead."""
    matrix, weights = problem(*shape)
    optimum, bounds = solve(matrix, weights, size=size).weight, []
    monkeypatch.setattr(_choice, "next_turn", lambda _: ("branches", 20_000))
    monkeypatch.setattr(cores, "SLICE", 20_000)
    monkeypatch.setattr(teams, "_ALONE", 0)
    monkeypatch.setattr(probe, "probe_budget", lambda *_: 200_000)
    monkeypatch.setattr(_clock, "_PROGRESS_SECONDS", 0)
    best = solve(
        matrix, weights, size=size, workers=workers, progress=lambda _, b: bounds.append(b)
    )
    assert best.weight == optimum <= min(bounds, default=optimum)


def test_compiling_does_not_count_towards_the_limit(monkeypatch):
    seconds, advance = [0.0], teams.TabuTeam.advance

    def compile_and_advance(team, budget):
        with _clock.paused():
            seconds[0] += 100
        advance(team, budget)

    monkeypatch.setattr(_clock, "time", SimpleNamespace(monotonic=lambda: seconds[0]))
    monkeypatch.setattr(teams.TabuTeam, "advance", compile_and_advance)
    assert fc.max_weight_clique(*problem(150, 0.8), time_limit=1).optimal and seconds[0] >= 100


def test_a_person_who_waits_hears_of_a_long_search(stepping_clock, monkeypatch):
    heard = []
    monkeypatch.setattr(_notice, "long_search", lambda *news: heard.append(news))
    best = fc.max_weight_clique(*problem(170, 0.9))
    assert heard and all(weight <= best.weight <= bound for _, weight, bound in heard)


@pytest.mark.parametrize("solve", SOLVERS)
def test_set_up_that_pauses_at_every_step_gives_the_same_answer(monkeypatch, solve):
    matrix, weights = problem(700, 0.2)
    weights[::7] *= -1
    expected = solve(matrix, weights)
    monkeypatch.setattr(orders, "SLICE", 1)
    monkeypatch.setattr(cores, "_ARCS_AT_ONCE", 1)
    monkeypatch.setattr(storage, "_STRIPE_BITS", 1)
    assert solve(matrix, weights) == expected
    early = solve(matrix, weights, time_limit=0)
    assert (early.weight, early.status) == (weights.max(), "time_limit")
    assert early.bound >= expected.weight

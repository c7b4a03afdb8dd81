import math
import tracemalloc

import numpy as np
import pytest

import fastclique as fc
from fastclique import _clock, _notice
from fastclique.scheduling import _exact, _greedy
from tests.scheduling.oracles import algorithm_1, check, fair, price_bound

HOPELESS = np.random.default_rng(0).random((100, 40, 12))
HARD = np.random.default_rng(1).random((20, 8, 8))
# All zones rank the users alike, so each of greedy's turns robs them all.
RANKED = np.linspace(0.1, 1, 220)[:, None, None] * np.random.default_rng(2).random((200, 4))


def interrupt(value, bound):
    raise KeyboardInterrupt


@pytest.mark.parametrize("method", ["optimal", "clique", "top"])
@pytest.mark.parametrize("blanking", [False, True])
def test_no_time_at_all_still_gives_a_schedule_and_a_valid_bound(method, blanking):
    plan = fc.schedule(HARD, method=method, blanking=blanking, time_limit=0)
    check(plan, HARD, blanking)
    assert plan.status == "time_limit"
    assert plan.bound >= fc.schedule(HARD, blanking=blanking).value


def test_every_stop_along_the_way_brackets_the_optimum():
    optimum, greedy = fc.schedule(HARD).value, fc.schedule(HARD, method="greedy").value
    for seconds in np.geomspace(1e-5, 1e-2, 30):
        plan = fc.schedule(HARD, time_limit=seconds)
        check(plan, HARD)
        assert greedy <= plan.value <= optimum + 1e-12
        assert optimum <= min(plan.bound, price_bound(HARD, plan.prices)) + 1e-12


@pytest.mark.parametrize("gap", [0, 1e-3, 1e-2, 0.5, math.inf])
def test_a_wider_gap_is_met_with_a_valid_bound(gap):
    plan = fc.schedule(HARD, rel_gap=gap)
    assert plan.optimal
    assert fc.schedule(HARD).value <= plan.bound <= plan.value * (1 + max(gap, 1e-12))


def test_progress_reports_rising_values_and_falling_bounds():
    seen = []
    plan = fc.schedule(HOPELESS, time_limit=0.5, progress=lambda *pair: seen.append(pair))
    values, bounds = zip(*seen, (plan.value * (1 + 1e-14), plan.bound), strict=True)
    assert list(values) == sorted(values)
    assert list(bounds) == sorted(bounds, reverse=True)
    assert len(seen) > 0


@pytest.mark.parametrize(("method", "benefit"), [("optimal", HOPELESS), ("clique", HARD)])
def test_ctrl_c_hands_over_the_best_schedule_so_far(method, benefit):
    with pytest.raises(fc.SearchInterrupted) as stop:
        fc.schedule(benefit, method=method, progress=interrupt)
    check(stop.value.result, benefit)
    assert stop.value.result.status == "interrupted"


@pytest.mark.parametrize("method", ["optimal", "greedy", "top", "uncoordinated"])
def test_no_schedule_by_the_limit_is_a_timeout_and_never_a_broken_frame(method):
    benefit = np.where(np.random.default_rng(0).random((60, 20, 12)) < 0.6, -math.inf, 1.0)
    with pytest.raises(TimeoutError, match="time_limit"):
        fc.schedule(benefit, method=method, time_limit=0)


@pytest.mark.parametrize("blanking", [False, True])
@pytest.mark.parametrize("method", ["greedy", "top"])
def test_a_long_greedy_run_hurries_to_a_whole_schedule_at_its_limit(method, blanking):
    plan = fc.schedule(RANKED, method=method, blanking=blanking, time_limit=0)
    check(plan, RANKED, blanking)
    assert plan.status == "time_limit"
    assert plan.assignment.min() >= 0
    assert plan.value < fc.schedule(RANKED, method="greedy", blanking=blanking).value <= plan.bound


def test_ctrl_c_in_a_long_greedy_run_hands_over_a_whole_schedule(monkeypatch):
    monkeypatch.setattr(_clock, "_PROGRESS_SECONDS", 0.0)
    with pytest.raises(fc.SearchInterrupted) as stop:
        fc.schedule(RANKED, method="greedy", progress=interrupt)
    check(stop.value.result, RANKED)
    assert stop.value.result.status == "interrupted"


@pytest.mark.parametrize("kind", ["ranked", "tied"])
def test_greedy_in_many_slices_is_still_algorithm_1(kind, monkeypatch):
    monkeypatch.setattr(_greedy, "_SLICE", 1)
    for seed in range(20):
        rng = np.random.default_rng(seed)
        weight = rng.random((70, 1, 1)) if kind == "ranked" else rng.random((70, 1, 1)) < 0.1
        benefit = weight * rng.integers(1, 4, (70, 9, 3)).astype(float)
        plan = fc.schedule(benefit, method="greedy", blanking=True)
        assert plan.assignment.tolist() == algorithm_1(benefit).tolist()


def test_a_limit_in_slices_is_repeatable_and_the_bound_falls_with_them():
    plans = [_exact.run(HOPELESS, -math.inf, 1e-9, None, slices=n) for n in (0, 150, 150, 600)]
    assert plans[1] == plans[2]
    assert plans[0].bound > plans[1].bound > plans[3].bound > plans[3].value > plans[0].value


def test_a_person_hears_of_a_long_search_and_of_time_limit(monkeypatch, capsys):
    monkeypatch.setattr(_clock, "_FIRST_NOTICE_SECONDS", 0.0)
    monkeypatch.setattr(_notice, "watched", lambda: True)
    assert fc.schedule(np.random.default_rng(0).random((42, 21, 5))).optimal
    assert "time_limit" in capsys.readouterr().err


@pytest.mark.parametrize("users", [57, 570])
def test_memory_stays_within_three_times_the_input(users):
    benefit = fair(fc.hex_network(users, 57, 49, seed=0).rates())
    fc.schedule(HARD, time_limit=0)
    tracemalloc.start()
    try:
        assert fc.schedule(benefit).optimal
        assert tracemalloc.get_traced_memory()[1] < 3 * benefit.nbytes
    finally:
        tracemalloc.stop()

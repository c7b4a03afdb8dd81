import math
import tracemalloc

import numpy as np
import pytest

import fastclique as fc
from tests.scheduling.oracles import check, fair, price_bound

HOPELESS = np.random.default_rng(0).random((100, 40, 12))
HARD = np.random.default_rng(1).random((20, 8, 8))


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
    values, bounds = zip(*seen, (plan.value, plan.bound), strict=True)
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

import itertools
from concurrent.futures import ThreadPoolExecutor

import pytest

import fastclique as fc
from fastclique.power.joint._run import Run
from tests.power.joint.oracles import check, drop, reference_cases


@pytest.mark.parametrize("method", ["auto", "optimal", "local", "wmmse", "fp"])
def test_no_time_at_all_still_gives_a_schedule_and_a_valid_bound(backend, method):
    net, weights, optimum = next(reference_cases("5x3x4"))
    plan = fc.schedule_with_power(net, weights=weights, method=method, time_limit=0)
    check(plan, net, weights)
    assert plan.status == "time_limit"
    assert 0 < plan.value <= optimum <= plan.bound


def test_ctrl_c_at_every_turn_hands_over_a_schedule_and_a_valid_bound(monkeypatch):
    net, weights, optimum = list(reference_cases("5x4x4"))[1]
    bounds = []
    for turns in itertools.count():
        left = iter(range(turns, -1, -1))

        def goes_on(_, left=left):
            if not next(left):
                raise KeyboardInterrupt
            return True

        monkeypatch.setattr(Run, "goes_on", goes_on)
        try:
            fc.schedule_with_power(net, weights=weights, method="optimal")
            break
        except fc.SearchInterrupted as stop:
            check(stop.result, net, weights)
            assert stop.result.status == "interrupted"
            bounds.append(stop.result.bound)
    assert bounds == sorted(bounds, reverse=True)
    assert bounds[0] > bounds[-1] >= optimum


def test_progress_reports_until_it_stops_a_search_that_would_not_end():
    net, seen = drop(100, 21, 5), []

    def watch(value, bound):
        seen.append((value, bound))
        if len(seen) == 3:
            raise KeyboardInterrupt

    with pytest.raises(fc.SearchInterrupted) as stop:
        fc.schedule_with_power(net, method="optimal", progress=watch)
    plan = stop.value.result
    assert seen[0][0] <= seen[2][0] <= plan.value < plan.bound <= seen[2][1] <= seen[0][1]


def test_a_time_limit_stops_it_too():
    net = drop(100, 21, 5)
    plan = fc.schedule_with_power(net, method="optimal", time_limit=0.1)
    check(plan, net)
    assert plan.status == "time_limit"


@pytest.mark.parametrize("method", ["auto", "optimal", "local"])
def test_a_result_is_never_worse_than_its_start(method):
    net = drop(14, 7, 4)
    start = fc.schedule_with_power(net, method="local")
    again = fc.schedule_with_power(net, method=method, start=start, time_limit=0)
    assert again.value >= start.value * (1 - 1e-14)


def test_the_same_input_gives_the_same_result_whatever_ran_before_or_beside():
    nets = [drop(12, 6, 2, seed) for seed in range(3)]
    alone = [fc.schedule_with_power(net) for net in nets]
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(fc.schedule_with_power, nets[::-1] * 2)) == alone[::-1] * 2

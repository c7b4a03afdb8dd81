import math

import numpy as np
import pytest

import fastclique as fc
from tests.power.links.oracles import CELLULAR, cellular, check, hopeless


def interrupt(value, bound):
    raise KeyboardInterrupt


@pytest.mark.parametrize("method", ["optimal", "local", "wmmse", "fp"])
def test_no_time_at_all_still_gives_powers_and_a_valid_bound(backend, method):
    gain = hopeless(300)
    links = fc.power_control(gain, 1.0, method=method, time_limit=0)
    check(links, gain)
    assert links.status == "time_limit"
    assert links.value > 0
    assert links.bound >= fc.power_control(gain, 1.0, method="wmmse", iterations=20).value


def test_every_stop_along_the_way_brackets_the_optimum():
    gain, weights, optimum = (each[0] for each in cellular(14))
    for seconds in np.geomspace(1e-4, 3e-2, 12):
        links = fc.power_control(gain, 1.0, weights=weights, time_limit=seconds)
        check(links, gain, weights=weights)
        assert optimum * 0.9 <= links.value
        assert optimum <= links.bound


@pytest.mark.parametrize("gap", [0, 1e-2, 0.5, math.inf])
def test_any_gap_is_met_with_a_valid_bound(gap):
    gain, weights, optimum = (each[0] for each in cellular(7))
    links = fc.power_control(gain, 1.0, weights=weights, rel_gap=gap)
    assert links.optimal
    assert optimum <= links.bound <= links.value * (1 + max(gap, 1e-9))


def test_progress_reports_rising_values_and_falling_bounds():
    seen = []

    def watch(value, bound):
        seen.append((value, bound))
        if len(seen) == 5:
            raise KeyboardInterrupt

    with pytest.raises(fc.SearchInterrupted):
        fc.power_control(hopeless(), 1.0, progress=watch)
    values, bounds = zip(*seen, strict=True)
    assert list(values) == sorted(values)
    assert list(bounds) == sorted(bounds, reverse=True)
    assert bounds[-1] < fc.power_control(hopeless(), 1.0, time_limit=0).bound


def test_ctrl_c_hands_over_the_best_powers_so_far(backend):
    gain = hopeless()
    with pytest.raises(fc.SearchInterrupted) as stop:
        fc.power_control(gain, 1.0, progress=interrupt)
    check(stop.value.result, gain)
    assert stop.value.result.status == "interrupted"
    assert fc.power_control(np.eye(len(gain)), 1.0).optimal


@pytest.mark.parametrize("method", ["optimal", "local"])
def test_a_result_is_never_worse_than_its_start(backend, method):
    gain, weights, optimum = (each[0] for each in cellular(14))
    options = {"weights": weights, "method": method, "time_limit": 0, "rel_gap": 1e9}
    links = fc.power_control(gain, 1.0, start=CELLULAR["links14_power"][0], **options)
    assert links.value >= optimum * (1 - 1e-14)

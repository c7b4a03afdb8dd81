import dataclasses

import numpy as np
import pytest

import fastclique as fc
from fastclique.studies import _power_control

NET = fc.hex_network(14, 7, 2, seed=3)
# Each user hears both stations alike: one alone gives 10 bit/s/Hz, and both together under 1 each.
CLASH = fc.Network(np.ones((2, 2, 1)), 1023.0, 1.0)


@pytest.mark.parametrize("levels", ["continuous", "on-off"])
def test_stations_that_jam_each_other_take_turns(levels):
    run = fc.simulate(CLASH, 10, power_control=levels, history=True)
    assert run.throughput == pytest.approx([5, 5])
    assert np.sort(run.history) == pytest.approx(np.tile([0, 10], (10, 1)))
    assert (run.power_control, run.method) == (levels, "local")
    assert fc.simulate(CLASH, 10).sum_rate < 2


def test_fairness_gains_from_on_off_and_more_from_continuous_powers():
    fixed, on_off, free = (
        fc.simulate(NET, 150, power_control=levels) for levels in (None, "on-off", "continuous")
    )
    assert free.geometric_mean > on_off.geometric_mean > 1.1 * fixed.geometric_mean
    assert free.percentile5 > 1.3 * fixed.percentile5


def test_each_slot_starts_from_the_one_before(monkeypatch):
    def watched(problem, start):
        starts.append(start)
        plans.append(solve_slot(problem, start))
        return plans[-1]

    starts, plans, solve_slot = [], [], _power_control.solve_slot
    monkeypatch.setattr(_power_control, "solve_slot", watched)
    run = fc.simulate(NET, 4, power_control="continuous", history=True)
    assert starts == [None, *plans[:-1]]
    for plan, received in zip(plans, run.history, strict=True):
        rates = fc.rates(NET.gain, plan.power, NET.noise)
        mine = plan.assignment == np.arange(NET.users)[:, None, None]
        np.testing.assert_allclose(received, (rates * mine).sum(axis=(1, 2)))


@pytest.mark.parametrize("method", ["wmmse", "fp", "auto"])
def test_a_slot_is_what_schedule_with_power_gives(method):
    options = {"method": method, "weights": np.arange(1.0, 15), "station_power": 0.1}
    run = fc.simulate(NET, 1, policy="sum-rate", power_control="continuous", **options)
    np.testing.assert_allclose(run.throughput, fc.schedule_with_power(NET, **options).rates)


def test_an_own_policy_weighs_the_users():
    own = fc.simulate(
        CLASH, 400, policy=lambda r, a: r * ([3, 1] / a)[:, None, None], power_control="on-off"
    )
    assert own.throughput == pytest.approx([7.5, 2.5], abs=0.2)


def test_own_powers_are_followed_and_set_against_the_local_search():
    def timid(network, weights):
        return [[weights.argmax()], [-1]], [[31 / network.gain[0, 0, 0]], [0]]

    run = fc.simulate(CLASH, 4, method=timid, power_control="continuous")
    assert run.throughput == pytest.approx([2.5, 2.5])
    assert run.slot_loss == pytest.approx([0.5] * 4)


def test_the_cap_the_budget_and_the_penalty_hold_under_power_control():
    options = {"slots": 2, "policy": "sum-rate", "power_control": "continuous"}
    assert fc.simulate(CLASH, max_efficiency=4, **options).throughput.max() == pytest.approx(4)
    assert fc.simulate(CLASH, station_power=7, **options).sum_rate == pytest.approx(3)
    alone = fc.Network([[[3.0], [2.9]]], 1.0, 1.0)
    swapping = [alone, dataclasses.replace(alone, gain=alone.gain[:, ::-1])]
    moves = [fc.simulate(swapping, handover_penalty=p, **options).handovers for p in (0, 0.2)]
    assert moves == [1, 0]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"power_control": True}, "power_control is True"),
        ({"network": NET.rates()}, "needs gains, power and noise"),
        ({"method": "greedy"}, "with power control, choose from"),
        ({"method": lambda net, weights: None}, r"In slot 0: .* \(assignment, power\)"),
        ({"method": lambda net, weights: (np.full((7, 2), -1), 1)}, "that zone has no user"),
        ({"method": print, "max_efficiency": 4}, "leave out handover_penalty and max_eff"),
        ({"max_zones": 1}, "max_zones=... holds only at fixed power"),
        ({"policy": lambda rates, average: rates**2}, "one weight, not negative"),
        ({"policy": lambda rates, average: -rates}, "one weight, not negative"),
        ({"station_power": [1, 2]}, r"station_power has shape \(2,\)"),
        ({"power_control": None, "station_power": 1}, "needs power_control"),
        ({"power_control": None, "method": "wmmse"}, "needs power_control"),
    ],
)
def test_an_option_that_would_be_ignored_or_misread_is_refused(fault, message):
    with pytest.raises(ValueError, match=message):
        fc.simulate(**{"network": NET, "slots": 2, "power_control": "continuous", **fault})

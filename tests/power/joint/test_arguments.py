import dataclasses

import numpy as np
import pytest

import fastclique as fc
from tests.power.joint.oracles import check, drop

NET = drop(3, 2, 2)
SPLIT = fc.PowerSchedule(
    assignment=[[0, 1], [1, 2]],
    power=NET.power,
    rates=[0] * 3,
    value=0,
    bound=1,
    status="heuristic",
)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": [1, -2, 1]}, r"weights\[1\] is -2.0"),
        ({"weights": [1, 1, np.nan]}, r"weights\[2\] is NaN"),
        ({"weights": [np.inf, 1, 1]}, r"weights\[0\] is inf"),
        ({"weights": [1, 1]}, r"one for each user, \(3,\)"),
        ({"weights": "fair"}, "weights must hold real numbers"),
        ({"station_power": [1, -1]}, r"station_power\[1\] is -1.0"),
        ({"station_power": [1, 1, 1]}, r"one for each station, \(2,\)"),
        ({"levels": "binary"}, "continuous, on-off"),
        ({"method": "greedy"}, "auto, optimal, local, wmmse, fp"),
        ({"method": "fp", "levels": "on-off"}, "sets continuous powers"),
        ({"rel_gap": np.nan}, "rel_gap is nan"),
        ({"time_limit": -1}, "time_limit is -1"),
        ({"progress": True}, "progress is True"),
        ({"start": NET.power}, "an earlier PowerSchedule"),
        ({"start": dataclasses.replace(SPLIT, rates=[0])}, r"\(1, 2, 2\), but the network has"),
        ({"start": SPLIT}, "start.assignment gives user 1 zones of two stations"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        fc.schedule_with_power(NET, **options)


def test_rates_are_not_a_network():
    with pytest.raises(ValueError, match="needs a Network"):
        fc.schedule_with_power(NET.rates())


def test_a_signal_beyond_floating_point_is_named():
    with pytest.raises(ValueError, match=r"noise\)\[0, 1, 0\] is inf.*units"):
        fc.schedule_with_power(fc.Network([[[1.0], [1e300]]], 1e100, 1.0))


@pytest.mark.parametrize("levels", ["continuous", "on-off"])
@pytest.mark.parametrize(
    ("net", "options"),
    [
        (NET, {"weights": 0}),
        (NET, {"station_power": 0}),
        (dataclasses.replace(NET, gain=0 * NET.gain), {}),
        (dataclasses.replace(NET, power=0), {}),
    ],
)
def test_with_nothing_to_gain_all_are_silent(backend, net, options, levels):
    plan = fc.schedule_with_power(net, levels=levels, **options)
    check(plan, net, **options)
    assert (plan.value, plan.bound, plan.optimal, plan.power.any()) == (0, 0, True, False)


def test_each_user_has_its_own_noise(backend):
    net = fc.Network([[[6.0]], [[7.0]]], 1.0, [2.0, 7.0])
    assert fc.schedule_with_power(net).rates.tolist() == [2, 0]

import numpy as np
import pytest

import fastclique as fc
from tests.power.joint.oracles import CELLULAR, check, reference_cases

NET = fc.Network([[[15.0, 3.0], [14.0, 0.0]], [[14.0, 0.0], [15.0, 1.0]]], 1.0, 1.0)


def test_the_value_is_theirs_and_the_bound_ours():
    net, weights, optimum = list(reference_cases("5x3x4"))[1]
    fixed = fc.schedule(net.rates() * weights[:, None, None])
    score = fc.score_schedule_with_power(fixed.assignment, net.power, net, weights=weights)
    check(score, net, weights)
    assert score.value == pytest.approx(fixed.value)
    assert optimum <= score.bound <= optimum * 1.0012
    assert score.status == "heuristic"


def test_an_optimum_is_recognised():
    net, weights, _ = next(reference_cases("5x3x4"))
    user, power = CELLULAR["joint5x3x4_assignment"][0], CELLULAR["joint5x3x4_power"][0]
    score = fc.score_schedule_with_power(user, power, net, weights=weights, rel_gap=1e-2)
    assert score.optimal
    assert score.power.tolist() == power.tolist()


def test_a_zone_that_earns_nothing_still_disturbs_and_one_without_power_is_silent(backend):
    score = fc.score_schedule_with_power([[0, 0], [1, 1]], [[1, 0], [1, 0]], NET, weights=[1, 0])
    assert (score.assignment.tolist(), score.value) == ([[0, -1], [1, -1]], 1)


def test_single_precision_may_pass_a_limit_by_its_rounding():
    net = fc.Network([[[30.0]]], 0.1, 1.0)
    assert fc.score_schedule_with_power([[0]], np.float32([[0.1]]), net, levels="on-off").optimal


@pytest.mark.parametrize(
    ("user", "power", "options", "message"),
    [
        ([[0, 0], [0, 1]], 1, {}, "gives user 0 zones of two stations"),
        ([[0, -1], [1, 1]], 1, {}, r"power\[0, 1\] is 1.0: it must be 0"),
        ([[0, 0], [1, 1]], [[1, 1], [2, 1]], {}, r"power\[1, 0\] is 2.0: .* at most net.power"),
        ([[0, 0], [1, 1]], [[1, -3], [1, 1]], {}, r"power\[0, 1\] is -3.0"),
        ([[0, 0], [1, 1]], [[1, 0.5], [1, 1]], {"levels": "on-off"}, r"power\[0, 1\] is 0.5"),
        ([[0, 0], [1, 1]], 1, {"station_power": [2, 1]}, "station 1 a total of 2 W"),
        ([[0, 0], [1, 1]], [1, 1, 1], {}, r"power has shape \(3,\)"),
    ],
)
def test_a_broken_rule_is_named(user, power, options, message):
    with pytest.raises(ValueError, match=message):
        fc.score_schedule_with_power(user, power, NET, **options)


def test_ctrl_c_hands_over_their_schedule_with_the_bound_so_far():
    def interrupt(value, bound):
        raise KeyboardInterrupt

    net = fc.hex_network()
    fixed = fc.schedule(net.rates())
    with pytest.raises(fc.SearchInterrupted) as stop:
        fc.score_schedule_with_power(fixed, net.power, net, method="optimal", progress=interrupt)
    assert stop.value.result.value == pytest.approx(fixed.value)
    assert stop.value.result.status == "interrupted"

import dataclasses

import numpy as np
import pytest

import fastclique as fc
from fastclique.power.joint._checks import checked_problem
from fastclique.power.joint._problem import Problem
from fastclique.power.joint._solve import solve_slot
from fastclique.reference import joint
from tests.power.joint.oracles import check, drop, reference_cases


@pytest.mark.parametrize("size", [(5, 7, 3), (14, 7, 4), (25, 21, 5), (100, 21, 1)])
def test_local_is_never_below_wmmse_nor_fixed_power(size):
    for seed in range(3):
        net, weights = drop(*size, seed), np.random.default_rng(seed).random(size[0])
        local, wmmse = (
            fc.schedule_with_power(net, weights=weights, method=name) for name in ("local", "wmmse")
        )
        check(local, net, weights)
        check(wmmse, net, weights)
        fixed = fc.schedule(net.rates() * weights[:, None, None], blanking=True)
        assert local.value >= wmmse.value >= fixed.value * (1 - 1e-12)


def test_local_comes_within_three_percent_of_every_reference_optimum():
    for size in ("5x3x4", "5x4x4", "12x3x4"):
        for net, weights, optimum in reference_cases(size):
            plan = fc.schedule_with_power(net, weights=weights, method="local")
            assert 0.97 * optimum <= plan.value <= optimum * 1.0001 <= plan.bound * 1.0001


def test_power_control_gains_a_seventh_on_munich():
    net = fc.example_network()
    plan = fc.schedule_with_power(net, method="local")
    check(plan, net)
    assert plan.value > 1.14 * fc.schedule(net.rates()).value


@pytest.mark.parametrize("share", [None, 0.3])
def test_the_kernel_takes_the_steps_of_plain_wmmse(share):
    from fastclique.power.joint._local._kernels import ascent, space

    net = dataclasses.replace(drop(12, 9, 3), sinr_gap=2.0)
    budget = None if share is None else share * net.power.sum(axis=1)
    problem = checked_problem(net, np.linspace(0.5, 1, 12), "continuous", budget)
    cells = joint.Cells(problem.snr, problem.worth, problem.share, problem.gap)
    user, level = fc.schedule(net.rates()).assignment.copy(), problem.fitted(np.ones((9, 3)))
    expected = level
    for _ in range(8):
        expected = joint.wmmse_step(cells, user, expected)
    ws = space.Space(*problem.shape)
    ws.budgeted, ws.gain_factor, ws.ceiling = problem.budgeted, 0.5, np.inf
    space.load_problem(ws.handle, problem.snr, problem.worth, problem.share)
    ascent.ascend(ws.handle, user, level, True, 8, 0.0)
    assert level == pytest.approx(expected, rel=1e-7, abs=1e-9)


def test_the_baselines_begin_at_a_start_and_never_light_a_silent_zone(backend):
    net = fc.Network([[[3.0, 3.0]]], 1.0, 1.0)
    half = fc.score_schedule_with_power([[0, -1]], [[0.5, 0.0]], net)
    for method in ("wmmse", "fp"):
        assert fc.schedule_with_power(net, method=method, start=half).power.tolist() == [[1, 0]]
    assert fc.schedule_with_power(net, method="local", start=half).power.tolist() == [[1, 1]]


@pytest.mark.parametrize("levels", ["continuous", "on-off"])
def test_each_station_keeps_its_own_budget(levels):
    net = drop(30, 7, 5)
    budget = net.power.sum(axis=1) * [0, 0.1, 0.3, 0.5, 0.9, 1, np.inf]
    plan = fc.schedule_with_power(net, levels=levels, station_power=budget, method="local")
    check(plan, net, levels=levels, station_power=budget)
    assert plan.power[2:].any(axis=1).all()


def test_a_start_from_other_limits_is_brought_within_these():
    net = drop(10, 3, 4)
    loud = fc.schedule_with_power(dataclasses.replace(net, power=3 * net.power))
    options = {"levels": "on-off", "station_power": 2.5 * net.power.max()}
    check(fc.schedule_with_power(net, start=loud, time_limit=0, **options), net, **options)


def test_a_slot_turns_down_what_a_capped_rate_does_not_need():
    net = drop(20, 7, 3)
    radio = net.gain, net.power, net.noise, net.sinr_gap, np.ones(20)
    blind = fc.schedule_with_power(net, method="local")
    problem = Problem(*radio, max_efficiency=4.0)
    assert solve_slot(problem, blind).value > 1.02 * problem.adopt(blind).value * problem.unit


def test_gains_on_which_the_fixed_power_search_never_ends_still_get_an_answer():
    net = fc.Network(np.random.default_rng(0).random((100, 40, 12)), 1.0, 1e-2)
    check(fc.schedule_with_power(net, method="local"), net)

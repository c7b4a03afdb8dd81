from itertools import islice

import numpy as np
import pytest

import fastclique as fc
from tests.power.joint.oracles import best_by_links, best_on_grid, check, drop, reference_cases


@pytest.mark.parametrize("size", ["5x3x4", "5x4x4", "12x3x4"])
@pytest.mark.parametrize("method", ["optimal", "auto"])
def test_every_reference_case_is_proved(size, method):
    for net, weights, optimum in reference_cases(size):
        plan = fc.schedule_with_power(net, weights=weights, method=method)
        check(plan, net, weights)
        assert plan.optimal
        assert optimum / 1.001 <= plan.value <= optimum * 1.0001
        assert plan.bound >= optimum


@pytest.mark.parametrize("size", ["5x3x4", "5x4x4", "12x3x4"])
def test_each_bound_on_a_zone_covers_the_reference_cases_alone(size, only):
    for net, weights, optimum in islice(reference_cases(size), None if only.exact else 2):
        plan = fc.schedule_with_power(net, weights=weights, method="optimal", rel_gap=only.gap)
        assert plan.optimal or not only.exact  # the tolls bound, and find no plans
        assert optimum <= plan.bound <= optimum * (1 + 2 * only.gap)


@pytest.mark.parametrize("gap", [0, 1e-6, 0.3, np.inf])
def test_any_gap_is_met(gap):
    net, weights, optimum = next(reference_cases("5x3x4"))
    plan = fc.schedule_with_power(net, weights=weights, method="optimal", rel_gap=gap)
    check(plan, net, weights, rel_gap=gap)
    assert plan.optimal
    assert plan.bound >= optimum


@pytest.mark.parametrize("seed", range(3))
def test_six_stations_agree_with_the_links_of_every_team(seed):
    net, weights = drop(7, 6, 1, seed), np.random.default_rng(seed).uniform(0.5, 1, 7)
    plan = fc.schedule_with_power(net, weights=weights, method="optimal")
    assert plan.optimal
    assert plan.value * (1 - 1e-6) <= best_by_links(net, weights) <= plan.bound


def test_seven_stations_are_proved():
    net = drop(14, 7, 4)
    plan = fc.schedule_with_power(net, method="optimal")
    check(plan, net)
    assert plan.optimal


@pytest.mark.parametrize("seed", range(4))
def test_on_off_levels_agree_with_brute_force(seed):
    net, weights = drop(4, 5, 2, seed), np.random.default_rng(seed).random(4)
    options = {"weights": weights, "levels": "on-off", "rel_gap": 0}
    plan = fc.schedule_with_power(net, method="optimal", **options)
    check(plan, net, **options)
    assert plan.optimal
    assert plan.value == pytest.approx(best_on_grid(net, weights, (0, 1)), rel=2e-9)


def test_on_off_levels_are_proved_on_munich():
    net = fc.example_network()
    plan = fc.schedule_with_power(net, levels="on-off", method="optimal")
    check(plan, net, levels="on-off")
    assert plan.optimal
    assert plan.value > 1.12 * fc.schedule(net.rates()).value


@pytest.mark.parametrize("levels", ["continuous", "on-off"])
def test_the_twins_prove_the_same_optimum(levels, monkeypatch):
    net, options = drop(3, 2, 2, seed=3), {"weights": [1, 3, 2], "levels": levels}
    ours = fc.schedule_with_power(net, method="optimal", **options)
    monkeypatch.setattr(fc._backend, "use_reference", True)
    twins = fc.schedule_with_power(net, method="optimal", **options)
    assert ours.optimal
    assert twins.optimal
    assert max(ours.value, twins.value) <= min(ours.bound, twins.bound)


def test_one_user_keeps_to_one_station_though_two_would_give_more(backend):
    net = fc.Network([[[15.0, 0.0], [0.0, 7.0]]], 1.0, 1.0)
    plan = fc.schedule_with_power(net)
    assert (plan.assignment.tolist(), plan.value, plan.optimal) == ([[0, -1], [-1, -1]], 4, True)


def test_a_budget_is_filled_like_water(backend):
    net = fc.Network([[[1.0, 0.5, 0.1]]], power=10.0, noise=1.0)
    plan = fc.schedule_with_power(net, station_power=5.0, rel_gap=1e-7)
    check(plan, net, station_power=5.0)
    assert plan.power[0] == pytest.approx([3, 2, 0], abs=5e-3)


def test_the_price_of_a_budget_can_prove_the_optimum():
    net = fc.Network([[[1.0, 0.5, 0.1]]], power=10.0, noise=1.0)
    assert fc.schedule_with_power(net, station_power=5.0).optimal


def test_full_powers_that_fill_a_budget_exactly_are_allowed(backend):
    net = fc.Network([[[9.0, 8.0, 7.0, 1.0]]], power=0.1, noise=1.0)
    plan = fc.schedule_with_power(net, levels="on-off", station_power=0.3)
    assert (plan.power.tolist(), plan.optimal) == ([[0.1, 0.1, 0.1, 0.0]], True)

import dataclasses

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import fastclique as fc
from tests.power.joint.oracles import best_by_links, best_on_grid, check

DECIBELS = st.sampled_from([(0, 30), (-20, 60), (-150, 150), (-300, 0), (0, 300), (10, 10)])


@st.composite
def problems(draw, stations=3, zones=2):
    """A network with zeros, ties and extremes, and its weights."""
    shape = tuple(draw(st.integers(1, most)) for most in (5, stations, zones))
    rng = np.random.default_rng(draw(st.integers(0, 999)))
    gain = 10 ** (rng.uniform(*draw(DECIBELS), shape) / 10)
    gain *= rng.random(shape) >= draw(st.sampled_from([0, 0, 0.4]))
    power = rng.choice(draw(st.sampled_from([[1.0], [0.0, 0.5, 2.0]])), shape[1:])
    noise = rng.uniform(0.5, 2, shape[0]) if draw(st.booleans()) else 1.0
    weights = draw(arrays(float, shape[0], elements=st.sampled_from([1, 1, 0, 0.3, 7, 1e-9])))
    return fc.Network(gain, power, noise, draw(st.sampled_from([1.0, 4.0]))), weights


@given(problems(), st.sampled_from(["auto", "local", "wmmse"]), st.sampled_from([None, 0.0, 1.5]))
def test_every_method_keeps_the_rules_and_bounds_a_grid_of_powers(problem, method, budget):
    net, weights = problem
    plan = fc.schedule_with_power(net, weights=weights, method=method, station_power=budget)
    check(plan, net, weights, station_power=budget)
    assert plan.bound >= best_on_grid(
        net, weights, (0, 0.2, 1), np.inf if budget is None else budget
    )


@given(problems(stations=4), st.sampled_from([np.inf, 1.0, 2.0]))
def test_on_off_levels_reach_the_optimum_of_brute_force(problem, budget):
    net, weights = problem
    options = {"weights": weights, "levels": "on-off", "station_power": budget, "rel_gap": 0}
    plan = fc.schedule_with_power(net, method="optimal", **options)
    check(plan, net, **options)
    optimum = best_on_grid(net, weights, (0, 1), budget)
    assert plan.optimal
    assert optimum <= plan.bound <= optimum * (1 + 3e-9)


@settings(max_examples=40)
@given(problem=problems(stations=4, zones=1))
def test_each_bound_on_a_zone_covers_the_links_of_every_team(only, problem):
    net, weights = problem
    plan = fc.schedule_with_power(net, weights=weights, method="optimal", rel_gap=only.gap)
    check(plan, net, weights, rel_gap=only.gap)
    assert plan.optimal or not only.exact
    if net.users >= net.stations:
        assert plan.bound >= best_by_links(net, weights)


@settings(max_examples=30)
@given(problems(), st.sampled_from([1e-200, 3.0, 1e200]), st.randoms())
def test_units_and_the_order_of_users_do_not_matter(problem, scale, random):
    net, weights = problem
    order = random.sample(range(net.users), net.users)
    noise = np.broadcast_to(net.noise, net.users)[order] * 1e-13
    other = dataclasses.replace(net, gain=net.gain[order] * 1e-13, noise=noise)
    plan = fc.schedule_with_power(net, weights=weights, method="optimal")
    moved = fc.schedule_with_power(other, weights=weights[order] * scale, method="optimal")
    assert moved.value / scale == pytest.approx(plan.value, rel=1.1e-3)

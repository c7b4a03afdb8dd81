"""Checks and brute force that share nothing with the searches."""

import itertools
import math
from pathlib import Path

import numpy as np
import pytest

import fastclique as fc

CELLULAR = np.load(Path(__file__).parents[1] / "links" / "cellular.npz")


def reference_cases(size):
    """Networks, their weights, and optima that are right to 1e-4."""
    gains, weights, values = (
        CELLULAR[f"joint{size}_{key}"] for key in ("gain", "weights", "value")
    )
    return zip((fc.Network(gain, 1.0, 1.0) for gain in gains), weights, values, strict=True)


def drop(users, stations, zones, seed=0):
    return fc.hex_network(users, stations, zones, shadowing_db=8.0, seed=seed)


def rates_of(net, assignment, power):
    rates, noise = np.zeros(net.users), np.broadcast_to(net.noise, net.users)
    for (b, z), u in np.ndenumerate(assignment):
        if u >= 0:
            heard = net.gain[u, :, z] * power[:, z]
            disturbance = net.sinr_gap * (noise[u] + np.delete(heard, b).sum())
            rates[u] += math.log1p(heard[b] / disturbance) / math.log(2)
    return rates


def check(plan, net, weights=None, levels="continuous", station_power=None, rel_gap=1e-3, **_):
    """The plan keeps every rule, and its figures are its own."""
    assert ((plan.power > 0) == (plan.assignment >= 0)).all()
    assert ((plan.power >= 0) & (plan.power <= net.power)).all()
    if levels == "on-off":
        assert ((plan.power == 0) | (plan.power == net.power)).all()
    if station_power is not None:
        assert (plan.power.sum(axis=1) <= np.multiply(station_power, 1 + 2e-12)).all()
    for (b, _), u in np.ndenumerate(plan.assignment):
        assert u < 0 or plan.station[u] == b
    rates = rates_of(net, plan.assignment, plan.power)
    assert plan.rates == pytest.approx(rates, rel=1e-11, abs=1e-300)
    value = np.sum(rates * (1.0 if weights is None else weights))
    assert plan.value == pytest.approx(value, rel=1e-11, abs=1e-300)
    assert plan.value <= plan.bound < math.inf
    assert not plan.optimal or plan.bound <= plan.value * (1 + max(rel_gap, 1e-9) + 1e-15)


def best_on_grid(net, weights, grid, station_power=math.inf):
    """The optimum where each power is one of these shares of the most."""
    best = 0.0
    for levels in itertools.product(grid, repeat=net.power.size):
        power = net.power * np.reshape(levels, net.power.shape)
        if (power.sum(axis=1) <= station_power).all():
            rates = fc.rates(net.gain, power, net.noise, net.sinr_gap)
            benefit = rates * np.reshape(weights, (-1, 1, 1))
            best = max(best, fc.schedule(benefit, blanking=True).value)
    return best


def best_by_links(net, weights):
    """The optimum of one zone to within 1e-6, from the links of every team of users."""
    teams = np.array(list(itertools.permutations(range(net.users), net.stations)))
    gain = (net.gain * net.power / np.reshape(net.noise, (-1, 1, 1)))[:, :, 0]
    options = {"weights": weights[teams], "sinr_gap": net.sinr_gap, "rel_gap": 1e-6}
    return fc.power_control_many(gain[teams], 1.0, **options).value.max()

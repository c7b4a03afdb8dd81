import dataclasses
import pickle
from importlib import resources

import numpy as np
import pytest

import fastclique as fc


def test_a_network_keeps_frozen_copies():
    gain = np.ones((2, 2, 1))
    net = fc.Network(gain, 1, 1)
    gain[0] = 5
    assert net.gain.max() == 1
    with pytest.raises(ValueError, match="read-only"):
        net.gain[0] = 5
    with pytest.raises(dataclasses.FrozenInstanceError):
        net.noise = 2


def test_a_network_pickles_whole_and_stays_frozen():
    net = dataclasses.replace(fc.hex_network(2, 3, 4), user_names=["Ann", 7])
    copy = pickle.loads(pickle.dumps(net))
    assert copy == net
    assert copy.user_names == ("Ann", "7")
    assert not copy.gain.flags.writeable
    assert copy != dataclasses.replace(net, user_names=None)


def test_a_network_applies_its_own_gap(backend):
    net = fc.Network([[[3 + 4j]]], power=2, noise=5, sinr_gap=10)
    assert (net.gain, net.sinr(), net.rates()) == (25, 1, 1)


def test_the_strongest_station_counts_power_and_ignores_fading():
    net = fc.Network([[[3.0], [2.0]]], power=[[1], [2]], noise=1)
    assert net.strongest_station() == [1]
    assert dataclasses.replace(net, mean_gain=[[9, 2]]).strongest_station() == [0]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"user_xy": np.zeros((3, 2))}, r"user_xy has shape \(3, 2\).*\(2, 2\)"),
        ({"station_xy": [[0, np.nan]]}, r"station_xy\[0, 1\] is NaN"),
        ({"user_names": "ab"}, "user_names is 'ab'"),
        ({"user_names": ["a", "a"]}, "user_names holds 'a' 2 times"),
        ({"station_names": ["a", "b"]}, "station_names holds 2 names"),
        ({"mean_gain": [1, 1]}, "mean_gain has shape"),
        ({"bandwidth_hz": 0}, "bandwidth_hz is 0"),
    ],
)
def test_details_that_do_not_fit_the_gains_are_refused(fault, message):
    with pytest.raises(ValueError, match=message):
        fc.Network(np.ones((2, 1, 1)), 1, 1, **fault)


def test_munich_ships_with_its_credit_and_has_the_known_optimum():
    net = fc.example_network()
    assert (net.users, net.stations, net.zones) == (100, 21, 5)
    assert fc.schedule(net.rates()).value == pytest.approx(944.323333, abs=1e-6)
    credit = resources.files("fastclique.radio") / "data" / "CREDIT.md"
    assert "OpenStreetMap contributors" in credit.read_text("utf-8")

"""Every release must open `results_v1.pickle`: never write it again."""

import pickle
from pathlib import Path

import pytest

import fastclique as fc


@pytest.fixture(scope="module")
def saved():
    return pickle.loads((Path(__file__).parent / "results_v1.pickle").read_bytes())


def test_networks_and_schedules_of_version_1_open(saved):
    assert saved["network"] == fc.Network([[[3.0], [0.0]], [[0.0], [7.0]]], 1.0, 1.0)
    assert saved["benefit"].user_names == ("ann", "bob")
    assert saved["benefit"].array.ravel().tolist() == [2, 0, 0, 3]
    plan = saved["schedule"]
    assert (plan.assignment.tolist(), plan.value, plan.optimal) == ([[1], [0]], 4, True)
    assert fc.schedule([[[3.0], [2.0]], [[2.0], [0.0]]], start=plan).value == 4


def test_graphs_and_cliques_of_version_1_open(saved):
    assert saved["clique"] == fc.Clique(["a", "b"], 4, 4, "optimal")
    assert fc.max_weight_clique(saved["dense"]) == saved["clique"]
    assert fc.max_weight_clique(saved["sparse"]).vertices == [0, 99]


def test_simulations_and_sweeps_of_version_1_open(saved):
    assert saved["simulation"].to_dict()["throughput"] == pytest.approx([2, 3])
    assert saved["sweep"].mean("twice").tolist() == [2, 10]


@pytest.mark.parametrize("name", ["schedule", "dense"])
def test_a_pickle_from_a_later_release_is_refused(saved, name):
    kind, state = type(saved[name]), saved[name].__getstate__()
    with pytest.raises(ValueError, match="Upgrade fastclique"):
        kind.__new__(kind).__setstate__({**state, "version": 99})

"""Every release must open `results_v1.pickle`: never write it again."""

import dataclasses
import json
import pickle
from pathlib import Path

import pytest

import fastclique as fc

FIELDS = {"assignment": [[1, -1]], "power": [[0.5, 0]], "rates": [0, 2], "value": 6, "bound": 7}
PLAN = fc.PowerSchedule(**FIELDS, status="heuristic")


def test_a_pickle_of_version_1_opens():
    assert pickle.loads((Path(__file__).parent / "results_v1.pickle").read_bytes()) == PLAN


def test_a_pickle_from_a_later_release_is_refused():
    with pytest.raises(ValueError, match="Upgrade fastclique"):
        object.__new__(fc.PowerSchedule).__setstate__({**PLAN.__getstate__(), "version": 99})


def test_it_is_frozen_also_after_a_pickle():
    plan = pickle.loads(pickle.dumps(PLAN))
    with pytest.raises(dataclasses.FrozenInstanceError):
        plan.value = 7
    for array in (plan.assignment, plan.power, plan.rates, plan.station):
        assert not array.flags.writeable


def test_it_gives_plain_values_and_one_line():
    derived = {"station": [-1, 0], "optimal": False, "status": "heuristic"}
    assert json.loads(json.dumps(PLAN.to_dict())) == FIELDS | derived
    assert repr(PLAN) == (
        "PowerSchedule(2 users on 1 station × 2 zones, 1 silent, value=6, bound=7, heuristic)"
    )


@pytest.mark.parametrize("change", [{"power": [0.5, 0]}, {"status": "good"}])
def test_fields_that_do_not_fit_are_refused(change):
    with pytest.raises(ValueError, match="must be"):
        dataclasses.replace(PLAN, **change)

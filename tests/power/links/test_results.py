import json
import pickle
from pathlib import Path

import pytest

import fastclique as fc

FIELDS = {"power": [2.0, 0.0], "rates": [1.5, 0.0], "value": 3.0, "bound": 4.0}
LINKS = fc.LinkPowers(**FIELDS, status="time_limit", iterations=7)


def test_a_result_is_rebuilt_from_its_fields():
    fields = json.loads(json.dumps(LINKS.to_dict()))
    assert fields.pop("optimal") is False
    assert fc.LinkPowers(**fields) == LINKS
    assert repr(LINKS) == "LinkPowers(1 of 2 links on, value=3, bound=4, time_limit)"


def test_a_result_is_frozen():
    with pytest.raises(AttributeError):
        LINKS.value = 0
    with pytest.raises(ValueError, match="read-only"):
        LINKS.power[0] = 0


@pytest.mark.parametrize("wrong", [{"status": "good"}, {"status": "optimal", "rates": [1.0]}])
def test_fields_that_do_not_fit_are_refused(wrong):
    with pytest.raises(ValueError, match=r"status is 'good'|rates \(1,\)"):
        fc.LinkPowers(**{**FIELDS, **wrong})


def test_pickles_of_version_1_open():
    links, many = pickle.loads(Path(__file__).with_name("results_v1.pickle").read_bytes())
    assert links == LINKS
    assert (many.power.tolist(), many.status.tolist()) == ([[1, 0], [1, 1]], ["optimal"] * 2)


@pytest.mark.parametrize("problems", [0, 2])
def test_pickles_keep_every_field_and_a_newer_one_is_refused(problems):
    many = fc.power_control_many([[[15, 9], [12, 7]]] * 2, 1.0)[:problems]
    for result in (LINKS, many):
        assert pickle.loads(pickle.dumps(result)) == result
        with pytest.raises(ValueError, match="Upgrade fastclique"):
            object.__new__(type(result)).__setstate__({**result.__getstate__(), "version": 2})

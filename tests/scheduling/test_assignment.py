import math

import numpy as np
import pytest

import fastclique as fc
from fastclique.scheduling._assignment import checked_assignment
from fastclique.scheduling._limits import checked_limits

BENEFIT = np.arange(24.0).reshape(4, 2, 3) % 7
BENEFIT[3, 1, 2] = -math.inf
GOOD = [[0, 0, 1], [2, 3, 2]]


def checked(assignment, blanking=False, max_zones=None, max_users=None):
    limits = checked_limits(max_zones, max_users, BENEFIT.shape)
    return checked_assignment(
        assignment, BENEFIT.shape, blanking=blanking, benefit=BENEFIT, limits=limits
    )


@pytest.mark.parametrize("kind", ["i1", "u8", "f4"])
def test_whole_numbers_of_any_type_are_users(kind):
    assert checked(np.array(GOOD, kind), max_zones=2, max_users=2).tolist() == GOOD


def test_a_schedule_stands_for_its_assignment():
    plan = fc.schedule(BENEFIT)
    assert np.array_equal(checked(plan), plan.assignment)


@pytest.mark.parametrize(
    ("assignment", "options", "message"),
    [
        (np.transpose(GOOD), {}, r"shape \(3, 2\).*\(2, 3\)"),
        ([[0, 0], [1]], {}, "not an array"),
        (np.ones((2, 3), bool), {}, "holds bool"),
        (np.ma.masked_equal(GOOD, 3), {}, "masked"),
        ([[0, 0, 4], [2, 3, 2]], {}, "zone 2 of station 0 to user 4, but users run from 0 to 3"),
        ([[0, 0, -2], [2, 3, 2]], {"blanking": True}, "to user -2"),
        ([[0, 0.5, 1], [2, 3, 2]], {}, "to user 0.5"),
        ([[0, math.nan, 1], [2, 3, 2]], {}, "to user nan"),
        ([[0, 0, 1], [2, -1, 2]], {}, "zone 1 of station 1 empty.*blanking=True"),
        ([[0, 0, 1], [2, 1, 2]], {}, "user 1 zones of two stations, 0 and 1"),
        ([[0, 0, 1], [2, 3, 3]], {}, "zone 2 of station 1 to user 3.*forbidden"),
        (GOOD, {"max_zones": [2, 1, 1, 1]}, "user 2 2 zones, but max_zones allows it 1"),
        (GOOD, {"max_users": [2, 1]}, "station 1 2 users, but max_users allows it 1"),
    ],
)
def test_a_broken_assignment_names_the_place_and_the_rule(assignment, options, message):
    with pytest.raises(ValueError, match=message):
        checked(assignment, **options)

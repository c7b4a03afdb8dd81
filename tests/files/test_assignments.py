import numpy as np
import pytest
from scipy.io import savemat

import fastclique as fc
from tests.files.test_saved import BENEFIT, FULL, LIMITED, POWERED


@pytest.mark.parametrize("suffix", ["csv", "json", "npz", "mat"])
def test_what_we_save_is_an_assignment_too(tmp_path, suffix):
    fc.write_schedule(POWERED, tmp_path / f"a.{suffix}", source=FULL)
    assignment, power = fc.read_assignment(tmp_path / f"a.{suffix}", FULL)
    assert np.array_equal(assignment, POWERED.assignment) and np.array_equal(power, POWERED.power)
    fc.write_schedule(LIMITED, tmp_path / f"a.{suffix}", source=BENEFIT)
    assignment, power = fc.read_assignment(tmp_path / f"a.{suffix}", BENEFIT)
    assert np.array_equal(assignment, LIMITED.assignment) and power is None


def test_a_bare_array_is_the_assignment(tmp_path, table):
    np.save(tmp_path / "a.npy", [[0, 1], [2, -1]])
    for path in (tmp_path / "a.npy", table("[[0, 1], [2, -1]]")):
        assert fc.read_assignment(path)[0].tolist() == [[0, 1], [2, -1]]


def test_matlab_s_users_count_from_1_only_if_that_is_shown_or_said(tmp_path):
    path = tmp_path / "a.mat"
    savemat(path, {"assignment": [[1, 1], [3, 0]]})
    assert fc.read_assignment(path, BENEFIT)[0].tolist() == [[0, 0], [2, -1]]
    savemat(path, {"assignment": [[1, 1], [2, 2]]})
    with pytest.raises(fc.FormatError, match="count_from=1 or count_from=0"):
        fc.read_assignment(path, BENEFIT)
    assert fc.read_assignment(path, BENEFIT, count_from=1)[0].tolist() == [[0, 0], [1, 1]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("station,zone,user\nA,0,dan\n", "line 2, column 'user' is 'dan', which is no user"),
        ("station,zone,user\nA,2,bob\n", "'2', which is no zone.*count_from="),
        ("station,zone,user\nA,0,bob\nA,0,cy\n", "line 2 and line 3 give the same zone"),
        ("station,zone,user,power\nA,0,bob,\n", "line 2, column 'power' needs a finite"),
        ("station,user\nA,bob\n", "no zone column"),
        ('{"assignment": [[0.5]]}', "a user's number in each"),
        ('{"assignment": [[0, 1]], "power": [1, 2, 3]}', "power has shape"),
    ],
)
def test_a_fault_is_an_error_that_names_it(table, text, message):
    with pytest.raises(fc.FormatError, match=message):
        fc.read_assignment(table(text), BENEFIT)

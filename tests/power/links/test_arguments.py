import math

import numpy as np
import pytest

import fastclique as fc

GAIN = np.array([[15.0, 9.0], [12.0, 7.0]])


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"gain": [1.0, 2.0]}, r"gain has shape \(2,\): it must be \(links, links\)"),
        ({"gain": np.ones((2, 3))}, r"gain has shape \(2, 3\)"),
        ({"gain": np.ones((0, 0))}, "at least one link"),
        ({"gain": np.ones((4, 2, 2))}, "call power_control_many"),
        ({"gain": GAIN * 1j}, r"Pass abs\(gain\) \*\* 2"),
        ({"gain": [["a", "b"], ["c", "d"]]}, "gain must hold numbers"),
        ({"gain": np.ma.masked_less(GAIN, 8)}, "masked"),
        ({"gain": np.array([[1, np.nan], [1, 1]])}, r"gain\[0, 1\] is NaN"),
        ({"gain": np.array([[1, 1], [np.inf, 1]]), "max_power": 0.0}, r"gain\[1, 0\] is inf"),
        ({"gain": np.array([[1, 1], [1, -80.0]])}, r"gain\[1, 1\] is -80.0: .* convert dB"),
        ({"gain": GAIN * 1e300, "noise": 1e-300}, r"gain\[0, 0\] .* Check the units"),
        ({"sinr_gap": 1e-200}, r"gain\[0, 0\] .* Check the units"),
        ({"noise": 0.0}, "noise is 0.0: it must be positive"),
        ({"noise": None}, "noise is None"),
        ({"noise": [1, -90]}, r"noise\[1\] is -90.0: .* convert dB"),
        ({"noise": math.inf}, "noise is inf"),
        ({"noise": [1, 1, 1]}, r"noise has shape \(3,\): .* each of the 2 links"),
        ({"max_power": [1, math.inf]}, r"max_power\[1\] is inf"),
        ({"max_power": -1.0}, "max_power is -1.0"),
        ({"weights": [1, -1]}, r"weights\[1\] is -1.0"),
        ({"weights": [math.nan, 1]}, r"weights\[0\] is NaN"),
        ({"weights": [1, 1e200]}, r"weights\[1\] is 1e\+200: it must be at most"),
        ({"weights": np.ones((2, 2))}, r"weights has shape \(2, 2\)"),
        ({"min_rate": [0, -1]}, r"min_rate\[1\] is -1.0"),
        ({"min_rate": math.nan}, "min_rate is NaN"),
        ({"start": [1, math.nan]}, r"start\[1\] is NaN"),
        ({"start": [1, 1, 1]}, r"start has shape \(3,\)"),
        ({"sinr_gap": 0.0}, "sinr_gap is 0: it must be positive"),
        ({"sinr_gap": math.nan}, "sinr_gap is NaN"),
        ({"method": "WMMSE"}, "one of optimal, local, wmmse, fp"),
        ({"method": ["fp"]}, "one of optimal"),
        ({"rel_gap": -1.0}, "rel_gap is -1.0"),
        ({"rel_gap": math.nan}, "rel_gap is nan"),
        ({"time_limit": -1.0}, "time_limit is -1.0"),
        ({"time_limit": "1"}, "time_limit is '1'"),
        ({"iterations": 5}, "for 'wmmse' and 'fp' only"),
        ({"iterations": -1, "method": "fp"}, "iterations is -1"),
        ({"progress": 3}, "progress is 3"),
    ],
)
def test_bad_input_is_named(backend, wrong, message):
    usual = fc.power_control(GAIN, 1.0)
    with pytest.raises(ValueError, match=message):
        fc.power_control(**{"gain": GAIN, "noise": 1.0, **wrong})
    assert fc.power_control(GAIN, 1.0) == usual


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"gains": GAIN}, "call power_control"),
        ({"workers": 0}, "workers is 0"),
        ({"noise": np.ones(3)}, r"2 links, or have the shape \(3, 2\) or \(3, 1\)"),
        ({"weights": [[1, 1], [1, -1], [1, 1]]}, r"In problem 1: weights\[1\] is -1.0"),
    ],
)
def test_bad_input_to_a_batch_is_named(wrong, message):
    with pytest.raises(ValueError, match=message):
        fc.power_control_many(**{"gains": [GAIN] * 3, "noise": 1.0, **wrong})


def test_any_kind_of_array_gives_the_same_result_and_is_left_alone():
    usual, frozen = fc.power_control(GAIN, 1.0, weights=[1.0, 2.0]), GAIN.copy()
    frozen.flags.writeable = False
    kinds = [GAIN.tolist(), GAIN.astype(int), GAIN.astype(">f8"), np.asfortranarray(GAIN), frozen]
    for gain in [*kinds, GAIN.astype(np.float32), np.repeat(GAIN, 2, axis=1)[:, ::2]]:
        assert fc.power_control(gain, 1, weights=np.arange(1, 3)) == usual
        assert fc.power_control(gain, np.float64(1), weights=np.array([1.0, 0, 2])[::2]) == usual
        np.testing.assert_array_equal(gain, [[15, 9], [12, 7]])

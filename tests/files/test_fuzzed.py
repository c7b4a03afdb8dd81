"""Inputs with which fuzzing once got a crash, or an error that was not ours."""

import io

import numpy as np
import pytest
from scipy.io import savemat

import fastclique as fc


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [(b"1 2\n3\n", {"unit": "gain", "header_line": 0}, "line 2 has 1 of 2 cells")],
)
def test_a_fuzzed_file_gets_our_own_error(table, content, options, message):
    with pytest.raises(fc.FormatError, match=message):
        fc.read_benefit(table(content, "input"), **options)


def test_received_powers_that_overflow_are_the_file_s_fault(npz):
    with pytest.raises(fc.FormatError, match=r"site\.npz: "):
        fc.read_benefit(npz(gain=[[1e300, 1e300]], power=1e300, noise=1))


def test_matlab_text_without_axes_never_reaches_scipy(table):
    file = io.BytesIO()
    savemat(file, {"benefit": [[1.0]], "user_names": np.array(["abc"], object)})
    shape = np.uint32([5, 8, 1, 3]).tobytes()  # the element that says 1 × 3
    content = file.getvalue().replace(shape, np.uint32([5, 0, 1, 3]).tobytes())
    with pytest.raises(fc.FormatError, match=r"user_names is damaged.*no shape"):
        fc.read_benefit(table(content, "a.mat"))

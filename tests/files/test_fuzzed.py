"""Inputs with which fuzz/networks.py once got an error that was not ours."""

import pytest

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

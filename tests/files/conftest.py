from pathlib import Path

import numpy as np
import pytest


def pytest_make_parametrize_id(val, argname):
    """Keep a file's content out of a test's id.

    Packed bytes hold the time of day, and parallel workers must agree on the ids.
    """
    is_content = isinstance(val, bytes) or (isinstance(val, str) and not val.isprintable())
    return argname if is_content else None


@pytest.fixture
def samples():
    """The folder of saved files. Its README says what wrote each."""
    return Path(__file__).parent / "samples"


@pytest.fixture
def table(tmp_path):
    """`table(text)` saves text, or bytes, and gives the path."""

    def table(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return table


@pytest.fixture
def npz(tmp_path):
    """`npz(gain=...)` saves arrays and gives the path."""

    def npz(**arrays):
        np.savez(tmp_path / "site.npz", **arrays)
        return tmp_path / "site.npz"

    return npz

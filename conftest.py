"""What tests/ and bench/ share: the choice between them, and third-party data."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parent


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--benchmark", action="store_true", help="run bench/ instead of tests/")
    parser.addoption("--quick", action="store_true", help="with --benchmark: a one-minute subset")


def pytest_ignore_collect(collection_path: Path, config: pytest.Config) -> bool | None:
    wanted = ROOT / ("bench" if config.getoption("--benchmark") else "tests")
    return None if collection_path.is_relative_to(wanted) else True


@pytest.fixture(scope="session")
def data() -> Path:
    """The folder of third-party data, which holds radio/ and graphs/."""
    folder = os.environ.get("FASTCLIQUE_DATA")
    if not folder:
        pytest.skip("needs third-party data: set FASTCLIQUE_DATA to its folder")
    return Path(folder)

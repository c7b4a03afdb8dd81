"""Fixtures of the benchmarks, and the Markdown tables that a run prints at its end."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import pytest

_TABLES: dict[str, list[dict[str, str]]] = defaultdict(list)


@pytest.fixture(scope="session")
def quick(request: pytest.FixtureRequest) -> bool:
    """Whether to run only the one-minute subset."""
    return bool(request.config.getoption("--quick"))


@pytest.fixture(scope="session")
def report() -> Callable[[str, dict[str, str]], None]:
    """`report(title, {column: text})` adds a row to the table of that title."""
    return lambda title, row: _TABLES[title].append(row)


@pytest.hookimpl(trylast=True)
def pytest_terminal_summary(terminalreporter: Any) -> None:
    for title, rows in _TABLES.items():
        columns = list(dict.fromkeys(column for row in rows for column in row))
        lines = [columns, ["---"] * len(columns)]
        lines += [[row.get(column, "") for column in columns] for row in rows]
        terminalreporter.write_line(f"\n### {title}\n")
        for line in lines:
            terminalreporter.write_line("| " + " | ".join(line) + " |")

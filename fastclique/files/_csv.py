"""Tables for other programs to read, spreadsheets among them."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

from fastclique._saving import FilePath, atomic_write

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-\d+(\.\d+)?")


def write_csv(path: FilePath, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    import csv

    table = io.StringIO()
    csv.writer(table).writerows(map(_inert, row) for row in [header, *rows])
    text = table.getvalue()
    with atomic_write(path) as file:
        # Excel takes a file for UTF-8 only if it has a byte-order mark.
        file.write(text.encode("ascii" if text.isascii() else "utf-8-sig"))


def _inert(cell: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    runs = isinstance(cell, str) and _FORMULA.match(cell) and not _NEGATIVE_NUMBER.fullmatch(cell)
    return f"'{cell}" if runs else cell

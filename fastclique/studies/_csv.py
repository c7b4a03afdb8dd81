"""Tables of numbers, for other programs to read."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

from fastclique.files._io import FilePath, atomic_write
from fastclique.files._schedules import _as_text


def write_csv(path: FilePath, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [_as_text(cell) if isinstance(cell, str) else cell for cell in row]
        for row in [header, *rows]
    )
    with atomic_write(path) as file:
        file.write(text.getvalue().encode())

"""Rows of a text table, whatever its delimiter."""

import contextlib
import csv
import itertools
import re
from collections.abc import Iterator

from fastclique.errors import FormatError
from fastclique.files._limits import check_cells
from fastclique.files._names import title_key, visible
from fastclique.files._options import Options
from fastclique.files._tables.cells import Row, looks_numeric
from fastclique.files._tables.header import known_titles

_DELIMITERS = "\t;,| "  # The earlier wins a tie.
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t ]*\n', re.IGNORECASE)  # Excel's own hint
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_SAMPLE_ROWS = 60
_SAMPLE_CHARACTERS = 1 << 17


def read_rows(text: str, options: Options) -> tuple[list[Row], str]:
    """The rows that are not empty, and their delimiter."""
    text = visible(text).removesuffix("\x1a")  # DOS ends a file so.
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise FormatError(
            f"line {line} holds binary data, so the file is damaged or is no table. "
            "The formats are .npz, .npy, .mat, CSV, TSV and .xlsx."
        )
    if (declared := _DECLARED.match(text)) and declared[1] in _DELIMITERS:
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = _choose_delimiter(text[:_SAMPLE_CHARACTERS], options)
    # A row costs about as much memory as two cells.
    check_cells(text.count(delimiter) + 2 * text.count("\n"))
    return list(_split(text, delimiter)), delimiter


def _split(text: str, delimiter: str) -> Iterator[Row]:
    # A strict reader catches an unclosed quote, but would also stop at a space after a closed one.
    if '"' in text and delimiter != " ":
        blank = "[ \xa0]" if delimiter == "\t" else "[ \xa0\t]"
        text = re.sub(f'"{blank}+(?=[{delimiter}\n]|$)', '"', text)
    lines = (line[0] for line in _LINE.finditer(text))
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            trimmed = tuple(map(str.strip, cells))
            if any(trimmed):
                yield line, trimmed
            line = reader.line_num + 1
    except csv.Error as error:
        raise FormatError(f"line {line} has a stray or unclosed quote ({error}).") from None


def _choose_delimiter(sample: str, options: Options) -> str:
    """Spaces also part words, so they count only where the data lines have nothing better."""
    lines = [line for line in sample.split("\n") if line.strip() and not line.startswith("#")]
    marked = sum(any(each in line for each in _DELIMITERS[:-1]) for line in lines)
    candidates = _DELIMITERS[:-1] if 2 * marked > len(lines) else _DELIMITERS
    return max(candidates, key=lambda each: _plausibility(sample, each, options))


def _plausibility(sample: str, delimiter: str, options: Options) -> tuple[int, float]:
    """The right delimiter lays bare the most titles that we know, then the most numbers."""
    rows = []
    with contextlib.suppress(FormatError):
        for _, cells in itertools.islice(_split(sample, delimiter), _SAMPLE_ROWS):
            rows.append(cells[:50])
    # Left whole, the line 1,2 would pass for one number: only the user may say that it is.
    split = [row for row in rows if len(row) > 1 or options.decimal == ","]
    if not split or len(split) == 1 < len(rows) - 1:  # a title over a single column
        return -1, 0.0
    known = known_titles(options)
    titles = max(len(known.intersection(map(title_key, row))) for row in rows)
    numeric = sum(sum(map(looks_numeric, row)) / len(row) for row in split) / len(rows)
    return titles, numeric

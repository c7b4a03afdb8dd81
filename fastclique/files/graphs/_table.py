"""Rows of cells, from the lists of edges and of weights that scripts and spreadsheets save."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, takewhile
from typing import NamedTuple

from fastclique.errors import FormatError
from fastclique.files._io import decode
from fastclique.files._messages import line_error, quoted
from fastclique.files._names import SHEET_ERROR, title_key, visible
from fastclique.files.graphs._lines import Lines
from fastclique.files.graphs._words import number_in

_SAMPLE_ROWS = 64
_SAMPLE_BYTES = 1 << 16
# A comment stands alone or after a space, as does the dictionary that NetworkX writes.
_REMARK = re.compile(r"""^\s*(?:[#%]|sep=.\s*$).*|\s(?:[#%](?:\s|$)|\{(?:['"}])).*""")
_SPACED_NUMBERS = re.compile(r"[-+]?[\d.]+\s+[-+.\d]")
_FAILED_ROW = re.compile(rb'(?m)^[ \t]*"?' + SHEET_ERROR.pattern.encode())
_QUOTED = re.compile(r'"[^"]*"')


class Row(NamedTuple):
    line: int
    cells: list[str]

    def __str__(self) -> str:
        return quoted(" ".join(self.cells))

    def error(self, problem: str) -> FormatError:
        return line_error(self.line, problem)


@dataclass(frozen=True)
class Table:
    """Some `plain_text` whose cells are parted by commas, semicolons, tabs or spaces."""

    text: bytes

    def __post_init__(self) -> None:
        """A failed formula would pass for a comment, and its row would be lost."""
        if b"#" in self.text and (found := _FAILED_ROW.search(self.text)):
            cell = found[0].decode().lstrip(' \t"')
            raise self.error(found.start(), f"{cell} shows that a spreadsheet's formula failed.")

    def error(self, offset: int, problem: str) -> FormatError:
        """An error at the line that holds this byte."""
        return line_error(self.text.count(b"\n", 0, offset) + 1, problem)

    @cached_property
    def delimiter(self) -> str:
        """It is read off the last line of a sample, since a title may stand on the first."""
        lines = [line for _, line in islice(_content(self._head), _SAMPLE_ROWS)]
        last = _QUOTED.sub("x", lines[-1].strip()) if lines else ""
        if _SPACED_NUMBERS.match(last):
            return " "
        return next((mark for mark in "\t;," if mark in last), " ")

    @cached_property
    def sample(self) -> list[Row]:
        """The first rows. Their names may be wrongly decoded."""
        return list(islice(self._rows(self._head), _SAMPLE_ROWS))

    @cached_property
    def comments(self) -> list[tuple[int, str]]:
        """Those above the first row and below the last, each with its line and without its mark."""
        above = self._head.split("\n")[: self.sample[0].line - 1 if self.sample else None]
        ending = self.text[-1000:].decode(errors="replace").split("\n")[:0:-1]
        below = takewhile(lambda line: line.strip()[:1] in "#%", ending) if self.sample else ()
        lines = [(self.text.count(b"\n", 0, -1) + 1, line) for line in below if line]
        lines += enumerate(above, start=1)
        return [(number, text) for number, line in lines if (text := line.strip("#% \t,;"))]

    @cached_property
    def decoded(self) -> str:
        return visible(decode(self.text))

    def rows(self, *, named: bool) -> Iterator[Row]:
        """Every row that holds anything, without stray spaces or empty cells at its end.

        Unless the vertices are `named`, the encoding does not matter, and no cell begins with #.
        """
        if named:
            return self._rows(self.decoded)
        return self._rows(re.sub(rb"[ \t][#%].*", b"", self.text).decode(errors="replace"))

    def scanned(self, header_line: int) -> Lines | None:
        """The rows below this line by the fast scanner, or None unless all are plain and alike."""
        text, delimiter = self.text, self.delimiter.encode()
        lines = Lines.of(text if delimiter.isspace() else text.replace(delimiter, b" "))
        lines = lines[lines.numbers > header_line].filled()
        if not len(lines) or lines.lengths.min() != lines.lengths.max():
            return None
        if delimiter != b" ":  # A space within a cell, or an empty cell, would shift the columns.
            *_, body = text.split(b"\n", lines.numbers[0] - 1)
            if body.count(delimiter) != len(lines) * (lines.lengths[0] - 1):
                return None
            if body.count(b" ") != body.count(delimiter + b" "):
                return None
        return lines

    @cached_property
    def _head(self) -> str:
        end = self.text.find(b"\n", _SAMPLE_BYTES)
        head = self.text if end < 0 else self.text[:end]
        text = head.decode(errors="replace")
        return text if end < 0 or any(_content(text)) else self.text.decode(errors="replace")

    def _rows(self, text: str) -> Iterator[Row]:
        for number, line in _content(text):
            try:
                cells = [cell.strip() for cell in self._split(line)]
            except csv.Error as error:
                raise line_error(number, f"the quotes do not pair up: {error}.") from None
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(number, cells)

    def _split(self, line: str) -> list[str]:
        delimiter = " " if self.delimiter == "\t" and "\t" not in line else self.delimiter
        if delimiter == " ":
            line = line.replace("\t", " ").strip()
        if '"' in line:
            line = line.rstrip().replace(f'" {delimiter}', f'"{delimiter}')
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True))
        return line.split(None if delimiter == " " else delimiter)


def _content(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(io.StringIO(text, newline="\n"), start=1):
        if "#" in line or "%" in line or "{" in line or number == 1:
            line = _REMARK.sub("", line)
        if line.strip(" \t\n,;"):
            yield number, line


def column_titled(title: re.Pattern[str], cells: Sequence[str]) -> int | None:
    """The first cell that is this title, whatever its letter case and punctuation."""
    names = map(title_key, cells)
    return next((column for column, name in enumerate(names) if title.fullmatch(name)), None)


def is_number(cell: str) -> bool:
    return number_in(cell.replace(",", ".").encode()) is not None


def vertex_number(cell: str) -> int | None:
    """The whole number in a cell, also when it was saved as a float such as 3.0 or 3e+00."""
    value = number_in(cell.encode())
    if isinstance(value, float):
        return int(value) if value.is_integer() and 0 <= value < 2**53 else None
    return value if value is not None and 0 <= value < 2**63 else None

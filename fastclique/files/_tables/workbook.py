"""Rows of an .xlsx workbook, as text."""

import contextlib
import functools
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import IO, Any

from fastclique.errors import FormatError
from fastclique.files._formats import optional_module
from fastclique.files._limits import MAX_TABLE_BYTES, check_bytes, check_cells, check_method
from fastclique.files._messages import damaged, listed, quoted, remark
from fastclique.files._names import visible
from fastclique.files._options import Options
from fastclique.files._tables.cells import TWO_READINGS, Row, looks_numeric

_MAX_ROWS = 1 << 20  # Excel's own limit
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_RECALCULATE = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)""")

Grid = dict[int, list[str]]  # the rows that are not empty, by number


def read_rows(stream: IO[bytes], options: Options) -> list[Row]:
    """The rows of the named sheet, or else of the only one that holds a table."""
    openpyxl = optional_module("openpyxl", "Reading a workbook")
    with damaged("the workbook"), warnings.catch_warnings(), zipfile.ZipFile(stream) as archive:
        warnings.simplefilter("ignore")  # openpyxl remarks on styles and extensions that it skips.
        _check_size(archive)
        load = functools.partial(openpyxl.load_workbook, stream, read_only=True, keep_links=False)
        with contextlib.closing(load(data_only=True)) as book:
            chosen, grid = _choose_sheet(book.worksheets, options.sheet)
        remark(f"sheet {quoted(chosen.title)}")
        xml = archive.read(chosen._worksheet_path)
        if _FORMULA.search(xml):
            parts = (name for name in archive.namelist() if name.endswith("workbook.xml"))
            stale = any(_RECALCULATE.search(archive.read(name)) for name in parts)
            with contextlib.closing(load(data_only=False)) as book:
                _mark_unsaved(grid, book[chosen.title], stale=stale, trust=options.trust_values)
        _fill_merged(grid, xml)
    width = max(map(len, grid.values()), default=0)
    check_cells(width * len(grid))
    rows = [(number, [*row, *[""] * (width - len(row))]) for number, row in sorted(grid.items())]
    return [(n, [cell.strip() for cell in row]) for n, row in rows if "".join(row).strip()]


def _check_size(archive: zipfile.ZipFile) -> None:
    members = archive.infolist()
    check_bytes("the workbook", sum(member.file_size for member in members), MAX_TABLE_BYTES)
    for member in members:
        check_method(member)
        # One `read` of a whole member unpacks it all, even past the size that it states.
        stated, member.file_size = member.file_size, member.file_size + 1
        with archive.open(member) as content:
            if sum(map(len, iter(lambda: content.read(1 << 20), b""))) != stated:
                raise ValueError("a part is not of the size that it states")
        member.file_size = stated


def _choose_sheet(sheets: list[Any], name: str | None) -> tuple[Any, Grid]:
    titles = listed(sheet.title for sheet in sheets)
    if name is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == str(name).strip().casefold():
                return sheet, _read_grid(sheet)
        raise FormatError(f"there is no sheet {quoted(str(name))}, only {titles}.")
    tables = []
    for sheet in sheets:
        grid = _read_grid(sheet)
        numeric_rows = (row for row in grid.values() if any(map(looks_numeric, row)))
        if len(sheets) == 1 or (len(grid) > 1 and next(numeric_rows, None)):
            tables.append((sheet, grid))
        if len(tables) > 1:
            break
    if len(tables) != 1:
        raise FormatError(f"the workbook has the sheets {titles}. Choose one with sheet=...")
    return tables[0]


def _sheet_rows(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # The size that a sheet states is often wrong.
    count = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        count += len(row)
        check_cells(count)
        if number > _MAX_ROWS:
            raise FormatError(f"the sheet is beyond the limit of {_MAX_ROWS:,} rows.")
        yield number, row


def _read_grid(sheet: Any) -> Grid:
    grid = {}
    for number, row in _sheet_rows(sheet):
        cells = [_text(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            grid[number] = cells
    return grid


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return " " if cell.data_type == "str" else ""  # A formula may have "" as its result.
    if not isinstance(value, float):
        return visible(str(value)) or " "
    text = repr(value).removesuffix(".0")
    return text + "0" if TWO_READINGS.fullmatch(text) else text  # A true number has one reading.


def _put(grid: Grid, number: int, column: int, text: str) -> None:
    """Fill a cell if it is empty."""
    row = grid.setdefault(number, [])
    row.extend([""] * (column + 1 - len(row)))
    row[column] = row[column] or text


def _mark_unsaved(grid: Grid, sheet: Any, *, stale: bool, trust: bool) -> None:
    """A program that writes formulas cannot work them out: it saves no result, or saves 0.

    Several formulas that are all 0 show that, and so does a request to recalculate on opening.
    """
    zeros, count = [], 0
    for number, row in _sheet_rows(sheet):
        for column, cell in enumerate(row):
            if cell.data_type == "f":
                _put(grid, number, column, "=?")
                zeros += [(number, column)] * (grid[number][column] == "0")
                count += 1
    if not trust and (stale or len(zeros) == count > 1):
        for number, column in zeros:
            grid[number][column] = "=?"


def _fill_merged(grid: Grid, xml: bytes) -> None:
    """Merged cells all show the first one's value, but a heading across the page stays one cell."""
    from openpyxl.utils import range_boundaries

    count = 0
    for merged in _MERGED.finditer(xml):
        left, top, right, bottom = range_boundaries(merged[1].decode())
        text = "".join(grid.get(top, [])[left - 1 : left])
        if text and (left == right or looks_numeric(text)):
            count += right * max(0, bottom - top + 1)
            check_cells(count)
            for number in range(top, bottom + 1):
                for column in range(left - 1, right):
                    _put(grid, number, column, text)

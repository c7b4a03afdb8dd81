"""Finding the titles of a table, under whatever stands above them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from fastclique.errors import FormatError
from fastclique.files._links import UNITS, Floats
from fastclique.files._messages import listed, quoted, remark
from fastclique.files._names import SHEET_ERROR, USER_TITLE, tidy_name, title_key
from fastclique.files._options import Options
from fastclique.files._tables import two_rows
from fastclique.files._tables.cells import Row, looks_numeric, read_numbers

KEYS = ("user", "station", "zone")

_SEARCHED_ROWS = 100
_REMEDY = "Give the line of the titles with header_line=..., or 0 if there are none."


@dataclass
class Table:
    """Titles, the rows under them, the `notes` above, and the `pairs` of titles in two rows."""

    titles: list[str]
    rows: list[Row]
    european: bool  # whether a point may group thousands
    notes: list[str]
    pairs: list[two_rows.Pair]

    @cached_property
    def _keys(self) -> list[str]:
        return [title_key(title) for title in self.titles]

    def matching(self, title: str) -> list[int]:
        """The columns of exactly this title, or else of one spelled much like it."""
        exact = [index for index, each in enumerate(self.titles) if each == title]
        key = title_key(title)
        return exact or [index for index, each in enumerate(self._keys) if key and each == key]

    def find(self, field: str, options: Options) -> int | None:
        """The column that holds one of our fields."""
        title = options.fields.get(field, field)
        found = self.matching(title)
        if field not in options.fields:
            taken = {index for each in options.fields.values() for index in self.matching(each)}
            keys = enumerate(self._keys)
            found = [index for index, key in keys if key == title_key(field) and index not in taken]
        elif not found:
            raise self.lacks(title)
        if len(found) > 1:
            raise FormatError(f"{len(found)} columns are titled {quoted(title)}: keep one.")
        return found[0] if found else None

    def lacks(self, title: str) -> FormatError:
        """The error for a title that an option gave."""
        return FormatError(f"no column is titled {quoted(title)}. There are {listed(self.titles)}.")

    def column(self, index: int) -> list[str]:
        """The cells of one column; a row that ends before it gives an empty one."""
        return [cells[index] if index < len(cells) else "" for _, cells in self.rows]

    def numbers(self, index: int, unit: str, options: Options) -> Floats:
        """The values of one column."""
        locate = partial(self.place, column=index)
        return read_numbers(self.column(index), unit, locate, options, european=self.european)

    def place(self, row: int, column: int) -> str:
        """Where a cell is, for a message."""
        title = self.titles[column]
        return f"line {self.rows[row][0]}, column {quoted(title) if title else column + 1}"


def known_titles(options: Options) -> set[str]:
    """The keys of the titles that mean something to us."""
    return {title_key(options.fields.get(field, field)) for field in (*KEYS, *UNITS)} - {""}


def find_table(rows: list[Row], options: Options, *, european: bool = False) -> Table:
    """Split the rows into titles and data, without comments or repeats of the titles."""
    if not rows:
        raise FormatError("the table is empty.")
    notes, pairs = [], []
    if options.header_line == 0:
        titles = [str(index) for index in range(max(_extent(cells) for _, cells in rows))]
    else:
        given = options.header_line
        index = _find_header(rows, options) if given is None else _row_at(rows, given)
        index, end = _header_span(rows, index, options)
        notes = [" ".join(cells) for _, cells in rows[:index]]
        headers = [cells for _, cells in rows[index:end]]
        upper, *lower = (list(map(tidy_name, _unmarked(cells, rows[end:]))) for cells in headers)
        pairs = two_rows.paired(upper, lower[0]) if lower else []
        titles = two_rows.merged(pairs, known_titles(options)) if pairs else upper
        repeats = not all(looks_numeric(title) or not title for title in titles)
        rows = [row for row in rows[end:] if not (repeats and row[1] in headers)]
    rows = [row for row in rows if not _is_comment(row[1])]
    if not rows:
        raise FormatError("the table has titles, but no rows under them.")
    for line, cells in rows:
        if len(cells) > len(titles) and any(cells[len(titles) :]):
            raise FormatError(
                f"line {line} has {_extent(cells)} cells under {len(titles)} titles. A name or "
                "number that holds the delimiter, as 1,5 may, needs quotes around it."
            )
    return Table(titles, rows, european, notes, pairs)


def _header_span(rows: list[Row], index: int, options: Options) -> tuple[int, int]:
    """The first row of the titles, of which this is one, and the first row of the data."""
    if options.header_rows == 1:
        return index, index + 1

    def cells(place: int) -> Sequence[str]:
        return rows[place][1] if 0 <= place < len(rows) else ()

    above, own, below = map(cells, range(index - 1, index + 2))
    firsts = [row[0] for _, row in rows[index + 2 : index + _SEARCHED_ROWS]]
    may_follow, words = bool(below) and not _is_comment(below), options.marker_words
    if above and options.header_line is None and two_rows.precedes(above, own):
        index -= 1
    elif not may_follow or not (options.header_rows or two_rows.follows(own, below, firsts, words)):
        return index, index + 1
    remark(f"titles on lines {rows[index][0]} and {rows[index + 1][0]}")
    names_index = USER_TITLE.fullmatch(title_key("".join(cells(index + 2))))  # as pandas writes
    return index, index + 2 + bool(names_index)


def _extent(cells: Sequence[str]) -> int:
    """How many cells there are, up to the last that is filled."""
    return next((len(cells) - back for back, cell in enumerate(reversed(cells)) if cell), 0)


def _is_comment(cells: Sequence[str]) -> bool:
    """A name may begin with "#" too, but then numbers follow."""
    marked = cells[0].startswith("#") and not SHEET_ERROR.match(cells[0])
    return marked and not any(map(looks_numeric, cells[1:]))


def _unmarked(titles: Sequence[str], below: list[Row]) -> Sequence[str]:
    """`numpy.savetxt` writes "# " before its titles. A # alone may also title the row numbers."""
    if titles[0] in ("#", "%") and below and len(below[0][1]) == len(titles) - 1:
        return titles[1:]
    return [re.sub("^[#%] ", "", titles[0]), *titles[1:]]


def _row_at(rows: list[Row], line: int) -> int:
    for index, (number, _) in enumerate(rows):
        if number == line:
            return index
    raise FormatError(f"line {line} is empty, so it holds no titles. {_REMEDY}")


def _find_header(rows: list[Row], options: Options) -> int:
    """The row with most titles that we know, or else the first that spans the table."""
    top = rows[:_SEARCHED_ROWS]
    known = known_titles(options)
    width = max((_extent(cells) for _, cells in top if not _is_comment(cells)), default=0)
    scores = [len(known.intersection(map(title_key, cells))) for _, cells in top]
    spanning = (
        i for i, (_, row) in enumerate(top) if _extent(row) >= width and not _is_comment(row)
    )
    index = scores.index(max(scores)) if max(scores) > 1 else next(spanning, 0)
    line, cells = top[index]
    filled = [cell for cell in cells if cell]
    if not scores[index] and _looks_like_data(cells, top[index + 1 :]):
        if index:
            last = top[index - 1][1]
            if scores[index - 1]:
                return index - 1  # These are the titles, though the last is missing.
            is_words = not any(map(looks_numeric, last))
            if is_words and not cells[0] and two_rows.precedes(last, cells):
                return index
            if _is_comment(last) and _extent(_unmarked(last, top[index:])) == width:
                return index - 1
        raise FormatError(f"line {line} has numbers where the titles should be. {_REMEDY}")
    for above, others in top[:index]:
        if _extent(others) >= len(filled) and any(map(looks_numeric, others[1:])):
            raise FormatError(f"line {above} looks like data above the titles. {_REMEDY}")
    return index


def _looks_like_data(cells: Sequence[str], below: list[Row]) -> bool:
    """Titles may be numbers after one such as "UE", or after an empty corner.

    That corner could also be a link that is not heard, so the numbers must then count from 0 or 1,
    or stand over named rows.
    """
    numbers = [cell for cell in cells if looks_numeric(cell)]
    if not numbers:
        return False
    if cells[0] and not USER_TITLE.fullmatch(title_key(cells[0])):
        return True
    counting = any(numbers == [str(n + start) for n in range(len(numbers))] for start in (0, 1))
    named_rows = all(row[0] and not looks_numeric(row[0]) for _, row in below)
    return not all(map(str.isdecimal, numbers)) or not (counting or named_rows or cells[0])

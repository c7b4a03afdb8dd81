"""Where the edges of an edge list stand: below which line, and in which columns."""

import re
from dataclasses import dataclass, replace
from itertools import combinations, takewhile
from typing import Any

from fastclique.errors import FormatError
from fastclique.files._messages import caution, listed
from fastclique.files._names import UNIT_CELL, title_key
from fastclique.files.graphs._matrices import ENTRY_WORDS, has_titles, names_first
from fastclique.files.graphs._request import Request
from fastclique.files.graphs._table import Row, Table, column_titled, is_number, vertex_number
from fastclique.files.graphs._words import number_in

_MAX_HEADER_ROWS = 8
_MAX_BARE_COLUMNS = 4
_TAIL = re.compile(r"(source|src|from)(node)?(id)?|(node|vertex|id)[1a]")
_HEAD = re.compile(r"(target|dst|dest|destination|to)(node)?(id)?|(node|vertex|id)[2b]")
_PAIRS = ("i j", "u v", "s t", "row col", "row column", "tail head", "sender receiver", "a b")
_NO_VERTEX = re.compile(
    r"|unnamed0|id|index|row|edge(id)?|n[or]|t|ts|time\w*|date\w*|year|day|(edge)?weights?|w|value"
    r"|count|cost|dist\w*|length|label|type|kind|rating|score|sign|layer|duration"
)
_WEIGHT = re.compile(r"(edge)?weights?")
_OTHER_SIDE = re.compile(r"(item|movie|product|song|artist|book|group|event|paper|tag)(id)?")


@dataclass(frozen=True)
class Layout:
    header_line: int = 0
    columns: tuple[int, int] = (0, 1)
    titles: tuple[str, ...] = ()
    counts: tuple[int, ...] = ()  # whole numbers that stand above the edges

    def body(self, rows: list[Row]) -> list[Row]:
        return [row for row in rows if row.line > self.header_line]

    def is_numbered(self, rows: list[Row]) -> bool:
        """If most cells are numbers, any other is more likely a slip than a name."""
        cells = [cell for row in rows for column in self.columns for cell in row.cells[column:][:1]]
        return 2 * sum(map(is_number, cells)) > len(cells) or not cells

    def has_weights(self) -> bool:
        return column_titled(_WEIGHT, self.titles) is not None

    def has_sides(self) -> bool:
        """Whether the titles name two kinds of thing, such as user and item."""
        ends = [title_key(title) for i, title in enumerate(self.titles) if i in self.columns]
        return len(set(ends)) == 2 and sum(bool(_OTHER_SIDE.fullmatch(end)) for end in ends) == 1


def find_layout(request: Request) -> Layout | None:
    """The layout, or None if the table is an adjacency matrix."""
    sample, named = request.table.sample, request.format == "named-edges"
    may_be_matrix = request.format is None and request.columns is None
    if may_be_matrix and request.header is not False and _is_titled_matrix(sample):
        return None
    layout = _header(request.table, request.header, named=named)
    rows = layout.body(sample)
    if request.columns is not None:
        return replace(layout, columns=_chosen(request.columns, layout, rows))
    is_series = _is_series(layout.titles, layout.columns)
    if _usual_ends(layout.titles) and not is_series:
        return layout
    if rows and all(row.cells[1:2] in (["--"], ["->"], ["-"], ["<->"]) for row in rows):
        return replace(layout, columns=(0, 2))
    first = int(layout.titles[:1] == ("",))
    if may_be_matrix and (layout.titles or layout.is_numbered(rows)) and _like_matrix(rows, first):
        width = len(rows[0].cells) - first
        if width > 3 and width == len(layout.body(list(request.table.rows(named=False)))):
            return None
        if _usual_ends(layout.titles):
            _doubt_ends(layout, 'format="matrix" if each column stands for a vertex')
            return layout
        if width <= _MAX_BARE_COLUMNS or is_series or not _paired_ends(layout.titles):
            raise rows[0].error(
                f"these {width} columns look like a matrix or like lists of neighbours. Pass "
                'format="matrix" or format="adjlist" or, if they are edges, columns="1,2".'
            )
    if not _paired_ends(layout.titles):
        _warn_of_other_ends(layout, rows)
    return layout


def _header(table: Table, header: bool | None, *, named: bool) -> Layout:
    """A header names its columns in a usual way, is words above numbers, or is counts."""
    sample = table.sample
    if header is False:
        return Layout()
    for row in sample[:_MAX_HEADER_ROWS]:
        if _usual_ends(row.cells) and (header or not _recurs(row, sample)):
            return _below(row, table)
    if sample and not named and (counts := _counts(sample, header)):
        return counts
    if sample and (titles := _other_header(sample, header, named)):
        return _below(titles, table)
    for _, comment in table.comments[-1:]:
        cells = re.split(r"[\s,;]+", comment)
        ends = _usual_ends(cells) or _paired_ends(cells)
        if ends and sample and len(cells) == len(sample[0].cells):
            return Layout(0, ends, tuple(cells))
    return Layout()


def _counts(sample: list[Row], header: bool | None) -> Layout | None:
    """One or two lines of whole numbers that are unlike the rest, or a line said to be a header."""
    width = len(sample[-1].cells)
    top = list(takewhile(lambda row: len(row.cells) == 1 < width, sample[:2]))
    rest = {len(row.cells) for row in sample[1:]}
    is_unlike = rest == {width} and 1 < width < 4 and width != len(sample[0].cells)
    if not top and (header or is_unlike):
        top = sample[:1]
    numbers = [vertex_number(cell) for row in top for cell in row.cells]
    if not 0 < len(numbers) <= 3 or None in numbers:
        return None
    return Layout(top[-1].line, counts=tuple(number or 0 for number in numbers))


def _recurs(titles: Row, sample: list[Row]) -> bool:
    return any(row is not titles and set(titles.cells) & set(row.cells) for row in sample)


def _other_header(sample: list[Row], header: bool | None, named: bool) -> Row | None:
    """An empty first title stands over the row numbers that pandas and R write."""
    first = next((i for i, row in enumerate(sample) if is_number(row.cells[0])), 0)
    if not named and 0 < first <= _MAX_HEADER_ROWS and Layout().is_numbered(sample[first:]):
        above = [row for row in sample[:first] if not _is_units(row)][-1:] or [sample[first - 1]]
        if not any(map(is_number, above[0].cells[:2])):
            return above[0]
    top, *rest = sample
    columns = zip(*(row.cells for row in sample), strict=False)
    over_numbers = any(
        not is_number(title) and all(map(is_number, cells)) for title, *cells in columns
    )
    is_titled = over_numbers and bool(rest) and len(top.cells) > 2 and not _recurs(top, sample)
    return top if header or not top.cells[0] or is_titled else None


def _is_units(row: Row) -> bool:
    return all(UNIT_CELL.fullmatch(cell) for cell in row.cells)


def _below(titles: Row, table: Table) -> Layout:
    """R's write.table numbers the rows in a column that has no title at all."""
    cells = titles.cells
    rest = [i for i, title in enumerate(cells) if not _NO_VERTEX.fullmatch(title_key(title))]
    columns = _usual_ends(cells) or _paired_ends(cells) or (rest[:2] if rest[1:] else (0, 1))
    rows = Layout(titles.line).body(table.sample)
    has_units = len(rows) > 1 and _is_units(rows[0]) and not _recurs(rows[0], rows)
    line = rows[0].line if has_units else titles.line
    counted = bool(rows) and all(
        row.cells[0] == str(number) and len(row.cells) == len(cells) + 1
        for number, row in enumerate(rows, start=1)
    )
    if counted and b'\n"1"' not in table.text:
        problem = "one column has no title, and the first may hold row numbers. Give each a title."
        raise titles.error(problem)
    return Layout(line, (columns[0] + counted, columns[1] + counted), (*[""] * counted, *cells))


def _usual_ends(titles: Any) -> tuple[int, int] | None:
    tail, head = column_titled(_TAIL, titles), column_titled(_HEAD, titles)
    return None if tail is None or head is None else (tail, head)


def _paired_ends(titles: Any) -> tuple[int, int] | None:
    """Titles such as i and j, or gene_a and gene_b."""
    keys = [title_key(title) for title in titles[:40]]
    for tail, head in map(str.split, _PAIRS):
        if tail in keys and head in keys:
            return keys.index(tail), keys.index(head)
    for (i, tail), (j, head) in combinations(enumerate(keys), 2):
        twins = tail[:-1] == head[:-1] and tail[-1:] + head[-1:] in ("12", "ab", "ij", "uv")
        if twins and not _NO_VERTEX.fullmatch(tail[:-1]):
            return i, j
    return None


def _is_series(titles: tuple[str, ...], ends: tuple[int, int]) -> bool:
    """Whether the ends' titles merely begin a run, as in a, b, c, d or V1 to V4."""
    first, *rest = [title_key(title) for title in titles[ends[0] :][:4]] or [""]
    return bool(first) and rest == [first[:-1] + chr(ord(first[-1]) + step) for step in (1, 2, 3)]


def _chosen(columns: Any, layout: Layout, rows: list[Row]) -> tuple[int, int]:
    words = columns.split(",") if isinstance(columns, str) else list(map(str, columns))
    places = {str(i + 1): i for i in range(max((len(row.cells) for row in rows), default=2))}
    places |= {title_key(title): i for i, title in enumerate(layout.titles) if not title.isdigit()}
    found = [places.get(title_key(word), -1) for word in words]
    if len(found) != 2 or min(found) < 0 or found[0] == found[1]:
        titles = f", or by their titles among {listed(layout.titles)}" * bool(layout.titles)
        raise FormatError(f"columns is {columns!r}: give two, by their places from 1{titles}.")
    return found[0], found[1]


def _warn_of_other_ends(layout: Layout, rows: list[Row]) -> None:
    """The two ends hold the same vertices, while times and row numbers are apart from both."""
    tail, head = layout.columns

    def cells(column: int) -> set[str]:
        return {cell for row in rows for cell in row.cells[column : column + 1]}

    # Times and row numbers rise.
    values = [number_in("".join(row.cells[tail : tail + 1]).encode()) or 0 for row in rows]
    for dropped, kept, other in ((tail, head, head + 1), (head, tail, tail - 1)):
        title = title_key("".join(layout.titles[other : other + 1]))
        if other < 0 or (layout.titles and title != "id" and _NO_VERTEX.fullmatch(title)):
            continue
        if len(rows) < 2 or (dropped == tail and values != sorted(values)):
            continue
        if 4 * len(cells(dropped) & (cells(kept) | cells(other))) < len(cells(kept) & cells(other)):
            first, second = sorted((kept + 1, other + 1))
            remedy = f'columns="{first},{second}" if column {dropped + 1} holds no vertices'
            _doubt_ends(layout, remedy)


def _doubt_ends(layout: Layout, remedy: str) -> None:
    tail, head = layout.columns
    read = f'its edges were read from columns="{tail + 1},{head + 1}"'
    caution(f"{read}. Pass that if it is right, or {remedy}.")


def _is_titled_matrix(sample: list[Row]) -> bool:
    """Titles that are numbers could also be those that pandas puts over a few edges."""
    rows = names_first(sample[1:] if len(sample) > 1 and len(sample[0].cells) == 1 else sample)
    if not rows or not has_titles(rows) or len(rows[0].cells) < len(rows) - 1:
        return False
    if any(map(is_number, rows[0].cells)):
        return _like_matrix(rows[1:], 1)
    entries = [cell.lower() for row in rows[1:] for cell in row.cells[1:]]
    words = [cell for cell in entries if not is_number(cell) and cell not in ENTRY_WORDS]
    return 4 * len(words) < len(entries) and not {*words} & {cell.lower() for cell in rows[0].cells}


def _like_matrix(rows: list[Row], first_column: int) -> bool:
    cells = [row.cells[first_column:] for row in rows]
    square = len(cells) > 2 and all(len(row) == len(cells) for row in cells)
    zero_diagonal = square and all(vertex_number(row[i]) == 0 for i, row in enumerate(cells))
    binary = square and all(vertex_number(cell) in (0, 1) for row in cells for cell in row)
    return bool(cells) and (len(cells[0]) > _MAX_BARE_COLUMNS or zero_diagonal or binary)

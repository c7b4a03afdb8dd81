"""Where the edges of an edge list stand: below which line, and in which columns."""

import re
from dataclasses import dataclass

from fastclique.files._io import FilePath
from fastclique.files.graphs._lines import line_error
from fastclique.files.graphs._table import Row, Table, column_titled, is_number, vertex_number

_MAX_HEADER_ROWS = 8
_MAX_BARE_COLUMNS = 4
_TAIL = re.compile(r"(source|src|from)(node)?(id)?|(node|vertex|id)[1a]")
_HEAD = re.compile(r"(target|dst|dest|destination|to)(node)?(id)?|(node|vertex|id)[2b]")
_ROW_NUMBER = re.compile(r"|id|index|row|edge(id)?")


@dataclass(frozen=True)
class Layout:
    header_line: int = 0
    columns: tuple[int, int] = (0, 1)

    def body(self, rows: list[Row]) -> list[Row]:
        return [row for row in rows if row.line > self.header_line]

    def is_numbered(self, rows: list[Row]) -> bool:
        """If most cells are numbers, any other is more likely a slip than a name."""
        cells = [cell for row in rows for column in self.columns for cell in row.cells[column:][:1]]
        return 2 * sum(map(is_number, cells)) > len(cells)


def find_layout(table: Table, *, header: bool | None, named: bool) -> Layout:
    """A header names its columns in a usual way, or is words above numbers, or is declared."""
    sample = table.sample
    if header is not False:
        for row in sample[:_MAX_HEADER_ROWS]:
            tail, head = column_titled(_TAIL, row.cells), column_titled(_HEAD, row.cells)
            if tail is not None and head is not None and (header or not _recurs(row, sample)):
                return _below(row, (tail, head), table)
        if titles := _other_header(sample, header, named):
            counted = len(titles.cells) > 2 and column_titled(_ROW_NUMBER, titles.cells) == 0
            layout = _below(titles, (1, 2) if counted else (0, 1), table)
            _refuse_matrix(layout.body(sample), layout.columns[0], table.path)
            return layout
    if not named and Layout().is_numbered(sample):
        _refuse_matrix(sample, 0, table.path)
    return Layout()


def _recurs(titles: Row, sample: list[Row]) -> bool:
    return any(row is not titles and set(titles.cells) & set(row.cells) for row in sample)


def _other_header(sample: list[Row], header: bool | None, named: bool) -> Row | None:
    """An empty first title stands over the row numbers that pandas and R write."""
    first = next((i for i, row in enumerate(sample) if is_number(row.cells[0])), 0)
    if not named and 0 < first <= _MAX_HEADER_ROWS and Layout().is_numbered(sample[first:]):
        above = sample[first - 1]
        if not any(map(is_number, above.cells[:2])):
            return above
    return sample[0] if header or not sample[0].cells[0] else None


def _below(titles: Row, columns: tuple[int, int], table: Table) -> Layout:
    """R's write.table numbers the rows in a column that has no title at all."""
    rows = Layout(titles.line).body(table.sample)
    counted = all(
        cells[0] == str(number) and len(cells) == len(titles.cells) + 1
        for number, (_, cells) in enumerate(rows, start=1)
    )
    if not rows or not counted:
        return Layout(titles.line, columns)
    if b'\n"1"' not in table.text:
        raise line_error(
            table.path,
            titles.line,
            "one column has no title, and the first may hold row numbers. Give each a title.",
        )
    return Layout(titles.line, (columns[0] + 1, columns[1] + 1))


def _refuse_matrix(rows: list[Row], first_column: int, path: FilePath) -> None:
    if not rows:
        return
    cells = [row.cells[first_column:] for row in rows]
    square = len(cells) > 2 and all(len(row) == len(cells) for row in cells)
    zero_diagonal = square and all(vertex_number(row[i]) == 0 for i, row in enumerate(cells))
    binary = square and all(vertex_number(cell) in (0, 1) for row in cells for cell in row)
    if len(cells[0]) > _MAX_BARE_COLUMNS or zero_diagonal or binary:
        raise line_error(
            path,
            rows[0].line,
            f"these {len(cells[0])} columns look like a matrix or a list of neighbours. Give a "
            "matrix to as_graph. If they are edges, put the titles source and target above the "
            "two vertices.",
        )

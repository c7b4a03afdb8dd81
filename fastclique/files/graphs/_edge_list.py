"""Edge lists: two vertices on each line, as numbers or as names, perhaps under a header."""

import re
import warnings
from array import array
from collections import defaultdict
from collections.abc import Iterator
from itertools import count

import numpy as np

from fastclique.clique._graph import Graph, graph_of
from fastclique.clique._storage import MAX_VERTICES, sort_distinct
from fastclique.errors import FormatError
from fastclique.files._io import FilePath
from fastclique.files._names import SHEET_ERROR, likeness, tidy_name
from fastclique.files.graphs._edge_layout import Layout, find_layout
from fastclique.files.graphs._edges import stored
from fastclique.files.graphs._lines import line_error, shown
from fastclique.files.graphs._table import Row, Table, is_number, vertex_number
from fastclique.files.graphs._words import floats

_SETTLE_HEADER = "Pass header=True to skip it, or header=False if it is an edge."
_TRY_METIS = 'If the file lists the neighbours of each vertex, pass format="metis".'


def read_edge_list(text: bytes, path: FilePath, *, named: bool, header: bool | None) -> Graph:
    table = Table(text, path)
    if not table.sample:
        raise FormatError(f"{path} is empty: it holds no graph.")
    layout = find_layout(table, header=header, named=named)
    sample = layout.body(table.sample)
    in_doubt = header is None and not layout.header_line
    if named or not layout.is_numbered(sample):
        ends, labels = _scanned_names(table, layout) or _named_ends(table, layout)
        _refuse_hidden_names(table, labels)
        if not named:
            _refuse_split_tuples(labels, table)
            _warn_of_similar_names(labels, path)
        if in_doubt:
            _refuse_unknown_header(ends, sample[0], path)
        return graph_of(stored(len(labels), *ends), labels=labels)
    scanned = _scanned_numbers(table, layout)
    ends = _numbered_ends(table, layout) if scanned is None else scanned
    if in_doubt:
        _refuse_counts(ends, sample[0], path)
    numbers, ends = _renumbered(ends)
    if len(numbers) > MAX_VERTICES:
        raise FormatError(f"{path} has more than the limit of {MAX_VERTICES:,} vertices.")
    return graph_of(stored(len(numbers), *ends), labels=numbers)


def _scanned_numbers(table: Table, layout: Layout) -> np.ndarray | None:
    """The (2, m) ends, or None if the rows must be read one by one."""
    lines = table.scanned(layout.header_line)
    if lines is None or lines.lengths[0] <= max(layout.columns):
        return None
    codes = np.stack([lines.column(column) for column in layout.columns])
    if codes.min() >= 0:
        return codes
    values = floats(table.text, codes.ravel()).reshape(codes.shape)  # As numpy.savetxt writes.
    whole = (values == np.floor(values)) & (values >= 0) & (values < 2**53)
    return values.astype(np.int64) if whole.all() else None


def _scanned_names(table: Table, layout: Layout) -> tuple[np.ndarray, list[str]] | None:
    """Plain rows of two names, perhaps with numbers after them, need no reading one by one."""
    lines = table.scanned(layout.header_line)
    if lines is None or lines.lengths[0] <= max(layout.columns):
        return None
    width, (tail, head) = lines.lengths[0], layout.columns
    *_, body = table.decoded.split("\n", lines.numbers[0] - 1)
    numeric = (np.isfinite(floats(lines.text, lines.column(i))).all() for i in range(2, width))
    if any(mark in body for mark in '"#%{') or not (layout.header_line or all(numeric)):
        return None
    words = body.replace(table.delimiter, " ").split()
    if len(words) != width * len(lines):
        return None
    names = words[: 2 * len(lines)]
    names[0::2], names[1::2] = words[tail::width], words[head::width]
    numbers: dict[str, int] = defaultdict(count().__next__)
    ends = np.fromiter(map(numbers.__getitem__, names), np.int64, len(names))
    return ends.reshape(-1, 2).T, list(numbers)


def _pairs(table: Table, layout: Layout, *, named: bool) -> Iterator[tuple[Row, list[str]]]:
    for row in table.rows(named=named):
        if row.line > layout.header_line:
            pair = [row.cells[column] for column in layout.columns if column < len(row.cells)]
            if len(pair) < 2 or not all(pair):
                problem = f"an edge needs two vertices, not {shown(' '.join(row.cells))}."
                raise line_error(
                    table.path, row.line, f"{problem} Is the file truncated? {_TRY_METIS}"
                )
            yield row, pair


def _numbered_ends(table: Table, layout: Layout) -> np.ndarray:
    ends, width = array("q"), None
    for row, pair in _pairs(table, layout, named=False):
        width = width or len(row.cells)
        if len(row.cells) != width and not layout.header_line:
            raise line_error(
                table.path,
                row.line,
                f"this line has {len(row.cells)} columns, and those above have {width}. "
                f"{_TRY_METIS}",
            )
        for cell in pair:
            if (number := vertex_number(cell)) is None:
                raise line_error(
                    table.path,
                    row.line,
                    f"{shown(cell)} is not a vertex number, 0 or more. If the vertices are names, "
                    'pass format="named-edges".',
                )
            ends.append(number)
    return np.array(ends, np.int64).reshape(-1, 2).T


def _named_ends(table: Table, layout: Layout) -> tuple[np.ndarray, list[str]]:
    ends, numbers = array("q"), dict[str, int]()
    for row, pair in _pairs(table, layout, named=True):
        if table.delimiter == " " and not layout.header_line:
            _refuse_spaced_name(row, table.path)
        ends.extend(numbers.setdefault(name, len(numbers)) for name in pair)
    return np.array(ends, np.int64).reshape(-1, 2).T, list(numbers)


def _refuse_spaced_name(row: Row, path: FilePath) -> None:
    if not all(map(is_number, row.cells[2:])):
        raise line_error(
            path,
            row.line,
            f"{shown(' '.join(row.cells))} is more than two names. Put names that hold spaces in "
            "quotes, or part them with tabs or commas.",
        )


def _refuse_hidden_names(table: Table, names: list[str]) -> None:
    """Where names begin like comments, as hashtags do, a line that does so may be an edge."""
    marked = [name for name in names if name.startswith(("#", "%"))]
    if failed := next(filter(SHEET_ERROR.fullmatch, marked), None):
        line = table.line_at(table.text.find(failed.encode()))
        raise line_error(table.path, line, f"{failed} shows that a spreadsheet's formula failed.")
    if marked and (found := re.search(rb"(?m)^[ \t]*[#%][^\s#%]", table.text)):
        line = table.line_at(found.start())
        problem = "this could be a comment or an edge. Put a name that begins so in quotes."
        raise line_error(table.path, line, problem)


def _refuse_split_tuples(names: list[str], table: Table) -> None:
    """NetworkX writes a vertex (0, 1) as it prints, with a comma and a space inside."""
    if cut := next((name for name in names if name[0] == "(" and ")" not in name), None):
        raise line_error(
            table.path,
            table.line_at(table.text.find(cut.encode())),
            f"{shown(cut)} seems to be part of a name. Put such names in quotes, or part them with "
            'tabs. If it is a whole name, pass format="named-edges".',
        )


def _warn_of_similar_names(names: list[str], path: FilePath) -> None:
    """Codes may well differ by case alone, so this is no error."""
    firsts: dict[str, str] = {}
    for name in names:
        if (first := firsts.setdefault(likeness(tidy_name(name)), name)) != name:
            warnings.warn(
                f"{path} has both {shown(first)} and {shown(name)}, which were read as two "
                'vertices. Correct one or, if that is meant, pass format="named-edges".',
                stacklevel=5,
            )
            return


def _renumbered(ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct numbers in rising order, and the ends as places among them."""
    if ends.max(initial=0) > 4 * ends.size:
        numbers = sort_distinct(ends.flatten())
        return numbers, np.searchsorted(numbers, ends)
    used = np.zeros(ends.max(initial=0) + 1, bool)
    used[ends] = True
    return np.flatnonzero(used), (np.cumsum(used) - 1).take(ends)


def _refuse_counts(ends: np.ndarray, first: Row, path: FilePath) -> None:
    """Some edge lists begin with their numbers of vertices and edges, and so does METIS."""
    (n, m), rest = ends[:, 0].tolist(), ends[:, 1:]
    if m == rest.shape[1] > 0 and rest.max() <= n:
        raise line_error(
            path,
            first.line,
            f"'{n} {m}' could be an edge, or the numbers of vertices and edges. "
            f"{_SETTLE_HEADER} {_TRY_METIS}",
        )


def _refuse_unknown_header(ends: np.ndarray, first: Row, path: FilePath) -> None:
    if ends.shape[1] > 1 and not np.isin(ends[:, 0], ends[:, 1:]).any():
        raise line_error(
            path,
            first.line,
            f"{shown(' '.join(first.cells))} could be an edge or a header, since neither name "
            f"appears again. {_SETTLE_HEADER}",
        )

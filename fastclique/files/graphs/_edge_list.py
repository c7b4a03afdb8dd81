"""Edge lists: two vertices on each line, as numbers or as names, perhaps under a header."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterator
from itertools import count

import numpy as np

from fastclique._graphs.graph import Graph
from fastclique.errors import FormatError
from fastclique.files._messages import caution, quoted, remark
from fastclique.files._names import SHEET_ERROR, likeness, tidy_name
from fastclique.files.graphs._declared import (
    Declared,
    as_counts,
    checked_graph,
    in_comments,
    numbered_graph,
    with_counts_as_comments,
)
from fastclique.files.graphs._edge_layout import Layout, find_layout
from fastclique.files.graphs._lines import check_edge_count
from fastclique.files.graphs._matrices import read_text_matrix
from fastclique.files.graphs._request import Request
from fastclique.files.graphs._table import Row, Table, is_number, vertex_number
from fastclique.files.graphs._words import floats

_SETTLE_HEADER = "Pass header=True if it is no edge, or header=False if it is one."
_TRY_LISTS = 'If each line lists neighbours, pass format="adjlist" or format="metis".'


def read_edge_list(request: Request) -> Graph:
    if request.header is not False and request.format != "named-edges":
        request.table = with_counts_as_comments(request.table)
    table, declared = request.table, in_comments(request.table.comments)
    if not table.sample and declared.m != 0:
        raise FormatError("the file is empty: it holds no graph.")
    layout = find_layout(request)
    if layout is None:
        remark("an adjacency matrix", first=True)
        return read_text_matrix(request)
    sample = layout.body(table.sample)
    _describe(layout, sample, request)
    if layout.titles and not sample:
        caution("it has titles, but no edges under them.")
    in_doubt = request.header is None and not layout.header_line and not layout.titles
    if request.format == "named-edges" or not layout.is_numbered(sample):
        return _named_graph(layout, declared, request, in_doubt=in_doubt)
    if (ends := _scanned_numbers(table, layout)) is None:
        ends = _numbered_ends(table, layout)
    if in_doubt and sample and declared.m != ends.shape[1]:
        _refuse_counts(ends, sample[0])
    counts = as_counts(layout.counts, ends) if layout.counts else None
    if counts:
        declared.n, declared.line = counts[0], layout.header_line
        declared.m = counts[1] if request.header else None  # The caller may mean only to skip it.
    elif request.header and layout.counts != tuple(range(len(layout.counts))):  # pandas' titles
        declared.n = layout.counts[0]
    elif layout.counts and not request.header:
        problem = "this is no edge, and as a count of vertices it is too low."
        raise table.sample[0].error(f"{problem} Pass header=True to skip it. {_TRY_LISTS}")
    declared.may_have_sides |= layout.has_sides()
    graph = numbered_graph(ends, declared, request)
    if counts and counts[1] is not None and not request.header:
        try:
            check_edge_count(table.text, counts[1], *ends)
        except FormatError as error:
            raise FormatError(f"{error} {_TRY_LISTS}") from None
    return graph


def _describe(layout: Layout, sample: list[Row], request: Request) -> None:
    names = [*map(quoted, layout.titles)]
    names += map(str, range(len(names) + 1, max(layout.columns) + 2))
    tail, head = (names[column] for column in layout.columns)
    remark(f"a list of edges, between columns {tail} and {head}", first=True)
    if layout.has_weights():
        request.skip_edge_weights(warn=True)
    elif sample and len(sample[0].cells) > 2:
        remark("its other columns left out")


def _named_graph(layout: Layout, declared: Declared, request: Request, *, in_doubt: bool) -> Graph:
    table = request.table
    ends, labels = _scanned_names(table, layout) or _named_ends(table, layout)
    _refuse_hidden_names(table, labels)
    if request.format != "named-edges":
        _refuse_split_tuples(labels, table)
        _warn_of_similar_names(labels)
    if in_doubt and table.sample:
        _refuse_unknown_header(ends, table.sample[0])
    if (request.format == "bipartite" or declared.sides is not None) and np.isin(*ends).any():
        raise FormatError("it has two sides, and a name stands on both. Give each its own names.")
    if layout.counts and layout.counts[0]:
        declared.n = layout.counts[0]
    return checked_graph(ends, labels, declared, request)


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
    if any(mark in body for mark in '"#%{') or not (layout.titles or all(numeric)):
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
                problem = f"an edge needs two vertices, not {row}. Is the file truncated?"
                raise row.error(f"{problem} {_TRY_LISTS}")
            yield row, pair


def _numbered_ends(table: Table, layout: Layout) -> np.ndarray:
    ends, width = array("q"), None
    for row, pair in _pairs(table, layout, named=False):
        width = width or len(row.cells)
        if len(row.cells) != width and not (layout.titles and layout.header_line):
            problem = f"this line has {len(row.cells)} columns, and those above have {width}."
            raise row.error(f"{problem} {_TRY_LISTS}")
        for cell in pair:
            if (number := vertex_number(cell)) is None:
                remedy = 'If the vertices are names, pass format="named-edges".'
                raise row.error(f"{quoted(cell)} is not a vertex number, 0 or more. {remedy}")
            ends.append(number)
    return np.array(ends, np.int64).reshape(-1, 2).T


def _named_ends(table: Table, layout: Layout) -> tuple[np.ndarray, list[str]]:
    ends, numbers = array("q"), dict[str, int]()
    may_be_split = table.delimiter == " " and not layout.titles and layout.columns == (0, 1)
    for row, pair in _pairs(table, layout, named=True):
        if may_be_split and not all(map(is_number, row.cells[2:])):
            raise row.error(
                f"{row} is more than two names. Put names that hold spaces in quotes, or part "
                f"them with tabs or commas. {_TRY_LISTS}"
            )
        ends.extend(numbers.setdefault(name, len(numbers)) for name in pair)
    return np.array(ends, np.int64).reshape(-1, 2).T, list(numbers)


def _refuse_hidden_names(table: Table, names: list[str]) -> None:
    """Where names begin like comments, as hashtags do, a line that does so may be an edge."""
    marked = [name for name in names if name.startswith(("#", "%"))]
    if failed := next(filter(SHEET_ERROR.fullmatch, marked), None):
        problem = f"{failed} shows that a spreadsheet's formula failed."
        raise table.error(table.text.find(failed.encode()), problem)
    if marked and (found := re.search(rb"(?m)^[ \t]*[#%][^\s#%]", table.text)):
        problem = "this could be a comment or an edge. Put a name that begins so in quotes."
        raise table.error(found.start(), problem)


def _refuse_split_tuples(names: list[str], table: Table) -> None:
    """NetworkX writes a vertex (0, 1) as it prints, with a comma and a space inside."""
    if cut := next((name for name in names if name[0] == "(" and ")" not in name), None):
        raise table.error(
            table.text.find(cut.encode()),
            f"{quoted(cut)} seems to be part of a name. Put such names in quotes, or part them "
            'with tabs. If it is a whole name, pass format="named-edges".',
        )


def _warn_of_similar_names(names: list[str]) -> None:
    """Codes may well differ by case alone, so this is no error."""
    firsts: dict[str, str] = {}
    for name in names:
        if (first := firsts.setdefault(likeness(tidy_name(name)), name)) != name:
            caution(
                f"it has both {quoted(first)} and {quoted(name)}, which were read as two "
                'vertices. Correct one or, if that is meant, pass format="named-edges".',
            )
            return


def _refuse_counts(ends: np.ndarray, first: Row) -> None:
    """Some edge lists begin with their numbers of vertices and edges, and so does METIS."""
    (n, m), rest = ends[:, 0].tolist(), ends[:, 1:]
    sizes = (m, vertex_number(first.cells[2])) if n == m and first.cells[2:] else (m,)
    if rest.size and rest.shape[1] in sizes and rest.max() <= n:
        problem = f"{first} could be an edge, or the numbers of vertices and edges."
        raise first.error(f"{problem} {_SETTLE_HEADER} {_TRY_LISTS}")


def _refuse_unknown_header(ends: np.ndarray, first: Row) -> None:
    if ends.shape[1] > 1 and not np.isin(ends[:, 0], ends[:, 1:]).any():
        problem = f"{first} could be an edge or a header, since neither name appears again."
        raise first.error(f"{problem} {_SETTLE_HEADER}")

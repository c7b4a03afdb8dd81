"""Vertex weights from a file of their own: in the order of the vertices, or beside each vertex."""

import re
from typing import Any

import numpy as np

from fastclique._graphs.graph import Graph, graph_of
from fastclique.errors import FormatError
from fastclique.files._messages import line_error, quoted
from fastclique.files._names import is_summary, likeness, tidy_name
from fastclique.files.graphs._edges import stored
from fastclique.files.graphs._lines import as_weights
from fastclique.files.graphs._table import Row, Table, column_titled, is_number, vertex_number

_MAX_HEADER_ROWS = 8
_VERTEX = re.compile(r"(vertex|node)(id|name)?|id|name|label")
_WEIGHT = re.compile(r"(vertex|node)?weights?")
_NOT_TITLES = ("nan", "inf", "infinity", "na", "n/a")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def with_weights_from(table: Table, graph: Graph, *, closed: bool) -> Graph:
    """The graph, which has the file's labels, with these weights.

    Unless it is `closed`, the weights may add vertices: an edge list omits those without edges.
    """
    if (scanned := _scanned(table, graph)) is not None:
        return graph.with_weights(scanned)
    rows = _body(list(table.rows(named=graph.labels.dtype == object)), table.delimiter)
    if len(rows) == 1 and (len(rows[0].cells) != 2 or (closed and graph.n == 2)):
        rows = [Row(rows[0].line, [cell]) for cell in rows[0].cells]
    width = len(rows[0].cells) if rows else 1
    for row in rows:
        if len(row.cells) != width or width > 2:
            problem = "every line must hold a weight, or every line a vertex and its weight"
            raise row.error(f"{problem}, not {row}.")
    values = _values(rows)
    if width == 1:
        labels = _labels_in_order(graph, values, closed)
        return _relabelled(graph, dict(zip(labels, values, strict=True)))
    return _relabelled(graph, _by_vertex(rows, values, graph, closed))


def _scanned(table: Table, graph: Graph) -> np.ndarray | None:
    """The weights of a plain file that covers the vertices in order, or else None."""
    lines = table.scanned(0) if graph.labels.dtype != object and graph.n > 1 else None
    if lines is None or len(lines) != graph.n or lines.lengths[0] > 2:
        return None
    if lines.lengths[0] == 2:
        in_order = np.array_equal(lines.column(0), graph.labels)
    else:
        in_order = graph.labels[0] <= 1 and graph.labels[-1] - graph.labels[0] == graph.n - 1
    try:
        return lines.weights(lines.lengths[0] - 1) if in_order else None
    except FormatError:
        return None


def _body(rows: list[Row], delimiter: str) -> list[Row]:
    """The rows below any title and header, without the n that begins DIMACS's weights."""
    if all(len(cells) == 3 and cells[0] in ("n", "v") for _, cells in rows):
        return [Row(line, cells[1:]) for line, cells in rows]
    if (titled := _titled_columns(rows, delimiter)) is not None:
        return titled
    headers = [i for i, row in enumerate(rows[:_MAX_HEADER_ROWS]) if _is_heading(row.cells)]
    above = headers[-1] + 1 if headers else 0
    is_data = any(all(map(is_number, row.cells)) for row in rows[:above])
    return rows if is_data else rows[above:]


def _titled_columns(rows: list[Row], delimiter: str) -> list[Row] | None:
    """The vertex and the weight of each row, if a header names their columns in a usual way."""
    for index, (_, cells) in enumerate(rows[:_MAX_HEADER_ROWS]):
        vertex, weight = column_titled(_VERTEX, cells), column_titled(_WEIGHT, cells)
        if weight is None:
            continue
        if len(cells) == 1 and delimiter == ",":  # With one column, a comma is a decimal mark.
            return [Row(line, [delimiter.join(row)]) for line, row in rows[index + 1 :]]
        if vertex is not None:
            padded = ((line, row + [""] * len(cells)) for line, row in rows[index + 1 :])
            return [Row(line, [row[vertex], row[weight]]) for line, row in padded]
    return None


def _is_heading(cells: list[str]) -> bool:
    """It ends in a word, or is what pandas writes above a series that has no name."""
    last = cells[-1].lower()
    return cells == ["", "0"] or (last[0].isalpha() and last not in _NOT_TITLES)


def _values(rows: list[Row]) -> list[Any]:
    """A comma that parts no cells is a decimal comma, unless each might group thousands."""
    commas = [row for row in rows if "," in row.cells[-1]]
    if commas and all(_THOUSANDS.fullmatch(row.cells[-1]) for row in commas):
        line, cells = commas[0]
        problem = f"the comma in {quoted(cells[-1])} could mark decimals or thousands"
        raise line_error(line, f"{problem}. Write decimals with a point, and no grouping.")
    lasts = (row.cells[-1] for row in rows)
    words = [(c.replace(",", ".") if "," in c and is_number(c) else c).encode() for c in lasts]
    return as_weights(words, [row.line for row in rows]).tolist()


def _labels_in_order(graph: Graph, values: list[Any], closed: bool) -> Any:
    """Whose the weights are, when they stand alone."""
    count = len(values)
    if closed:
        if count != graph.n:
            raise FormatError(f"the file holds {count:,} weights, for {graph.n:,} vertices.")
        return graph.labels.tolist()
    if graph.labels.dtype != object and graph.n:
        lowest, highest = graph.labels[[0, -1]]
        fits = [first for first in (0, 1) if first <= lowest <= highest < first + count]
        # A first 0 that makes one weight too many may be the title that pandas writes.
        titled = values[:1] == [0] and count == graph.n + 1
        if len(fits) == 1 and not titled:
            return range(fits[0], fits[0] + count)
    raise FormatError(
        f"the file holds {count:,} weights, and the edge list does not show whose they are. Write "
        "each vertex before its weight."
    )


def _by_vertex(rows: list[Row], values: list[Any], graph: Graph, closed: bool) -> dict[Any, Any]:
    weights: dict[Any, Any] = {}
    lines: dict[Any, int] = {}
    numbered = graph.labels.dtype != object
    known = set(graph.labels.tolist()) if closed else None
    for (line, (cell, _)), value in zip(rows, values, strict=True):
        label = vertex_number(cell) if numbered else cell
        if label is None or label == "" or (known is not None and label not in known):
            span = "the graph has none like it"
            if known and numbered:
                span = f"the vertices are {min(known)} to {max(known)}"
            raise line_error(line, f"vertex {quoted(cell)} is out of range: {span}.")
        first = lines.setdefault(label, line)
        if weights.setdefault(label, value) != value:
            problem = f"vertex {label} weighs {value} here, but {weights[label]} on line {first}."
            raise line_error(line, problem)
    hint = " A weight that stands alone on its line needs a decimal point, not a comma." * numbered
    for label in graph.labels.tolist():
        if lines.pop(label, None) is None:
            raise FormatError(f"the file gives no weight for vertex {label!r}.{hint}")
    if not numbered:
        _check_lone_names(lines, graph.labels.tolist())
    return weights


def _check_lone_names(lines: dict[str, int], joined: list[str]) -> None:
    """A name that has a weight and no edge becomes a vertex, and may be the heaviest clique."""
    alike = {likeness(tidy_name(name)): name for name in joined} if lines else {}
    for name, line in lines.items():
        if is_summary(name):
            doubt = "may be a summary"
        elif other := alike.get(likeness(tidy_name(name))):
            doubt = f"may stand for {quoted(other)}"
        else:
            continue
        remedy = "Remove the line or, if it is a vertex, give it an edge to itself."
        raise line_error(line, f"{quoted(name)} has no edge, and {doubt}. {remedy}")


def _relabelled(graph: Graph, weights: dict[Any, Any]) -> Graph:
    """The graph on all vertices that have a weight, which include all of its own."""
    if len(weights) == graph.n:
        return graph.with_weights(weights)
    ends = graph._storage.edges()
    labels: Any = list(dict.fromkeys(graph.labels.tolist()) | weights)
    if graph.labels.dtype != object:
        labels = np.sort(labels)
        ends = np.searchsorted(labels, graph.labels)[ends]
    return graph_of(stored(len(labels), *ends.T), weights, labels)

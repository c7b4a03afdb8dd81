"""Adjacency matrices, as text or in a file of arrays: an edge wherever an entry is not zero."""

import contextlib
from typing import Any

import numpy as np

from fastclique._graphs.graph import Graph
from fastclique.errors import FormatError
from fastclique.files._arrays.variables import Variables, open_variables
from fastclique.files._formats import guess
from fastclique.files._messages import caution, damaged, line_error, listed, quoted, remark
from fastclique.files._names import likeness
from fastclique.files.graphs._declared import Declared, numbered_graph
from fastclique.files.graphs._lines import vertex_count
from fastclique.files.graphs._request import Request, as_labels
from fastclique.files.graphs._table import Row, is_number

ENTRY_WORDS = {"": False, "-": False, "false": False, "true": True}

_EDGES = ("edges", "edgelist", "edge_list", "edge_index")
_MATRICES = ("adjacency", "adjacency_matrix", "adj", "a", "graph", "matrix", *_EDGES)
_WEIGHTS = ("vertex_weights", "node_weights", "weights", "weight", "w")
_NAMES = ("names", "vertex_names", "node_names", "nodename", "labels")


def read_text_matrix(request: Request) -> Graph:
    """Titles above the columns, and a column of names, are each optional."""
    rows = list(request.table.rows(named=True))
    if len(rows) > 1 and len(rows[0].cells) == 1 < len(rows[1].cells):
        del rows[0]  # the number of vertices, or a heading
    if not rows:
        raise FormatError("the file is empty: it holds no graph.")
    rows = names_first(rows)
    top, firsts = rows[0].cells, [cells[0] for _, cells in rows]
    names = None
    order: Any = slice(None)
    if has_titles(rows):
        names, order, rows = firsts[1:], column_order(rows), without_names(rows[1:])
    elif len(rows) == len(top) + 1:
        names, rows = top, rows[1:]
    elif not any(map(is_number, firsts)):
        names, rows = firsts, without_names(rows)
    n = len(rows)
    for line, cells in rows:
        # Where something parts the cells, those that are empty may stand for 0.
        if len(cells) > n or (len(cells) < n and not (names and request.table.delimiter != " ")):
            raise line_error(
                line,
                f"this row has {len(cells)} entries, and the matrix has {n} rows. It must be "
                "square, and any names must be the same on both sides.",
            )
    entries = matrix_of([Row(line, cells + [""] * (n - len(cells))) for line, cells in rows])
    return _graph(entries.reshape(n, n)[:, order], None, names, request, first=0)


def has_titles(rows: list[Row]) -> bool:
    """Whether the first line names most of the rows below it, in any order."""
    top, below = rows[0].cells, [cells[0] for _, cells in rows[1:]]
    has_corner = not is_number(top[0]) or max(len(cells) for _, cells in rows) > len(top)
    named = len(set(_keys(top, below)) & set(_keys(below, below)))
    return has_corner and len(set(below)) == len(below) > 1 and 2 * named > len(below)


def names_first(rows: list[Row]) -> list[Row]:
    """The rows, with a later column moved to the front if its cells are the others' titles."""
    width = max((len(cells) for _, cells in rows), default=0)
    if not 2 < len(rows) <= width or has_titles(rows):
        return rows
    padded = [Row(line, cells + [""] * (width - len(cells))) for line, cells in rows]
    titles = set(map(likeness, padded[0].cells)) - {""}
    for at, title in enumerate(padded[0].cells):
        if is_number(title):
            continue
        names = [cells[at] for _, cells in padded[1:]]
        is_distinct = len({title, *names}) == len(rows)
        if is_distinct and titles.issuperset(map(likeness, names)):
            return [Row(line, [cells[at], *cells[:at], *cells[at + 1 :]]) for line, cells in padded]
    return rows


def column_order(rows: list[Row]) -> list[int]:
    """For each row below the first, the column that has its name."""
    top, names = rows[0].cells, [cells[0] for _, cells in rows[1:]]
    titles, keys = _keys(top[-len(names) :], names), _keys(names, names)
    if len(top) > len(names) + 1 or sorted(titles) != sorted(keys):
        raise rows[0].error("the rows of a matrix must have the same names as its columns.")
    places = {title: place for place, title in enumerate(titles)}
    return [places[key] for key in keys]


def without_names(rows: list[Row]) -> list[Row]:
    return [Row(line, cells[1:]) for line, cells in rows]


def _keys(titles: list[str], names: list[str]) -> list[str]:
    """Letter case counts only if it tells the names apart."""
    return titles if len(set(map(likeness, names))) < len(names) else list(map(likeness, titles))


def matrix_of(rows: list[Row]) -> np.ndarray:
    """Whether each cell of these rows, one after the other, is other than zero."""
    joined = dict(ENTRY_WORDS)
    for line, cells in rows:
        for cell in sorted(set(cells).difference(joined)):
            if not is_number(cell) and cell.lower() not in joined:
                raise line_error(line, f"the entry {quoted(cell)} is not a finite number.")
            is_word = cell.lower() in ("true", "false")
            joined[cell] = joined[cell.lower()] if is_word else float(cell.replace(",", ".")) != 0
    return np.array([joined[cell] for row in rows for cell in row.cells], bool)


def read_arrays(request: Request) -> Graph:
    with open_variables(request.source, guess(request.source)) as variables:
        name, matrix = _find_matrix(variables, request.variable)
        if len(variables) > 1:
            remark(f"the graph is {quoted(name)}")
        is_edges = name.rpartition(".")[2].lower() in _EDGES
        if isinstance(matrix, np.ndarray) and 2 in matrix.shape and (is_edges or matrix.size != 4):
            return _from_edges(name, matrix, variables, request)
        if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
            raise FormatError(f"{name} has shape {matrix.shape}: an adjacency matrix is square.")
        n = vertex_count(matrix.shape[0])
        weights = _weights(variables, name, request, n)
        names = next((variables.names(each) for each in variables.called(_NAMES)), None)
        if names is not None and not len(set(names)) == len(names) == n:
            remark("its labels left out, as they do not name each vertex once")
            names = None
        return _graph(matrix, weights, names, request, first=int(variables.matlab))


def _find_matrix(variables: Variables, given: str | None) -> tuple[str, Any]:
    """The one that is asked for, or has a usual name, or is alone, or alone is square."""
    found = variables.matching(given) if given else variables.called(_MATRICES)
    if not given and not found:
        found = [each for each in variables if len(variables) == 1 or _is_square(variables, each)]
    if len(found) != 1:
        raise FormatError(f"the file holds {listed(variables)}. Name the graph with variable=...")
    return found[0], variables.numbers(found[0], sparse=True)


def _is_square(variables: Variables, name: str) -> bool:
    with contextlib.suppress(FormatError):
        shape = variables.numbers(name, sparse=True).shape
        return len(shape) == 2 and shape[0] == shape[1] > 1
    return False


def _weights(variables: Variables, graph: str, request: Request, n: int | None) -> Any:
    """The vertex weights, if a variable holds one for each of the n vertices."""
    given = request.weight_attribute
    found = variables.matching(given) if given else variables.called(_WEIGHTS)
    found = [name for name in found if name != graph]
    if len(found) > 1 or (given and not found):
        remedy = "Name the weights with weight_attribute=..."
        raise FormatError(f"the file holds {listed(variables)}. {remedy}")
    if not found or request.has_weights_file:
        return None
    weights = variables.numbers(found[0], sparse=True)
    if isinstance(weights, np.ndarray) and weights.squeeze().ndim < 2 and n in (None, weights.size):
        remark(f"the weights are {quoted(found[0])}")
        return weights.ravel()
    caution(f"{found[0]} is left out: its shape {weights.shape} is not a weight for each vertex.")
    return None


def _from_edges(name: str, pairs: np.ndarray, variables: Variables, request: Request) -> Graph:
    ends = pairs if pairs.shape[-1] != 2 or name.endswith("edge_index") else pairs.T
    whole = ends.dtype.kind != "c" and ((ends >= 0) & (ends < 2**53) & (ends == ends.round())).all()
    if ends.ndim != 2 or len(ends) != 2 or not whole:
        raise FormatError(f"{name} is neither a square matrix nor pairs of vertex numbers.")
    remark("a pair of vertices for each edge")
    weights = _weights(variables, name, request, None)
    is_for_vertices = request.weight_attribute or variables.called(_WEIGHTS[:2])
    if weights is not None and len(weights) == ends.shape[1] and not is_for_vertices:
        raise FormatError(
            "it has as many weights as edges. If they are the vertices' own, name them with "
            "weight_attribute=...; if not, give those in a file with weights=..."
        )
    sizes = [variables.scalar(each) for each in variables.called(("n", "num_nodes"))]
    with damaged("the file"):
        n = int(sizes[0]) if sizes else None if weights is None else len(weights)
        declared = Declared(n=n, first=1 if variables.matlab else None, likely_first=0)
        graph = numbered_graph(ends.astype(np.int64), declared, request)
        return graph if weights is None else graph.with_weights(weights)


def _graph(matrix: Any, weights: Any, names: Any, request: Request, *, first: int) -> Graph:
    n, entries = matrix.shape[0], matrix if isinstance(matrix, np.ndarray) else matrix.data
    if entries.dtype.kind in "fc" and not np.isfinite(entries).all():
        raise FormatError("the matrix holds NaN or infinity. Put 0 wherever there is no edge.")
    if ((entries != 0) & (entries != 1)).any():
        request.skip_edge_weights(warn=False)
    first = first if request.count_from is None else request.count_from
    if names is None:
        remark(f"vertices numbered from {first}")
    labels = as_labels(names) if names is not None else None if first else np.arange(n)
    arcs = [ends.astype(np.int64) for ends in matrix.nonzero()]
    with damaged("the file"):
        return request.undirected(n, arcs, labels, matrix=True).with_weights(weights)

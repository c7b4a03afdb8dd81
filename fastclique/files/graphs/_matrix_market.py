"""Matrix Market files, as adjacency matrices: an edge wherever an entry is not zero."""

import functools
import re

import numpy as np

from fastclique.clique._graph import Graph, graph_of
from fastclique.errors import FormatError
from fastclique.files._io import FilePath
from fastclique.files.graphs._edges import stored, stored_symmetric
from fastclique.files.graphs._lines import Lines, line_error

BANNER_START = re.compile(rb"\s*%+ *MatrixMarket", re.IGNORECASE)

_BANNER = re.compile(
    BANNER_START.pattern + rb"[ \t]+matrix[ \t]+(coordinate|array)"
    rb"[ \t]+(pattern|integer|unsigned-integer|real|double|complex)"
    rb"[ \t]+(general|symmetric|skew-symmetric|hermitian)\s",
    re.IGNORECASE,
)
_VALUE_WORDS = {b"pattern": 0, b"complex": 2}

Entries = tuple[Lines, np.ndarray, np.ndarray]


def read_matrix_market(text: bytes, path: FilePath, *, symmetrize: bool) -> Graph:
    banner = _BANNER.match(text)
    if not banner:
        example = "%%MatrixMarket matrix coordinate pattern symmetric"
        raise line_error(path, 1, f"Matrix Market begins with a line such as '{example}'.")
    layout, field, symmetry = (word.lower() for word in banner.groups())
    lines = Lines.of(text, path).filled()
    if not len(lines):
        raise lines.truncated("before the size of its matrix")
    values = _VALUE_WORDS.get(field, 1)
    if layout == b"coordinate":
        n = _side(lines[:1], "ROWS COLUMNS ENTRIES")
        entries, rows, columns = _coordinates(lines, n, values)
    else:
        n = _side(lines[:1], "ROWS COLUMNS")
        entries, rows, columns = _array(lines, n, max(values, 1), symmetry)
    # One triangle alone is a usual way to save an undirected graph.
    if symmetry != b"general" or symmetrize or (rows <= columns).all() or (rows >= columns).all():
        return graph_of(stored(n, rows, columns))
    directed = functools.partial(_directed, entries, rows, columns)
    return graph_of(stored_symmetric(n, rows, columns, directed))


def _side(header: Lines, form: str) -> int:
    header.require(header.lengths == len(form.split()), f"the size must read '{form}'")
    rows, columns = header.vertex_count(0, 0), header.vertex_count(0, 1)
    if rows != columns:
        raise header.error(0, f"an adjacency matrix must be square, not {rows} × {columns}.")
    return rows


def _coordinates(lines: Lines, n: int, values: int) -> Entries:
    entries = lines[1:]
    if not values and len(entries) and entries.lengths[0] == 3:
        values = 1  # Some collections declare a pattern, and give values all the same.
    entries.require(entries.lengths == 2 + values, f"an entry must have {2 + values} numbers")
    rows, columns = entries.vertices(0, n), entries.vertices(1, n)
    lines.check_edge_count(lines.count(0, 2), rows, columns)
    if not values:
        entries.warn_if_cut(n)
        return entries, rows, columns
    present = _not_zero(entries, range(2, 2 + values))
    return entries[present], rows[present], columns[present]


def _array(lines: Lines, n: int, values: int, symmetry: bytes) -> Entries:
    """Entries go down each column in turn: all of it, or from the diagonal, or from below it."""
    entries, below = lines[1:], int(symmetry == b"skew-symmetric")
    expected = n * n if symmetry == b"general" else n * (n + 1) // 2 - below * n
    entries.require(entries.lengths == values, f"each line must hold one entry, of {values} word")
    if len(entries) < expected:
        raise lines.truncated(f"after {len(entries):,} of the {expected:,} entries of its matrix")
    if len(entries) > expected:
        raise entries.error(expected, f"a matrix of this size has only {expected:,} entries.")
    if symmetry == b"general":
        columns, rows = np.divmod(np.arange(expected), max(n, 1))
    else:
        columns, rows = np.triu_indices(n, below)
    present = _not_zero(entries, range(values))
    return entries[present], rows[present], columns[present]


def _not_zero(entries: Lines, columns: range) -> np.ndarray:
    return np.any([entries.reals(column) != 0 for column in columns], axis=0)


def _directed(
    entries: Lines, rows: np.ndarray, columns: np.ndarray, row: int, column: int
) -> FormatError:
    return entries.error(
        ((rows == row) & (columns == column)).argmax(),
        f"the matrix has ({row + 1}, {column + 1}) but not ({column + 1}, {row + 1}), so its "
        "graph is directed. Pass symmetrize=True to make every entry an undirected edge.",
    )

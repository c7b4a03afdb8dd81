"""Matrix Market files, as adjacency matrices: an edge wherever an entry is not zero."""

import re

import numpy as np

from fastclique._graphs.graph import Graph, graph_of
from fastclique.files._messages import line_error, remark
from fastclique.files.graphs._edges import stored
from fastclique.files.graphs._lines import Lines, check_edge_count, too_few, truncated
from fastclique.files.graphs._request import Request

_BANNER = re.compile(
    rb"\s*%+ *MatrixMarket[ \t]+matrix[ \t]+(coordinate|array)"
    rb"[ \t]+(pattern|integer|unsigned-integer|real|double|complex)"
    rb"[ \t]+(general|symmetric|skew-symmetric|hermitian)\s",
    re.IGNORECASE,
)
_COMMENTED_SIZE = re.compile(
    rb"(?:\s*%.*\n)*?\s*(%+)(?:[ \t]*\d++){2}[ \t]+(\d{1,18})[ \t]*\n(?:\s*%.*\n)*\s*(.*\n?)"
)
_VALUE_WORDS = {b"pattern": 0, b"complex": 2}

Entries = tuple[Lines, np.ndarray, np.ndarray]


def read_matrix_market(request: Request) -> Graph:
    banner = _BANNER.match(request.text)
    if not banner:
        example = "%%MatrixMarket matrix coordinate pattern symmetric"
        raise line_error(1, f"Matrix Market begins with a line such as '{example}'.")
    layout, field, symmetry = (word.lower() for word in banner.groups())
    text = _with_size(request.text) if layout == b"coordinate" else request.text
    lines = Lines.of(text).filled()
    if not len(lines):
        raise truncated(lines.text, "before the size of its matrix")
    values = _VALUE_WORDS.get(field, 1)
    if layout == b"coordinate":
        n = _side(lines[:1], "ROWS COLUMNS ENTRIES")
        entries, rows, columns = _coordinates(lines, n, values)
    else:
        n = _side(lines[:1], "ROWS COLUMNS")
        entries, rows, columns = _array(lines, n, max(values, 1), symmetry)
    if symmetry != b"general":
        return graph_of(stored(n, rows, columns))
    return request.undirected(n, (rows, columns), matrix=True, lines=entries)


def _with_size(text: bytes) -> bytes:
    """Some collections put the size in a comment. It counts unless the next line is a size."""
    found = _COMMENTED_SIZE.match(text)
    if found is None:
        return text
    first = found[3].split()
    if len(first) == 3 and first[0] == first[1] and first[2].isdigit():  # a size, or a loop
        lines = len(Lines.of(text).filled())
        if lines != int(found[2]) or first[2] == b"%d" % (lines - 1):
            return text
    remark("its size taken from a comment")
    return text[: found.start(1)] + b" " * len(found[1]) + text[found.end(1) :]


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
    check_edge_count(lines.text, lines.count(0, 2), rows, columns)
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
        raise too_few(lines.text, len(entries), expected, "entries")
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

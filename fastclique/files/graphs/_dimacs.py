"""The text and binary formats of the second DIMACS challenge."""

import re

import numpy as np

from fastclique.clique._graph import Graph, graph_of
from fastclique.clique._storage import (
    MAX_BIT_ROWS,
    BitRows,
    empty_rows,
    transposed,
)
from fastclique.errors import FormatError
from fastclique.files._io import FilePath
from fastclique.files.graphs._edges import stored
from fastclique.files.graphs._lines import Lines, plain_text

BINARY_START = re.compile(rb" *(\d{1,9})[ \r]*\n(?=[cp]\s)")

_KNOWN = np.isin(np.arange(256), list(b"cpendvx"))
_LOWER_CASE = 0x20
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def read_dimacs(text: bytes, path: FilePath) -> Graph:
    lines, kinds = _classified(text, path)
    n, declared = _problem(lines[kinds == ord("p")])
    edges = lines[kinds == ord("e")]
    with_edge_weights = len(edges) > 0 and edges.lengths[0] == 4
    edges.require(edges.lengths == 3 + with_edge_weights, "an edge must read 'e VERTEX VERTEX'")
    tails, heads = edges.vertices(1, n), edges.vertices(2, n)
    lines.check_edge_count(declared, tails, heads)
    if kinds[-1] == ord("e") and not with_edge_weights:
        lines.warn_if_cut(n)
    if kinds[-1] == ord("n"):
        _warn_if_weights_stop(lines[kinds == ord("n")], n)
    return graph_of(stored(n, tails, heads), _weights(lines, kinds, n))


def read_binary_dimacs(data: bytes, path: FilePath) -> Graph:
    """The length of a text preamble, that preamble, then the lower triangle of the matrix."""
    start = BINARY_START.match(data)
    if not start:
        raise FormatError(f"{path}, line 1: binary DIMACS begins with the length of its preamble.")
    end = start.end() + int(start[1])
    if end > len(data):
        raise FormatError(f"{path} is truncated: it ends at byte {len(data)}, in its preamble.")
    lines, kinds = _classified(plain_text(b"\n" + data[start.end() : end], path, None), path)
    lines.require(kinds != ord("e"), "a binary file's preamble must hold no edges")
    n, _ = _problem(lines[kinds == ord("p")])
    if n > MAX_BIT_ROWS:
        raise FormatError(
            f"{path}: {n:,} vertices are beyond this format's limit, {MAX_BIT_ROWS:,}."
        )
    return graph_of(_triangle(memoryview(data)[end:], n, path), _weights(lines, kinds, n))


def _classified(text: bytes, path: FilePath) -> tuple[Lines, np.ndarray]:
    """The lines, and the letter that begins each. Anything may follow the c of a comment."""
    lines = Lines.of(text, path).filled()
    places = ~lines.column(0)
    kinds = np.frombuffer(text, np.uint8).take(places >> 8, mode="clip") | _LOWER_CASE
    alone = places.astype(np.uint8) == 1
    known = (places >= 0) & _KNOWN.take(kinds) & (alone | (kinds == ord("c")))
    lines.require(known, "a DIMACS line must begin with c, p, n or e")
    return lines, kinds


def _problem(headers: Lines) -> tuple[int, int]:
    if not len(headers):
        raise FormatError(
            f"{headers.path} has no 'p edge VERTICES EDGES' line. It is truncated, or it is not "
            'DIMACS: name its format, such as format="edges".'
        )
    if len(headers) > 1:
        raise headers.error(1, f"a second 'p' line, after the one on line {headers.numbers[0]}.")
    headers.require(headers.lengths == 4, "the header must read 'p edge VERTICES EDGES'")
    return headers.vertex_count(0, 2), headers.count(0, 3)


def _weights(lines: Lines, kinds: np.ndarray, n: int) -> np.ndarray | None:
    """A vertex with no line weighs 1. Some write v for n; after a d line, v gives a position."""
    is_weight = kinds == ord("n")
    if not is_weight.any() and not (kinds == ord("d")).any():
        is_weight = kinds == ord("v")
    given = lines[is_weight]
    if not len(given):
        return None
    given.require(given.lengths == 3, "a weight must read 'n VERTEX WEIGHT'")
    vertices, values = given.vertices(1, n), given.weights(2)
    weights = np.ones(n, values.dtype)
    weights[vertices] = values
    if (clash := weights[vertices] != values).any():
        first = clash.argmax()
        other = ((vertices == vertices[first]) & (values != values[first])).argmax()
        raise given.error(
            first,
            f"vertex {vertices[first] + 1} weighs {values[first]} here, "
            f"but {values[other]} on line {given.numbers[other]}.",
        )
    return weights


def _warn_if_weights_stop(given: Lines, n: int) -> None:
    """Weights may be left out, so no count shows that a file was cut among them."""
    in_order = given.lengths.min() > 1 and (given.column(1) == np.arange(len(given)) + 1).all()
    if in_order and 2 < len(given) < n:
        given.warn(
            f"ends on line {given.numbers[-1]}, with weights for only {len(given):,} of its {n:,} "
            "vertices. It may be truncated. The others weigh 1."
        )


def _triangle(body: memoryview, n: int, path: FilePath) -> BitRows:
    """Row v has a bit for each of the vertices 0 to v, highest bit first, in whole bytes."""
    ends = np.cumsum(np.arange(n) // 8 + 1).tolist()
    size = ends[-1] if n else 0
    if len(body) < size or bytes(body[size:]).strip():
        fault = "is truncated" if len(body) < size else "is damaged"
        raise FormatError(
            f"{path} {fault}: {n} vertices take {size:,} bytes, and it has {len(body):,}."
        )
    bits = np.frombuffer(bytes(body).translate(_REVERSED_BITS), np.uint8)
    rows = empty_rows(n)
    for vertex, (row, end) in enumerate(zip(rows.view(np.uint8), ends, strict=True)):
        last = vertex // 8
        row[: last + 1] = bits[end - last - 1 : end]
        row[last] &= (1 << vertex % 8) - 1
    rows |= transposed(rows)
    return BitRows(rows)

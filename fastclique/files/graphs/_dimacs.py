"""The text and binary formats of the DIMACS challenges, and PACE's form of them."""

import re

import numpy as np

from fastclique._graphs.graph import Graph, graph_of
from fastclique._graphs.storage import MAX_BIT_ROWS, BitRows, empty_rows, transposed
from fastclique.errors import FormatError
from fastclique.files._messages import caution, line_error, remark
from fastclique.files.graphs._edges import stored
from fastclique.files.graphs._lines import Lines, check_edge_count, plain_text, vertex_count
from fastclique.files.graphs._request import Request

_BINARY_START = re.compile(rb" *(\d{1,9})[ \r]*\n(?=[cp]\s)")

_KNOWN = np.isin(np.arange(256), list(b"cpeandvxf"))
_LOWER_CASE = 0x20
_BARE = 0  # the kind of a line that begins with a number
_ARC_PROBLEMS = (b"sp", b"max")
_BEGINNING = "a DIMACS line must begin with c, p, n or e"
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def read_dimacs(request: Request) -> Graph:
    """An edge is `e U V`, an arc `a U V LENGTH`, and in PACE's problems just `U V`."""
    lines, kinds = _classified(request.text)
    headers = lines[kinds == ord("p")]
    n, declared = _problem(headers)
    problem = headers.spelled(0)[1].lower()
    is_pace = not problem.startswith((b"edge", b"col")) and (kinds == _BARE).any()
    kind, first = (_BARE, 0) if is_pace else (ord("a" if problem in _ARC_PROBLEMS else "e"), 1)
    others = [other for other in (_BARE, *b"ea") if other != kind]
    lines.require((kinds != others[0]) & (kinds != others[1]), _BEGINNING)
    edges = lines[kinds == kind]
    weighted = len(edges) > 0 and edges.lengths[0] == 4
    form = f"an edge must read '{chr(kind) + ' ' if first else ''}VERTEX VERTEX'"
    edges.require(edges.lengths == first + 2 + (weighted and first), form)
    tails, heads = edges.vertices(first, n), edges.vertices(first + 1, n)
    check_edge_count(lines.text, declared, tails, heads)
    if weighted:
        request.skip_edge_weights(warn=False)
    elif kinds[-1] == kind:
        lines.warn_if_cut(n)
    if (kinds == ord("f")).any():
        remark("its f lines, which fix colours, left out")
    if problem in _ARC_PROBLEMS:  # There, n lines mark a source and a sink.
        return request.undirected(n, (tails, heads))
    if kinds[-1] == ord("n"):
        _warn_if_weights_stop(lines[kinds == ord("n")], n)
    return graph_of(stored(n, tails, heads), _weights(lines, kinds, n))


def read_binary_dimacs(request: Request) -> Graph:
    """The length of a text preamble, that preamble, then the lower triangle of the matrix."""
    data = request.source.read()
    start = _BINARY_START.match(data)
    if not start:
        raise line_error(1, "binary DIMACS begins with the length of its preamble.")
    end = start.end() + int(start[1])
    if end > len(data):
        raise FormatError(f"the file is truncated: it ends at byte {len(data)}, in its preamble.")
    lines, kinds = _classified(plain_text(b"\n" + data[start.end() : end]))
    is_edge = (kinds == ord("e")) | (kinds == _BARE)
    lines.require(~is_edge, "a binary file's preamble must hold no edges")
    n, _ = _problem(lines[kinds == ord("p")])
    if n > MAX_BIT_ROWS:
        raise FormatError(f"{n:,} vertices are beyond this format's limit, {MAX_BIT_ROWS:,}.")
    return graph_of(_triangle(memoryview(data)[end:], n), _weights(lines, kinds, n))


def _classified(text: bytes) -> tuple[Lines, np.ndarray]:
    """The lines, and the letter that begins each. Anything may follow the c of a comment."""
    lines = Lines.of(text).filled()
    places = ~lines.column(0)
    kinds = np.frombuffer(text, np.uint8).take(places >> 8, mode="clip") | _LOWER_CASE
    alone = places.astype(np.uint8) == 1
    known = (places >= 0) & _KNOWN.take(kinds) & (alone | (kinds == ord("c")))
    lines.require(known | (places < 0), _BEGINNING)
    kinds[places < 0] = _BARE
    return lines, kinds


def _problem(headers: Lines) -> tuple[int, int]:
    if not len(headers):
        raise FormatError(
            "the file has no 'p edge VERTICES EDGES' line. It is truncated, or it is not "
            'DIMACS: name its format, such as format="edges".'
        )
    if len(headers) > 1:
        raise headers.error(1, f"a second 'p' line, after the one on line {headers.numbers[0]}.")
    if headers.lengths[0] == 5 and headers.spelled(0)[1] == b"ocr":  # two sides, in one numbering
        sides = headers.count(0, 2) + headers.count(0, 3)
        return vertex_count(sides, headers.numbers[0]), headers.count(0, 4)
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
        vertex, value = vertices[first], values[first]
        other = ((vertices == vertex) & (values != value)).argmax()
        problem = f"weighs {value} here, but {values[other]} on line {given.numbers[other]}."
        raise given.error(first, f"vertex {vertex + 1} {problem}")
    return weights


def _warn_if_weights_stop(given: Lines, n: int) -> None:
    """Weights may be left out, so no count shows that a file was cut among them."""
    in_order = given.lengths.min() > 1 and (given.column(1) == np.arange(len(given)) + 1).all()
    if in_order and 2 < len(given) < n:
        caution(
            f"it ends on line {given.numbers[-1]}, with weights for only {len(given):,} of its "
            f"{n:,} vertices. It may be truncated. The others weigh 1."
        )


def _triangle(body: memoryview, n: int) -> BitRows:
    """Row v has a bit for each of the vertices 0 to v, highest bit first, in whole bytes."""
    ends = np.cumsum(np.arange(n) // 8 + 1).tolist()
    size = ends[-1] if n else 0
    if len(body) < size or bytes(body[size:]).strip():
        fault = "is truncated" if len(body) < size else "is damaged"
        raise FormatError(
            f"the file {fault}: {n} vertices take {size:,} bytes, and it has {len(body):,}."
        )
    bits = np.frombuffer(bytes(body).translate(_REVERSED_BITS), np.uint8)
    rows = empty_rows(n)
    for vertex, (row, end) in enumerate(zip(rows.view(np.uint8), ends, strict=True)):
        last = vertex // 8
        row[: last + 1] = bits[end - last - 1 : end]
        row[last] &= (1 << vertex % 8) - 1
    rows |= transposed(rows)
    return BitRows(rows)

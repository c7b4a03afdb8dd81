"""The METIS format: a header, then a line of neighbours for each vertex."""

import functools

import numpy as np

from fastclique._graphs.graph import Graph, graph_of
from fastclique._graphs.storage import spans
from fastclique.errors import FormatError
from fastclique.files.graphs._edges import stored_symmetric
from fastclique.files.graphs._lines import Lines, check_edge_count, too_few, truncated
from fastclique.files.graphs._request import Request

_CODES = (0, 1, 10, 11, 100, 101, 110, 111)


def read_metis(request: Request) -> Graph:
    lines = Lines.of(request.text)
    if not lines.lengths.any():
        raise FormatError("the file has no METIS header: 'VERTICES EDGES'.")
    lines = lines[int((lines.lengths > 0).argmax()) :]
    n, declared, code = _header(lines[:1])
    has_size, has_weight, has_edge_weights = map(int, f"{code:03}")
    lead, stride = has_size + has_weight, 1 + has_edge_weights
    body = _vertex_lines(lines[1:], n, blank_is_vertex=not lead)

    body.require(body.lengths >= lead, "a line must begin with the vertex's size and weight")
    degrees, odd = np.divmod(body.lengths - lead, stride)
    body.require(odd == 0, "each neighbour must be followed by the edge's weight")
    tails = np.repeat(np.arange(len(body), dtype=np.int32), degrees)
    places = spans(body.starts + lead, stride * degrees)[::stride]
    heads = body.each_word(places, degrees).vertices(0, n)

    if len(heads) and heads.max() >= len(body):
        raise truncated(body.text, f"before the line of vertex {heads.max() + 1}")
    storage = stored_symmetric(n, tails, heads, functools.partial(_one_way, body))
    if len(body) < n and len(tails) < 2 * declared:
        raise too_few(lines.text, len(tails) // 2, declared, "edges")
    if len(tails) != 2 * declared:
        check_edge_count(lines.text, declared, tails, heads)
    if has_edge_weights:
        request.skip_edge_weights(warn=False)
    return graph_of(storage, body.weights(has_size) if has_weight else None)


def _header(header: Lines) -> tuple[int, int, int]:
    """The numbers of vertices and edges, and three digits that say what else each line holds."""
    length, form = header.lengths[0], "a METIS header must read 'VERTICES EDGES [FORMAT]'"
    header.require(np.isin(header.lengths, (2, 3, 4)), form)
    n, declared = header.vertex_count(0, 0), header.count(0, 1)
    code = header.count(0, 2) if length > 2 else 0
    if code not in _CODES:
        raise header.error(0, f"the METIS format code must be up to 3 binary digits, not {code}.")
    if length == 4 and header.count(0, 3) > 1:
        raise header.error(0, "each vertex has several weights here, and a clique needs just one.")
    return n, declared, code


def _vertex_lines(body: Lines, n: int, *, blank_is_vertex: bool) -> Lines:
    """A blank line is a vertex without neighbours, unless the other lines are enough.

    Editors strip blank lines from the end of a file, so those may be missing. If more than that
    is missing, some edge lacks its other direction or the count of edges falls short.
    """
    filled = body.filled()
    if len(filled) >= n or not blank_is_vertex:
        body = filled
    if len(beyond := body[n:].filled()):
        raise beyond.error(
            0,
            f"the header declares only {n} vertices. In METIS, a blank line is a vertex too. If "
            'this is a list of edges, pass format="edges".',
        )
    if len(body) < n and not blank_is_vertex:
        raise too_few(body.text, len(body), n, "vertices")
    return body[:n]


def _one_way(body: Lines, tail: int, head: int) -> FormatError:
    return body.error(
        tail,
        f"vertex {tail + 1} lists {head + 1}, but vertex {head + 1} (line "
        f"{body.numbers[head]}) does not list {tail + 1}. METIS gives each edge both ways: "
        "the file is truncated or damaged.",
    )

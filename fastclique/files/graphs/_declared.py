"""What a list of edges says of itself, in comments or in counts above it, and honouring that."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from fastclique._graphs.graph import Graph, graph_of
from fastclique._graphs.storage import sort_distinct
from fastclique.errors import FormatError
from fastclique.files._messages import caution, remark
from fastclique.files._names import stated_counts
from fastclique.files.graphs._edges import stored
from fastclique.files.graphs._lines import check_edge_count, vertex_count
from fastclique.files.graphs._request import Request
from fastclique.files.graphs._table import Table

_KONECT = re.compile(r"(sym|asym|bip)(\s+\w+)?")
_NUMBERS = re.compile(r"\d{1,18}(\s+\d{1,18}){1,2}")
_SIDES = re.compile(r"(?<!non-)(?<!not )\b(bipartite|two.mode)")
_DIRECTED = re.compile(r"\bdirected\b(?!.*unordered)")
_MAX_COUNT_LINE = 10
_COUNTED = {"n": "nodes|vertices|n(?= *=)", "m": "edges|links|arcs|m(?= *=)"}


@dataclass
class Declared:
    """Each is None, or False, where the file does not say."""

    n: int | None = None
    m: int | None = None
    line: int = 1
    bare: tuple[int, ...] = ()  # numbers in a comment, which may be counts or a disabled edge
    mentioned: int | None = None  # vertices that a sentence speaks of
    first: int | None = None  # the number of the first vertex
    likely_first: int = 1
    sides: tuple[int, ...] | None = None  # the sizes, if known, of two sides numbered apart
    may_have_sides: bool = False
    directed: bool = False


def with_counts_as_comments(table: Table) -> Table:
    """First lines such as "Nodes: 5" or "c 5 vertices" say the same with a mark or without."""
    for line, cells in table.sample[:1]:
        counts, is_prose = stated_counts(" ".join(cells).removeprefix("c "), _COUNTED)
        if counts and not is_prose and line < _MAX_COUNT_LINE:
            *above, rest = table.text.split(b"\n", line - 1)
            marked = b"\n".join([*above, b"# " + rest.removeprefix(b"c ")])
            return with_counts_as_comments(Table(marked))
    return table


def in_comments(comments: list[tuple[int, str]]) -> Declared:
    """KONECT's two lines, SNAP's "Nodes: 5 Edges: 2", and what people write like them."""
    found = Declared()
    for line, comment in comments:
        text = comment.lower()
        counts, is_prose = stated_counts(text, _COUNTED)
        if konect := _KONECT.fullmatch(text):
            found.first, found.directed = 1, konect[1] == "asym"
            found.sides = () if konect[1] == "bip" else None
        elif _NUMBERS.fullmatch(text):
            numbers, found.line = tuple(map(int, text.split())), line
            if found.first is None or len(numbers) != 3:
                found.bare = numbers
            elif found.sides is None:
                found.m, found.n = numbers[0], max(numbers[1:])
            else:
                found.m, found.n, found.sides = numbers[0], sum(numbers[1:]), numbers[1:]
        elif is_prose:
            found.mentioned = counts.get("n", found.mentioned)
        else:
            found.n, found.m, found.line = counts.get("n", found.n), counts.get("m", found.m), line
        found.may_have_sides |= bool(_SIDES.search(text))
        found.directed |= bool(_DIRECTED.search(text))
    return found


def as_counts(numbers: tuple[int, ...], ends: np.ndarray) -> tuple[int, int | None] | None:
    """The vertices and edges that `n`, `n m`, `m n`, `n n m` or `m n n` give, if the ends fit."""
    readings = [numbers, *[numbers[::-1]] * (numbers[0] == ends.shape[1] or len(numbers) == 3)]
    if len(numbers) == 3:
        readings = [each[1:] for each in readings if each[0] == each[1]]
    fits = [(n, m[0] if m else None) for n, *m in readings if ends.max(initial=0) <= n]
    return max(fits, key=lambda counts: counts[1] == ends.shape[1], default=None)


def numbered_graph(ends: np.ndarray, declared: Declared, request: Request) -> Graph:
    """The graph on the numbers in these (2, m) ends, and on any others that the file declares."""
    counts = as_counts(declared.bare, ends) if declared.bare and declared.n is None else None
    if counts and (counts[1] == ends.shape[1] or len(declared.bare) == 3):
        declared.n, declared.m = counts
    if request.format == "bipartite" or declared.sides is not None:
        ends = _sides_apart(ends, declared)
    elif declared.may_have_sides and request.format is None and np.isin(*ends).any():
        raise FormatError(
            "it seems to have two sides, and some numbers stand on both. If each side is numbered "
            'by itself, pass format="bipartite"; if a number is one vertex, pass format="edges".'
        )
    numbers, places = _renumbered(ends)
    if declared.n is not None and len(numbers) < vertex_count(declared.n, declared.line):
        given = declared.first if request.count_from is None else request.count_from
        likely = (declared.likely_first, 1 - declared.likely_first) if given is None else (given,)
        lowest, highest = ends.min(initial=1), ends.max(initial=0)
        fits = [k for k in likely if k <= lowest and highest < k + declared.n]
        if fits:
            other = f" (for {fits[1]}, pass count_from={fits[1]})" if fits[1:] else ""
            remark(f"{declared.n:,} vertices as declared, numbered from {fits[0]}{other}")
            numbers, places = np.arange(fits[0], fits[0] + declared.n), ends - fits[0]
    vertex_count(len(numbers))
    return checked_graph(places, numbers, declared, request)


def checked_graph(ends: np.ndarray, labels: Any, declared: Declared, request: Request) -> Graph:
    """Warn of whatever the file declares that its edges do not bear out."""
    n, request.closed = len(labels), False
    if (declared.n or n) != n or (declared.mentioned or 0) > n:
        caution(
            f"it speaks of {declared.n or declared.mentioned:,} vertices, but its edges show "
            f"{n:,}, and those were read. A file of weights can add vertices without edges."
        )
    graph = graph_of(stored(n, *ends), labels=labels)
    try:
        if declared.m is not None:
            check_edge_count(request.text, declared.m, *ends)
    except FormatError as error:  # A comment outlives many an edit of the list below it.
        caution(str(error))
    if declared.directed and not request.symmetrize and ends.shape[1] < 2 * graph.edge_count:
        remedy = "Each arc became an edge: pass symmetrize=True if so meant."
        caution(f"it says that it is directed. {remedy}")
    return graph


def _sides_apart(ends: np.ndarray, declared: Declared) -> np.ndarray:
    """The second side's numbers go on from the first side's."""
    first = int(ends.min(initial=1))
    last = int(max(ends[0].max(initial=0), declared.sides[0] - 1 + first if declared.sides else 0))
    shift = last + 1 - first
    if int(ends.max(initial=0)) + shift >= 2**63:
        raise FormatError("its two sides together have vertex numbers beyond 64 bits.")
    remark(f"two sides, with {shift:,} added to the numbers of the second")
    return ends + np.array([[0], [shift]])


def _renumbered(ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct numbers in rising order, and the ends as places among them."""
    if ends.max(initial=0) > 4 * ends.size:
        numbers = sort_distinct(ends.flatten())
        return numbers, np.searchsorted(numbers, ends)
    used = np.zeros(ends.max(initial=0) + 1, bool)
    used[ends] = True
    return np.flatnonzero(used), (np.cumsum(used) - 1).take(ends)

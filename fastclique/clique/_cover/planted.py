"""Graphs in which one nearly complete core stands out, such as the matches between two scans.

The core's best clique is so heavy that few other vertices could be in a heavier one. Looking for
a core takes NumPy alone, so a graph without one compiles nothing.
"""

import math
from collections.abc import Generator

import numpy as np

from fastclique import _clock
from fastclique._graphs.storage import NeighbourLists, pack
from fastclique.clique._drivers.state import Search, Subgraph

_KEPT = 0.7  # of the vertices, in each round of the hunt: halving loses faint cores
_WEAK = 0.6  # and of those, only the ones with this share of the degree that a core's vertices have
_ABOVE_CHANCE = 3  # a core has this many times the vertices of a random graph's largest clique
_MOST_MISSING = 0.02  # of a core's pairs
_CONTRAST = 8  # and the whole graph lacks at least this many times as large a share
_MEMBERSHIP = 0.75  # a vertex adjacent to this share of the core may belong in its best clique
_STALLED = 0.99  # a colouring that leaves this share of the vertices is the last
_STRIPE_WORDS = 1 << 20

Mask = Generator[None, None, np.ndarray]


def peel(search: Search, graph: Subgraph) -> Mask:
    """Offer the best clique of the core, if there is one. Returns which vertices could beat it.

    The sum of the weights fits int64, and the search is for a clique of any size.
    """
    degrees = yield from _degrees(graph.rows, None, None)
    core = yield from _core(graph.rows, degrees)
    if not core.any():
        return ~core
    with _clock.paused():
        from fastclique.clique._cover.goal import Goal
        from fastclique.clique._cover.shrinking import shrink

    ties = yield from _degrees(graph.rows, None, core)
    near = core | (ties >= _MEMBERSHIP * np.count_nonzero(core))
    labels, weights = graph.labels[near], graph.weights[near]
    goal, missing = Goal(int(weights.sum())), (yield from _missing_edges(graph.rows, near))
    for _ in shrink(goal, missing, weights, is_new=False):
        search.offer(labels[goal.members], goal.weight)
        if not goal.is_met:
            yield
    left = degrees >= search.record // graph.weights.max()
    return (yield from _by_colours(search, graph, left, near & goal.is_met))


def _core(rows: np.ndarray, degrees: np.ndarray) -> Mask:
    """Keep the vertices of highest degree among themselves, until they are nearly a clique."""
    n, kept = len(rows), np.arange(len(rows))
    missing = _missing_share(degrees)
    if 0 < missing < 1:
        least = min(_ABOVE_CHANCE * 2 * math.log(n) / -math.log1p(-missing), n / 2)
        while (most := int(_KEPT * len(kept))) > least:
            order = np.argsort(-degrees)
            strong = np.count_nonzero(degrees >= _WEAK * degrees[order[int(least)]])
            kept = kept[order[: min(most, strong)]]
            core = np.zeros(n, bool)
            core[kept] = True
            degrees = yield from _degrees(rows, kept, core)
            if _missing_share(degrees) <= min(_MOST_MISSING, missing / _CONTRAST):
                return core
    return np.zeros(n, bool)


def _missing_share(degrees: np.ndarray) -> float:
    return 1 - int(degrees.sum()) / max(len(degrees) * (len(degrees) - 1), 1)


def _degrees(rows: np.ndarray, vertices: np.ndarray | None, among: np.ndarray | None) -> Mask:
    """How many neighbours each of these vertices has among those marked. None means all."""
    counts = np.empty(len(rows if vertices is None else vertices), np.int64)
    height = max(_STRIPE_WORDS // rows.shape[1], 1)
    for start in range(0, len(counts), height):
        if start:
            yield
        span = slice(start, start + height)
        stripe = rows[span] if vertices is None else rows.take(vertices[span], axis=0)
        bits = np.bitwise_count(stripe if among is None else stripe & pack(among))
        counts[span] = np.einsum("vw->v", bits, dtype=np.int32)  # quicker than `sum` on short rows
    return counts


def _missing_edges(rows: np.ndarray, among: np.ndarray) -> Generator[None, None, NeighbourLists]:
    """The complement of the graph of the marked vertices."""
    from fastclique.clique._cover._kernels.peeling import list_missing

    degrees = yield from _degrees(rows, np.flatnonzero(among), among)
    indptr = np.append(0, np.cumsum(len(degrees) - 1 - degrees))
    heads = np.empty(indptr[-1], np.int32)
    list_missing(rows, pack(among), np.cumsum(among) - 1, heads)
    return NeighbourLists(indptr, heads)


def _by_colours(search: Search, graph: Subgraph, left: np.ndarray, settled: np.ndarray) -> Mask:
    """Beside v, a clique has at most one vertex of each colour among v's neighbours.

    No clique within the `settled` vertices beats the record.
    """
    from fastclique.clique._cover._kernels.peeling import weigh_colours

    sets = np.empty((3, graph.rows.shape[1]), np.uint64)
    while (left & ~settled).any():
        before = np.count_nonzero(left)
        sets[0], missed = pack(left), np.zeros(len(graph), np.int64)
        total = weigh_colours(graph.rows, graph.weights, sets, missed)
        left = left & (total - missed + graph.weights > search.record)
        search.ceiling = min(search.ceiling, max(total, search.record))
        yield
        if np.count_nonzero(left) > _STALLED * before:
            return left
    search.ceiling = search.record
    yield
    return np.zeros_like(left)

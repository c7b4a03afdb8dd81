"""Graphs in which one nearly complete core stands out, such as the matches between two scans.

The core's best clique is so heavy that few other vertices could be in a heavier one. Looking for
a core takes NumPy alone, so a graph without one compiles nothing.
"""

import math
from collections.abc import Generator

import numpy as np

from fastclique import _clock
from fastclique._graphs.storage import BitRows, pack
from fastclique.clique._drivers.state import Search, Subgraph

_KEPT = 0.7  # of the vertices, in each round of the hunt: halving loses faint cores
_ABOVE_CHANCE = 2  # a core has this many times the vertices of a random graph's largest clique
_MOST_MISSING = 0.02  # of a core's pairs
_CONTRAST = 8  # and the whole graph lacks at least this many times as large a share
_MEMBERSHIP = 0.75  # a vertex adjacent to this share of the core may belong in its best clique
_STRIPE_WORDS = 1 << 20

Mask = Generator[None, None, np.ndarray]


def peel(search: Search, graph: Subgraph) -> Mask:
    """Offer the best clique of the core, if there is one. Returns which vertices could beat it.

    The sum of the weights fits int64, and the search is for a clique of any size.
    """
    everyone = np.ones(len(graph), bool)
    degrees = yield from _degrees(graph.rows, np.arange(len(graph)), everyone)
    core = yield from _core(graph.rows, degrees)
    if not core.any():
        return everyone
    with _clock.paused():
        from fastclique.clique._cover.goal import Goal
        from fastclique.clique._cover.shrinking import shrink

    ties = yield from _degrees(graph.rows, np.arange(len(graph)), core)
    near = core | (ties >= _MEMBERSHIP * np.count_nonzero(core))
    inner = yield from graph.narrowed(near)
    goal = Goal(int(inner.weights.sum()))
    for _ in shrink(goal, BitRows(inner.rows).complement().lists(), inner.weights, is_new=False):
        search.offer(inner.labels[goal.members], goal.weight)
        yield
    left = yield from _by_colours(search, graph, degrees >= search.record // graph.weights.max())
    return ~everyone if goal.is_met and not (left & ~near).any() else left


def _core(rows: np.ndarray, degrees: np.ndarray) -> Mask:
    """Keep the vertices of highest degree among themselves, until they are nearly a clique."""
    n, kept = len(rows), np.arange(len(rows))
    missing = _missing_share(degrees)
    if 0 < missing < 1:
        least = min(_ABOVE_CHANCE * 2 * math.log(n) / -math.log1p(-missing), n / 2)
        while (count := int(_KEPT * len(kept))) >= max(least, 2):
            kept = kept[np.argpartition(-degrees, count)[:count]]
            core = np.zeros(n, bool)
            core[kept] = True
            degrees = yield from _degrees(rows, kept, core)
            if _missing_share(degrees) <= min(_MOST_MISSING, missing / _CONTRAST):
                return core
    return np.zeros(n, bool)


def _missing_share(degrees: np.ndarray) -> float:
    return 1 - int(degrees.sum()) / max(len(degrees) * (len(degrees) - 1), 1)


def _degrees(rows: np.ndarray, vertices: np.ndarray, among: np.ndarray) -> Mask:
    """How many neighbours each of these vertices has among those marked."""
    mask, height = pack(among), max(_STRIPE_WORDS // rows.shape[1], 1)
    counts = np.empty(len(vertices), np.int64)
    for start in range(0, len(vertices), height):
        if start:
            yield
        stripe = rows[vertices[start : start + height]]
        stripe &= mask
        counts[start : start + height] = np.bitwise_count(stripe).sum(axis=1, dtype=np.int32)
    return counts


def _by_colours(search: Search, graph: Subgraph, left: np.ndarray) -> Mask:
    """Beside v, a clique has at most one vertex of each colour among v's neighbours."""
    from fastclique.clique._cover._kernels.peeling import weigh_colours

    sets = np.empty((3, graph.rows.shape[1]), np.uint64)
    while before := np.count_nonzero(left):
        sets[0], missed = pack(left), np.zeros(len(graph), np.int64)
        total = weigh_colours(graph.rows, graph.weights, sets, missed)
        left = left & (total - missed + graph.weights > search.record)
        search.ceiling = min(search.ceiling, max(total, search.record))
        yield
        if np.count_nonzero(left) > 0.99 * before:
            break
    return left

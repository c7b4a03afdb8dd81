"""Search a graph held as neighbour lists, with no bit for each pair of its vertices."""

from collections.abc import Generator

import numpy as np

from fastclique._graphs.storage import NeighbourLists
from fastclique.clique._choice import SLICE
from fastclique.clique._drivers.probe import Probe
from fastclique.clique._drivers.race import race
from fastclique.clique._drivers.state import Search, Slices, Subgraph
from fastclique.clique._drivers.teams import BranchTeam
from fastclique.clique._kernels.neighbourhoods import Peeling, bound_neighbourhoods, peel_lists
from fastclique.clique._kernels.workspace import NEXT_ROOT, Workspace

_LEAST_CORE, _LARGEST_CORE = 512, 8192
_ARCS_AT_ONCE = 1_000_000


def search_lists(
    search: Search, lists: NeighbourLists, weights: np.ndarray, usable: np.ndarray
) -> Slices:
    """Race on the densest part, then branch on every other vertex with its later neighbours."""
    roots, starts, later = yield from _peel(lists, usable)
    weights, longest = weights[roots], int(np.diff(starts).max())
    outer = max(len(roots) - min(max(3 * longest, _LEAST_CORE), _LARGEST_CORE), 0)
    outside = int(bound_neighbourhoods(weights, starts[: outer + 1], later))
    core = Subgraph(_core_rows(starts, later, outer), weights[outer:], roots[outer:])
    yield from race(search, core, outside)
    search.ceiling = min(search.ceiling, outside)
    if search.record >= search.ceiling:
        return

    def recruit() -> Workspace:
        ws = search.blank_workspace(max(longest, 1), weights)
        ws.root_count, ws.roots, ws.root_weights = outer, roots, weights
        ws.starts, ws.later, ws.places = starts, later, np.zeros(len(roots), np.int32)
        return ws

    search.shared[NEXT_ROOT] = 0
    branches = BranchTeam(search, recruit(), recruit)
    probe = Probe(branches, len(later) * longest)
    while not branches.finished:
        branches.advance(SLICE)
        search.ceiling = probe.lowered(search.ceiling, branches.work)
        yield


def _peel(
    lists: NeighbourLists, usable: np.ndarray
) -> Generator[None, None, tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """The usable vertices in order of removal, and each one's later neighbours by that order."""
    waiting = np.flatnonzero(usable).astype(np.int32)
    degrees = np.diff(lists.indptr)
    if len(waiting) < len(usable):
        degrees = np.diff(np.append(0, np.cumsum(usable[lists.indices]))[lists.indptr])
    degrees = np.where(usable, degrees, -1).astype(np.int32)
    roots, starts = np.empty_like(waiting), np.zeros(len(waiting) + 1, np.int64)
    later = np.empty(lists.edge_count() + 1, np.int32)
    peeling = Peeling()
    peeling.waiting, peeling.left, peeling.level = waiting, len(waiting), -1
    peeling.order, peeling.starts, peeling.later = roots, starts, later
    peel_lists(peeling.handle, _ARCS_AT_ONCE, lists.indptr, lists.indices, degrees)
    while peeling.removed < len(roots):
        yield
        peel_lists(peeling.handle, _ARCS_AT_ONCE, lists.indptr, lists.indices, degrees)
    ranks = np.empty(len(usable), np.int32)
    ranks[roots] = np.arange(len(roots), dtype=np.int32)
    return roots, starts, ranks[later[: starts[-1]]]


def _core_rows(starts: np.ndarray, later: np.ndarray, outer: int) -> np.ndarray:
    """The adjacency rows of the vertices from `outer` on."""
    n = len(starts) - 1 - outer
    tails = np.repeat(np.arange(n), np.diff(starts[outer:]))
    heads = later[starts[outer] :] - outer
    matrix = np.zeros((n, -(-n // 64) * 64), bool)
    matrix[tails, heads] = matrix[heads, tails] = True
    return np.packbits(matrix, axis=1, bitorder="little").view(np.uint64)

"""The vertices that the linear relaxation on edges decides, after Nemhauser and Trotter."""

from collections.abc import Generator

import numpy as np

from fastclique._graphs.storage import NeighbourLists
from fastclique.clique._cover._kernels.flow import Flow, augment
from fastclique.clique._cover.components import strong_components, tails_of
from fastclique.clique._cover.goal import SLICE


def crown(graph: NeighbourLists, weights: np.ndarray) -> Generator[int, None, np.ndarray]:
    """Returns vertices that are all in some heaviest set. For a bipartite graph, such a set."""
    n, arcs = len(graph), len(graph.indices)
    ws = Flow().allocate(unsent=n, unfilled=n, received=arcs, level=2 * n, arc=2 * n, path=2 * n)
    ws.reverse = np.argsort(graph.indices, kind="stable")
    ws.unsent[:], ws.unfilled[:], ws.source = weights, weights, -1
    yield 0
    is_largest = False
    while not is_largest:
        before = ws.work
        is_largest = augment(ws.handle, graph.indptr, graph.indices, before + SLICE)
        yield ws.work - before
    carries = ws.received > 0
    return _implied(graph, carries | carries[ws.reverse], (ws.unsent > 0) | (ws.unfilled > 0))


def _implied(graph: NeighbourLists, carries: np.ndarray, has_spare: np.ndarray) -> np.ndarray:
    """Node v says that v is in the set, and node n + v that it is out. As in 2-SAT, each vertex
    takes whichever comes later in the order of these implications, unless they share a cycle:

    if v is in, its neighbours are out; if it is out, those that it shares flow with are in; and if
    it has weight to spare, it is in.
    """
    n, spare = len(graph), np.flatnonzero(has_spare)
    tails, heads = tails_of(graph), graph.indices
    causes = np.concatenate([tails, n + tails[carries], n + spare])
    effects = np.concatenate([n + heads, heads[carries], spare])
    rank = strong_components(2 * n, causes, effects)
    if (rank[causes] < rank[effects]).any():  # SciPy numbers effects first, but does not promise to
        return spare[:0]
    return np.flatnonzero(rank[:n] < rank[n:])

"""Connected parts, by SciPy. Graphs that the reductions settle never wait for its import."""

import numpy as np

from fastclique import _clock
from fastclique._graphs.storage import NeighbourLists


def strong_components(n: int, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """A number for each node, which it shares with those that it reaches and is reached by."""
    with _clock.paused():
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import connected_components

    arcs = csr_array((np.ones(len(tails)), (tails, heads)), (n, n))
    return connected_components(arcs, connection="strong")[1]


def tails_of(graph: NeighbourLists) -> np.ndarray:
    """The vertex whose list holds each of `indices`."""
    return np.repeat(np.arange(len(graph), dtype=np.int32), np.diff(graph.indptr))


def connected_parts(graph: NeighbourLists) -> list[np.ndarray]:
    """The rising vertices of each, the smallest part first."""
    part = strong_components(len(graph), tails_of(graph), graph.indices)
    grouped = np.argsort(part, kind="stable")
    return sorted(np.split(grouped, np.cumsum(np.bincount(part))[:-1]), key=len)

"""The engine's two entrances, and the clock, the progress reports and Ctrl-C around a search."""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from fastclique._graphs.storage import BitRows, NeighbourLists, Storage
from fastclique.clique._drivers.cores import search_lists
from fastclique.clique._drivers.race import race
from fastclique.clique._drivers.state import Search, Slices, Subgraph
from fastclique.clique._kernels.words import LOWEST
from fastclique.clique._scale import Scale
from fastclique.errors import InfeasibleError, SearchInterrupted
from fastclique.results import Clique, Status

Progress = Callable[[Any, Any], object]

_REPORT_SECONDS = 0.1
_ALWAYS_DENSE = 2048  # vertices
_SPARSE_DENSITY = 1 / 64


def solve_dense(adjacency: np.ndarray, weights: np.ndarray, **options: Any) -> Clique:
    """The heaviest clique of a graph held as uint64 rows of bits. The options are `_solve`'s."""
    n, degrees = len(weights), np.bitwise_count(adjacency).sum(axis=1, dtype=np.int64)
    if n > _ALWAYS_DENSE and degrees.mean() < _SPARSE_DENSITY * n:
        return solve_sparse(np.append(0, np.cumsum(degrees)), _heads(adjacency), weights, **options)
    return _solve(BitRows(np.ascontiguousarray(adjacency).view()), degrees, weights, **options)


def solve_sparse(
    indptr: np.ndarray, indices: np.ndarray, weights: np.ndarray, **options: Any
) -> Clique:
    """The heaviest clique of a graph held as neighbour lists. The options are `_solve`'s."""
    lists = NeighbourLists(
        np.ascontiguousarray(indptr, np.int64).view(),
        np.ascontiguousarray(indices, np.int32).view(),
    )
    return _solve(lists, np.diff(indptr), weights, **options)


def _heads(adjacency: np.ndarray) -> np.ndarray:
    """The neighbours of each vertex in turn."""
    rows, words = np.nonzero(adjacency)
    octets = adjacency[rows, words].view(np.uint8)
    bits = np.flatnonzero(np.unpackbits(octets, bitorder="little"))
    return 64 * words[bits >> 6] + (bits & 63)


def _solve(
    graph: Storage,
    degrees: np.ndarray,
    weights: np.ndarray,
    *,
    size: int | None = None,
    time_limit: float | None = None,
    workers: int = 1,
    progress: Progress | None = None,
) -> Clique:
    """The graph is symmetric, the weights are int64 or float64, and no clique's sum overflows."""
    weights = np.ascontiguousarray(weights)
    deadline = time.perf_counter() + (math.inf if time_limit is None else time_limit)
    usable = weights > 0 if size is None else degrees >= size - 1
    if size is not None and np.count_nonzero(usable) < size:
        raise InfeasibleError(f"The graph has no clique of {size} vertices.")
    if size == 0 or not np.any(usable):
        zero = weights[:0].sum().item()
        return Clique([], zero, zero, "optimal")
    longest = size or min(int(degrees.max()), math.isqrt(int(degrees.sum()))) + 1
    answer = None
    while usable.any():
        scale = Scale(weights, usable, longest)
        with Search(size, workers, scale.ceiling()) as search:
            status = _drive(
                _slices(search, graph, scale, usable), search, scale, deadline, progress
            )
        answer = _better(answer, _so_far(search, scale, status))
        clique = search.best()
        if status != "optimal" or size is None or clique is None:
            break
        usable = scale.refined(clique)
    if status == "interrupted":
        raise SearchInterrupted(answer)
    if answer is None and status == "optimal":
        raise InfeasibleError(f"The graph has no clique of {size} vertices.")
    if answer is None:
        raise TimeoutError(f"No clique of {size} vertices was found within the time limit.")
    return answer


def _slices(search: Search, graph: Storage, scale: Scale, usable: np.ndarray) -> Slices:
    if isinstance(graph, NeighbourLists):
        yield from search_lists(search, graph, scale.weights, usable)
    else:
        whole = Subgraph(graph.rows, scale.weights, np.arange(len(graph)))
        yield from race(search, whole.keeping(usable), LOWEST)


def _drive(
    slices: Slices, search: Search, scale: Scale, deadline: float, progress: Progress | None
) -> Status:
    reported = time.perf_counter()
    try:
        for _ in slices:
            now = time.perf_counter()
            if search.record >= search.ceiling:
                break
            if now >= deadline:
                return "time_limit"
            if progress is not None and now - reported >= _REPORT_SECONDS:
                reported = now
                if (so_far := _so_far(search, scale, "time_limit")) is not None:
                    progress(so_far.weight, so_far.bound)
    except KeyboardInterrupt:
        return "interrupted"
    return "optimal"


def _so_far(search: Search, scale: Scale, status: Status) -> Clique | None:
    vertices = search.best()
    if vertices is None:
        return None
    weight = scale.weigh(vertices)
    ceiling = scale.bound(max(search.ceiling, search.record))
    return Clique(vertices.tolist(), weight, weight if status == "optimal" else ceiling, status)


def _better(coarse: Clique | None, fine: Clique | None) -> Clique | None:
    """A second search on a finer scale may have been stopped before it caught up with the first."""
    if coarse is None or fine is None:
        return fine or coarse
    best = fine if fine.weight >= coarse.weight else coarse
    return Clique(best.vertices, best.weight, max(fine.bound, best.weight), fine.status)

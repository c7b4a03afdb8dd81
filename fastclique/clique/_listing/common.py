"""What listing and ranking share: the choice of back end, and sums of weights."""

import functools
import math
from typing import Any

import numpy as np

from fastclique import _backend, _clock
from fastclique._graphs.checks import whole_number
from fastclique._graphs.graph import Graph

Weight = int | float


def new_walk(graph: Graph, size: int | None, *, listing: bool) -> Any:
    size = size if size is None else min(size, graph.n + 1)
    if _backend.use_reference:
        from fastclique.reference.listing import Walk as Twin

        return Twin(graph.n, graph._storage.edges().tolist(), graph.weights, size)
    return _walk_class()(graph._storage, graph.weights, size, listing=listing)


@functools.cache
def _walk_class() -> Any:
    with _clock.paused():
        from fastclique.clique._listing.walk import Walk

    return Walk


def checked_size(size: Any) -> int | None:
    return None if size is None else whole_number("size", size, least=0)


def just_above(weight: Weight) -> Weight:
    return weight + 1 if isinstance(weight, int) else math.nextafter(weight, math.inf)


def quick_bound(graph: Graph, size: int | None) -> Weight:
    """The largest weights, as many as a clique can have: k vertices need k(k - 1)/2 edges."""
    most = (1 + math.isqrt(1 + 8 * graph.edge_count)) // 2 if size is None else size
    largest = np.sort(graph.weights)[::-1][:most].clip(0).tolist()
    if graph.weights.dtype.kind != "f":
        return sum(largest)
    try:
        return math.fsum(largest)
    except OverflowError:
        return math.inf

"""A file's edges as a graph's storage. On a large file, sorting them would outlast the parsing."""

from collections.abc import Callable

import numpy as np

from fastclique import _backend
from fastclique._graphs.storage import NeighbourLists, Storage, one_way_arc, store_edges
from fastclique.errors import FormatError

_MANY = 1 << 17  # Fewer edges than this do not repay loading a kernel.
_SPARSE = 64  # pairs of vertices to an edge; a denser graph is held as bits, with no sort


def stored(n: int, tails: np.ndarray, heads: np.ndarray) -> Storage:
    """What `store_edges` gives, in linear time."""
    if not _worth_counting(n, len(tails)):
        return store_edges(n, tails, heads)
    arcs = np.concatenate([tails, heads, tails], dtype=np.int32, casting="same_kind")
    return _lists(n, arcs[: 2 * len(tails)], arcs[len(tails) :])


def stored_symmetric(
    n: int, tails: np.ndarray, heads: np.ndarray, one_way: Callable[[int, int], FormatError]
) -> Storage:
    """The same for arcs that must each have a reverse. `one_way` words the error if one has not."""
    if _worth_counting(n, len(tails) // 2):
        narrow = [ends.astype(np.int32, copy=False) for ends in (tails, heads)]
        out, back = _lists(n, *narrow), _lists(n, *narrow[::-1])
        if np.array_equal(out.indptr, back.indptr) and np.array_equal(out.indices, back.indices):
            return out
    if arc := one_way_arc(tails, heads):
        raise one_way(*arc)
    return store_edges(n, tails, heads)


def _worth_counting(n: int, edges: int) -> bool:
    return edges >= _MANY and n * n > _SPARSE * edges and not _backend.use_reference


def _lists(n: int, tails: np.ndarray, heads: np.ndarray) -> NeighbourLists:
    from fastclique.files.graphs._kernels.lists import fill_lists

    lists, indptr = np.empty(len(tails), np.int32), np.zeros(n + 1, np.int64)
    fill_lists(tails, heads, np.zeros(2 * n + len(tails), np.int32), lists, indptr)
    return NeighbourLists(indptr, lists[: indptr[-1]])

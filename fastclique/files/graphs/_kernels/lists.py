"""Arcs to sorted lists of neighbours, by two counting sorts: by head, then by tail."""

import numpy as np
from numba import types

from fastclique._compile import kernel, readonly, step

_VERTICES = readonly(types.int32, 1)


@step()
def _find_starts(keys: np.ndarray, starts: np.ndarray) -> None:
    """Where each key's run would start. Placing the entries then moves it to the run's end."""
    for key in keys:
        starts[np.uint32(key)] += 1
    total = 0
    for key in range(len(starts)):
        starts[key], total = total, total + starts[key]


@step(forceinline=True)
def _append(runs: np.ndarray, ends: np.ndarray, key: int, value: int) -> None:
    """Unsigned indices spare the tests for negative ones."""
    runs[np.uint32(ends[np.uint32(key)])] = value
    ends[np.uint32(key)] += 1


@kernel((_VERTICES, _VERTICES, types.int32[::1], types.int32[::1], types.int64[::1]))
def fill_lists(
    tails: np.ndarray, heads: np.ndarray, work: np.ndarray, lists: np.ndarray, indptr: np.ndarray
) -> None:
    """Leave each tail's heads, rising and without loops or repeats, in `lists` and `indptr`.

    On entry `indptr` holds n + 1 zeros, and `work` holds 2n more zeros than there are arcs.
    """
    n = len(indptr) - 1
    list_ends, head_ends, by_head = work[:n], work[n : 2 * n], work[2 * n :]
    _find_starts(heads, head_ends)
    _find_starts(tails, list_ends)
    for arc in range(len(tails)):
        _append(by_head, head_ends, heads[arc], tails[arc])
    start = 0
    for head, end in enumerate(head_ends):
        for tail in by_head[start:end]:
            _append(lists, list_ends, tail, head)
        start = end

    start = kept = 0
    for tail, end in enumerate(list_ends):
        previous = -1
        for head in lists[start:end]:
            lists[np.uint32(kept)] = head
            kept += (head != previous) & (head != tail)
            previous = head
        start, indptr[tail + 1] = end, kept

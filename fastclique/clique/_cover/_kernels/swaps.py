"""Local search: force a few near vertices in, mend the set greedily, and undo it if it is worse."""

import numpy as np
from numba import types

from fastclique._compile import kernel, readonly, step
from fastclique._compile.struct import Ints, Struct
from fastclique.clique._cover._kernels.lists import LISTS, next_random
from fastclique.clique._cover._kernels.workspace import Flags, Numbers

MOST_FLIPS = 512  # in one attempt, beside the evictions of its last swap
_MOST_FORCED = 6


class Swaps(Struct):
    """`chosen` is always the best set so far, and `total` its weight."""

    total: int
    work: int
    random: int
    weight: Ints
    gain: Ints  # a vertex's weight, less that of its chosen neighbours
    chosen: Flags
    attempt: int
    barred: Ints  # the last attempt in which a neighbour was forced in
    flips: Numbers
    flip_count: int
    hopeful: Numbers
    hopeful_count: int
    is_hopeful: Flags


_open = Swaps.opener()


@kernel((types.int64, *LISTS, readonly(types.int64, 1), types.int64))
def improve(
    handle: int, indptr: np.ndarray, indices: np.ndarray, order: np.ndarray, limit: int
) -> None:
    """Swap in each vertex of `order` that is free, then make attempts until `work` is the limit."""
    ws, n = _open(handle), len(indptr) - 1
    for v in order:
        if ws.gain[v] == ws.weight[v] and not ws.chosen[v]:
            _flip(ws, indptr, indices, v)
    while ws.work < limit:
        before = ws.total
        ws.flip_count = 0
        ws.attempt += 1
        ws.work += 40
        v = _draw(ws, n)
        for _ in range(1 + _draw(ws, _MOST_FORCED)):
            if not ws.chosen[v] and ws.barred[v] != ws.attempt and ws.flip_count < MOST_FLIPS:
                _swap_in(ws, indptr, indices, v)
                for arc in range(indptr[v], indptr[v + 1]):
                    ws.barred[indices[arc]] = ws.attempt
                _mend(ws, indptr, indices)
            if ws.total > before or not ws.flip_count:
                break
            v = _near_a_flip(ws, indptr, indices)
        if ws.total < before:
            for place in range(ws.flip_count - 1, -1, -1):
                _flip(ws, indptr, indices, ws.flips[place])


@step(forceinline=True)
def _draw(ws: Swaps, count: int) -> int:
    ws.random = next_random(ws.random)
    return ws.random * count >> 31


@step()
def _near_a_flip(ws: Swaps, indptr: np.ndarray, indices: np.ndarray) -> int:
    """The most promising of a few neighbours of vertices that this attempt has moved."""
    best = -1
    for _ in range(6):
        v = ws.flips[_draw(ws, ws.flip_count)]
        if indptr[v + 1] > indptr[v]:
            u = indices[indptr[v] + _draw(ws, indptr[v + 1] - indptr[v])]
            is_open = not ws.chosen[u] and ws.barred[u] != ws.attempt
            if is_open and (best < 0 or ws.gain[u] > ws.gain[best]):
                best = u
    ws.work += 80
    return max(best, 0)


@step()
def _flip(ws: Swaps, indptr: np.ndarray, indices: np.ndarray, v: int) -> None:
    change = -ws.weight[v] if ws.chosen[v] else ws.weight[v]
    ws.chosen[v] ^= 1
    ws.total += change
    for arc in range(indptr[v], indptr[v + 1]):
        ws.gain[indices[arc]] -= change
    ws.work += 15 + 2 * (indptr[v + 1] - indptr[v])


@step()
def _swap_in(ws: Swaps, indptr: np.ndarray, indices: np.ndarray, v: int) -> None:
    _flip(ws, indptr, indices, v)
    ws.flips[ws.flip_count] = v
    ws.flip_count += 1
    for arc in range(indptr[v], indptr[v + 1]):
        evicted = indices[arc]
        if not ws.chosen[evicted]:
            continue
        _flip(ws, indptr, indices, evicted)
        ws.flips[ws.flip_count] = evicted
        ws.flip_count += 1
        for other in range(indptr[evicted], indptr[evicted + 1]):
            u = indices[other]
            if ws.gain[u] > 0 and not ws.is_hopeful[u]:
                ws.is_hopeful[u], ws.hopeful[ws.hopeful_count] = 1, u
                ws.hopeful_count += 1


@step()
def _mend(ws: Swaps, indptr: np.ndarray, indices: np.ndarray) -> None:
    while ws.hopeful_count:
        ws.hopeful_count -= 1
        v = ws.hopeful[ws.hopeful_count]
        ws.is_hopeful[v] = 0
        is_open = not ws.chosen[v] and ws.barred[v] != ws.attempt
        if is_open and ws.gain[v] > 0 and ws.flip_count < MOST_FLIPS:
            _swap_in(ws, indptr, indices, v)

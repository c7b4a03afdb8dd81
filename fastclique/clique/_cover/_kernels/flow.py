"""A largest flow from a copy of each vertex to copies of its neighbours, by Dinic's method.

Each vertex may send its weight, and receive its weight.
"""

import numpy as np
from numba import types

from fastclique._compile import kernel, step
from fastclique._compile.struct import Ints, Struct
from fastclique.clique._cover._kernels.lists import LISTS


class Flow(Struct):
    work: int
    source: int  # the next sender of this phase, or -1 between phases
    unsent: Ints
    unfilled: Ints
    received: Ints  # for each arc, what its tail receives from its head
    reverse: Ints
    level: Ints  # of v as a sender at 2v, and as a receiver at 2v + 1; -1 if out of reach
    arc: Ints  # the next to try from each of those
    path: Ints


_open = Flow.opener()


@kernel((types.int64, *LISTS, types.int64))
def augment(handle: int, indptr: np.ndarray, indices: np.ndarray, limit: int) -> bool:
    """Send more until `work` reaches the limit. Returns whether the flow is largest."""
    ws, n = _open(handle), len(indptr) - 1
    while ws.work < limit:
        if ws.source < 0 and not _set_levels(ws, indptr, indices):
            return True
        ws.source = max(ws.source, 0)
        if ws.source == n:
            ws.source = -1
        elif not ws.unsent[ws.source] or not _send(ws, indptr, indices):
            ws.source += 1
    return False


@step()
def _set_levels(ws: Flow, indptr: np.ndarray, indices: np.ndarray) -> bool:
    """Returns whether any receiver with room is within reach."""
    size = place = 0
    for v in range(len(indptr) - 1):
        ws.level[2 * v] = ws.level[2 * v + 1] = -1
        ws.arc[2 * v] = ws.arc[2 * v + 1] = indptr[v]
        if ws.unsent[v]:
            ws.level[2 * v], ws.path[size] = 0, 2 * v
            size += 1
    has_room = False
    while place < size:
        node = ws.path[place]
        v, receives = node >> 1, node & 1
        place += 1
        has_room |= receives == 1 and ws.unfilled[v] > 0
        for arc in range(indptr[v], indptr[v + 1]):
            other = 2 * indices[arc] + 1 - receives
            if ws.level[other] < 0 and (not receives or ws.received[arc] > 0):
                ws.level[other], ws.path[size] = ws.level[node] + 1, other
                size += 1
        ws.work += 10 + 4 * (indptr[v + 1] - indptr[v])
    ws.work += 4 * len(indptr)
    return has_room


@step()
def _send(ws: Flow, indptr: np.ndarray, indices: np.ndarray) -> bool:
    """Fill one path of rising levels from the source, if there is one."""
    depth, ws.path[0] = 0, 2 * ws.source
    while depth >= 0:
        node = ws.path[depth]
        v, receives, arc = node >> 1, node & 1, ws.arc[node]
        ws.work += 8
        if receives and ws.unfilled[v]:
            _fill(ws, depth)
            return True
        if arc == indptr[v + 1]:
            ws.level[node] = -1
            depth -= 1
            continue
        other = 2 * indices[arc] + 1 - receives
        if ws.level[other] == depth + 1 and (not receives or ws.received[arc] > 0):
            depth += 1
            ws.path[depth] = other
        else:
            ws.arc[node] += 1
    return False


@step()
def _fill(ws: Flow, length: int) -> None:
    target = ws.path[length] >> 1
    amount = min(ws.unsent[ws.source], ws.unfilled[target])
    for depth in range(1, length, 2):
        amount = min(amount, ws.received[ws.arc[ws.path[depth]]])
    for depth in range(length):
        arc = ws.arc[ws.path[depth]]
        if depth & 1:
            ws.received[arc] -= amount
        else:
            ws.received[ws.reverse[arc]] += amount
    ws.unsent[ws.source] -= amount
    ws.unfilled[target] -= amount

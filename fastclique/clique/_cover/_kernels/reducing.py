"""Load a graph, reduce it as far as it goes, and turn a set of what is left into a whole one."""

import numpy as np
from numba import types

from fastclique._compile import kernel, readonly
from fastclique.clique._cover._kernels.changes import attach, is_free, lift, pick, undo
from fastclique.clique._cover._kernels.covers import cover_bound
from fastclique.clique._cover._kernels.lists import LISTS
from fastclique.clique._cover._kernels.queue import dequeue, enqueue
from fastclique.clique._cover._kernels.rules import examine
from fastclique.clique._cover._kernels.struction import struction
from fastclique.clique._cover._kernels.workspace import (
    CRAMPED,
    FINISHED,
    MOST_NEIGHBOURS,
    PAUSED,
    Workspace,
    is_cramped,
)

_open = Workspace.opener()


@kernel((types.int64, *LISTS, types.boolean))
def load(handle: int, indptr: np.ndarray, indices: np.ndarray, is_reduced: bool) -> None:
    """Copy neighbour lists into a new work space, which has the weights."""
    ws = _open(handle)
    ws.count = len(indptr) - 1
    for v in range(ws.count):
        length = indptr[v + 1] - indptr[v]
        ws.start[v], ws.room[v] = ws.pool_top, length
        ws.pool_top += length
        for arc in range(indptr[v], indptr[v + 1]):
            if indices[arc] < v:
                ws.heads[ws.start[v] + ws.degree[v]] = indices[arc]
                ws.degree[v] += 1
        attach(ws, v)
    for v in range(0 if is_reduced else ws.count):
        enqueue(ws, v)


@kernel((types.int64, types.int64))
def reduce(handle: int, limit: int) -> int:
    """Apply the rules until none fits, or `work` reaches the limit.

    With `growth`, each vertex from `cursor` on then tries a struction that adds up to so many
    vertices. That stands only if the rules go on to leave fewer than there were before it.
    """
    ws = _open(handle)
    while ws.work < limit:
        if is_cramped(ws):
            return CRAMPED
        v = dequeue(ws)
        if v >= 0:
            examine(ws, v)
        elif ws.trial_mark >= 0:
            if ws.left >= ws.trial_left:
                undo(ws, ws.trial_mark)
            ws.trial_mark = -1
        elif ws.growth == 0 or ws.cursor >= ws.count:
            return FINISHED
        else:
            v = ws.cursor
            ws.cursor += 1
            if ws.alive[v] and ws.degree[v] <= MOST_NEIGHBOURS:
                ws.trial_mark, ws.trial_left = ws.trail_top, ws.left
                struction(ws, v, ws.degree[v] + ws.growth)
    return PAUSED


@kernel((types.int64, readonly(types.int64, 1)))
def complete(handle: int, order: np.ndarray) -> int:
    """Choose each of these live vertices that is still free, and lift the set into `picks`.

    Returns its weight.
    """
    ws = _open(handle)
    ws.picks_top, weight = 0, ws.certain
    for v in order:
        if not ws.chosen[v] and is_free(ws, v):
            pick(ws, v)
            weight += ws.weight[v]
    lift(ws, 0, 0, 0)
    return weight


@kernel((types.int64,))
def quick_bound(handle: int) -> int:
    """No set of the first graph is heavier."""
    ws = _open(handle)
    size = 0
    for v in range(ws.count):
        if ws.alive[v]:
            ws.members[size] = v
            size += 1
    return ws.certain + cover_bound(ws, size)

"""Branch and reduce. A frame takes a vertex, then drops it, and solves each part that is left."""

from typing import Any

import numpy as np
from numba import types

from fastclique._compile import kernel, readonly, step
from fastclique.clique._cover._kernels.changes import (
    FOLLOWS,
    KIND,
    VERTEX,
    drop,
    lift,
    take,
    undo,
)
from fastclique.clique._cover._kernels.covers import cover_bound
from fastclique.clique._cover._kernels.queue import dequeue
from fastclique.clique._cover._kernels.rules import examine
from fastclique.clique._cover._kernels.workspace import (
    CRAMPED,
    FINISHED,
    PAUSED,
    Workspace,
    is_cramped,
)

(
    _PIVOT,  # the vertex to branch on
    _BOUND,  # on the frame's whole part
    _SIZE,  # of that part; a row of `parts` has these three columns alone
    FLOOR,  # only heavier sets matter; the weight of the frame's best set, if it has one
    FOUND,  # the length of that set, or -1
    _PICKS,  # where it starts in `picks`; the sets of solved parts follow it
    _MARK,  # the trail's length before the branch
    _CERTAIN,  # `certain` before the branch
    _UNTRIED,  # branches not yet begun
    _FIRST,  # the branch's first row in `parts`
    _NEXT,  # its next part to solve, or -1 while it is being reduced
    END,
    _GAIN,  # what the branch has for sure: from the rules, and from solved parts
    _REST,  # the bounds of the parts from the next on
) = range(14)
FRAME_COLUMNS, PART_COLUMNS = 14, 3

_open = Workspace.opener()


@kernel((types.int64, types.int64, types.int64, readonly(types.int64, 1)))
def begin(handle: int, seed: int, bound: int, decisions: np.ndarray) -> None:
    """Turn to the part that holds `seed`, with each v of `decisions` taken, and each ~v dropped."""
    ws = _open(handle)
    while dequeue(ws) >= 0:
        pass
    undo(ws, 0)
    ws.depth = ws.picks_top = 0
    root = ws.frames[0]
    for column in range(FRAME_COLUMNS):
        root[column] = 0
    root[_PIVOT], root[_BOUND], root[FOUND], root[_NEXT] = seed, bound, -1, -1
    for decision in decisions:
        if decision >= 0:
            take(ws, decision)
        elif ws.alive[~decision]:
            drop(ws, ~decision)


@kernel((types.int64, types.int64, types.int64))
def branch(handle: int, floor: int, limit: int) -> int:
    """Look for sets heavier than `floor` until `work` reaches the limit, then update `bound`."""
    ws = _open(handle)
    _raise_floors(ws, floor)
    status = PAUSED
    while ws.work < limit:
        frame = ws.frames[ws.depth]
        if is_cramped(ws) or _is_stack_full(ws, frame):
            status = CRAMPED
            break
        v = dequeue(ws)
        if v >= 0:
            examine(ws, v)
        elif frame[_NEXT] < 0:
            _split(ws, frame)
        elif frame[_NEXT] < frame[END] and frame[_GAIN] + frame[_REST] > frame[FLOOR]:
            _open_part(ws, frame)
        else:
            _close_branch(ws, frame)
            if frame[_UNTRIED] and frame[_BOUND] > frame[FLOOR]:
                frame[_UNTRIED], frame[_NEXT] = 0, -1
                drop(ws, frame[_PIVOT])
            elif ws.depth:
                _close_part(ws, frame)
            else:
                ws.bound = frame[FLOOR]
                return FINISHED
    ws.bound = _open_bound(ws)
    return status


@step(forceinline=True)
def _is_stack_full(ws: Workspace, frame: Any) -> bool:
    return (
        (ws.depth + 2 > ws.frame_limit)
        | (frame[END] + ws.left > ws.part_limit)
        | (ws.picks_top + ws.count > ws.pick_limit)
    )


@step()
def _split(ws: Workspace, frame: Any) -> None:
    """List the branch's parts. The frame's was connected, so each touches something changed."""
    ws.nodes += 1
    ws.visit += 1
    frame[_NEXT] = frame[END] = frame[_FIRST]
    frame[_GAIN], frame[_REST] = ws.certain - frame[_CERTAIN], 0
    if ws.alive[frame[_PIVOT]]:
        _add_part(ws, frame, frame[_PIVOT])
    for place in range(frame[_MARK], ws.trail_top):
        v = ws.trail[place][VERTEX]
        if ws.trail[place][KIND] == FOLLOWS:
            continue
        if ws.alive[v] and ws.visited[v] != ws.visit:
            _add_part(ws, frame, v)
        for arc in range(ws.start[v], ws.start[v] + ws.degree[v]):
            u = ws.heads[arc]
            if ws.alive[u] and ws.visited[u] != ws.visit:
                _add_part(ws, frame, u)
        ws.work += 5 + ws.degree[v]


@step()
def _add_part(ws: Workspace, frame: Any, seed: int) -> None:
    """The largest part stays last, where the others' true weights give it the highest floor."""
    ws.visited[seed], ws.members[0] = ws.visit, seed
    size, place, pivot = 1, 0, seed
    while place < size:
        v = ws.members[place]
        place += 1
        if (ws.degree[v], ws.weight[v]) > (ws.degree[pivot], ws.weight[pivot]):
            pivot = v
        for arc in range(ws.start[v], ws.start[v] + ws.degree[v]):
            u = ws.heads[arc]
            ws.members[size] = u
            size += ws.visited[u] != ws.visit
            ws.visited[u] = ws.visit
        ws.work += 10 + 2 * ws.degree[v]
    row = frame[END]
    frame[END] += 1
    if row > frame[_FIRST] and ws.parts[row - 1][_SIZE] > size:
        for column in range(PART_COLUMNS):
            ws.parts[row][column] = ws.parts[row - 1][column]
        row -= 1
    part = ws.parts[row]
    part[_PIVOT], part[_BOUND], part[_SIZE] = pivot, cover_bound(ws, size), size
    frame[_REST] += part[_BOUND]


@step()
def _open_part(ws: Workspace, frame: Any) -> None:
    part, child = ws.parts[frame[_NEXT]], ws.frames[ws.depth + 1]
    frame[_NEXT] += 1
    frame[_REST] -= part[_BOUND]
    child[_PIVOT], child[_BOUND] = part[_PIVOT], part[_BOUND]
    child[FLOOR] = max(frame[FLOOR] - frame[_GAIN] - frame[_REST], 0)
    child[FOUND], child[_PICKS] = -1, ws.picks_top
    child[_MARK], child[_CERTAIN] = ws.trail_top, ws.certain
    child[_UNTRIED], child[_NEXT] = 1, -1
    child[_FIRST] = child[END] = frame[END]
    ws.depth += 1
    take(ws, child[_PIVOT])


@step()
def _close_branch(ws: Workspace, frame: Any) -> None:
    solved = frame[_PICKS] + max(frame[FOUND], 0)
    if frame[_GAIN] > frame[FLOOR]:
        lift(ws, frame[_MARK], solved, frame[_PICKS])
        frame[FLOOR], frame[FOUND] = frame[_GAIN], ws.picks_top - frame[_PICKS]
    else:
        ws.picks_top = solved
    undo(ws, frame[_MARK])


@step()
def _close_part(ws: Workspace, frame: Any) -> None:
    """A part that cannot beat its floor ends its parent's branch."""
    ws.depth -= 1
    parent = ws.frames[ws.depth]
    if frame[FOUND] >= 0:
        parent[_GAIN] += frame[FLOOR]
    else:
        parent[_GAIN] = parent[_REST] = 0


@step()
def _raise_floors(ws: Workspace, floor: int) -> None:
    """Pass on a better set from elsewhere. A frame that has a set of its own keeps to that."""
    for depth in range(ws.depth + 1):
        frame = ws.frames[depth]
        if frame[FOUND] < 0:
            frame[FLOOR] = max(frame[FLOOR], floor)
        floor = frame[FLOOR] - frame[_GAIN] - frame[_REST] if frame[_NEXT] >= 0 else 0


@step()
def _open_bound(ws: Workspace) -> int:
    """The most that the open branches can still give, or the floor."""
    bound = 0
    for depth in range(ws.depth, -1, -1):
        frame = ws.frames[depth]
        if frame[_UNTRIED] or frame[_NEXT] < 0:
            bound = frame[_BOUND]
        else:
            bound = min(frame[_BOUND], frame[_GAIN] + frame[_REST] + bound)
        bound = max(bound, frame[FLOOR])
    return bound

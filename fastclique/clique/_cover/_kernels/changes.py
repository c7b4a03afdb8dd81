"""The few changes that all reductions are made of, how to undo them, and how to lift a set."""

from fastclique._compile import step
from fastclique.clique._cover._kernels.queue import enqueue, enqueue_neighbours, note_lighter
from fastclique.clique._cover._kernels.workspace import Workspace

# Kinds of change. A held or shifted vertex is in the set unless one of its neighbours is.
# A merged or following vertex is in the set if the other vertex of its entry is.
_DROPPED, _HELD, _SHIFTED, _MERGED, _MADE, FOLLOWS = range(6)
KIND, VERTEX, _OTHER = range(3)


@step()
def attach(ws: Workspace, v: int) -> None:
    """Bring v to life, with the neighbours in its list. Their own lists have room."""
    start, degree = ws.start[v], ws.degree[v]
    for place in range(degree):
        u = ws.heads[start + place]
        back = ws.start[u] + ws.degree[u]
        ws.heads[back], ws.mirror[back] = v, place
        ws.mirror[start + place] = ws.degree[u]
        ws.degree[u] += 1
    ws.alive[v] = 1
    ws.left += 1
    ws.arcs += 2 * degree
    ws.total += ws.weight[v]
    ws.work += 10 + 4 * degree


@step()
def _detach(ws: Workspace, v: int) -> None:
    start, degree = ws.start[v], ws.degree[v]
    for arc in range(start, start + degree):
        u, place = ws.heads[arc], ws.mirror[arc]
        ws.degree[u] -= 1
        last = ws.start[u] + ws.degree[u]
        moved, back = ws.heads[last], ws.mirror[last]
        ws.heads[ws.start[u] + place], ws.mirror[ws.start[u] + place] = moved, back
        ws.mirror[ws.start[moved] + back] = place
    ws.alive[v] = 0
    ws.left -= 1
    ws.arcs -= 2 * degree
    ws.total -= ws.weight[v]
    ws.work += 10 + 6 * degree


@step()
def record(ws: Workspace, kind: int, v: int, other: int) -> None:
    entry = ws.trail[ws.trail_top]
    entry[KIND], entry[VERTEX], entry[_OTHER] = kind, v, other
    ws.trail_top += 1


@step()
def drop(ws: Workspace, v: int) -> None:
    """Leave v out of the set."""
    _detach(ws, v)
    record(ws, _DROPPED, v, 0)
    enqueue_neighbours(ws, v)


@step()
def take(ws: Workspace, v: int) -> None:
    """Count v's weight, and remove it with its neighbours."""
    _detach(ws, v)
    record(ws, _HELD, v, 0)
    ws.certain += ws.weight[v]
    for arc in range(ws.start[v], ws.start[v] + ws.degree[v]):
        drop(ws, ws.heads[arc])


@step()
def shift(ws: Workspace, v: int) -> None:
    """Count v's weight, remove it, and take that weight off its neighbours, which are heavier."""
    _detach(ws, v)
    record(ws, _SHIFTED, v, 0)
    ws.certain += ws.weight[v]
    ws.total -= ws.degree[v] * ws.weight[v]
    for arc in range(ws.start[v], ws.start[v] + ws.degree[v]):
        ws.weight[ws.heads[arc]] -= ws.weight[v]
        note_lighter(ws, ws.heads[arc])


@step()
def merge(ws: Workspace, v: int, twin: int) -> None:
    """Let the twin stand for both."""
    _detach(ws, v)
    record(ws, _MERGED, v, twin)
    ws.weight[twin] += ws.weight[v]
    ws.total += ws.weight[v]
    enqueue(ws, twin)
    enqueue_neighbours(ws, v)


@step()
def reserve(ws: Workspace, v: int, room: int) -> None:
    """Lists move, and never shrink, so whatever is undone fits where it was."""
    if ws.room[v] < room:
        for place in range(ws.degree[v]):
            ws.heads[ws.pool_top + place] = ws.heads[ws.start[v] + place]
            ws.mirror[ws.pool_top + place] = ws.mirror[ws.start[v] + place]
        ws.start[v], ws.room[v] = ws.pool_top, room + room // 2
        ws.pool_top += ws.room[v]


@step()
def make(ws: Workspace, v: int) -> None:
    """Add the next vertex, whose weight and list are written."""
    ws.count += 1
    attach(ws, v)
    record(ws, _MADE, v, 0)


@step()
def undo(ws: Workspace, mark: int) -> None:
    """Go back to when the trail had this length."""
    while ws.trail_top > mark:
        ws.trail_top -= 1
        entry = ws.trail[ws.trail_top]
        kind, v = entry[KIND], entry[VERTEX]
        if kind == _MADE:
            _detach(ws, v)
            ws.count -= 1
        elif kind == _MERGED:
            ws.weight[entry[_OTHER]] -= ws.weight[v]
            ws.total -= ws.weight[v]
        elif kind == _HELD:
            ws.certain -= ws.weight[v]
        elif kind == _SHIFTED:
            ws.certain -= ws.weight[v]
            ws.total += ws.degree[v] * ws.weight[v]
            for arc in range(ws.start[v], ws.start[v] + ws.degree[v]):
                ws.weight[ws.heads[arc]] += ws.weight[v]
        if kind < _MADE:
            attach(ws, v)


@step()
def is_free(ws: Workspace, v: int) -> bool:
    """Whether none of the neighbours in v's list is chosen."""
    taken = 0
    for arc in range(ws.start[v], ws.start[v] + ws.degree[v]):
        taken |= ws.chosen[ws.heads[arc]]
    return taken == 0


@step(forceinline=True)
def pick(ws: Workspace, v: int) -> None:
    ws.chosen[v] = 1
    ws.picks[ws.picks_top] = v
    ws.picks_top += 1


@step()
def lift(ws: Workspace, mark: int, source: int, target: int) -> None:
    """Turn the picks from `source` on into a set of the graph at `mark`, from `target` on.

    It gains the weight that has become certain since. The graph stays as it is.
    """
    for place in range(source, ws.picks_top):
        ws.chosen[ws.picks[place]] = 1
    for place in range(ws.trail_top - 1, mark - 1, -1):
        entry = ws.trail[place]
        kind, v = entry[KIND], entry[VERTEX]
        if kind == _MADE:
            ws.chosen[v] = 0
        elif kind != _DROPPED and (
            is_free(ws, v) if kind < _MERGED else ws.chosen[entry[_OTHER]] > 0
        ):
            pick(ws, v)
    for place in range(source, ws.picks_top):
        v = ws.picks[place]
        ws.picks[target] = v
        target += int(ws.chosen[v])
        ws.chosen[v] = 0
    ws.picks_top = target
    ws.work += 10 * (ws.trail_top - mark)

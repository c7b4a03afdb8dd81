"""The vertices whose surroundings have changed. Those of low degree are examined first."""

from fastclique._compile import step
from fastclique._compile.bits import highest_bit
from fastclique.clique._cover._kernels.workspace import TIERS, Workspace

# Bits of `waiting`. Each lower bit says that the vertex is in that tier's list.
_CHANGED = 1 << TIERS
_LIGHTER = 2 << TIERS


@step()
def enqueue(ws: Workspace, v: int) -> None:
    tier = min(highest_bit(ws.degree[v] | 1), TIERS - 1)
    if not ws.waiting[v] & 1 << tier:
        ws.behind[v][tier] = -1
        if ws.first[tier] < 0:
            ws.first[tier] = v
        else:
            ws.behind[ws.last[tier]][tier] = v
        ws.last[tier] = v
    ws.waiting[v] |= _CHANGED | 1 << tier


@step()
def enqueue_neighbours(ws: Workspace, v: int) -> None:
    for arc in range(ws.start[v], ws.start[v] + ws.degree[v]):
        enqueue(ws, ws.heads[arc])
    ws.work += 4 * ws.degree[v]


@step(forceinline=True)
def note_lighter(ws: Workspace, v: int) -> None:
    """Its neighbours hear when its turn comes: at once, a hub's leaves would cost their square."""
    ws.waiting[v] |= _LIGHTER
    enqueue(ws, v)


@step()
def dequeue(ws: Workspace) -> int:
    """The next live vertex to examine, or -1."""
    for tier in range(TIERS):
        while ws.first[tier] >= 0:
            v = ws.first[tier]
            ws.first[tier] = ws.behind[v][tier]
            state = ws.waiting[v]
            ws.waiting[v] = state & (_CHANGED - 1 - (1 << tier))
            if ws.alive[v] and state & _CHANGED:
                if state & _LIGHTER:
                    enqueue_neighbours(ws, v)
                return v
    return -1

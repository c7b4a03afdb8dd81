"""The reductions at one vertex. Each keeps some heaviest set within reach."""

from fastclique._compile import step
from fastclique.clique._cover._kernels.changes import drop, merge, shift, take
from fastclique.clique._cover._kernels.struction import struction
from fastclique.clique._cover._kernels.workspace import HUB, Workspace, fresh_stamp


@step()
def examine(ws: Workspace, v: int) -> None:
    """Apply the first rule that fits. Whatever it changes is examined again."""
    start, degree, stamp = ws.start[v], ws.degree[v], fresh_stamp(ws)
    around = 0
    for arc in range(start, start + degree):
        u = ws.heads[arc]
        ws.seen[u] = stamp
        around += ws.weight[u]
        ws.work += 3
        if degree > HUB and around > ws.weight[v]:
            return
    ws.work += 30
    if around <= ws.weight[v]:
        take(ws, v)
        return
    inner_arcs = _drop_replaceable(ws, v, around)
    if ws.degree[v] < degree:
        return
    if inner_arcs == degree * (degree - 1):
        shift(ws, v)
        return
    twin = _find_twin(ws, v)
    if twin >= 0:
        merge(ws, v, twin)
    elif degree <= ws.widest:
        struction(ws, v, degree + 1 - ws.saving)


@step()
def _drop_replaceable(ws: Workspace, v: int, around: int) -> int:
    """Drop each neighbour that v outweighs, along with all of v's neighbours that could join it.

    Domination is the case in which none could. Returns the arcs among v's neighbours.
    """
    inner_arcs, stamp = 0, ws.stamp
    for place in range(ws.degree[v] - 1, -1, -1):
        u = ws.heads[ws.start[v] + place]
        if ws.degree[u] > HUB:
            continue
        excluded = 0
        for arc in range(ws.start[u], ws.start[u] + ws.degree[u]):
            other = ws.heads[arc]
            is_shared = ws.seen[other] == stamp
            excluded += is_shared * ws.weight[other]
            inner_arcs += is_shared
        ws.work += 8 + 2 * ws.degree[u]
        if around - excluded <= ws.weight[v]:
            around -= ws.weight[u]
            drop(ws, u)
    return inner_arcs


@step()
def _find_twin(ws: Workspace, v: int) -> int:
    """Another vertex with just v's neighbours, which are marked, or -1."""
    u = ws.heads[ws.start[v]]
    for arc in range(ws.start[u], ws.start[u] + min(ws.degree[u], HUB)):
        twin = ws.heads[arc]
        if twin != v and ws.degree[twin] == ws.degree[v]:
            shared = 0
            while shared < ws.degree[v] and ws.seen[ws.heads[ws.start[twin] + shared]] == ws.stamp:
                shared += 1
            ws.work += 5 + shared
            if shared == ws.degree[v]:
                return twin
    return -1

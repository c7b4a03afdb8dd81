"""A quick bound: cliques whose prices pay for every vertex. A set meets each at most once."""

from fastclique._compile import step
from fastclique.clique._cover._kernels.workspace import HUB, Workspace, fresh_stamp

DEGREE_CLASSES = 64


@step()
def cover_bound(ws: Workspace, size: int) -> int:
    """Bound the first `size` of `members`, which hold all their neighbours."""
    _order_by_degree(ws, size)
    bound = 0
    for place in range(size):
        v = ws.ordered[place]
        while ws.unpaid[v] > 0:
            length = _grow_clique(ws, v)
            price = ws.unpaid[v]
            for index in range(length):
                price = min(price, ws.unpaid[ws.clique[index]])
            for index in range(length):
                ws.unpaid[ws.clique[index]] -= price
            ws.unpaid[v] -= price
            bound += price
    return bound


@step()
def _order_by_degree(ws: Workspace, size: int) -> None:
    """Vertices with few neighbours have the least choice of cliques, so they choose first."""
    for degree in range(DEGREE_CLASSES + 1):
        ws.tally[degree] = 0
    for place in range(size):
        v = ws.members[place]
        ws.unpaid[v] = ws.weight[v]
        ws.tally[min(ws.degree[v] + 1, DEGREE_CLASSES)] += 1
    for degree in range(DEGREE_CLASSES):
        ws.tally[degree + 1] += ws.tally[degree]
    for place in range(size):
        v = ws.members[place]
        degree = min(ws.degree[v], DEGREE_CLASSES - 1)
        ws.ordered[ws.tally[degree]] = v
        ws.tally[degree] += 1
    ws.work += 100 + 8 * size


@step()
def _grow_clique(ws: Workspace, v: int) -> int:
    """Write unpaid neighbours of v that are all adjacent into `clique`, and count them."""
    count = length = 0
    for arc in range(ws.start[v], ws.start[v] + ws.degree[v]):
        ws.joinable[count] = ws.heads[arc]
        count += ws.unpaid[ws.heads[arc]] > 0
    ws.work += 20 + 2 * ws.degree[v]
    while count:
        best = ws.joinable[0]
        for index in range(1, count):
            if ws.degree[ws.joinable[index]] < ws.degree[best]:
                best = ws.joinable[index]
        ws.clique[length] = best
        length += 1
        if count == 1 or ws.degree[best] > HUB:
            break
        stamp = fresh_stamp(ws)
        for arc in range(ws.start[best], ws.start[best] + ws.degree[best]):
            ws.seen[ws.heads[arc]] = stamp
        ws.work += 20 + ws.degree[best] + 3 * count
        kept = 0
        for index in range(count):
            ws.joinable[kept] = ws.joinable[index]
            kept += ws.seen[ws.joinable[index]] == stamp
        count = kept
    return length

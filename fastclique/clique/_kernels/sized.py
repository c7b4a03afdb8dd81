"""Choose the vertices to branch on when exactly `missing` more are wanted.

Colour the pool without splitting. With fewer colours than `missing` there is no such clique. If
not, give each vertex a floor, such that every such clique's floors have the same sum: that sum
comes off the gap, and only the weight above the floors is left to cover.
"""

from fastclique._compile import step
from fastclique.clique._kernels.colouring import cover, gather_class
from fastclique.clique._kernels.sets import Set, clear, copy, count, first
from fastclique.clique._kernels.words import (
    HIGHEST,
    LOWEST,
    bit,
    clipped_difference,
    copy_block,
)
from fastclique.clique._kernels.workspace import Workspace


@step()
def cover_sized(ws: Workspace, pool: Set, todo: Set, gap: int, missing: int) -> int:
    """Set `todo` so that the rest of the pool has no such clique above `gap`, as `cover` does."""
    colours = _partition(ws, pool)
    clear(todo, ws.words)
    ws.classes = colours
    if colours < missing:
        return HIGHEST
    # Every such clique meets the classes from the `missing`th on, and each class if they are few.
    start, stop = ws.keys[missing - 1], ws.keys[colours]
    if colours == missing:
        for colour in range(colours):
            if ws.keys[colour + 1] - ws.keys[colour] < stop - start:
                start, stop = ws.keys[colour], ws.keys[colour + 1]
    for place in range(start, stop):
        todo[ws.order[place] >> 6] |= bit(ws.order[place])
    heavy = ws.spare[7]
    budget = _take_floors(ws, heavy, colours, gap, missing)
    if budget < 0:
        return 0
    budget = cover(ws, heavy, ws.excess, budget)
    if count(heavy, ws.words) < stop - start:
        copy(todo, heavy, ws.words)
    return budget


@step()
def _partition(ws: Workspace, pool: Set) -> int:
    """Class c is `order[keys[c]:keys[c + 1]]`; its weights run from `tile[c]` to `heads[c]`."""
    left, colours = ws.spare[1], 0
    copy(left, pool, ws.words)
    for i in range((ws.n + 63) >> 6):
        copy_block(ws.residual, ws.weights, 64 * i)
    ws.keys[0], vertex = 0, first(left, 0, ws.words)
    while vertex >= 0:
        stop, ws.tile[colours] = gather_class(ws, left, vertex, ws.keys[colours], ws.words)
        head = LOWEST
        for place in range(ws.keys[colours], stop):
            member = ws.order[place]
            left[member >> 6] ^= bit(member)
            head = max(head, ws.weights[member])
        ws.heads[colours] = head
        colours += 1
        ws.keys[colours], vertex = stop, first(left, vertex >> 6, ws.words)
    ws.work += (12 + ws.words) * (ws.keys[colours] + colours)
    return colours


@step()
def _take_floors(ws: Workspace, heavy: Set, colours: int, gap: int, missing: int) -> int:
    """Fill `excess`, mark in `heavy` who has any, and return the gap less the floors.

    Sums are clipped. That only ever lowers the budget, which stays below a clipped excess.
    """
    if gap == LOWEST:
        return -1
    common = min(_ranked_head(ws, colours, missing), gap // missing)
    clear(heavy, ws.words)
    for colour in range(colours):
        floor = ws.tile[colour] if colours == missing else common
        if colour < missing and gap > LOWEST:
            gap = clipped_difference(gap, floor)
        for place in range(ws.keys[colour], ws.keys[colour + 1]):
            vertex = ws.order[place]
            ws.excess[vertex] = clipped_difference(ws.weights[vertex], floor)
            heavy[vertex >> 6] |= bit(vertex) if ws.excess[vertex] > 0 else 0
    return min(gap, HIGHEST - 1)


@step()
def _ranked_head(ws: Workspace, colours: int, rank: int) -> int:
    """The `rank`th largest of the classes' heaviest weights: the floor that gives most."""
    low, high = LOWEST, HIGHEST
    for colour in range(colours):
        head = ws.heads[colour]
        if low < head <= high:
            as_heavy = 0
            for other in range(colours):
                as_heavy += ws.heads[other] >= head
            if as_heavy >= rank:
                low = head
            else:
                high = head - 1
    return low

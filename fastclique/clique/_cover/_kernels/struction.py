"""The extended weighted struction of Gellner, Lamm, Schulz, Strash and Zaválnij.

Some heaviest set has the centre, or else neighbours of it that together outweigh it. So the
centre's weight is certain, and it and its neighbours give way to a clique with one vertex for each
such set of neighbours, weighing the excess. Folding a vertex of degree two is the simplest case.
"""

from typing import Any

import numpy as np

from fastclique._compile import step
from fastclique._compile.bits import lowest_bit, popcount
from fastclique.clique._cover._kernels.changes import FOLLOWS, make, record, reserve, take
from fastclique.clique._cover._kernels.queue import enqueue
from fastclique.clique._cover._kernels.workspace import (
    MOST_NEIGHBOURS,
    MOST_OUTSIDERS,
    MOST_SETS,
    REACH_WORDS,
    Workspace,
    fresh_stamp,
)

# A row for a set of the centre's neighbours: first its reach, a bit for each outsider adjacent to
# it; then its weight, a bit for each member, and a bit for each neighbour that could still join.
_WEIGHT, _MEMBERS, _JOINABLE = range(REACH_WORDS, REACH_WORDS + 3)
SET_COLUMNS = 8

_PATIENCE = 16  # sets to look at, for each one that may be kept
_INT64_MAX = 2**63 - 1
_ONE = np.int64(1)


@step()
def struction(ws: Workspace, centre: int, allowed: int) -> bool:
    """Apply it, unless it would make more than `allowed` vertices. Returns whether it did."""
    outsiders = _survey(ws, centre)
    if outsiders < 0:
        return False
    count = _list_sets(ws, centre, allowed)
    if count > allowed or not _sums_fit(ws, centre, count):
        return False
    if not _lists_fit(ws, outsiders, count):
        enqueue(ws, centre)
        return False
    take(ws, centre)
    for place in range(outsiders):
        u = ws.outsiders[place]
        reserve(ws, u, ws.degree[u] + count)
    for index in range(count):
        _make_vertex(ws, centre, index, count)
    for v in range(ws.count - count, ws.count):
        enqueue(ws, v)
    return True


@step()
def _survey(ws: Workspace, centre: int) -> int:
    """Write each neighbour as a set of one. Returns the outsiders' count, or -1 for too many."""
    start, degree, stamp = ws.start[centre], ws.degree[centre], fresh_stamp(ws)
    ws.seen[centre], ws.slot[centre] = stamp, MOST_OUTSIDERS + MOST_NEIGHBOURS
    for place in range(degree):
        u = ws.heads[start + place]
        ws.seen[u], ws.slot[u] = stamp, MOST_OUTSIDERS + place
    outsiders = 0
    for place in range(degree):
        u, row = ws.heads[start + place], ws.singles[place]
        for word in range(REACH_WORDS + 1):
            row[word] = 0
        for arc in range(ws.start[u], ws.start[u] + ws.degree[u]):
            other = ws.heads[arc]
            if ws.seen[other] != stamp:
                if outsiders == MOST_OUTSIDERS:
                    return -1
                ws.seen[other], ws.slot[other] = stamp, outsiders
                ws.outsiders[outsiders] = other
                outsiders += 1
            row[ws.slot[other] >> 6] |= _ONE << (ws.slot[other] & 63)
        row[_JOINABLE] = ~row[REACH_WORDS]  # the neighbours' slots fill the word after the reach
        row[_WEIGHT] = ws.weight[u]
        ws.work += 10 + 4 * ws.degree[u]
    return outsiders


@step()
def _list_sets(ws: Workspace, centre: int, allowed: int) -> int:
    """Count the independent sets of neighbours that outweigh the centre, and keep the useful."""
    empty = ws.growing[0]
    empty[_JOINABLE] = (_ONE << ws.degree[centre]) - 1
    depth = count = 0
    hopeless = min(allowed + allowed // 2 + 2, MOST_SETS - 1)
    for _ in range(_PATIENCE * (allowed + 4)):
        while depth >= 0 and ws.growing[depth][_JOINABLE] == 0:
            depth -= 1
        if depth < 0:
            return count
        old, new = ws.growing[depth], ws.growing[depth + 1]
        place = lowest_bit(old[_JOINABLE])
        single = ws.singles[place]
        old[_JOINABLE] &= old[_JOINABLE] - 1
        for word in range(REACH_WORDS):
            new[word] = old[word] | single[word]
        new[_WEIGHT] = old[_WEIGHT] + single[_WEIGHT]
        new[_MEMBERS] = old[_MEMBERS] | _ONE << place
        new[_JOINABLE] = old[_JOINABLE] & single[_JOINABLE]
        depth += 1
        ws.work += 15 + 3 * count
        if new[_WEIGHT] > ws.weight[centre]:
            count = _keep(ws, new, count)
            if count > hopeless:
                break
    return MOST_SETS + 1


@step(forceinline=True)
def _is_no_worse(one: Any, other: Any) -> bool:
    """A set that is as heavy as another, and reaches no further, can always replace it."""
    beyond = 0
    for word in range(REACH_WORDS):
        beyond |= one[word] & ~other[word]
    return (beyond == 0) & (one[_WEIGHT] >= other[_WEIGHT])


@step()
def _keep(ws: Workspace, new: Any, count: int) -> int:
    for index in range(count - 1, -1, -1):
        kept = ws.sets[index]
        if _is_no_worse(kept, new):
            return count
        if _is_no_worse(new, kept):
            count -= 1
            for column in range(SET_COLUMNS):
                kept[column] = ws.sets[count][column]
    for column in range(SET_COLUMNS):
        ws.sets[count][column] = new[column]
    return count + 1


@step()
def _sums_fit(ws: Workspace, centre: int, count: int) -> bool:
    """The new vertices can weigh more in all than those that they replace."""
    spare = _INT64_MAX - ws.certain - ws.total
    for place in range(ws.degree[centre]):
        spare += ws.singles[place][_WEIGHT]
    for index in range(count):
        spare -= ws.sets[index][_WEIGHT] - ws.weight[centre]
        if spare < 0:
            return False
    return True


@step()
def _lists_fit(ws: Workspace, outsiders: int, count: int) -> bool:
    """Whether the pool has room for each list to move. If not, Python is asked for more."""
    arcs = count * (2 * outsiders + count)
    for place in range(outsiders):
        arcs += ws.degree[ws.outsiders[place]]
    ws.pool_wanted = ws.pool_top + 2 * arcs
    return ws.pool_wanted <= ws.pool_limit


@step()
def _make_vertex(ws: Workspace, centre: int, index: int, count: int) -> None:
    v, row, degree = ws.count, ws.sets[index], index
    for word in range(REACH_WORDS):
        degree += popcount(row[word])
    ws.degree[v] = 0
    reserve(ws, v, degree - index + count)
    ws.weight[v], ws.degree[v] = row[_WEIGHT] - ws.weight[centre], degree
    arc = ws.start[v]
    for sibling in range(v - index, v):
        ws.heads[arc] = sibling
        arc += 1
    for word in range(REACH_WORDS):
        bits = row[word]
        for _ in range(popcount(bits)):
            place = lowest_bit(bits)
            ws.heads[arc] = ws.outsiders[64 * word + place]
            bits ^= _ONE << place
            arc += 1
    make(ws, v)
    members = row[_MEMBERS]
    while members:
        record(ws, FOLLOWS, ws.heads[ws.start[centre] + lowest_bit(members)], v)
        members &= members - 1

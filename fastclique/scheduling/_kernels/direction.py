"""Choosing the next move of the prices: the first half of a dual simplex pivot.

The prices are optimal when no share is negative and no fixed zone is oversold or undersold.
Each such fault gives a direction in which the bound falls.
"""

from math import inf

from fastclique._compile import step
from fastclique._compile.bits import lowest_bit
from fastclique._compile.lanes import (
    LANES,
    bits,
    first,
    greatest,
    larger,
    load,
    load_some,
    pick,
    spread,
    where,
)
from fastclique.scheduling._kernels.inverse import (
    add_column,
    free_zone,
    subtract_ties,
    swap_columns,
    weigh_pairs,
)
from fastclique.scheduling._kernels.members import adopt, demote_key, dequeue, enqueue, remove_tie
from fastclique.scheduling._kernels.prices import read_column
from fastclique.scheduling._kernels.rows import USERS_AT_ONCE, fill
from fastclique.scheduling._kernels.workspace import NONE, SHARE_TOLERANCE, Workspace

_DENSE = 12  # after a move of this many prices, a careful choice saves more than it costs


@step()
def choose_move(ws: Workspace) -> bool:
    """Put a downhill move in the inverse's last column. False if the prices are optimal.

    While moves are small, the first faulty station will do, and negative shares go before it.
    """
    careful = ws.moves >= _DENSE
    if careful:
        weigh_pairs(ws)
    while True:
        pair, steepest = _most_overdrawn(ws)
        zone, excess = NONE, 0.0
        for _ in range(ws.waiting if careful or pair == NONE else 0):
            j, score, fault = _worst_zone(ws, ws.queue[ws.front])
            if score > steepest:
                zone, steepest, excess = j, score, fault
            if j != NONE and not careful:
                break
            b = dequeue(ws)
            if j != NONE:
                enqueue(ws, b)
        if zone == NONE:
            if pair != NONE:
                _break_tie(ws, pair)
            return pair != NONE
        if excess > 0 or not _find_idle_buyer(ws, zone):
            _release_zone(ws, zone, excess)
            return True


@step(forceinline=True)
def _most_overdrawn(ws: Workspace) -> tuple[int, float]:
    """The pair whose negative share gives the steepest move, and that steepness squared."""
    worst, steepest = NONE, 0.0
    for r in range(ws.ties if ws.overdrawn else 0):
        p = ws.tie[r]
        key = ws.key[ws.user[p]]
        p = key if ws.share[key] < ws.share[p] else p
        if ws.share[p] < -SHARE_TOLERANCE:
            score = ws.share[p] * ws.share[p] / (ws.weight[p] or 1.0)
            if score > steepest:
                worst, steepest = p, score
    ws.overdrawn = worst != NONE
    return worst, steepest


@step(forceinline=True)
def _worst_zone(ws: Workspace, b: int) -> tuple[int, float, float]:
    """The fixed zone with the steepest move, that steepness squared, and its demand less 1.

    A member whose benefit equals the price may buy or not, as suits. At the floor price, which
    only blanking has, a zone may stay unsold.
    """
    worst, steepest, excess, end = NONE, 0.0, 0.0, (b + 1) * ws.zones
    for j in range(b * ws.zones, end, LANES):
        price = load_some(ws.price, j, end - j, 0.0)
        over, under, weight = spread(-1.0), spread(1.0), spread(1.0)
        p = ws.first_member[b]
        while p != NONE:
            benefit = load_some(ws.benefit[ws.user[p]], j, end - j, -inf)
            over = where(benefit > price, over + ws.share[p], over)
            under = where(benefit >= price, under - ws.share[p], under)
            weight = where(benefit >= price, weight + ws.weight[p], weight)
            p = ws.following[p]
        fault = larger(over, where(price > ws.floor, under, 0.0))
        faulty = fault * load_some(ws.fixed, j, end - j, 0.0) > SHARE_TOLERANCE
        if bits(faulty):
            scores = where(faulty, fault * fault / weight, 0.0)
            score = greatest(scores)
            if score > steepest:
                lane = first(scores == score)
                worst, steepest = j + lane, score
                excess = pick(where(over > 0.0, over, 0.0 - under), lane)
    ws.work += 2 + ws.zones
    return worst, steepest, excess


@step()
def _find_idle_buyer(ws: Workspace, j: int) -> bool:
    """An idle user who would pay the price sells the zone without a pivot.

    That is most often the zone's rival, which saves a strided pass over every user.
    """
    b, rival = ws.station_of[j], int(ws.rival[j])
    for u in range(rival, min(rival + USERS_AT_ONCE, ws.users) if ws.unread[j] else 0):
        if (ws.benefit[u][j] >= ws.price[j]) & (ws.key[u] == NONE) & (ws.gain[b][u] > -inf):
            adopt(ws, u, b)
            return True
    read_column(ws, j)
    column = ws.column[ws.slot[j]]
    for start in range(0, ws.span, LANES):
        willing = (load(column, start) >= ws.price[j]) & (load(ws.gain[b], start) > -inf)
        lanes = bits(willing & (load(ws.profit, start) == 0.0))
        while lanes:
            u = start + lowest_bit(lanes)
            if ws.key[u] == NONE:
                adopt(ws, u, b)
                return True
            lanes &= lanes - 1
    return False


@step()
def _release_zone(ws: Workspace, j: int, excess: float) -> None:
    """Move a fixed price towards balance, and the free prices so as to keep every tie."""
    read_column(ws, j)
    b, last, sign = ws.station_of[j], ws.frees, 1.0 if excess > 0 else -1.0
    for i in range(last):
        ws.inverse[i][last] = 0.0
    p = ws.first_member[b]
    while p != NONE:
        benefit = ws.benefit[ws.user[p]][j]
        buys = benefit > ws.price[j] if excess > 0 else benefit >= ws.price[j]
        ws.above[p][j - b * ws.zones] = buys
        if buys & (ws.sibling[p] != p):
            if ws.key[ws.user[p]] == p:
                subtract_ties(ws, last, p, -sign)
            else:
                add_column(ws, last, ws.place[p], -sign)
        p = ws.following[p]
    fill(ws.inverse[last], last + 1, 0.0)
    ws.inverse[last][last] = sign
    free_zone(ws, j)
    ws.slope = -abs(excess)


@step()
def _break_tie(ws: Workspace, p: int) -> None:
    """Move the free prices so that a pair with a negative share falls behind its siblings."""
    u, b = ws.user[p], ws.station[p]
    if ws.key[u] == p:
        _change_key(ws, p)
    ws.slope = ws.share[p]
    swap_columns(ws, ws.place[p], ws.ties - 1)
    remove_tie(ws, p)
    ws.gain[b][u] = ws.profit[u]
    enqueue(ws, b)
    enqueue(ws, ws.station[ws.key[u]])


@step()
def _change_key(ws: Workspace, key: int) -> None:
    """Ties are measured against the key, so the old key's column is minus the sum of theirs."""
    heir = ws.sibling[key]
    for i in range(ws.frees):
        row, summed, p = ws.inverse[i], 0.0, heir
        while p != key:
            summed += row[ws.place[p]]
            p = ws.sibling[p]
        row[ws.place[heir]] = -summed
    demote_key(ws, key)

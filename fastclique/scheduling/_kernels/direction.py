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
from fastclique.scheduling._kernels.state import (
    NONE,
    SHARE_TOLERANCE,
    Basis,
    Problem,
)

_DENSE = 12  # after a move of this many prices, a careful choice saves more than it costs


@step()
def choose_move(problem: Problem, basis: Basis) -> bool:
    """Put a downhill move in the inverse's last column. False if the prices are optimal.

    While moves are small, the first faulty station will do, and negative shares go before it.
    """
    careful = basis.moves >= _DENSE
    if careful:
        weigh_pairs(basis)
    while True:
        pair, steepest = _most_overdrawn(basis)
        zone, excess = NONE, 0.0
        for _ in range(basis.waiting if careful or pair == NONE else 0):
            j, score, fault = _worst_zone(problem, basis, basis.queue[basis.front])
            if score > steepest:
                zone, steepest, excess = j, score, fault
            if j != NONE and not careful:
                break
            b = dequeue(basis)
            if j != NONE:
                enqueue(basis, b)
        if zone == NONE:
            if pair != NONE:
                _break_tie(basis, pair)
            return pair != NONE
        if excess > 0 or not _find_idle_buyer(problem, basis, zone):
            _release_zone(problem, basis, zone, excess)
            return True


@step(forceinline=True)
def _most_overdrawn(basis: Basis) -> tuple[int, float]:
    """The pair whose negative share gives the steepest move, and that steepness squared."""
    worst, steepest = NONE, 0.0
    for r in range(basis.ties if basis.overdrawn else 0):
        p = basis.tie[r]
        key = basis.key[basis.user[p]]
        p = key if basis.share[key] < basis.share[p] else p
        if basis.share[p] < -SHARE_TOLERANCE:
            score = basis.share[p] * basis.share[p] / (basis.weight[p] or 1.0)
            if score > steepest:
                worst, steepest = p, score
    basis.overdrawn = worst != NONE
    return worst, steepest


@step(forceinline=True)
def _worst_zone(problem: Problem, basis: Basis, b: int) -> tuple[int, float, float]:
    """The fixed zone with the steepest move, that steepness squared, and its demand less 1.

    A member whose benefit equals the price may buy or not, as suits. At the floor price, which
    only blanking has, a zone may stay unsold.
    """
    worst, steepest, excess, end = NONE, 0.0, 0.0, (b + 1) * problem.zones
    for j in range(b * problem.zones, end, LANES):
        price = load_some(basis.price, j, end - j, 0.0)
        over, under, weight = spread(-1.0), spread(1.0), spread(1.0)
        p = basis.first_member[b]
        while p != NONE:
            benefit = load_some(problem.benefit[basis.user[p]], j, end - j, -inf)
            over = where(benefit > price, over + basis.share[p], over)
            under = where(benefit >= price, under - basis.share[p], under)
            weight = where(benefit >= price, weight + basis.weight[p], weight)
            p = basis.following[p]
        fault = larger(over, where(price > problem.floor, under, 0.0))
        faulty = fault * load_some(basis.fixed, j, end - j, 0.0) > SHARE_TOLERANCE
        if bits(faulty):
            scores = where(faulty, fault * fault / weight, 0.0)
            score = greatest(scores)
            if score > steepest:
                lane = first(scores == score)
                worst, steepest = j + lane, score
                excess = pick(where(over > 0.0, over, 0.0 - under), lane)
    basis.work += 2 + problem.zones
    return worst, steepest, excess


@step()
def _find_idle_buyer(problem: Problem, basis: Basis, j: int) -> bool:
    """An idle user who would pay the price sells the zone without a pivot.

    That is most often the zone's rival, which saves a strided pass over every user.
    """
    b, rival = problem.station_of[j], int(problem.rival[j])
    for u in range(rival, min(rival + USERS_AT_ONCE, problem.users) if basis.unread[j] else 0):
        if (
            (problem.benefit[u][j] >= basis.price[j])
            & (basis.key[u] == NONE)
            & (basis.gain[b][u] > -inf)
        ):
            adopt(problem, basis, u, b)
            return True
    read_column(problem, basis, j)
    column = basis.column[basis.slot[j]]
    for start in range(0, problem.span, LANES):
        willing = (load(column, start) >= basis.price[j]) & (load(basis.gain[b], start) > -inf)
        lanes = bits(willing & (load(basis.profit, start) == 0.0))
        while lanes:
            u = start + lowest_bit(lanes)
            if basis.key[u] == NONE:
                adopt(problem, basis, u, b)
                return True
            lanes &= lanes - 1
    return False


@step()
def _release_zone(problem: Problem, basis: Basis, j: int, excess: float) -> None:
    """Move a fixed price towards balance, and the free prices so as to keep every tie."""
    read_column(problem, basis, j)
    b, last, sign = problem.station_of[j], basis.frees, 1.0 if excess > 0 else -1.0
    for i in range(last):
        basis.inverse[i][last] = 0.0
    p = basis.first_member[b]
    while p != NONE:
        benefit = problem.benefit[basis.user[p]][j]
        buys = benefit > basis.price[j] if excess > 0 else benefit >= basis.price[j]
        basis.above[p][j - b * problem.zones] = buys
        if buys & (basis.sibling[p] != p):
            if basis.key[basis.user[p]] == p:
                subtract_ties(basis, last, p, -sign)
            else:
                add_column(basis, last, basis.place[p], -sign)
        p = basis.following[p]
    fill(basis.inverse[last], last + 1, 0.0)
    basis.inverse[last][last] = sign
    free_zone(basis, j)
    basis.slope = -abs(excess)


@step()
def _break_tie(basis: Basis, p: int) -> None:
    """Move the free prices so that a pair with a negative share falls behind its siblings."""
    u, b = basis.user[p], basis.station[p]
    if basis.key[u] == p:
        _change_key(basis, p)
    basis.slope = basis.share[p]
    swap_columns(basis, basis.place[p], basis.ties - 1)
    remove_tie(basis, p)
    basis.gain[b][u] = basis.profit[u]
    enqueue(basis, b)
    enqueue(basis, basis.station[basis.key[u]])


@step()
def _change_key(basis: Basis, key: int) -> None:
    """Ties are measured against the key, so the old key's column is minus the sum of theirs."""
    heir = basis.sibling[key]
    for i in range(basis.frees):
        row, summed, p = basis.inverse[i], 0.0, heir
        while p != key:
            summed += row[basis.place[p]]
            p = basis.sibling[p]
        row[basis.place[heir]] = -summed
    demote_key(basis, key)

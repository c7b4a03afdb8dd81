"""How far the prices may move: the ratio test of a dual simplex pivot.

The bound is linear along the move until a price meets a member's benefit or the floor, or a user
comes to gain as much at another station. Each step here shortens `length` to one such event.
"""

from fastclique._compile import step
from fastclique._compile.lanes import LANES, bits, first, larger, least, load, where
from fastclique.scheduling._kernels.state import (
    NONE,
    SMALLEST_PIVOT,
    Basis,
    Problem,
)

FLOOR = -2  # as the user at whose benefit a zone stops


@step(forceinline=True)
def _stop_at(basis: Basis, length: float, zone: int, user: int, station: int) -> None:
    basis.probe = basis.length
    basis.length = length if length > 0 else 0.0
    basis.stop_zone = zone
    basis.stop_user = user
    basis.stop_station = station


@step()
def meet_members(problem: Problem, basis: Basis, b: int) -> None:
    """Stop at a member's benefit, and note how fast each key's profit falls."""
    p = basis.first_member[b]
    while p != NONE:
        fall, u = meet_pair(problem, basis, p), basis.user[p]
        if basis.key[u] == p:
            basis.fall[u] = fall
            basis.affected[basis.affects] = u
            basis.affects += fall != 0
        p = basis.following[p]
    if problem.floor == 0:
        for m in range(basis.moves_at[b]):
            j = basis.moving_zone[b][m]
            if basis.pace[j] < -SMALLEST_PIVOT and basis.price[j] < basis.length * -basis.pace[j]:
                _stop_at(basis, basis.price[j] / -basis.pace[j], j, FLOOR, b)


@step(forceinline=True)
def meet_pair(problem: Problem, basis: Basis, p: int) -> float:
    """Stop where a member starts or ceases to buy a zone. Returns how fast its gain falls."""
    u, b, fall = basis.user[p], basis.station[p], 0.0
    for m in range(basis.moves_at[b]):
        j = basis.moving_zone[b][m]
        buys = float(basis.above[p][j - b * problem.zones])
        fall += buys * basis.pace[j]
        side = 2.0 * buys - 1.0
        closing, distance = side * basis.pace[j], side * (problem.benefit[u][j] - basis.price[j])
        if (closing > SMALLEST_PIVOT) & (distance < basis.length * closing):
            _stop_at(basis, distance / closing, j, u, b)
    return fall


@step()
def meet_rivals(problem: Problem, basis: Basis, b: int) -> None:
    """Stop where any user's gain at this moving station catches up with its profit.

    Gain less profit is convex in the length, so Newton's method from the right finds its first
    root in a few rounds: each takes the linear piece at the present length.
    """
    start = 0
    while (start < problem.span) & (basis.length > 0):
        lead, pace = load(basis.gain[b], start) - load(basis.profit, start), load(basis.fall, start)
        for m in range(basis.moves_at[b]):
            j = basis.moving_zone[b][m]
            surplus = load(basis.column[basis.slot[j]], start) - basis.price[j]
            buys = surplus > basis.length * basis.pace[j]
            lead = lead + (where(buys, surplus, 0.0) - larger(surplus, 0.0))
            pace = where(buys, pace - basis.pace[j], pace)
        ahead = (pace > SMALLEST_PIVOT) & (lead + basis.length * pace > 0.0)
        if bits(ahead):
            roots = where(ahead, (0.0 - lead) / where(ahead, pace, 1.0), basis.length)
            root = least(roots)
            if root < basis.length:
                _stop_at(basis, root, NONE, start + first(roots == root), b)
                continue
        start += LANES


@step()
def meet_still_stations(problem: Problem, basis: Basis) -> None:
    """Stop where a falling profit meets the user's gain at a station whose prices stay."""
    for i in range(basis.affects):
        u = basis.affected[i]
        fall, profit = basis.fall[u], basis.profit[u]
        if (fall > SMALLEST_PIVOT) & (basis.length > 0):
            for b in range(problem.stations):
                distance = profit - basis.gain[b][u]
                if distance < basis.length * fall and basis.moves_at[b] == 0:
                    _stop_at(basis, distance / fall, NONE, u, b)
            basis.work += problem.stations

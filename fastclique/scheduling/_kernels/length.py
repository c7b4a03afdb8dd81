"""How far the prices may move: the ratio test of a dual simplex pivot.

The bound is linear along the move until a price meets a member's benefit or the floor, or a user
comes to gain as much at another station. Each step here shortens `length` to one such event.
"""

from fastclique._compile import step
from fastclique._compile.lanes import LANES, bits, first, larger, least, load, where
from fastclique.scheduling._kernels.workspace import NONE, SMALLEST_PIVOT, Workspace

FLOOR = -2  # as the user at whose benefit a zone stops


@step(forceinline=True)
def _stop_at(ws: Workspace, length: float, zone: int, user: int, station: int) -> None:
    ws.probe = ws.length
    ws.length = length if length > 0 else 0.0
    ws.stop_zone = zone
    ws.stop_user = user
    ws.stop_station = station


@step()
def meet_members(ws: Workspace, b: int) -> None:
    """Stop at a member's benefit, and note how fast each key's profit falls."""
    p = ws.first_member[b]
    while p != NONE:
        fall, u = meet_pair(ws, p), ws.user[p]
        if ws.key[u] == p:
            ws.fall[u] = fall
            ws.affected[ws.affects] = u
            ws.affects += fall != 0
        p = ws.following[p]
    if ws.floor == 0:
        for m in range(ws.moves_at[b]):
            j = ws.moving_zone[b][m]
            if ws.pace[j] < -SMALLEST_PIVOT and ws.price[j] < ws.length * -ws.pace[j]:
                _stop_at(ws, ws.price[j] / -ws.pace[j], j, FLOOR, b)


@step(forceinline=True)
def meet_pair(ws: Workspace, p: int) -> float:
    """Stop where a member starts or ceases to buy a zone. Returns how fast its gain falls."""
    u, b, fall = ws.user[p], ws.station[p], 0.0
    for m in range(ws.moves_at[b]):
        j = ws.moving_zone[b][m]
        buys = float(ws.above[p][j - b * ws.zones])
        fall += buys * ws.pace[j]
        side = 2.0 * buys - 1.0
        closing, distance = side * ws.pace[j], side * (ws.benefit[u][j] - ws.price[j])
        if (closing > SMALLEST_PIVOT) & (distance < ws.length * closing):
            _stop_at(ws, distance / closing, j, u, b)
    return fall


@step()
def meet_rivals(ws: Workspace, b: int) -> None:
    """Stop where any user's gain at this moving station catches up with its profit.

    Gain less profit is convex in the length, so Newton's method from the right finds its first
    root in a few rounds: each takes the linear piece at the present length.
    """
    start = 0
    while (start < ws.span) & (ws.length > 0):
        lead, pace = load(ws.gain[b], start) - load(ws.profit, start), load(ws.fall, start)
        for m in range(ws.moves_at[b]):
            j = ws.moving_zone[b][m]
            surplus = load(ws.column[ws.slot[j]], start) - ws.price[j]
            buys = surplus > ws.length * ws.pace[j]
            lead = lead + (where(buys, surplus, 0.0) - larger(surplus, 0.0))
            pace = where(buys, pace - ws.pace[j], pace)
        ahead = (pace > SMALLEST_PIVOT) & (lead + ws.length * pace > 0.0)
        if bits(ahead):
            roots = where(ahead, (0.0 - lead) / where(ahead, pace, 1.0), ws.length)
            root = least(roots)
            if root < ws.length:
                _stop_at(ws, root, NONE, start + first(roots == root), b)
                continue
        start += LANES


@step()
def meet_still_stations(ws: Workspace) -> None:
    """Stop where a falling profit meets the user's gain at a station whose prices stay."""
    for i in range(ws.affects):
        u = ws.affected[i]
        fall, profit = ws.fall[u], ws.profit[u]
        if (fall > SMALLEST_PIVOT) & (ws.length > 0):
            for b in range(ws.stations):
                distance = profit - ws.gain[b][u]
                if distance < ws.length * fall and ws.moves_at[b] == 0:
                    _stop_at(ws, distance / fall, NONE, u, b)
            ws.work += ws.stations

"""Making a move of the prices, and mending the basis: the second half of a pivot."""

from fastclique._compile import step
from fastclique._compile.lanes import LANES, load, store
from fastclique.scheduling._kernels.incumbent import assume_worst
from fastclique.scheduling._kernels.inverse import (
    eliminate,
    express_tie,
    fix_zone,
    list_moves,
    shift_shares,
)
from fastclique.scheduling._kernels.length import (
    FLOOR,
    meet_members,
    meet_pair,
    meet_rivals,
    meet_still_stations,
)
from fastclique.scheduling._kernels.members import add_tie, adopt, enqueue, shift_share
from fastclique.scheduling._kernels.prices import move_price
from fastclique.scheduling._kernels.workspace import NONE, Workspace

_FAR = 1e290


@step()
def descend(ws: Workspace) -> None:
    """Follow the inverse's last column as far as the bound stays linear."""
    _aim(ws)
    _measure(ws)
    last = ws.frees - 1
    if ws.stop_zone == NONE:
        p = add_tie(ws, ws.stop_user, ws.stop_station)
        _flag_purchases(ws, p)
        express_tie(ws, p)
        shift_share(ws, p, ws.slope / ws.entering[last])
    else:
        for r in range(0, ws.frees, LANES):
            store(ws.entering, r, load(ws.inverse[ws.row_of[ws.stop_zone]], r))
    _move(ws)
    shift_shares(ws, last, -ws.slope / ws.entering[last])
    eliminate(ws, last)
    if ws.stop_zone != NONE:
        fix_zone(ws, ws.stop_zone)
        enqueue(ws, ws.station_of[ws.stop_zone])
    ws.pivots += 1


@step()
def _aim(ws: Workspace) -> None:
    """Sort the moving zones by station. If nothing stops the move, the fastest gets fixed."""
    last, fastest = ws.frees - 1, 0.0
    list_moves(ws, last)
    ws.stations_moving = ws.affects = 0
    for m in range(ws.moves):
        j, pace = ws.free[ws.moving_row[m]], ws.inverse[ws.moving_row[m]][last]
        b = ws.station_of[j]
        ws.pace[j] = pace
        ws.moving_station[ws.stations_moving] = b
        ws.stations_moving += ws.moves_at[b] == 0
        ws.moving_zone[b][ws.moves_at[b]] = j
        ws.moves_at[b] += 1
        ws.stop_zone = j if abs(pace) > fastest else ws.stop_zone
        fastest = abs(pace) if abs(pace) > fastest else fastest
    ws.stop_user = NONE
    ws.work += 60 + ws.moves * (10 + ws.span // 4)


@step(forceinline=True)
def _to_incumbent(ws: Workspace) -> float:
    """The length at which the bound would fall to the best schedule's value."""
    return max(0.0, min(_FAR, (ws.value - ws.estimate) / ws.slope))


@step()
def _measure(ws: Workspace) -> None:
    ws.length = _to_incumbent(ws)
    for i in range(ws.stations_moving):
        meet_members(ws, ws.moving_station[i])
    meet_still_stations(ws)
    for i in range(ws.stations_moving):
        meet_rivals(ws, ws.moving_station[i])
    if ws.length == _FAR:  # the bound falls for ever, so this node holds no schedule
        assume_worst(ws)
        ws.length = 0.0 if ws.unfit else _to_incumbent(ws)
    elif ws.stop_zone == NONE and ws.key[ws.stop_user] == NONE:
        # An idle user needs no tie: it becomes a member, and a price stops at its benefit.
        adopt(ws, ws.stop_user, ws.stop_station)
        ws.length = _FAR
        meet_pair(ws, ws.stop_user)


@step()
def _flag_purchases(ws: Workspace, p: int) -> None:
    """Which free zones a new tie buys, on the linear piece that brought it in."""
    benefit, first = ws.benefit[ws.user[p]], ws.station[p] * ws.zones
    for j in range(first, first + ws.zones):
        ws.above[p][j - first] = benefit[j] - ws.price[j] > ws.probe * ws.pace[j]


@step()
def _move(ws: Workspace) -> None:
    """Change prices and profits, and leave the move's scratch tables at zero."""
    for m in range(ws.moves):
        j = ws.free[ws.moving_row[m]]
        price = ws.price[j] + ws.length * ws.pace[j]
        if j == ws.stop_zone and ws.stop_user >= 0:
            price = ws.benefit[ws.stop_user][j]  # exactly, since demand tests for equality
            ws.hint[j] = 1.0 + ws.stop_user
        if price < ws.floor or (j == ws.stop_zone and ws.stop_user == FLOOR):
            price = ws.floor
        move_price(ws, j, price)
        ws.pace[j] = 0.0
        ws.moves_at[ws.station_of[j]] = 0
    for i in range(ws.affects):
        u = ws.affected[i]
        ws.profit[u] -= ws.length * ws.fall[u]
        ws.fall[u] = 0.0
    ws.estimate += ws.length * ws.slope

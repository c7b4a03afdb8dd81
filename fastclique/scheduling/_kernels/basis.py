"""Fitting the basis to prices that changed by other means than a pivot.

A basis is saved as one hint for each zone, beside its price:

    0: the opening price    1 + u: the benefit of user u    -1: the saved price
    below that: the saved price, and the zone is free; the hint names one tie and its key
"""

from math import inf

from fastclique._compile import step
from fastclique._compile.bits import lowest_bit
from fastclique._compile.lanes import LANES, bits, load
from fastclique._compile.struct import Floats
from fastclique.scheduling._kernels.inverse import begin_rebuild, continue_rebuild, free_zone
from fastclique.scheduling._kernels.members import (
    add_tie,
    adopt,
    clear_members,
    demote_key,
    join,
    leave,
    remove_tie,
)
from fastclique.scheduling._kernels.prices import open_prices, read_column
from fastclique.scheduling._kernels.rows import copy
from fastclique.scheduling._kernels.workspace import NONE, Workspace

_MOST_SAVED_TIES = 512  # their inverse is built within one call, so this bounds its time


@step()
def save_basis(ws: Workspace, prices: Floats, hints: Floats) -> None:
    copy(prices, ws.price, ws.frame)
    copy(hints, ws.hint, ws.frame)
    for r in range(min(ws.ties, ws.first_room - 2, _MOST_SAVED_TIES)):
        u, b = ws.user[ws.tie[r]], ws.station[ws.tie[r]]
        hints[ws.free[r]] = -2.0 - ((u * ws.stations + b) * ws.stations + ws.station[ws.key[u]])


@step()
def load_basis(ws: Workspace, prices: Floats, hints: Floats) -> None:
    """Take up a saved basis. The benefits may have changed since: only speed depends on it."""
    open_prices(ws)
    clear_members(ws)
    for j in range(ws.frame):
        hint = int(hints[j])
        if hint != 0:
            read_column(ws, j)
            price = ws.benefit[hint - 1][j] if hint > 0 else prices[j]
            ws.price[j] = max(ws.floor, price if price > -inf else prices[j])
            ws.hint[j] = hint
        if hint < -1:
            pair = (-2 - hint) // ws.stations
            u = pair // ws.stations
            if ws.key[u] == NONE:
                adopt(ws, u, -2 - hint - pair * ws.stations)
            add_tie(ws, u, pair - u * ws.stations)
            free_zone(ws, j)


@step()
def retighten(ws: Workspace) -> None:
    """Move the free prices to where the loaded ties hold again, under the present benefits."""
    _reflag(ws, 0.0)
    begin_rebuild(ws)
    while ws.rebuilt != NONE:
        continue_rebuild(ws)
    for r in range(ws.ties):
        p = ws.tie[r]
        ws.entering[r] = _gain_of(ws, p) - _gain_of(ws, ws.key[ws.user[p]])
    for i in range(ws.frees):
        price = ws.price[ws.free[i]]
        for r in range(ws.ties):
            price += ws.inverse[i][r] * ws.entering[r]
        ws.price[ws.free[i]] = max(ws.floor, price)


@step()
def _gain_of(ws: Workspace, p: int) -> float:
    gain = 0.0
    for j in range(ws.station[p] * ws.zones, (ws.station[p] + 1) * ws.zones):
        gain += max(0.0, ws.benefit[ws.user[p]][j] - ws.price[j])
    return gain


@step()
def reseat(ws: Workspace) -> None:
    """After an appraisal: keep the pairs that are their user's best, and seat whoever gains."""
    tolerance = 2e-13 * ws.magnitude / ws.frame
    for r in range(ws.ties - 1, -1, -1):
        if _lags(ws, ws.tie[r], tolerance):
            remove_tie(ws, ws.tie[r])
    for u in range(ws.users):
        key = ws.key[u]
        if key != NONE:
            if _lags(ws, key, tolerance):
                _replace_key(ws, key)
            ws.gain[ws.station[ws.key[u]]][u] = -inf
    for r in range(ws.ties):
        ws.gain[ws.station[ws.tie[r]]][ws.user[ws.tie[r]]] = -inf
    seat_gainers(ws)
    _reflag(ws, tolerance)
    begin_rebuild(ws)


@step()
def seat_gainers(ws: Workspace) -> None:
    for start in range(0, ws.span, LANES):
        lanes = bits(load(ws.profit, start) > 0.0)
        while lanes:
            u = start + lowest_bit(lanes)
            if ws.key[u] == NONE:
                adopt(ws, u, int(ws.favourite[u]))
            lanes &= lanes - 1


@step(forceinline=True)
def _lags(ws: Workspace, p: int, tolerance: float) -> bool:
    return ws.gain[ws.station[p]][ws.user[p]] < ws.profit[ws.user[p]] - tolerance


@step()
def _replace_key(ws: Workspace, key: int) -> None:
    u = ws.user[key]
    if ws.sibling[key] != key:
        demote_key(ws, key)
        remove_tie(ws, key)
    else:
        leave(ws, key)
        join(ws, key, u, int(ws.favourite[u]))
    ws.share[ws.key[u]] = 1.0


@step()
def _reflag(ws: Workspace, tolerance: float) -> None:
    """Who buys each free zone. A member with nothing to gain or lose keeps its choice."""
    for i in range(ws.frees):
        j = ws.free[i]
        b = ws.station_of[j]
        p = ws.first_member[b]
        while p != NONE:
            surplus = ws.benefit[ws.user[p]][j] - ws.price[j]
            if abs(surplus) > tolerance:
                ws.above[p][j - b * ws.zones] = surplus > 0
            p = ws.following[p]

"""Branch and bound over boxes of one zone's levels.

A rate is convex in every level but its sender's. With the tangent in that one level, the zone's
value becomes convex in each, so a corner of the box bounds it. The corners are searched by deciding
one station at a time. With on-off levels there is one box, and its corners are the answers.
"""

import math
from typing import Any

from numba import types

from fastclique._compile import kernel, readonly, step
from fastclique._compile.lanes import LANES, first, greatest, pick
from fastclique.power.joint._proof._kernels.zone import (
    Zone,
    consider,
    evaluate,
    evaluate_afresh,
    lay_out_pairs,
    open_zone,
    tangent_rates,
    threshold,
    total,
    try_levels,
)


@step()
def descend(ws: Zone, depth: int) -> None:
    """Start the next depth from this one's terms and tops."""
    for b in range(ws.stations):
        ws.term[depth + 1][b] = ws.term[depth][b]
    for block in range(ws.first_block[ws.stations]):
        ws.top[depth + 1][block] = ws.top[depth][block]
    ws.tried[depth + 1] = 0


@step()
def open_box(ws: Zone) -> None:
    """Begin on the last box that waits. Scaling all levels up raises every SINR."""
    ws.boxes -= 1
    low, high, pivot = ws.low[ws.boxes], ws.high[ws.boxes], ws.pivot[ws.boxes]
    count = full = 0
    for b in range(ws.stations):
        if high[b] == 1:
            count, full = count + 1, b
    if ws.scalable and count == 0:
        return
    if ws.scalable and count == 1:
        low[full] = pivot[full] = 1.0
    for b in range(ws.stations):
        ws.level[b], ws.own_level[b] = low[b], high[b]
    evaluate_afresh(ws, pivot)
    ws.depth = ws.tried[0] = 0


@step(forceinline=True)
def halfway(low: float, high: float, knee: float) -> float:
    """The level whose rate, log(1 + level / knee), is the mean of the rates at the two ends."""
    return (low * high + knee * (low + high)) / (math.sqrt((low + knee) * (high + knee)) + knee)


@step()
def knee_of(ws: Zone, b: int) -> float:
    """The level at which the user that bounds station b has an SINR of 1."""
    most, knee = -1.0, 1.0
    for block in range(ws.first_block[b], ws.first_block[b + 1]):
        earned, knees = tangent_rates(ws, block, ws.own_level[b], ws.pivot[ws.boxes][b])
        if greatest(earned) > most:
            most = greatest(earned)
            knee = pick(knees, first(earned == most) % LANES)
    return min(knee, 1e3 * ws.high[ws.boxes][b])


@step()
def split(ws: Zone, b: int) -> bool:
    """Halve the box at station b, if it can be. The half with the present corner comes next."""
    box = ws.boxes
    low, high, knee = ws.low[box][b], ws.high[box][b], knee_of(ws, b)
    middle = halfway(low, high, knee)
    if box + 2 > ws.room or not low < middle < high:
        return False
    for c in range(ws.stations):
        ws.low[box + 1][c], ws.high[box + 1][c] = ws.low[box][c], ws.high[box][c]
        ws.pivot[box + 1][c] = ws.pivot[box][c]
    upper = box + (ws.level[b] == high)
    ws.low[upper][b] = ws.high[2 * box + 1 - upper][b] = middle
    for half in range(box, box + 2):
        low, high = ws.low[half][b], ws.high[half][b]
        ws.pivot[half][b] = (4 * halfway(low, high, knee) + low + high) / 6
    ws.boxes, ws.depth = box + 2, -1
    return True


@step()
def at_corner(ws: Zone, bound: float) -> None:
    """Value the corner truly. If its bound still matters, split where the tangent errs most."""
    depth = ws.depth
    descend(ws, depth)
    evaluate(ws, depth + 1, 0, ws.stations, ws.level)
    consider(ws, total(ws, depth + 1))
    worst, error = -1, 0.0
    for b in range(ws.stations):
        if ws.term[depth][b] - ws.term[depth + 1][b] > error:
            worst, error = b, ws.term[depth][b] - ws.term[depth + 1][b]
    matters = bound > threshold(ws)
    if not (matters and worst >= 0 and not ws.on_off and split(ws, worst)):
        ws.bound, ws.depth = max(ws.bound, bound), depth - 1


@step(forceinline=True)
def richest_undecided(ws: Zone) -> int:
    chosen, most = -1, -1.0
    for b in range(ws.stations):
        if ws.level[b] < ws.own_level[b] and ws.term[ws.depth][b] > most:
            chosen, most = b, ws.term[ws.depth][b]
    return chosen


@step()
def visit(ws: Zone) -> None:
    """One move on the way to the corners: prune, or decide a station, or take that back."""
    depth, box = ws.depth, ws.boxes
    if ws.tried[depth] == 0:
        bound = total(ws, depth)
        if bound <= threshold(ws):
            ws.bound, ws.depth = max(ws.bound, bound), depth - 1
            return
        ws.station[depth] = richest_undecided(ws)
        if ws.station[depth] < 0:
            at_corner(ws, bound)
            return
    b, tried = ws.station[depth], ws.tried[depth]
    ws.level[b] = ws.high[box][b] if tried == 0 else ws.low[box][b]
    ws.own_level[b] = ws.low[box][b] if tried == 1 else ws.high[box][b]
    if tried == 2:
        ws.depth = depth - 1
        return
    ws.tried[depth], ws.depth = tried + 1, depth + 1
    descend(ws, depth)
    # At its low end a station is heard as before, and only its own term falls.
    evaluate(ws, depth + 1, b * tried, b + 1 if tried else ws.stations, ws.pivot[box])


_REAL, _TABLE = types.float64, readonly(types.float64, 2)


@kernel((types.int64, readonly(_REAL, 3), _TABLE, types.int64, _REAL, *[_TABLE] * 5))
def begin(
    handle: Any,
    snr: Any,
    worth: Any,
    z: int,
    gap: float,
    price: Any,
    low: Any,
    high: Any,
    hint: Any,
    other_hint: Any,
) -> None:
    """Set up the search of zone z. The last five are (B, Z); hints are levels to try first."""
    ws = open_zone(handle)
    lay_out_pairs(ws, snr, worth, z, gap)
    ws.scalable = 1 - ws.on_off
    for b in range(ws.stations):
        useful = ws.first_block[b + 1] > ws.first_block[b]
        ws.low[0][b], ws.high[0][b] = low[b, z], high[b, z] if useful else low[b, z]
        ws.pivot[0][b], ws.price[b] = 1.0 if ws.on_off else 0.25, price[b, z]
        ws.scalable &= price[b, z] == 0
    ws.best = -math.inf
    try_levels(ws, hint[:, z])
    try_levels(ws, other_hint[:, z])
    ws.bound, ws.boxes, ws.depth = ws.best, 1, -1


@kernel((types.int64, types.int64))
def search(handle: Any, budget: int) -> bool:
    """Go on for about `budget` blocks of rates. True once `bound` holds for the whole zone."""
    ws = open_zone(handle)
    stop = ws.work + budget
    while ws.work < stop:
        ws.work += 1
        if ws.depth >= 0:
            visit(ws)
        elif ws.boxes:
            open_box(ws)
        else:
            return True
    return False

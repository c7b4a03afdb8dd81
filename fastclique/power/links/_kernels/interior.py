"""Maximise the chords with the lowest SINRs as constraints, by a primal-dual interior point.

Without minimum rates the search can ignore those constraints: powers that leave the box are still
powers. With them, it needs the multipliers, and a point that meets them.
"""

import math

from fastclique._compile import fused, routine
from fastclique._compile.lanes import LANES, load, smaller, store, where
from fastclique.power.links._kernels.chords import measure, newton
from fastclique.power.links._kernels.rows import LN2, combine
from fastclique.power.links._kernels.workspace import Workspace

_STEPS = 40
_CENTRING = 0.1
_TO_THE_EDGE = 0.99
_LONGEST_MOVE = 2.0  # of a log power


@fused
def _begin(ws: Workspace, bounding: bool) -> None:
    for k in range(0, ws.width, LANES):
        store(ws.point, k, smaller(load(ws.point, k), 0.9))
    measure(ws)
    doubt = min(ws.bound - ws.enough, ws.bound / ws.lit_count) if bounding else 0.01 * ws.value
    barrier = 0.1 * max(doubt, 1e-3 * ws.value / ws.lit_count, 1e-200)
    for n in range(ws.lit_count):
        i = ws.lit[n]
        ws.slack[i] = max(ws.above[i] * LN2, 0.2)
        ws.push[i], ws.press[i] = barrier / ws.slack[i], barrier / -math.log(ws.point[i])
        ws.multiplier[i] = ws.slope[i] + ws.push[i]


@fused
def _direction(ws: Workspace, barrier: float) -> bool:
    for n in range(ws.lit_count):
        i = ws.lit[n]
        depth, stiffness = -math.log(ws.point[i]), ws.push[i] / ws.slack[i]
        wanted = ws.slope[i] + barrier / ws.slack[i] + stiffness * (ws.slack[i] - ws.above[i] * LN2)
        ws.stiffness[i], ws.second[i] = stiffness, wanted * ws.heard[i]
        # Where noise hardly counts, the barrier alone would send all powers far down together.
        ws.first[i] = (ws.press[i] + barrier) / depth + 1e-15 * (ws.multiplier[i] + stiffness)
        ws.move[i] = wanted - barrier / depth
    for k in range(0, ws.width, LANES):
        cost = load(ws.point, k) * combine(ws.into, ws.second, ws.lit, ws.lit_count, k)
        store(ws.move, k, where(load(ws.low, k) > 0.0, load(ws.move, k) - cost, 0.0))
    return newton(ws, ws.lit, ws.lit_count)


@fused
def _advance(ws: Workspace, barrier: float) -> None:
    """Go along the direction, no further than leaves every slack and multiplier positive."""
    for k in range(0, ws.width, LANES):
        store(ws.second, k, load(ws.move, k) * load(ws.point, k))
    for k in range(0, ws.width, LANES):
        louder = load(ws.heard, k) * combine(ws.out_of, ws.second, ws.lit, ws.lit_count, k)
        change = load(ws.move, k) - louder + load(ws.above, k) * LN2 - load(ws.slack, k)
        store(ws.first, k, change)
    primal = dual = _TO_THE_EDGE
    for n in range(ws.lit_count):
        i = ws.lit[n]
        depth, move, change = -math.log(ws.point[i]), ws.move[i], ws.first[i]
        ws.second[i] = (barrier - ws.push[i] * change) / ws.slack[i] - ws.push[i]
        ws.pivot[i] = (barrier + ws.press[i] * move) / depth - ws.press[i]
        primal = max(primal, move / depth, -change / ws.slack[i], abs(move) / _LONGEST_MOVE)
        dual = max(dual, -ws.second[i] / ws.push[i], -ws.pivot[i] / ws.press[i])
    primal, dual = _TO_THE_EDGE / primal, _TO_THE_EDGE / dual
    for n in range(ws.lit_count):
        i = ws.lit[n]
        ws.point[i] = min(max(1e-250, ws.point[i] * math.exp(primal * ws.move[i])), 1 - 1e-15)
        ws.slack[i] += primal * ws.first[i]
        ws.push[i] += dual * ws.second[i]
        ws.press[i] += dual * ws.pivot[i]
        ws.multiplier[i] = ws.slope[i] + ws.push[i]


@routine
def relax_within(ws: Workspace, bounding: bool) -> None:
    """Solve until the box closes or plainly cannot, or if not `bounding`, to the end."""
    _begin(ws, bounding)
    for done in range(_STEPS + 1):
        measure(ws)
        doubt = lack = 0.0
        for n in range(ws.lit_count):
            i = ws.lit[n]
            doubt += ws.push[i] * ws.slack[i] - ws.press[i] * math.log(ws.point[i])
            lack += abs(ws.gradient[i] - ws.press[i]) - min(ws.above[i], 0.0) * ws.multiplier[i]
        tolerance = 0.01 * min(ws.gap, 1e-3) * ws.value
        if bounding:
            if ws.bound <= ws.enough:
                return
            tolerance = max(tolerance, 0.1 * (ws.bound - ws.enough))
        if done == _STEPS or (doubt + lack < tolerance):
            return
        barrier = _CENTRING * max(doubt, min(lack, tolerance + 10 * doubt)) / (2 * ws.lit_count)
        if not _direction(ws, barrier):
            return
        _advance(ws, barrier)
        ws.work += 60 * ws.lit_count

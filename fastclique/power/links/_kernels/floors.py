"""Minimum rates. They are linear in the powers, so linear systems decide whether they hold."""

import math

from fastclique._compile import routine
from fastclique._compile.lanes import (
    LANES,
    bits,
    greatest,
    larger,
    least,
    load,
    smaller,
    spread,
    store,
    where,
)
from fastclique._compile.struct import Floats
from fastclique.power.links._kernels.problem import evaluate
from fastclique.power.links._kernels.rows import DOWN, combine, copy, select, solve
from fastclique.power.links._kernels.workspace import Workspace

_AMPLE = 1 + 1e-7  # floors that could be this much higher are met in full
_FULL = 1 + 4e-12
_SHORT = 1 - 5e-10  # the others are at the edge of the possible, and are met to within rounding


@routine
def _solve_for(ws: Workspace, sinr: Floats, factor: float, at_noise: bool) -> bool:
    """Put in `move` the least powers, without caps, that give `factor` times these SINRs.

    False if there are none. If not `at_noise`, solve for the right-hand side that `move` holds.
    """
    count = select(ws, sinr, ws.listed)
    for k in range(0, ws.width, LANES):
        need = load(sinr, k) * factor * load(ws.per_own, k)
        if at_noise:
            store(ws.move, k, need)
        for n in range(count):
            j = ws.listed[n]
            column = 0.0 - need * load(ws.out_of[j], k)
            store(ws.columns[j], k, where(load(ws.number, k) == float(j), 1.0, column))
    return solve(ws, ws.listed, count)


@routine
def find_least(ws: Workspace) -> bool:
    """Raise the box's least powers all the way to what its lowest SINRs need. False if too far."""
    short = int(not _solve_for(ws, ws.low, DOWN, True))
    for k in range(0, ws.width, LANES):
        store(ws.least, k, larger(load(ws.move, k), load(ws.least, k)))
        short |= bits(load(ws.least, k) > load(ws.most, k))
    return short == 0


@routine
def _reachable(ws: Workspace, factor: float) -> bool:
    fits = _solve_for(ws, ws.floor, factor, True)
    for i in range(ws.links):
        ws.aim[i] = ws.floor[i] * factor
        fits &= (ws.move[i] <= 1.0) & (ws.aim[i] <= ws.own[i])
    return fits


@routine
def find_inside(ws: Workspace) -> bool:
    """Set the aims, and powers that meet them with room to spare. False if there are none."""
    factor = _FULL if _reachable(ws, _AMPLE) else _SHORT
    if not _reachable(ws, factor):
        return False
    copy(ws, ws.move, ws.inside)
    # Along this direction, each link gains room in proportion to its least power.
    _solve_for(ws, ws.floor, factor, False)
    reach = spread(math.inf)
    for k in range(0, ws.width, LANES):
        reach = smaller((1.0 - load(ws.inside, k)) / load(ws.move, k), reach)
    length = least(reach)
    for k in range(0, ws.width, LANES):
        further = larger(length * load(ws.move, k), 0.0)
        store(ws.inside, k, smaller(load(ws.inside, k) + further, 1.0))
    return True


@routine
def _shortfall(ws: Workspace) -> bool:
    short = 0
    for k in range(0, ws.width, LANES):
        short |= bits(load(ws.sinr, k) < load(ws.aim, k) * DOWN)
    return short != 0


@routine
def evaluate_feasible(ws: Workspace) -> float:
    """Move the powers on trial towards `inside` until they meet the aims, and give their worth.

    That is −1 if rounding leaves them short.
    """
    worth = evaluate(ws)
    if not (ws.floors and _shortfall(ws)):
        return worth
    # The two shares add up to 1, but either may be too small to be found from the other.
    kept, taken = spread(1.0), spread(0.0)
    for k in range(0, ws.width, LANES):
        aim, sinr = load(ws.aim, k), load(ws.sinr, k)
        heard = 1.0 + combine(ws.out_of, ws.inside, ws.everyone, ws.links, k)
        spare = larger(load(ws.own, k) * load(ws.inside, k) - aim * heard, 0.0)
        lack, short = (aim - sinr) * load(ws.heard, k), sinr < aim * DOWN
        kept = smaller(kept, where(short, spare / (spare + lack), 1.0))
        taken = larger(taken, where(short, lack / (spare + lack), 0.0))
    for k in range(0, ws.width, LANES):
        mixed = least(kept) * load(ws.power, k) + greatest(taken) * load(ws.inside, k)
        store(ws.power, k, smaller(mixed, 1.0))
    worth = evaluate(ws)
    return -1.0 if _shortfall(ws) else worth

"""One step of the branch and bound: shrink a box, bound it, and split it if it stays open."""

import math

from fastclique._compile import fused, routine
from fastclique._compile.lanes import (
    LANES,
    bits,
    larger,
    load,
    smaller,
    spread,
    store,
    total,
    where,
)
from fastclique.power.links._kernels.chords import draw_chords, relax
from fastclique.power.links._kernels.floors import find_least
from fastclique.power.links._kernels.heap import pop, push
from fastclique.power.links._kernels.interior import relax_within
from fastclique.power.links._kernels.local import NO_LINK, climb
from fastclique.power.links._kernels.problem import evaluate
from fastclique.power.links._kernels.rows import DOWN, LN2, UP, copy, decay, largest, rate
from fastclique.power.links._kernels.shrink import DARK, lowest_sinr, shrink
from fastclique.power.links._kernels.workspace import Workspace

_FIRST_SPLIT = 0.5  # a dark link is split at this SINR,
_LATER_SPLIT = 0.2  # or at this part of its highest, if that is less
_AT_THE_POINT = 0.7  # how much a chord's error at the point counts, beside its greatest error
_OF_THE_DARK = 0.7  # and how much a dark link's whole worth counts
_SWEEPS = 4


@fused
def _survey(ws: Workspace) -> float:
    """Score each link in `pivot` by how far its bound is above its rate. The point's worth."""
    worth = spread(0.0)
    for k in range(0, ws.width, LANES):
        low, middle, weight = load(ws.low, k), load(ws.middle, k), load(ws.weight, k)
        base, slope, top = load(ws.base, k), load(ws.slope, k), load(ws.top, k)
        here = weight * rate(load(ws.sinr, k), spread(1.0))
        error = larger(base + slope * load(ws.above, k) - here, 0.0)
        worst = slope * rate(middle - low, low) - weight * rate(middle - low, 1.0 + low)
        score = _AT_THE_POINT * error + (1 - _AT_THE_POINT) * worst + 1e-6 * (top - base)
        score = where(low > 0.0, score, _OF_THE_DARK * top)
        store(ws.pivot, k, where(top - base > 1e-13 * ws.bound, score, 0.0))
        worth = worth + here
    return total(worth)


@fused
def _cut_back(ws: Workspace) -> bool:
    """Drop the powers and SINRs at which the bound falls to `enough`. True if a link lit up."""
    reach, lit_up = (ws.tangent - ws.enough) * LN2 * UP + 1e-11 * ws.tangent, 0
    for k in range(0, ws.width, LANES):
        low, least, most = load(ws.low, k), load(ws.least, k), load(ws.most, k)
        gradient, lit = load(ws.gradient, k), low > 0.0
        part = decay(reach / larger(gradient, 0.0 - gradient))
        store(ws.least, k, where(lit & (gradient > 0.0), larger(most * part, least), least))
        store(ws.most, k, where(lit & (gradient < 0.0), smaller(least / part, most), most))
        weight, toll, best = load(ws.weight, k), load(ws.toll, k), load(ws.middle, k)
        needed = (load(ws.top, k) * LN2 - reach) / (weight * UP - smaller(toll, weight))
        needed = larger(needed, lowest_sinr(best, (reach + toll * best * UP) / weight))
        split = smaller(load(ws.high, k) * _LATER_SPLIT, _FIRST_SPLIT)
        lights = (low == 0.0) & (needed > larger(0.1 * split, DARK))
        store(ws.low, k, where(lights, needed, low))
        lit_up |= bits(lights)
    return lit_up != 0


@fused
def _split(ws: Workspace) -> None:
    j = largest(ws, ws.pivot)
    low, high, middle = ws.low[j], ws.high[j], ws.middle[j]
    if low == 0.0:
        middle = min(high * _LATER_SPLIT, _FIRST_SPLIT)
    elif not low * 1.001 < middle < high * 0.999:
        middle = math.sqrt(low) * math.sqrt(high)
    if not ws.pivot[j] > 0.0 or high < 1e-130 or low > high * DOWN:
        ws.abandoned = max(ws.abandoned, ws.bound)
        return
    ws.high[j] = middle
    push(ws)
    ws.low[j], ws.high[j] = middle, high
    push(ws)


@routine
def branch(ws: Workspace) -> None:
    """Deal with the first open box. It leaves at most one more open than there were."""
    pop(ws)
    ws.iterations += 1
    ws.work += 60 * ws.width // LANES
    if ws.bound <= ws.enough or not shrink(ws):
        return
    if ws.floors:
        if not find_least(ws):
            return
        copy(ws, ws.move, ws.power)  # These meet the floors, however thin the box is.
        if evaluate(ws) > ws.value:
            climb(ws, NO_LINK, _SWEEPS)
    draw_chords(ws)
    if ws.floors:
        relax_within(ws, True)
    else:
        relax(ws)
    if ws.bound <= ws.enough:
        return
    if _survey(ws) > ws.value:
        copy(ws, ws.point, ws.power)
        climb(ws, NO_LINK, _SWEEPS)
        if ws.bound <= ws.enough:
            return
    if _cut_back(ws):
        push(ws)
    else:
        _split(ws)

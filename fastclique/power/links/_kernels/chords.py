"""Bound a box: each rate lies below its chord in log SINR, and the chords' sum is concave."""

import math

from fastclique._compile import fused, routine
from fastclique._compile.lanes import (
    LANES,
    larger,
    least,
    load,
    smaller,
    spread,
    store,
    total,
    where,
)
from fastclique._compile.struct import Ints
from fastclique.power.links._kernels.rows import (
    LN2,
    UP,
    clip,
    combine,
    log_ratio,
    rate,
    select,
    solve,
)
from fastclique.power.links._kernels.shrink import find_tolls
from fastclique.power.links._kernels.workspace import Workspace

_NEWTON_STEPS = 12
_DAMPING = 0.3  # times a gradient's size joins its curvature, so that no step is very long
_ROUNDING = 4e-13  # for each link and unit of multiplier: logarithms are below 1,000 in size


@fused
def _charge_tolls(ws: Workspace) -> None:
    """A dark link is left out of the interference. It counts for its best rate less its toll."""
    for k in range(0, ws.width, LANES):
        store(ws.heard, k, 1.0 + combine(ws.out_of, ws.least, ws.lit, ws.lit_count, k))
    find_tolls(ws, ws.slope)
    for k in range(0, ws.width, LANES):
        lit, weight, toll = load(ws.low, k) > 0.0, load(ws.weight, k), load(ws.toll, k)
        best = clip(weight / toll - 1.0, spread(0.0), load(ws.high, k))
        net = weight * rate(best, spread(1.0)) * UP - toll * best * (1 / LN2)
        store(ws.top, k, where(lit, load(ws.top, k), net))
        store(ws.middle, k, where(lit, load(ws.middle, k), best))


@routine
def draw_chords(ws: Workspace) -> None:
    """Set each lit link's chord, and put its power within the box."""
    count = select(ws, ws.point, ws.listed)
    for k in range(0, ws.width, LANES):
        store(ws.heard, k, 1.0 + combine(ws.out_of, ws.point, ws.listed, count, k))
    for k in range(0, ws.width, LANES):
        low, high, weight = load(ws.low, k), load(ws.high, k), load(ws.weight, k)
        lit, base, span = low > 0.0, weight * rate(low, spread(1.0)), rate(high - low, low)
        slope = (load(ws.top, k) - base) / span
        middle = clip(slope / (weight - slope), low, high)
        point = load(ws.point, k)
        point = where(point > 0.0, point, middle * load(ws.heard, k) * load(ws.per_own, k))
        store(ws.base, k, base)
        store(ws.span, k, where(lit, span, 0.0))
        store(ws.middle, k, middle)
        store(ws.slope, k, where(lit, weight * middle / (1.0 + middle), 0.0))
        store(ws.multiplier, k, load(ws.slope, k))
        store(ws.stiffness, k, spread(0.0))
        store(ws.point, k, where(lit, clip(point, load(ws.least, k), load(ws.most, k)), 0.0))
    _charge_tolls(ws)


@routine
def measure(ws: Workspace) -> None:
    """Lower the box's bound to that of the tangent plane at the point.

    It is valid at any point, with any multipliers that are not negative.
    """
    count, relaxed, rise, size = ws.lit_count, spread(0.0), spread(0.0), spread(0.0)
    for k in range(0, ws.width, LANES):
        low, multiplier = load(ws.low, k), load(ws.multiplier, k)
        per_heard = 1.0 / (1.0 + combine(ws.out_of, ws.point, ws.lit, count, k))
        sinr = load(ws.own, k) * load(ws.point, k) * per_heard
        above = where(low > 0.0, log_ratio(sinr, low), 0.0)
        store(ws.heard, k, per_heard)
        store(ws.sinr, k, sinr)
        store(ws.above, k, above)
        store(ws.price, k, multiplier * per_heard)
        # A convex function, less a line, is greatest at one of the two ends.
        ends = larger(load(ws.base, k), load(ws.top, k) - multiplier * load(ws.span, k))
        relaxed = relaxed + ends + multiplier * above
        size = size + multiplier + load(ws.top, k) * 1e-3
    for k in range(0, ws.width, LANES):
        point = load(ws.point, k)
        gradient = load(ws.multiplier, k) - point * combine(ws.into, ws.price, ws.lit, count, k)
        corner = where(gradient > 0.0, load(ws.most, k), load(ws.least, k))
        store(ws.gradient, k, gradient)
        rise = rise + where(point > 0.0, gradient * log_ratio(corner, point), 0.0)
    ws.relaxed = total(relaxed + size * (_ROUNDING * (count + 8)))
    ws.tangent = ws.relaxed + total(rise)
    if ws.tangent < ws.bound:
        ws.bound = ws.tangent
    ws.work += (2 * count + 40) * ws.width // LANES


@routine
def newton(ws: Workspace, free: Ints, count: int) -> bool:
    """Turn `move` from a gradient into Newton's step in the log powers of the free links.

    The matrix is the Lagrangian's curvature, plus `first` on the diagonal, plus each link's
    `stiffness` along the gradient of its log SINR.
    """
    for k in range(0, ws.width, LANES):
        for n in range(ws.lit_count):
            i = ws.lit[n]
            store(ws.shares[i], k, load(ws.into[i], k) * load(ws.point, k) * ws.heard[i])
    for n in range(count):
        j = free[n]
        stiffness, power = ws.stiffness[j], ws.point[j]
        diagonal = ws.multiplier[j] - ws.gradient[j] + stiffness + ws.first[j]
        for k in range(0, ws.width, LANES):
            share = load(ws.out_of[j], k) * load(ws.heard, k) * power
            pull = share * load(ws.stiffness, k)
            store(ws.second, k, pull - share * load(ws.multiplier, k))
            column = where(load(ws.number, k) == float(j), diagonal, 0.0) - pull
            store(ws.columns[j], k, column - stiffness * load(ws.shares[j], k))
        for k in range(0, ws.width, LANES):
            bend = combine(ws.shares, ws.second, ws.lit, ws.lit_count, k)
            store(ws.columns[j], k, load(ws.columns[j], k) + bend)
    ws.work += (count + 1) * (ws.lit_count + 8) * ws.width // LANES
    return solve(ws, free, count)


@fused
def settled(ws: Workspace) -> bool:
    """Whether more steps would neither close the box nor lower its bound by much."""
    doubt = ws.tangent - ws.relaxed
    return doubt < max(ws.relaxed - ws.enough, 1e-3 * ws.gap * ws.value)


@routine
def relax(ws: Workspace) -> None:
    """Maximise the sum of the chords, between the least and the most powers."""
    for done in range(_NEWTON_STEPS + 1):
        headroom = spread(math.inf)
        for k in range(0, ws.width, LANES):
            headroom = smaller(load(ws.most, k) / load(ws.point, k), headroom)
        factor = min(least(headroom), 1e300)
        for k in range(0, ws.width, LANES):
            store(ws.point, k, smaller(load(ws.point, k) * factor, load(ws.most, k)))
        measure(ws)
        if ws.bound <= ws.enough or settled(ws) or done == _NEWTON_STEPS:
            return
        for k in range(0, ws.width, LANES):
            point, gradient = load(ws.point, k), load(ws.gradient, k)
            size = larger(gradient, 0.0 - gradient)
            room = where(gradient > 0.0, load(ws.most, k) - point, point - load(ws.least, k))
            free = (point > 0.0) & (room > 1e-12 * point)
            store(ws.move, k, gradient)
            store(ws.first, k, where(free, _DAMPING * size + 1e-9 * load(ws.slope, k), 0.0))
        if not newton(ws, ws.listed, select(ws, ws.first, ws.listed)):
            return
        for k in range(0, ws.width, LANES):
            point, move = load(ws.point, k), load(ws.move, k)
            size = larger(move, 0.0 - move)
            growth = 1.0 + size * (1.0 + size * (0.5 + size * (1 / 6)))
            moved = where(move > 0.0, point * growth, point / growth)
            moved = clip(moved, load(ws.least, k), load(ws.most, k))
            store(ws.point, k, where(point > 0.0, moved, 0.0))

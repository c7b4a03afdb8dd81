"""Narrow a box to the part of it that could hold an optimum worth finding.

NaN stands for "no limit" here: `smaller` and `larger` give their second argument for it.
"""

import math

from fastclique._compile import fused, routine
from fastclique._compile.lanes import (
    LANES,
    Lanes,
    bits,
    larger,
    load,
    smaller,
    spread,
    store,
    total,
    where,
)
from fastclique._compile.struct import Floats
from fastclique.power.links._kernels.problem import FAINT
from fastclique.power.links._kernels.rows import DOWN, LN2, UP, combine, decay, rate, select
from fastclique.power.links._kernels.symmetry import order_alike
from fastclique.power.links._kernels.workspace import Workspace

DARK = 1e-140  # a lowest SINR below this counts as 0, so that no least power underflows
_ROUNDS = 4
_PROGRESS = 1.0  # another round follows if the last took off this much, beside what is left


@fused
def lowest_sinr(high: Lanes, nats: Lanes) -> Lanes:
    """Below this SINR, a rate is more than `nats` short of that at `high`."""
    sinr = larger((1.0 + high) * decay(nats) - 1.0, high * DOWN - nats * (1.0 + high) * UP)
    return where(sinr > DARK, sinr, 0.0)


@routine
def find_tolls(ws: Workspace, slopes: Floats) -> None:
    """Set `toll`, for lit links that lose at least `slopes` for each unit of their log SINRs.

    Link j takes the share a[i, j] p[j] / I[i] of link i's, and p[j] is its SINR times I[j] / d[j].
    So this needs a floor under I[j] / I[i]. `heard` must be that at the least powers.
    """
    for k in range(0, ws.width, LANES):
        price = load(slopes, k) * load(ws.low, k) * load(ws.per_own, k) / load(ws.most, k)
        store(ws.first, k, price)
        store(ws.second, k, price * larger(load(ws.most, k) - load(ws.least, k), 0.0))
    for k in range(0, ws.width, LANES):
        direct = echo = spread(0.0)
        for n in range(ws.lit_count):
            i = ws.lit[n]
            direct = direct + load(ws.into[i], k) * ws.first[i]
            echo = echo + load(ws.into[i], k) * load(ws.out_of[i], k) * ws.second[i]
        toll = (direct * load(ws.heard, k) + echo) * load(ws.per_own, k) * DOWN
        store(ws.toll, k, smaller(toll, 1e250))


@fused
def _sum_tops(ws: Workspace) -> float:
    worth = spread(0.0)
    for k in range(0, ws.width, LANES):
        top = load(ws.weight, k) * rate(load(ws.high, k), spread(1.0))
        store(ws.top, k, top)
        worth = worth + top
    return total(worth) * UP


@fused
def _raise_powers(ws: Workspace, excess: float) -> bool:
    """Raise the lowest SINRs, and the least powers to what those need. `heard` follows them."""
    for k in range(0, ws.width, LANES):
        needed = lowest_sinr(load(ws.high, k), excess * LN2 / load(ws.weight, k))
        store(ws.low, k, larger(needed, load(ws.low, k)))
    ws.lit_count = count = select(ws, ws.low, ws.lit)
    for k in range(0, ws.width, LANES):
        heard = 1.0 + combine(ws.out_of, ws.least, ws.lit, count, k)
        need = load(ws.low, k) * load(ws.per_own, k) * DOWN * heard
        store(ws.least, k, larger(need, load(ws.least, k)))
    short = 0
    for k in range(0, ws.width, LANES):
        heard = (1.0 + combine(ws.out_of, ws.least, ws.lit, count, k)) * DOWN
        spare = load(ws.own, k) * load(ws.most, k) * UP / load(ws.low, k) - heard
        store(ws.heard, k, heard)
        store(ws.slack, k, spare)
        short |= bits(spare < 0.0)
    return short == 0


@fused
def _lower_tops(ws: Workspace) -> None:
    """Cap each power by the others' lowest SINRs, and each SINR by what it costs them.

    At an optimum, no link that is above its floor gains by turning down.
    """
    for k in range(0, ws.width, LANES):
        store(ws.slope, k, load(ws.weight, k) * load(ws.low, k) / (1.0 + load(ws.low, k)))
    find_tolls(ws, ws.slope)
    for k in range(0, ws.width, LANES):
        room = spread(math.inf)
        for n in range(ws.lit_count):
            i = ws.lit[n]
            room = smaller(load(ws.per_into[i], k) * ws.slack[i], room)
        own, heard = load(ws.own, k), load(ws.heard, k)
        most = smaller((load(ws.least, k) + room) * UP, load(ws.most, k))
        worth = load(ws.weight, k) * UP / load(ws.toll, k) - 1.0
        high = smaller(own * most * UP / heard, load(ws.high, k))
        high = smaller(larger(worth, load(ws.floor, k) * UP), high)
        store(ws.high, k, high)
        store(ws.most, k, where(high > 0.0, most, 0.0))


@fused
def _raise_bottoms(ws: Workspace) -> bool:
    """At an optimum, no link below its cap gains by turning up, unless a floor forbids that.

    Nor is it at a minimum in its own power. That takes enough `bend` from the others' rates:
    without it, the link is off or at its cap.
    """
    count, tight, empty = select(ws, ws.high, ws.listed), 0, 0
    bend = spread(0.0)
    for k in range(0, ws.width, LANES):
        high, floor = load(ws.high, k), load(ws.floor, k)
        store(ws.first, k, load(ws.weight, k) * high / ((1.0 + high) * load(ws.heard, k)))
        store(ws.second, k, (1.0 + combine(ws.out_of, ws.most, ws.listed, count, k)) * UP)
        store(ws.slack, k, load(ws.weight, k) * high / (2.0 + high))
        bend = bend + load(ws.slack, k)
        tight |= bits((floor > 0.0) & (load(ws.low, k) <= floor * UP))
    share, all_bend = 0.0 if tight else DOWN, total(bend)
    for k in range(0, ws.width, LANES):
        own, high, loudest = load(ws.own, k), load(ws.high, k), load(ws.second, k)
        cost = 1e-300 + combine(ws.into, ws.first, ws.listed, count, k)
        needed = loudest * load(ws.per_own, k)
        wanted = smaller(share * load(ws.weight, k) / cost - needed, 1.0)
        least = larger(where(own >= FAINT, wanted, 0.0), load(ws.least, k))
        most = smaller(high * needed, load(ws.most, k))
        on_or_off = share * (load(ws.weight, k) + load(ws.slack, k)) > all_bend
        least = where(on_or_off & (least > 0.0), 1.0, least)
        most = where(on_or_off & (most < 1.0), 0.0, most)
        high = where(most > 0.0, high, 0.0)
        store(ws.high, k, high)
        low = own * least * DOWN / loudest
        low = larger(where(low > DARK, low, 0.0), load(ws.low, k))
        store(ws.least, k, least)
        store(ws.most, k, most)
        store(ws.low, k, low)
        empty |= bits((least > most) | (low > high))
    ws.work += (3 * count + 6 * ws.lit_count + 60) * ws.width // LANES
    return empty == 0


@routine
def shrink(ws: Workspace) -> bool:
    """False if nothing is left of the box. Else `top` and `lit` are those of what is left."""
    before = math.inf
    if ws.symmetric:
        order_alike(ws)
    for done in range(_ROUNDS + 1):
        worth = _sum_tops(ws)
        if worth <= ws.enough:
            return False
        if done == _ROUNDS or before - worth < _PROGRESS * (worth - ws.enough):
            break
        before = worth
        if not _raise_powers(ws, worth - ws.enough):
            return False
        _lower_tops(ws)
        if not _raise_bottoms(ws):
            return False
    ws.bound = min(ws.bound, worth)
    ws.lit_count = select(ws, ws.low, ws.lit)
    return True

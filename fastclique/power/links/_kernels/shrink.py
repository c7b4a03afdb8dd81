"""Narrow a box to the part of it that could hold an optimum worth finding.

NaN stands for "no limit" here: `smaller` and `larger` give their second argument for it.
"""

import math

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
from fastclique.power.links._kernels.problem import FAINT
from fastclique.power.links._kernels.rows import (
    DOWN,
    LN2,
    UP,
    combine,
    decay,
    inline,
    rate,
    routine,
    select,
)
from fastclique.power.links._kernels.symmetry import order_alike
from fastclique.power.links._kernels.workspace import Workspace

_DARK = 1e-140  # a lowest SINR below this counts as 0, so that no least power underflows
_ROUNDS = 4
_PROGRESS = 0.3  # another round follows if the last took this much off what is left to prove


@inline
def lowest_sinr(ws: Workspace, excess: float, k: int) -> Lanes:
    """Below this SINR, a link's weighted rate is more than `excess` short of its top."""
    high, nats = load(ws.high, k), excess * LN2 / load(ws.weight, k)
    sinr = larger((1.0 + high) * decay(nats) - 1.0, high * DOWN - nats * (1.0 + high) * UP)
    return where(sinr > _DARK, sinr, 0.0)


@inline
def _sum_tops(ws: Workspace) -> float:
    worth = spread(0.0)
    for k in range(0, ws.width, LANES):
        top = load(ws.weight, k) * rate(load(ws.high, k), spread(1.0))
        store(ws.top, k, top)
        worth = worth + top
    return total(worth) * UP


@inline
def _raise_powers(ws: Workspace, excess: float) -> bool:
    """Raise the lowest SINRs, and the least powers to what those need. `heard` follows them."""
    for k in range(0, ws.width, LANES):
        store(ws.low, k, larger(lowest_sinr(ws, excess, k), load(ws.low, k)))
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


@inline
def _lower_tops(ws: Workspace) -> None:
    """Cap each power by the others' lowest SINRs, and each SINR by what it costs them.

    At an optimum, no link that is above its floor gains by turning down.
    """
    count = ws.lit_count
    for k in range(0, ws.width, LANES):
        low = load(ws.low, k)
        price = load(ws.weight, k) * low * load(ws.per_own, k) * low / (1.0 + low)
        per_most = price / load(ws.most, k)
        store(ws.first, k, per_most)
        store(ws.second, k, per_most * larger(load(ws.most, k) - load(ws.least, k), 0.0))
    for k in range(0, ws.width, LANES):
        room, direct, echo = spread(math.inf), spread(0.0), spread(0.0)
        for n in range(count):
            i = ws.lit[n]
            room = smaller(load(ws.per_into[i], k) * ws.slack[i], room)
            direct = direct + load(ws.into[i], k) * ws.first[i]
            echo = echo + load(ws.into[i], k) * load(ws.out_of[i], k) * ws.second[i]
        own, heard = load(ws.own, k), load(ws.heard, k)
        most = smaller((load(ws.least, k) + room) * UP, load(ws.most, k))
        worth = load(ws.weight, k) * own * UP / (direct * heard + echo) - 1.0
        high = smaller(own * most * UP / heard, load(ws.high, k))
        high = smaller(larger(worth, load(ws.floor, k) * UP), high)
        store(ws.high, k, high)
        store(ws.most, k, where(high > 0.0, most, 0.0))


@inline
def _raise_bottoms(ws: Workspace) -> bool:
    """At an optimum, no link below its cap gains by turning up, unless a floor forbids that."""
    count, tight, empty = select(ws, ws.high, ws.listed), 0, 0
    for k in range(0, ws.width, LANES):
        high, floor = load(ws.high, k), load(ws.floor, k)
        store(ws.first, k, load(ws.weight, k) * high / ((1.0 + high) * load(ws.heard, k)))
        store(ws.second, k, (1.0 + combine(ws.out_of, ws.most, ws.listed, count, k)) * UP)
        tight |= bits((floor > 0.0) & (load(ws.low, k) <= floor * UP))
    share = 0.0 if tight else DOWN
    for k in range(0, ws.width, LANES):
        own, high, loudest = load(ws.own, k), load(ws.high, k), load(ws.second, k)
        cost = 1e-300 + combine(ws.into, ws.first, ws.listed, count, k)
        needed = loudest * load(ws.per_own, k)
        wanted = smaller(share * load(ws.weight, k) / cost - needed, 1.0)
        least = larger(where(own >= FAINT, wanted, 0.0), load(ws.least, k))
        most = smaller(high * needed, load(ws.most, k))
        low = own * least * DOWN / loudest
        low = larger(where(low > _DARK, low, 0.0), load(ws.low, k))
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

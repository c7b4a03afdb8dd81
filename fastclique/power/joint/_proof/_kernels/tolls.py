"""Branch and bound over the rungs of one zone's levels, with the market's bound.

Tolls are set one sender at a time, so that all stations rank its rungs alike.
"""

import math
from typing import Any

from numba import types

from fastclique._compile import kernel, routine
from fastclique._compile.lanes import LANES, greatest, larger, load, spread, store
from fastclique.power.joint._proof._kernels.market import (
    PRICES,
    RUNGS,
    SLOPES,
    Market,
    build_ladder,
    open_market,
    own_rate,
    pick_own,
    place_pair,
    settle_claims,
    tabulate,
    toll_of,
)
from fastclique.power.joint._proof._kernels.zone import BITS, Zone, open_zone, threshold

_ROUNDS = 20  # at most
_SWEEPS = 2  # over the senders, in each
_LIKELY = (
    0.03  # times a station's mean value: a rung this far below the best is e times less likely
)


@routine
def add_part(ws: Zone, mk: Market, b: int, c: int, sign: float) -> None:
    """Put into station b's waking claims what its pick of sender c yields, or take it out."""
    for n in range(mk.awake_count[b]):
        pair = mk.awake[b][n]
        row = mk.own[pair] if b == c else mk.yields[b * ws.stations + c]
        first, claim = 0 if b == c else mk.place[pair][c], mk.claim[pair]
        for t in range(0, mk.slopes[pair], LANES):
            store(claim, t, load(claim, t) + sign * load(row, first + t))


@routine
def bid_for_own(ws: Zone, mk: Market, b: int) -> None:
    for k in range(mk.lowest[mk.count - 1][b], mk.highest[mk.count - 1][b] + 1):
        best = spread(-math.inf)
        for n in range(mk.awake_count[b]):
            pair = mk.awake[b][n]
            for t in range(0, mk.slopes[pair], LANES):
                best = larger(load(mk.claim[pair], t) + own_rate(ws, mk, pair, k, t), best)
        mk.bids[b][k] = greatest(best)


@routine
def bid_for_other(mk: Market, b: int, c: int) -> None:
    best_at, start, end = mk.best_at, PRICES, 0
    for j in range(0, PRICES + SLOPES, LANES):
        store(best_at, j, spread(-math.inf))
    for n in range(mk.awake_count[b]):
        pair = mk.awake[b][n]
        first = mk.place[pair][c]
        start, end = min(start, first // LANES * LANES), max(end, first + mk.slopes[pair])
        for t in range(0, mk.slopes[pair], LANES):
            store(best_at, first + t, larger(load(mk.claim[pair], t), load(best_at, first + t)))
    for k in range(mk.lowest[mk.count - 1][c], mk.highest[mk.count - 1][c] + 1):
        best = spread(-math.inf)
        for j in range(start, end, LANES):
            best = larger(load(best_at, j) - load(mk.price, j) * mk.rung[k], best)
        mk.bids[b][k] = greatest(best)


@routine
def trade(ws: Zone, mk: Market, c: int) -> None:
    """Set the tolls on sender c, so that each station keeps an equal part of the bids' sum."""
    node, toll = mk.count - 1, mk.toll[mk.count - 1]
    for n in range(mk.trading):
        b = mk.traders[n]
        add_part(ws, mk, b, c, -1.0)
        if b == c:
            bid_for_own(ws, mk, b)
        else:
            bid_for_other(mk, b, c)
        ws.work += 8 + 2 * mk.awake_count[b]
    for k in range(mk.lowest[node][c], mk.highest[node][c] + 1):
        belief = -ws.price[c] / BITS * mk.rung[k]
        for n in range(mk.trading):
            belief += mk.bids[mk.traders[n]][k] - mk.settled[mk.traders[n]]
        mk.belief[c][k] = belief
        for n in range(mk.trading):
            b = mk.traders[n]
            toll[toll_of(ws, b, c) + k] = mk.bids[b][k] - mk.settled[b] - belief / mk.trading
    for n in range(mk.trading):
        b = mk.traders[n]
        if b == c:
            for i in range(mk.awake_count[b]):
                pick_own(ws, mk, b, mk.awake[b][i])
        else:
            tabulate(ws, mk, b, c)
        add_part(ws, mk, b, c, 1.0)


@routine
def bound_node(ws: Zone, mk: Market) -> float:
    """In bits. The tables must be those of the present tolls and rungs."""
    bound = 1e-9 * mk.unit * mk.trading  # for the rounding of the tolls
    for n in range(mk.trading):
        b = mk.traders[n]
        mk.settled[b] = settle_claims(ws, mk, b)
        bound += mk.settled[b]
    return bound * BITS


@routine
def relax(ws: Zone, mk: Market) -> float:
    """Trade while that may close the node, or at the root while it gains. Returns the bound."""
    for n in range(mk.trading):
        for i in range(mk.trading):
            tabulate(ws, mk, mk.traders[n], mk.traders[i])
    bound = bound_node(ws, mk)
    for _ in range(_ROUNDS):
        for _ in range(_SWEEPS):
            for n in range(mk.trading):
                trade(ws, mk, mk.traders[n])
        before, bound = bound, bound_node(ws, mk)
        wanted = 1e-3 * bound if mk.fresh else bound - threshold(ws)
        if wanted <= 0 or 0 <= before - bound < wanted:
            break
    mk.fresh = 0
    return bound


@routine
def doubt_about(ws: Zone, mk: Market, c: int) -> tuple[float, int]:
    """How much a station's own toll varies among its likely rungs, and the rung that parts them."""
    lowest, highest = mk.lowest[mk.count - 1][c], mk.highest[mk.count - 1][c]
    toll, first, top = mk.toll[mk.count - 1], toll_of(ws, c, c), -math.inf
    for k in range(lowest, highest + 1):
        top = max(top, mk.belief[c][k])
    mass = mean = square = 0.0
    for k in range(lowest, highest + 1):
        chance = math.exp((mk.belief[c][k] - top) / (_LIKELY * mk.unit)) + 1e-9
        mass, mean = mass + chance, mean + chance * toll[first + k]
        square += chance * toll[first + k] ** 2
    cut = lowest
    while cut + 1 < highest and toll[first + cut + 1] < mean / mass:
        cut += 1
    return (square / mass - (mean / mass) ** 2 if lowest < highest else 0.0), cut


@routine
def split(ws: Zone, mk: Market) -> bool:
    old, new, most, b, cut = mk.count - 1, mk.count, 0.0, -1, 0
    for n in range(mk.trading):
        doubt, at = doubt_about(ws, mk, mk.traders[n])
        if doubt > most:
            most, b, cut = doubt, mk.traders[n], at
    if b < 0 or new == mk.room:
        return False
    for c in range(ws.stations):
        mk.lowest[new][c], mk.highest[new][c] = mk.lowest[old][c], mk.highest[old][c]
    for j in range(0, ws.stations * ws.stations * RUNGS, LANES):
        store(mk.toll[new], j, load(mk.toll[old], j))
    mk.highest[old][b], mk.lowest[new][b], mk.count = cut, cut + 1, new + 1
    return True


@kernel((types.int64, types.int64))
def begin(zone: Any, market: Any) -> None:
    """Open the market of a zone that is laid out."""
    ws, mk = open_zone(zone), open_market(market)
    mk.trading, loudest = 0, 1.0
    for b in range(ws.stations):
        mk.traders[mk.trading], mk.lowest[0][b], mk.highest[0][b] = b, 0, RUNGS - 1
        mk.trading += ws.first_block[b + 1] > ws.first_block[b]
    for block in range(ws.first_block[ws.stations]):
        loudest = max(loudest, greatest(load(ws.direct[block], 0)))
    mk.unit = max(ws.best, ws.tolerance) / (BITS * max(mk.trading, 1))
    build_ladder(mk, loudest)
    for block in range(ws.first_block[ws.stations]):
        for lane in range(ws.filled[block]):
            place_pair(ws, mk, block * LANES + lane)
        ws.work += 20 * LANES
    for b in range(ws.stations):
        for c in range(ws.stations):
            for k in range(RUNGS):
                mk.toll[0][toll_of(ws, b, c) + k] = (b == c) * ws.price[c] / BITS * mk.rung[k]
    mk.count = mk.fresh = 1


@kernel((types.int64, types.int64, types.int64))
def search(zone: Any, market: Any, budget: int) -> bool:
    """Go on for about `budget` of work. True once `bound` holds for the whole zone."""
    ws, mk = open_zone(zone), open_market(market)
    stop = ws.work + budget
    while mk.count and ws.work < stop:
        ws.work += 1
        bound = relax(ws, mk)
        if bound <= threshold(ws) or not split(ws, mk):
            ws.bound, mk.count = max(ws.bound, bound), mk.count - 1
    return mk.count == 0

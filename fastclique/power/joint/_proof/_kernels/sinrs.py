"""Branch and bound over one zone's SINRs and users, for continuous levels.

Only plans above the threshold are sought, so whatever is cut from a region is worth no more.
"""

import math
from typing import Any

from numba import types

from fastclique._compile import kernel, routine
from fastclique._compile.lanes import LANES, bits, larger, load, smaller, store, where
from fastclique.power.joint._proof._kernels.chords import climb, draw_chords, measure, reblend
from fastclique.power.joint._proof._kernels.narrowing import narrow
from fastclique.power.joint._proof._kernels.region import (
    BLEND,
    DARKEST,
    DUSK,
    UP,
    Regions,
    duplicate,
    dusk,
    exp2,
    normalise_pairs,
    open_regions,
)
from fastclique.power.joint._proof._kernels.zone import Zone, open_zone, threshold, try_levels

_BY_SINR, _BY_USER, _BY_LEVEL = range(3)
_ROUNDS = 10  # of the point and the blends, at most
_STEPS = 4  # of the point, in each
_AT_THE_POINT = 0.6  # how much a chord's error at the point counts, beside its greatest error


@routine
def relax(ws: Zone, rs: Regions) -> bool:
    """Draw the bound, and lower it while that may close the region. False if it does."""
    region, rs.sloped = rs.count - 1, 0
    for b in range(ws.stations):
        rs.slope[b], lit = 0.0, rs.low[region][b] > 0
        if lit:
            level = rs.point[region][b] if rs.point[region][b] > 0 else 1.0
            rs.point[region][b] = min(max(level, rs.least[region][b]), rs.most[region][b])
        if lit or rs.high[region][b] > DUSK:
            rs.receivers[rs.sloped] = b
            rs.sloped += 1
            draw_chords(ws, rs, b)
    for left in range(_ROUNDS - 1, -1, -1):
        climb(ws, rs, _STEPS)
        measure(ws, rs)
        if rs.bound <= threshold(ws):
            return False
        if not left or rs.bound - rs.value < rs.value - threshold(ws):
            break
        for n in range(rs.sloped):
            reblend(ws, rs, rs.receivers[n], 0.02 * (rs.bound - threshold(ws)))
    return True


@routine
def cut_back(ws: Zone, rs: Regions) -> None:
    """Drop the pairs and levels at which the plane is below the threshold."""
    region = rs.count - 1
    reach = (rs.bound - threshold(ws)) * UP + 1e-12 * abs(rs.bound)
    for b in range(ws.stations):
        claims = rs.claim if rs.slope[b] > 0 else rs.pair_top
        for block in range(ws.first_block[b], ws.first_block[b + 1]):
            rs.live[region][block] &= bits(load(claims[block], 0) >= rs.top[b] - reach)
    for k in range(0, rs.width, LANES):
        lowest, highest = load(rs.least[region], k), load(rs.most[region], k)
        gradient, lit = load(rs.gradient, k), load(rs.point[region], k) > 0.0
        span = exp2(smaller(reach / larger(gradient, 0.0 - gradient), 500.0)) * UP
        raised, lowered = larger(highest / span, lowest), smaller(lowest * span, highest)
        store(rs.least[region], k, where(lit & (gradient > 0.0), raised, lowest))
        store(rs.most[region], k, where(lit & (gradient < 0.0), lowered, highest))


@routine
def chief(rs: Regions, b: int) -> int:
    """The pair with most weight in a station's blend."""
    portion, best = rs.portion[rs.count - 1], b * BLEND
    for place in range(b * BLEND, (b + 1) * BLEND):
        best = place if portion[place] > portion[best] else best
    return rs.member[rs.count - 1][best]


@routine
def has_rivals(ws: Zone, rs: Regions, b: int, pair: int) -> bool:
    """Whether this pair is live, and not its station's only one."""
    live, lanes = rs.live[rs.count - 1], 0
    for block in range(ws.first_block[b], ws.first_block[b + 1]):
        lanes |= live[block] & ~((block == pair // LANES) << (pair % LANES))
    return lanes != 0 and live[pair // LANES] >> (pair % LANES) & 1 == 1


@routine
def errors_of(ws: Zone, rs: Regions, b: int) -> tuple[float, float, float]:
    """What a lit station's bound loses by its chief's chord, and by having other pairs.

    The third is the SINR at which that chord errs most.
    """
    region, pair = rs.count - 1, chief(rs, b)
    block, lane, point, heard = pair // LANES, pair % LANES, rs.point[region], 0.0
    for n in range(rs.lit + 1):
        heard += rs.gain[block][rs.senders[n] * LANES + lane] * point[rs.senders[n]]
    weight, sinr = ws.worth[block][lane], point[b] / heard
    low, high = rs.pair_low[block][lane], rs.pair_high[block][lane]
    base, slope, middle = math.log1p(low), low / (1 + low), math.sqrt(low) * math.sqrt(high)
    if high > 1.01 * low:
        slope = math.log1p((high - low) / (1 + low)) / math.log(high / low)
        middle = min(max(slope / (1 - slope), 1.001 * low), 0.999 * high)
    chord = base + slope * math.log(sinr / low)
    here = chord - math.log1p(sinr)
    worst = base + slope * math.log(middle / low) - math.log1p(middle)
    by_chord = (_AT_THE_POINT * here + (1 - _AT_THE_POINT) * worst) * (high > 1.000001 * low)
    by_rivals = (rs.top[b] - weight * chord / math.log(2)) * has_rivals(ws, rs, b, pair)
    ws.work += 4
    return weight * by_chord / math.log(2), by_rivals, middle


@routine
def split(ws: Zone, rs: Regions) -> None:
    """Halve the region where its bound errs most. If nothing can be halved, its bound stands."""
    old, new = rs.count - 1, rs.count
    worst, kind, b, middle, errors = 1e-13 * rs.bound, -1, 0, 0.0, 0.0
    for c in range(ws.stations):
        by_sinr, by_user, at = rs.top[c], 0.0, dusk(rs, c)
        if rs.low[old][c] > 0:
            by_sinr, by_user, at = errors_of(ws, rs, c)
        errors += by_sinr + by_user + rs.rise[c]
        if by_sinr > worst and at > DARKEST:
            worst, kind, b, middle = by_sinr, _BY_SINR, c, at
        if by_user > worst:
            worst, kind, b = by_user, _BY_USER, c
        if rs.rise[c] > worst and rs.most[old][c] > rs.least[old][c] * UP:
            worst, kind, b = rs.rise[c], _BY_LEVEL, c
    if rs.bound - errors > ws.best:
        try_levels(ws, rs.point[old])
    if kind < 0 or rs.count == rs.room:
        ws.bound, rs.count = max(ws.bound, rs.bound), old
        return
    duplicate(ws, rs)
    if kind == _BY_SINR:
        rs.high[old][b] = rs.low[new][b] = middle
    elif kind == _BY_LEVEL:
        middle = math.sqrt(rs.least[old][b]) * math.sqrt(rs.most[old][b])
        rs.most[old][b] = rs.least[new][b] = middle
    else:
        pair = chief(rs, b)
        for block in range(ws.first_block[b], ws.first_block[b + 1]):
            rs.live[new][block] &= (block == pair // LANES) << (pair % LANES)
            rs.live[old][block] ^= rs.live[new][block]


@kernel((types.int64, types.int64, types.float64))
def begin(zone: Any, regions: Any, blur: float) -> None:
    """Make one region of all the plans of a zone that is laid out."""
    ws, rs = open_zone(zone), open_regions(regions)
    normalise_pairs(ws, rs, blur)
    for b in range(ws.stations):
        rs.low[0][b] = rs.least[0][b] = rs.point[0][b] = 0.0
        rs.high[0][b], rs.most[0][b], rs.price[b] = math.inf, ws.high[0][b], ws.price[b]
        for place in range(b * BLEND, (b + 1) * BLEND):
            rs.member[0][place], rs.portion[0][place] = 0, 0.0
        for block in range(ws.first_block[b], ws.first_block[b + 1]):
            rs.live[0][block] = (1 << ws.filled[block]) - 1
    rs.least[0][ws.stations] = rs.most[0][ws.stations] = rs.point[0][ws.stations] = 1.0
    rs.count = 1


@kernel((types.int64, types.int64, types.int64))
def search(zone: Any, regions: Any, budget: int) -> bool:
    """Go on for about `budget` blocks of rates. True once `bound` holds for the whole zone."""
    ws, rs = open_zone(zone), open_regions(regions)
    stop = ws.work + budget
    while rs.count and ws.work < stop:
        ws.work += ws.stations
        if narrow(ws, rs) and relax(ws, rs):
            cut_back(ws, rs)
            split(ws, rs)
        else:
            rs.count -= 1
    ws.bound = max(ws.bound, threshold(ws))
    return rs.count == 0

"""Narrows a region to the part that could hold the zone's optimum.

There each station serves its best user, and none below level 1 gains by turning up. A station's
champion is the pair that earns most when everybody is at their greatest level.
"""

import math

from fastclique._compile import routine
from fastclique._compile.lanes import (
    LANES,
    bits,
    first,
    greatest,
    larger,
    least,
    load,
    pick,
    smaller,
    spread,
    store,
    where,
)
from fastclique.power.joint._proof._kernels.region import (
    DOWN,
    LN2,
    UP,
    Regions,
    lanes_in,
    light,
    over_senders,
    rate,
)
from fastclique.power.joint._proof._kernels.zone import Zone, threshold

_ROUNDS = 2
_PROGRESS = 1.5  # another round follows if a least level grew by this factor


@routine
def champion(ws: Zone, rs: Regions, b: int) -> tuple[float, float]:
    """The most that a station's champion can hear, and its weight."""
    region, sure, loudest, weight = rs.count - 1, -1.0, math.inf, 0.0
    for block in range(ws.first_block[b], ws.first_block[b + 1]):
        if rs.live[region][block]:
            heard = spread(0.0)
            for c in range(ws.stations + 1):
                heard = heard + rs.most[region][c] * load(rs.gain[block], c * LANES)
            earned = load(ws.worth[block], 0) * rate(1.0 / heard)
            earned = where(lanes_in(rs, rs.live[region][block]), earned, -1.0)
            if greatest(earned) > sure:
                sure = greatest(earned)
                lane = first(earned == sure)
                loudest, weight = pick(heard, lane) * UP, ws.worth[block][lane]
            ws.work += 2
    return loudest, weight


@routine
def narrow_station(ws: Zone, rs: Regions, b: int) -> bool:
    """Cap its pairs' SINRs, and drop those that are too low or always lose to the champion."""
    region = rs.count - 1
    low, live = rs.low[region][b], rs.live[region]
    loudest, weight = champion(ws, rs, b)
    quietest, highest, top = spread(math.inf), spread(0.0), -1.0
    lightest = heaviest = spread(weight)
    for block in range(ws.first_block[b], ws.first_block[b + 1]):
        if live[block]:
            heard = over_senders(rs, rs.gain[block], rs.least[region], LANES)
            high = smaller(rs.most[region][b] * UP / heard, rs.high[region][b])
            worth = load(ws.worth[block], 0)
            able = (high >= low) & ((heard <= loudest) | (worth > weight))
            able = able & lanes_in(rs, live[block])
            tops, live[block] = where(able, worth * rate(high), -1.0), bits(able)
            store(rs.pair_high[block], 0, high)
            store(rs.pair_top[block], 0, tops)
            store(rs.pair_pain[block], 0, worth * high / ((1.0 + high) * heard))
            quietest = smaller(where(able, heard, math.inf), quietest)
            highest = larger(where(able, high, 0.0), highest)
            lightest = smaller(where(able, worth, math.inf), lightest)
            heaviest = larger(where(able, worth, 0.0), heaviest)
            if greatest(tops) > top:
                top = greatest(tops)
                rs.leader[b] = block * LANES + first(tops == top)
            ws.work += 2
    rs.top[b], rs.high[region][b] = max(top, 0.0), greatest(highest)
    if top < 0:
        rs.most[region][b] = 0.0
        return low == 0 and rs.least[region][b] == 0
    rs.loudest[b], rs.lightest[b], rs.heft[b] = (
        loudest,
        least(lightest),
        weight / greatest(heaviest),
    )
    if rs.heft[b] == 1:
        rs.most[region][b] = min(rs.most[region][b], rs.high[region][b] * loudest)
    rs.least[region][b] = max(rs.least[region][b], low * least(quietest) * DOWN)
    return rs.least[region][b] <= rs.most[region][b]


@routine
def greatest_harm(ws: Zone, rs: Regions) -> None:
    """Set `pain` to the most that a unit of each station's level can cost, in nats."""
    for k in range(0, rs.width, LANES):
        harm = LN2 * load(rs.price, k) + 1e-300
        for b in range(ws.stations):
            worst = spread(0.0)
            for block in range(ws.first_block[b], ws.first_block[b + 1]):
                lanes = rs.live[rs.count - 1][block]
                while lanes:
                    lane = first(lanes_in(rs, lanes))
                    lanes &= lanes - 1
                    gain = load(rs.row[block * LANES + lane], k)
                    worst = larger(rs.pair_pain[block][lane] * gain, worst)
            harm = harm + worst
        store(rs.pain, k, harm)
    ws.work += ws.first_block[ws.stations] * rs.width // LANES


@routine
def turn_up(ws: Zone, rs: Regions) -> bool:
    """Raise each least level to where its gain could first equal its harm. True on progress."""
    greatest_harm(ws, rs)
    lowest, progress = rs.least[rs.count - 1], False
    for b in range(ws.stations):
        if rs.top[b] > 0:
            level = min(rs.lightest[b] * DOWN / rs.pain[b] - rs.loudest[b], 1.0)
            progress |= level > _PROGRESS * lowest[b]
            lowest[b] = max(level, lowest[b])
            light(rs, b, math.expm1(rs.heft[b] * math.log1p(lowest[b] / rs.loudest[b])) * DOWN)
    return progress


@routine
def narrow(ws: Zone, rs: Regions) -> bool:
    """False if nothing of interest is left. Else `bound` is the sum of the stations' tops."""
    progress = True
    for count in range(_ROUNDS + 1):
        rs.lit, rs.bound = 0, 0.0
        for b in range(ws.stations):
            rs.senders[rs.lit] = b
            rs.lit += rs.low[rs.count - 1][b] > 0
        rs.senders[rs.lit] = ws.stations
        for b in range(ws.stations):
            if not narrow_station(ws, rs, b):
                return False
            rs.bound += rs.top[b]
        if rs.bound <= threshold(ws) or count == _ROUNDS or not progress:
            break
        progress = turn_up(ws, rs)
    return rs.bound > threshold(ws)

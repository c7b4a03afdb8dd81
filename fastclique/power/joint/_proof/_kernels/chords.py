"""The bound on a region, by a plane in the logarithms of the levels.

A rate is convex in log SINR, so a line with the station's slope lies above it over its range. For
any shares θ that sum to 1, log Σ gain · level ≥ Σ θ log(gain · level / θ). With one slope and one
set of shares for all its pairs, a station's planes are parallel, and the highest covers them all.

Any slopes and shares give a valid bound. The best shares are those that a blend of the pairs has at
the best point, so the blends and the point are improved in turn.

A dark station disturbs nobody, and earns as if it sent at its greatest level.
"""

import math

from fastclique._compile import fused, routine
from fastclique._compile.lanes import (
    LANES,
    first,
    greatest,
    larger,
    least,
    load,
    smaller,
    spread,
    store,
    total,
    where,
)
from fastclique.power.joint._proof._kernels.region import (
    BLEND,
    LN2,
    Regions,
    exp2,
    lanes_in,
    log2,
    over_senders,
    rate,
)
from fastclique.power.joint._proof._kernels.zone import Zone

_ROUNDING = 1e-11  # for each unit of slope: logarithms are below 1,000 in size
_LONGEST_SHIFT = 3.0  # octaves by which one change of a blend may raise a gain


@routine
def mix_blend(ws: Zone, rs: Regions, b: int) -> None:
    member, portion = rs.member[rs.count - 1], rs.portion[rs.count - 1]
    for k in range(0, rs.width, LANES):
        mean = spread(0.0)
        for place in range(b * BLEND, (b + 1) * BLEND):
            mean = mean + portion[place] * load(rs.log_row[member[place]], k)
        store(rs.log_blend[b], k, mean)
        store(rs.blend[b], k, exp2(mean))
    rs.blend[b][b] = 0.0
    for c in range(ws.stations + 1):
        rs.blend_from[c][b] = rs.blend[b][c]
    ws.work += rs.width // LANES


@routine
def draw_chords(ws: Zone, rs: Regions, b: int) -> None:
    """Mend a station's blend, take its members' mean chord for the slope, and set the offsets."""
    region = rs.count - 1
    member, portion, low = rs.member[region], rs.portion[region], rs.low[region][b]
    kept = 0.0
    for place in range(b * BLEND, (b + 1) * BLEND):
        portion[place] *= rs.live[region][member[place] // LANES] >> (member[place] % LANES) & 1
        kept += portion[place]
    if kept == 0:
        member[b * BLEND], portion[b * BLEND], kept = rs.leader[b], 1.0, 1.0
    own = rs.least[region][b] if low > 0 else rs.most[region][b]
    for block in range(ws.first_block[b], ws.first_block[b + 1]):
        if rs.live[region][block]:
            lowest = own / over_senders(rs, rs.gain[block], rs.most[region], LANES)
            store(rs.pair_low[block], 0, larger(lowest, low))
    weight = lowest = highest = 0.0
    for place in range(b * BLEND, (b + 1) * BLEND):
        portion[place] /= kept
        if portion[place] > 0:
            block, lane = member[place] // LANES, member[place] % LANES
            weight += portion[place] * ws.worth[block][lane]
            lowest += portion[place] * rs.pair_low[block][lane]
            highest = max(highest, rs.pair_high[block][lane])
    span = log2(spread(highest / lowest)) + 1e-9
    chord = greatest((rate(spread(highest)) - rate(spread(lowest))) / span)
    rs.slope[b] = slope = weight * min(max(chord, lowest / (1 + lowest)), highest / (1 + highest))
    for block in range(ws.first_block[b], ws.first_block[b + 1]):
        if rs.live[region][block]:
            lows, highs = load(rs.pair_low[block], 0), load(rs.pair_high[block], 0)
            at_high = load(rs.pair_top[block], 0) - slope * log2(larger(lows, highs))
            at_low = load(ws.worth[block], 0) * rate(smaller(lows, highs)) - slope * log2(lows)
            store(rs.offset[block], 0, larger(at_high, at_low) + slope * _ROUNDING)
            ws.work += 2
    mix_blend(ws, rs, b)


@fused
def feel(rs: Regions) -> None:
    """Set what each blend hears at the point, and the gradient of the chords there."""
    point = rs.point[rs.count - 1]
    for k in range(0, rs.width, LANES):
        heard = spread(1e-300)
        for n in range(rs.lit + 1):
            heard = heard + point[rs.senders[n]] * load(rs.blend_from[rs.senders[n]], k)
        store(rs.heard, k, heard)
        store(rs.pain, k, load(rs.slope, k) / heard)
    for k in range(0, rs.width, LANES):
        harm = LN2 * load(rs.price, k)
        for n in range(rs.sloped):
            harm = harm + rs.pain[rs.receivers[n]] * load(rs.blend[rs.receivers[n]], k)
        store(rs.gradient, k, load(rs.slope, k) - load(point, k) * harm)


@routine
def climb(ws: Zone, rs: Regions, steps: int) -> None:
    """Move the point up the chords. Each level goes to where its harm would equal its slope."""
    region = rs.count - 1
    point, lowest, highest = rs.point[region], rs.least[region], rs.most[region]
    for _ in range(steps):
        feel(rs)
        headroom = spread(math.inf)
        for k in range(0, rs.width, LANES):
            slope, old = load(rs.slope, k), load(point, k)
            ratio = slope / larger(slope - load(rs.gradient, k), 1e-6 * slope)
            new = smaller(larger(old * ratio, load(lowest, k)), load(highest, k))
            store(point, k, where(old > 0.0, new, 0.0))
            headroom = smaller(where(old * slope > 0.0, load(highest, k) / new, math.inf), headroom)
        if ws.scalable and rs.sloped == rs.lit and least(headroom) > 1:
            for n in range(rs.lit):
                point[rs.senders[n]] *= least(headroom)
    feel(rs)
    ws.work += (steps + 1) * rs.lit * rs.width // 64


@routine
def claim(ws: Zone, rs: Regions, b: int) -> float:
    """Set the claims of a station's pairs, and its top and leader. Returns its blend's claim."""
    region, shares, mean = rs.count - 1, rs.shares[b], spread(0.0)
    for k in range(0, rs.width, LANES):
        share = load(rs.blend[b], k) * load(rs.point[region], k) * (1 / rs.heard[b])
        store(shares, k, share)
        mean = mean + share * load(rs.log_blend[b], k)
    ahead, top = rs.log_sinr[b] + total(mean), -math.inf
    for block in range(ws.first_block[b], ws.first_block[b + 1]):
        if rs.live[region][block]:
            log_sinr = ahead - over_senders(rs, rs.log_gain[block], shares, LANES)
            claims = load(rs.offset[block], 0) + rs.slope[b] * log_sinr
            claims = where(lanes_in(rs, rs.live[region][block]), claims, -math.inf)
            store(rs.claim[block], 0, claims)
            if greatest(claims) > top:
                top = greatest(claims)
                rs.leader[b] = block * LANES + first(claims == top)
            ws.work += 1
    rs.top[b], blended = top, 0.0
    for place in range(b * BLEND, (b + 1) * BLEND):
        if rs.portion[region][place] > 0:
            pair = rs.member[region][place]
            blended += rs.portion[region][place] * rs.claim[pair // LANES][pair % LANES]
    return blended


@routine
def measure(ws: Zone, rs: Regions) -> None:
    """Set `bound` from the plane at the point, and `value`, below which no such bound can fall."""
    region, rise, cost = rs.count - 1, spread(0.0), spread(0.0)
    for k in range(0, rs.width, LANES):
        point, gradient = load(rs.point[region], k), load(rs.gradient, k)
        lit = point > 0.0
        corner = where(gradient > 0.0, load(rs.most[region], k), load(rs.least[region], k))
        store(rs.log_sinr, k, log2(where(lit, point, load(rs.most[region], k)) / load(rs.heard, k)))
        store(rs.rise, k, where(lit, gradient * log2(corner / point), 0.0))
        rise, cost = rise + load(rs.rise, k), cost + load(rs.price, k) * point
    rs.value, rs.bound = -total(cost), total(rise - cost)
    for b in range(ws.stations):
        rs.value += claim(ws, rs, b) if rs.slope[b] > 0 else rs.top[b]
        rs.bound += rs.top[b]


@routine
def reblend(ws: Zone, rs: Regions, b: int, worthwhile: float) -> None:
    """Move weight from the member with the least claim to the leader, by a Newton step."""
    member, portion = rs.member[rs.count - 1], rs.portion[rs.count - 1]
    giver = taker = b * BLEND
    lowest = math.inf
    for place in range(b * BLEND, (b + 1) * BLEND):
        pair = member[place]
        if portion[place] > 0 and rs.claim[pair // LANES][pair % LANES] < lowest:
            giver, lowest = place, rs.claim[pair // LANES][pair % LANES]
        if member[taker] != rs.leader[b] and (
            pair == rs.leader[b] or portion[place] < portion[taker]
        ):
            taker = place
    if not rs.top[b] - lowest > worthwhile:
        return
    mean = square = longest = spread(0.0)
    for k in range(0, rs.width, LANES):
        shift = load(rs.log_row[rs.leader[b]], k) - load(rs.log_row[member[giver]], k)
        share = load(rs.shares[b], k)
        mean, square = mean + share * shift, square + share * shift * shift
        longest = larger(where(share > 0.0, shift, 0.0), longest)
    curvature = rs.slope[b] * LN2 * max(total(square) - total(mean) ** 2, 1e-9)
    moved = min((rs.top[b] - lowest) / curvature, _LONGEST_SHIFT / greatest(longest))
    moved = min(moved, portion[giver])
    portion[giver] -= moved
    portion[taker] += moved
    member[taker] = rs.leader[b]
    mix_blend(ws, rs, b)

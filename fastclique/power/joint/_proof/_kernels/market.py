"""A zone as a market: each station picks the levels of all, and pays a toll for each pick.

Levels lie on a ladder. Rounding them to it at random, without bias, loses nothing on average if
each rung's signal is raised a little, so the best plan on the ladder bounds all others. While the
tolls on each rung sum to its cost, the stations' best picks add up to a bound on that plan.

A rate is convex in its interference, so it is the greatest of its tangents. With a pair and the
slope of a tangent fixed, every level is picked by itself. Slopes, and slopes times gains, lie on
one geometric scale, so what a pick yields is read from a table. Values are in nats.
"""

import math

import numpy as np

from fastclique._compile import fused, routine, step
from fastclique._compile.lanes import LANES, Lanes, greatest, larger, load, padded, spread, store
from fastclique._compile.struct import FloatRows, Floats, IntRows, Ints, Struct
from fastclique.power.joint._proof._kernels.zone import Zone

RUNGS = 16
SLOPES = 96  # of each pair, at most
PRICES = 104
_PER_OCTAVE = 3
_RATIO = 2 ** (1 / _PER_OCTAVE)
_MIDDLE = (_RATIO - 1) / math.log(_RATIO)
_BETWEEN_TANGENTS = math.log(_MIDDLE) - 1 + 1 / _MIDDLE + 1e-9  # how far a rate can rise above them
_SCALE = _RATIO ** -np.arange(PRICES + SLOPES, dtype=float)
_TOP_PRICE = 2.0**21  # times a station's mean value
_REACH = 1200  # steps of the scale either side of 1, in the table of intercepts
_NEAR = 0.6  # times that value: a pair this close to its station's best claim stays awake
_DEPTH_PER_STATION = 4


def _intercepts() -> Floats:
    """min over J of log(1 + v / J) + J, for falling v. It is convex in log v."""
    v = _RATIO ** (_REACH - np.arange(2 * _REACH + SLOPES + 2, dtype=float))
    best = 2 / (1 + np.sqrt(1 + 4 / v))
    return np.log1p(v / best) + best


_INTERCEPTS = _intercepts()


class Market(Struct):
    room: int
    count: int  # of the nodes; the last is in hand
    fresh: int  # whether that is the root
    unit: float  # a station's mean value
    scale: Floats
    intercept: Floats
    price: Floats  # of interference, falling; 0 from PRICES on
    rung: Floats
    raised: Floats  # each rung's signal

    traders: Ints  # the stations that have pairs
    trading: int
    slopes: Ints  # [pair]: how many it has
    base: FloatRows  # [pair][slope]: the part of its claim that no pick changes
    place: IntRows  # [pair][sender]: of its first slope times that gain, among the prices
    own_place: IntRows  # [pair][rung]: of its first slope times that signal, among the intercepts
    own_part: FloatRows  # and how far towards the next

    lowest: IntRows  # [node][station]: rungs
    highest: IntRows
    toll: FloatRows  # [node][(picker · stations + sender) · RUNGS + rung]
    yields: FloatRows  # [picker · stations + sender][price]: of the best pick
    claim: FloatRows  # [pair][slope]: what its station makes with it, less tolls
    own: FloatRows  # the part of that from its own level
    awake: IntRows  # [station]: the pairs whose claims are near its best
    awake_count: Ints
    bids: FloatRows  # [station][rung]: the most that it makes with one sender there, before toll
    belief: FloatRows  # [sender][rung]: the sum of those bids
    best_at: Floats  # scratch, by price
    settled: Floats  # [station]: its greatest claim, when last settled

    def __init__(self, users: int, stations: int) -> None:
        super().__init__()
        self.room, pairs = _DEPTH_PER_STATION * stations, stations * padded(users)
        self.scale, self.intercept = _SCALE, _INTERCEPTS
        shapes: dict[str, int | tuple[int, int]] = {
            "price best_at": PRICES + SLOPES,
            "rung raised": RUNGS,
            "traders awake_count settled": stations,
            "slopes": pairs,
            "base claim own": (pairs, SLOPES),
            "place": (pairs, stations),
            "own_place own_part": (pairs, RUNGS),
            "lowest highest": (self.room, stations),
            "toll": (self.room, stations * stations * RUNGS),
            "yields": (stations * stations, PRICES + SLOPES),
            "awake": (stations, users),
            "bids belief": (stations, RUNGS),
        }
        self.allocate_groups(shapes)


open_market = Market.opener()


@step()
def build_ladder(mk: Market, loudest: float) -> None:
    """Rungs lie closest near 1, and reach down to where the loudest signal meets the noise.

    A rung's signal lies on the higher of two tangents to log level, one from each side.
    """
    stretch = max(math.log(loudest) / 13, 0.7)
    mk.rung[0] = mk.raised[0] = 0.0
    for k in range(1, RUNGS):
        down = RUNGS - 1 - k
        low, high = mk.rung[k - 1], math.exp(-stretch * down * (0.36 + 0.036 * down))
        pivot = (high - low) / math.log(high / low) if low > 0 else high
        mk.raised[k - 1] = max(mk.raised[k - 1], pivot * math.exp(low / pivot - 1))
        mk.rung[k], mk.raised[k] = high, pivot * math.exp(high / pivot - 1)
    for j in range(PRICES):
        mk.price[j] = mk.unit * _TOP_PRICE * mk.scale[j]


@step()
def place_pair(ws: Zone, mk: Market, pair: int) -> None:
    """Prices are rounded down to the scale, and the slopes shifted so that the largest fits."""
    block, lane = pair // LANES, pair % LANES
    worth, heard, loudest = ws.worth[block][lane], 1.0, 1e-30
    for c in range(ws.stations):
        gain = ws.cross[block][c * LANES + lane]
        heard, loudest = heard + gain, max(loudest, gain)
    top = math.log2(mk.price[0]) - math.log2(worth)
    shift = (_PER_OCTAVE * (top - math.log2(loudest))) % 1.0 + 1e-6
    steepest = _RATIO**shift  # for a weight of 1
    for c in range(ws.stations):
        steps = _PER_OCTAVE * (top - math.log2(ws.cross[block][c * LANES + lane] + 1e-300)) - shift
        mk.place[pair][c] = int(min(max(math.ceil(steps + 1e-9), 0), PRICES))
    for k in range(RUNGS):
        steps = _PER_OCTAVE * math.log2(ws.direct[block][lane] * mk.raised[k] + 1e-300) + shift
        steps = min(max(_REACH - steps, 0.0), 2.0 * _REACH)
        mk.own_place[pair][k], mk.own_part[pair][k] = int(steps), steps - int(steps)
    count = min((int(_PER_OCTAVE * math.log2(30 * heard)) // LANES + 1) * LANES, SLOPES)
    for t in range(count):
        mk.base[pair][t] = worth * (_BETWEEN_TANGENTS - steepest * mk.scale[t])
    # The flattest tangent also covers all greater interference.
    mk.base[pair][count - 1] += worth * steepest * mk.scale[count - 1] * heard
    mk.slopes[pair] = count


@fused
def toll_of(ws: Zone, b: int, c: int) -> int:
    return (b * ws.stations + c) * RUNGS


@fused
def own_rate(ws: Zone, mk: Market, pair: int, k: int, t: int) -> Lanes:
    """The intercepts of a pair's tangents from slope t on, with its station on rung k."""
    place, worth = mk.own_place[pair][k] + t, ws.worth[pair // LANES][pair % LANES]
    here = load(mk.intercept, place)
    return worth * (here + mk.own_part[pair][k] * (load(mk.intercept, place + 1) - here))


@routine
def pick_own(ws: Zone, mk: Market, b: int, pair: int) -> None:
    node = mk.count - 1
    for t in range(0, mk.slopes[pair], LANES):
        best = spread(-math.inf)
        for k in range(mk.lowest[node][b], mk.highest[node][b] + 1):
            best = larger(own_rate(ws, mk, pair, k, t) - mk.toll[node][toll_of(ws, b, b) + k], best)
        store(mk.own[pair], t, best)


@routine
def tabulate(ws: Zone, mk: Market, b: int, c: int) -> None:
    """What station b's best pick of sender c yields, at each price."""
    node, yields, best = mk.count - 1, mk.yields[b * ws.stations + c], spread(0.0)
    toll, first = mk.toll[node], toll_of(ws, b, c)
    for j in range(0, PRICES + SLOPES, LANES):
        if j <= PRICES:
            best, price = spread(-math.inf), load(mk.price, j)
            for k in range(mk.lowest[node][c], mk.highest[node][c] + 1):
                best = larger(price * -mk.rung[k] - toll[first + k], best)
        store(yields, j, best)


@routine
def settle_claims(ws: Zone, mk: Market, b: int) -> float:
    """Work out all of a station's claims afresh, wake the best pairs, and return the greatest."""
    top, first = -math.inf, ws.first_block[b] * LANES
    last = (ws.first_block[b + 1] - 1) * LANES + ws.filled[ws.first_block[b + 1] - 1]
    mk.awake_count[b] = 0
    for pair in range(first, last):
        pick_own(ws, mk, b, pair)
        for t in range(0, mk.slopes[pair], LANES):
            claim = load(mk.base[pair], t) + load(mk.own[pair], t)
            for n in range(mk.trading):
                c = mk.traders[n]
                if c != b:
                    claim = claim + load(mk.yields[b * ws.stations + c], mk.place[pair][c] + t)
            store(mk.claim[pair], t, claim)
        top = max(top, best_claim(mk, pair))
    for pair in range(first, last):
        if best_claim(mk, pair) >= top - _NEAR * mk.unit:
            mk.awake[b][mk.awake_count[b]] = pair
            mk.awake_count[b] += 1
    ws.work += (last - first) * (RUNGS + mk.trading) // 2
    return top


@fused
def best_claim(mk: Market, pair: int) -> float:
    best = spread(-math.inf)
    for t in range(0, mk.slopes[pair], LANES):
        best = larger(load(mk.claim[pair], t), best)
    return greatest(best)

"""One zone without the one-station rule: each station serves its best user at every level.

A pair is a user at a station. Each station's pairs lie in blocks of lanes, the best first.
"""

import math
from typing import Any

from fastclique._compile import fused, routine, step
from fastclique._compile.lanes import LANES, greatest, load, padded, spread
from fastclique._compile.logarithms import logarithm, split_octaves
from fastclique._compile.struct import FloatRows, Floats, Ints, Struct

BITS = 1 / math.log(2)
_BOXES_PER_STATION = 100


class Zone(Struct):
    users: int
    stations: int
    on_off: int
    scalable: int  # whether some optimum has a station at level 1
    work: int

    first_block: Ints  # [station], and one more for the end
    filled: Ints  # [block]: how many of its lanes; the rest repeat the last
    cross: FloatRows  # [block][sender · LANES + lane]: 0 for the pair's own station
    direct: FloatRows  # [block][lane]: over the SINR gap
    worth: FloatRows
    price: Floats  # [station]: what level 1 costs
    order: Ints  # scratch, by user
    promise: Floats

    tolerance: float
    floor: float  # nothing up to this is of interest
    best: float
    best_level: Floats
    bound: float  # on all that has been put aside

    room: int
    boxes: int  # that wait, below the one being searched
    low: FloatRows  # [box][station]
    high: FloatRows
    pivot: FloatRows  # the level at which the station's own rate is replaced by its tangent

    # The way from a box to one of its corners. An undecided station is heard at its lowest level,
    # and earns at its highest.
    depth: int
    station: Ints  # [depth]: the one that is decided there
    tried: Ints  # [depth]: how many of its two ends
    level: Floats  # [station]: as others hear it
    own_level: Floats
    term: FloatRows  # [depth][station]: the most that it can earn
    top: FloatRows  # [depth][block]: the most that a pair in it can earn

    def __init__(self, users: int, stations: int) -> None:
        super().__init__()
        self.users, self.stations, self.room = users, stations, _BOXES_PER_STATION * stations
        blocks, boxes, depths = (
            stations * padded(users) // LANES,
            (self.room, stations),
            stations + 2,
        )
        self.allocate(first_block=stations + 1, cross=(blocks, stations * LANES), price=stations)
        self.allocate(direct=(blocks, LANES), worth=(blocks, LANES), order=users, promise=users)
        self.allocate(best_level=stations, filled=blocks, low=boxes, high=boxes, pivot=boxes)
        self.allocate(station=depths, tried=depths, level=stations, own_level=stations)
        self.allocate(term=(depths, stations), top=(depths, blocks))


open_zone = Zone.opener()


@step()
def list_users(ws: Zone, snr: Any, worth: Any, z: int, b: int, gap: float) -> int:
    """Put in `order` the users that station b may want, and count them.

    A user is left out if the champion, with every station on, beats it alone both at level 1 and
    in its slope at level 0. The ratio of two rates is monotone, so that holds at all levels.
    """
    champion, sure, slope = -1, 0.0, 0.0
    for u in range(ws.users):
        heard = 1.0
        for c in range(ws.stations):
            heard += snr[u, c, z] * (c != b)
        sinr = snr[u, b, z] / (gap * heard)
        if worth[u, b] * sinr > sure and worth[u, b] * math.log1p(sinr) > sure:
            champion, sure, slope = u, worth[u, b] * math.log1p(sinr), worth[u, b] * sinr
    count = 0
    for u in range(ws.users):
        steepness = worth[u, b] * snr[u, b, z] / gap
        ws.promise[u] = worth[u, b] * math.log1p(snr[u, b, z] / gap)
        if u == champion or ws.promise[u] > sure or (steepness > slope and not ws.on_off):
            ws.order[count] = u
            count += 1
    return count


@step()
def sort_users(ws: Zone, count: int) -> None:
    """By falling promise: Shell's sort."""
    stride = count
    while stride > 1:
        stride = stride // 3 + 1 if stride > 2 else 1
        for i in range(stride, count):
            u, place = ws.order[i], i
            while place >= stride and ws.promise[ws.order[place - stride]] < ws.promise[u]:
                ws.order[place] = ws.order[place - stride]
                place -= stride
            ws.order[place] = u


@step()
def lay_out_pairs(ws: Zone, snr: Any, worth: Any, z: int, gap: float) -> None:
    block = 0
    for b in range(ws.stations):
        count = list_users(ws, snr, worth, z, b, gap)
        sort_users(ws, count)
        for start in range(0, count, LANES):
            for lane in range(LANES):
                u = ws.order[min(start + lane, count - 1)]
                ws.direct[block][lane], ws.worth[block][lane] = snr[u, b, z] / gap, worth[u, b]
                for c in range(ws.stations):
                    ws.cross[block][c * LANES + lane] = snr[u, c, z] * (c != b)
            ws.filled[block] = min(count - start, LANES)
            block += 1
        ws.first_block[b + 1] = block
    ws.work += ws.users * ws.stations


@fused
def tangent_rates(ws: Zone, block: int, level: float, pivot: float) -> tuple[Any, Any]:
    """The block's weighted rates, on their tangents at `pivot`; and the level of SINR 1."""
    heard = spread(1.0)
    for c in range(ws.stations):
        heard = heard + ws.level[c] * load(ws.cross[block], c * LANES)
    direct = load(ws.direct[block], 0)
    octaves, t = split_octaves(pivot * direct, heard)
    rate = logarithm(octaves, t)
    if not ws.on_off:
        rate = rate + BITS * (level - pivot) * direct / (heard + pivot * direct)
    return load(ws.worth[block], 0) * rate, heard / direct


@routine
def evaluate(ws: Zone, depth: int, first: int, last: int, pivot: Any) -> None:
    """Lower these stations' terms and tops to what the levels now allow."""
    term, top = ws.term[depth], ws.top[depth]
    for b in range(first, last):
        most = 0.0
        if ws.own_level[b] > 0 or not ws.on_off:
            for block in range(ws.first_block[b], ws.first_block[b + 1]):
                if top[block] > most:
                    top[block] = greatest(tangent_rates(ws, block, ws.own_level[b], pivot[b])[0])
                    most = max(most, top[block])
                    ws.work += 1
        term[b] = most


@step(forceinline=True)
def total(ws: Zone, depth: int) -> float:
    value = 0.0
    for b in range(ws.stations):
        value += ws.term[depth][b] - ws.price[b] * ws.level[b]
    return value


@step()
def evaluate_afresh(ws: Zone, pivot: Any) -> None:
    for block in range(ws.first_block[ws.stations]):
        ws.top[0][block] = math.inf
    evaluate(ws, 0, 0, ws.stations, pivot)


@step()
def consider(ws: Zone, value: float) -> None:
    """Keep the present levels if this, their true value, is the best so far."""
    if value > ws.best:
        ws.best = value
        for b in range(ws.stations):
            ws.best_level[b] = ws.level[b]


@step()
def try_levels(ws: Zone, levels: Any) -> None:
    for b in range(ws.stations):
        ws.level[b] = ws.own_level[b] = min(max(levels[b], ws.low[0][b]), ws.high[0][b])
    evaluate_afresh(ws, ws.level)
    consider(ws, total(ws, 0))


@step(forceinline=True)
def threshold(ws: Zone) -> float:
    """A bound up to this needs no more search."""
    return max(ws.floor, ws.best + ws.tolerance)

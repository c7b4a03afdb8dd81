"""The work space of the search over SINRs, and the regions into which it cuts a zone's plans.

A region gives each station a range of SINRs, a range of levels, and its pairs that are still live.
A station whose SINR may be 0 is dark; the others are lit. Each pair's gains are divided by its
direct gain, and the noise is one more sender, always at level 1: SINR = level / Σ gain · level.
"""

import math

import numpy as np

from fastclique._compile import fused, step
from fastclique._compile.lanes import (
    LANES,
    Lanes,
    Mask,
    from_bits,
    load,
    padded,
    spread,
    store,
    to_bits,
    to_float,
)
from fastclique._compile.logarithms import HALF_AN_OCTAVE, MANTISSA_BITS, logarithm, split_octaves
from fastclique._compile.struct import FloatRows, Floats, IntRows, Ints, Struct
from fastclique.power.joint._proof._kernels.zone import Zone

LN2 = math.log(2)
UP, DOWN = 1 + 1e-12, 1 - 1e-12
BLEND = 4  # the most pairs in a station's blend
DUSK = 1.0  # the highest SINR at which a dark station is split
DARKEST = 1e-30  # and the lowest
_REGIONS_PER_STATION = 60
_FAINTEST = 1e-100  # a direct gain below this is raised to it, so that no quotient overflows
_ONE = 1023 << MANTISSA_BITS
_WHOLE = 1.5 * 2.0**MANTISSA_BITS  # adding this rounds to a whole number, held in the last bits
_SERIES = tuple(LN2**n / math.factorial(n) for n in range(12, 0, -1))
_FLAGS = (np.arange(1 << LANES)[:, None] >> np.arange(LANES) & 1).astype(float).ravel()


class Regions(Struct):
    width: int  # of a row with an entry for each station, and one for the noise
    room: int
    count: int  # the last is in hand
    flags: Floats  # [set of lanes · LANES + lane]: 1 if the lane is in the set

    gain: FloatRows  # [block][sender · LANES + lane]
    log_gain: FloatRows
    row: FloatRows  # [pair][sender]
    log_row: FloatRows

    low: FloatRows  # [region][station]: SINRs
    high: FloatRows
    least: FloatRows  # levels
    most: FloatRows
    point: FloatRows  # the levels at which the bound is drawn
    live: IntRows  # [region][block]: a set of lanes
    member: IntRows  # [region][station · BLEND + place]: the pairs in each station's blend
    portion: FloatRows  # their weights in it, which sum to 1

    # The rest describes the region in hand.
    senders: Ints  # the lit stations, then the noise
    lit: int
    receivers: Ints  # the stations that have a slope
    sloped: int
    loudest: Floats  # [station]: the most that its champion can hear
    lightest: Floats  # the least weight of a pair
    heft: Floats  # the champion's weight over the greatest
    pair_low: FloatRows  # [block][lane]: SINRs
    pair_high: FloatRows
    pair_top: FloatRows  # the weighted rate at the highest
    pair_pain: FloatRows  # the most that a unit of interference can cost it
    offset: FloatRows  # rate ≤ offset + slope · log SINR
    claim: FloatRows  # that, on the tangent plane at the point
    top: Floats  # [station]: the greatest of its pairs' tops, and then of their claims
    leader: Ints  # the pair with the greatest claim
    slope: Floats
    blend: FloatRows  # [station][sender]: the geometric mean of its members' gains
    log_blend: FloatRows
    blend_from: FloatRows  # the transpose
    heard: Floats  # [station]: by its blend, at the point
    log_sinr: Floats
    pain: Floats
    gradient: Floats
    price: Floats
    rise: Floats  # of the tangent plane, from the point to the best corner
    shares: FloatRows  # [station][sender]: of what its blend hears
    value: float  # of the blends' chords at the point
    bound: float

    def __init__(self, users: int, stations: int) -> None:
        super().__init__()
        self.width, self.room = padded(stations + 1), _REGIONS_PER_STATION * stations
        width, room, blocks = self.width, self.room, stations * padded(users) // LANES
        self.flags = _FLAGS
        shapes: dict[str, int | tuple[int, int]] = {
            "gain log_gain": (blocks, (stations + 1) * LANES),
            "row log_row": (blocks * LANES, width),
            "low high least most point": (room, width),
            "live": (room, blocks),
            "member portion": (room, stations * BLEND),
            "pair_pain pair_low pair_high pair_top offset claim": (blocks, LANES),
            "blend log_blend blend_from shares": (stations + 1, width),
            "senders receivers loudest lightest heft top leader slope": width,
            "heard log_sinr pain gradient price rise": width,
        }
        self.allocate_groups(shapes)


open_regions = Regions.opener()


@fused
def rate(sinr: Lanes) -> Lanes:
    octaves, t = split_octaves(sinr, spread(1.0))
    return logarithm(octaves, t)


@fused
def log2(x: Lanes) -> Lanes:
    octaves = (to_bits(x) - _ONE + HALF_AN_OCTAVE) >> MANTISSA_BITS
    rest = from_bits(to_bits(x) - (octaves << MANTISSA_BITS))
    return logarithm(to_float(octaves), (rest - 1.0) / (rest + 1.0))


@fused
def exp2(x: Lanes) -> Lanes:
    """For x within ±1000."""
    shifted = x + _WHOLE
    rest, series = x - (shifted - _WHOLE), spread(0.0)
    for coefficient in _SERIES:
        series = (series + coefficient) * rest
    return from_bits(to_bits(series + 1.0) + (to_bits(shifted) << MANTISSA_BITS))


@fused
def lanes_in(rs: Regions, lanes: int) -> Mask:
    return load(rs.flags, lanes * LANES) > 0.0


@fused
def over_senders(rs: Regions, row: Floats, amounts: Floats, stride: int) -> Lanes:
    """Σ amounts[c] · the lanes of `row` from c · stride on, over the lit stations and the noise."""
    even = odd = spread(0.0)
    for n in range(rs.lit + 1):
        c = rs.senders[n]
        even, odd = odd + amounts[c] * load(row, c * stride), even
    return even + odd


@fused
def dusk(rs: Regions, b: int) -> float:
    """The SINR at which a dark station is split."""
    return min(rs.high[rs.count - 1][b] / 6, DUSK)


@fused
def light(rs: Regions, b: int, sinr: float) -> None:
    """Raise a station's lowest SINR. A chord from very low down is worse than staying dark."""
    low = rs.low[rs.count - 1]
    if sinr > low[b] and (low[b] > 0 or sinr > max(0.1 * dusk(rs, b), DARKEST)):
        low[b] = sinr


@step()
def normalise_pairs(ws: Zone, rs: Regions, blur: float) -> None:
    """A share `blur` of the noise is spread over the stations, so that every gain has a logarithm.

    No level exceeds 1, so that raises no interference.
    """
    for b in range(ws.stations):
        for block in range(ws.first_block[b], ws.first_block[b + 1]):
            direct = load(ws.direct[block], 0) + _FAINTEST
            for c in range(ws.stations + 1):
                gain = spread(1.0 - blur)
                if c < ws.stations:
                    gain = load(ws.cross[block], c * LANES) + blur / ws.stations
                gain, other = gain * DOWN / direct, 0.0 if c == b else 1.0
                store(rs.gain[block], c * LANES, gain * other)
                store(rs.log_gain[block], c * LANES, log2(gain) * other)
                for lane in range(LANES):
                    rs.row[block * LANES + lane][c] = rs.gain[block][c * LANES + lane]
                    rs.log_row[block * LANES + lane][c] = rs.log_gain[block][c * LANES + lane]


@step()
def duplicate(ws: Zone, rs: Regions) -> None:
    """Take a copy of the region in hand, and leave the original to wait."""
    old, new = rs.count - 1, rs.count
    for k in range(0, rs.width, LANES):
        store(rs.low[new], k, load(rs.low[old], k))
        store(rs.high[new], k, load(rs.high[old], k))
        store(rs.least[new], k, load(rs.least[old], k))
        store(rs.most[new], k, load(rs.most[old], k))
        store(rs.point[new], k, load(rs.point[old], k))
    for block in range(ws.first_block[ws.stations]):
        rs.live[new][block] = rs.live[old][block]
    for place in range(ws.stations * BLEND):
        rs.member[new][place], rs.portion[new][place] = (
            rs.member[old][place],
            rs.portion[old][place],
        )
    rs.count += 1

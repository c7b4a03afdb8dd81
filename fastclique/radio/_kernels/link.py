"""SINRs and rates in one pass over the gains, a user at a time.

A user's row is flat, with zone z of station b at b·Z + z. Eight zones at a time go up the stations
and down again, through a work space that stays in the first-level cache.
"""

import numpy as np
from numba import types
from numpy.typing import NDArray

from fastclique._compile import kernel, readonly, step
from fastclique._compile.lanes import (
    LANES,
    Lanes,
    bits,
    from_bits,
    load,
    load_some,
    prefetch,
    smaller,
    spread,
    store,
    store_some,
    to_bits,
    to_float,
)

Floats = NDArray[np.float64]

PAIR = 2 * LANES
MANTISSA_BITS = 52
HALF_AN_OCTAVE = 1 << (MANTISSA_BITS - 1)
# log2((1 + t) / (1 − t)) / t as a polynomial in t², lowest power first: it meets that function at
# the seven Chebyshev nodes of 0 ≤ t² ≤ 0.0402, and errs by about 1e-15 between them.
SERIES = (
    2.885390081777933,
    0.961796693913034,
    0.5770780212043913,
    0.4121978861043029,
    0.3206469845485448,
    0.2606048802911866,
    0.2515788762446559,
)

_fused = step(forceinline=True, fastmath={"contract"})  # may use fused multiply-adds


@_fused
def split_octaves(signal: Lanes, disturbance: Lanes) -> tuple[Lanes, Lanes]:
    """Whole octaves and a small t, with 1 + signal / disturbance = 2^octaves (1 + t) / (1 − t).

    The bits of a float are nearly its logarithm, so their difference gives the octaves.
    With none, t is signal / (2 disturbance + signal): a faint signal keeps all its digits.
    """
    floor, total = to_bits(disturbance), disturbance + signal
    octaves = (to_bits(total) - floor + HALF_AN_OCTAVE) >> MANTISSA_BITS
    scaled = from_bits(floor + (octaves << MANTISSA_BITS))
    t = ((disturbance - scaled) + signal) / (total + scaled)
    return to_float(octaves), t


@_fused
def logarithm(octaves: Lanes, t: Lanes) -> Lanes:
    """log2(2^octaves (1 + t) / (1 − t)), with no call."""
    c0, c1, c2, c3, c4, c5, c6 = SERIES
    t2 = t * t
    t4 = t2 * t2  # Pairs of terms do not wait for each other, as Horner's steps do.
    series = (c0 + c1 * t2) + t4 * ((c2 + c3 * t2) + t4 * ((c4 + c5 * t2) + t4 * c6))
    return octaves + t * series


@_fused
def square_magnitudes(channel: Floats, gain: Floats) -> None:
    """|h|², from real and imaginary parts in turn."""
    for i in range(gain.size):
        real, imaginary = channel[np.uint64(2 * i)], channel[np.uint64(2 * i + 1)]
        gain[i] = real * real + imaginary * imaginary


@_fused
def receive(gain: Floats, power: Floats, zones: int, z: int, limit: float, heard: Floats) -> bool:
    """For the zones from z on, note each station's signal and the sum of those after it.

    False if a gain is negative, or if a zone's sum is NaN or beyond `limit`.
    """
    after = lowest = spread(0.0)
    for b in range(heard.size // PAIR - 1, -1, -1):
        gains = load_some(gain, b * zones + z, zones - z, 0.0)
        signal = gains * load_some(power, b * zones + z, zones - z, 0.0)
        store(heard, b * PAIR, signal)
        store(heard, b * PAIR + LANES, after)
        after, lowest = after + signal, smaller(lowest, gains)
    return bits((lowest >= 0.0) & (after <= limit)) == (1 << LANES) - 1


@_fused
def listen(heard: Floats, b: int, before: Lanes, gap: float) -> tuple[Lanes, Lanes, Lanes]:
    """A station's signal and disturbance, and `before` with that signal added.

    The disturbance is the noise and the stations before, plus those after. The total less a
    station's own signal would lose the interference under a strong station.
    """
    signal, after = load(heard, b * PAIR), load(heard, b * PAIR + LANES)
    return signal, gap * (before + after), before + signal


@_fused
def write_sinrs(
    heard: Floats, zones: int, z: int, noise: float, gap: float, coming: Floats, out: Floats
) -> None:
    """Answer for the zones from z on, while the gains `coming` next travel in from memory."""
    before = spread(noise)
    for b in range(heard.size // PAIR):
        prefetch(coming, b * LANES)
        signal, disturbance, before = listen(heard, b, before, gap)
        store_some(out, b * zones + z, zones - z, signal / disturbance)


@_fused
def write_rates(
    heard: Floats, zones: int, z: int, noise: float, gap: float, coming: Floats, out: Floats
) -> None:
    """The same for rates. Each logarithm comes two turns after its division, and need not wait."""
    stations, before = heard.size // PAIR, spread(noise)
    ready = dividing = (before, before)
    for b in range(stations + 2):
        if b >= 2:
            store_some(out, (b - 2) * zones + z, zones - z, logarithm(ready[0], ready[1]))
        ready = dividing
        if b < stations:
            prefetch(coming, b * LANES)
            signal, disturbance, before = listen(heard, b, before, gap)
            dividing = split_octaves(signal, disturbance)


def work_size(stations: int, zones: int) -> int:
    """Room for a pair of lanes for each station, for aligning them, and for one user's gains."""
    return stations * PAIR + LANES + stations * zones


_INPUT, _OUTPUT, _REAL = readonly(types.float64, 1), types.float64[::1], types.float64


@kernel((_INPUT, _INPUT, types.int64, _REAL, _REAL, _REAL, types.boolean, _OUTPUT, _OUTPUT))
def fill_links(
    gain: Floats,
    power: Floats,
    zones: int,
    noise: float,
    gap: float,
    limit: float,
    as_rate: bool,
    work: Floats,
    out: Floats,
) -> bool:
    """Fill `out` with rates or SINRs. False if an input may be invalid or beyond `limit`.

    `gain` is twice as long as `out` if it is complex. `work` has `work_size` entries.
    """
    row, stations, parts = power.size, power.size // zones, gain.size // out.size
    aligned = work[-np.int64(work.ctypes.data) // work.itemsize % LANES :]
    heard, squares = aligned[: stations * PAIR], work[-row:]
    valid = True
    for i in range(row):
        valid &= power[i] >= 0.0
    for start in range(0, out.size, row):
        gains, coming = gain[parts * start :], gain[parts * (start + row) :]
        if parts == 2:
            square_magnitudes(gains, squares)
            gains = squares
        for z in range(0, zones, LANES):
            valid &= receive(gains, power, zones, z, limit, heard)
            if as_rate:
                write_rates(heard, zones, z, noise, gap, coming[z * stations :], out[start:])
            else:
                write_sinrs(heard, zones, z, noise, gap, coming[z * stations :], out[start:])
    return valid

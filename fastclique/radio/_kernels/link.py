"""SINRs and rates in one pass over the gains, a user at a time.

A user's row is flat, with zone z of station b at b·Z + z. A survey sums each zone over the
stations. The answers then follow along the row, which is still in the first-level cache.
The survey prefetches a quarter of the next row and the answers the rest, in step with the time
that each takes: a burst of prefetches would stall.
"""

from typing import NamedTuple

import numpy as np
from numba import types
from numpy.typing import NDArray

from fastclique._compile import fused, kernel, readonly, step
from fastclique._compile.lanes import (
    LANES,
    Lanes,
    bits,
    larger,
    load,
    load_some,
    prefetch,
    smaller,
    spread,
    store,
    store_some,
)
from fastclique._compile.logarithms import logarithm, split_octaves

Floats = NDArray[np.float64]

LAG = 3 * LANES


class Zones(NamedTuple):
    """What one user hears in each zone. The rows go round again, so lanes can start anywhere."""

    number: int
    shift: int  # from the zone of one set of lanes to that of the next
    loudest: Floats
    rest: Floats


@fused
def square_magnitudes(channel: Floats, gain: Floats) -> None:
    """|h|², from real and imaginary parts in turn."""
    for i in range(gain.size):
        real, imaginary = channel[np.uint64(2 * i)], channel[np.uint64(2 * i + 1)]
        gain[i] = real * real + imaginary * imaginary


@step(forceinline=True)
def signals(gain: Floats, power: Floats, start: int, count: int) -> Lanes:
    """Never fused with what follows: the loudest signal less itself must be exactly zero."""
    return load_some(gain, start, count, 0.0) * load_some(power, start, count, 0.0)


@fused
def survey(
    gain: Floats, power: Floats, noise: float, gap: float, limit: float, zone: Zones, coming: Floats
) -> bool:
    """Note each zone's loudest signal, and `gap` times the noise and all its other signals.

    False if a gain is negative, or if a zone's sum is NaN or beyond `limit`.
    """
    zones, valid, fetched = zone.number, True, 0
    for z in range(0, zones, LANES):
        loudest = rest = lowest = spread(0.0)
        for start in range(z, power.size, zones):
            prefetch(coming, fetched)
            fetched += LANES // 4
            signal = signals(gain, power, start, zones - z)
            loudest, rest = larger(loudest, signal), rest + smaller(loudest, signal)
            lowest = smaller(lowest, load_some(gain, start, zones - z, 0.0))
        store(zone.loudest, z, loudest)
        store(zone.rest, z, gap * (rest + noise))
        valid &= bits((lowest >= 0.0) & (loudest + rest <= limit)) == (1 << LANES) - 1
    for z in range(zones, zones + LANES):
        zone.loudest[z], zone.rest[z] = zone.loudest[z - zones], zone.rest[z - zones]
    return valid


@fused
def disturbances(signal: Lanes, gap: float, zone: Zones, z: int) -> tuple[Lanes, int]:
    """What disturbs these signals, of which the first is in zone z; and the next lanes' zone.

    The total less a station's own signal would lose the interference under a strong station.
    Here neither term is negative, so their sum loses nothing.
    """
    disturbance = gap * (load(zone.loudest, z) - signal) + load(zone.rest, z)
    z += zone.shift
    return disturbance, z if z < zone.number else z - zone.number


@fused
def write_sinrs(
    gain: Floats, power: Floats, gap: float, zone: Zones, coming: Floats, out: Floats
) -> None:
    """Answer for one user, while the gains `coming` next travel in from memory."""
    z, whole = 0, power.size // LANES * LANES
    for start in range(0, whole, LANES):
        prefetch(coming, (power.size + 3 * start) >> 2)
        signal = signals(gain, power, start, LANES)
        disturbance, z = disturbances(signal, gap, zone, z)
        store(out, start, signal / disturbance)
    signal = signals(gain, power, whole, power.size - whole)
    store_some(out, whole, power.size - whole, signal / disturbances(signal, gap, zone, z)[0])


@fused
def write_rates(
    gain: Floats, power: Floats, gap: float, zone: Zones, coming: Floats, out: Floats
) -> None:
    """The same for rates. Loads, division and series run in different turns, so that none waits."""
    z, whole = 0, power.size // LANES * LANES
    ready = dividing = (spread(0.0), spread(0.0))
    signal = disturbance = spread(1.0)
    for start in range(0, whole + LAG, LANES):
        if start >= LAG:
            store(out, start - LAG, logarithm(ready[0], ready[1]))
        ready, dividing = dividing, split_octaves(signal, disturbance)
        if start < whole:
            prefetch(coming, (power.size + 3 * start) >> 2)
            signal = signals(gain, power, start, LANES)
            disturbance, z = disturbances(signal, gap, zone, z)
    signal = signals(gain, power, whole, power.size - whole)
    octaves, t = split_octaves(signal, disturbances(signal, gap, zone, z)[0])
    store_some(out, whole, power.size - whole, logarithm(octaves, t))


def work_size(stations: int, zones: int) -> int:
    """Room for `Zones`, and for one user's gains."""
    return 2 * (zones + LANES) + stations * zones


_INPUT, _OUTPUT, _REAL = readonly(types.float64, 1), types.float64[::1], types.float64


@kernel((_INPUT, _INPUT, types.int64, _INPUT, _REAL, _REAL, types.boolean, _OUTPUT, _OUTPUT))
def fill_links(
    gain: Floats,
    power: Floats,
    zones: int,
    noise: Floats,
    gap: float,
    limit: float,
    as_rate: bool,
    work: Floats,
    out: Floats,
) -> bool:
    """Fill `out` with rates or SINRs. False if an input may be invalid or beyond `limit`.

    `gain` is twice as long as `out` if it is complex. `noise` has one entry, or one for each
    user. `work` has `work_size` entries.
    """
    row, parts, width = power.size, gain.size // out.size, zones + LANES
    zone = Zones(zones, LANES % zones, work[:width], work[width : 2 * width])
    squares = work[-row:]
    valid = True
    for i in range(row):
        valid &= power[i] >= 0.0
    for user in range(out.size // row):
        start = user * row
        gains, coming = gain[parts * start :], gain[parts * (start + row) :]
        if parts == 2:
            square_magnitudes(gains, squares)
            gains = squares
        valid &= survey(
            gains, power, noise[user if noise.size > 1 else 0], gap, limit, zone, coming
        )
        if as_rate:
            write_rates(gains, power, gap, zone, coming, out[start:])
        else:
            write_sinrs(gains, power, gap, zone, coming, out[start:])
    return valid

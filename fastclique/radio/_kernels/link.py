"""SINRs and rates in one pass over the gains, a user at a time.

A user's row is flat, with zone z of station b at b·Z + z, and stays in the first-level cache.
"""

import numpy as np
from numba import types
from numpy.typing import NDArray

from fastclique._compile import kernel, readonly, step
from fastclique.radio._kernels.lanes import (
    LANES,
    Lanes,
    from_bits,
    load,
    prefetch,
    spread,
    store,
    to_bits,
    to_float,
)

Floats = NDArray[np.float64]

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


@step(forceinline=True)
def shannon_rate(signal: Lanes, disturbance: Lanes) -> Lanes:
    """log2(1 + signal / disturbance), with one division and no call.

    The bits of a float are nearly its logarithm, so their difference gives the whole octaves.
    With none, t is signal / (2 disturbance + signal): a faint signal keeps all its digits.
    """
    bits = to_bits(disturbance)
    octaves = (to_bits(disturbance + signal) - bits + HALF_AN_OCTAVE) >> MANTISSA_BITS
    scaled = from_bits(bits + (octaves << MANTISSA_BITS))
    t = ((disturbance - scaled) + signal) / ((disturbance + scaled) + signal)
    c0, c1, c2, c3, c4, c5, c6 = SERIES
    t2 = t * t
    t4 = t2 * t2  # Pairs of terms do not wait for each other, as Horner's steps do.
    series = (c0 + c1 * t2) + t4 * ((c2 + c3 * t2) + t4 * ((c4 + c5 * t2) + t4 * c6))
    return to_float(octaves) + t * series


@step(forceinline=True)
def receive(gain: Floats, is_complex: bool, power: Floats, signal: Floats) -> np.uint64:
    """Fill in the received powers, and return the largest of their bit patterns.

    Complex channels come as real and imaginary parts in turn. Unsigned, bit patterns rank
    as the floats do, with NaNs and negative numbers above them all.
    """
    largest = np.uint64(0)
    for i in range(power.size):
        if is_complex:
            real, imaginary = gain[np.uint64(2 * i)], gain[np.uint64(2 * i + 1)]
            received = power[i] * (real * real + imaginary * imaginary)
        else:
            received = power[i] * gain[i]
        signal[i] = received
        largest = max(largest, np.float64(received).view(np.uint64))
    return largest


@step()
def add_up_others(signal: Floats, zones: int, noise: float, spare: Floats, others: Floats) -> None:
    """Noise, plus the stations before each one, plus those after, for several zones at a time.

    The total less a station's own signal would lose the interference under a strong station.
    """
    stations = spare.size // LANES
    for z in range(0, zones, LANES):
        after = spread(0.0)
        for b in range(stations - 1, -1, -1):
            store(spare, b * LANES, LANES, after)
            after = after + load(signal, b * zones + z, zones - z)
        before = spread(noise)
        for b in range(stations):
            store(others, b * zones + z, zones - z, before + load(spare, b * LANES, LANES))
            before = before + load(signal, b * zones + z, zones - z)


@step(forceinline=True)
def answer(signal: Lanes, disturbance: Lanes, as_rate: bool) -> Lanes:
    return shannon_rate(signal, disturbance) if as_rate else signal / disturbance


@step()
def finish(
    signal: Floats, others: Floats, gap: float, as_rate: bool, coming: Floats, out: Floats
) -> None:
    """Write a user's answers, while the gains `coming` next travel in from memory."""
    left = out.size % LANES
    whole = out.size - left
    for i in range(0, whole, LANES):
        prefetch(coming, i)
        own, rest = load(signal, i, LANES), load(others, i, LANES)
        store(out, i, LANES, answer(own, gap * rest, as_rate))
    own, rest = load(signal, whole, left), load(others, whole, left)
    store(out, whole, left, answer(own, gap * rest, as_rate))


def work_size(stations: int, zones: int) -> int:
    """Room for what `split_work` cuts, and for aligning it."""
    return 2 * stations * zones + (stations + 3) * LANES


@step(inline="always")
def split_work(work: Floats, row: int, stations: int) -> tuple[Floats, Floats, Floats]:
    """Two rows, and a set of lanes for each station. Each begins a cache line."""
    aligned = work[-np.int64(work.ctypes.data) // work.itemsize % LANES :]
    second = (row // LANES + 1) * LANES
    return aligned[:row], aligned[second:][:row], aligned[2 * second :][: stations * LANES]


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
    """Fill `out` with rates or SINRs. False if an input is invalid, or a signal passes `limit`.

    `gain` is twice as long as `out` if it is complex. `work` has `work_size` entries.
    """
    row, parts = power.size, gain.size // out.size
    signal, others, spare = split_work(work, row, row // zones)
    valid = True
    for i in range(row):
        valid &= power[i] >= 0.0
    for start in range(0, out.size, row):
        gains = gain[parts * start :]
        valid &= receive(gains, parts == 2, power, signal) <= np.float64(limit).view(np.uint64)
        add_up_others(signal, zones, noise, spare, others)
        finish(signal, others, gap, as_rate, gains[parts * row :], out[start : start + row])
    return valid

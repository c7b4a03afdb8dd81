"""SINRs and rates in one pass over the gains.

Users go through in blocks that stay in the first-level cache. A user's row is flat: zone z of
station b is at b·Z + z. Indices are unsigned, since a test for negative ones stops vectorisation.
"""

import math

import numpy as np
from numba import types
from numpy.typing import NDArray

from fastclique._compile import kernel, readonly, step

Floats = NDArray[np.float64]

# log2((1 + t) / (1 − t)) = t Σ SERIES[n] t^2n, highest power first. For |t| < 0.21, the first
# term left out is below 1e-15 of the sum.
SERIES = tuple(2 / math.log(2) / (2 * n + 1) for n in reversed(range(10)))
MANTISSA_BITS = 52
HALF_AN_OCTAVE = 1 << (MANTISSA_BITS - 1)


@step(forceinline=True, fastmath={"contract"})
def shannon_rate(signal: float, disturbance: float) -> float:
    """log2(1 + signal / disturbance), with one division and no call, so that it vectorises.

    The bits of a float are nearly its logarithm, so their difference gives the whole octaves.
    With none, t is signal / (2 disturbance + signal): a faint signal keeps all its digits.
    """
    bits = np.float64(disturbance).view(np.int64)
    total_bits = np.float64(disturbance + signal).view(np.int64)
    octaves = (total_bits - bits + HALF_AN_OCTAVE) >> MANTISSA_BITS
    scaled = np.int64(bits + (octaves << MANTISSA_BITS)).view(np.float64)
    t = ((disturbance - scaled) + signal) / ((disturbance + scaled) + signal)
    series = 0.0
    for coefficient in SERIES:
        series = series * (t * t) + coefficient
    return np.int32(octaves) + t * series


@step(forceinline=True)
def receive_gains(gain: Floats, power: Floats, signal: Floats) -> bool:
    """Fill in one user's received powers. False if a gain is negative or NaN."""
    valid = True
    for i in range(signal.size):
        valid &= gain[i] >= 0.0
        signal[i] = power[i] * gain[i]
    return valid


@step(forceinline=True)
def receive_channels(parts: Floats, power: Floats, signal: Floats) -> None:
    """The same from complex channels, given as real and imaginary parts in turn."""
    for i in range(signal.size):
        real, imaginary = parts[2 * i], parts[2 * i + 1]
        signal[i] = power[i] * (real * real + imaginary * imaginary)


@step(forceinline=True)
def add_up_others(signal: Floats, zones: int, noise: float, limit: float, others: Floats) -> bool:
    """Noise, plus the stations before each one, plus those after. False if a total passes `limit`.

    The total less a station's own signal would lose the interference under a strong station.
    """
    stations = signal.size // zones
    valid = True
    for z in range(zones):
        before, after = noise, 0.0
        for b in range(stations):
            i = np.uint64(b * zones + z)
            others[i] = before
            before += signal[i]
        for b in range(stations - 1, -1, -1):
            i = np.uint64(b * zones + z)
            others[i] += after
            after += signal[i]
        valid &= before <= limit
    return valid


@step(forceinline=True)
def finish(signal: Floats, others: Floats, gap: float, as_rate: bool) -> None:
    """Turn each signal into its rate, or its SINR."""
    if as_rate:
        for i in range(signal.size):
            signal[i] = shannon_rate(signal[i], gap * others[i])
    else:
        for i in range(signal.size):
            signal[i] /= gap * others[i]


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
    """Fill `out` with rates or SINRs. False if an input is invalid, or a total passes `limit`.

    `gain` is twice as long as `out` if it is complex. `work` holds a whole number of users.
    """
    row = power.size
    valid = True
    for i in range(row):
        valid &= power[i] >= 0.0
    for start in range(0, out.size, work.size):
        block = out[start : start + work.size]
        for offset in range(0, block.size, row):
            signal, first = block[offset : offset + row], start + offset
            if gain.size == out.size:
                valid &= receive_gains(gain[first:], power, signal)
            else:
                receive_channels(gain[2 * first :], power, signal)
            valid &= add_up_others(signal, zones, noise, limit, work[offset:])
        finish(block, work, gap, as_rate)
    return valid

"""SUI-3 multipath fading: three taps, whose frequency response gives each zone its gain."""

import numpy as np
from numpy.typing import NDArray

from fastclique.radio._checks import Floats

DELAY_S = np.array([0.0, 0.4e-6, 0.9e-6])
RICE_FACTOR = np.array([1.0, 0.0, 0.0])
TAP_POWER = 10 ** (np.array([0.0, -5.0, -10.0]) / 10)
TAP_POWER /= TAP_POWER.sum()
STEADY = np.sqrt(TAP_POWER * RICE_FACTOR / (RICE_FACTOR + 1))  # amplitudes of each tap's two parts
SCATTERED = np.sqrt(TAP_POWER / (RICE_FACTOR + 1))


def zone_response(zones: int, bandwidth_hz: float) -> NDArray[np.complex128]:
    """(taps, zones): the turn of phase that each tap's delay gives at each zone's centre."""
    offset_hz = ((np.arange(zones) + 0.5) / zones - 0.5) * bandwidth_hz
    return np.exp(-2j * np.pi * np.outer(DELAY_S, offset_hz))


def draw_fading(
    links: tuple[int, ...], zones: int, bandwidth_hz: float, rng: np.random.Generator
) -> Floats:
    """(*links, zones) power gains of mean one, at one instant."""
    shape = (*links, len(DELAY_S))
    steady = STEADY * np.exp(2j * np.pi * rng.random(shape))
    scattered = SCATTERED * (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / np.sqrt(2)
    # Not a matrix product: BLAS may round differently with another number of threads.
    channel = np.einsum("...t,tz->...z", steady + scattered, zone_response(zones, bandwidth_hz))
    return channel.real**2 + channel.imag**2

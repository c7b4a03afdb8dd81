"""SUI-3 multipath fading: three taps, whose frequency response gives each zone its gain."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastclique.radio import _checks
from fastclique.radio._checks import Floats, Seed
from fastclique.radio._network import Network

Rays = NDArray[np.complex64]
Spectrum = Callable[[Floats, bool], Floats]

DELAY_S = np.array([0.0, 0.4e-6, 0.9e-6])
DOPPLER_HZ = np.array([0.4, 0.3, 0.5])
RICE_FACTOR = np.array([1.0, 0.0, 0.0])
TAP_POWER = 10 ** (np.array([0.0, -5.0, -10.0]) / 10)
TAP_POWER /= TAP_POWER.sum()
STEADY = np.sqrt(TAP_POWER * RICE_FACTOR / (RICE_FACTOR + 1))  # amplitudes of each tap's two parts
SCATTERED = np.sqrt(TAP_POWER / (RICE_FACTOR + 1))

_RAYS = 16  # scattered rays in each tap
_RENORMALISE_EVERY = 256  # slots; single precision lets a ray's length creep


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


def fading_gains(
    network: Network,
    doppler_hz: ArrayLike | None = None,
    *,
    slot_s: float = 1e-3,
    doppler_spectrum: str = "clarke",
    seed: Seed = 0,
) -> Iterator[Floats]:
    """The network's (U, B, Z) power gains in slot after slot, without end, under SUI-3 fading.

    The fading has a mean power of one. It multiplies `network.mean_gain`, or `network.gain` if
    that is None, over `network.bandwidth_hz`, or 10 MHz. Each tap is a sum of rays.

    Args:
        network: Its positions and shadowing stay as they are.
        doppler_hz: The largest Doppler shift, speed / wavelength: one number, or (U,) for each user
            its own. By default SUI-3's 0.4, 0.3 and 0.5 Hz for the three taps, at fixed terminals.
        slot_s: The time from one slot to the next.
        doppler_spectrum: "clarke" has rays from all sides of a moving user, and the correlation
            J0(2π · doppler_hz · time). "sui" is the rounded spectrum of a fixed terminal,
            1 − 1.72 f² + 0.785 f⁴ at f = shift / doppler_hz, whose steady ray stands still.
        seed: A whole number or a NumPy generator; None draws a fresh seed.

    >>> net = fc.hex_network(users=10, stations=3, zones=4)
    >>> gains = fc.fading_gains(net, doppler_hz=20.0)
    >>> [fc.rates(next(gains), net.power, net.noise).shape for slot in range(2)]
    [(10, 3, 4), (10, 3, 4)]
    """
    if not isinstance(network, Network):
        raise ValueError(f"network is a {type(network).__name__}: fading needs a Network's gains.")
    if (spectrum := _SPECTRA.get(str(doppler_spectrum).lower())) is None:
        raise ValueError(
            f"doppler_spectrum is {doppler_spectrum!r}: choose from {', '.join(_SPECTRA)}."
        )
    radians = 2 * np.pi * _tap_doppler_hz(doppler_hz, network.users)
    radians *= _checks.positive("slot_s", slot_s)
    mean = network.gain if network.mean_gain is None else network.mean_gain[:, :, None]
    response = zone_response(network.zones, network.bandwidth_hz or 10e6)
    rays, turns = _draw_rays(mean.shape[:2], radians, spectrum, _checks.generator(seed))
    return _follow_rays(rays, turns, response, np.broadcast_to(mean, network.gain.shape).copy())


def _tap_doppler_hz(doppler_hz: ArrayLike | None, users: int) -> Floats:
    """Shifts that broadcast to (taps, users, stations)."""
    if doppler_hz is None:
        return DOPPLER_HZ[:, None, None]
    shift = _checks.numbers("doppler_hz", doppler_hz)
    if shift.shape not in ((), (users,)):
        raise ValueError(
            f"doppler_hz has shape {shift.shape}: give one number, or one each for {users} users."
        )
    valid = np.isfinite(shift) & (shift >= 0)
    _checks.require("doppler_hz", shift, valid, "finite and not negative")
    return shift[..., None]


def _clarke(share: Floats, steady: bool) -> Floats:
    return np.cos(np.pi * share)


def _rounded(share: Floats, steady: bool) -> Floats:
    shift = np.linspace(-1, 1, 2001)
    below = shift - 1.72 / 3 * shift**3 + 0.785 / 5 * shift**5
    return np.zeros_like(share) if steady else np.interp(share, (below / below[-1] + 1) / 2, shift)


# Each turns a share of the rays' power into a shift, as a fraction of the largest.
_SPECTRA: dict[str, Spectrum] = {"clarke": _clarke, "sui": _rounded}


def _draw_rays(
    links: tuple[int, ...], radians: Floats, spectrum: Spectrum, rng: np.random.Generator
) -> tuple[Rays, Rays]:
    """(1 + rays, taps, *links) unit phasors, the steady ray first, and their turns in one slot.

    Each scattered ray has its own slice of the spectrum, so no two of them share a Doppler shift.
    """
    shape = (len(DELAY_S), *links)
    rays, turns = np.empty((2, 1 + _RAYS, *shape), np.complex64)
    for ray in range(1 + _RAYS):
        share = rng.random(shape)
        shift = spectrum((ray - share) / _RAYS if ray else share, not ray)
        rays[ray] = np.exp(2j * np.pi * rng.random(shape))
        turns[ray] = np.exp(1j * radians * shift)
    return rays, turns


def _follow_rays(
    rays: Rays, turns: Rays, response: NDArray[np.complex128], mean: Floats
) -> Iterator[Floats]:
    """Turning each ray by one product a slot is far cheaper than evaluating its sine."""
    steady = STEADY.astype(np.float32)[:, None, None]
    scattered = (SCATTERED / np.sqrt(_RAYS)).astype(np.float32)[:, None, None]
    to_zones = response.astype(np.complex64)[:, :, None, None]
    for slot in itertools.count(1):
        taps = steady * rays[0] + scattered * rays[1:].sum(axis=0)
        # Not a matrix product: BLAS may round differently with another number of threads.
        channel = to_zones[0] * taps[0]
        for turn, tap in zip(to_zones[1:], taps[1:], strict=True):
            channel += turn * tap
        yield np.multiply(mean, np.square(np.abs(channel)).transpose(1, 2, 0), order="C")
        rays *= turns
        if slot % _RENORMALISE_EVERY == 0:
            rays /= np.abs(rays)

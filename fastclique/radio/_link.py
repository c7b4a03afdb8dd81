"""The SINR and the rate of every association of a user with a station's zone."""

import functools
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastclique import _backend
from fastclique.radio import _checks
from fastclique.radio._checks import Floats

_RANGE = 1e290  # no power, and no ratio of two, may pass this or its inverse


def sinr(gain: ArrayLike, power: ArrayLike, noise: ArrayLike, sinr_gap: float = 1.0) -> Floats:
    """The signal to interference and noise ratio of each user in each zone of each station.

        sinr[u,b,z] = power[b,z] gain[u,b,z] / (sinr_gap (noise[u] + Σ power[c,z] gain[u,c,z]))

    The sum runs over the other stations c. The relative error is below 1e-12.

    Args:
        gain: (users, stations, zones) linear power gains |h|², or the complex channels h.
        power: Transmit power in watts. It broadcasts to (stations, zones), so one axis is zones.
        noise: Noise power over one zone, in watts: one number, or one for each user.
        sinr_gap: The linear gap between the modulation in use and capacity.

    Returns:
        (users, stations, zones) linear ratios.

    >>> fc.sinr([[[6.0], [1.0]]], power=1.0, noise=2.0).ravel()
    array([2.   , 0.125])
    """
    return _links(gain, power, noise, sinr_gap, as_rate=False)


def rates(gain: ArrayLike, power: ArrayLike, noise: ArrayLike, sinr_gap: float = 1.0) -> Floats:
    """log2(1 + sinr) in bit/s/Hz, as (users, stations, zones). The arguments are those of `sinr`.

    >>> fc.rates([[[3.0, 15.0]]], power=1.0, noise=1.0)
    array([[[2., 4.]]])
    """
    return _links(gain, power, noise, sinr_gap, as_rate=True)


def _links(
    gain: ArrayLike, power: ArrayLike, noise: ArrayLike, gap: float, *, as_rate: bool
) -> Floats:
    gain = _checks.gains(gain)
    power = _checks.powers(power, gain.shape[1:])
    noise, gap = _checks.noises(noise, len(gain)), _checks.positive("sinr_gap", gap)
    least, most = (noise, noise) if isinstance(noise, float) else (noise.min(), noise.max())
    limit = _RANGE * min(1.0, least * gap) / max(1.0, gap)
    if least * gap < 1 / _RANGE or most > limit:
        raise ValueError(
            f"noise is {most if most > limit > 0 else least:g} and sinr_gap is {gap:g}, which "
            "floating point cannot work with. Check their units."
        )

    if _backend.use_reference:
        from fastclique.reference import radio

        _check_values(gain, power, least, limit)
        return (radio.rates if as_rate else radio.sinr)(gain, power, noise, gap)

    link, (_, stations, zones) = _kernels(), gain.shape
    out, work = np.empty(gain.shape), np.empty(link.work_size(stations, zones))
    flat, noises = gain.ravel().view(np.float64), np.array(noise, ndmin=1)
    if not link.fill_links(
        flat, power.ravel(), zones, noises, gap, limit, as_rate, work, out.ravel()
    ):
        _check_values(gain, power, least, limit)
    return out


@functools.cache
def _kernels() -> Any:
    from fastclique.radio._kernels import link

    return link


def _check_values(gain: NDArray[Any], power: Floats, noise: float, limit: float) -> None:
    """The slow search for the fault, which the kernel only notices. It may find none."""
    _checks.linear("gain", gain)
    _checks.linear("power", power)
    with np.errstate(over="ignore", invalid="ignore"):
        largest = (power * (abs(gain) ** 2 if gain.dtype.kind == "c" else gain)).max()
    if not largest <= limit:
        raise ValueError(
            f"gain × power reaches {largest:g} against a noise of {noise:g}, which overflows "
            "floating point. Check their units."
        )

"""A network at one instant: its gains, powers and noise, and who and where its members are."""

import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from importlib import resources
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastclique._saving import save_network
from fastclique.radio import _checks, _link
from fastclique.radio._checks import Floats


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Network:
    """U users who hear B stations, each of which sends in Z zones at fixed power.

    It keeps read-only copies of its arrays. Derive another with `dataclasses.replace`.

    Attributes:
        gain: (U, B, Z) linear power gains. Complex channels h are stored as |h|².
        power: (B, Z) transmit powers in watts; anything that broadcasts to that may be given, so
            a single axis is the zones. One power for each station is `power[:, None]`.
        noise: Noise power over one zone, in watts: one number, or (U,) with each user's own.
        sinr_gap: The linear gap between the modulation in use and capacity.
        user_xy, station_xy: (U, 2) and (B, 2) positions in metres, or None.
        user_names, station_names: Distinct names, as tuples of strings, or None.
        mean_gain: (U, B) gains before fading, if they are known. Fading in time starts from them.
        bandwidth_hz: The width of all Z zones together, or None.
        station_azimuth_deg: (B,) where each sector faces, anticlockwise from the x axis, or None.
        wrap_m: (2, 2): two shifts, each a row of x and y, that repeat the layout; or None.
            Only maps use it, and `==` ignores it.

    >>> net = fc.Network([[[6.0], [1.0]], [[1.0], [9.0]]], power=1.0, noise=1.0)
    >>> net
    Network(2 users, 2 stations, 1 zone)
    >>> net.gain.shape, net.power.shape
    ((2, 2, 1), (2, 1))
    """

    gain: Floats
    power: Floats
    noise: float | Floats
    sinr_gap: float
    user_xy: Floats | None
    station_xy: Floats | None
    user_names: tuple[str, ...] | None
    station_names: tuple[str, ...] | None
    mean_gain: Floats | None
    bandwidth_hz: float | None
    station_azimuth_deg: Floats | None = None  # The default serves older pickles.
    wrap_m: Floats | None = field(default=None, compare=False)

    def __init__(
        self,
        gain: ArrayLike,
        power: ArrayLike,
        noise: ArrayLike,
        sinr_gap: float = 1.0,
        *,
        user_xy: ArrayLike | None = None,
        station_xy: ArrayLike | None = None,
        user_names: Iterable[Any] | None = None,
        station_names: Iterable[Any] | None = None,
        mean_gain: ArrayLike | None = None,
        bandwidth_hz: float | None = None,
        station_azimuth_deg: ArrayLike | None = None,
        wrap_m: ArrayLike | None = None,
    ) -> None:
        gain = _power_gains(gain)
        users, stations, zones = gain.shape
        power = _checks.powers(power, (stations, zones))
        _checks.linear("power", power)
        state: dict[str, Any] = {
            "gain": gain,
            "power": power,
            "noise": _checks.noises(noise, users),
            "sinr_gap": _checks.positive("sinr_gap", sinr_gap),
        }
        optional: list[tuple[Any, ...]] = [
            (_checks.positions, "user_xy", user_xy, users),
            (_checks.positions, "station_xy", station_xy, stations),
            (_names, "user_names", user_names, users),
            (_names, "station_names", station_names, stations),
            (_link_gains, "mean_gain", mean_gain, (users, stations)),
            (_checks.positive, "bandwidth_hz", bandwidth_hz),
            (_angles, "station_azimuth_deg", station_azimuth_deg, stations),
            (_shifts, "wrap_m", wrap_m),
        ]
        for check, name, value, *size in optional:
            state[name] = None if value is None else check(name, value, *size)
        self.__setstate__(state)

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            if isinstance(value, np.ndarray):
                value = value.copy()
                value.flags.writeable = False
            object.__setattr__(self, name, value)

    @property
    def users(self) -> int:
        """U, the number of users."""
        return self.gain.shape[0]

    @property
    def stations(self) -> int:
        """B, the number of stations."""
        return self.gain.shape[1]

    @property
    def zones(self) -> int:
        """Z, the number of zones at each station."""
        return self.gain.shape[2]

    def sinr(self) -> Floats:
        """The (U, B, Z) linear SINRs; see `fastclique.sinr`.

        >>> fc.Network([[[6.0], [1.0]]], power=1.0, noise=2.0).sinr().ravel()
        array([2.   , 0.125])
        """
        return _link.sinr(self.gain, self.power, self.noise, self.sinr_gap)

    def rates(self) -> Floats:
        """The (U, B, Z) rates in bit/s/Hz; see `fastclique.rates`.

        >>> fc.Network([[[3.0, 15.0]]], power=1.0, noise=1.0).rates()
        array([[[2., 4.]]])
        """
        return _link.rates(self.gain, self.power, self.noise, self.sinr_gap)

    def strongest_station(self) -> NDArray[np.int64]:
        """(U,) the station from which each user receives most power, summed over the zones.

        It goes by `mean_gain` if that is known, as a handset averages fading out before it joins.

        >>> fc.Network([[[6.0], [1.0]], [[1.0], [9.0]]], 1.0, 1.0).strongest_station()
        array([0, 1])
        """
        gain = self.gain if self.mean_gain is None else self.mean_gain[:, :, None]
        return (gain * self.power).sum(axis=2).argmax(axis=1)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that `read_network` reads back.

        >>> fc.example_network().save("munich.npz")
        >>> fc.read_network("munich.npz")
        Network(100 users, 21 stations, 5 zones)
        """
        save_network(self, path)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Network):
            return NotImplemented
        names = [each.name for each in fields(self) if each.compare]
        return all(np.array_equal(getattr(self, name), getattr(other, name)) for name in names)

    def __repr__(self) -> str:
        sizes = zip(self.gain.shape, ("user", "station", "zone"), strict=True)
        return f"Network({', '.join(f'{n} {noun}' + 's' * (n != 1) for n, noun in sizes)})"


def example_network() -> Network:
    """Central Munich, ray-traced at 3.5 GHz: 100 users, 21 stations and 5 zones in 10 MHz.

    The scene is from NVIDIA's Sionna project and derives from OpenStreetMap:
    © OpenStreetMap contributors, Open Database License, https://www.openstreetmap.org/copyright.

    >>> fc.example_network()
    Network(100 users, 21 stations, 5 zones)
    """
    source = resources.files("fastclique.radio") / "data" / "munich_U100_B21_Z5.npz"
    with source.open("rb") as file, np.load(file) as munich:
        return Network(
            munich["h"],
            munich["power"],
            munich["noise"],
            user_xy=munich["user_xy"],
            station_xy=munich["bs_xy"],
            bandwidth_hz=munich["bandwidth_hz"],
        )


def _power_gains(value: ArrayLike) -> Floats:
    gain = _checks.gains(value)
    if gain.dtype.kind == "c":
        with np.errstate(over="ignore"):
            gain = gain.real**2 + gain.imag**2
    _checks.linear("gain", gain)
    return gain


def _link_gains(name: str, value: ArrayLike, shape: tuple[int, int]) -> Floats:
    gain = _checks.numbers(name, value)
    if gain.shape != shape:
        raise ValueError(f"{name} has shape {gain.shape}: it must be (users, stations) = {shape}.")
    _checks.linear(name, gain)
    return gain


def _angles(name: str, value: ArrayLike, stations: int) -> Floats:
    angles = _checks.numbers(name, value)
    if angles.shape != (stations,):
        raise ValueError(
            f"{name} has shape {angles.shape}: it must be (stations,) = ({stations},)."
        )
    _checks.require(name, angles, np.isfinite(angles), "finite")
    return angles


def _shifts(name: str, value: ArrayLike) -> Floats:
    shifts = _checks.positions(name, value, 2)
    if np.linalg.matrix_rank(shifts) < 2:
        raise ValueError(f"{name} is {shifts.tolist()}: its two shifts must not lie on one line.")
    return shifts


def _names(name: str, value: Iterable[Any], size: int) -> tuple[str, ...]:
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        raise ValueError(f"{name} is {value!r}: it must be a list of {size} names.")
    names = tuple(map(str, value))
    if len(names) != size:
        raise ValueError(f"{name} holds {len(names)} names, but gain needs {size}.")
    commonest, times = Counter(names).most_common(1)[0]
    if times > 1:
        raise ValueError(f"{name} holds {commonest!r} {times} times: names must differ.")
    return names

"""Path-loss models. To add one, write a class that fits `Model` and list it in `MODELS`."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from fastclique.radio import _checks
from fastclique.radio._checks import Floats

_LIGHT_M_PER_S = 299_792_458.0


class Mounting(NamedTuple):
    """What all the links of a network share."""

    carrier_hz: float
    station_height_m: float
    user_height_m: float


class Model(Protocol):
    """Distances are along the ground. Pairs are (with line of sight, without)."""

    @property
    def heights_m(self) -> tuple[float, float]:
        """The usual heights of a station and of a user."""

    @property
    def shadowing_db(self) -> tuple[float, float]:
        """The standard deviations of the shadowing."""

    def loss_db(self, distance_m: Floats, mounting: Mounting) -> tuple[Floats, Floats]: ...

    def sight_probability(self, distance_m: Floats, mounting: Mounting) -> Floats: ...


@dataclass(frozen=True)
class Sui:
    """The SUI model in its continuous form: free space, then an exponent set by the terrain."""

    a: float
    b: float
    c: float
    height_slope: float
    shadowing_db: tuple[float, float]
    heights_m: tuple[float, float] = (30.0, 2.0)

    def loss_db(self, distance_m: Floats, mounting: Mounting) -> tuple[Floats, Floats]:
        carrier_hz, station_m, user_m = mounting
        exponent = self.a - self.b * station_m + self.c / station_m
        if exponent < 2:
            raise ValueError(
                f"station_height_m is {station_m:g}: SUI would lose less than free space there."
            )
        correction_db = 6 * math.log10(carrier_hz / 2e9) - self.height_slope * math.log10(
            user_m / 2
        )
        knee_m = 100 * 10 ** (-correction_db / (10 * exponent))
        distance_m = np.maximum(distance_m, max(abs(station_m - user_m), 1.0))
        wavelengths = np.minimum(distance_m, knee_m) * carrier_hz / _LIGHT_M_PER_S
        beyond_db = 10 * exponent * np.log10(np.maximum(distance_m / knee_m, 1.0))
        loss_db = 20 * np.log10(4 * np.pi * wavelengths) + beyond_db
        return loss_db, loss_db

    def sight_probability(self, distance_m: Floats, mounting: Mounting) -> Floats:
        return np.zeros_like(distance_m)


@dataclass(frozen=True)
class Urban:
    """The urban models of 3GPP TR 38.901, for users at street level."""

    clear: tuple[float, float, float]  # intercept, slope before the break point, its weight after
    blocked: tuple[float, float, float, float]  # intercept; slopes in distance, carrier and height
    sight_range_m: float
    shadowing_db: tuple[float, float]
    heights_m: tuple[float, float]

    def loss_db(self, distance_m: Floats, mounting: Mounting) -> tuple[Floats, Floats]:
        carrier_hz, station_m, user_m = mounting
        if station_m <= 1 or not 1 < user_m <= 13:
            raise ValueError(
                f"station_height_m is {station_m:g} and user_height_m is {user_m:g}: the urban "
                "models need both above 1 m, and users at 13 m or below."
            )
        rise_m = station_m - user_m
        log_distance = np.log10(np.maximum(np.hypot(distance_m, rise_m), 1.0))
        log_carrier = math.log10(carrier_hz / 1e9)
        break_m = 4 * (station_m - 1) * (user_m - 1) * carrier_hz / 3e8

        intercept, slope, weight = self.clear
        far_db = 40 * log_distance - weight * math.log10(break_m**2 + rise_m**2)
        spread_db = np.where(distance_m <= break_m, slope * log_distance, far_db)
        clear_db = intercept + spread_db + 20 * log_carrier

        intercept, slope, carrier_slope, height_slope = self.blocked
        offset_db = intercept + carrier_slope * log_carrier - height_slope * (user_m - 1.5)
        return clear_db, np.maximum(clear_db, offset_db + slope * log_distance)

    def sight_probability(self, distance_m: Floats, mounting: Mounting) -> Floats:
        near = 18 / np.maximum(distance_m, 18)
        return near + np.exp(-distance_m / self.sight_range_m) * (1 - near)


MODELS: dict[str, Model] = {
    "sui-a": Sui(4.6, 0.0075, 12.6, 10.8, (10.6, 10.6)),
    "sui-b": Sui(4.0, 0.0065, 17.1, 10.8, (9.6, 9.6)),
    "sui-c": Sui(3.6, 0.005, 20.0, 20.0, (8.2, 8.2)),
    "uma": Urban((28.0, 22.0, 9.0), (13.54, 39.08, 20.0, 0.6), 63.0, (4.0, 6.0), (25.0, 1.5)),
    "umi": Urban((32.4, 21.0, 9.5), (22.4, 35.3, 21.3, 0.3), 36.0, (4.0, 7.82), (10.0, 1.5)),
}


def choose_model(
    name: str, carrier_hz: float, station_height_m: float | None, user_height_m: float | None
) -> tuple[Model, Mounting]:
    """The model of this name, and a checked mounting with the model's heights as defaults."""
    model = MODELS.get(str(name).lower())
    if model is None:
        raise ValueError(f"model is {name!r}: choose from {', '.join(MODELS)}.")
    carrier_hz = _checks.positive("carrier_hz", carrier_hz)
    if carrier_hz < 1e6:
        raise ValueError(f"carrier_hz is {carrier_hz:g}: give it in hertz, as 2e9 for 2 GHz.")
    station_m, user_m = model.heights_m
    if station_height_m is not None:
        station_m = _checks.positive("station_height_m", station_height_m)
    if user_height_m is not None:
        user_m = _checks.positive("user_height_m", user_height_m)
    return model, Mounting(carrier_hz, station_m, user_m)


def path_loss_db(
    distance_m: ArrayLike,
    model: str = "sui-b",
    *,
    carrier_hz: float = 2e9,
    station_height_m: float | None = None,
    user_height_m: float | None = None,
    line_of_sight: bool = False,
) -> Floats:
    """The median path loss in dB, in the shape of `distance_m`.

    Args:
        distance_m: Distances along the ground.
        model: "sui-a", "sui-b" or "sui-c"; or "uma" or "umi", from 3GPP TR 38.901.
        carrier_hz: The carrier frequency.
        station_height_m: By default 30 for SUI, 25 for UMa and 10 for UMi.
        user_height_m: By default 2 for SUI, and 1.5 for UMa and UMi.
        line_of_sight: Which of the two laws of UMa or UMi applies. SUI has only one.

    >>> fc.path_loss_db([250, 500]).round(1)
    array([ 95.9, 109. ])
    """
    law, mounting = choose_model(model, carrier_hz, station_height_m, user_height_m)
    distance_m = _checks.numbers("distance_m", distance_m)
    valid = np.isfinite(distance_m) & (distance_m >= 0)
    _checks.require("distance_m", distance_m, valid, "finite and not negative")
    clear_db, blocked_db = law.loss_db(distance_m, mounting)
    return clear_db if line_of_sight else blocked_db

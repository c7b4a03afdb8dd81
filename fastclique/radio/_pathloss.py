"""Path-loss models. To add one, write a class that fits `Model` and list it in `MODELS`."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from fastclique._arguments import flag, warn
from fastclique.radio import _checks
from fastclique.radio._checks import Floats

_LIGHT_M_PER_S = 299_792_458.0
_ROOFS_M = 13.0  # above this, an urban user starts to see over the buildings

LossFunction = Callable[[Floats], ArrayLike]
Rng = np.random.Generator | None


class Mounting(NamedTuple):
    """The carrier, and how high the antennas stand."""

    carrier_hz: float
    station_height_m: float
    user_height_m: Any  # one number, or (U, 1)


class Validity(NamedTuple):
    """The lowest and highest values for which a model was made."""

    carrier_hz: tuple[float, float] = (0, math.inf)
    station_height_m: tuple[float, float] = (0, math.inf)
    user_height_m: tuple[float, float] = (0, math.inf)
    distance_m: tuple[float, float] = (0, math.inf)


class Model(Protocol):
    """Distances are along the ground. Pairs are (with line of sight, without)."""

    @property
    def heights_m(self) -> tuple[float, float]:
        """The usual heights of a station and of a user."""

    @property
    def shadowing_db(self) -> tuple[float, float, float]:
        """The standard deviations of the shadowing: that pair, then indoors."""

    @property
    def validity(self) -> Validity: ...

    def loss_db(
        self, distance_m: Floats, mounting: Mounting, rng: Rng = None
    ) -> tuple[Floats, Floats]: ...

    def sight_probability(self, distance_m: Floats, mounting: Mounting) -> Floats: ...


@dataclass(frozen=True)
class Sui:
    """The SUI model in its continuous form: free space, then an exponent set by the terrain."""

    a: float
    b: float
    c: float
    height_slope: float
    shadowing_db: tuple[float, float, float]
    heights_m: tuple[float, float] = (30.0, 2.0)
    validity = Validity((1e9, 11e9), (10, 80), (2, 10), (0, 8000))

    def loss_db(
        self, distance_m: Floats, mounting: Mounting, rng: Rng = None
    ) -> tuple[Floats, Floats]:
        carrier_hz, station_m, user_m = mounting
        exponent = self.a - self.b * station_m + self.c / station_m
        if exponent < 2:
            raise ValueError(
                f"station_height_m is {station_m:g}: SUI would lose less than free space there."
            )
        correction_db = 6 * math.log10(carrier_hz / 2e9) - self.height_slope * _log10(user_m / 2)
        knee_m = 100 * 10 ** (-correction_db / (10 * exponent))
        distance_m = np.maximum(distance_m, np.maximum(abs(station_m - user_m), 1.0))
        wavelengths = np.minimum(distance_m, knee_m) * carrier_hz / _LIGHT_M_PER_S
        beyond_db = 10 * exponent * np.log10(np.maximum(distance_m / knee_m, 1.0))
        loss_db = 20 * np.log10(4 * np.pi * wavelengths) + beyond_db
        return loss_db, loss_db

    def sight_probability(self, distance_m: Floats, mounting: Mounting) -> Floats:
        return np.zeros_like(distance_m)


@dataclass(frozen=True)
class Urban:
    """The urban models of 3GPP TR 38.901."""

    clear: tuple[float, float, float]  # intercept, slope before the break point, its weight after
    blocked: tuple[float, float, float, float]  # intercept; slopes in distance, carrier and height
    sight_range_m: float
    shadowing_db: tuple[float, float, float]
    heights_m: tuple[float, float]
    above_roofs: bool  # whether high users see over the buildings, as they do from a macro site

    @property
    def validity(self) -> Validity:
        return Validity((0.5e9, 100e9), (self.heights_m[0],) * 2, (1.5, 22.5), (10, 5000))

    def loss_db(
        self, distance_m: Floats, mounting: Mounting, rng: Rng = None
    ) -> tuple[Floats, Floats]:
        carrier_hz, station_m, user_m = mounting
        if station_m <= 1 or np.min(user_m) <= 1:
            raise ValueError(
                f"station_height_m is {station_m:g} and user_height_m is {np.min(user_m):g}: "
                "the urban models need both above 1 m."
            )
        rise_m = station_m - user_m
        log_distance = np.log10(np.maximum(np.hypot(distance_m, rise_m), 1.0))
        log_carrier = math.log10(carrier_hz / 1e9)
        ground_m = self._reflector_m(distance_m, mounting, rng)
        break_m = 4 * (station_m - ground_m) * (user_m - ground_m) * carrier_hz / 3e8

        intercept, slope, weight = self.clear
        far_db = 40 * log_distance - weight * _log10(break_m**2 + rise_m**2)
        spread_db = np.where(distance_m <= break_m, slope * log_distance, far_db)
        clear_db = intercept + spread_db + 20 * log_carrier

        intercept, slope, carrier_slope, height_slope = self.blocked
        offset_db = intercept + carrier_slope * log_carrier - height_slope * (user_m - 1.5)
        return clear_db, np.maximum(clear_db, offset_db + slope * log_distance)

    def sight_probability(self, distance_m: Floats, mounting: Mounting) -> Floats:
        near = 18 / np.maximum(distance_m, 18)
        street = near + np.exp(-distance_m / self.sight_range_m) * (1 - near)
        return np.minimum(street * (1 + self._view(distance_m, mounting)), 1.0)

    def _view(self, distance_m: Floats, mounting: Mounting) -> Any:
        """How much likelier a line of sight is from the user's height than from the street."""
        if not self.above_roofs or np.max(mounting.user_height_m) <= _ROOFS_M:
            return 0.0
        height = (np.maximum(mounting.user_height_m - _ROOFS_M, 0) / 10) ** 1.5
        reach = 1.25 * (distance_m / 100) ** 3 * np.exp(-distance_m / 150)
        return height * reach * (distance_m > 18)

    def _reflector_m(self, distance_m: Floats, mounting: Mounting, rng: Rng) -> Any:
        """The height of what reflects the second ray: cars, or for a high user perhaps a roof."""
        view = self._view(distance_m, mounting)
        if rng is None or not np.any(view):
            return 1.0
        highest_m = np.minimum(mounting.user_height_m, mounting.station_height_m) - 1.5
        roofs = np.floor((highest_m - 12) / 3) + 1  # at 12 m, 15 m and so on
        which, how_high = rng.random((2, *distance_m.shape))
        on_roof = (which * (1 + view) > 1) & (roofs >= 1)
        return np.where(on_roof, 12 + 3 * np.floor(how_high * roofs), 1.0)


@dataclass(frozen=True)
class OwnLaw:
    """A caller's function from distances to losses, with no shadowing unless that is asked for."""

    function: LossFunction
    shadowing_db = (0.0, 0.0, 0.0)
    heights_m = (25.0, 1.5)
    validity = Validity()

    def loss_db(
        self, distance_m: Floats, mounting: Mounting, rng: Rng = None
    ) -> tuple[Floats, Floats]:
        loss_db = _checks.numbers("the model's loss", self.function(distance_m.copy()))
        if loss_db.shape != distance_m.shape:
            raise ValueError(
                f"model returned shape {loss_db.shape} for distances of shape {distance_m.shape}: "
                "it must return a loss in dB for each."
            )
        _checks.require("the model's loss", loss_db, loss_db > -1000, "a loss in dB")
        if loss_db.size and np.median(loss_db) < 1:
            warn(
                f"model's median loss is {np.median(loss_db):g} dB, which looks like a gain. It "
                "is taken as a loss in dB: 100 means that 1e-10 of the power arrives."
            )
        return loss_db, loss_db

    def sight_probability(self, distance_m: Floats, mounting: Mounting) -> Floats:
        return np.zeros_like(distance_m)


def _log10(value: Any) -> Any:
    """NumPy may round a logarithm otherwise than `math`, and a seed must keep its drop."""
    return np.log10(value) if np.ndim(value) else math.log10(value)


MODELS: dict[str, Model] = {
    "sui-a": Sui(4.6, 0.0075, 12.6, 10.8, (10.6,) * 3),
    "sui-b": Sui(4.0, 0.0065, 17.1, 10.8, (9.6,) * 3),
    "sui-c": Sui(3.6, 0.005, 20.0, 20.0, (8.2,) * 3),
    "uma": Urban(
        (28.0, 22.0, 9.0), (13.54, 39.08, 20.0, 0.6), 63.0, (4.0, 6.0, 7.0), (25.0, 1.5), True
    ),
    "umi": Urban(
        (32.4, 21.0, 9.5), (22.4, 35.3, 21.3, 0.3), 36.0, (4.0, 7.82, 7.0), (10.0, 1.5), False
    ),
}


def choose_model(
    name: str | LossFunction,
    carrier_hz: float,
    station_height_m: float | None,
    user_height_m: float | None,
) -> tuple[Model, Mounting]:
    """The model of this name, and a checked mounting with the model's heights as defaults."""
    model = OwnLaw(name) if callable(name) else MODELS.get(str(name).lower())
    if model is None:
        raise ValueError(f"model is {name!r}: choose from {', '.join(MODELS)}, or give a function.")
    carrier_hz = _checks.positive("carrier_hz", carrier_hz)
    if carrier_hz < 1e6:
        raise ValueError(f"carrier_hz is {carrier_hz:g}: give it in hertz, as 2e9 for 2 GHz.")
    station_m, user_m = model.heights_m
    if station_height_m is not None:
        station_m = _checks.positive("station_height_m", station_height_m)
    if user_height_m is not None:
        user_m = _checks.positive("user_height_m", user_height_m)
    return model, Mounting(carrier_hz, station_m, user_m)


def warn_outside_validity(name: object, model: Model, **values: ArrayLike) -> None:
    """The formulas still give numbers there, but no measurement stands behind them."""
    for quantity, value in values.items():
        lowest, highest = getattr(model.validity, quantity)
        given = np.asarray(value)
        if (outside := given[(given < lowest) | (given > highest)]).size:
            span = f"{lowest:g}" if lowest == highest else f"{lowest:g} to {highest:g}"
            warn(
                f"{quantity} of {outside[0]:g} is outside the range of model {name!r}, which was "
                f"made for {span}. Its formulas are extrapolated."
            )


def path_loss_db(
    distance_m: ArrayLike,
    model: str = "sui-b",
    *,
    carrier_hz: float = 2e9,
    station_height_m: float | None = None,
    user_height_m: float | None = None,
    line_of_sight: bool = False,
) -> Floats:
    """The median path loss in dB, in the shape of `distance_m`. It warns outside the model's range.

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
    warn_outside_validity(model, law, **mounting._asdict(), distance_m=distance_m)
    return clear_db if flag("line_of_sight", line_of_sight) else blocked_db

"""Users in buildings, as 3GPP TR 38.901 draws them: a floor, a depth and an outer wall."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastclique.radio import _checks
from fastclique.radio._checks import Floats

_FLOORS = (4, 8)  # of the lowest and the highest building
_FLOOR_M = 3.0
_HAND_M = 1.5
_DEEPEST_M = 25.0
_LOSS_DB_PER_M = 0.5
_WALL_SPREAD_DB = (4.4, 6.5)  # with plain glass, and with coated glass


class Indoors(NamedTuple):
    """Each field is (U, 1). Outdoors, the depth and the loss are zero."""

    inside: NDArray[np.bool_]
    height_m: Floats
    depth_m: Floats
    loss_db: Floats


def draw_indoors(
    users: int, share: float, outdoor_height_m: float, carrier_hz: float, rng: np.random.Generator
) -> Indoors | None:
    """Put about this share of the users indoors. None if the share is zero."""
    share = _checks.not_negative("indoor_share", share)
    if share > 1:
        raise ValueError(f"indoor_share is {share:g}: it must be from 0 to 1, as 0.8 for 80%.")
    if not share:
        return None
    shape = (users, 1)
    inside = rng.random(shape) < share
    floor = rng.integers(rng.integers(*_FLOORS, shape, endpoint=True))
    depth_m = _DEEPEST_M * rng.random((2, *shape)).min(axis=0)
    plain = rng.random(shape) < 0.5
    wall_db = np.where(plain, *_walls_db(carrier_hz / 1e9))
    wall_db += np.where(plain, *_WALL_SPREAD_DB) * rng.normal(size=shape)
    return Indoors(
        inside,
        np.where(inside, _FLOOR_M * floor + _HAND_M, outdoor_height_m),
        inside * depth_m,
        inside * (wall_db + _LOSS_DB_PER_M * depth_m),
    )


def _walls_db(carrier_ghz: float) -> tuple[float, float]:
    """The median loss of concrete with 30% plain glass, and with 70% coated glass."""
    plain, coated, concrete = (
        10 ** (-(base + slope * carrier_ghz) / 10) for base, slope in ((2, 0.2), (23, 0.3), (5, 4))
    )
    return (
        5 - 10 * math.log10(0.3 * plain + 0.7 * concrete),
        5 - 10 * math.log10(0.7 * coated + 0.3 * concrete),
    )

"""The gain of each link before fading: path loss, shadowing, walls and antennas."""

import numpy as np

from fastclique.radio import _checks
from fastclique.radio._antenna import Antenna
from fastclique.radio._checks import Floats
from fastclique.radio._indoor import Indoors
from fastclique.radio._pathloss import Model, Mounting


def mean_gains(
    offset_m: Floats,
    distance_m: Floats,
    model: Model,
    mounting: Mounting,
    shadowing_db: float | None,
    indoors: Indoors | None,
    antenna: Antenna | None,
    rng: np.random.Generator,
    extra_rng: np.random.Generator,
) -> Floats:
    """(U, B) gains, from (U, sites) distances. A site's sectors share all but their antennas."""
    outdoor_m, wall_db = distance_m, np.zeros(1)
    if indoors is not None:
        mounting = mounting._replace(user_height_m=indoors.height_m)
        outdoor_m, wall_db = np.maximum(distance_m - indoors.depth_m, 0), indoors.loss_db
    in_sight = rng.random(distance_m.shape) < model.sight_probability(outdoor_m, mounting)
    loss_db = np.where(in_sight, *model.loss_db(distance_m, mounting, extra_rng)) + wall_db

    spread_db = np.where(in_sight, *model.shadowing_db[:2])
    if shadowing_db is not None:
        spread_db[:] = _checks.not_negative("shadowing_db", shadowing_db)
    elif indoors is not None:
        spread_db[indoors.inside[:, 0]] = model.shadowing_db[2]
    gain = 10 ** (-(loss_db + spread_db * rng.normal(size=loss_db.shape)) / 10)
    if antenna is None:
        return gain
    pattern = antenna.gain(offset_m, mounting.station_height_m - mounting.user_height_m)
    return (gain[:, :, None] * pattern).reshape(len(gain), -1)

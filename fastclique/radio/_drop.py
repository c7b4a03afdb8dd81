"""A random drop of users among hexagonal cells, with the paper's Table I as its defaults."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastclique.radio import _checks
from fastclique.radio._checks import Floats, Seed
from fastclique.radio._fading import draw_fading
from fastclique.radio._layout import distances_m, hex_layout, scatter_users
from fastclique.radio._network import Network
from fastclique.radio._pathloss import Model, Mounting, choose_model

MAX_ASSOCIATIONS = 2**28  # 2 GiB of gains
MAX_STATIONS = 10_000


def hex_network(
    users: int | None = None,
    stations: int | None = None,
    zones: int = 5,
    *,
    model: str = "sui-b",
    shadowing_db: float | None = None,
    fading: bool = True,
    spacing_m: float = 500.0,
    wrap: bool = False,
    user_xy: ArrayLike | None = None,
    station_xy: ArrayLike | None = None,
    carrier_hz: float = 2e9,
    bandwidth_hz: float = 10e6,
    station_height_m: float | None = None,
    user_height_m: float | None = None,
    power_dbm_per_hz: float = -42.6,
    noise_dbm_per_hz: float = -168.6,
    soft_reuse_db: float = 0.0,
    sinr_gap: float = 1.0,
    seed: Seed = 0,
) -> Network:
    """Drop users uniformly over hexagonal cells, and draw every link's channel.

    The spacing, model, bandwidth and both densities default to the paper's Table I. The paper gives
    no carrier, heights, gap or shadowing level: those defaults are ours. With one seed and the
    same users and stations, drops that differ in other options share their random draws.

    Args:
        users: U; by default 100, or as many as `user_xy` holds.
        stations: B; by default 21, or as many as `station_xy` holds.
        zones: Z equal slices of the band.
        model, carrier_hz, station_height_m, user_height_m: See `path_loss_db`.
        shadowing_db: The standard deviation of each link's shadowing; by default the model's.
        fading: Whether to apply SUI-3 fading. Without it, a link's zones have equal gains.
        spacing_m: The distance between neighbouring stations.
        wrap: Repeat the layout over the plane, so that no cell lies at an edge.
        user_xy: (U, 2) positions in metres, in place of random ones.
        station_xy: (B, 2) positions in metres, in place of the grid.
        bandwidth_hz: The width of all zones together.
        power_dbm_per_hz: Each station's transmit density, averaged over its zones.
        noise_dbm_per_hz: The noise density.
        soft_reuse_db: How much louder a station is in every third zone, at the same total power.
            Neighbours on the grid raise different zones; with `station_xy`, stations take turns.
        sinr_gap: The linear gap between the modulation in use and capacity.
        seed: A whole number or a NumPy generator; None draws a fresh seed.

    >>> fc.hex_network(users=30, stations=3, zones=4, shadowing_db=8.0, seed=0)
    Network(30 users, 3 stations, 4 zones)
    """
    law, mounting = choose_model(model, carrier_hz, station_height_m, user_height_m)
    spacing_m = _checks.positive("spacing_m", spacing_m)
    bandwidth_hz = _checks.positive("bandwidth_hz", bandwidth_hz)
    zones, rng = _checks.count("zones", zones), _checks.generator(seed)
    users, user_xy = _members("user", users, user_xy, default=100)
    stations, station_xy = _members("station", stations, station_xy, default=21)
    _check_size(users, stations, zones)

    station_xy, colour, period = _place_stations(stations, station_xy, spacing_m, wrap)
    if user_xy is None:
        user_xy = scatter_users(users, station_xy, spacing_m, rng)
    distance_m = distances_m(user_xy, station_xy, period)
    mean_gain = _mean_gain(distance_m, law, mounting, shadowing_db, rng)
    fade = draw_fading(mean_gain.shape, zones, bandwidth_hz, rng) if fading else np.ones(zones)

    zone_hz = bandwidth_hz / zones
    power = _linear("power_dbm_per_hz", power_dbm_per_hz) / 1000 * zone_hz
    return Network(
        mean_gain[:, :, None] * fade,
        power * _soft_reuse(colour, zones, _linear("soft_reuse_db", soft_reuse_db)),
        _linear("noise_dbm_per_hz", noise_dbm_per_hz) / 1000 * zone_hz,
        sinr_gap,
        user_xy=user_xy,
        station_xy=station_xy,
        mean_gain=mean_gain,
        bandwidth_hz=bandwidth_hz,
    )


def _members(
    noun: str, number: int | None, xy: ArrayLike | None, default: int
) -> tuple[int, Floats | None]:
    """How many users or stations there are, and their positions if those were given."""
    if number is not None:
        number = _checks.count(f"{noun}s", number)
    if xy is None:
        return number or default, None
    xy = _checks.positions(f"{noun}_xy", xy, number)
    return len(xy), xy


def _check_size(users: int, stations: int, zones: int) -> None:
    if stations > MAX_STATIONS:
        raise ValueError(f"stations is {stations:,}: the limit is {MAX_STATIONS:,}.")
    if users * stations * zones > MAX_ASSOCIATIONS:
        raise ValueError(
            f"users × stations × zones is {users * stations * zones:,}: "
            f"the limit is {MAX_ASSOCIATIONS:,}."
        )


def _place_stations(
    stations: int, station_xy: Floats | None, spacing_m: float, wrap: bool
) -> tuple[Floats, NDArray[np.int64], Floats | None]:
    """Positions, colours for soft reuse, and the period if the layout wraps around."""
    if station_xy is None:
        sites, colour, period = hex_layout(stations)
        return spacing_m * sites, colour, spacing_m * period if wrap else None
    if wrap:
        raise ValueError("wrap needs the hexagonal grid: leave out either wrap or station_xy.")
    return station_xy, np.arange(stations) % 3, None


def _mean_gain(
    distance_m: Floats,
    model: Model,
    mounting: Mounting,
    shadowing_db: float | None,
    rng: np.random.Generator,
) -> Floats:
    """(U, B) gains from path loss and shadowing."""
    in_sight = rng.random(distance_m.shape) < model.sight_probability(distance_m, mounting)
    loss_db = np.where(in_sight, *model.loss_db(distance_m, mounting))
    spread_db = np.where(in_sight, *model.shadowing_db)
    if shadowing_db is not None:
        spread_db[:] = _checks.not_negative("shadowing_db", shadowing_db)
    return 10 ** (-(loss_db + spread_db * rng.normal(size=loss_db.shape)) / 10)


def _soft_reuse(colour: NDArray[np.int64], zones: int, boost: float) -> Floats:
    """(B, Z) shares of power, with a mean of one at each station."""
    share = np.where(np.arange(zones) % 3 == colour[:, None], boost, 1.0)
    return share / share.mean(axis=1, keepdims=True)


def _linear(name: str, decibels: float) -> float:
    decibels = _checks.finite(name, decibels)
    if abs(decibels) > 1000:
        raise ValueError(f"{name} is {decibels:g}: it must be in decibels, within ±1000.")
    return 10 ** (decibels / 10)

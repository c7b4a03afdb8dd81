"""A random drop of users among hexagonal cells, with the paper's Table I as its defaults."""

import copy

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastclique._arguments import flag
from fastclique.radio import _checks
from fastclique.radio._antenna import AZIMUTHS_DEG, choose_antenna
from fastclique.radio._checks import Floats, Seed
from fastclique.radio._fading import draw_fading
from fastclique.radio._indoor import draw_indoors
from fastclique.radio._layout import hex_layout, offsets_m, scatter_users
from fastclique.radio._network import Network
from fastclique.radio._pathloss import LossFunction, choose_model, warn_outside_validity
from fastclique.radio._propagation import mean_gains

MAX_ASSOCIATIONS = 2**28  # 2 GiB of gains
MAX_STATIONS = 10_000
_MAX_REDRAWS = 1000


def hex_network(
    users: int | None = None,
    stations: int | None = None,
    zones: int = 5,
    *,
    model: str | LossFunction = "sui-b",
    shadowing_db: float | None = None,
    fading: bool = True,
    spacing_m: float = 500.0,
    wrap: bool = False,
    sectors: int = 1,
    tilt_deg: float | None = None,
    antenna_elements: int | None = None,
    indoor_share: float = 0.0,
    min_distance_m: float = 0.0,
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
        stations: B; by default 21, or as many as `station_xy` gives. Each sector is a station.
        zones: Z equal slices of the band.
        model: A name, as for `path_loss_db`; or your own function, which takes an array of
            distances along the ground in metres and returns their losses in dB.
        carrier_hz, station_height_m, user_height_m: See `path_loss_db`.
        shadowing_db: The standard deviation of each link's shadowing; by default the model's.
        fading: Whether to apply SUI-3 fading. Without it, a link's zones have equal gains.
        spacing_m: The distance between neighbouring sites.
        wrap: Repeat the layout over the plane, so that no cell lies at an edge.
        sectors: 1, or 3 stations at each site, whose antennas face 30°, 150° and 270°.
        tilt_deg: How far below the horizon a sector's beam points; by default 12.
        antenna_elements: How many stand in a sector's column; by default 10.
        indoor_share: The chance that a user is in a building, on a random floor, behind a wall.
        min_distance_m: No user is nearer to a site than this, not counting the way indoors.
        user_xy: (U, 2) positions in metres, in place of random ones.
        station_xy: (B / sectors, 2) positions of the sites in metres, in place of the grid.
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
    antenna = choose_antenna(sectors, tilt_deg, antenna_elements)
    fading, wrap = flag("fading", fading), flag("wrap", wrap)
    min_distance_m = _checks.not_negative("min_distance_m", min_distance_m)
    users, user_xy = _members("user", users, user_xy, default=100)
    sites, site_xy = _members("station", _sites(stations, sectors), station_xy, 21 // sectors)
    _check_size(users, sites * sectors, zones)

    # Options draw from a stream of their own, and so leave all other draws as they were.
    extra_rng = np.random.default_rng(copy.deepcopy(rng).integers(2**63, size=4))
    indoors = draw_indoors(
        users, indoor_share, mounting.user_height_m, mounting.carrier_hz, extra_rng
    )
    site_xy, colour, period = _place_stations(sites, site_xy, spacing_m, wrap)
    if user_xy is None:
        user_xy = scatter_users(users, site_xy, spacing_m, rng)
        if min_distance_m:
            least_m = np.full((users, 1), min_distance_m) + (indoors.depth_m if indoors else 0)
            _move_away(user_xy, site_xy, least_m, spacing_m, extra_rng)
    offset_m, distance_m = offsets_m(user_xy, site_xy, period)
    nearest_m = distance_m.min(axis=1)
    if (nearest_m < min_distance_m).any():
        raise ValueError(
            f"user_xy[{nearest_m.argmin()}] is {nearest_m.min():g} m from a site, and "
            f"min_distance_m is {min_distance_m:g}."
        )
    mean_gain = mean_gains(
        offset_m, distance_m, law, mounting, shadowing_db, indoors, antenna, rng, extra_rng
    )
    used = mounting._replace(user_height_m=indoors.height_m) if indoors else mounting
    farthest_m = max(nearest_m.max(), law.validity.distance_m[0])
    warn_outside_validity(model, law, **used._asdict(), distance_m=farthest_m)
    fade = draw_fading(mean_gain.shape, zones, bandwidth_hz, rng) if fading else np.ones(zones)
    if antenna:
        colour = np.tile(np.arange(sectors), sites)

    zone_hz = bandwidth_hz / zones
    power = _linear("power_dbm_per_hz", power_dbm_per_hz) / 1000 * zone_hz
    return Network(
        mean_gain[:, :, None] * fade,
        power * _soft_reuse(colour, zones, _linear("soft_reuse_db", soft_reuse_db)),
        _linear("noise_dbm_per_hz", noise_dbm_per_hz) / 1000 * zone_hz,
        sinr_gap,
        user_xy=user_xy,
        station_xy=site_xy.repeat(sectors, axis=0),
        mean_gain=mean_gain,
        bandwidth_hz=bandwidth_hz,
        station_azimuth_deg=np.tile(AZIMUTHS_DEG, sites) if antenna else None,
        wrap_m=period,
    )


def _sites(stations: int | None, sectors: int) -> int | None:
    if stations is None:
        return None
    sites, left = divmod(_checks.count("stations", stations), sectors)
    if left:
        raise ValueError(
            f"stations is {stations}, which counts sectors and must be a multiple of {sectors}. "
            f"For {stations} sites, pass stations={stations * sectors}."
        )
    return sites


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


def _move_away(
    user_xy: Floats, site_xy: Floats, least_m: Floats, spacing_m: float, rng: np.random.Generator
) -> None:
    """Draw again each user that is nearer to a site than its `least_m`."""
    near = np.arange(len(user_xy))
    for _ in range(_MAX_REDRAWS):
        near = near[(offsets_m(user_xy[near], site_xy, None)[1] < least_m[near]).any(axis=1)]
        if not near.size:
            return
        user_xy[near] = scatter_users(len(near), site_xy, spacing_m, rng)
    raise ValueError(
        f"min_distance_m leaves next to no room in cells whose sites are {spacing_m:g} m apart."
    )


def _soft_reuse(colour: NDArray[np.int64], zones: int, boost: float) -> Floats:
    """(B, Z) shares of power, with a mean of one at each station."""
    share = np.where(np.arange(zones) % 3 == colour[:, None], boost, 1.0)
    return share / share.mean(axis=1, keepdims=True)


def _linear(name: str, decibels: float) -> float:
    decibels = _checks.finite(name, decibels)
    if abs(decibels) > 1000:
        raise ValueError(f"{name} is {decibels:g}: it must be in decibels, within ±1000.")
    return 10 ** (decibels / 10)

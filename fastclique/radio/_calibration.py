"""The set-up of 3GPP's large-scale calibration, by which simulators are compared."""

import math
from typing import Any

from fastclique.radio._checks import Seed
from fastclique.radio._drop import hex_network
from fastclique.radio._network import Network

_BANDWIDTH_HZ = 20e6
_THERMAL_DBM_PER_HZ = -174.0
_NOISE_FIGURE_DB = 9.0
# The spacing of sites in metres, a sector's power in dBm, and the least distance in metres.
_SCENARIOS = {"uma": (500.0, 49.0, 35.0), "umi": (200.0, 44.0, 10.0)}


def calibration_network(
    scenario: str = "uma", users: int = 570, *, seed: Seed = 0, **changes: Any
) -> Network:
    """A drop of 3GPP's large-scale calibration at 6 GHz: 57 sectors, one zone and no fading.

    19 sites of three sectors wrap around, and 80% of the users are indoors. `gain` includes the
    antennas, so a user's largest gain is its coupling gain.

    Args:
        scenario: "uma" for urban macro cells, or "umi" for urban micro cells.
        users: U; by default ten a sector.
        seed: A whole number or a NumPy generator; None draws a fresh seed.
        changes: Options of `hex_network` that depart from the set-up, such as `zones=4`.

    >>> fc.calibration_network("umi", users=100, seed=1)
    Network(100 users, 57 stations, 1 zone)
    """
    name = str(scenario).lower()
    if name not in _SCENARIOS:
        raise ValueError(f"scenario is {scenario!r}: choose from {', '.join(_SCENARIOS)}.")
    spacing_m, power_dbm, min_distance_m = _SCENARIOS[name]
    set_up: dict[str, Any] = {
        "stations": 57,
        "zones": 1,
        "model": name,
        "fading": False,
        "spacing_m": spacing_m,
        "wrap": True,
        "sectors": 3,
        "indoor_share": 0.8,
        "min_distance_m": min_distance_m,
        "carrier_hz": 6e9,
        "bandwidth_hz": _BANDWIDTH_HZ,
        "power_dbm_per_hz": power_dbm - 10 * math.log10(_BANDWIDTH_HZ),
        "noise_dbm_per_hz": _THERMAL_DBM_PER_HZ + _NOISE_FIGURE_DB,
    }
    return hex_network(users, seed=seed, **set_up | changes)

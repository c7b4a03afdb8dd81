"""Our two figures beyond the paper: what power control gains in sum rate, and under fairness."""

import math
from typing import Any

import numpy as np

from fastclique.power import schedule_with_power
from fastclique.radio import hex_network
from fastclique.radio._checks import Floats
from fastclique.scheduling import schedule
from fastclique.studies._paper.experiments import EXPERIMENTS
from fastclique.studies._simulate import simulate
from fastclique.studies._sweep import Point, Sweep

GAIN, FAIRNESS = 8, 9
NETWORKS = EXPERIMENTS[7]  # Figure 8 runs on the drops of Figure 7.

SEARCHES: dict[str, dict[str, Any]] = {
    "continuous": {"method": "local"},
    "on-off": {"method": "local", "levels": "on-off"},
    "wmmse": {"method": "wmmse"},
}
SCHEMES: dict[str, dict[str, Any]] = {
    "continuous": {"power_control": "continuous"},
    "on-off": {"power_control": "on-off"},
    "optimal": {},
    "uncoordinated": {"method": "uncoordinated"},
}
SUMMARIES = ("sum_rate", "geometric_mean", "percentile5")
_USERS, _DOPPLER_HZ = 100, 10.0


def gain_study(levels: list[float], drops: int) -> tuple[list[Point], int]:
    """The points, and their drops: a tenth of the paper's, since each takes far longer."""
    points = [
        {"users": users, **NETWORKS.fixed, "shadowing_db": level}
        for level in levels
        for users in NETWORKS.values
    ]
    return points, max(2, math.ceil(drops / 10))


def fairness_study(levels: list[float], drops: int) -> tuple[list[Point], int]:
    """The points, and their drops. More `drops` give more networks, and longer runs on each."""
    size = {"users": _USERS, **NETWORKS.fixed, "slots": min(max(drops, 100), 1000)}
    points = [{"scheme": name, **size, "shadowing_db": db} for db in levels for name in SCHEMES]
    return points, max(2, math.ceil(drops / 200))


def gain_trial(channel: dict[str, Any], **drop: Any) -> dict[str, float]:
    """Each method's sum rate and, as NAME_gain, its percentage above the fixed-power optimum."""
    network = hex_network(**drop, **channel)
    rates, home = network.rates(), network.strongest_station()
    value = {name: schedule_with_power(network, **how).value for name, how in SEARCHES.items()}
    value["uncoordinated"] = schedule(rates, method="uncoordinated", home=home).value
    fixed = value["optimal"] = schedule(rates).value
    gains = {f"{name}_gain": 100 * (v / fixed - 1) if fixed else 0.0 for name, v in value.items()}
    return value | gains


def fairness_trial(
    channel: dict[str, Any], scheme: str, slots: int, seed: int, **drop: Any
) -> dict[str, float]:
    """One run's summaries, and each user's throughput as user_000 and so on."""
    network = hex_network(**drop, **channel, seed=seed)
    run = simulate(network, slots, doppler_hz=_DOPPLER_HZ, seed=seed, **SCHEMES[scheme])
    users = {f"user_{u:03}": rate for u, rate in enumerate(run.throughput)}
    return {name: getattr(run, name) for name in SUMMARIES} | users


def throughputs(sweep: Sweep) -> Floats:
    """(levels, schemes, users of all drops), in rising order."""
    users = np.hstack([table for name, table in sweep.results.items() if name.startswith("user_")])
    return np.sort(users).reshape(-1, len(SCHEMES), users.shape[1])

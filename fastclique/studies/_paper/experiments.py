"""What each of the paper's figures varies, and what is measured on one drop."""

import inspect
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from fastclique.radio import hex_network
from fastclique.radio._checks import Floats
from fastclique.scheduling import schedule
from fastclique.studies._sweep import Point, Sweep

_SET_BY_THE_FIGURES = {
    "users",
    "stations",
    "zones",
    "user_xy",
    "station_xy",
    "shadowing_db",
    "seed",
}


class Experiment(NamedTuple):
    """`axis` takes each of `values`. Each of `fractions` is a curve of p-SHD."""

    axis: str
    values: Sequence[float]
    fixed: dict[str, int]
    fractions: tuple[float, ...] = (0.3,)

    @property
    def tops(self) -> list[str]:
        """The names of the p-SHD curves."""
        return ["top"] if self.axis == "fraction" else [f"top_{p}" for p in self.fractions]

    @property
    def methods(self) -> list[str]:
        return ["optimal", "greedy", *self.tops, "uncoordinated"]

    def points(self, levels_db: Sequence[float]) -> list[Point]:
        """All values at the first level of shadowing, then all at the next."""
        return [
            {**self._point(value), "shadowing_db": level}
            for level in levels_db
            for value in self.values
        ]

    def _point(self, value: float) -> Point:
        if self.axis == "fraction":
            return {**self.fixed, "fractions": {"top": value}}
        fractions = dict(zip(self.tops, self.fractions, strict=True))
        return {self.axis: value, **self.fixed, "fractions": fractions}


EXPERIMENTS = {
    4: Experiment("users", (3, 4, 5, 6, 8, 10, 15, 20, 25, 30), {"stations": 3, "zones": 4}),
    5: Experiment("zones", (1, 2, 3, 4, 6, 8, 10, 12), {"users": 5, "stations": 3}),
    6: Experiment(
        "fraction",
        (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0),
        {"users": 5, "stations": 4, "zones": 4},
    ),
    7: Experiment(
        "users", (21, 25, 30, 40, 50, 75, 100), {"stations": 21, "zones": 5}, (0.035, 0.07, 0.14)
    ),
}


def checked_channel(channel: Mapping[str, Any] | None) -> dict[str, Any]:
    allowed = sorted(inspect.signature(hex_network).parameters.keys() - _SET_BY_THE_FIGURES)
    if not isinstance(channel, Mapping | None) or not set(channel or ()) <= set(allowed):
        raise ValueError(f"channel is {channel!r}: it must be a dict of {', '.join(allowed)}.")
    return dict(channel or {})


def trial(channel: dict[str, Any], fractions: dict[str, float], **drop: Any) -> dict[str, float]:
    """Each method's sum rate on one drop and, as NAME_loss, the percentage that it loses."""
    network = hex_network(**drop, **channel)
    rates, home = network.rates(), network.strongest_station()
    value = {
        "optimal": schedule(rates).value,
        "blanking": schedule(rates, blanking=True).value,
        "greedy": schedule(rates, method="greedy").value,
        "uncoordinated": schedule(rates, method="uncoordinated", home=home).value,
        "idle": schedule(rates, method="uncoordinated", home=home, blanking=True).value,
    }
    for name, fraction in fractions.items():
        value[name] = schedule(rates, method="top", fraction=fraction).value
        value[f"{name}_bare"] = _before_completion(rates, fraction)

    result = {f"{name}_loss": _loss(each, value["optimal"]) for name, each in value.items()}
    for name in value.keys() - {"optimal", "blanking", "greedy", "uncoordinated", "idle"}:
        result[f"{name}_loss_to_greedy"] = _loss(value[name], value["greedy"])
    # Both optima are proved to within 1e-9, so a smaller difference shows nothing.
    result["blanking_wins"] = 100.0 * (value["blanking"] > value["optimal"] * (1 + 2e-9))
    return value | result


def _loss(value: float, reference: float) -> float:
    return 100 * (1 - value / reference) if reference else 0.0


def _before_completion(rates: Floats, fraction: float) -> float:
    """The weight of p-SHD's clique among the best associations alone."""
    kept = math.floor(fraction * rates.size + 1e-9)
    reduced = rates.copy()
    reduced.flat[np.argpartition(rates, -kept, axis=None)[: rates.size - kept]] = -np.inf
    return schedule(reduced, blanking=True).value


def split(whole: Sweep, points: dict[int, list[Point]]) -> dict[int, Sweep]:
    """Each figure's part of one sweep, which ran their points one after another."""
    sweeps, start = {}, 0
    for number, group in points.items():
        rows = {name: table[start : start + len(group)] for name, table in whole.results.items()}
        measured = {name: table for name, table in rows.items() if not np.isnan(table).all()}
        sweeps[number] = Sweep(group, whole.seeds, measured)
        start += len(group)
    return sweeps


def curves(experiment: Experiment, sweep: Sweep, name: str) -> Floats:
    """(levels, 3, values): a result's mean, and the low and high ends of its 95% interval."""
    figures = np.array([sweep.mean(name), *sweep.interval(name)])
    return figures.reshape(3, -1, len(experiment.values)).swapaxes(0, 1)


def levels_db(sweep: Sweep) -> list[float]:
    return sorted({point["shadowing_db"] for point in sweep.points})

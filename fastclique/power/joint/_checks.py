"""The arguments of `schedule_with_power`: their checks, and errors that name what is wrong."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fastclique._arguments import from_zero_up
from fastclique.power.joint._problem import Problem
from fastclique.power.joint._result import PowerSchedule
from fastclique.radio import Network, _checks
from fastclique.radio._checks import Floats
from fastclique.scheduling._assignment import checked_assignment

METHODS = ("auto", "optimal", "local", "wmmse", "fp")
BASELINES = ("wmmse", "fp")  # on single antennas, their steps are the same
LEVELS = ("continuous", "on-off")

Progress = Callable[[float, float], object]

_HEAVIEST = 1e280
_WIDEST_GAP = 1e100


class Options(NamedTuple):
    """How to search, checked."""

    method: str = "auto"
    rel_gap: float = 1e-3
    time_limit: float | None = None
    start: PowerSchedule | None = None
    progress: Progress | None = None


def checked_problem(net: Any, weights: Any, levels: Any, station_power: Any) -> Problem:
    if not isinstance(net, Network):
        raise ValueError(
            f"net is a {type(net).__name__}: power control needs a Network, since rates alone do "
            "not say who disturbs whom. Make one with fc.Network(gain, power, noise)."
        )
    _one_of("levels", levels, LEVELS)
    weights = _each("weights", 1.0 if weights is None else weights, net.users, "user")
    _checks.require("weights", weights, weights <= _HEAVIEST, f"at most {_HEAVIEST:g}")
    if station_power is not None:
        station_power = _each("station_power", station_power, net.stations, "station")
    radio = net.gain, net.power, net.noise, net.sinr_gap
    return Problem(*radio, weights, on_off=levels == "on-off", station_power=station_power)


def checked_options(
    problem: Problem, method: Any, rel_gap: Any, time_limit: Any, start: Any, progress: Any
) -> Options:
    _one_of("method", method, METHODS)
    if problem.on_off and method in BASELINES:
        raise ValueError(
            f"method {method!r} sets continuous powers: with levels='on-off', choose 'auto', "
            "'optimal' or 'local'."
        )
    if time_limit is not None and not from_zero_up(time_limit):
        raise ValueError(f"time_limit is {time_limit!r}: it must be None or seconds, 0 or more.")
    if start is not None:
        _check_start(start, problem.shape)
    if progress is not None and not callable(progress):
        raise ValueError(f"progress is {progress!r}: it must be a function of (value, bound).")
    if not from_zero_up(rel_gap):
        raise ValueError(f"rel_gap is {rel_gap!r}: it must be a number, 0 or more.")
    seconds = None if time_limit is None else float(time_limit)
    return Options(method, min(float(rel_gap), _WIDEST_GAP), seconds, start, progress)


def _check_start(start: Any, shape: tuple[int, ...]) -> None:
    if not isinstance(start, PowerSchedule):
        raise ValueError(f"start is a {type(start).__name__}: it must be an earlier PowerSchedule.")
    if (given := (len(start.rates), *start.power.shape)) != shape:
        raise ValueError(
            f"start has (users, stations, zones) = {given}, but the network has {shape}."
        )
    checked_assignment(start.assignment, shape, blanking=True, name="start.assignment")
    _checks.linear("start.power", start.power)


def _one_of(name: str, value: Any, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} is {value!r}: it must be one of {', '.join(choices)}.")


def _each(name: str, value: Any, count: int, owner: str) -> Floats:
    """One number, 0 or more, for each user or station."""
    array = _checks.numbers(name, value)
    if array.shape not in ((), (count,)):
        raise ValueError(
            f"{name} has shape {array.shape}: it must be one number, or one for each {owner}, "
            f"({count},)."
        )
    _checks.require(name, array, array >= 0, "0 or more")
    return np.full(count, array)

"""The arguments of power control: their checks, and the errors that name what is wrong."""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fastclique._arguments import from_zero_up
from fastclique.errors import InfeasibleError
from fastclique.power.links._kernels.layout import HUGE
from fastclique.power.links._results import Floats, LinkPowers, LinkPowersBatch
from fastclique.radio import _checks as radio

METHODS = ("optimal", "local", "wmmse", "fp")
BASELINES = ("wmmse", "fp")

Progress = Callable[[float, float], object]

NOTHING = np.empty(0)
ONE = np.ones(1)
FLOAT64 = ONE.dtype


class Problems(NamedTuple):
    """N problems of K links. Their shapes are checked, and their values are left to the kernels.

    The gains lie one below the other, as (N·K, K). Every other array is flat, with one number in
    all, K, or N·K. `min_rate` and `start` may be empty.
    """

    gains: Floats
    noise: Floats
    max_power: Floats
    weights: Floats
    min_rate: Floats
    start: Floats
    sinr_gap: float

    def part(self, first: int, end: int) -> "Problems":
        links = self.gains.shape[1]
        rows = slice(first * links, end * links)
        noise, cap, weights, rate, start = (
            row[rows] if row.size > links else row for row in self[1:-1]
        )
        return Problems(self.gains[rows], noise, cap, weights, rate, start, self.sinr_gap)


class Options(NamedTuple):
    method: str
    rel_gap: float
    time_limit: float | None
    iterations: int | None
    progress: Progress | None


@functools.lru_cache(maxsize=64)
def boxed(number: float) -> Floats:
    """Making this array anew would take a twentieth of a small solve."""
    return np.array([number])


def checked_gains(name: str, given: Any, stacked: bool) -> Floats:
    array = radio.numbers(name, given, allow_complex=True)
    if array.dtype.kind == "c":
        raise ValueError(f"{name} is complex: it must hold power gains. Pass abs({name}) ** 2.")
    if array.ndim != 2 + stacked or not 0 < array.shape[-1] == array.shape[-2]:
        shape = "(problems, links, links)" if stacked else "(links, links)"
        other = "power_control" if stacked else "power_control_many"
        hint = f" For that shape, call {other}." if array.ndim == 3 - stacked else ""
        raise ValueError(
            f"{name} has shape {array.shape}: it must be {shape}, with at least one link.{hint}"
        )
    return array


def per_link(name: str, given: Any, shape: tuple[int, ...], default: Floats | None) -> Floats:
    """One number, one for each link, or anything that broadcasts to `shape`, as a flat array."""
    if (
        type(given) is np.ndarray
        and given.shape == shape
        and len(shape) == 1
        and given.dtype is FLOAT64
        and given.flags.carray
    ):
        return given
    if given is None:
        if default is None:
            raise ValueError(f"{name} is None: it must be one number, or one for each link.")
        return default
    if type(given) is float:
        return boxed(given)
    if name == "start" and isinstance(given, LinkPowers | LinkPowersBatch):
        given = given.power
    array = radio.numbers(name, given)
    if array.shape in ((), shape[-1:], shape):
        return array.reshape(-1)
    if len(shape) == 2 and array.shape in ((shape[0], 1), (1, shape[1])):
        return np.broadcast_to(array, shape).flatten()
    stack = f", or have the shape {shape} or {shape[0], 1}" if len(shape) == 2 else ""
    raise ValueError(
        f"{name} has shape {array.shape}: it must be one number, or one for each of the "
        f"{shape[-1]} links{stack}."
    )


def checked_problems(
    gains: Floats, noise: Any, max_power: Any, weights: Any, min_rate: Any, start: Any, gap: Any
) -> Problems:
    shape = gains.shape[:-1]
    return Problems(
        gains.reshape(-1, shape[-1]),
        per_link("noise", noise, shape, None),
        per_link("max_power", max_power, shape, None),
        per_link("weights", weights, shape, ONE),
        per_link("min_rate", min_rate, shape, NOTHING),
        per_link("start", start, shape, NOTHING),
        radio.positive("sinr_gap", gap),
    )


def checked_options(
    problems: Problems, method: Any, rel_gap: Any, time_limit: Any, iterations: Any, progress: Any
) -> Options:
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(f"method is {method!r}: it must be one of {', '.join(METHODS)}.")
    if not from_zero_up(rel_gap):
        raise ValueError(f"rel_gap is {rel_gap!r}: it must be a number, 0 or more.")
    if time_limit is not None and not from_zero_up(time_limit):
        raise ValueError(f"time_limit is {time_limit!r}: it must be None or seconds, 0 or more.")
    if progress is not None and not callable(progress):
        raise ValueError(f"progress is {progress!r}: it must be a function of (value, bound).")
    if iterations is not None:
        if method not in BASELINES:
            raise ValueError(f"iterations is for 'wmmse' and 'fp' only, but method is {method!r}.")
        iterations = min(radio.count("iterations", iterations, least=0), 2**62)
    if method in BASELINES and problems.min_rate.size and problems.min_rate.any():
        raise ValueError(
            f"method={method!r} cannot keep to min_rate, as the published method has no minimum "
            "rates. Use method='local' or 'optimal'."
        )
    seconds = None if time_limit is None else float(time_limit)
    return Options(method, float(rel_gap), seconds, iterations, progress)


def check_values(problem: Problems) -> None:
    """Raise for the first number of one problem that the kernels would find unfit."""
    named = dict(zip(("gain", *Problems._fields[1:-1]), problem[:-1], strict=True))
    for name, array in named.items():
        values = array.reshape(()) if array.shape == (1,) else array
        if name in ("gain", "noise", "max_power"):
            radio.linear(name, values)
        else:
            radio.require(
                name, values, (values >= 0) & (values < math.inf), "finite, and 0 or more"
            )
        if name == "noise":
            radio.require(name, values, values > 0, "positive")
        if name == "weights":
            radio.require(name, values, values <= HUGE, f"at most {HUGE:g}")
    heard = over_noise(problem)
    heard[np.diag_indices(len(heard))] = np.maximum(heard.diagonal(), _alone(problem))
    rule = f"at most {HUGE:g} times the noise at full power. Check the units"
    radio.require("gain", problem.gains, heard <= HUGE, rule)


def infeasible(problem: Problems) -> InfeasibleError:
    alone = np.log1p(_alone(problem)) / math.log(2)
    wanted = np.broadcast_to(problem.min_rate, alone.shape)
    if (wanted > alone).any():
        i = int((wanted > alone).argmax())
        return InfeasibleError(
            f"Link {i} cannot reach its min_rate of {wanted[i]:.6g} bit/s/Hz: alone and at full "
            f"power it has {alone[i]:.6g}. Lower min_rate, or raise max_power."
        )
    return InfeasibleError(
        "No powers within max_power give every link its min_rate: each link could reach its own, "
        "but together they interfere too much. Lower min_rate, or set it to 0 for some links."
    )


@np.errstate(over="ignore")
def over_noise(problem: Problems) -> Floats:
    return problem.gains * problem.max_power / problem.noise[:, None]


@np.errstate(over="ignore")
def _alone(problem: Problems) -> Floats:
    return over_noise(problem).diagonal() / problem.sinr_gap

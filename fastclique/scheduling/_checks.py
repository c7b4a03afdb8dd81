"""The arguments of the schedulers: their checks, and the errors that name what is wrong."""

import math
import numbers
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from fastclique._arguments import flag
from fastclique._clock import Watch, now
from fastclique.errors import InfeasibleError
from fastclique.results import Schedule
from fastclique.scheduling._limits import Limits

METHODS = ("optimal", "clique", "greedy", "top", "uncoordinated")

Benefit = NDArray[np.float64]
Progress = Callable[[float, float], object]


class Rated(Protocol):
    """A `Network`, as far as scheduling knows it."""

    def rates(self) -> Benefit: ...


class Options(NamedTuple):
    """What the caller asked for, checked."""

    method: str = "optimal"
    fraction: float = 0.3
    blanking: bool = False
    time_limit: float | None = None
    rel_gap: float = 1e-9
    start: Schedule | None = None
    home: Any = None
    progress: Progress | None = None
    limits: Limits = Limits()
    limited: bool = False  # whether those can rule a schedule out

    @property
    def floor(self) -> float:
        """The worth of an empty zone, which is also the lowest price."""
        return 0.0 if self.blanking else -math.inf

    def deadline(self) -> float:
        """When the time is up, on the clock of `now`, if it starts now."""
        return now() + (math.inf if self.time_limit is None else self.time_limit)

    def until(self, deadline: float) -> "Options":
        """The same options, with the time that is left."""
        if deadline == math.inf:
            return self
        return self._replace(time_limit=max(0.0, deadline - now()))

    def watch(self) -> Watch:
        return Watch(self.time_limit, self.progress)

    def muted(self) -> "Options":
        """For the search of another problem: `progress` hears that it runs, but not its figures."""
        progress = self.progress
        return self._replace(progress=progress and (lambda *_: progress(-math.inf, math.inf)))


def checked_options(
    method: Any,
    fraction: Any,
    blanking: Any,
    time_limit: Any,
    rel_gap: Any,
    start: Any,
    home: Any,
    progress: Any,
    limits: Limits | None = None,
) -> Options:
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(f"method is {method!r}: it must be one of {', '.join(METHODS)}.")
    if not (_is_real(fraction) and 0 < fraction <= 1):
        raise ValueError(f"fraction is {fraction!r}: it must be a number in (0, 1].")
    blanking = flag("blanking", blanking)
    if time_limit is not None and not (_is_real(time_limit) and time_limit >= 0):
        raise ValueError(f"time_limit is {time_limit!r}: it must be None or seconds, 0 or more.")
    if not (_is_real(rel_gap) and rel_gap >= 0):
        raise ValueError(f"rel_gap is {rel_gap!r}: it must be a number, 0 or more.")
    if start is not None and not isinstance(start, Schedule):
        raise ValueError(f"start is a {type(start).__name__}: it must be an earlier Schedule.")
    if home is not None and method != "uncoordinated":
        raise ValueError(f"home is for method='uncoordinated' only, but method is {method!r}.")
    if progress is not None and not callable(progress):
        raise ValueError(f"progress is {progress!r}: it must be a function of (value, bound).")
    seconds = None if time_limit is None else float(time_limit)
    usual = method, float(fraction), blanking, seconds, float(rel_gap), start, home, progress
    return Options(*usual) if limits is None else Options(*usual, limits)


def _is_real(value: Any) -> bool:
    return type(value) is float or isinstance(value, numbers.Real)


def as_benefits(
    given: Any, name: str = "benefit", axes: str = "user, station, zone", weights: Any = None
) -> Benefit:
    """A C-ordered float64 array with these axes, copied only if need be. Values are unchecked.

    A network stands for its rates.
    """
    if isinstance(given, list | tuple) and given and hasattr(given[0], "rates"):
        given = [_rates(each) for each in given]
    given = _rates(given)
    if isinstance(given, np.ma.MaskedArray) and np.ma.is_masked(given):
        raise ValueError(f"{name} has masked entries. To forbid them, pass {name}.filled(-np.inf).")
    try:
        array = np.asarray(given)
        if array.dtype.kind == "O" and all(map(_is_real, array.flat)):
            array = array.astype(np.float64)
    except (ValueError, TypeError, OverflowError) as error:
        raise ValueError(f"{name} must be an array of real numbers: {error}") from None
    if array.dtype.kind not in "fiub":
        raise ValueError(f"{name} must hold real numbers, not {array.dtype}.")
    if array.ndim != axes.count(",") + 1 or 0 in array.shape[-3:]:
        raise ValueError(
            f"{name} has the shape {array.shape}: it needs the axes ({axes}), with at least one "
            "user, station and zone."
        )
    array = np.require(array, np.float64, ("C", "A", "E"))
    return array if weights is None else _weighted(array, weights, name)


def _rates(given: Any) -> Any:
    return given.rates() if callable(getattr(given, "rates", None)) else given


def _weighted(benefit: Benefit, given: Any, name: str) -> Benefit:
    """Each user's benefits times its weight. What is forbidden stays so, at any weight."""
    shapes = dict.fromkeys([benefit.shape[-3:-2], benefit.shape[:-2]])
    need = f"it must hold a number for each user, in the shape {' or '.join(map(str, shapes))}"
    try:
        weights = np.asarray(given)
    except ValueError:
        raise ValueError(f"weights is ragged: {need}.") from None
    if weights.dtype.kind not in "fiub" or np.ma.is_masked(given):
        raise ValueError(f"weights has masked entries, or others that are not real: {need}.")
    if weights.shape not in shapes:
        raise ValueError(f"weights has the shape {weights.shape}: {need}.")
    if (wrong := np.argwhere(~((weights >= 0) & (weights < math.inf)))).size:
        index = wrong[0].tolist()
        raise ValueError(f"weights{index} is {weights[*index]}: it must be finite, and 0 or more.")
    try:
        with np.errstate(over="raise", under="ignore", invalid="ignore"):
            weighted = benefit * weights[..., None, None]
    except FloatingPointError:
        raise ValueError(f"weights times {name} overflows float64. Scale weights down.") from None
    return weighted if weights.all() else np.where(np.isinf(benefit), benefit, weighted)


def check_values(benefit: Benefit, blanking: bool) -> None:
    """Raise if a benefit is NaN or +inf, or if it is plain that there is no schedule."""
    top = benefit.max(axis=0)
    if not (top < math.inf).all():
        index = np.argwhere(~(benefit < math.inf))[0].tolist()
        raise ValueError(
            f"benefit{index} is {benefit[*index]}: benefits must be finite, not NaN or +inf. "
            "To forbid an association, use -inf."
        )
    check_users(benefit, blanking)
    if not blanking and top.min() == -math.inf:
        b, z = np.argwhere(top == -math.inf)[0]
        raise InfeasibleError(
            f"Every user is forbidden from zone {z} of station {b}. Pass blanking=True to leave "
            "zones empty."
        )


def check_users(benefit: Benefit, blanking: bool) -> None:
    users, stations, _ = benefit.shape[-3:]
    if users < stations and not blanking:
        raise InfeasibleError(
            f"{users} user{'s' * (users != 1)} cannot fill {stations} stations: each station needs "
            "a user of its own, and benefit has too few users. Pass blanking=True to leave zones "
            "empty."
        )


def no_schedule() -> InfeasibleError:
    return InfeasibleError(
        "The forbidden associations leave no schedule: the zones cannot all be filled while each "
        "user keeps to one station. Pass blanking=True to leave zones empty."
    )


def too_late() -> TimeoutError:
    return TimeoutError(
        "Forbidden associations or limits left no schedule found within time_limit. Allow more "
        "time, or pass blanking=True to leave zones empty."
    )


def checked_home(home: Any, users: int, stations: int) -> NDArray[np.int64]:
    array = np.asarray(home)
    if array.shape != (users,) or array.dtype.kind not in "iu":
        raise ValueError(
            f"home must hold a station number for each of the {users} users, but it has the shape "
            f"{array.shape} and the type {array.dtype}."
        )
    if (wrong := np.flatnonzero((array < -1) | (array >= stations))).size:
        raise ValueError(
            f"home[{wrong[0]}] is {array[wrong[0]]}: stations run from 0 to {stations - 1}, and -1 "
            "means none."
        )
    return array.astype(np.int64)

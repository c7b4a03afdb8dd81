"""`schedule`: it checks the arguments, and hands them to a method."""

import functools
from collections.abc import Callable
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fastclique import _backend
from fastclique._clock import paused
from fastclique._record import HUGE
from fastclique.errors import InfeasibleError, SearchInterrupted
from fastclique.results import Schedule
from fastclique.scheduling import _graph, _heuristics, _recheck
from fastclique.scheduling._checks import (
    Benefit,
    Options,
    Progress,
    Rated,
    as_benefits,
    check_values,
    checked_home,
    checked_options,
)
from fastclique.scheduling._limits import Limits, check_counts, checked_limits, unmet
from fastclique.scheduling._results import largest_size
from fastclique.scheduling._scaling import Unfit, solve_scaled
from fastclique.scheduling._solvers import driver

_METHODS: dict[str, Callable[[Benefit, Options], Schedule]] = {
    "optimal": _recheck.exact,
    "clique": _graph.solve,
    "greedy": _heuristics.greedy,
    "top": _heuristics.top,
    "uncoordinated": _heuristics.uncoordinated,
}
_FLOAT64 = np.dtype(np.float64)
_FRACTION = 0.3


def schedule(
    benefit: ArrayLike | Rated,
    *,
    weights: ArrayLike | None = None,
    method: str = "optimal",
    fraction: float = _FRACTION,
    blanking: bool = False,
    max_zones: ArrayLike | None = None,
    max_users: ArrayLike | None = None,
    time_limit: float | None = None,
    rel_gap: float = 1e-9,
    start: Schedule | None = None,
    home: ArrayLike | None = None,
    progress: Progress | None = None,
) -> Schedule:
    """Give each zone of each station one user, and each user at most one station.

    Args:
        benefit: (U, B, Z): the worth of serving each user in each zone of each station, such as
            `rates` in bit/s/Hz. Any finite numbers; -inf forbids an association. A `Network`
            stands for its rates.
        weights: (U,): a factor for each user's benefits, 0 or more. With rates, the schedule then
            has the largest weighted sum rate.
        method: "optimal" finds the largest total, with proof. "clique" does so by the general
            engine on the scheduling graph. "greedy" and "top" are the paper's HEU-SHD and p-SHD.
            With "uncoordinated", users join a station first and each station schedules alone.
        fraction: For "top", the share of the associations to keep, in (0, 1].
        blanking: Whether a zone may stay empty.
        max_zones: The most zones that a user may get: one number, or (U,).
        max_users: The most users that a station may serve: one number, or (B,).
        time_limit: Seconds, after which the best schedule so far is returned with a valid bound.
        rel_gap: A schedule is optimal once `bound - value <= rel_gap * abs(value)`.
        start: The schedule of a similar problem, such as the last slot's. It only saves time.
        home: For "uncoordinated", (U,): the station that each user joins, or -1 for none. The
            default is the station where its benefits have the largest sum.
        progress: Called with (value, bound) about ten times a second during a long search.

    Raises:
        InfeasibleError: No schedule exists. The message names the limit, if one is the cause.
        TimeoutError: Forbidden associations or limits left no schedule found in time.
        SearchInterrupted: Ctrl-C was pressed. Its `result` is the best schedule so far.

    >>> benefit = np.array([[[3.0], [2.0]], [[2.0], [0.0]]])
    >>> plan = fc.schedule(benefit)
    >>> plan.assignment.tolist(), plan.value, plan.optimal
    ([[1], [0]], 4.0, True)
    >>> fc.schedule(benefit, method="greedy").value
    3.0
    """
    if not (
        type(benefit) is np.ndarray
        and benefit.dtype is _FLOAT64
        and benefit.ndim == 3
        and benefit.size
        and benefit.flags.carray
        and weights is None
    ):
        benefit = as_benefits(benefit, weights=weights)
    array: Any = benefit
    # The usual call takes microseconds, and must not spend them on options that it did not use.
    if (
        type(method) is str
        and method == "optimal"
        and fraction is _FRACTION
        and time_limit is home is progress is max_zones is max_users is None
        and type(blanking) is bool
        and type(rel_gap) is float
        and rel_gap >= 0
        and (start is None or type(start) is Schedule)
        and (blanking or array.shape[0] >= array.shape[1])
        and not _backend.use_reference
    ):
        try:
            plan = _exact().run(array, 0.0 if blanking else -inf, rel_gap, start)
            if plan._status == "optimal":
                return plan
            return _recheck.recheck(array, plan, Options(blanking=blanking, rel_gap=rel_gap))
        except Unfit:
            pass
    limits = checked_limits(max_zones, max_users, array.shape)
    return solve(
        array,
        checked_options(
            method, fraction, blanking, time_limit, rel_gap, start, home, progress, limits
        ),
    )


def solve(benefit: Benefit, options: Options) -> Schedule:
    """Schedule on checked options."""
    if options.home is not None:
        options = options._replace(home=checked_home(options.home, *benefit.shape[:2]))
    try:
        if options.limits.max_zones is None and options.limits.max_users is None:
            return _solve_checking(benefit, options)
        return _solve_limited(benefit, options)
    except SearchInterrupted:
        raise
    except KeyboardInterrupt:
        raise SearchInterrupted from None


def _solve_checking(benefit: Benefit, options: Options) -> Schedule:
    """Check the values too, unless the kernel does so in its first pass."""
    deadline, twin = options.deadline(), _backend.use_reference
    in_kernel = options.method in ("optimal", "greedy") and not twin and not options.limited
    if not in_kernel or (len(benefit) < benefit.shape[1] and not options.blanking):
        check_values(benefit, options.blanking)
    run = _twin if twin else _METHODS[options.method]
    try:
        if in_kernel or largest_size(benefit) < HUGE:
            return run(benefit, options.until(deadline))
    except Unfit:
        check_values(benefit, options.blanking)
    return solve_scaled(run, benefit, options.until(deadline))


def _solve_limited(benefit: Benefit, options: Options) -> Schedule:
    """Limits that cannot bind are left to the solvers that know of none."""
    deadline, limits = options.deadline(), options.limits
    options = options._replace(limited=limits.bind(benefit.shape[2]))
    if not options.blanking:
        check_values(benefit, blanking=False)
        check_counts(limits, benefit.shape)
    try:
        plan = _solve_checking(benefit, options.until(deadline))
    except InfeasibleError as error:
        raise _blame(benefit, options.until(deadline)) if options.limited else error from None
    except SearchInterrupted as stop:
        stop.result = stop.result and stop.result._with(**limits._asdict())
        raise
    return plan if hasattr(plan, "_limits") else plan._with(**limits._asdict())


def _blame(benefit: Benefit, options: Options) -> InfeasibleError:
    """There is no schedule. Find the fewest limits that leave none, as far as time allows."""
    deadline, zones = options.deadline(), benefit.shape[2]
    alone = {name: Limits(**{name: limit}) for name, limit in options.limits._asdict().items()}
    alone = {name: limits for name, limits in alone.items() if limits.bind(zones)}
    reason = "no schedule fills every zone while each user keeps to one station"
    if benefit.min() == -np.inf:
        reason += ", and to the associations that are allowed"
    trial = Options(rel_gap=inf, progress=options.muted().progress)
    for name, limits in [("", Limits()), *(alone.items() if len(alone) > 1 else ())]:
        try:
            own = trial._replace(limits=limits, limited=bool(name))
            _solve_checking(benefit, own.until(deadline))
        except InfeasibleError as error:
            return unmet(name, reason) if name else error
        except TimeoutError:
            continue
    return unmet(" and ".join(alone), reason)


@functools.cache
def _exact() -> Any:
    return driver("exact")


def _twin(benefit: Benefit, options: Options) -> Schedule:
    with paused():
        from fastclique.reference.scheduling import schedule

    arguments = options._asdict()
    limits, limited = arguments.pop("limits"), arguments.pop("limited")
    return schedule(benefit, **arguments, **(limits._asdict() if limited else {}))

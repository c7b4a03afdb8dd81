"""`schedule`: it checks the arguments, and hands them to a method."""

import functools
from collections.abc import Callable
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fastclique import _backend
from fastclique._record import HUGE
from fastclique.results import Schedule
from fastclique.scheduling._checks import (
    Benefit,
    Options,
    Progress,
    as_benefits,
    check_values,
    checked_home,
    checked_options,
)
from fastclique.scheduling._scaling import Unfit, solve_scaled

_FLOAT64 = np.dtype(np.float64)
_FRACTION = 0.3


def schedule(
    benefit: ArrayLike,
    *,
    method: str = "optimal",
    fraction: float = _FRACTION,
    blanking: bool = False,
    time_limit: float | None = None,
    rel_gap: float = 1e-9,
    start: Schedule | None = None,
    home: ArrayLike | None = None,
    progress: Progress | None = None,
) -> Schedule:
    """Give each zone of each station one user, and each user at most one station.

    Args:
        benefit: (U, B, Z): the worth of serving each user in each zone of each station, such as
            `rates` in bit/s/Hz. Any finite numbers; -inf forbids an association.
        method: "optimal" finds the largest total, with proof. "clique" does so by the general
            engine on the scheduling graph. "greedy" and "top" are the paper's HEU-SHD and p-SHD.
            With "uncoordinated", users join a station first and each station schedules alone.
        fraction: For "top", the share of the associations to keep, in (0, 1].
        blanking: Whether a zone may stay empty.
        time_limit: Seconds, after which the best schedule so far is returned with a valid bound.
        rel_gap: A schedule is optimal once `bound - value <= rel_gap * abs(value)`.
        start: The schedule of a similar problem, such as the last slot's. It only saves time.
        home: For "uncoordinated", (U,): the station that each user joins, or -1 for none. The
            default is the station where its benefits have the largest sum.
        progress: Called with (value, bound) about ten times a second during a long search.

    Raises:
        InfeasibleError: No schedule exists.
        TimeoutError: Forbidden associations left no schedule found within the time limit.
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
    ):
        benefit = as_benefits(benefit)
    array: Any = benefit
    # The usual call takes microseconds, and must not spend them on options that it did not use.
    if (
        type(method) is str
        and method == "optimal"
        and fraction is _FRACTION
        and time_limit is home is progress is None
        and type(blanking) is bool
        and type(rel_gap) is float
        and rel_gap >= 0
        and (start is None or type(start) is Schedule)
        and (blanking or array.shape[0] >= array.shape[1])
        and not _backend.use_reference
    ):
        try:
            return _exact().run(array, 0.0 if blanking else -inf, rel_gap, start)
        except Unfit:
            pass
    return solve(
        array,
        checked_options(method, fraction, blanking, time_limit, rel_gap, start, home, progress),
    )


def solve(benefit: Benefit, options: Options) -> Schedule:
    """Schedule on checked options. The kernels check the values, in their first pass."""
    users, stations, _ = benefit.shape
    if options.home is not None:
        options = options._replace(home=checked_home(options.home, users, stations))
    in_kernel = options.method in ("optimal", "greedy") and not _backend.use_reference
    if not in_kernel or (users < stations and not options.blanking):
        check_values(benefit, options.blanking)
    run = _twin if _backend.use_reference else _method(options.method)
    try:
        if not in_kernel and np.abs(benefit).max(where=benefit > -inf, initial=0) >= HUGE:
            raise Unfit
        return run(benefit, options)
    except Unfit:
        pass
    check_values(benefit, options.blanking)
    return solve_scaled(run, benefit, options)


@functools.cache
def _exact() -> Any:
    """Imported on first use, since the kernels bring Numba with them."""
    from fastclique.scheduling import _exact

    return _exact


@functools.cache
def _method(name: str) -> Callable[[Benefit, Options], Schedule]:
    if name == "optimal":
        return _exact().solve
    from fastclique.scheduling import _graph, _heuristics

    return _graph.solve if name == "clique" else getattr(_heuristics, name)


def _twin(benefit: Benefit, options: Options) -> Schedule:
    from fastclique.reference.scheduling import schedule

    return schedule(benefit, **options._asdict())

"""`score_schedule_with_power`: somebody else's users and powers, against our bound."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fastclique.errors import SearchInterrupted
from fastclique.power.joint._checks import Progress, checked_options, checked_problem
from fastclique.power.joint._problem import Ints, Plan, Problem
from fastclique.power.joint._result import PowerSchedule
from fastclique.power.joint._run import LEAST_GAP
from fastclique.power.joint._solve import solve
from fastclique.radio import Network, _checks
from fastclique.radio._checks import Floats
from fastclique.results import Status
from fastclique.scheduling._assignment import checked_assignment

_LEEWAY = 1 + 1e-6  # a limit may be passed by the rounding of single precision


def score_schedule_with_power(
    assignment: ArrayLike,
    power: ArrayLike,
    net: Network,
    *,
    weights: ArrayLike | None = None,
    levels: str = "continuous",
    station_power: ArrayLike | None = None,
    method: str = "auto",
    rel_gap: float = 1e-3,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> PowerSchedule:
    """Check your own users and powers, and say how far from the best they can be.

    The result holds your schedule with its rates and `value`. Its `bound` comes from
    `schedule_with_power`, which takes the remaining arguments. It is "optimal" if yours is proved.

    Args:
        assignment: (B, Z): the user of each zone, -1 if it is silent.
        power: (B, Z) watts, up to `net.power`, and 0 where silent. A zone at 0 counts as silent.

    Raises:
        ValueError: A rule is broken. The message names the rule, and the user or the zone.
        SearchInterrupted: Ctrl-C was pressed. Its `result` has the bound so far.

    >>> net = fc.Network([[[15.0], [14.0]], [[14.0], [15.0]]], power=1.0, noise=1.0)
    >>> both_on = fc.score_schedule_with_power([[0], [1]], [[1.0], [1.0]], net)
    >>> round(both_on.value, 2), round(both_on.bound, 2), both_on.optimal
    (2.0, 4.0, False)
    """
    problem = checked_problem(net, weights, levels, station_power)
    options = checked_options(problem, method, rel_gap, time_limit, None, progress)
    user = checked_assignment(assignment, problem.shape, blanking=True)
    watts = _checked_power(power, user, net, problem.on_off, station_power)
    theirs = _valued(problem, np.where(watts > 0, user, -1), watts)
    try:
        ours = solve(problem, options._replace(start=theirs))
    except SearchInterrupted as stop:
        bound = max(stop.result.bound, theirs.value)
        raise SearchInterrupted(replace(theirs, bound=bound, status="interrupted")) from None
    status: Status = "time_limit" if ours.status == "time_limit" else "heuristic"
    if ours.bound - theirs.value <= max(options.rel_gap, LEAST_GAP) * theirs.value:
        status = "optimal"
    return replace(theirs, bound=max(ours.bound, theirs.value), status=status)


def _checked_power(power: Any, user: Ints, net: Network, on_off: bool, budget: Any) -> Floats:
    watts = _checks.powers(power, user.shape)
    _checks.linear("power", watts)
    silent, full = watts == 0, watts * _LEEWAY >= net.power
    _checks.require("power", watts, silent | (user >= 0), "0, since that zone has no user")
    _checks.require("power", watts, watts <= net.power * _LEEWAY, "at most net.power there")
    if on_off:
        _checks.require("power", watts, silent | full, "0 or net.power, since levels is 'on-off'")
    if budget is not None:
        spent, allowed = np.broadcast_arrays(watts.sum(axis=1), np.asarray(budget, float))
        if (over := np.flatnonzero(spent > allowed * _LEEWAY)).size:
            raise ValueError(
                f"power gives station {over[0]} a total of {spent[over[0]]:g} W, but its "
                f"station_power is {allowed[over[0]]:g} W."
            )
    return watts


def _valued(problem: Problem, user: Ints, watts: Floats) -> PowerSchedule:
    """As given: a zone that earns nothing still disturbs the others."""
    level = np.divide(watts, problem.peak, out=np.zeros(watts.shape), where=problem.peak > 0)
    plan = Plan(user, level, float(problem.earnings(user, level).sum()))
    return replace(problem.result(plan, np.inf, "heuristic"), power=watts)

"""`score_schedule`: somebody else's assignment, measured against the optimum."""

import math
from fractions import Fraction

from numpy.typing import ArrayLike

from fastclique.errors import SearchInterrupted
from fastclique.results import Schedule, Status
from fastclique.scheduling._assignment import Assignment, checked_assignment
from fastclique.scheduling._checks import (
    Benefit,
    Progress,
    Rated,
    as_benefits,
    check_values,
    checked_options,
)
from fastclique.scheduling._limits import checked_limits
from fastclique.scheduling._results import assess, benefits_of, within_gap
from fastclique.scheduling._scaling import overflow
from fastclique.scheduling._schedule import solve


def score_schedule(
    assignment: ArrayLike | Schedule,
    benefit: ArrayLike | Rated,
    blanking: bool = False,
    *,
    weights: ArrayLike | None = None,
    max_zones: ArrayLike | None = None,
    max_users: ArrayLike | None = None,
    time_limit: float | None = None,
    rel_gap: float = 1e-9,
    start: Schedule | None = None,
    progress: Progress | None = None,
) -> Schedule:
    """Check an assignment of your own, and measure it against the optimum.

    Args:
        assignment: (B, Z): the user of each zone, -1 if it is empty. A `Schedule` will do.
        benefit, blanking, weights, max_zones, max_users: The problem, as in `schedule`.
        time_limit, rel_gap, start, progress: For the search for the optimum, as in `schedule`.

    Returns:
        A `Schedule` whose `assignment` and `value` are yours, and whose `bound` is the optimum,
        to within `rel_gap`. Its status is "optimal" if yours reaches that, and else "heuristic".
        With "time_limit" the search was cut short, and `bound` may lie above the optimum.

    Raises:
        ValueError: The assignment breaks a rule. The message names it, and the user or zone.
        SearchInterrupted: Ctrl-C was pressed. Its `result` has the bound so far.

    >>> benefit = np.array([[[3.0], [2.0]], [[2.0], [0.0]]])
    >>> fc.score_schedule([[0], [1]], benefit)
    Schedule(2 users on 2 stations × 1 zone, value=3, bound=4, heuristic)
    """
    array = as_benefits(benefit, weights=weights)
    limits = checked_limits(max_zones, max_users, array.shape)
    options = checked_options(
        "optimal", 1.0, blanking, time_limit, rel_gap, start, None, progress, limits
    )
    check_values(array, blanking=True)
    theirs = checked_assignment(
        assignment, array.shape, blanking=options.blanking, benefit=array, limits=limits
    )
    value = _value(array, theirs)
    try:
        best = solve(array, options)
    except TimeoutError:
        best = assess(array, theirs, options, "time_limit")
    except SearchInterrupted as stop:
        best = stop.result or assess(array, theirs, options, "interrupted")
        stop.result = _scored(theirs, value, best, options.rel_gap)
        raise
    return _scored(theirs, value, best, options.rel_gap)


def _value(benefit: Benefit, assignment: Assignment) -> float:
    earned = benefits_of(benefit, assignment).ravel().tolist()
    try:
        return math.fsum(earned)
    except OverflowError:  # on the way, perhaps
        try:
            return float(sum(map(Fraction, earned)))
        except OverflowError:
            raise overflow() from None


def _scored(theirs: Assignment, value: float, best: Schedule, rel_gap: float) -> Schedule:
    bound = max(value, best.bound)
    status: Status = "heuristic" if best.optimal else best.status
    if within_gap(value, bound, rel_gap) or (best.optimal and value >= best.value):
        status = "optimal"
    return best._with(assignment=theirs, value=value, bound=bound, status=status)

"""The paper's two heuristics, and the baseline without coordination."""

import math
from typing import Any

import numpy as np

from fastclique._clock import Watch
from fastclique.errors import SearchInterrupted
from fastclique.results import Schedule, Status
from fastclique.scheduling import _solvers
from fastclique.scheduling._assignment import Assignment
from fastclique.scheduling._checks import Benefit, Options, check_values
from fastclique.scheduling._limits import Staffing
from fastclique.scheduling._results import assess, benefits_of
from fastclique.scheduling._uncoordinated import serve_at_home

_SORTED_AT_ONCE = 1 << 19


def greedy(benefit: Benefit, options: Options) -> Schedule:
    """HEU-SHD."""
    deadline = options.deadline()
    return _solvers.greedy(benefit, options) or _first_exact(benefit, options.until(deadline))


def uncoordinated(benefit: Benefit, options: Options) -> Schedule:
    deadline = options.deadline()
    assignment = np.full(benefit.shape[1:], -1)
    try:
        finished = serve_at_home(benefit, options, assignment)
    except KeyboardInterrupt:
        raise _interrupted(benefit, assignment, options) from None
    if not finished:
        plan = _complete(benefit, assignment, options.until(deadline), "time_limit")
    elif options.blanking or assignment.min() >= 0:
        plan = assess(benefit, assignment, options)
    else:
        plan = None
    return plan or _first_exact(benefit, options.until(deadline))


def top(benefit: Benefit, options: Options) -> Schedule:
    """p-SHD: the heaviest clique of the best associations is their best schedule with blanking."""
    watch, count = options.watch(), math.floor(options.fraction * benefit.size + 1e-9)
    taken, status = np.full(benefit.shape[1:], -1), "time_limit"
    try:
        if (kept := _best_associations(benefit, count, watch)) is not None:
            left = options.until(watch.deadline).muted()
            clique = _solvers.exact(kept, left._replace(blanking=True))
            taken, status = clique.assignment, clique.status
    except KeyboardInterrupt as stop:
        so_far: Any = getattr(stop, "result", None)
        raise _interrupted(benefit, so_far.assignment if so_far else taken, options) from None
    otherwise: Status = "time_limit" if status == "time_limit" else "heuristic"
    plan = _complete(benefit, taken, options.until(watch.deadline), otherwise)
    return plan or _first_exact(benefit, options.until(watch.deadline))


def _best_associations(benefit: Benefit, count: int, watch: Watch) -> Benefit | None:
    """All but the `count` best become forbidden. Among equals, the lowest vertex numbers stay."""
    flat = benefit.ravel()
    # Partitioning would do, but NumPy's is many times slower than its sort among many ties.
    runs: list[Benefit] = []
    for first in range(0, flat.size, _SORTED_AT_ONCE):
        if first and watch.expired():
            return None
        runs.append(np.sort(flat[first : first + _SORTED_AT_ONCE]))
        watch.report(-math.inf, math.inf)
    threshold = _nth_best(runs, count) if count else math.inf
    kept = flat > threshold
    kept[np.flatnonzero(flat == threshold)[: count - np.count_nonzero(kept)]] = True
    return np.where(kept, flat, -math.inf).reshape(benefit.shape)


def _nth_best(runs: list[Benefit], n: int) -> float:
    """Of sorted runs. Each round tries the middle of the longest, and drops one side of all."""
    while len(runs) > 1:
        longest = max(runs, key=len)
        middle = longest[len(longest) // 2]
        above = [run[run.searchsorted(middle, "right") :] for run in runs]
        below = [run[: run.searchsorted(middle)] for run in runs]
        at_least = sum(map(len, runs)) - sum(map(len, below))
        if n > at_least:
            runs, n = below, n - at_least
        elif n > sum(map(len, above)):
            return float(middle)
        else:
            runs = above
    return float(runs[0][-n])


def _interrupted(benefit: Benefit, taken: Assignment, options: Options) -> SearchInterrupted:
    hurried = options._replace(time_limit=0.0, progress=None)
    return SearchInterrupted(_complete(benefit, taken, hurried, "interrupted"))


def _complete(
    benefit: Benefit, taken: Assignment, options: Options, otherwise: Status
) -> Schedule | None:
    taken = taken if options.blanking else _release(benefit, taken, options)
    plan = _solvers.greedy(benefit, options, taken)
    if plan is None or plan.optimal or otherwise == "heuristic":
        return plan
    return plan._with(status=otherwise)


def _release(benefit: Benefit, taken: Assignment, options: Options) -> Assignment:
    """Free the least valuable users whom their stations can spare, until all can have enough."""
    staff = Staffing(taken, options.limits.filled(benefit.shape)[0])
    if staff.spare >= 0:
        return taken
    served = taken >= 0
    worth = np.bincount(taken[served], benefits_of(benefit, taken)[served], len(benefit))
    for u in np.argsort(worth, kind="stable").tolist():
        if staff.spare < 0:
            staff.release_if_spare(u)
    return np.where(staff.home[taken] >= 0, taken, -1)


def _first_exact(benefit: Benefit, options: Options) -> Schedule:
    """The heuristic was cornered. With no gap to close, the search stops at its first schedule.

    The search's bound is left behind: a heuristic claims only what its own prices prove.
    """
    check_values(benefit, options.blanking)
    try:
        found = _solvers.exact(benefit, options._replace(rel_gap=math.inf, start=None))
    except SearchInterrupted as stop:
        if stop.result:
            stop.result = assess(benefit, stop.result.assignment, options, "interrupted")
        raise
    return assess(benefit, found.assignment, options)

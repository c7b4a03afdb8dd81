"""The paper's two heuristics, and the baseline without coordination."""

import math

import numpy as np

from fastclique.errors import SearchInterrupted
from fastclique.results import Schedule, Status
from fastclique.scheduling import _greedy
from fastclique.scheduling._checks import Benefit, Options, check_values
from fastclique.scheduling._results import Assignment, assess, benefits_of
from fastclique.scheduling._uncoordinated import serve_at_home


def greedy(benefit: Benefit, options: Options) -> Schedule:
    """HEU-SHD."""
    return _greedy.solve(benefit, options) or _first_exact(benefit, options)


def uncoordinated(benefit: Benefit, options: Options) -> Schedule:
    assignment = serve_at_home(benefit, options.home, options.floor)
    if options.blanking or assignment.min() >= 0:
        return assess(benefit, assignment, options)
    return _first_exact(benefit, options)


def top(benefit: Benefit, options: Options) -> Schedule:
    """p-SHD: the heaviest clique of the best associations is their best schedule with blanking."""
    from fastclique.scheduling import _exact

    if options.time_limit is not None:
        _exact.load()
    deadline = options.deadline()
    kept = _best_associations(benefit, math.floor(options.fraction * benefit.size + 1e-9))
    try:
        clique = _exact.solve(kept, options._replace(blanking=True, progress=None))
    except SearchInterrupted as stop:
        plan = stop.result and _complete(benefit, stop.result, options, "interrupted")
        raise SearchInterrupted(plan) from None
    plan = _complete(benefit, clique, options, "heuristic" if clique.optimal else "time_limit")
    return plan or _first_exact(benefit, options.until(deadline))


def _best_associations(benefit: Benefit, count: int) -> Benefit:
    """All but the `count` best become forbidden. Among equals, the lowest vertex numbers stay."""
    flat = benefit.ravel()
    # Partitioning would do, but NumPy's is many times slower than its sort among many ties.
    threshold = np.sort(flat)[-count] if count else math.inf
    kept = flat > threshold
    kept[np.flatnonzero(flat == threshold)[: count - np.count_nonzero(kept)]] = True
    return np.where(kept, flat, -math.inf).reshape(benefit.shape)


def _complete(
    benefit: Benefit, clique: Schedule, options: Options, otherwise: Status
) -> Schedule | None:
    taken = clique.assignment if options.blanking else _release(benefit, clique.assignment)
    plan = _greedy.solve(benefit, options, taken)
    return plan if plan is None or plan.optimal else Schedule(plan._record, plan._shape, otherwise)


def _release(benefit: Benefit, taken: Assignment) -> Assignment:
    """Free the least valuable users who share a station, until every station can have one."""
    users, stations, _ = benefit.shape
    served = taken >= 0
    home = np.full(users, -1)
    home[taken[served]] = np.nonzero(served)[0]
    members = np.bincount(home[home >= 0], minlength=stations)
    lacking = np.count_nonzero(members == 0) - np.count_nonzero(home < 0)
    if lacking <= 0:
        return taken
    worth = np.bincount(taken[served], benefits_of(benefit, taken)[served], users)
    released: list[int] = []
    for u in np.argsort(worth, kind="stable").tolist():
        if len(released) < lacking and home[u] >= 0 and members[home[u]] > 1:
            members[home[u]] -= 1
            released.append(u)
    return np.where(np.isin(taken, released), -1, taken)


def _first_exact(benefit: Benefit, options: Options) -> Schedule:
    """Forbidden associations cornered the heuristic. With no gap to close, the search stops at
    its first schedule."""
    from fastclique.scheduling import _exact

    check_values(benefit, options.blanking)
    found = _exact.solve(benefit, options._replace(rel_gap=math.inf, start=None))
    return assess(benefit, found.assignment, options, bound=found.bound)

"""Drives the exact search: a slice of work at a time, with the clock and Ctrl-C in between."""

import functools
import math
from typing import Any

import numpy as np

from fastclique import _clock
from fastclique._compile import ensure_compiled
from fastclique._record import CANCELLING, FIELDS, INFEASIBLE, PAUSED, PROVED, ROWS, SETTLED, UNFIT
from fastclique.errors import SearchInterrupted
from fastclique.results import Schedule, Status
from fastclique.scheduling import _greedy
from fastclique.scheduling._checks import Benefit, Options, Progress, no_schedule, too_late
from fastclique.scheduling._kernels.opening import first_pass
from fastclique.scheduling._kernels.resume import COLD, NO_BASIS, ROOT, WARM, resume
from fastclique.scheduling._kernels.search import search
from fastclique.scheduling._kernels.state import Workspace
from fastclique.scheduling._pool import Pool
from fastclique.scheduling._results import better_of
from fastclique.scheduling._scaling import Unfit

_FIRST_SLICE = 500_000  # of work: about a millisecond
_SHORT_SLICE = 30_000
_SLICES_PER_REPORT = 4
_SLICES_OF_A_LONG_SEARCH = 1000
_INTERRUPTED = -1  # beside the kernel's own outcomes

_pool = Pool(Workspace)


def solve(benefit: Benefit, options: Options) -> Schedule:
    """Search to the end, or to the time limit."""
    return run(
        benefit, options.floor, options.rel_gap, options.start, options.deadline(), options.progress
    )


def run(
    benefit: Benefit,
    floor: float,
    rel_gap: float,
    start: Schedule | None,
    deadline: float = math.inf,
    progress: Progress | None = None,
    slices: float = math.inf,
) -> Schedule:
    """`solve`, on bare arguments. The deadline is on `_clock.now()`.

    `slices` of work, each under a millisecond, are a limit that does not depend on the clock.
    Cellular problems end within the first.
    """
    shape = benefit.shape
    workspace, idle = _pool.take(shape)
    handle, record = workspace.handle, np.empty(FIELDS + ROWS * shape[1] * shape[2])
    budget = _FIRST_SLICE if deadline == math.inf else _SHORT_SLICE
    if start is None or start._shape != shape:
        outcome = first_pass(handle, benefit, record, floor, rel_gap)
        if outcome == PAUSED:
            outcome = search(handle, record, budget)
        if outcome == SETTLED:
            outcome = resume(handle, benefit, record, floor, rel_gap, budget, ROOT, NO_BASIS)
    else:
        outcome = resume(handle, benefit, record, floor, rel_gap, budget, WARM, start._record)
    if outcome == PROVED:
        idle.append(workspace)
        return Schedule(record, shape, "optimal")
    if outcome not in (INFEASIBLE, UNFIT, CANCELLING):
        call = (handle, benefit, record, floor, rel_gap)
        outcome = _go_on(_long_search()(workspace, call, outcome), deadline, progress, slices)
    idle.append(workspace)
    if outcome == PROVED:
        return Schedule(record, shape, "optimal")
    if outcome == CANCELLING:
        return Schedule(record, shape, "heuristic")
    if outcome == INFEASIBLE:
        raise no_schedule()
    if outcome == UNFIT:
        raise Unfit
    status: Status = "interrupted" if outcome == _INTERRUPTED else "time_limit"
    options = Options(blanking=floor == 0, rel_gap=rel_gap, time_limit=0.0)
    return _stopped(benefit, Schedule(record, shape, status), options)


@functools.cache
def _long_search() -> Any:
    """Imported on first use, so that start-up does not pay for its kernels."""
    with _clock.paused():
        from fastclique.scheduling._long_search import LongSearch
    return LongSearch


def _go_on(long: Any, deadline: float, progress: Progress | None, most: float) -> int:
    watch = _clock.Watch(None if deadline == math.inf else deadline - _clock.now(), progress)
    outcome, slices = PAUSED, 0
    try:
        while outcome == PAUSED and slices < most and not watch.expired():
            outcome, slices = long.advance(), slices + 1
            if slices % _SLICES_PER_REPORT == 0:
                watch.report(*long.standing())
            if slices == _SLICES_OF_A_LONG_SEARCH:
                _greedy.load()  # now, so that Ctrl-C need not wait for the compiler
    except KeyboardInterrupt:
        outcome = _INTERRUPTED
    return long.conclude(outcome)


def _stopped(benefit: Benefit, searched: Schedule, options: Options) -> Schedule:
    """Early on, the search may hold a poor schedule or none, so greedy has its say too."""
    best = better_of(benefit, searched, _greedy.solve(benefit, options), options)
    found = best.value > -math.inf
    if searched.status == "interrupted":
        raise SearchInterrupted(best if found else None)
    if not found:
        raise too_late()
    return best


def solve_stack(benefits: Benefit, records: Benefit, options: Options) -> None:
    """Give each of (N, U, B, Z) problems one slice. Each record's outcome says how far it got."""
    workspace, idle = _pool.take(benefits.shape[1:])
    stacked = benefits.reshape(-1, *benefits.shape[2:])
    call = (workspace.handle, stacked, records.ravel(), options.floor, options.rel_gap)
    resume(*call, _FIRST_SLICE, COLD, NO_BASIS)
    idle.append(workspace)


def load() -> None:
    """Compile or load the kernels that short searches run."""
    for kernel in (first_pass, search, resume):
        ensure_compiled(kernel)

"""Drives the exact search: a slice of work at a time, with the clock and Ctrl-C in between."""

import math
import time
from typing import Any

import numpy as np

from fastclique._compile import ensure_compiled
from fastclique._record import (
    BOUND,
    FIELDS,
    FULL,
    INFEASIBLE,
    PAUSED,
    PROVED,
    ROWS,
    UNFIT,
    VALUE,
)
from fastclique.errors import SearchInterrupted
from fastclique.results import Schedule, Status
from fastclique.scheduling import _greedy
from fastclique.scheduling._checks import Benefit, Options, Progress, no_schedule, too_late
from fastclique.scheduling._kernels.search import search
from fastclique.scheduling._kernels.workspace import Workspace
from fastclique.scheduling._pool import Pool
from fastclique.scheduling._results import better_of
from fastclique.scheduling._scaling import Unfit

_NO_START = np.empty(0)
_SLICE = 500_000  # of work: about a millisecond
_SHORT_SLICE = 30_000
_PROGRESS_SECONDS = 0.1
_INTERRUPTED = -1  # beside the kernel's own outcomes

_pool = Pool(Workspace)


def solve(benefit: Benefit, options: Options) -> Schedule:
    """Search to the end, or to the time limit."""
    if options.time_limit is not None:
        load()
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
) -> Schedule:
    """`solve`, on bare arguments. Cellular problems end with the first kernel call."""
    shape = benefit.shape
    workspace, idle = _pool.take(shape)
    record = np.empty(FIELDS + ROWS * shape[1] * shape[2])
    earlier = start._record if start is not None and start._shape == shape else _NO_START
    budget = _SLICE if deadline == math.inf else _SHORT_SLICE
    outcome = search(workspace.handle, benefit, record, earlier, floor, rel_gap, budget)
    if outcome in (PAUSED, FULL):
        call = (workspace.handle, benefit, record, earlier, floor, rel_gap, -budget)
        outcome = _resume(workspace, call, deadline, progress)
    idle.append(workspace)
    if outcome == PROVED:
        return Schedule(record, shape, "optimal")
    if outcome == INFEASIBLE:
        raise no_schedule()
    if outcome == UNFIT:
        raise Unfit
    status: Status = "interrupted" if outcome == _INTERRUPTED else "time_limit"
    options = Options(blanking=floor == 0, rel_gap=rel_gap)
    return _stopped(benefit, Schedule(record, shape, status), options)


def _resume(
    workspace: Workspace, call: tuple[Any, ...], deadline: float, progress: Progress | None
) -> int:
    outcome, record = PAUSED, call[2]
    _greedy.load()  # now, so that Ctrl-C never waits for the compiler
    report = time.monotonic() + _PROGRESS_SECONDS
    try:
        while outcome in (PAUSED, FULL) and (now := time.monotonic()) < deadline:
            if outcome == FULL:
                workspace.make_room(2 * workspace.room)
            if progress and now >= report:
                progress(record.item(VALUE), record.item(BOUND))
                report = now + _PROGRESS_SECONDS
            outcome = search(*call)
    except KeyboardInterrupt:
        return _INTERRUPTED
    return outcome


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
    search(
        workspace.handle,
        stacked,
        records.ravel(),
        _NO_START,
        options.floor,
        options.rel_gap,
        _SLICE,
    )
    idle.append(workspace)


def load() -> None:
    """Compile or load the kernels, so that a time limit is spent on the search."""
    _greedy.load()
    ensure_compiled(search)

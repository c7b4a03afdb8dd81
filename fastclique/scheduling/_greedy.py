"""Drives the kernel of Algorithm 1."""

import math
from typing import Any

import numpy as np

from fastclique import _clock
from fastclique._compile import ensure_compiled
from fastclique._record import FIELDS, INFEASIBLE, PAUSED, PROVED, ROWS, UNFIT
from fastclique.errors import SearchInterrupted
from fastclique.results import Schedule, Status
from fastclique.scheduling._checks import Benefit, Options, Progress
from fastclique.scheduling._kernels.greedy import Turns, greedy
from fastclique.scheduling._pool import Pool
from fastclique.scheduling._results import Assignment
from fastclique.scheduling._scaling import Unfit

_NOTHING_TAKEN = np.empty(0)
_SLICE = 400_000  # of work: a millisecond or two
_HURRY = 0

_pool = Pool(Turns)


def solve(benefit: Benefit, options: Options, taken: Assignment | None = None) -> Schedule | None:
    """Greedy's schedule, completing `taken` if given. None if forbidden associations corner it.

    At the time limit, or on Ctrl-C, the zones that are left are given away in a hurry.
    """
    shape = benefit.shape
    turns, idle = _pool.take(shape)
    record = np.empty(FIELDS + ROWS * shape[1] * shape[2])
    partial = _NOTHING_TAKEN if taken is None else taken.ravel().astype(np.float64)
    call = (turns.handle, benefit, record, partial, options.floor, options.rel_gap)
    deadline = math.inf if options.time_limit is None else options.deadline()
    outcome = greedy(*call, _SLICE)
    status: Status = "heuristic"
    if outcome == PAUSED:
        outcome, status = _go_on(call, deadline, options.progress)
    idle.append(turns)
    if outcome == UNFIT:
        raise Unfit
    plan = None
    if outcome != INFEASIBLE:
        plan = Schedule(record, shape, "optimal" if outcome == PROVED else status)
    if status == "interrupted":
        raise SearchInterrupted(plan)
    return plan


def _go_on(call: tuple[Any, ...], deadline: float, progress: Progress | None) -> tuple[int, Status]:
    status: Status = "time_limit"
    watch = _clock.Watch(deadline - _clock.now(), progress)
    try:
        while not watch.expired():
            if (outcome := greedy(*call, -_SLICE)) != PAUSED:
                return outcome, "heuristic"
            watch.report(-math.inf, math.inf)
    except KeyboardInterrupt:
        status = "interrupted"
    return greedy(*call, _HURRY), status


def solve_stack(benefits: Benefit, records: Benefit, options: Options) -> None:
    """Schedule (N, U, B, Z) problems. Each record's outcome says whether that succeeded."""
    turns, idle = _pool.take(benefits.shape[1:])
    stacked = benefits.reshape(-1, *benefits.shape[2:])
    floor, gap = options.floor, options.rel_gap
    greedy(turns.handle, stacked, records.ravel(), _NOTHING_TAKEN, floor, gap, _SLICE)
    idle.append(turns)


def load() -> None:
    ensure_compiled(greedy)

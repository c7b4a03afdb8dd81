"""Drives the kernel of Algorithm 1."""

import numpy as np

from fastclique._compile import ensure_compiled
from fastclique._record import FIELDS, INFEASIBLE, PROVED, ROWS, UNFIT
from fastclique.results import Schedule
from fastclique.scheduling._checks import Benefit, Options
from fastclique.scheduling._kernels.greedy import Turns, greedy
from fastclique.scheduling._pool import Pool
from fastclique.scheduling._results import Assignment
from fastclique.scheduling._scaling import Unfit

_NOTHING_TAKEN = np.empty(0)

_pool = Pool(Turns)


def solve(benefit: Benefit, options: Options, taken: Assignment | None = None) -> Schedule | None:
    """Greedy's schedule, completing `taken` if given. None if forbidden associations corner it."""
    shape = benefit.shape
    turns, idle = _pool.take(shape)
    record = np.empty(FIELDS + ROWS * shape[1] * shape[2])
    partial = _NOTHING_TAKEN if taken is None else taken.ravel().astype(np.float64)
    outcome = greedy(turns.handle, benefit, record, partial, options.floor, options.rel_gap)
    idle.append(turns)
    if outcome == UNFIT:
        raise Unfit
    if outcome == INFEASIBLE:
        return None
    return Schedule(record, shape, "optimal" if outcome == PROVED else "heuristic")


def solve_stack(benefits: Benefit, records: Benefit, options: Options) -> None:
    """Schedule (N, U, B, Z) problems. Each record's outcome says whether that succeeded."""
    turns, idle = _pool.take(benefits.shape[1:])
    stacked = benefits.reshape(-1, *benefits.shape[2:])
    greedy(turns.handle, stacked, records.ravel(), _NOTHING_TAKEN, options.floor, options.rel_gap)
    idle.append(turns)


def load() -> None:
    ensure_compiled(greedy)

"""Drives Algorithm 1 under limits."""

import math

import numpy as np

from fastclique._clock import Watch
from fastclique._compile import ensure_compiled
from fastclique.errors import SearchInterrupted
from fastclique.results import Schedule, Status
from fastclique.scheduling._assignment import Assignment
from fastclique.scheduling._checks import Benefit, Options
from fastclique.scheduling._limited._kernels.greedy import Turns, greedy
from fastclique.scheduling._limits import Staffing
from fastclique.scheduling._pool import Pool
from fastclique.scheduling._results import assess

_SLICE = 1_000_000  # of work: a few milliseconds
_ENDLESS = 1 << 62

_pool = Pool(Turns)


def solve(benefit: Benefit, options: Options, taken: Assignment | None = None) -> Schedule | None:
    """Greedy's schedule, completing `taken` if given. None if it is cornered.

    At the time limit, or on Ctrl-C, the zones that are left are given away in a hurry.
    """
    watch = Watch(options.time_limit, options.progress)
    turns, idle = _pool.take(benefit.shape)
    _pose(turns, benefit.shape, options, taken)
    status: Status = "heuristic"
    try:
        while status == "heuristic" and not greedy(turns.handle, benefit, _SLICE, False):
            watch.report(-math.inf, math.inf)
            status = "time_limit" if watch.expired() else status
    except KeyboardInterrupt:
        if not turns.opened:
            raise  # the kernel may be still to compile
        status = "interrupted"
    greedy(turns.handle, benefit, _ENDLESS, True)
    assignment = turns.assignment.reshape(benefit.shape[1:])
    complete = options.blanking or assignment.min() >= 0
    plan = assess(benefit, assignment, options, status) if complete else None
    idle.append(turns)
    if status == "interrupted":
        raise SearchInterrupted(plan)
    return plan


def _pose(turns: Turns, shape: tuple[int, ...], options: Options, taken: Assignment | None) -> None:
    # With blanking, the completion of a partial schedule takes no loss.
    turns.lowest = -5e-324 if options.blanking and taken is not None else -math.inf
    taken = np.full(shape[1:], -1) if taken is None else taken
    max_zones, max_users = options.limits.filled(shape)
    staff = Staffing(taken, max_zones)
    turns.assignment[:], turns.home[:] = taken.ravel(), staff.home
    turns.zones_left[:] = max_zones - np.bincount(taken[taken >= 0], minlength=shape[0])
    turns.places_left[:] = max_users - np.bincount(staff.home + 1, minlength=shape[1] + 1)[1:]
    turns.shortage[:] = 0 if options.blanking else staff.shortage
    turns.spare = shape[0] + 1 if options.blanking else staff.spare
    turns.widest = staff.widest
    turns.mixed = int(not options.blanking and (max_zones % staff.widest).any())
    turns.opened = turns.count = 0


def load() -> None:
    ensure_compiled(greedy)

"""`schedule_many`: a stack of problems, looped over inside the kernel and across threads."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import ArrayLike

from fastclique import _backend
from fastclique._graphs.checks import whole_number
from fastclique._record import FIELDS, OUTCOME, ROWS, UNPROVED
from fastclique.errors import SearchInterrupted
from fastclique.results import Schedule
from fastclique.scheduling._checks import (
    Benefit,
    Options,
    Rated,
    as_benefits,
    check_users,
    checked_options,
)
from fastclique.scheduling._limits import check_counts, checked_limits
from fastclique.scheduling._schedule import solve
from fastclique.scheduling._solvers import driver
from fastclique.scheduling._stacked import Schedules

_BENEFITS_AT_ONCE = 1 << 21
_PROBLEMS_AT_ONCE = 128  # each may take a slice of work, and Ctrl-C waits for them all


def schedule_many(
    benefits: ArrayLike | Sequence[Rated],
    *,
    weights: ArrayLike | None = None,
    workers: int = 1,
    method: str = "optimal",
    fraction: float = 0.3,
    blanking: bool = False,
    max_zones: ArrayLike | None = None,
    max_users: ArrayLike | None = None,
    time_limit: float | None = None,
    rel_gap: float = 1e-9,
    home: ArrayLike | None = None,
) -> Schedules:
    """`schedule` for each of N problems of one shape, with the same results on any `workers`.

    Args:
        benefits: (N, U, B, Z) benefits, or a list of networks.
        weights: (U,) or (N, U): a factor for each user's benefits.
        workers: Threads. "optimal" and "greedy" loop inside their kernels, without the GIL.
        method, fraction, blanking, max_zones, max_users, time_limit, rel_gap, home: As in
            `schedule`. The time limit is for each problem.

    Returns:
        A sequence of N schedules. It also has their fields as stacked, read-only arrays, which
        make no object for each problem: `assignment` (N, B, Z), and `value`, `bound` and
        `optimal` (N,).

    >>> benefits = np.stack([fc.hex_network(8, 3, 4, seed=seed).rates() for seed in range(5)])
    >>> plans = fc.schedule_many(benefits, workers=2)
    >>> plans[0].status, plans.assignment.shape, plans.value.shape
    ('optimal', (5, 3, 4), (5,))
    """
    stack = as_benefits(benefits, "benefits", "problem, user, station, zone", weights)
    limits = checked_limits(max_zones, max_users, stack.shape[1:])
    options = checked_options(
        method, fraction, blanking, time_limit, rel_gap, None, home, None, limits
    )
    workers = whole_number("workers", workers, least=1)
    check_users(stack, options.blanking)
    if limits and not options.blanking:
        check_counts(limits, stack.shape[1:])
    batch = _Batch(stack, options)
    size = min(_PROBLEMS_AT_ONCE, _BENEFITS_AT_ONCE // stack[:1].size if len(stack) else 1)
    size = max(1, min(size, len(stack) // (4 * workers)))
    parts = [slice(first, first + size) for first in range(0, len(stack), size)]
    try:
        if workers == 1 or len(parts) < 2:
            batch.work(iter(parts))
        else:
            _load(options, stack.shape[3])
            _share_out(batch, iter(parts), min(workers, len(parts)))
    except SearchInterrupted:
        raise KeyboardInterrupt from None  # one problem's best schedule is no result for all
    return batch.finish()


class _Cancelled(Exception):
    """Ends a worker's search once the call as a whole has ended."""


class _Batch:
    """The problems of one call. Those that a kernel's loop leaves unfinished are solved singly."""

    def __init__(self, stack: Benefit, options: Options) -> None:
        self._stack, self._options = stack, options._replace(progress=self._check_cancelled)
        self._records = np.empty((len(stack), FIELDS + ROWS * stack.shape[2] * stack.shape[3]))
        self._in_kernel = _stack_solver(options)
        self._made: dict[int, Schedule] = {}
        self._errors: dict[int, Exception] = {}
        self.cancelled = False

    def work(self, parts: Iterator[slice]) -> None:
        """Parts are handed out in order and always finished, so the first error is never missed."""
        for part in parts:
            left = np.arange(*part.indices(len(self._stack)))
            if self._in_kernel:
                self._in_kernel(self._stack[part], self._records[part], self._options)
                left = left[self._records[part, OUTCOME] > UNPROVED]
            for i in left.tolist():
                self._check_cancelled()
                try:
                    self._made[i] = solve(self._stack[i], self._options)
                except (ValueError, TimeoutError) as error:
                    self._errors[i] = error
                    break
            if self._errors or self.cancelled:
                return

    def finish(self) -> Schedules:
        if self._errors:
            first = min(self._errors)
            raise type(self._errors[first])(f"In benefits[{first}]: {self._errors[first]}")
        return Schedules(self._records, self._stack.shape[1:], self._made)

    def _check_cancelled(self, *_: float) -> None:
        if self.cancelled:
            raise _Cancelled


def _stack_solver(options: Options) -> Callable[[Benefit, Benefit, Options], None] | None:
    if _backend.use_reference or any(limit is not None for limit in options.limits):
        return None
    name = {"optimal": "exact", "greedy": "greedy"}.get(options.method)
    return driver(name).solve_stack if name else None


def _load(options: Options, zones: int) -> None:
    """Compile in the calling thread, which alone hears Ctrl-C."""
    limited = options.limits.bind(zones)
    needs = {"optimal": ["exact"], "top": ["exact", "greedy"], "uncoordinated": ["exact"] * limited}
    for name in [] if _backend.use_reference else needs.get(options.method, ["greedy"]):
        driver(name, limited).load()


def _share_out(batch: _Batch, parts: Iterator[slice], workers: int) -> None:
    with ThreadPoolExecutor(workers - 1) as pool:
        try:
            others = [pool.submit(batch.work, parts) for _ in range(workers - 1)]
            batch.work(parts)
            for other in others:
                other.result()
        finally:
            batch.cancelled = True

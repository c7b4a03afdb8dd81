"""`schedule_many`: a stack of problems, looped over inside the kernel and across threads."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from fastclique import _backend
from fastclique._graphs.checks import whole_number
from fastclique._record import FIELDS, OUTCOME, PROVED, ROWS, UNPROVED
from fastclique.errors import SearchInterrupted
from fastclique.results import Schedule
from fastclique.scheduling._checks import (
    Benefit,
    Options,
    as_benefits,
    check_users,
    checked_options,
)
from fastclique.scheduling._schedule import solve

_BENEFITS_AT_ONCE = 1 << 21
_PROBLEMS_AT_ONCE = 128  # each may take a slice of work, and Ctrl-C waits for them all


def schedule_many(
    benefits: ArrayLike,
    *,
    workers: int = 1,
    method: str = "optimal",
    fraction: float = 0.3,
    blanking: bool = False,
    time_limit: float | None = None,
    rel_gap: float = 1e-9,
    home: ArrayLike | None = None,
) -> Sequence[Schedule]:
    """`schedule` for each of N problems of one shape, with the same results on any `workers`.

    Args:
        benefits: (N, U, B, Z) benefits.
        workers: Threads. "optimal" and "greedy" loop inside their kernels, without the GIL.
        method, fraction, blanking, time_limit, rel_gap, home: As in `schedule`. The time limit
            is for each problem.

    >>> benefits = np.stack([fc.hex_network(8, 3, 4, seed=seed).rates() for seed in range(5)])
    >>> [plan.status for plan in fc.schedule_many(benefits, workers=2)] == ["optimal"] * 5
    True
    """
    stack = as_benefits(benefits, "benefits", "problem, user, station, zone")
    options = checked_options(method, fraction, blanking, time_limit, rel_gap, None, home, None)
    workers = whole_number("workers", workers, least=1)
    check_users(stack, options.blanking)
    batch = _Batch(stack, options)
    size = min(_PROBLEMS_AT_ONCE, _BENEFITS_AT_ONCE // stack[:1].size if len(stack) else 1)
    size = max(1, min(size, len(stack) // (4 * workers)))
    parts = [slice(first, first + size) for first in range(0, len(stack), size)]
    try:
        if workers == 1 or len(parts) < 2:
            batch.work(iter(parts))
        else:
            _share_out(batch, iter(parts), min(workers, len(parts)))
    except SearchInterrupted:
        raise KeyboardInterrupt from None  # one problem's best schedule is no result for all
    return batch.finish()


class _Schedules(Sequence[Schedule]):
    """Records become schedules on access, since that takes the GIL and a small solve's time."""

    def __init__(self, records: Benefit, shape: tuple[int, ...], made: dict[int, Schedule]) -> None:
        self._records, self._shape, self._made = records, shape, made

    def __len__(self) -> int:
        return len(self._records)

    @overload
    def __getitem__(self, index: int) -> Schedule: ...
    @overload
    def __getitem__(self, index: slice) -> list[Schedule]: ...
    def __getitem__(self, index: int | slice) -> Schedule | list[Schedule]:
        i = range(len(self))[index]
        if isinstance(i, range):
            return [self[each] for each in i]
        proved = self._records[i, OUTCOME] == PROVED
        return self._made.get(i) or Schedule(
            self._records[i], self._shape, "optimal" if proved else "heuristic"
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)

    def __repr__(self) -> str:
        return f"<{len(self)} schedules of the shape {self._shape}>"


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

    def finish(self) -> _Schedules:
        if self._errors:
            first = min(self._errors)
            raise type(self._errors[first])(f"In benefits[{first}]: {self._errors[first]}")
        return _Schedules(self._records, self._stack.shape[1:], self._made)

    def _check_cancelled(self, *_: float) -> None:
        if self.cancelled:
            raise _Cancelled


def _stack_solver(options: Options) -> Callable[[Benefit, Benefit, Options], None] | None:
    if _backend.use_reference or options.method not in ("optimal", "greedy"):
        return None
    from fastclique.scheduling import _exact, _greedy

    return _exact.solve_stack if options.method == "optimal" else _greedy.solve_stack


def _share_out(batch: _Batch, parts: Iterator[slice], workers: int) -> None:
    with ThreadPoolExecutor(workers - 1) as pool:
        try:
            others = [pool.submit(batch.work, parts) for _ in range(workers - 1)]
            batch.work(parts)
            for other in others:
                other.result()
        finally:
            batch.cancelled = True

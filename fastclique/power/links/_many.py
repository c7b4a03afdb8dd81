"""`power_control_many`: a stack of problems, looped over inside the kernel and across threads."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import ArrayLike

from fastclique import _backend
from fastclique.errors import SearchInterrupted
from fastclique.power.links._checks import (
    Options,
    Problems,
    check_values,
    checked_gains,
    checked_options,
    checked_problems,
    infeasible,
)
from fastclique.power.links._control import by_twin, driver
from fastclique.power.links._kernels.layout import DONE, FIELDS
from fastclique.power.links._results import LinkPowersBatch
from fastclique.radio._checks import count

_PARTS_FOR_EACH_WORKER = 16  # problems differ a thousandfold in time, so parts must be small


def power_control_many(
    gains: ArrayLike,
    noise: ArrayLike,
    *,
    workers: int = 1,
    max_power: ArrayLike = 1.0,
    weights: ArrayLike | None = None,
    sinr_gap: float = 1.0,
    min_rate: ArrayLike | None = None,
    method: str = "optimal",
    rel_gap: float = 1e-3,
    time_limit: float | None = None,
    start: LinkPowersBatch | ArrayLike | None = None,
    iterations: int | None = None,
) -> LinkPowersBatch:
    """`power_control` for each of N problems of K links, with the same results on any `workers`.

    Args:
        gains: (N, K, K) gains.
        noise, max_power, weights, min_rate, start: One number, (K,) for each link, (N, K) for each
            link of each problem, or (N, 1) for each problem. `start` may be an earlier result.
        workers: Threads. The problems are solved without the GIL.
        sinr_gap, method, rel_gap, time_limit, iterations: As in `power_control`. The time limit
            is for each problem.

    Raises:
        InfeasibleError: No powers meet `min_rate` in some problem. The message names the first.

    >>> gains = np.random.default_rng(0).exponential(size=(100, 5, 5))
    >>> many = fc.power_control_many(gains, 0.01, workers=2)
    >>> many
    LinkPowersBatch(100 problems of 5 links, 100 optimal)
    >>> many.power.shape, many[7] == fc.power_control(gains[7], 0.01)
    ((100, 5), True)
    """
    stack = checked_gains("gains", gains, stacked=True)
    problems = checked_problems(stack, noise, max_power, weights, min_rate, start, sinr_gap)
    options = checked_options(problems, method, rel_gap, time_limit, iterations, None)
    workers = min(count("workers", workers), len(stack))
    batch = _Batch(problems, options, len(stack))
    if not workers:
        return batch.finish()
    if not _backend.use_reference:
        driver().load(method)
    size = len(stack) if workers == 1 else max(len(stack) // (_PARTS_FOR_EACH_WORKER * workers), 1)
    parts = iter([(first, min(first + size, len(stack))) for first in range(0, len(stack), size)])
    with ThreadPoolExecutor(workers) as threads:
        try:
            others = [threads.submit(batch.work, parts) for _ in range(workers - 1)]
            batch.work(parts)
            for other in others:
                other.result()
        except SearchInterrupted:
            raise KeyboardInterrupt from None  # one problem's best powers are no result for all
        finally:
            batch.needed = 0
    return batch.finish()


class _Unneeded(Exception):
    """Ends work on a part, once the call has ended or an earlier problem has failed."""


class _Batch:
    def __init__(self, problems: Problems, options: Options, size: int) -> None:
        self._problems, self._options = problems, options
        self._records = np.empty((size, FIELDS + 2 * problems.gains.shape[1]))
        self._errors: dict[int, ValueError] = {}
        self.needed = size

    def work(self, parts: Iterator[tuple[int, int]]) -> None:
        """Parts are handed out in order, so the first error is never missed."""
        try:
            for first, end in parts:
                (self._by_twin if _backend.use_reference else self._by_kernel)(first, end)
        except _Unneeded:
            pass

    def finish(self) -> LinkPowersBatch:
        if self._errors:
            first = min(self._errors)
            raise type(self._errors[first])(f"In problem {first}: {self._errors[first]}")
        return LinkPowersBatch(self._records)

    def _by_kernel(self, first: int, end: int) -> None:
        records = self._records[first:end].reshape(-1)
        run = driver().Run(self._problems.part(first, end), self._options, records)
        if run.finish(check=lambda: self._check(first)) != DONE:
            i = first + run.problem
            problem = self._problems.part(i, i + 1)
            try:
                check_values(problem)
                raise infeasible(problem)
            except ValueError as error:
                self._fail(i, error)

    def _by_twin(self, first: int, end: int) -> None:
        options = self._options._replace(progress=lambda *_: self._check(first))
        for i in range(first, end):
            self._check(i)
            try:
                self._records[i] = by_twin(self._problems.part(i, i + 1), options)._record
            except ValueError as error:
                self._fail(i, error)

    def _fail(self, problem: int, error: ValueError) -> None:
        self._errors[problem] = error
        self.needed = min(self.needed, problem)

    def _check(self, problem: int) -> None:
        if problem >= self.needed:
            raise _Unneeded

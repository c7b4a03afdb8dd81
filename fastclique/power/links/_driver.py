"""Drives the kernels: a slice of work at a time, with the clock and Ctrl-C in between."""

from collections.abc import Callable, Generator, Iterator
from typing import Any

import numpy as np

from fastclique._clock import Watch
from fastclique._compile import ensure_compiled
from fastclique.power.links._checks import BASELINES, Options, Problems
from fastclique.power.links._kernels.layout import (
    BETWEEN,
    BOUND,
    DONE,
    FIELDS,
    FULL,
    INFEASIBLE,
    PAUSED,
    VALUE,
)
from fastclique.power.links._kernels.search import search
from fastclique.power.links._kernels.wmmse import wmmse
from fastclique.power.links._kernels.workspace import Workspace
from fastclique.power.links._parts import bounds_by_parts
from fastclique.power.links._results import Floats, LinkPowers, from_record
from fastclique.scheduling._pool import Pool

SLICE = 200_000  # of work: under a millisecond
_LOCAL_BOXES = 64  # that "local" bounds after its search, for a better bound and for its luck
_SLICES_ALONE = 16
_KEPT_ROOM = 20_000  # a work space that grew beyond this many boxes gives its memory back

pool = Pool(Workspace)


def kernel_of(method: str) -> Any:
    return wmmse if method in BASELINES else search


def limit_of(method: str, iterations: int | None) -> int:
    """How many updates or boxes a problem may take; −1 leaves that to the kernel."""
    if iterations is not None:
        return iterations
    return _LOCAL_BOXES if method == "local" else -1


def load(method: str) -> None:
    ensure_compiled(kernel_of(method))


class Run:
    """A stack of problems on its way through a kernel, which fills `records`."""

    def __init__(
        self, problems: Problems, options: Options, records: Floats, begun: Any = None
    ) -> None:
        """`begun` is the work space and its pool's list, if a first slice has been run."""
        taken: tuple[Workspace, list[Workspace]] = begun or pool.take(problems.gains.shape[1:])
        self._workspace, self._idle = taken
        self._problems, self._options, self._records = problems, options, records
        self._kernel = kernel_of(options.method)
        limit = limit_of(options.method, options.iterations)
        self._call = (self._workspace.handle, *problems, options.rel_gap, limit, SLICE, records)

    @property
    def problem(self) -> int:
        """The number of the problem in hand."""
        return self._workspace.problem

    def finish(self, outcome: int = BETWEEN, check: Callable[[], object] = lambda: None) -> int:
        """Go on to DONE, or to a problem that is UNFIT or INFEASIBLE. `check` may raise."""
        while DONE < outcome < INFEASIBLE:
            check()
            watch = Watch(self._options.time_limit, self._options.progress)
            if outcome != PAUSED:
                outcome = self._slice(outcome)
            if outcome == PAUSED:
                outcome = self._persist(outcome, watch, check)
        self._release(outcome)
        return outcome

    def _persist(self, outcome: int, watch: Watch, check: Callable[[], object]) -> int:
        """Stay with a problem that outlasted its first slice, until it ends or its time does."""
        problem, size = self.problem, FIELDS + 2 * self._workspace.links
        record = self._records[problem * size :]
        asides = self._asides(problem)
        while outcome == PAUSED and self.problem == problem:
            check()
            if self._records.size == size:
                watch.report(record.item(VALUE), record.item(BOUND))
            if watch.expired():
                last = record.size == size
                self._workspace.turn_to(0 if last else problem + 1)
                return DONE if last else BETWEEN
            if found := next(asides, None):
                self._workspace.learn(*found)
            outcome = self._slice(outcome)
        return outcome

    def _asides(self, problem: int) -> Iterator[tuple[float, Floats] | None]:
        """A long search shares its time with groups of its links, slice for slice."""
        if self._options.method == "optimal":
            yield from [None] * _SLICES_ALONE
            yield from bounds_by_parts(self._problems.part(problem, problem + 1), self._solve_group)

    def _solve_group(self, group: Problems) -> Generator[None, None, LinkPowers | None]:
        record = np.empty(FIELDS + 2 * len(group.gains))
        run = Run(group, self._options._replace(rel_gap=self._options.rel_gap / 2), record)
        outcome = BETWEEN
        while DONE < (outcome := run._slice(outcome)) < INFEASIBLE:
            yield
        run._release(outcome)
        return from_record(record) if outcome == DONE else None

    def _slice(self, outcome: int) -> int:
        if outcome != FULL:
            outcome = self._kernel(*self._call)
        while outcome == FULL:
            self._workspace.grow()
            outcome = self._kernel(*self._call)
        return outcome

    def _release(self, outcome: int) -> None:
        if outcome == DONE and self._workspace.room <= _KEPT_ROOM:
            self._idle.append(self._workspace)

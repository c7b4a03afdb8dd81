"""Drives the kernels: a slice of work at a time, with the clock and Ctrl-C in between."""

from collections.abc import Callable
from typing import Any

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
from fastclique.power.links._results import Floats
from fastclique.scheduling._pool import Pool

SLICE = 200_000  # of work: under a millisecond
_LOCAL_BOXES = 64  # that "local" bounds after its search, for a better bound and for its luck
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
        self._kernel, self._options, self._records = kernel_of(options.method), options, records
        self._size = FIELDS + 2 * problems.gains.shape[1]
        limit = limit_of(options.method, options.iterations)
        self._call = (self._workspace.handle, *problems, options.rel_gap, limit, SLICE, records)

    @property
    def problem(self) -> int:
        """The number of the problem in hand."""
        return self._workspace.problem

    def finish(self, outcome: int = BETWEEN, check: Callable[[], object] | None = None) -> int:
        """Go on to DONE, or to a problem that is UNFIT or INFEASIBLE. `check` may raise."""
        workspace, options, timed = self._workspace, self._options, self.problem
        watch = Watch(options.time_limit, options.progress)
        while DONE < outcome < INFEASIBLE:
            if check:
                check()
            elif outcome != BETWEEN:
                watch.report(self._records.item(VALUE), self._records.item(BOUND))
            if outcome != BETWEEN and watch.expired():
                if (self.problem + 1) * self._size == self._records.size:
                    workspace.turn_to(0)
                    outcome = DONE
                    break
                workspace.turn_to(self.problem + 1)
            elif outcome == FULL:
                workspace.grow()
            fresh = Watch(options.time_limit, options.progress)
            outcome = self._kernel(*self._call)
            if outcome in (PAUSED, FULL) and self.problem != timed:
                watch, timed = fresh, self.problem
        if outcome == DONE and workspace.room <= _KEPT_ROOM:
            self._idle.append(workspace)
        return outcome

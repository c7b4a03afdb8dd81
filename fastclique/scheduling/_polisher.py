"""When and how to polish schedules during a long search."""

import numpy as np

from fastclique._record import ASSIGNMENT, FIELDS, ROWS
from fastclique.scheduling._kernels.polish import polish
from fastclique.scheduling._kernels.state import Workspace
from fastclique.scheduling._relaxations import SLICE

_NO_SEATS = np.empty(0, np.int64)
_SEARCH_PER_POLISH = 8  # units of work
_QUICK_SWEEPS = 6
_STAGES = 16  # of an annealing run, at least
_HEAT = 0.25  # at the start of a run, as a share of what a user's zones lose against their best


class Polisher:
    """Takes turns to improve the latest rounded schedule, and to anneal the best one.

    Each annealing run is twice as long as the last, and cools in a straight line to nothing.
    """

    def __init__(self, workspace: Workspace, record: np.ndarray, shape: tuple[int, ...]) -> None:
        self._workspace, self._record, self._shape = workspace, record, shape
        self._sweep = 50 * shape[0] + shape[0] * shape[1] * (4 + shape[2] // 2)  # its work
        self._most = 1 + 2 * SLICE // self._sweep
        self._seats = _NO_SEATS
        self._turns = self._run = self._left = 0
        self._heat = 0.0
        self.due = 2 * _SEARCH_PER_POLISH * self._sweep  # the search's work at the next turn

    def advance(self, work: int, hard: bool) -> None:
        """Until a search is known to be `hard`, this is only a provision against its limit."""
        self._turns += 1
        if self._turns % 4 == 1 or not hard:
            sweeps = min(_QUICK_SWEEPS, 3 * self._most)
            made = polish(self._workspace.handle, _NO_SEATS, sweeps, 0.0, 1)
        else:
            made = self._anneal()
        self.due = (work if hard else 2 * work) + _SEARCH_PER_POLISH * made * self._sweep

    def _anneal(self) -> int:
        if self._left == 0:
            self._begin_run()
        sweeps = min(self._run // _STAGES, self._most, self._left)
        self._left -= sweeps
        heat = self._heat * max(self._left / self._run - 1 / _STAGES, 0.0)
        return polish(self._workspace.handle, self._seats, sweeps, heat, self._turns)

    def _begin_run(self) -> None:
        users, stations, zones = self._shape
        self._left = self._run = 2 * self._run or 4 * _STAGES
        problem, best = self._workspace.problem, self._workspace.best
        seats = np.full(users + 1, -1)  # empty zones write to the extra place
        if best.found:
            assignment = self._record[FIELDS:].reshape(ROWS, stations, zones)[ASSIGNMENT]
            seats[assignment.astype(np.int64)] = np.arange(stations)[:, None]
        self._seats = seats[:-1]
        loss = (problem.colouring - best.value) / users if best.found else 2 * problem.scale
        self._heat = _HEAT * loss  # with no schedule, the loss is that of a hole

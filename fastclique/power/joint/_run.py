"""One call's best plan and best bound so far, and its clock."""

import functools
import importlib
import math
from typing import Any

import numpy as np

from fastclique import _backend
from fastclique._clock import Watch, paused
from fastclique.errors import SearchInterrupted
from fastclique.power.joint._problem import Ints, Plan, Problem
from fastclique.power.joint._result import PowerSchedule
from fastclique.radio._checks import Floats
from fastclique.results import Schedule, Status
from fastclique.scheduling import schedule

MARGIN = 1e-10  # each bound is raised by this share, which is far more than rounding can lose
LEAST_GAP = 1e-9
_SLICES = 10  # cellular networks need one; some others would never end


@functools.cache
def late(module: str) -> Any:
    """Imported on first use, since the kernels bring Numba with them."""
    with paused():
        return importlib.import_module(module)


class Run:
    """Every search offers its plans and bounds here, so that a stop at any time has an answer."""

    def __init__(self, problem: Problem, rel_gap: float, watch: Watch) -> None:
        self.problem, self.rel_gap, self._watch = problem, max(rel_gap, LEAST_GAP), watch
        self.tolerance = min(self.rel_gap, 1e-3)  # a smaller gain ends a local search
        frame = problem.shape[1:]
        self.best = Plan(np.full(frame, -1), np.zeros(frame), 0.0)
        self.alone = problem.benefit_alone()
        self.bound = float(self.alone.max(axis=0).sum()) * (1 + MARGIN)
        self._timed_out = False
        self._fixed_power_bound = 0.0

    def offer(self, plan: Plan) -> Plan:
        if plan.value > self.best.value:
            self.best = plan
        return plan

    def lower_bound_to(self, bound: float) -> None:
        self.bound = min(self.bound, bound * (1 + MARGIN))

    def enough(self) -> float:
        """A bound up to this proves the best plan, with room for the margin."""
        return self.best.value * (1 + self.rel_gap - 2 * MARGIN * (1 + self.rel_gap))

    def proved(self) -> bool:
        return self.bound - self.best.value <= self.rel_gap * self.best.value

    def goes_on(self) -> bool:
        """Call this before each slice of work. It reports progress, and says if time is left."""
        unit = self.problem.unit
        self._watch.report(self.best.value * unit, max(self.bound, self.best.value) * unit)
        self._timed_out |= self._watch.expired()
        return not self._timed_out

    def best_users(self, level: Floats) -> Ints:
        return self._schedule(self.problem.benefit(level)).assignment.copy()

    def at_full_power(self, slices: float = _SLICES) -> Plan:
        """The best users at full power. They are offered even if Ctrl-C cuts their search short."""
        level = self.problem.fitted(np.ones(self.problem.shape[1:]))
        try:
            found = self._schedule(self.problem.benefit(level), slices=slices)
        except SearchInterrupted as stop:
            if stop.result is not None:
                self.offer(self.problem.plan(stop.result.assignment, level))
            raise
        self._fixed_power_bound = 0.0 if found.optimal else found.bound
        return self.offer(self.problem.plan(found.assignment, level))

    def reach_fixed_power_optimum(self) -> None:
        """Finish its search, if that was cut short and could still beat the best plan."""
        if self._fixed_power_bound > self.best.value:
            self.at_full_power(math.inf)

    def bound_without_interference(self) -> None:
        """Where users are scarce, the one-station rule lowers the first bound."""
        self.lower_bound_to(self._schedule(self.alone, rel_gap=1e-2, slices=1).bound)

    def _schedule(
        self, benefit: Floats, rel_gap: float = LEAST_GAP, slices: float = _SLICES
    ) -> Schedule:
        """The fixed-power search, within the time that is left and so many slices of work."""
        if _backend.use_reference:
            left = self._watch.seconds_left()
            found = schedule(benefit, blanking=True, rel_gap=rel_gap, time_limit=left)
        else:
            exact = late("fastclique.scheduling._exact")
            found = exact.run(benefit, 0.0, rel_gap, None, self._watch.deadline, None, slices)
        self._timed_out |= not found.optimal and self._watch.expired()
        return found

    def result(self, interrupted: bool = False) -> PowerSchedule:
        status: Status = "time_limit" if self._timed_out else "heuristic"
        status = "interrupted" if interrupted else "optimal" if self.proved() else status
        return self.problem.result(self.best, self.bound, status)

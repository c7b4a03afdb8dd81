"""One call's best plan and best bound so far, and its clock."""

import numpy as np

from fastclique._clock import Watch
from fastclique.errors import SearchInterrupted
from fastclique.power.joint._problem import Ints, Plan, Problem
from fastclique.power.joint._result import PowerSchedule
from fastclique.radio._checks import Floats
from fastclique.results import Schedule, Status
from fastclique.scheduling import schedule

MARGIN = 1e-10  # each bound is raised by this share, which is far more than rounding can lose
LEAST_GAP = 1e-9


class Run:
    """Every search offers its plans and bounds here, so that a stop at any time has an answer."""

    def __init__(self, problem: Problem, rel_gap: float, watch: Watch) -> None:
        self.problem, self.rel_gap, self._watch = problem, max(rel_gap, LEAST_GAP), watch
        frame = problem.shape[1:]
        self.best = Plan(np.full(frame, -1), np.zeros(frame), 0.0)
        self.alone = problem.benefit_alone()
        self.bound = float(self.alone.max(axis=0).sum()) * (1 + MARGIN)
        self._timed_out = False
        self._last: Schedule | None = None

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
        self._timed_out = self._watch.expired()
        return not self._timed_out

    def schedule(self, benefit: Floats, rel_gap: float = LEAST_GAP) -> Schedule:
        """The fixed-power search, within the time that is left."""
        left = self._watch.seconds_left()
        plan = schedule(benefit, blanking=True, time_limit=left, rel_gap=rel_gap, start=self._last)
        self._timed_out |= not plan.optimal
        self._last = plan
        return plan

    def best_users(self, level: Floats) -> Ints:
        return self.schedule(self.problem.benefit(level)).assignment.copy()

    def at_full_power(self) -> Plan:
        """The fixed-power optimum, which is offered even if Ctrl-C cuts its search short."""
        level = self.problem.fitted(np.ones(self.problem.shape[1:]))
        try:
            return self.offer(self.problem.plan(self.best_users(level), level))
        except SearchInterrupted as stop:
            if stop.result is not None:
                self.offer(self.problem.plan(stop.result.assignment, level))
            raise

    def result(self, interrupted: bool = False) -> PowerSchedule:
        status: Status = "time_limit" if self._timed_out else "heuristic"
        status = "interrupted" if interrupted else "optimal" if self.proved() else status
        return self.problem.result(self.best, self.bound, status)

"""Drives the local searches: WMMSE in turn with `schedule`, and annealing."""

from types import TracebackType

import numpy as np

from fastclique.power.joint._local._kernels.anneal import anneal
from fastclique.power.joint._local._kernels.ascent import ascend
from fastclique.power.joint._local._kernels.space import Space, load_problem
from fastclique.power.joint._problem import Plan
from fastclique.power.joint._run import Run
from fastclique.scheduling._pool import Pool

_ROUNDS = 20
_ROUND_GAIN = 1e-4
_STEPS = 100
_STRIDE_GAIN = 1e-5
_SLICE = 1_000_000  # cells × (stations + users per station): a few milliseconds

SWEEPS, HOT, COLD = 60, 0.15, 0.01

_pool = Pool(Space)


class Search:
    """A work space that holds one run's problem. Each search offers its plans to the run."""

    def __init__(self, run: Run) -> None:
        self._run, self._problem = run, run.problem

    def __enter__(self) -> "Search":
        problem = self._problem
        space, self._idle = _pool.take(problem.shape)
        space.on_off, space.budgeted, space.seed = problem.on_off, problem.budgeted, 0
        space.gain_factor, space.ceiling = 1 / problem.gap, problem.ceiling
        load_problem(space.handle, problem.snr, problem.worth, problem.share)
        self._space = space
        return self

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        self._idle.append(self._space)

    def alternate(self, plan: Plan, *, wmmse: bool, rounds: int = _ROUNDS) -> Plan:
        """The best levels for the users, then the best users for the levels, and so on."""
        user, level, value = plan.user.copy(), plan.level.copy(), plan.value
        steps = 0 if self._problem.on_off else _STEPS
        for left in reversed(range(rounds)):
            before = value
            value = ascend(self._space.handle, user, level, wmmse, steps, _STRIDE_GAIN)
            if not left or (left < rounds - 1 and value <= before * (1 + _ROUND_GAIN)):
                break
            if not self._run.goes_on():
                break
            user = self._run.best_users(level).copy()
        return self._run.offer(self._problem.plan(user, level))

    def anneal(self, plan: Plan, sweeps: int, hot: float, cold: float) -> Plan:
        """Heats are shares of a cell's mean value in the best plan so far."""
        users, stations, zones = self._problem.shape
        user, level = plan.user.copy(), plan.level.copy()
        heats = (
            hot * (cold / hot) ** (np.arange(sweeps) / sweeps) * self._run.best.value / user.size
        )
        heats[-2:] = 0.0
        stride = max(1, _SLICE // (zones * (stations * stations + users)))
        for first in range(0, sweeps, stride):
            if not self._run.goes_on():
                break
            anneal(self._space.handle, user, level, heats[first : first + stride])
        return self.alternate(Plan(user, level, 0.0), wmmse=False, rounds=3)

    def improve(self) -> None:
        self.anneal(self._run.best, SWEEPS, HOT, COLD)

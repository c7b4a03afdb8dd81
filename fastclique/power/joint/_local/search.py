"""Drives the local searches: WMMSE in turn with `schedule`, and rounds of annealing."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fastclique.power.joint._local._kernels.anneal import anneal, appraise
from fastclique.power.joint._local._kernels.ascent import ascend
from fastclique.power.joint._local._kernels.space import Space, load_problem
from fastclique.power.joint._problem import Ints, Plan
from fastclique.power.joint._run import Run
from fastclique.radio._checks import Floats
from fastclique.scheduling._pool import Pool

_MOST_TURNS = 200
_STEPS = 100  # of the ascent, in one turn
_SLICE = 200_000  # of annealing, as zones × (stations² + users) × sweeps: a few milliseconds
_COPIES = 3  # how many of the best zones lend their levels to the others
_ONE_ROUND = 10_000  # associations from which one round is enough


def _cooling(hot: float, cold: float, sweeps: int) -> Floats:
    """Heats, as shares of a cell's mean value. The last sweep only climbs."""
    return np.r_[np.geomspace(hot, cold, sweeps - 1), 1e-9]


class _Round(NamedTuple):
    heats: Floats
    fresh: bool = False  # begin at full power, and not at the best plan
    apart: bool = False  # let a user have another station in each zone
    mix: bool = False  # keep the zones in which the best plan promises more


_ROUNDS = (
    _Round(_cooling(0.6, 0.06, 10), mix=True),
    _Round(_cooling(0.4, 0.05, 14), fresh=True, apart=True),
    _Round(_cooling(1.2, 0.08, 14)),
    _Round(_cooling(0.15, 0.04, 10), fresh=True, apart=True),
    _Round(_cooling(0.6, 0.06, 10), fresh=True, mix=True),
    _Round(_cooling(0.4, 0.05, 14), fresh=True, apart=True),
    _Round(_cooling(1.2, 0.08, 14), fresh=True),
    _Round(_cooling(0.15, 0.04, 10), apart=True),
)
_SLOT_ROUND = _Round(_cooling(0.5, 0.04, 20), mix=True)
_SETTLE = _cooling(0.05, 0.015, 4)

_pool = Pool(Space)


def rounds_for(shape: tuple[int, ...]) -> int:
    """Small networks get more: a round costs less there, and one bad cell weighs more."""
    users, stations, zones = shape
    return math.ceil(_ONE_ROUND / (users * stations * min(zones, 5)))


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

    def __exit__(self, *_: object) -> None:
        self._idle.append(self._space)

    def wmmse(self, plan: Plan) -> None:
        """WMMSE for the users, then the best users for the levels, while a turn gains enough."""
        user, level, value = plan.user.copy(), plan.level.copy(), plan.value
        gain = self._run.tolerance
        for _ in range(_MOST_TURNS):
            before, value = value, ascend(self._space.handle, user, level, True, _STEPS, gain / 10)
            if not self._run.goes_on():
                break
            user = self._run.best_users(level)
            if value <= before * (1 + gain):
                break
        self._run.offer(self._problem.plan(user, level))

    def polish(self, level: Floats) -> None:
        """From these levels, find the best users and then their best levels."""
        level = self._problem.fitted(level).copy()
        user = self._run.best_users(level)
        self._ascend(user, level)
        self._run.offer(self._problem.plan(user, level))

    def improve(self, rounds: int, fresh: Plan) -> None:
        for kind in _ROUNDS[:rounds]:
            self._round(fresh if kind.fresh else self._run.best, kind)

    def follow_on(self, earlier: Sequence[Floats]) -> None:
        """Begin with the best levels of earlier slots, zone by zone: like weights come again."""
        level, value = earlier[-1].copy(), np.full(self._problem.shape[2], -np.inf)
        for trial in earlier:
            appraise(self._space.handle, trial, level, value)
        self.polish(level)
        if not self._run.best.value:
            self._run.at_full_power()
        self._round(self._run.best, _SLOT_ROUND)

    def _round(self, first: Plan, kind: _Round) -> None:
        """Melt a plan, spread its best zones, let it settle, and polish it."""
        run = self._run
        if run.proved() or not run.goes_on():
            return
        user, level = first.user.copy(), first.level.copy()
        self._anneal(user, level, kind.heats, apart=kind.apart)
        level = self._recombined(level, run.best.level if kind.mix else None)
        user = run.best_users(level)
        self._anneal(user, level, _SETTLE, apart=False)
        self._ascend(user, level)
        self.polish(level)

    def budget_prices(self) -> Floats:
        """(B,): what each station's whole budget is worth at the margin, in the best plan."""
        problem, best = self._problem, self._run.best
        if problem.on_off or not problem.budgeted or not best.value:
            return np.zeros(problem.shape[1])
        user, level = best.user.copy(), best.level.copy()
        ascend(self._space.handle, user, level, False, 5 * _STEPS, 1e-12)
        self._run.offer(problem.plan(user, level))
        return self._space.budget_price / math.log(2)

    def _ascend(self, user: Ints, level: Floats) -> None:
        if not self._problem.on_off:
            ascend(self._space.handle, user, level, False, _STEPS, self._run.tolerance / 50)

    def _anneal(self, user: Ints, level: Floats, heats: Floats, *, apart: bool) -> None:
        """In place. With `apart`, a user may have another station in each zone."""
        users, stations, zones = self._problem.shape
        heats = heats * (self._run.best.value / user.size)
        stride = max(1, _SLICE // (zones * (stations * stations + users)))
        for first in range(0, len(heats), stride):
            if not self._run.goes_on():
                break
            anneal(self._space.handle, user, level, heats[first : first + stride], apart)

    def _recombined(self, level: Floats, other: Floats | None) -> Floats:
        """In each zone the best of its own levels, the `other` ones, and those of the best zones.

        Zones differ only by fading, so each has been a trial for the rest. This also moves a user
        to another station in all zones at once.
        """
        handle, zones = self._space.handle, level.shape[1]
        value = np.full(zones, -np.inf)
        for trial in (level,) if other is None else (level, other):
            appraise(handle, trial, level, value)
        for lender in level.T[np.argsort(-value, kind="stable")[:_COPIES]]:
            appraise(handle, np.repeat(lender[:, None], zones, axis=1), level, value)
        return self._problem.fitted(level)

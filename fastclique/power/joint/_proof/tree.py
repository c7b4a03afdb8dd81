"""The proof for a whole schedule: a sum of bounds on the zones, and branches on what ties them.

Without the one-station rule and the budgets, the zones are independent. Where their best plans
give a user two stations, one branch keeps it to the better of them, and the other bars it from
there. With on-off levels, a station that overspends is split on one of its zones.
"""

import heapq
import itertools
import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from fastclique.power.joint._local.search import Search
from fastclique.power.joint._problem import Ints
from fastclique.power.joint._proof.zones import Question, Stopped, ZoneSearch
from fastclique.power.joint._run import Run
from fastclique.radio._checks import Floats

_NODE_WORK = 5_000  # what Python's part of a node costs
_FEW_STATIONS = 5  # up to here a rough bound costs nearly as much as a fine one
_CHEAP = 100_000  # of work: after such a search the tolerance falls at the fastest pace
_FASTEST, _FIRST_PACE, _SLOWEST = 0.3, 0.8, 0.9


class _Standing(NamedTuple):
    """What is known of one zone, without the ties."""

    bound: float
    value: float
    tolerance: float  # of its last search, or of the next if one is due
    due: bool = True
    effort: int = 0  # of its last search
    pace: float = _FIRST_PACE  # the factor by which the tolerance falls next

    def after(self, bound: float, value: float, effort: int) -> "_Standing":
        """The pace aims at three times the effort from one search to the next."""
        pace = self.pace
        if effort < _CHEAP:
            pace = _FASTEST
        elif self.effort < _CHEAP:
            pace = _FIRST_PACE
        elif not 2 * self.effort <= effort <= 5 * self.effort:
            pace = (
                max(pace**1.5, _FASTEST) if effort < 2 * self.effort else min(pace**0.6, _SLOWEST)
            )
        return _Standing(min(self.bound, bound), value, self.tolerance, False, effort, pace)


@dataclass
class _Node:
    """Some of the schedules, and for each zone its standing and best levels."""

    worth: Floats  # (U, B), 0 where a user is barred
    low: Floats  # (B, Z)
    high: Floats
    level: Floats
    zones: list[_Standing]


def prove(run: Run, search: Search, work: float) -> None:
    """Lower the run's bound, until it is proved, or the time or the work is spent."""
    with ZoneSearch(run, work) as zones, suppress(Stopped):
        _Tree(run, search, zones).explore()


class _Tree:
    def __init__(self, run: Run, search: Search, zones: ZoneSearch) -> None:
        self._run, self._problem, self._search = run, run.problem, search
        self._zones = zones
        prices = search.budget_prices()
        self._price, self._rent = prices[:, None] * run.problem.share, float(prices.sum())
        self._open: list[tuple[float, int, _Node]] = []
        self._ages = itertools.count()
        self._closed = 0.0  # the bound on all nodes that are done with

    def explore(self) -> None:
        self._push(self._root())
        while self._open and -self._open[0][0] > self._closed:
            self._run.lower_bound_to(-self._open[0][0])
            if self._run.proved():
                return
            self._advance(heapq.heappop(self._open)[2])
        self._run.lower_bound_to(self._closed)

    def _root(self) -> _Node:
        run, problem = self._run, self._problem
        _, stations, zones = problem.shape
        rough = stations > _FEW_STATIONS and not problem.on_off
        bounds = run.alone.max(axis=0).sum(axis=0)
        slacks = bounds - problem.earnings(run.best.user, run.best.level).sum(axis=0)
        tolerances = np.maximum(rough * _FIRST_PACE * slacks, self._fine())
        standings = list(map(_Standing, bounds.tolist(), [0.0] * zones, tolerances.tolist()))
        limits = np.zeros((stations, zones)), np.ones((stations, zones))
        return _Node(problem.worth, *limits, run.best.level.copy(), standings)

    def _fine(self) -> float:
        """A tolerance with which the zones' best plans, if they fit together, are proved."""
        return 0.98 * (self._run.enough() - self._run.best.value) / self._problem.shape[2]

    def _bound(self, node: _Node) -> float:
        return sum(zone.bound for zone in node.zones) + self._rent

    def _push(self, node: _Node) -> None:
        if (bound := self._bound(node)) <= self._run.enough():
            self._closed = max(self._closed, bound)
        else:
            heapq.heappush(self._open, (-bound, next(self._ages), node))

    def _advance(self, node: _Node) -> None:
        """Search one of the node's zones, or tighten tolerances, or branch."""
        for z, zone in enumerate(node.zones):
            if zone.due:
                self._search_zone(node, z)
                self._push(node)
                return
        children = self._children(node)
        values = sum(zone.value for zone in node.zones) + self._rent
        slack, excess = self._bound(node) - values, values - self._run.best.value
        if (slack > excess or not children) and self._tighten(node):
            children = [node]
        if not children:
            self._closed = max(self._closed, self._bound(node))
        for child in children:
            self._push(child)

    def _tighten(self, node: _Node) -> bool:
        """Of the zones whose bounds are loose, those that were quickest are searched again."""
        fine = self._fine()
        slacks = [min(zone.tolerance, zone.bound - zone.value) for zone in node.zones]
        loose = {z: node.zones[z] for z, slack in enumerate(slacks) if slack > 1.001 * fine}
        quickest = min((zone.effort for zone in loose.values()), default=0)
        for z, zone in loose.items():
            if zone.effort <= max(1.5 * quickest, _CHEAP):
                node.zones[z] = zone._replace(tolerance=max(zone.pace * slacks[z], fine), due=True)
        return bool(loose)

    def _search_zone(self, node: _Node, z: int) -> None:
        zone, spent = node.zones[z], self._zones.spent
        floor = zone.bound + self._run.enough() - self._bound(node) - 0.01 * self._fine()
        limits = node.worth, self._price, node.low, node.high
        found = self._zones.answer(Question(z, *limits, node.level, zone.tolerance, floor))
        node.zones[z] = zone.after(found.bound, found.best, self._zones.spent - spent)
        node.level[:, z] = found.best_level

    def _children(self, node: _Node) -> list[_Node]:
        """Offer the plans that the node suggests, and split it on a tie that it breaks."""
        problem = self._problem
        self._zones.spent += _NODE_WORK
        benefit = problem.benefit(node.level) * (node.worth > 0)[:, :, None]
        earned = benefit.max(axis=0)
        user = np.where(earned > 0, benefit.argmax(axis=0), -1)
        takings = np.zeros((len(benefit) + 1, len(user)))
        np.add.at(takings, (user, np.arange(len(user))[:, None]), earned)
        elsewhere = np.sort(takings, axis=1)[:, :-1].sum(axis=1)
        u = int(elsewhere.argmax())
        if not elsewhere[u]:
            self._run.offer(problem.plan(user, problem.fitted(node.level)))
        if self._bound(node) > self._run.enough():
            self._search.polish(node.level)
        spent = (problem.share * node.level).sum(axis=1)
        if problem.on_off and spent.max() > 1:
            return self._split_budget(node, int(spent.argmax()), earned)
        return self._split_user(node, u, int(takings[u].argmax()), user) if elsewhere[u] else []

    def _split_user(self, node: _Node, u: int, b: int, user: Ints) -> list[_Node]:
        children = []
        here = np.arange(len(user)) == b
        for barred in (~here, here):
            worth = node.worth.copy()
            worth[u, barred] = 0.0
            children.append(_child(node, (user[barred] == u).any(axis=0), worth=worth))
        return children

    def _split_budget(self, node: _Node, b: int, earned: Floats) -> list[_Node]:
        """Its best undecided zone is off, or on. If on, zones that no longer fit are off."""
        share = self._problem.share[b]
        z = np.argmax(np.where(node.level[b] > node.low[b], earned[b], -math.inf))
        off, low, high = node.high.copy(), node.low.copy(), node.high.copy()
        off[b, z], low[b, z] = 0.0, 1.0
        high[b, (low[b] == 0) & (share @ low[b] + share > 1)] = 0.0
        return [
            _child(node, node.level[b] > off[b], high=off),
            _child(node, node.level[b] > high[b], low=low, high=high),
        ]


def _child(node: _Node, changed: Any, **limits: Any) -> _Node:
    """A part of the node. Only the zones whose best plans it excludes are searched again."""
    zones = [
        zone._replace(due=True) if again else zone
        for zone, again in zip(node.zones, changed, strict=True)
    ]
    return replace(node, level=node.level.copy(), zones=zones, **limits)

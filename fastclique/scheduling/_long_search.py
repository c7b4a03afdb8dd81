"""A search that outlasts its first kernel call: two trees, which share incumbent and time."""

import math
from typing import Any

from fastclique._record import (
    BOUND,
    BRANCHES,
    CANCELLING,
    INFEASIBLE,
    OUTCOME,
    PAUSED,
    PROVED,
    ROUNDING,
    UNFIT,
    VALUE,
    WORN,
)
from fastclique.scheduling._kernels.grain import find_grain
from fastclique.scheduling._kernels.state import SMALL_GROUP, Workspace
from fastclique.scheduling._polisher import Polisher
from fastclique.scheduling._relaxations import SLICE, ByGroups, ByPrices
from fastclique.scheduling._symmetry import Symmetry
from fastclique.scheduling._tree import Tree

_MOST_ROWS = 3000  # users and stations: the groups' inverse takes the square of this in floats
_LEAD = 16.0
_HEAD_START = 5 * SLICE
_ROOT_WORK = 300  # for each benefit, after which the groups may start from unfinished prices


def _lead_of_groups(users: int, stations: int, zones: int) -> float:
    """How much work the groups get for each unit that the prices get. They suit small groups."""
    if users + stations > _MOST_ROWS or zones == 1:  # with one zone, prices leave no gap
        return 0.0
    return _LEAD if users <= SMALL_GROUP * stations else 1 / 8


class LongSearch:
    """The course of the search depends on work alone, never on the clock."""

    def __init__(self, workspace: Workspace, call: tuple[Any, ...], outcome: int) -> None:
        self._workspace, self._best = workspace, workspace.best
        self._benefit, self._record = call[1:3]
        self._symmetry = Symmetry(self._benefit)
        self._prices = ByPrices(workspace, call, outcome)
        self._by_prices = Tree(self._prices, self._best, self._symmetry)
        self._groups: ByGroups | None = None
        self._by_groups: Tree | None = None
        self._lead = _lead_of_groups(*self._benefit.shape)
        self._root_work: int | None = None
        self._grain, self._users_read = 0.0, 0
        self._polisher = Polisher(workspace, self._record, self._benefit.shape)

    def advance(self) -> int:
        """A slice of work. PAUSED, or the search's outcome."""
        if (work := self._work()) > self._polisher.due:
            self._polisher.advance(work, self._root_work is not None)
            outcome = PAUSED
        elif self._root_work is None:
            outcome = PAUSED if self._root_is_hard() else self._by_prices.advance()
        elif self._users_read < len(self._benefit):
            outcome = self._read_grain()
        elif self._groups_are_due():
            outcome = self._advance_groups()
        else:
            outcome = self._by_prices.advance()
        if self._best.unfit:
            return UNFIT
        return INFEASIBLE if outcome == PROVED and not self._best.found else outcome

    def standing(self) -> tuple[float, float]:
        """The best value, and a bound."""
        best = self._best
        value = best.value if best.found else -math.inf
        bound = min(self._by_prices.bound, self._by_groups.bound if self._by_groups else math.inf)
        return value, value if best.found and bound <= best.futile else max(bound, value)

    def conclude(self, outcome: int) -> int:
        """Fill in the record. Groups count as a branch, since the prices no longer prove all."""
        value, bound = self._record[VALUE], self._record[BOUND] = self.standing()
        self._record[BRANCHES] = self._by_prices.branches
        if self._by_groups:
            self._record[BRANCHES] += 1 + self._by_groups.branches
        elif self._best.grain:
            self._record[BRANCHES] = max(self._by_prices.branches, 1)
        if self._groups:
            self._groups.release()
        best = self._best
        if outcome != UNFIT and value > -math.inf and bound <= best.enough:
            cancels = best.rounding > max(best.rel_gap, 2 * ROUNDING) * abs(value)
            outcome = CANCELLING if cancels else PROVED
        elif outcome == PROVED:  # a leaf's own sum was too rough to compare
            outcome = CANCELLING
        self._record[OUTCOME] = outcome
        return outcome

    def _work(self) -> int:
        return self._prices.work + (self._groups.work if self._groups else 0)

    def _root_is_hard(self) -> bool:
        """Notes the work at which it first is. Until then the prices may yet prove all alone."""
        slow = self._prices.work > _ROOT_WORK * self._benefit.size
        stalled = 2 * self._prices.node.stalled > self._benefit[0].size
        if self._by_prices.branches > 0 or slow or stalled:
            self._root_work = self._prices.work
        return self._root_work is not None

    def _read_grain(self) -> int:
        first, users = self._users_read, len(self._benefit)
        end = min(users, first + 1 + SLICE * users // (8 * self._benefit.size))
        self._grain = find_grain(self._workspace.handle, first, end, self._grain)
        self._users_read = users if self._grain < 0 else end
        return PAUSED

    def _groups_are_due(self) -> bool:
        """The favourite has a head start, so that a short search never needs the other.

        Until there is a schedule, the favourite is the groups: prices see little of covering.
        """
        prices = _HEAD_START + self._prices.work - (self._root_work or 0)
        groups = _HEAD_START + self._work() - self._prices.work
        return groups < (self._lead if self._best.found or not self._lead else _LEAD) * prices

    def _advance_groups(self) -> int:
        if self._by_groups is None:
            self._groups = ByGroups(self._workspace, self._benefit.shape, self._by_prices.bound)
            self._by_groups = Tree(self._groups, self._best, self._symmetry)
        outcome = self._by_groups.advance()
        if outcome == WORN:
            self._lead = 0.0
            return PAUSED
        return outcome

"""The two ways to bound a node: by zone prices, and by the groups that stations may serve."""

from collections import Counter
from typing import Any

from fastclique._record import CANCELLING, FULL, INFEASIBLE, PAUSED, PROVED, WORN
from fastclique.scheduling._kernels.group_bound import (
    GO_ON,
    NEW_NODE,
    NEW_PROBLEM,
    bound_by_groups,
)
from fastclique.scheduling._kernels.group_state import Groups, Master, Pricer, Rules
from fastclique.scheduling._kernels.resume import CHILD, NO_BASIS, OTHER_NODE, SAME_NODE, resume
from fastclique.scheduling._kernels.state import Node, Workspace
from fastclique.scheduling._pool import Pool
from fastclique.scheduling._symmetry import Decision

SLICE = 200_000  # of work: less than a millisecond


class ByPrices:
    """Goes on from where the first kernel calls stopped."""

    def __init__(self, workspace: Workspace, call: tuple[Any, ...], outcome: int) -> None:
        self.node, self.work = workspace.node, workspace.basis.work
        self._basis, self._call, self._shape = workspace.basis, call, call[1].shape
        self._start, self._saved = CHILD if outcome == WORN else SAME_NODE, NO_BASIS

    def enter(self, saved: Any) -> None:
        self._start, self._saved = (CHILD, NO_BASIS) if saved is None else (OTHER_NODE, saved)

    def rules_out(self, path: tuple[Decision, ...]) -> bool:
        """Here every user has a station, whether or not it gets a zone."""
        barred = Counter(user for user, _, together in path if not together)
        return max(barred.values()) == self._shape[1]

    def save(self) -> Any:
        return self._basis.saved.flatten()

    def advance(self) -> int:
        outcome = resume(*self._call, SLICE, self._start, self._saved)
        self._start, self.work = SAME_NODE, self._basis.work
        if outcome == FULL:
            users, stations, zones = self._shape
            self._basis.make_room(2 * self._basis.room, users, stations * zones, zones)
            return PAUSED
        return PROVED if outcome in (INFEASIBLE, CANCELLING) else outcome


class _GroupSpace:
    def __init__(self, users: int, stations: int, zones: int) -> None:
        self.node, self.pricer, groups = (
            Node(),
            Pricer(users, stations, zones),
            Groups(users, stations),
        )
        self._parts = self.node, Rules(users, stations), groups, Master(groups), self.pricer
        self.handles = tuple(part.handle for part in self._parts)

    def nbytes(self) -> int:
        return sum(part.nbytes() for part in self._parts)


_pool = Pool(_GroupSpace)


class ByGroups:
    """Starts from the root's best zone prices. `advance` returns WORN if rounding defeats it."""

    def __init__(self, workspace: Workspace, shape: tuple[int, ...], bound: float) -> None:
        self._space, self._idle = _pool.take(shape)
        self._handles, self._best = (workspace.handle, *self._space.handles), workspace.best
        self.node, self.work = self._space.node, 0
        self.node.decisions, self.node.bound, self._space.pricer.work = 0, bound, 0
        self._start, self._colouring = NEW_PROBLEM, workspace.problem.colouring

    def enter(self, saved: Any) -> None:
        self._start = NEW_NODE

    def rules_out(self, path: tuple[Decision, ...]) -> bool:
        return False

    def save(self) -> None:
        return None

    def advance(self) -> int:
        pricer = self._space.pricer
        if pricer.reach > 256 * (self._colouring - self._best.value):
            self._start = NEW_PROBLEM  # or the old reach would cost the bound its digits
        outcome = bound_by_groups(*self._handles, self._start, SLICE)
        self._start, self.work = GO_ON, pricer.work
        return outcome

    def release(self) -> None:
        self._idle.append(self._space)

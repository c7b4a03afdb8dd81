"""Branch and bound over a relaxation: dive until a node closes, then take the highest bound."""

import heapq
import math
from typing import Any, NamedTuple, Protocol

from fastclique._record import PAUSED, PROVED, SETTLED
from fastclique.scheduling._kernels.state import Incumbent, Node
from fastclique.scheduling._symmetry import Decision, Symmetry

_MOST_BYTES = 64 << 20  # of open nodes; beyond that the search goes depth first
_NODE_BYTES = 500


class Relaxation(Protocol):
    """A way to bound the schedules that keep a node's decisions."""

    node: Node
    work: int

    def enter(self, saved: Any) -> None:
        """Take in the node's new decisions. `saved` is from its parent, or None in a dive."""

    def rules_out(self, path: tuple[Decision, ...]) -> bool:
        """Whether these decisions, some of which a symmetry added, leave no schedule."""

    def advance(self) -> int:
        """A slice of work. PROVED closes the node, and SETTLED names its pair."""

    def save(self) -> Any:
        """An array that helps to return to a settled node, or None."""


class _Open(NamedTuple):
    """The branch of a settled node in which its pair is apart."""

    priority: float
    number: int
    path: tuple[Decision, ...]
    user: int
    partner: int
    saved: Any


class Tree:
    """Every schedule that beats the incumbent lies in a closed node, the one in hand, or an open.

    Attributes:
        bound: No such schedule is worth more. It is valid whenever Ctrl-C strikes.
    """

    def __init__(self, relaxation: Relaxation, best: Incumbent, symmetry: Symmetry) -> None:
        self.relaxation, self._best, self._symmetry = relaxation, best, symmetry
        self.bound: float = relaxation.node.bound
        self.branches = 0
        self._closed = -math.inf
        self._path: tuple[Decision, ...] = ()
        self._heap: list[_Open] = []
        self._stack: list[_Open] = []

    def advance(self) -> int:
        """A slice of work. PROVED once no node is left, PAUSED, or the relaxation's failure."""
        outcome, node = self.relaxation.advance(), self.relaxation.node
        if outcome == SETTLED:
            self._branch(node)
            outcome = PAUSED
        elif outcome == PROVED:
            self._close(node.bound)
            outcome = PAUSED if self._enter_next(node) else PROVED
        waiting = self._heap[:1] + self._stack[:1]
        bound = node.bound if outcome != PROVED else -math.inf
        self.bound = max(bound, self._closed, *(-other.priority for other in waiting))
        return outcome

    def _branch(self, node: Node) -> None:
        user, partner, saved = node.user, node.partner, self.relaxation.save()
        self.branches += 1
        other = _Open(-node.bound, -self.branches, self._path, user, partner, saved)
        size = _NODE_BYTES + 8 * len(self._path) + (0 if saved is None else saved.nbytes)
        if self._stack or len(self._heap) * size > _MOST_BYTES:
            self._stack.append(other)
        else:
            heapq.heappush(self._heap, other)
        self._decide(node, (*self._path, (user, partner, True)), len(self._path))
        self.relaxation.enter(None)

    def _enter_next(self, node: Node) -> bool:
        enough = self._best.enough
        while self._stack or self._heap:
            other = self._stack.pop() if self._stack else heapq.heappop(self._heap)
            if -other.priority <= enough:
                self._close(-other.priority)
                continue
            apart = self._symmetry.apart(other.path, other.user, other.partner)
            path = (*other.path, *apart)
            if len(apart) > 1 and self.relaxation.rules_out(path):
                continue
            self._decide(node, path, 0)
            node.bound = -other.priority
            self.relaxation.enter(other.saved)
            return True
        return False

    def _decide(self, node: Node, path: tuple[Decision, ...], unchanged: int) -> None:
        if len(path) > len(node.decided):
            node.allocate(decided=(2 * len(path), 3))
        node.decided[unchanged : len(path)] = path[unchanged:]
        node.decisions, self._path = len(path), path

    def _close(self, bound: float) -> None:
        if bound > self._closed and bound > self._best.futile:
            self._closed = bound

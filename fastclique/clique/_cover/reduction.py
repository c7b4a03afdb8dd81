"""A graph under reduction: its work space, what is left of it, and the way back."""

from typing import NamedTuple

import numpy as np

from fastclique._graphs.storage import NeighbourLists, arc_keys, spans
from fastclique.clique._cover._kernels import reducing
from fastclique.clique._cover._kernels import workspace as limits
from fastclique.clique._cover._kernels.covers import DEGREE_CLASSES
from fastclique.clique._cover._kernels.struction import SET_COLUMNS

_RULE_TABLES = ("weight", "alive", "start", "degree", "room", "waiting", "seen", "slot", "chosen")
_COVER_TABLES = ("visited", "members", "ordered", "unpaid", "clique", "joinable")


class Rules(NamedTuple):
    """Which structions apply: the centre's largest degree, and the fewest vertices to save."""

    widest: int
    saving: int


BOLD = Rules(12, 1)  # wider centres cost more to survey than they save
GENTLE = Rules(2, 2)  # folds alone: other structions add edges that loosen the quick covers


class Reduction:
    """The weights are positive, and their sum fits int64."""

    def __init__(
        self, graph: NeighbourLists, weights: np.ndarray, rules: Rules, *, is_reduced: bool = False
    ) -> None:
        self.ws = ws = limits.Workspace().allocate(
            first=limits.TIERS,
            last=limits.TIERS,
            outsiders=limits.MOST_OUTSIDERS,
            singles=(limits.MOST_NEIGHBOURS, SET_COLUMNS),
            growing=(limits.MOST_NEIGHBOURS + 1, SET_COLUMNS),
            sets=(limits.MOST_SETS, SET_COLUMNS),
        )
        self._cover_limit, ws.pool_wanted = 0, len(graph.indices) + len(graph) + 1
        self._make_room(len(graph), len(graph))
        ws.weight[: len(graph)], ws.first[:], ws.trial_mark = weights, -1, -1
        ws.widest, ws.saving = rules
        reducing.load(ws.handle, graph.indptr, graph.indices, is_reduced)

    def advance(self, work: int) -> bool:
        """Apply the rules for about this much work. Returns whether none fits any more."""
        limit = self.ws.work + work
        while (status := reducing.reduce(self.ws.handle, limit)) == limits.CRAMPED:
            self.make_room()
        return status == limits.FINISHED

    def make_room(self) -> None:
        ws = self.ws
        self._make_room(ws.count, ws.trail_top + ws.left)

    def _make_room(self, count: int, trail: int) -> None:
        ws = self.ws
        if (need := count + limits.MOST_SETS) > ws.vertex_limit:
            ws.vertex_limit = size = 2 * need
            ws.allocate(behind=(size, limits.TIERS), **dict.fromkeys(_RULE_TABLES, size))
        if ws.pool_wanted > ws.pool_limit:
            ws.pool_limit = size = 2 * ws.pool_wanted
            ws.allocate(heads=size, mirror=size)
        if (need := trail + limits.SPARE_TRAIL) > ws.trail_limit:
            ws.trail_limit = size = 2 * need
            ws.allocate(trail=(size, 3))
        if (need := ws.picks_top + ws.vertex_limit) > ws.pick_limit:
            ws.pick_limit = size = 2 * need
            ws.allocate(picks=size)

    def make_room_for_covers(self) -> None:
        """A graph that the rules settle never needs these tables."""
        if self._cover_limit < self.ws.vertex_limit:
            self._cover_limit = size = self.ws.vertex_limit
            self.ws.allocate(tally=DEGREE_CLASSES + 1, **dict.fromkeys(_COVER_TABLES, size))

    def live(self) -> np.ndarray:
        return np.flatnonzero(self.ws.alive)

    def remainder(self) -> tuple[NeighbourLists, np.ndarray]:
        """The graph of the live vertices, numbered in their order, and its weights."""
        ws, live = self.ws, self.live()
        number = np.cumsum(ws.alive[: ws.count], dtype=np.int64) - 1
        degrees = ws.degree[live]
        heads = number[ws.heads[spans(ws.start[live], degrees)]]
        arcs = arc_keys(np.repeat(np.arange(len(live)), degrees), heads)
        arcs.sort()
        return NeighbourLists.from_arcs(len(live), arcs), ws.weight[live]

    def greedy_order(self) -> np.ndarray:
        """The live vertices, by falling weight for each vertex that they would use up."""
        live = self.live()
        return live[np.argsort(-self.ws.weight[live] / (self.ws.degree[live] + 1))]

    def completed(self, order: np.ndarray) -> tuple[np.ndarray, int]:
        """A set of the first graph and its weight, from each of these live vertices that fits."""
        weight = reducing.complete(self.ws.handle, order)
        return self.ws.picks[: self.ws.picks_top].astype(np.int64), int(weight)

    def quick_bound(self) -> int:
        """No independent set of the first graph is heavier."""
        if not self.ws.left:
            return self.ws.certain
        self.make_room_for_covers()
        return int(reducing.quick_bound(self.ws.handle))

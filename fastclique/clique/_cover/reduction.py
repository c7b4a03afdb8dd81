"""A graph under reduction: its work space, what is left of it, and the way back."""

from typing import NamedTuple

import numpy as np

from fastclique._graphs.storage import NeighbourLists, arc_keys, spans
from fastclique.clique._cover._kernels import reducing
from fastclique.clique._cover._kernels import workspace as limits
from fastclique.clique._cover._kernels.covers import DEGREE_CLASSES
from fastclique.clique._cover._kernels.struction import SET_COLUMNS

_VERTEX_TABLES = (
    *("weight", "alive", "start", "degree", "room", "waiting", "seen", "slot", "visited"),
    *("members", "ordered", "unpaid", "clique", "joinable", "chosen"),
)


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
            tally=DEGREE_CLASSES + 1,
        )
        self._make_room(len(graph), len(graph.indices), len(graph.indices), len(graph))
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
        self._make_room(ws.count, ws.pool_top, ws.arcs, ws.trail_top + ws.left)

    def _make_room(self, count: int, pool: int, arcs: int, trail: int) -> None:
        ws = self.ws
        if (need := count + limits.MOST_SETS) > ws.vertex_limit:
            ws.vertex_limit = size = 2 * need
            ws.allocate(behind=(size, limits.TIERS), **dict.fromkeys(_VERTEX_TABLES, size))
        if (need := pool + 2 * arcs + limits.SPARE_POOL) > ws.pool_limit:
            ws.pool_limit = size = need + need // 2
            ws.allocate(heads=size, mirror=size)
        if (need := trail + limits.SPARE_TRAIL) > ws.trail_limit:
            ws.trail_limit = size = 3 * need
            ws.allocate(trail=(size, 3))
        if (need := ws.picks_top + ws.vertex_limit) > ws.pick_limit:
            ws.pick_limit = size = 2 * need
            ws.allocate(picks=size)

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
        return int(reducing.quick_bound(self.ws.handle) if self.ws.left else self.ws.certain)

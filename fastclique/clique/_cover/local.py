"""Good sets by local search. It proves nothing."""

import numpy as np

from fastclique._graphs.storage import NeighbourLists
from fastclique.clique._cover._kernels.swaps import MOST_FLIPS, Swaps, improve
from fastclique.clique._cover.goal import NOBODY, SLICE, Goal, Steps


class LocalSearch:
    """It starts from each vertex of `order` that fits, and offers what it finds to the goal."""

    def __init__(
        self, goal: Goal, graph: NeighbourLists, weights: np.ndarray, order: np.ndarray
    ) -> None:
        self._goal, self._lists, n = goal, (graph.indptr, graph.indices), len(graph)
        tables = ("weight", "gain", "chosen", "barred", "hopeful", "is_hopeful")
        self._ws = ws = Swaps().allocate(flips=MOST_FLIPS + n, **dict.fromkeys(tables, n))
        ws.weight[:], ws.gain[:], ws.random = weights, weights, 1
        improve(ws.handle, *self._lists, order, 0)
        self.work_at_best = 0

    @property
    def work(self) -> int:
        return self._ws.work

    def run(self, work: int) -> Steps:
        ws, end = self._ws, self._ws.work + work
        while (before := ws.work) < end:
            improve(ws.handle, *self._lists, NOBODY, min(before + SLICE, end))
            if ws.total > self._goal.weight:
                self._goal.offer(np.flatnonzero(ws.chosen), ws.total)
                self.work_at_best = ws.work
            yield ws.work - before

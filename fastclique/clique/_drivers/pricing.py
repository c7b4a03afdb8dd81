"""Bound a graph by its linear relaxation, and strike out the vertices that cannot beat the record.

Whatever the classes and their costs, a clique weighs at most all the costs plus the surpluses of
its own vertices. Cooling brings that bound down to the relaxation's optimum. Where that is close
to the truth, as on scheduling graphs, very few vertices are left to search.
"""

import math
import sys

import numpy as np

from fastclique._graphs.storage import clear_diagonal, pack, unpack
from fastclique.clique._drivers.state import Search, Slices, Subgraph
from fastclique.clique._drivers.teams import TabuTeam
from fastclique.clique._kernels.sinkhorn import Relaxation, relax

# A start below 0.05 would clip the first shares, and the costs would never recover.
_FIRST_TEMPERATURE, _COOLING, _STAGES = 0.12, 0.6, 42
_WORTH_A_RESTART = 0.75  # of the vertices, left
_ROUNDING_GAP, _NARROW_GAP = 1e-7, 0.02
_NARROW_SIZED_GAP = 0.06  # with a size, colouring is a weaker rival
_LEAST_SUPPORT = 1e-3  # the share of a vertex that the relaxation has some use for


class Pricer:
    """Each `cool` goes on by one stage. Only cliques within `alive` can beat the record."""

    def __init__(self, search: Search, graph: Subgraph) -> None:
        self._search, self._graph, self._stage = search, graph, 0
        self._lp = _relaxation(graph, search.size)
        self._grain = max(int(np.gcd.reduce(graph.weights)), 1)  # every sum is a multiple of it
        self._lightest = sum(np.sort(graph.weights)[: search.size or 0].tolist())
        self.alive = np.ones(len(graph), bool)
        self.ceiling, self.work, self.finished = search.ceiling, 0, False

    def cool(self, budget: int) -> Slices:
        """Pause whenever the budget is spent."""
        lp = self._lp
        relax(lp.handle, budget)
        while lp.turn:
            yield
            relax(lp.handle, budget)
        self._round()
        if self._has_settled():
            yield from self._wander(budget)
        self._strike_out()
        self._stage += 1
        few_left = self.alive.sum() < 1.2 * lp.shares.sum()
        self.finished = bool(few_left or self._has_settled() or self._stage == _STAGES)
        lp.temperature *= _COOLING
        lp.work += 100_000 + 100 * int(self.alive.sum())
        self.work = lp.work

    def pieces(self) -> list[np.ndarray]:
        """The vertices of smaller graphs to search instead, if any are worth having."""
        graph, lp = self._graph, self._lp
        if self.alive.mean() < _WORTH_A_RESTART:
            return [self.alive]
        gap = (self.ceiling - self._search.record) / max(self.ceiling - self._lightest, 1)
        shares = np.minimum(lp.shares, 1)
        vertex = int(np.argmax(shares * (1 - shares) * (lp.weights - lp.floor)))
        around = unpack(graph.rows[vertex], len(graph))
        narrow = _NARROW_GAP if self._search.size is None else _NARROW_SIZED_GAP
        if not _ROUNDING_GAP < gap < narrow or around.sum() == len(graph) - 1:
            return []
        # The relaxation is nearly right, and most torn over this vertex: it is out, or it is in.
        is_vertex = np.arange(len(graph)) == vertex
        return [self.alive & side for side in (~is_vertex, around | is_vertex)]

    def _has_settled(self) -> bool:
        """Whether smoothing now explains little of the gap, so that cooling cannot close it."""
        gap = self.ceiling - self._search.record
        if self._search.record < self._lightest and self._stage < _STAGES // 2:
            return False
        return bool(self._stage and self._lp.temperature * self._lp.shares.sum() < gap / 4)

    def _strike_out(self) -> None:
        lp, size = self._lp, self._search.size
        surplus, costs = lp.surplus[self.alive], lp.costs[: lp.classes].sum()
        cut = np.sort(surplus)[-size] if size else 0.0
        # Each surplus is a sum of at most `classes` rounded terms, and the bound a sum of those.
        magnitude = costs + (2 * np.abs(lp.weights[self.alive]) + np.abs(surplus) + abs(cut)).sum()
        rounding = 2 * sys.float_info.epsilon * (lp.classes + lp.n + 8) * magnitude
        bound = costs + (size or 0) * cut + np.maximum(surplus - cut, 0).sum() + rounding
        self.ceiling = min(self.ceiling, math.floor(bound) // self._grain * self._grain)
        wanted = max((self._search.record // self._grain + 1) * self._grain, self._lightest)
        self.alive[self.alive] = np.minimum(surplus - cut, 0) >= wanted - bound - rounding
        if self.alive.sum() < (size or 1):
            self.alive[:] = False
        lp.alive[:] = pack(self.alive).view(np.int64)

    def _round(self) -> None:
        """Offer the clique that takes vertices greedily, by surplus."""
        graph, size = self._graph, self._search.size
        clique, free = [], (1 << len(graph)) - 1
        alive = np.flatnonzero(self.alive)
        for vertex in alive[np.argsort(-self._lp.surplus[alive], kind="stable")].tolist():
            if free >> vertex & 1:
                clique.append(vertex)
                free &= int.from_bytes(graph.rows[vertex].tobytes(), "little")
                if not free or len(clique) == size:
                    break
        if size in (None, len(clique)):
            self._search.offer(graph.labels[clique], sum(graph.weights[clique].tolist()))

    def _wander(self, budget: int) -> Slices:
        """Where rounding fails, a tabu search among the favoured vertices seldom does."""
        shares, share = self._lp.shares, self.work // 8
        support = yield from self._graph.narrowed(shares >= min(_LEAST_SUPPORT, shares.max()))
        tabu = TabuTeam(self._search, support)
        tabu.advance(min(share, budget))
        for spent in range(budget, share, budget):
            yield
            tabu.advance(min(share - spent, budget))
        self._lp.work += share


def _relaxation(graph: Subgraph, size: int | None) -> Relaxation:
    lp, n = Relaxation(), len(graph)
    everyone = pack(np.ones(n, bool))
    apart = graph.rows ^ everyone
    clear_diagonal(apart)
    lp.n, lp.words, lp.size = n, len(everyone), size or 0
    lp.apart, lp.alive = apart.view(np.int64), everyone.view(np.int64)
    lp.weights = graph.weights.astype(float)
    lp.class_limit, lp.member_limit = 8 * n, 400 * n
    lp.allocate(surplus=n, shares=n, candidates=n, keys=n)
    lp.allocate(starts=lp.class_limit + 1, costs=lp.class_limit, members=lp.member_limit)
    lp.floor = 0.0 if size is None else lp.weights.min()
    lp.temperature = _FIRST_TEMPERATURE * max(lp.weights.max() - lp.floor, 1)
    return lp

"""A bound from priced cliques, and what it says of each vertex."""

import math

import numpy as np

from fastclique._graphs.storage import NeighbourLists
from fastclique.clique._cover._kernels.prices import Prices, add_cliques, settle
from fastclique.clique._cover.goal import SLICE, Goal, Steps

_HOTTEST, _COOLING, _COLDEST = 0.25, 0.8, 0.005  # stage by stage, as shares of the mean weight
_ROUNDS = 10  # between two searches for cliques
_LEAST_STAGES, _MOST_STAGES = 6, 60
_STALLED = 0.03  # three stages that close less of the gap than this end the pricing


class Pricing:
    """For any prices of 0 or more, a set weighs at most all of them plus its members' surpluses."""

    def __init__(self, graph: NeighbourLists, weights: np.ndarray) -> None:
        self._graph, self._weights, n = graph, weights.astype(float), len(graph)
        cliques, members = 4 * n + len(graph.indices) // 2, 4 * (n + len(graph.indices))
        slots = 1 << (4 * cliques).bit_length()
        self._ws = ws = Prices().allocate(
            starts=cliques + 1,
            price=cliques,
            members=members,
            known=slots,
            **dict.fromkeys(("share", "surplus", "key", "seen", "joinable"), n),
        )
        ws.clique_limit, ws.member_limit, ws.known_mask, ws.random = cliques, members, slots - 1, 1
        ws.key[:] = np.random.default_rng(0).integers(2**62, size=n)
        ws.share[:], ws.surplus[:] = 1, self._weights
        self.bound, self.surplus = math.inf, self._weights

    @property
    def shares(self) -> np.ndarray:
        """How much of each vertex the linear relaxation takes, roughly."""
        return self._ws.share

    def run(self, goal: Goal) -> Steps:
        """Lower the goal's ceiling until that stalls."""
        bounds: list[float] = []
        while len(bounds) < _MOST_STAGES:
            heat = max(_HOTTEST * _COOLING ** len(bounds), _COLDEST)
            self._ws.temperature = heat * self._weights.mean()
            yield from self._stage()
            self._take_stock()
            goal.limit(math.floor(self.bound))
            bounds.append(self.bound)
            gap = self.bound - goal.record
            if len(bounds) >= _LEAST_STAGES and bounds[-4] - self.bound < _STALLED * gap:
                break

    def useful(self, record: int) -> np.ndarray:
        """Whether each vertex could be in a set that is heavier than the record."""
        return self.bound + np.minimum(self.surplus, 0) >= float(record + 1)

    def _stage(self) -> Steps:
        ws, graph, n, v = self._ws, self._graph, len(self._graph), 0
        while v < n:
            before = ws.work
            v = add_cliques(ws.handle, graph.indptr, graph.indices, v, before + SLICE)
            yield ws.work - before
        rounds = _ROUNDS if 100 * len(graph.indices) < SLICE else 1
        for _ in range(_ROUNDS // rounds):
            before = ws.work
            settle(ws.handle, n, rounds)
            yield ws.work - before

    def _take_stock(self) -> None:
        """Work the surpluses out afresh, and allow for every rounding in that and in `useful`."""
        ws = self._ws
        starts, prices = ws.starts[: ws.count + 1], ws.price[: ws.count]
        members = ws.members[: starts[-1]]
        paid = np.bincount(members, np.repeat(prices, np.diff(starts)), len(self._weights))
        surplus = self._weights - paid
        error = (ws.count + len(paid) + 8) * 2.0**-50 * (paid.sum() + self._weights.sum())
        bound = float(prices.sum() + np.maximum(surplus, 0).sum() + error)
        if bound < self.bound:
            self.bound, self.surplus = bound, surplus

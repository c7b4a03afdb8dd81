"""The exact scheduler in plain Python: branch on users' stations, and bound by zone prices."""

import math
from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from fastclique._clock import now
from fastclique.errors import InfeasibleError, SearchInterrupted
from fastclique.results import Schedule, Status

Shape = tuple[int, ...]
Vertex = tuple[int, ...]
Weights = dict[Vertex, float]
Prices = dict[tuple[int, ...], float]
Node = tuple[list[list[int]], Prices, float]  # each user's allowed stations, prices, a bound

_ROOT_STEPS, _NODE_STEPS = 200, 15


def serve(station: list[int], weight: Weights, blanking: bool) -> list[Vertex]:
    """The heaviest clique once each user has a station: every zone takes its best user."""
    chosen: dict[tuple[int, ...], Vertex] = {}
    for vertex, w in weight.items():
        zone = vertex[1:]
        wanted = station[vertex[0]] == vertex[1] and (w >= 0 or not blanking)
        if wanted and (zone not in chosen or w > weight[chosen[zone]]):
            chosen[zone] = vertex
    return list(chosen.values())


class PricedSearch:
    """Holds the best schedule so far, and searches for a better one."""

    def __init__(self, weight: Weights, shape: Shape, blanking: bool, rel_gap: float) -> None:
        self.weight, self.shape, self.blanking, self.rel_gap = weight, shape, blanking, rel_gap
        users, stations, _ = shape
        if not blanking and users < stations:
            raise InfeasibleError(f"{users} users cannot fill {stations} stations.")
        self.best: list[Vertex] | None = None
        self.value = -math.inf
        self.branches = 0
        self.prices = self._best_benefits([list(range(stations))] * users)
        if -math.inf in self.prices.values():
            raise InfeasibleError("Every user is forbidden from one of the zones.")
        self.bound = math.fsum(self.prices.values())

    def offer(self, clique: list[Vertex]) -> None:
        """Keep this clique if it is a schedule, and the best so far."""
        value = math.fsum(self.weight[v] for v in clique)
        if (self.blanking or len(clique) == len(self.prices)) and value > self.value:
            self.best, self.value = clique, value

    def run(
        self,
        deadline: float,
        progress: Callable[[float, float], object] | None = None,
        first_only: bool = False,
    ) -> Status:
        """Search depth first. The answer says why the search stopped, if it is not optimal."""
        users, stations, _ = self.shape
        stack: list[Node] = [([list(range(stations))] * users, self.prices, self.bound)]
        closed = -math.inf
        try:
            while stack and not (first_only and self.best is not None):
                allowed, prices, bound = stack.pop()
                prices, bound, station = self._tighten(allowed, prices, bound)
                if self.branches == 0:
                    self.prices = prices
                if self._proves(bound) or all(len(own) == 1 for own in allowed):
                    closed = max(closed, bound if self._proves(bound) else self.value)
                else:
                    stack += [(a, prices, bound) for a in self._branch(allowed, prices, station)]
                self.bound = max(self.value, closed, *(node[2] for node in stack))
                if stack and progress:
                    progress(self.value, self.bound)
                if stack and now() >= deadline:
                    return "time_limit"
        except KeyboardInterrupt:
            found = self.best is not None
            raise SearchInterrupted(self.result("interrupted") if found else None) from None
        return "heuristic"

    def result(self, status: Status) -> Schedule:
        """The best schedule, called optimal if the bound proves that."""
        if self.best is None and status == "time_limit":
            raise TimeoutError("No schedule was found within time_limit.")
        if self.best is None:
            raise InfeasibleError("The forbidden associations leave no schedule.")
        assignment = np.full(self.shape[1:], -1)
        for u, b, z in self.best:
            assignment[b, z] = u
        return Schedule._of(
            self.shape[0],
            assignment,
            value=self.value,
            bound=max(self.bound, self.value),
            prices=list(self.prices.values()),
            status="optimal" if self._proves(self.bound) else status,
            branches=self.branches,
        )

    def _proves(self, bound: float) -> bool:
        slack = 0.0 if self.best is None else self.rel_gap * abs(self.value)
        return bound <= self.value + slack

    def _best_benefits(self, allowed: list[list[int]]) -> Prices:
        """The colouring bound's prices: each zone is a colour class, and costs its heaviest."""
        zones = product(*map(range, self.shape[1:]))
        best = dict.fromkeys(zones, 0.0 if self.blanking else -math.inf)
        for (u, b, z), w in self.weight.items():
            if b in allowed[u]:
                best[b, z] = max(best[b, z], w)
        return best

    def _gains(self, prices: Prices) -> list[list[float]]:
        """What each user would gain at each station, buying every zone that is worth its price."""
        gain = [[0.0] * self.shape[1] for _ in range(self.shape[0])]
        for (u, b, z), w in self.weight.items():
            gain[u][b] += max(0.0, w - prices[b, z])
        return gain

    def _tighten(
        self, allowed: list[list[int]], prices: Prices, bound: float
    ) -> tuple[Prices, float, list[int]]:
        """Raise the prices of oversold zones and cut those of unsold ones; keep the best bound."""
        bound = min(bound, math.fsum(self._best_benefits(allowed).values()))
        best, lowest, pace = prices, math.inf, 2.0
        for _ in range(_NODE_STEPS if self.branches else _ROOT_STEPS):
            gain = self._gains(prices)
            station = [max(own, key=gain[u].__getitem__) for u, own in enumerate(allowed)]
            terms = [*prices.values(), *(gain[u][b] for u, b in enumerate(station))]
            total = math.fsum(terms)
            if total < lowest:
                best, lowest = prices, total
            else:
                pace *= 0.95
            bound = min(bound, total + 1e-15 * sum(map(abs, terms)))  # room for rounding
            self.offer(serve(station, self.weight, self.blanking))
            excess = dict.fromkeys(prices, -1)
            for (u, b, z), w in self.weight.items():
                excess[b, z] += station[u] == b and w > prices[b, z]
            if self._proves(bound) or self.best is None or not any(excess.values()):
                break
            length = pace * (total - self.value) / sum(e * e for e in excess.values())
            floor = 0.0 if self.blanking else -math.inf
            prices = {zone: max(floor, p + length * excess[zone]) for zone, p in prices.items()}
        return best, bound, station

    def _branch(
        self, allowed: list[list[int]], prices: Prices, station: list[int]
    ) -> Iterator[list[list[int]]]:
        """The user who is most torn never goes to its station, or (searched first) it does."""
        self.branches += 1
        gain = self._gains(prices)
        undecided = [u for u, own in enumerate(allowed) if len(own) > 1]
        u = max(undecided, key=lambda u: sorted(gain[u][b] for b in allowed[u])[-2])
        for own in ([b for b in allowed[u] if b != station[u]], [station[u]]):
            yield [*allowed[:u], own, *allowed[u + 1 :]]

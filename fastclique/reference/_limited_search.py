"""The exact scheduler under limits, in plain Python: give away one zone after another."""

import math
from collections.abc import Callable
from itertools import product

import numpy as np

from fastclique._clock import now
from fastclique.errors import InfeasibleError, SearchInterrupted
from fastclique.reference._rules import Rules, Vertex
from fastclique.results import Schedule, Status

Prices = dict[tuple[int, ...], float]  # of each zone (b, z), and of a place at each station (b,)
Node = tuple[list[Vertex], int, Prices, float]  # a clique, the zones decided, prices, a bound

_ROOT_STEPS, _NODE_STEPS = 200, 8


class LimitedSearch:
    """Holds the best schedule so far, and searches for a better one."""

    def __init__(self, weight: dict[Vertex, float], rules: Rules, rel_gap: float) -> None:
        self.weight, self.rules, self.rel_gap = weight, rules, rel_gap
        self.zones = list(product(*map(range, rules.shape[1:])))
        self.floor = 0.0 if rules.blanking else -math.inf
        self.best: list[Vertex] | None = None
        self.value, self.branches = -math.inf, 0
        self.prices = self._tops(list(weight), 0)
        self.bound = math.fsum(self.prices.values())
        self.prices |= {(b,): 0.0 for b in range(rules.shape[1])}

    def offer(self, clique: list[Vertex]) -> None:
        """Keep this clique if it is a schedule, and the best so far."""
        value = math.fsum(self.weight[v] for v in clique)
        if (self.rules.blanking or len(clique) == len(self.zones)) and value > self.value:
            self.best, self.value = clique, value

    def run(
        self,
        deadline: float,
        progress: Callable[[float, float], object] | None = None,
        first_only: bool = False,
    ) -> Status:
        """Search depth first. The answer says why the search stopped, if it is not optimal."""
        stack: list[Node] = [([], 0, self.prices, self.bound)]
        closed = -math.inf
        try:
            while stack and not (first_only and self.best is not None):
                clique, decided, prices, bound = stack.pop()
                self.offer(clique)
                options = self._options(clique, decided)
                priced = options if decided else list(self.weight)  # the root's prices hold for all
                prices, bound = self._tighten(clique, decided, priced, prices, bound)
                if self.branches == 0:
                    self.prices = prices
                if self._proves(bound):
                    closed = max(closed, bound)
                else:  # the best user of the next zone goes on top
                    self.branches += 1
                    here = [v for v in options if v[1:] == self.zones[decided]]
                    grown = [[*clique, v] for v in sorted(here, key=self.weight.__getitem__)]
                    for child in [clique] * self.rules.blanking + grown:
                        stack.append((child, decided + 1, prices, bound))
                self.bound = max([self.value, closed, *(node[3] for node in stack)])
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
            raise InfeasibleError("max_zones and max_users leave no schedule.")
        assignment = np.full(self.rules.shape[1:], -1)
        for u, b, z in self.best:
            assignment[b, z] = u
        return Schedule._of(
            self.rules.shape[0],
            assignment,
            value=self.value,
            bound=max(self.bound, self.value),
            prices=[self.prices[zone] for zone in self.zones],
            status="optimal" if self._proves(self.bound) else status,
            branches=self.branches,
            max_zones=self.rules.max_zones,
            max_users=self.rules.max_users,
            station_prices=[self.prices[b,] for b in range(self.rules.shape[1])],
        )

    def _proves(self, bound: float) -> bool:
        if self.best is None:
            return bound == -math.inf
        return self.rel_gap == math.inf or bound <= self.value + self.rel_gap * abs(self.value)

    def _options(self, clique: list[Vertex], decided: int) -> list[Vertex]:
        """The associations that the open zones can still take."""
        rules, left = self.rules, set(self.zones[decided:])
        if not rules.blanking and not all(rules.can_fill(clique, b) for b, _ in left):
            return []
        return [v for v in self.weight if v[1:] in left and rules.fits(v, clique)]

    def _tops(self, options: list[Vertex], decided: int) -> Prices:
        tops: Prices = dict.fromkeys(self.zones[decided:], self.floor)
        for v in options:
            tops[v[1:]] = max(tops[v[1:]], self.weight[v])
        return tops

    def _tighten(
        self,
        clique: list[Vertex],
        decided: int,
        options: list[Vertex],
        prices: Prices,
        bound: float,
    ) -> tuple[Prices, float]:
        """Raise the prices of what is oversold and cut those of what is unsold; keep the best."""
        earned = [self.weight[v] for v in clique]
        bound = min(bound, math.fsum([*earned, *self._tops(options, decided).values()]))
        supply = dict.fromkeys(self.zones[decided:], 1)
        for b, most in enumerate(self.rules.max_users):
            supply[b,] = most - len(self.rules.members(clique, b))
        best, lowest, pace = prices, math.inf, 2.0
        for _ in range(_NODE_STEPS if self.branches else _ROOT_STEPS):
            if self._proves(bound) or self.best is None:
                break
            terms = [*earned, *(count * prices[good] for good, count in supply.items())]
            excess = {good: -count for good, count in supply.items()}
            for u in range(self.rules.shape[0]):
                profit, goods = self._basket(u, clique, options, prices)
                terms.append(profit)
                for good in goods:
                    excess[good] += 1
            total = math.fsum(terms) + 1e-14 * sum(map(abs, [*terms, *prices.values()]))
            if total < lowest:
                best, lowest, bound = prices, total, min(bound, total)
            else:
                pace *= 0.95
            length = pace * (total - self.value) / max(1, sum(e * e for e in excess.values()))
            prices = prices | {
                good: max(prices[good] + length * e, self.floor if len(good) == 2 else 0.0)
                for good, e in excess.items()
            }
        return best, bound

    def _basket(
        self, u: int, clique: list[Vertex], options: list[Vertex], prices: Prices
    ) -> tuple[float, list[tuple[int, ...]]]:
        """A user's best profit, and what it buys: zones of one station and, if new, a place."""
        held = sum(v[0] == u for v in clique)
        offers = [(self.weight[v] - prices[v[1:]], v[1:]) for v in options if v[0] == u]
        offers.sort(reverse=True)
        best: tuple[float, list[tuple[int, ...]]] = 0.0, []
        for b in range(self.rules.shape[1]):
            bought = [(gain, zone) for gain, zone in offers if zone[0] == b and gain > 0]
            bought = bought[: self.rules.max_zones[u] - held] + [(-prices[b,], (b,))] * (not held)
            if (profit := math.fsum(gain for gain, _ in bought)) > best[0]:
                best = profit, [good for _, good in bought]
        return best

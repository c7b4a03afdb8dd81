"""A heaviest clique by branch and bound, with a colouring bound, on Python's sets."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from fastclique._clock import Watch
from fastclique._graphs.convert import as_graph
from fastclique._graphs.start import checked_start
from fastclique.errors import InfeasibleError, SearchInterrupted
from fastclique.results import Clique, Status


def max_weight_clique(
    graph: Any,
    weights: Any = None,
    *,
    size: int | None = None,
    time_limit: float | None = None,
    workers: int = 1,
    progress: Callable[[Any, Any], object] | None = None,
    start: Any = None,
) -> Clique:
    """The twin of `fastclique.max_weight_clique`. It uses one thread, whatever `workers` says.

    >>> max_weight_clique(fc.Graph.from_edges(3, [(0, 1)]), weights=[2, 2, 3]).vertices
    [0, 1]
    """
    watch = Watch(time_limit, progress)
    graph = as_graph(graph, weights)
    search = _Search(graph, size)
    if start is not None:
        members = checked_start(graph, start, size, independent=False).tolist()
        search.offer([v for v in members if size or search.weights[v] > 0])
    try:
        for _ in search.extend([], search.candidates):
            if watch.expired():
                if search.best is None:
                    raise TimeoutError(f"No clique of {size} vertices was found in time.")
                return search.result("time_limit")
            if search.best is not None:
                watch.report(search.shown(search.best_weight), search.shown(search.bound))
    except KeyboardInterrupt:
        found = None if search.best is None else search.result("interrupted")
        raise SearchInterrupted(found) from None
    if search.best is None:
        raise InfeasibleError(f"No clique has {size} vertices.")
    return search.result("optimal")


class _Search:
    """The graph, and the best clique so far."""

    def __init__(self, graph: Any, size: int | None) -> None:
        self.size = size
        self.labels = graph.labels.tolist()
        # Floats become whole multiples of one unit, so that every sum is exact.
        exact = [Fraction(weight) for weight in graph.weights.tolist()]
        self.parts = max((weight.denominator for weight in exact), default=1)
        self.weights = [int(weight * self.parts) for weight in exact]
        self.are_floats = graph.weights.dtype.kind == "f"
        number = {label: v for v, label in enumerate(self.labels)}
        self.adjacent = [
            {number[other] for other in graph.neighbours(label).tolist()} for label in self.labels
        ]
        useful = [v for v in range(graph.n) if size is not None or self.weights[v] > 0]
        self.candidates = sorted(useful, key=lambda v: -self.weights[v])
        self.best: list[int] | None = None if size else []
        self.best_weight = -math.inf if size else 0
        self.bound = max(self.best_weight, self.ceiling(self.leaders(self.candidates)))

    def offer(self, clique: list[int]) -> None:
        weight = sum(self.weights[v] for v in clique)
        if self.size in (None, len(clique)) and weight > self.best_weight:
            self.best, self.best_weight = clique, weight

    def extend(self, clique: list[int], candidates: list[int]) -> Iterator[None]:
        """Try each candidate in the clique, and then without it. Pause before each step."""
        stack = [(clique, candidates)]
        while stack:
            clique, candidates = stack.pop()
            self.offer(clique)
            leaders = self.leaders(candidates)
            if not candidates or self.ceiling(clique + leaders) <= self.best_weight:
                continue
            yield
            if leaders == candidates:  # No two share a colour, so all are adjacent.
                stack.append(((clique + leaders)[: self.size], []))
                continue
            vertex, *rest = candidates
            stack.append((clique, rest))
            stack.append(([*clique, vertex], [v for v in rest if v in self.adjacent[vertex]]))

    def leaders(self, candidates: list[int]) -> list[int]:
        """Colour the candidates greedily, and return the first and heaviest of each colour."""
        colours: list[set[int]] = []
        heaviest = []
        for v in candidates:
            colour = next((c for c in colours if c.isdisjoint(self.adjacent[v])), None)
            if colour is None:
                colours.append({v})
                heaviest.append(v)
            else:
                colour.add(v)
        return heaviest

    def ceiling(self, members: list[int]) -> Any:
        """A clique takes at most one vertex of each colour, so none outweighs these."""
        members = members[: self.size]
        if self.size is not None and len(members) < self.size:
            return -math.inf
        return sum(self.weights[v] for v in members)

    def shown(self, total: Any) -> int | float:
        try:
            return total / self.parts if self.are_floats else total
        except OverflowError:
            return math.inf if total > 0 else -math.inf

    def result(self, status: Status) -> Clique:
        weight = self.shown(self.best_weight)
        bound = weight if status == "optimal" else self.shown(self.bound)
        if status != "optimal" and self.are_floats:
            bound = math.nextafter(bound, math.inf)
        return Clique([self.labels[v] for v in sorted(self.best or [])], weight, bound, status)

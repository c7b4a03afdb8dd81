"""A heaviest independent set by reductions and branching, on Python's sets and exact numbers."""

import math
import sys
from collections.abc import Callable, Generator, Iterator
from fractions import Fraction
from typing import Any

from fastclique._clock import Watch
from fastclique._graphs.convert import as_graph
from fastclique._graphs.graph import Graph
from fastclique._graphs.start import checked_start
from fastclique.errors import SearchInterrupted
from fastclique.results import Clique, Status

_WIDEST = 6  # the largest degree of a struction's centre


class Conflicts:
    """A graph that rules shrink. A rule returns whether it applied at its vertex."""

    def __init__(self, weights: dict[Any, Any], adjacent: dict[Any, set[Any]]) -> None:
        self.weights = dict(weights)
        self.adjacent = {v: adjacent[v] & weights.keys() for v in weights}
        self.certain = 0
        self.changed = dict.fromkeys(weights)
        self._steps: list[Callable[[set[Any]], None]] = []  # each undoes a change, on a set

    @classmethod
    def of(cls, graph: Graph) -> "Conflicts":
        """The vertices of positive weight, by their numbers. Floats become fractions."""
        exact: Any = Fraction if graph.weights.dtype.kind == "f" else int
        weights = {v: exact(w) for v, w in enumerate(graph.weights.tolist()) if w > 0}
        adjacent: dict[int, set[int]] = {v: set() for v in range(graph.n)}
        for u, v in graph._storage.edges().tolist():
            adjacent[u].add(v)
            adjacent[v].add(u)
        return cls(weights, adjacent)

    def reduce(self) -> Iterator[None]:
        rules = (self.outweigh, self.replace, self.transfer, self.merge_twin, self.struction)
        while self.changed:
            batch, self.changed = self.changed, {}
            for v in batch:
                if v in self.weights:
                    any(rule(v) for rule in rules)
                    yield

    def outweigh(self, v: Any) -> bool:
        """A vertex that weighs as much as all its neighbours can replace them."""
        if applies := self.weights[v] >= self.weigh(self.adjacent[v]):
            self.take(v)
        return applies

    def replace(self, v: Any) -> bool:
        """It can also replace one of them, if it outweighs that with those that could join it."""
        around = self.adjacent[v]
        for u in around:
            if self.weights[v] >= self.weigh(around - self.adjacent[u]):
                self.drop(u)
                return True
        return False

    def transfer(self, v: Any) -> bool:
        """If its neighbours are a clique, one of them or v is in the set: v's weight is certain."""
        around, weight = self.adjacent[v], self.weights[v]
        if any(len(around & self.adjacent[u]) < len(around) - 1 for u in around):
            return False
        self._hold(v)
        for u in around:
            self.weights[u] -= weight
            self.changed.update(dict.fromkeys(self.adjacent[u] if len(around) > 1 else ()))
            if self.weights[u] <= 0:
                self.drop(u)
        return True

    def merge_twin(self, v: Any) -> bool:
        """Vertices with the same neighbours go in or stay out together."""
        around = self.adjacent[v]
        quietest = min((self.adjacent[u] for u in around), key=len, default=())
        for twin in quietest:
            if twin != v and self.adjacent[twin] == around:
                self._make({v, twin}, self.weigh({v, twin}), set(around))
                self.drop(v)
                self.drop(twin)
                return True
        return False

    def struction(self, v: Any, growth: int = 0) -> bool:
        """Each independent set of its neighbours that outweighs it becomes a vertex of a clique."""
        around, weight = self.adjacent[v], self.weights[v]
        if len(around) > _WIDEST:
            return False
        sets: list[set[Any]] = [set()]
        for u in around:
            sets += [each | {u} for each in sets if each.isdisjoint(self.adjacent[u])]
        heavy = [
            (each, self.weigh(each) - weight, set().union(*(self.adjacent[u] for u in each)))
            for each in sets
            if self.weigh(each) > weight
        ]
        if len(heavy) > len(around) + growth:
            return False
        self.take(v)
        made: set[Any] = set()
        for members, excess, reach in heavy:
            made.add(self._make(members, excess, (reach & self.weights.keys()) | made))
        return True

    def weigh(self, vertices: Any) -> Any:
        return sum(self.weights[v] for v in vertices)

    def drop(self, v: Any) -> None:
        del self.weights[v]
        for u in self.adjacent.pop(v):
            self.adjacent[u].discard(v)
            self.changed[u] = None

    def take(self, v: Any) -> None:
        around = list(self.adjacent[v])
        self._hold(v)
        for u in around:
            self.drop(u)

    def _hold(self, v: Any) -> None:
        around = set(self.adjacent[v])
        self._steps.append(lambda chosen: chosen.update([v] if chosen.isdisjoint(around) else []))
        self.certain += self.weights[v]
        self.drop(v)

    def _make(self, members: set[Any], weight: Any, around: set[Any]) -> Any:
        new = _Made(len(self._steps))

        def expand(chosen: set[Any]) -> None:
            if new in chosen:
                chosen.remove(new)
                chosen |= members

        self._steps.append(expand)
        self.weights[new], self.adjacent[new], self.changed[new] = weight, around, None
        for u in around:
            self.adjacent[u].add(new)
        return new

    def lift(self, chosen: set[Any]) -> set[Any]:
        """A set of the first graph that weighs `certain` more than this set of what is left."""
        chosen = set(chosen)
        for step in reversed(self._steps):
            step(chosen)
        return chosen

    def parts(self) -> list["Conflicts"]:
        parts, seen = [], set()
        for seed in self.weights:
            if seed not in seen:
                members = [seed]
                seen.add(seed)
                for v in members:
                    members += self.adjacent[v] - seen
                    seen |= self.adjacent[v]
                parts.append(Conflicts({v: self.weights[v] for v in members}, self.adjacent))
        return parts

    def greedy(self) -> set[Any]:
        chosen: set[Any] = set()
        for v in sorted(self.weights, key=self.weights.__getitem__, reverse=True):
            if chosen.isdisjoint(self.adjacent[v]):
                chosen.add(v)
        return chosen

    def bound(self) -> Any:
        """Split what is left into cliques: a set has at most the heaviest vertex of each."""
        total, covered = 0, set()
        for v in sorted(self.weights, key=self.weights.__getitem__, reverse=True):
            if v not in covered:
                total += self.weights[v]
                covered.add(v)
                joinable = self.adjacent[v] - covered
                while joinable:
                    covered.add(u := joinable.pop())
                    joinable &= self.adjacent[u]
        return total


class _Made:
    """The name of a new vertex. Its hash fixes the order of sets, and so the answer."""

    def __init__(self, number: int) -> None:
        self._number = number

    def __hash__(self) -> int:
        return self._number


def heaviest(graph: Conflicts, floor: Any) -> Generator[None, None, tuple[set[Any], Any]]:
    """The heaviest set and its weight, or if that is no more than the floor, perhaps another."""
    yield from graph.reduce()
    parts = graph.parts()
    chosen: set[Any] = set()
    weight, rest = graph.certain, sum(part.bound() for part in parts)
    for part in parts:
        if weight + rest <= floor:
            break
        rest -= part.bound()
        pivot = max(part.weights, key=lambda v: len(part.adjacent[v]))
        best: tuple[set[Any], Any] = set(), 0
        for decide in (Conflicts.take, Conflicts.drop):
            decide(branch := Conflicts(part.weights, part.adjacent), pivot)
            found = yield from heaviest(branch, max(floor - weight - rest, best[1]))
            best = max(best, found, key=lambda each: each[1])
        chosen, weight = chosen | best[0], weight + best[1]
    return graph.lift(chosen), weight


def max_weight_independent_set(
    graph: Any,
    weights: Any = None,
    *,
    time_limit: float | None = None,
    progress: Callable[[Any, Any], object] | None = None,
    start: Any = None,
) -> Clique:
    """The twin of `fastclique.max_weight_independent_set`, for sets of any size.

    >>> max_weight_independent_set(fc.Graph.from_edges(3, [(0, 1), (1, 2)], [2, 3, 2])).vertices
    [0, 2]
    """
    watch, graph = Watch(time_limit, progress), as_graph(graph, weights)
    whole, shown = Conflicts.of(graph), float if graph.weights.dtype.kind == "f" else int
    known = [] if start is None else checked_start(graph, start, None, independent=True).tolist()
    best = max(whole.greedy(), whole.weights.keys() & known, key=whole.weigh)
    weight, bound = whole.weigh(best), whole.bound()

    def result(status: Status) -> Clique:
        labels = graph.labels[sorted(best)].tolist()
        return Clique(labels, shown(weight), _at_least(bound, shown), status)

    search = heaviest(whole, weight)
    try:
        while weight < bound:
            if watch.expired():
                return result("time_limit")
            watch.report(shown(weight), _at_least(bound, shown))
            next(search)
    except StopIteration as end:
        best, weight = max((best, weight), end.value, key=lambda each: each[1])
    except KeyboardInterrupt:
        raise SearchInterrupted(result("interrupted")) from None
    return Clique(graph.labels[sorted(best)].tolist(), shown(weight), shown(weight), "optimal")


def _at_least(bound: Any, shown: Any) -> Any:
    if shown is int:
        return bound
    rounded = float(min(bound, sys.float_info.max))
    return rounded if rounded >= bound else math.nextafter(rounded, sys.float_info.max)

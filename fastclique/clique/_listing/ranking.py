"""The heaviest few cliques: a listing whose least weight rises as it goes."""

import functools
import heapq
import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from fastclique._clock import Watch
from fastclique._graphs.checks import SumOverflowError, whole_number
from fastclique._graphs.convert import as_graph
from fastclique._graphs.graph import Graph, graph_of
from fastclique.clique._heaviest import max_weight_clique
from fastclique.clique._listing.block import CliqueBlock
from fastclique.clique._listing.common import (
    Weight,
    just_above,
    new_walk,
    quick_bound,
)
from fastclique.clique._listing.finding import find_cliques
from fastclique.clique._options import Options
from fastclique.errors import InfeasibleError, SearchInterrupted
from fastclique.results import Clique, Status

_OWN_WORK = 50_000_000  # Most graphs are done by then, and need not compile the main engine.
# Hard graphs hide their heavy cliques, so the listing starts again just below the optimum, and
# then lower by these shares of it. A higher floor costs so much less that little work is repeated.
_DEPTHS = (0.0, 0.05, 0.15)


def heaviest_cliques(
    graph: Any,
    weights: Any = None,
    count: int = 10,
    *,
    size: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Any, Any], object] | None = None,
) -> list[Clique]:
    """The `count` heaviest maximal cliques, heaviest first; fewer if there are no more.

    A clique that no other outweighs has the status "optimal", and the rest "listed". Of cliques
    that tie for the last place, the same ones are kept each time.

    Args:
        graph, weights: As for `max_weight_clique`. A maximal clique keeps its negative weights.
        count: How many to give.
        size: Rank every clique of exactly this many vertices instead, maximal or not.
        time_limit: Seconds, after which the heaviest so far are returned as "time_limit".
        progress: Called with (weight, bound) about ten times a second during a long search.

    Raises:
        SearchInterrupted: Ctrl-C was pressed. Its `result` is the list so far.

    >>> path = fc.Graph.from_edges(4, [(0, 1), (1, 2), (2, 3)], weights=[5, 1, 2, 3])
    >>> fc.heaviest_cliques(path, count=2)
    [Clique(2 vertices, weight=6, optimal), Clique(2 vertices, weight=5, bound=6, listed)]
    """
    size = Options.checked(size, time_limit, 1, progress).size
    watch, count = Watch(time_limit, progress), whole_number("count", count, least=0)
    graph = as_graph(graph, weights)
    if not count or not graph.n or size == 0:
        empty = itertools.islice(find_cliques(graph, size=size), count)
        return [replace(clique, status="optimal") for clique in empty]
    ranking = _Ranking(graph, count, size, watch)
    try:
        return ranking.cliques("listed" if ranking.search() else "time_limit")
    except KeyboardInterrupt:
        raise SearchInterrupted(ranking.cliques("interrupted")) from None


class _Ranking:
    def __init__(self, graph: Graph, count: int, size: int | None, watch: Watch) -> None:
        self._graph, self._count, self._size, self._watch = graph, count, size, watch
        self._bound = quick_bound(graph, size)
        self._heap: list[tuple[Weight, int, tuple[int, ...]]] = []  # the first to go is on top
        self._kept: set[tuple[int, ...]] = set()
        self._best: Weight = -math.inf
        self._turn = itertools.count(step=-1)

    def search(self) -> bool:
        """False if the time ran out."""
        if self._list(-math.inf, _OWN_WORK):
            return True
        if self._watch.expired():
            return False
        graph = graph_of(self._graph._storage, self._graph.weights)
        try:
            best = max_weight_clique(
                graph,
                size=self._size,
                time_limit=self._watch.seconds_left(),
                progress=self._watch.report,
            )
        except InfeasibleError:
            return True
        except TimeoutError:
            return False
        except SumOverflowError:
            return self._list(-math.inf)
        self._bound = best.bound
        if self._size is not None or _is_maximal(graph, best.vertices):
            self._offer(best.weight, tuple(best.vertices))
        for floor in dict.fromkeys(best.weight - _part(best.weight, depth) for depth in _DEPTHS):
            if not self._list(floor):
                return False
            if len(self._heap) == self._count and self._heap[0][0] >= floor:
                return True
        return self._list(-math.inf)

    def _list(self, floor: Weight, most_work: float = math.inf) -> bool:
        """Offer every clique from this weight up that could be kept. False if cut short."""
        walk = new_walk(self._graph, self._size, listing=True)
        while True:
            lightest = self._heap[0][0] if len(self._heap) == self._count else -math.inf
            if lightest >= self._bound:
                return True
            walk.require(max(floor, just_above(lightest)) if lightest > -math.inf else floor)
            if walk.advance(self._count):
                block = CliqueBlock(*walk.block())
                for weight, vertices in zip(block.weights.tolist(), block.tolist(), strict=True):
                    self._offer(weight, tuple(vertices))
            if walk.finished or walk.work > most_work or self._watch.expired():
                return walk.finished
            self._watch.report(self._best, self._bound)

    def _offer(self, weight: Weight, vertices: tuple[int, ...]) -> None:
        if vertices not in self._kept:
            self._kept.add(vertices)
            self._best = max(self._best, weight)
            heapq.heappush(self._heap, (weight, next(self._turn), vertices))
            if len(self._heap) > self._count:
                self._kept.remove(heapq.heappop(self._heap)[2])

    def cliques(self, status: Status) -> list[Clique]:
        graph, bound, ranked = self._graph, self._bound, sorted(self._heap, reverse=True)
        # With a negative weight, a part of a maximal clique may outweigh it.
        if status == "listed" and ranked and (self._size is not None or graph.weights.min() >= 0):
            bound = ranked[0][0]
        return [
            Clique(
                graph._named(np.array(vertices)).tolist(),
                weight,
                bound,
                "optimal" if weight == bound and status == "listed" else status,
            )
            for weight, _, vertices in ranked
        ]


def _is_maximal(graph: Graph, clique: list[int]) -> bool:
    return bool(clique) and not functools.reduce(np.intersect1d, map(graph.neighbours, clique)).size


def _part(weight: Weight, share: float) -> Weight:
    return type(weight)(abs(weight) * share)

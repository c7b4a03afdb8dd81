"""Heaviest independent sets, as cliques of the complement.

The complement of a large sparse graph is huge and hard to search. So simple rules first decide
what they can, and each connected part of the rest is searched on its own.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from fastclique.clique._search import (
    Options,
    heaviest_clique,
    largest_sum,
    overflow_error,
)
from fastclique.clique._storage import MAX_BIT_ROWS, Storage
from fastclique.errors import InfeasibleError, SearchInterrupted
from fastclique.results import Clique, Status

_SPARSE_DEGREE = 32


def heaviest_independent_set(storage: Storage, weights: np.ndarray, options: Options) -> Clique:
    """The answer, in vertex numbers."""
    n = len(storage)
    crowded = n <= MAX_BIT_ROWS and 2 * storage.edge_count() > _SPARSE_DEGREE * n
    if options.size is None and not crowded:
        return _by_parts(_Reduction(storage, weights, options), options)
    try:
        return heaviest_clique(storage.complement(), weights, options)
    except InfeasibleError:
        raise InfeasibleError(f"No independent set has {options.size} vertices.") from None


class _Reduction:
    """What is left of a graph after two rules, each of which keeps some heaviest set.

    A vertex that outweighs all its neighbours together is taken. A lighter vertex with one
    neighbour is taken unless that neighbour is, so its weight counts for certain, and comes off
    the neighbour's.
    """

    def __init__(self, storage: Storage, weights: np.ndarray, options: Options) -> None:
        self.storage, self.original = storage, weights
        self.weights, self.alive = weights.tolist(), weights > 0
        self.certain = 0
        self.taken: list[int] = []
        self.leaves: list[tuple[int, int]] = []
        waiting = dict.fromkeys(np.flatnonzero(self.alive).tolist())
        while waiting and options.seconds_left() != 0:
            batch, waiting = waiting, {}
            for vertex in batch:
                if self.alive[vertex] and options.seconds_left() != 0:
                    waiting.update(dict.fromkeys(self._reduce(vertex)))

    def _reduce(self, vertex: int) -> list[int]:
        """Apply a rule if one fits, and return the vertices that it may have made reducible."""
        around = self._neighbours(vertex)
        if self.weights[vertex] >= sum(self.weights[other] for other in around):
            self.taken.append(vertex)
            self.certain += self.weights[vertex]
            self.alive[[vertex, *around]] = False
            return [further for other in around for further in self._neighbours(other)]
        if len(around) == 1:
            self.leaves.append((vertex, around[0]))
            self.certain += self.weights[vertex]
            self.alive[vertex] = False
            self.weights[around[0]] -= self.weights[vertex]
            return around
        return []

    def _neighbours(self, vertex: int) -> list[int]:
        around = self.storage.neighbours(vertex)
        return around[self.alive[around]].tolist()

    def greedy(self, part: np.ndarray) -> Clique:
        """A quick independent set of one part, bounded by the weight of the whole part."""
        vertices = sorted(part.tolist(), key=lambda vertex: -self.weights[vertex])
        chosen, blocked = [], set()
        for vertex in vertices:
            if vertex not in blocked:
                chosen.append(vertex)
                blocked.update(self._neighbours(vertex))
        weight = sum(self.weights[vertex] for vertex in chosen)
        return Clique(chosen, weight, sum(self.weights[v] for v in vertices), "time_limit")

    def complement_of(self, part: np.ndarray) -> tuple[Storage, np.ndarray]:
        weights = np.array([self.weights[vertex] for vertex in part], self.original.dtype)
        return self.storage.subgraph(part).complement(), weights

    def answer(self, answers: list[Clique], unproved: Status) -> Clique:
        """An independent set of the whole graph, from one of each part."""
        members = {*self.taken, *(vertex for each in answers for vertex in each.vertices)}
        for leaf, stem in reversed(self.leaves):
            if stem not in members:
                members.add(leaf)
        vertices = sorted(members)
        weight = _total(self.original[vertices])
        gap = sum(each.bound - each.weight for each in answers if not each.optimal)
        return Clique(vertices, weight, weight + gap, unproved if gap > 0 else "optimal")

    def parts(self) -> list[np.ndarray]:
        """The vertices of each connected part of what is left, smallest part first."""
        left = np.flatnonzero(self.alive)
        if not len(left):
            return []
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        tails, heads = self.storage.subgraph(left).edges().T
        matrix = coo_array((np.ones(len(tails), bool), (tails, heads)), (len(left), len(left)))
        _, part = connected_components(matrix, directed=False)
        grouped = left[np.argsort(part, kind="stable")]
        return sorted(np.split(grouped, np.cumsum(np.bincount(part))[:-1]), key=len)


def _by_parts(graph: _Reduction, options: Options) -> Clique:
    """Each part has a greedy set and a plain bound, until its search gives better ones."""
    parts = graph.parts()
    if parts and len(parts[-1]) > MAX_BIT_ROWS and options.seconds_left() != 0:
        raise ValueError(
            f"A connected part of {len(parts[-1]):,} vertices is left to search, and the limit "
            f"for independent sets is {MAX_BIT_ROWS:,}."
        )
    answers = [graph.greedy(part) for part in parts]

    def report(weight: Any, bound: Any) -> None:
        so_far = [*answers[:index], Clique([], weight, bound, "time_limit"), *answers[index + 1 :]]
        if options.progress:
            options.progress(
                graph.certain + sum(each.weight for each in so_far),
                graph.certain + sum(each.bound for each in so_far),
            )

    try:
        for index, part in enumerate(parts):
            if options.seconds_left() == 0:
                break
            share = replace(options.share(1 / (len(parts) - index)), progress=report)
            found = heaviest_clique(*graph.complement_of(part), share)
            answers[index] = _improved(answers[index], found, part)
    except KeyboardInterrupt as stop:
        if isinstance(stop, SearchInterrupted) and stop.result:
            answers[index] = _improved(answers[index], stop.result, part)
        raise SearchInterrupted(graph.answer(answers, "interrupted")) from None
    return graph.answer(answers, "time_limit")


def _improved(known: Clique, found: Clique, part: np.ndarray) -> Clique:
    found = replace(found, vertices=part[found.vertices].tolist())
    better = found if found.optimal or found.weight >= known.weight else known
    return replace(better, bound=min(known.bound, found.bound))


def _total(weights: np.ndarray) -> int | float:
    try:
        total = math.fsum(weights) if weights.dtype.kind == "f" else sum(weights.tolist())
    except OverflowError:
        total = math.inf
    if total > largest_sum(weights):
        raise overflow_error(weights)
    return total

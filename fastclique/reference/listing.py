"""The twin of the search that lists cliques: Bron and Kerbosch's, on sets, with no pivot."""

import itertools
from collections.abc import Iterator
from fractions import Fraction

import numpy as np


class Walk:
    """The maximal cliques, or those of one size, a block at a time."""

    def __init__(
        self, n: int, edges: list[list[int]], weights: np.ndarray, size: int | None
    ) -> None:
        self.finished, self.work = False, 0
        self._weights, self._size, self._least = weights.tolist(), size, -np.inf
        self._neighbours: list[set[int]] = [set() for _ in range(n)]
        for u, v in edges:
            self._neighbours[u].add(v)
            self._neighbours[v].add(u)
        self._cliques = self._extend([], set(range(n)), set())
        self._found: list[list[int]] = []

    def _extend(self, clique: list[int], free: set[int], tried: set[int]) -> Iterator[list[int]]:
        if len(clique) == self._size or (self._size is None and not free and not tried):
            if self._weight(clique) >= self._least:
                yield clique
            return
        for v in sorted(free):
            around = self._neighbours[v]
            yield from self._extend([*clique, v], free & around, tried & around)
            free, tried = free - {v}, tried | {v}

    def _weight(self, clique: list[int]) -> int | float:
        return type(self._weights[0])(sum(Fraction(self._weights[v]) for v in clique))

    def require(self, weight: int | float) -> None:
        self._least = weight

    def advance(self, most: int = 100) -> int:
        self._found = list(itertools.islice(self._cliques, most))
        self.finished = len(self._found) < most
        return len(self._found)

    def block(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        weights = list(map(self._weight, self._found))
        huge = any(isinstance(weight, int) and abs(weight) >= 2**63 for weight in weights)
        starts = np.cumsum([0, *map(len, self._found)])
        return np.concatenate(self._found), starts, np.array(weights, object if huge else None)

"""From searches on rounded weights to a proof about the true ones, under the clock and Ctrl-C.

A search on weights that were rounded up proves a bound, and its clique usually weighs just that.
If not, the largest weights made the scale too coarse. Each of them in turn is then forced in, where
it is a constant, and last they are all left out: every such case is searched on a finer scale.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fastclique._clock import Watch
from fastclique._graphs.storage import BitRows, Storage
from fastclique.clique._choice import is_small
from fastclique.clique._drivers.routes import route
from fastclique.clique._drivers.state import Search
from fastclique.clique._kernels.words import LOWEST
from fastclique.clique._options import Options
from fastclique.clique._scale import Exact, Scale, at_least, exact_sum, nearest
from fastclique.errors import InfeasibleError, SearchInterrupted
from fastclique.results import Clique, Status

_OUTLIER = 1 / 16  # a weight above this share of the largest is one of those that set the scale
# Sums within (members + _SLACK) / 2**53 of each other, relatively, count as tied: telling very
# many of them apart would take exponential time. A tiny graph gets a few cases without that slack.
_SLACK, _TINY, _EXACT_CASES = 512, 32, 500


class _Case(NamedTuple):
    """The cliques that have all of `forced`, of weight `offset`, and otherwise only `usable`."""

    forced: list[int]
    offset: Exact
    usable: np.ndarray


def prove(edges: Storage, weights: np.ndarray, options: Options, independent: bool) -> Clique:
    """The heaviest clique, or independent set, in vertex numbers. No sum over one may overflow."""
    proof = _Proof(edges, weights, options, independent)
    try:
        status = proof.run()
    except KeyboardInterrupt:
        raise SearchInterrupted(proof.answer("interrupted")) from None
    if (answer := proof.answer(status)) is not None:
        return answer
    if status == "optimal":
        raise InfeasibleError(f"The graph has no clique of {options.size} vertices.")
    raise TimeoutError(f"No clique of {options.size} vertices was found within the time limit.")


class _Proof:
    def __init__(
        self, edges: Storage, weights: np.ndarray, options: Options, independent: bool
    ) -> None:
        self._edges, self._weights, self._independent = edges, weights, independent
        self._options, self._size = options, options.size
        self._watch = Watch(options.seconds_left(), options.progress)
        self._zero = exact_sum(weights[:0])
        self._best: tuple[list[int], Exact] | None = None
        self._bound: Exact | None = None  # from the first case, which is the whole graph
        self._cases, self._is_small = 0, is_small(edges, independent)
        degrees = edges.degrees()
        self._usable = weights > 0 if self._size is None else degrees >= self._size - 1
        widest = min(int(degrees.max(initial=0)), math.isqrt(int(degrees.sum()))) + 1
        self._longest = len(edges) if independent else widest
        # Reductions add up all the weights, and the engine only those of a clique.
        may_reduce = isinstance(edges, BitRows) and not self._is_small
        self._summed = len(edges) if may_reduce else self._longest

    def run(self) -> Status:
        waiting = [iter([_Case([], self._zero, self._usable)])]
        while waiting:
            if (case := next(waiting[-1], None)) is None:
                waiting.pop()
                continue
            if self._cases and self._watch.expired():
                return "time_limit"
            self._cases += 1
            missing = None if self._size is None else self._size - len(case.forced)
            if not missing:
                self._offer(case.forced)
            if missing == 0 or np.count_nonzero(case.usable) < (missing or 1):
                continue
            is_over, bound = self._search(case, missing)
            if not is_over:
                return "time_limit"
            if not self._reaches(bound):
                waiting.append(self._split(case, missing, bound))
        return "optimal"

    def answer(self, status: Status) -> Clique | None:
        if self._best is None or (self._bound is None and status != "optimal"):
            return None
        vertices, weight = self._best
        if status == "optimal" or self._bound is None or self._bound <= weight:
            return Clique(vertices, nearest(weight), nearest(weight), status)
        return Clique(vertices, nearest(weight), at_least(self._bound), status)

    def _search(self, case: _Case, missing: int | None) -> tuple[bool, Exact]:
        """Whether the search ended, and if so a bound on the case's cliques that beat the best."""
        options, is_first = self._options, self._cases == 1
        scale = Scale(self._weights, case.usable, missing or self._longest, missing or self._summed)
        search = Search(missing, options.workers, scale.ceiling)
        # Floats may have been declined only for their rounding.
        search.has_tried_small = self._is_small and self._weights.dtype.kind != "f"
        search.is_watched = is_first and (options.deadline, options.progress) != (None, None)
        if not is_first and self._best is not None:
            floor = (self._best[1] - case.offset) // scale.unit
            if floor >= scale.ceiling:
                return True, self._best[1]
            search.raise_record(max(floor, LOWEST))
        elif options.start is not None:
            start = options.start[case.usable[options.start]]
            search.offer(start, sum(scale.weights[start].tolist()))
        taken, is_over = LOWEST, True

        def take_stock() -> None:
            nonlocal taken
            if (record := search.record) > taken and (found := search.best()) is not None:
                self._offer(case.forced + found.tolist())
                taken = record
            if is_first:
                self._bound = max(search.ceiling, record) * scale.unit

        try:
            with search:
                for _ in route(search, self._edges, scale.weights, case.usable, self._independent):
                    if search.record >= search.ceiling:
                        break
                    take_stock()
                    if self._watch.expired():
                        is_over = False
                        break
                    self._report()
            if is_over:
                search.ceiling = search.record
        finally:
            take_stock()
        if search.record == LOWEST and self._best is not None:  # the case has no clique at all
            return is_over, self._best[1]
        return is_over, case.offset + search.record * scale.unit

    def _report(self) -> None:
        if self._options.stopped is not None and self._options.stopped.is_set():
            raise KeyboardInterrupt
        if (so_far := self.answer("time_limit")) is not None:
            self._watch.report(so_far.weight, so_far.bound)
        elif self._options.progress is None and self._bound is not None:
            self._watch.report(-math.inf, at_least(self._bound))

    def _offer(self, vertices: list[int]) -> None:
        weight = exact_sum(self._weights[vertices])
        if self._best is None or weight > self._best[1]:
            self._best = sorted(vertices), weight

    def _reaches(self, bound: Exact) -> bool:
        """Whether the best clique is as heavy as this. With none, the search has shown why."""
        if self._best is None or bound <= self._best[1]:
            return True
        vertices, weight = self._best
        if len(self._edges) <= _TINY and self._cases <= _EXACT_CASES:
            return False
        return (bound - weight) * 2**53 <= (len(vertices) + _SLACK) * max(weight, -weight)

    def _split(self, case: _Case, missing: int | None, bound: Exact) -> Iterator[_Case]:
        weights, usable = self._weights, case.usable.copy()
        low, high = (Fraction(float(pick(weights[usable]))) for pick in (np.min, np.max))
        largest = np.abs(weights[usable]).max()
        outliers = np.flatnonzero(usable & (np.abs(weights) >= _OUTLIER * float(largest)))
        for vertex in outliers[np.argsort(-weights[outliers], kind="stable")].tolist():
            usable[vertex] = False
            offset = case.offset + Fraction(weights[vertex])
            if missing and (
                offset + (missing - 1) * low > bound or self._reaches(offset + (missing - 1) * high)
            ):
                continue
            allowed = np.full(len(usable), self._independent)
            allowed[self._edges.neighbours(vertex)] = not self._independent
            yield _Case([*case.forced, vertex], offset, usable & allowed)
            if self._reaches(bound):
                return
        yield case._replace(usable=usable)

"""Search a dense graph by four methods in turn, giving most time to the one likely to end first.

Turns are counted in work, never in seconds, so one thread always gives the same answer.
"""

from functools import cached_property

import numpy as np

from fastclique.clique._engine.branching import UNSTARTED
from fastclique.clique._engine.prices import Pricer
from fastclique.clique._engine.search import SLICE, Search, Slices, Subgraph
from fastclique.clique._engine.teams import BranchTeam, DollTeam, TabuTeam
from fastclique.clique._engine.words import HIGHEST, LOWEST

_FIRST_TURN = 300_000
_PRICING_WORK = 20_000  # for each vertex, about
_TIGHT = 1.15  # a first bound within this ratio of the record marks a graph that suits pricing


def race(search: Search, graph: Subgraph, outside: int) -> Slices:
    """Search these vertices. `outside` bounds the cliques that have any other vertex."""
    waiting = [(graph, search.ceiling)]
    while waiting:
        graph, ceiling = waiting.pop()
        if ceiling <= search.record or len(graph) < (search.size or 1):
            continue
        others = max([outside, *(bound for _, bound in waiting)])
        contest = _Race(search, graph, ceiling)
        while not contest.finished:
            search.ceiling = min(search.ceiling, max(contest.ceiling, others))
            yield
            contest.take_turn()
        waiting += [(piece, contest.ceiling) for piece in contest.pieces]


class _Race:
    """The methods on one graph. Each is set up, and compiled, when its first turn comes."""

    def __init__(self, search: Search, graph: Subgraph, ceiling: int) -> None:
        self._search, self._graph, n = search, graph, len(graph)
        self.pieces: list[Subgraph] = []  # what is left to search when this race has finished
        self._is_over = self._is_priced = False
        self._doll_work = self._pricing_work = 0
        self._tabu = TabuTeam(search, graph)
        self._tabu.advance(min(n * (1000 + n // 8), 2 * SLICE))
        leader = search.workspace(graph)
        leader.depth, leader.ceiling = UNSTARTED, max(min(ceiling, HIGHEST), LOWEST)
        self._branches = BranchTeam(
            search, leader, lambda: search.blank_workspace(n, graph.weights)
        )
        self._branches.advance(_FIRST_TURN)
        self.ceiling = leader.ceiling

    @cached_property
    def _dolls(self) -> DollTeam:
        return DollTeam(self._search, self._graph)

    @cached_property
    def _pricer(self) -> Pricer:
        return Pricer(self._search, self._graph)

    @cached_property
    def _is_dense(self) -> bool:
        """Elsewhere cliques are small and classes large, and the relaxation is slow and loose."""
        return bool(2 * np.bitwise_count(self._graph.rows).sum() > len(self._graph) ** 2)

    @property
    def finished(self) -> bool:
        return self._is_over or self._branches.finished or self._search.record >= self.ceiling

    def take_turn(self) -> None:
        total = self._branches.work + self._doll_work + self._pricing_work
        turn = min(total // 4, SLICE)
        if self._tabu.work < max(total // 32, min(total // 4, 2 * self._tabu.work_at_record)):
            self._tabu.advance(turn // 4)
        elif self._is_pricers_turn(total):
            self._price()
        elif self._is_dolls_turn():
            self._dolls.advance(min(max(self._doll_work, _FIRST_TURN // 8), turn))
            self._doll_work, self._is_over = self._dolls.work, self._dolls.finished
        else:
            self._branches.advance(turn)

    def _price(self) -> None:
        pricer = self._pricer
        pricer.advance()
        self.ceiling = min(self.ceiling, pricer.ceiling)
        self._pricing_work, self._is_priced = pricer.work, pricer.finished
        if pricer.finished:
            self.pieces = pricer.pieces()
            self._is_over = bool(self.pieces)

    def _is_pricers_turn(self, total: int) -> bool:
        """Pricing takes a known time, and pays where its bound is tight or branching hopeless."""
        cost = _PRICING_WORK * len(self._graph)
        if self._is_priced or total < cost // 16 or not self._is_dense:
            return False
        is_tight = self._search.size is not None or self.ceiling < _TIGHT * self._search.record
        if self._branches.forecast() > 1000 * cost and (is_tight or total > cost):
            return self._pricing_work < 8 * self._branches.work
        if is_tight:
            return self._pricing_work < self._branches.work - cost // 4
        return self._pricing_work < (total - 16 * cost) // 8

    def _is_dolls_turn(self) -> bool:
        """Forecasts can be far out, so each of the two proofs is sure of some share."""
        if self._search.size is not None:
            return False
        branching = self._branches.work
        if self._doll_work < max(branching // 24, min(branching // 8, 2 * SLICE)):
            return True
        advantage = self._branches.forecast() / (self._dolls.forecast() + 1)
        return self._doll_work < branching * min(advantage**2, 16)

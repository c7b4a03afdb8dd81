"""Search a dense graph by four methods in turn, giving most time to the one likely to end first.

Turns are counted in work, never in seconds, so one thread always gives the same answer.
"""

from functools import cached_property

import numpy as np

from fastclique.clique._drivers.pricing import Pricer
from fastclique.clique._drivers.state import SLICE, Search, Slices, Subgraph
from fastclique.clique._drivers.teams import BranchTeam, DollTeam, TabuTeam
from fastclique.clique._kernels.branching import UNSTARTED
from fastclique.clique._kernels.words import HIGHEST, LOWEST

_FIRST_TURN = 300_000
_TINY, _THIN = 32, 0.25  # up to these vertices, or this density, the dolls go first
_HUGE = 4096  # beyond these vertices, look at the clock before the first colouring
_LEAST_SHARE = 1 / 24  # forecasts can be far out, so each proof is sure of this beside the other
_EARLY_SHARE = 1 / 12  # on the graphs of codes, dolls stall on a few prefixes and then race ahead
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
        if waiting:
            search.forget_finders()


class _Race:
    """The methods on one graph. Each is set up, and compiled, when its first turn comes."""

    def __init__(self, search: Search, graph: Subgraph, ceiling: int) -> None:
        self._search, self._graph, self.ceiling, n = search, graph, ceiling, len(graph)
        self._density = int(np.bitwise_count(graph.rows).sum()) / n**2
        self.pieces: list[Subgraph] = []  # what is left to search when this race has finished
        self._is_over = self._is_priced = False
        self._doll_work = self._pricing_work = 0
        if search.size is None and (n <= _TINY or self._density <= _THIN):
            self._advance_dolls(min(_FIRST_TURN + 2 * n * n, 2 * SLICE))
        if not self.finished:
            self._tabu.advance(min(n * (1000 + n // 8), 2 * SLICE))
        if not self.finished and n <= _HUGE:
            self._advance_branches(_FIRST_TURN)

    @cached_property
    def _tabu(self) -> TabuTeam:
        return TabuTeam(self._search, self._graph)

    @cached_property
    def _branches(self) -> BranchTeam:
        search, graph = self._search, self._graph
        leader = search.workspace(graph)
        leader.depth, leader.ceiling = UNSTARTED, max(min(self.ceiling, HIGHEST), LOWEST)
        return BranchTeam(search, leader, lambda: search.blank_workspace(len(graph), graph.weights))

    @cached_property
    def _dolls(self) -> DollTeam:
        return DollTeam(self._search, self._graph)

    @cached_property
    def _pricer(self) -> Pricer:
        return Pricer(self._search, self._graph)

    @property
    def finished(self) -> bool:
        return self._is_over or self._search.record >= self.ceiling

    def take_turn(self) -> None:
        total = self._branches.work + self._doll_work + self._pricing_work
        turn = min(total // 2, max(total // 32, SLICE), 4 * SLICE)  # threads wait between turns
        if not self._branches.work:
            self._advance_branches(_FIRST_TURN)
        elif self._tabu.work < max(total // 32, min(total // 4, 2 * self._tabu.work_at_record)):
            self._tabu.advance(turn // 8)
        elif self._is_pricers_turn(total):
            self._price()
        elif self._is_dolls_turn():
            self._advance_dolls(min(max(self._doll_work // 2, _FIRST_TURN // 8), turn))
        else:
            self._advance_branches(turn)

    def _advance_branches(self, budget: int) -> None:
        self._branches.advance(budget)
        self.ceiling = min(self.ceiling, self._branches.members[0].ceiling)
        self._is_over = self._branches.finished

    def _advance_dolls(self, budget: int) -> None:
        self._dolls.advance(budget)
        self._doll_work, self._is_over = self._dolls.work, self._dolls.finished

    def _price(self) -> None:
        pricer = self._pricer
        pricer.advance()
        self.ceiling = min(self.ceiling, pricer.ceiling)
        self._pricing_work, self._is_priced = pricer.work, pricer.finished
        if pricer.finished:
            self.pieces = pricer.pieces()
            self._is_over = bool(self.pieces)

    def _is_pricers_turn(self, total: int) -> bool:
        """Pricing takes a known time, and pays where its bound is tight or branching hopeless.

        Below half density, cliques are small and classes large, and it is slow and loose.
        """
        cost, branches = _PRICING_WORK * len(self._graph), self._branches
        if self._is_priced or total < cost // 16 or self._density <= 0.5:
            return False
        is_tight = self._search.size is not None or self.ceiling < _TIGHT * self._search.record
        if branches.work > 1000 * cost * branches.done**2.7 and (is_tight or total > cost):
            return self._pricing_work < 8 * branches.work
        if is_tight:
            return self._pricing_work < branches.work - cost // 4
        return self._pricing_work < (total - 16 * cost) // 8

    def _is_dolls_turn(self) -> bool:
        if self._search.size is not None:
            return False
        branching_left = self._branches.forecast.work_left
        if not self._doll_work:  # they take some setting up
            return branching_left > 8 * (_FIRST_TURN + len(self._graph) ** 2)
        advantage = 2 * branching_left / (self._dolls.forecast.work_left + 1)
        least = _EARLY_SHARE if self._doll_work < 4 * SLICE else _LEAST_SHARE
        share = min(max(advantage**4, least), 16)
        return self._doll_work < share * self._branches.work

"""Search a graph held as rows of bits by several methods in turn, until one has the proof."""

import numpy as np

from fastclique._graphs.storage import BitRows
from fastclique.clique import _choice
from fastclique.clique._drivers.batches import solve_small
from fastclique.clique._drivers.partition import Partition
from fastclique.clique._drivers.pricing import Pricer
from fastclique.clique._drivers.probe import Probe
from fastclique.clique._drivers.state import Search, Slices, Subgraph
from fastclique.clique._drivers.teams import BranchTeam, DollTeam, TabuTeam


def race(search: Search, graph: Subgraph, outside: int) -> Slices:
    """Search these vertices. `outside` bounds the cliques that have any other vertex."""
    waiting = [(graph, np.ones(len(graph), bool), search.ceiling)]
    while waiting:
        graph, wanted, ceiling = waiting.pop()
        if ceiling <= search.record or np.count_nonzero(wanted) < (search.size or 1):
            continue
        graph = yield from graph.narrowed(wanted)
        is_small = not search.has_tried_small and _choice.is_small(BitRows(graph.rows))
        if is_small and _settle(search, graph):
            continue
        others = max([outside, *(bound for *_, bound in waiting)])
        contest = _Race(search, graph, ceiling)
        for _ in contest.turns():
            search.ceiling = min(search.ceiling, max(contest.standing.ceiling, others))
            yield
        waiting += [(graph, piece, contest.standing.ceiling) for piece in contest.pieces]
        if waiting:
            search.forget_finders()


def _settle(search: Search, graph: Subgraph) -> bool:
    search.work += _choice.SMALL_BUDGET * len(graph) ** 2
    if found := solve_small(graph.rows, graph.weights, search.size):
        search.offer(graph.labels[found[0]], int(found[1]))
    return found is not None


class _Race:
    """The methods on one graph. Each is set up, and compiled, when its first turn comes."""

    def __init__(self, search: Search, graph: Subgraph, ceiling: int) -> None:
        self._search, self._graph, n = search, graph, len(graph)
        density = int(np.bitwise_count(graph.rows).sum()) / n**2
        is_level = bool(graph.weights.min() == graph.weights.max())
        self.standing = _choice.Standing(
            n, density, bool(search.size), is_level, search.record, ceiling
        )
        self.pieces: list[np.ndarray] = []  # the vertices of each graph that is left to search
        self._is_over = False
        self._tabu: TabuTeam | None = None
        self._branches: BranchTeam | None = None
        self._dolls: DollTeam | None = None
        self._pricer: Pricer | None = None
        self._partition: Partition | None = None
        self._probe: Probe | None = None

    def turns(self) -> Slices:
        search, standing, work = self._search, self.standing, self.standing.work
        while True:
            method, budget = _choice.next_turn(standing)
            before = work[method]
            yield from getattr(self, f"_run_{method}")(budget)
            search.work += work[method] - before
            search.work_left, standing.record = standing.branches_left, search.record
            if self._is_over or standing.record >= standing.ceiling:
                return
            if self._probe is not None:
                standing.ceiling = self._probe.lowered(standing.ceiling, work.total())
            # Even with no time at all, a small graph gets a fair clique and a first bound.
            if work["branches"] or work.total() > _choice.SLICE:
                yield

    def _run_tabu(self, budget: int) -> Slices:
        tabu = self._tabu = self._tabu or TabuTeam(self._search, self._graph)
        tabu.advance(budget)
        self.standing.work["tabu"] = tabu.work
        self.standing.tabu_work_at_record = tabu.work_at_record
        yield from ()

    def _run_branches(self, budget: int) -> Slices:
        standing = self.standing
        if self._branches is None:
            self._branches = yield from BranchTeam.on(self._search, self._graph, standing.ceiling)
            self._probe = Probe(self._branches, standing.n**2)
        branches = self._branches
        branches.advance(budget)
        standing.work["branches"] = branches.work
        standing.ceiling = min(standing.ceiling, branches.members[0].ceiling)
        standing.branches_done, standing.branches_left = branches.done, branches.forecast.work_left
        self._is_over = branches.finished

    def _run_dolls(self, budget: int) -> Slices:
        dolls = self._dolls = self._dolls or (yield from DollTeam.on(self._search, self._graph))
        dolls.advance(budget)
        self.standing.work["dolls"], self.standing.dolls_left = dolls.work, dolls.forecast.work_left
        self._is_over = dolls.finished

    def _run_prices(self, budget: int) -> Slices:
        pricer = self._pricer = self._pricer or Pricer(self._search, self._graph)
        yield from pricer.cool(budget)
        self.standing.work["prices"] = pricer.work
        self.standing.ceiling = min(self.standing.ceiling, pricer.ceiling)
        if pricer.finished:
            self.standing.retired.add("prices")
            self.pieces = pricer.pieces()
            self._is_over = bool(self.pieces)

    def _run_partition(self, budget: int) -> Slices:
        partition = self._partition = self._partition or Partition(self._search, self._graph)
        limit = partition.work + budget
        for _ in partition.steps:
            if partition.work >= limit:
                break
            yield
        else:
            self.standing.retired.add("partition")
        self.standing.work["partition"] = partition.work
        self.standing.ceiling = min(self.standing.ceiling, partition.ceiling)

"""The whole method: reduce, split into connected parts, and choose how to search each.

Each search here meets a `Goal`. A branch on prices starts the method again on a smaller graph.
"""

from collections.abc import Generator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from fastclique._graphs.storage import NeighbourLists, spans
from fastclique.clique._cover.components import connected_parts
from fastclique.clique._cover.crowded import as_clique
from fastclique.clique._cover.crown import crown
from fastclique.clique._cover.goal import NOBODY, SLICE, Goal, Steps
from fastclique.clique._cover.local import LocalSearch
from fastclique.clique._cover.pricing import Pricing
from fastclique.clique._cover.reduction import GENTLE, Reduction
from fastclique.clique._cover.shrinking import shrink
from fastclique.clique._cover.tree import Tree, branch_and_reduce

_CROWN_DEPTH = 3  # a crown seldom follows another, and each costs a flow
_CROWN_BOUND = 0.4  # of all the weight: edges cannot bound below half, so a flow would say little
_CROWN_LEAVES = 0.9  # of what the reductions leave, at most, to be worth starting again
_SMALL_PART, _QUICK_WORK = 128, 10_000  # so many vertices usually end within this work for each
_LOCAL_WORK = 2_000  # for each vertex, before and after pricing: a fraction of what that costs
_LOCAL_SHARE = 1 / 16  # later on, unless it keeps finding better sets
_TIGHT = 0.4  # prices that leave this share of the quick cover's gap repay their cost at a branch
_THIN, _CROWDED = 5, 8  # mean degrees: folds win below the first, the engine above the second
_ENGINE_VERTICES = 4096  # the engine could not prove more, and its rows take their square
_RIVAL_VERTICES, _RIVAL_DENSITY = 400, 1 / 12  # on fewer, or denser, it can beat tight prices too
_STRUCK = 0.9  # prices that leave this share of the vertices need no branch to make headway
_DEEPEST, _HELD_ARCS = 40, 4_000_000  # limits on nested graphs, for the stack and for memory
_LIFT_WORK = 200  # for each vertex, between two passes of a better set to the caller


@dataclass(frozen=True)
class Nesting:
    """Where a graph lies in the search."""

    workers: int
    depth: int = 0
    held: int = 0  # the arcs of the graphs around it
    is_priced: bool = False  # whether one of those was branched on by its prices


def solve(goal: Goal, graph: NeighbourLists, weights: np.ndarray, nesting: Nesting) -> Steps:
    """The weights are positive, and their sum fits int64."""
    reduction = yield from shrink(goal, graph, weights, is_new=not nesting.is_priced)
    if not goal.is_met and not (yield from _by_crown(goal, graph, weights, reduction, nesting)):
        yield from goal.pursue(_Remainder(goal, reduction, nesting).solve())
    goal.limit(0)


def _by_crown(
    goal: Goal, graph: NeighbourLists, weights: np.ndarray, rival: Reduction, nesting: Nesting
) -> Generator[int, None, bool]:
    """Meet the goal if a crown leaves less than the reductions did. Returns whether it did.

    The crown is that of the graph as it came, since structions spoil a bipartite graph.
    """
    has_cliques = goal.ceiling < _CROWN_BOUND * int(weights.sum())
    if nesting.depth >= _CROWN_DEPTH or nesting.is_priced or has_cliques:
        return False
    taken, everyone = (yield from crown(graph, weights)), np.ones(len(graph), bool)
    if np.count_nonzero(_beside(graph, everyone, taken)) > _CROWN_LEAVES * rival.ws.left:
        return False
    yield from _restricted(goal, graph, weights, everyone, taken, 0, nesting)
    return True


class _Remainder:
    """What the reductions leave. The goals of its parts add up to the goal of the whole."""

    def __init__(self, goal: Goal, reduction: Reduction, nesting: Nesting) -> None:
        self._goal, self._reduction, self._nesting = goal, reduction, nesting
        self._live, self._spare = reduction.live(), reduction.greedy_order()
        self._chosen = np.zeros(len(self._live), bool)
        self._ceiling = reduction.ws.certain + reduction.ws.total
        self._unlifted_work, self._is_stale = 0, False

    def solve(self) -> Steps:
        """Every part gets a set and a bound before any gets a long search."""
        yield 0
        graph, weights = self._reduction.remainder()
        yield 0
        hard, tree = [], None
        for vertices in connected_parts(graph):
            goal = Goal(int(weights[vertices].sum()))
            if len(vertices) <= _SMALL_PART:
                tree = tree or Tree(graph, weights)
                yield from self._relay(goal, vertices, _try_quickly(goal, tree, vertices))
            if not goal.is_met:
                own = graph if len(vertices) == len(graph) else graph.subgraph(vertices)
                hard.append((goal, vertices, _Part(goal, own, weights[vertices], self._nesting)))
                yield 0
        del tree
        for goal, vertices, part in hard:
            yield from self._relay(goal, vertices, part.survey())
        for goal, vertices, part in hard:
            yield from self._relay(goal, vertices, part.solve())
        self._lift()

    def _relay(self, part: Goal, vertices: np.ndarray, steps: Steps) -> Steps:
        """A part matters only if it beats the record when all the others reach their ceilings."""
        others, weight = self._ceiling - part.ceiling, part.weight
        part.floor = max(part.floor, self._goal.record - others)
        for work in chain(part.pursue(steps), [0]):
            if part.weight > weight:
                weight, self._is_stale = part.weight, True
                self._chosen[vertices] = False
                self._chosen[vertices[part.members]] = True
            self._unlifted_work += work
            if self._unlifted_work > _LIFT_WORK * self._reduction.ws.count:
                self._lift()
            self._ceiling = others + part.ceiling
            self._goal.limit(self._ceiling)
            yield work
            part.floor = max(part.floor, self._goal.record - others)

    def _lift(self) -> None:
        if self._is_stale:
            order = np.concatenate([self._live[self._chosen], self._spare])
            self._goal.offer(*self._reduction.completed(order))
            self._unlifted_work, self._is_stale = 0, False


class _Part:
    """A connected graph that no rule reduces."""

    def __init__(
        self, goal: Goal, graph: NeighbourLists, weights: np.ndarray, nesting: Nesting
    ) -> None:
        self._goal, self._graph, self._weights, self._nesting = goal, graph, weights, nesting

    def survey(self) -> Steps:
        """Find a good set, for the prices to be judged by; then those, and a set that they suit."""
        if not self._nesting.is_priced:
            yield from self._search_locally(self._weights / (np.diff(self._graph.indptr) + 1))
        self._pricing = Pricing(self._graph, self._weights)
        yield from self._pricing.run(self._goal)
        yield from self._search_locally(self._pricing.shares)

    def _search_locally(self, promise: np.ndarray) -> Steps:
        self._local = LocalSearch(self._goal, self._graph, self._weights, np.argsort(-promise))
        return self._local.run(_LOCAL_WORK * len(self._graph))

    def solve(self) -> Steps:
        """The methods take turns by their work, and the first to end has the proof."""
        spent, local = dict.fromkeys(self._methods(), 0), self._local
        while (work := next(method := min(spent, key=spent.__getitem__), None)) is not None:
            spent[method] += work
            yield work
            searched = sum(spent.values())
            due = max(searched * _LOCAL_SHARE, min(searched, 2 * local.work_at_best)) - local.work
            if due > 0 and not self._nesting.is_priced:
                yield from local.run(max(int(due), SLICE // 8))
        self._goal.limit(0)

    def _methods(self) -> list[Steps]:
        goal, graph, weights, nesting = self._goal, self._graph, self._weights, self._nesting
        can_nest = nesting.depth < _DEEPEST and nesting.held < _HELD_ARCS
        if nesting.is_priced and can_nest:
            return [self._branch_on_prices()]
        quick = Reduction(graph, weights, GENTLE, is_reduced=True).quick_bound()
        is_tight = can_nest and goal.ceiling - goal.weight < _TIGHT * (quick - goal.weight)
        degree = len(graph.indices) / len(graph)
        methods = []
        is_rival = len(graph) <= max(_RIVAL_VERTICES, degree / _RIVAL_DENSITY)
        if degree > _THIN and len(graph) <= _ENGINE_VERTICES and (is_rival or not is_tight):
            methods.append(as_clique(goal, graph, weights, nesting.workers))
        if is_tight:
            methods.append(self._branch_on_prices())
        elif degree < _CROWDED or not methods:
            methods.append(branch_and_reduce(goal, graph, weights, nesting.workers))
        return methods

    def _branch_on_prices(self) -> Steps:
        """Strike out what the prices can. If that is little, branch on a heavy, doubtful vertex."""
        goal, graph, weights, pricing = self._goal, self._graph, self._weights, self._pricing
        nesting = replace(self._nesting, is_priced=True)
        useful = pricing.useful(goal.record)
        if useful.mean() > _STRUCK:
            shares = np.minimum(pricing.shares, 0.999)
            v = np.argmax(useful * weights * shares * (1 - shares), keepdims=True)
            yield from _restricted(goal, graph, weights, useful, v, goal.ceiling, nesting)
            useful = pricing.useful(goal.record)
            useful[v] = False
        yield from _restricted(goal, graph, weights, useful, NOBODY, 0, nesting)


def _beside(graph: NeighbourLists, allowed: np.ndarray, taken: np.ndarray) -> np.ndarray:
    """Which of the allowed vertices can join those taken."""
    free, starts = allowed.copy(), graph.indptr[taken]
    free[taken] = free[graph.indices[spans(starts, graph.indptr[taken + 1] - starts)]] = False
    return free


def _restricted(
    goal: Goal,
    graph: NeighbourLists,
    weights: np.ndarray,
    allowed: np.ndarray,
    taken: np.ndarray,
    elsewhere: int,
    nesting: Nesting,
) -> Steps:
    """Search the sets of allowed vertices that hold all those taken. `elsewhere` bounds others."""
    kept, gained = np.flatnonzero(_beside(graph, allowed, taken)), int(weights[taken].sum())
    inner = Goal(int(weights[kept].sum()), max(goal.record - gained, 0))
    deeper = replace(nesting, depth=nesting.depth + 1, held=nesting.held + len(graph.indices))
    steps = solve(inner, graph.subgraph(kept), weights[kept], deeper)
    for work in chain([0], inner.pursue(steps), [0]):
        if inner.weight + gained > goal.weight:
            goal.offer(np.concatenate([taken, kept[inner.members]]), inner.weight + gained)
        goal.limit(max(inner.ceiling + gained, elsewhere))
        yield work
        inner.floor = max(inner.floor, goal.record - gained)


def _try_quickly(goal: Goal, tree: Tree, vertices: np.ndarray) -> Steps:
    before = tree.ws.work
    tree.begin(int(vertices[0]), goal.ceiling, NOBODY)
    if tree.search(goal.record, _QUICK_WORK * len(vertices)) and (found := tree.found()):
        goal.offer(np.searchsorted(vertices, found[0]), found[1])
    goal.limit(tree.ws.bound)
    yield tree.ws.work - before

"""Branch and reduce, on one connected part of a reduced graph at a time."""

from bisect import insort
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from operator import itemgetter

import numpy as np

from fastclique._compile import ensure_compiled
from fastclique._graphs.storage import NeighbourLists
from fastclique.clique._cover._kernels import branching
from fastclique.clique._cover._kernels.workspace import CRAMPED, FINISHED
from fastclique.clique._cover.components import tails_of
from fastclique.clique._cover.goal import SLICE, Goal, Steps
from fastclique.clique._cover.reduction import GENTLE, Reduction

_PIECES_EACH = 16  # for each thread: pieces differ in size, and none is split again


class Tree(Reduction):
    """One thread's own copy of the graph."""

    def __init__(self, graph: NeighbourLists, weights: np.ndarray) -> None:
        super().__init__(graph, weights, GENTLE, is_reduced=True)
        self.make_room()

    def begin(self, seed: int, bound: int, decisions: np.ndarray) -> None:
        branching.begin(self.ws.handle, seed, bound, decisions)

    def search(self, floor: int, work: int) -> bool:
        """Spend about this much work on sets heavier than `floor`. Returns whether it is done."""
        limit = self.ws.work + work
        while (status := branching.branch(self.ws.handle, floor, limit)) == CRAMPED:
            self.make_room()
        return status == FINISHED

    def found(self) -> tuple[np.ndarray, int] | None:
        """The set that a finished search found above its floor, and its weight."""
        root = self.ws.frames[0]
        if root[branching.FOUND] < 0:
            return None
        return self.ws.picks[: root[branching.FOUND]].copy(), int(root[branching.FLOOR])

    def make_room(self) -> None:
        super().make_room()
        self.make_room_for_covers()
        ws = self.ws
        if (need := ws.depth + 2) > ws.frame_limit:
            ws.frame_limit = 32 * need
            ws.allocate(frames=(ws.frame_limit, branching.FRAME_COLUMNS))
        if (need := int(ws.frames[ws.depth, branching.END]) + ws.left) > ws.part_limit:
            ws.part_limit = 2 * need
            ws.allocate(parts=(ws.part_limit, branching.PART_COLUMNS))


def branch_and_reduce(
    goal: Goal, graph: NeighbourLists, weights: np.ndarray, workers: int
) -> Steps:
    """Meet the goal of a connected graph. Several threads share out pieces of the tree."""
    pieces = yield from _pieces(graph, 1 if workers == 1 else _PIECES_EACH * workers)
    trees = [Tree(graph, weights) for _ in range(workers)]
    ensure_compiled(branching.begin)
    ensure_compiled(branching.branch)
    busy: set[Tree] = set()

    def work_on(tree: Tree) -> list[tuple[np.ndarray, int]]:
        finds, floor, end = [], goal.record, tree.ws.work + SLICE
        while tree.ws.work < end:
            if tree not in busy:
                try:
                    tree.begin(0, goal.ceiling, pieces.pop())
                except IndexError:
                    break
                busy.add(tree)
            if tree.search(floor, end - tree.ws.work):
                busy.remove(tree)
                if found := tree.found():
                    finds.append(found)
                    floor = max(floor, found[1])
        return finds

    with ThreadPoolExecutor(max(workers - 1, 1), "fastclique") as threads:
        while pieces or busy:
            others = threads.map(work_on, trees[1:])
            for members, weight in chain(work_on(trees[0]), *others):
                goal.offer(members, weight)
            if not pieces:
                goal.limit(max((tree.ws.bound for tree in busy), default=0))
            yield SLICE


def _pieces(graph: NeighbourLists, count: int) -> Generator[int, None, list[np.ndarray]]:
    """Decisions that split the search, with the largest piece last: v to take v, ~v to drop it."""
    tails = tails_of(graph)
    pieces: list[tuple[int, list[int], np.ndarray]] = [(1, [], np.ones(len(graph), bool))]
    while len(pieces) < count and pieces[-1][0]:
        _, decisions, alive = pieces.pop()
        v = int(np.bincount(tails[alive[tails] & alive[graph.indices]]).argmax())
        for decision, gone in ((v, [v, *graph.neighbours(v)]), (~v, [v])):
            left = alive.copy()
            left[gone] = False
            arcs = int(np.count_nonzero(left[tails] & left[graph.indices]))
            insort(pieces, (arcs, [*decisions, decision], left), key=itemgetter(0))
        yield 20 * len(tails)
    return [np.array(decisions, np.int64) for _, decisions, _ in pieces]

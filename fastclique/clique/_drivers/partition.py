"""For equal weights: find a hidden partition into few classes, then a clique that meets them all.

Graphs made from puzzles and constraint problems have one: a class is the values of one variable.
Greedy colouring misses it. Taking out a largest class again and again, as San Segundo's CliSAT
does, finds it.
"""

from collections.abc import Generator

import numpy as np

from fastclique._graphs.storage import BitRows, unpack
from fastclique.clique._choice import SLICE, is_worth_partitioning
from fastclique.clique._drivers.state import Search, Slices, Subgraph
from fastclique.clique._drivers.teams import TabuTeam
from fastclique.clique._kernels.transversal import Transversal, fill_classes

_TRIES, _TRY_WORK = 8, 400  # for each class; the work is for each vertex left
_OVERHEAD = 200_000
_MENDING_MOVES, _BAN = 400, 8  # to place the members of a class, and before one may go back
_FIRST_RUN, _RUN_GROWTH = 1_000_000, 2  # a fresh start uses what the dead ends have taught


class Partition:
    """`steps` pauses every few milliseconds. When it ends, this method has no more to give."""

    def __init__(self, search: Search, graph: Subgraph) -> None:
        self._search, self._graph, self._weight = search, graph, int(graph.weights[0])
        self.ceiling, self.work = search.ceiling, 0
        self.steps = self._steps()

    def _steps(self) -> Slices:
        if (classes := (yield from self._largest_classes())) is None:
            return
        while fewer := (yield from self._without_last(classes)):
            classes = fewer
        size, count = self._search.size, len(classes)
        self._rule_out(count + 1)
        yield
        if size in (None, count) and max(map(len, classes)) <= 64:
            yield from self._meet_all(classes)

    def _rule_out(self, members: int) -> None:
        """Take in that no clique has this many vertices."""
        if self._search.size is None:
            self.ceiling = min(self.ceiling, (members - 1) * self._weight)
        elif self._search.size >= members:
            self.ceiling = self._search.record

    def _largest_classes(self) -> Generator[None, None, list[list[int]] | None]:
        """None as soon as the classes are bound to be too many."""
        search, n = self._search, len(self._graph)
        apart = BitRows(self._graph.rows).complement().rows
        left = Subgraph(apart, np.ones(n, np.int64), np.arange(n))
        classes: list[list[int]] = []
        while len(left):
            # Classes only get smaller, so one as large as the last will do.
            inner = Search(None, 1, len(classes[-1]) if classes else n)
            tabu = TabuTeam(inner, left)
            for _ in range(_TRIES):
                if inner.record < inner.ceiling:
                    tabu.advance(_TRY_WORK * len(left))
            self.work += tabu.work + _OVERHEAD + len(left) ** 2
            classes.append(found := np.asarray(inner.best()).tolist())
            left = yield from left.narrowed(~np.isin(left.labels, found))
            members = search.size or search.record // self._weight
            if not is_worth_partitioning(len(classes) + len(left) / len(found), members):
                return None
            yield
        return classes

    def _without_last(
        self, classes: list[list[int]]
    ) -> Generator[None, None, list[list[int]] | None]:
        """The largest class can have strays from others, which leaves scraps at the end.

        A tabu search places each member of the smallest class where it turns out fewest others.
        """
        *kept, homeless = sorted(classes, key=len, reverse=True)
        if 2 * len(homeless) > len(kept[len(kept) // 2]):
            return None
        n, rows, count = len(self._graph), self._graph.rows, len(kept)
        colours, homeless = np.full(n, -1), list(homeless)
        for colour, members in enumerate(kept):
            colours[members] = colour
        clashes = np.array([unpack(rows[members], n).sum(axis=0, dtype=int) for members in kept]).T
        bans, rng = np.zeros((n, count), int), np.random.default_rng(0)
        for move in range(_MENDING_MOVES):
            costs = clashes[homeless] + n * (bans[homeless] > move)
            place, colour = divmod(int((costs + rng.random(costs.shape)).argmin()), count)
            around = unpack(rows[vertex := homeless.pop(place)], n)
            ousted = np.flatnonzero(around & (colours == colour))
            clashes[:, colour] += around - unpack(rows[ousted], n).sum(axis=0, dtype=int)
            colours[vertex], colours[ousted] = colour, -1
            bans[ousted, colour] = move + _BAN + rng.integers(_BAN)
            homeless += ousted.tolist()
            self.work += 40_000 + 10 * n
            if not homeless:
                return [np.flatnonzero(colours == colour).tolist() for colour in range(count)]
            yield
        return None

    def _meet_all(self, classes: list[list[int]]) -> Slices:
        graph, state, count = self._graph, Transversal(), len(classes)
        vertices, sizes = np.concatenate(classes), np.array([len(each) for each in classes])
        state.classes = count
        state.carve(rows=(len(graph), count), pools=(count + 1, count))
        state.carve(starts=count, blame=count, order=count + 1, path=count)
        state.starts[:], state.blame[:] = np.cumsum(sizes) - sizes, 1
        for column, members in enumerate(classes):
            adjacent = unpack(graph.rows[members], len(graph))[:, vertices]
            state.rows[:, column] = (adjacent.T << np.arange(len(members))).sum(axis=1)
            yield
        run = 0
        while 0 <= state.depth < count:
            if state.work >= run:
                run = state.work * _RUN_GROWTH + _FIRST_RUN
                state.depth, state.pools[0] = 0, ~(-2 << sizes - 1)
                state.order[:count] = np.argsort((sizes - 1) / state.blame, kind="stable")
            before = state.work
            fill_classes(state.handle, min(run - before, SLICE // 2))
            self.work += state.work - before
            yield
        if state.depth < 0:
            self._rule_out(count)
        else:
            self._search.offer(graph.labels[vertices[state.path]], count * self._weight)

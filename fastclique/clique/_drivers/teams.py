"""The compiled searches as Python drives them: each `advance` spends a budget on every thread."""

import math
from collections.abc import Callable, Generator
from typing import Self

import numpy as np

from fastclique._graphs.storage import pack, unpack
from fastclique.clique._drivers.forecast import Forecast
from fastclique.clique._drivers.orders import load_for_branches, load_for_dolls
from fastclique.clique._drivers.state import Search, Subgraph
from fastclique.clique._kernels.branching import UNSTARTED, branch, branch_sized
from fastclique.clique._kernels.dolls import Dolls, search_dolls
from fastclique.clique._kernels.tabu import CALENDAR, Tabu, wander
from fastclique.clique._kernels.words import HIGHEST, LOWEST, VECTOR
from fastclique.clique._kernels.workspace import (
    ANY_SIZE,
    END,
    NEXT_ROOT,
    SHARED,
    WORDS,
    Workspace,
    new_workspace,
    roughening,
)

_ALONE = 2_000_000  # work that is done before more threads are worth starting
_EXACT_PERCENT = 72  # the optima of longer prefixes usually cost more to find than they save
_LARGE_CLIQUE = 40  # beside a clique of more vertices, only exact optima prune
_SHORT_CUT_LIMIT = 12  # times the work on the exact prefixes, after which doing without has failed


class BranchTeam:
    """Branch and bound. A thread that runs out takes half of the branches nearest the root."""

    def __init__(self, search: Search, leader: Workspace, recruit: Callable[[], Workspace]) -> None:
        self.search, self.members, self.recruit = search, [leader], recruit
        self.kernel = branch if search.size is None else branch_sized
        self.work, self.done, self.forecast = leader.work, 0.0, Forecast(1.0, 2.7)

    @classmethod
    def on(cls, search: Search, graph: Subgraph, ceiling: int) -> Generator[None, None, Self]:
        def recruit() -> Workspace:
            return search.blank_workspace(len(graph), graph.weights)

        yield from load_for_branches(leader := recruit(), graph)
        leader.depth, leader.ceiling = UNSTARTED, max(min(ceiling, HIGHEST), LOWEST)
        return cls(search, leader, recruit)

    def advance(self, budget: int) -> None:
        while self.work > _ALONE and len(self.members) < self.search.workers:
            self.members.append(self.recruit())
        team = self.members if self._has_roots() else self._shared_out()
        self.work += self.search.run(self.kernel, team, budget)
        self.done = self._share_done()
        self.forecast.note(self.work - self.members[0].root_work, self.done)

    @property
    def finished(self) -> bool:
        return not self._has_roots() and all(ws.depth == -1 for ws in self.members)

    def _share_done(self) -> float:
        """Of the tree, if all the branches of a node were alike."""
        left = 0.0
        for ws in self.members:
            levels, share = min(ws.depth + 1, 12), 1.0
            for spare, fanout in zip(ws.lefts[:levels].tolist(), ws.fanouts.tolist(), strict=False):
                share /= max(fanout, 1)
                left += spare * share
        return max(1 - left, 0.0)

    def _has_roots(self) -> bool:
        return bool(self.search.shared[NEXT_ROOT] < self.members[0].root_count)

    def _shared_out(self) -> list[Workspace]:
        busy = [ws for ws in self.members if ws.depth != -1]
        for idle in [ws for ws in self.members if ws.depth == -1]:
            level, giver = min(((_spare_level(ws), ws) for ws in busy), key=lambda pair: pair[0])
            if level == math.inf:
                break
            _hand_over(giver, idle, int(level))
            busy.append(idle)
        return busy


def _spare_level(ws: Workspace) -> float:
    """The first level that can give branches away and leave this thread something to do."""
    lefts = ws.lefts[: ws.depth + 1]
    return int(np.argmax(lefts > 0)) if lefts.sum() > 1 else math.inf


def _hand_over(giver: Workspace, taker: Workspace, level: int) -> None:
    """The taker goes on as the giver would have, halfway through this level's branches."""
    frame = giver.frames[level]
    span, words = slice(frame, giver.arena[frame + END]), giver.arena[frame + WORDS]
    taker.arena[span] = giver.arena[span]
    for name in ("path", "sums", "frames", "fanouts"):
        getattr(taker, name)[: level + 1] = getattr(giver, name)[: level + 1]
    todo, kept = giver.todos[level, :words], giver.lefts[level] // 2
    flags = unpack(todo, 64 * words)
    flags[: np.flatnonzero(flags)[kept]] = False
    taker.todos[level, :words] = pack(flags).view(np.int64)
    todo ^= taker.todos[level, :words]
    taker.pools[level, :words] = giver.pools[level, :words] | todo
    taker.lefts[:level], taker.lefts[level] = 0, giver.lefts[level] - kept
    giver.lefts[level], taker.depth = kept, level


class DollTeam:
    """Östergård's search. Each thread takes the next prefix that no other has begun."""

    @classmethod
    def on(cls, search: Search, graph: Subgraph) -> Generator[None, None, Self]:
        ws = new_workspace(len(graph), graph.weights, None, search.shared)
        yield from load_for_dolls(ws, graph)
        return cls(search, ws)

    def __init__(self, search: Search, ws: Workspace) -> None:
        n, self._weights, self._labels, apart = ws.parts(ws.frame)
        self._earlier = Dolls().allocate(earlier=(n, -(-ws.words // VECTOR) * VECTOR)).earlier
        for word in range(-(-n // 64)):
            self._earlier[64 * word :, word] = ~apart[64 * word :, word]
        vertices = np.arange(n)
        self._earlier[vertices, vertices >> 6] &= ~(-1 << (vertices & 63))
        self.search, self.work = search, 0
        best = search.best()
        is_large = best is not None and len(best) > _LARGE_CLIQUE
        self._begin(exact=n if is_large else n * _EXACT_PERCENT // 100)

    def _begin(self, exact: int) -> None:
        self._shared = np.zeros(SHARED, np.int64)
        self._results = np.zeros(len(self._earlier), np.int64)
        self._exact, self._exact_work = exact, math.inf
        self.members, self.forecast = [self._recruit()], Forecast(5.0, 6.0)

    def _recruit(self) -> Dolls:
        dolls, n = Dolls(), len(self._earlier)
        dolls.n, dolls.weights, dolls.earlier = n, self._weights, self._earlier
        dolls.shared, dolls.results = self._shared, self._results
        dolls.exact, dolls.outer = self._exact, self.search.shared
        dolls.shift = max(int(self._weights.max()).bit_length() + n.bit_length() - 62, 0)
        dolls.heaviest = -(-np.maximum.accumulate(self._weights) >> dolls.shift)
        dolls.carve(
            pools=(n + 2, self._earlier.shape[1]),
            **dict.fromkeys(("optima", "path", "sums", "cursors", "counts", "clique"), n + 2),
        )
        self.search.watch(dolls, self._labels)
        return dolls

    def advance(self, budget: int) -> None:
        n = len(self._earlier)
        if self.work > _SHORT_CUT_LIMIT * self._exact_work:
            self._begin(exact=n)
        while self.work > _ALONE and len(self.members) < self.search.workers:
            self.members.append(self._recruit())
        team = [dolls for dolls in self.members if dolls.depth >= 0]
        self.work += self.search.run(search_dolls, team, budget)
        self.search.raise_record(max(dolls.found for dolls in team))
        begun = min(int(self._shared[NEXT_ROOT]), n)
        self.forecast.note(self.work, begun / (n + 1))
        if begun > self._exact:
            self._exact_work = min(self._exact_work, self.work)

    @property
    def finished(self) -> bool:
        return all(dolls.depth < 0 for dolls in self.members)


class TabuTeam:
    """The tabu search, with other random choices on each thread. It proves nothing."""

    def __init__(self, search: Search, graph: Subgraph) -> None:
        size, number_bits = search.size or 0, len(graph).bit_length()
        bits = 59 - 2 * number_bits - size.bit_length()  # all the scores together fit in 61
        shift, base = roughening(graph.weights, search.size, bits)
        rough = (graph.weights >> shift) - base
        self._scores = rough + size * (rough.max() + 1) << number_bits  # more members come first
        self.search, self._graph = search, graph
        self.work = self.work_at_record = 0
        self.members = [self._recruit(0)]

    def _recruit(self, seed: int) -> Tabu:
        tabu, graph = Tabu(), self._graph
        tabu.n, tabu.words = n, words = graph.rows.shape
        tabu.rows, tabu.weights = graph.rows.view(np.int64), graph.weights
        tabu.scores, tabu.number_bits, tabu.random = self._scores, n.bit_length(), seed
        tabu.wanted, tabu.shared = self.search.size or ANY_SIZE, self.search.shared
        tabu.carve(gains=64 * words, inside=words, allowed=words, releases=CALENDAR * words)
        tabu.carve(members=n, clique=n)
        tabu.gains[:n], tabu.gains[n:] = self._scores + np.arange(n), LOWEST // 2
        tabu.allowed[:] = tabu.everyone = pack(np.ones(n, bool)).view(np.int64)
        self.search.watch(tabu, graph.labels)
        return tabu

    def advance(self, budget: int) -> None:
        while self.work > _ALONE and len(self.members) < self.search.workers:
            self.members.append(self._recruit(len(self.members)))
        before = self.search.record
        self.work += self.search.run(wander, self.members, budget)
        if self.search.record > before:
            self.work_at_record = self.work

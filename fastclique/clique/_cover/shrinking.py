"""How far to take the reductions before any search."""

from collections.abc import Generator

import numpy as np

from fastclique._graphs.storage import NeighbourLists
from fastclique.clique._cover.goal import NOBODY, SLICE, Goal, Steps
from fastclique.clique._cover.reduction import BOLD, GENTLE, Reduction

_GROWTHS = (4, 16, 32, 64)  # the vertices that a struction on trial may add, sweep by sweep
_AGAIN = 0.8  # a sweep that leaves at most this share of the vertices is repeated
_FIRST_CREDIT = 5_000_000  # work for the sweeps, or as much as the plain rules took
_VERTEX_CREDIT = 100_000  # and for each vertex saved: about what it costs to price a few times
_HUGE = 1_500_000  # arcs, one pass over which takes several slices
_BARELY = 0.75  # bold rules that leave this share of what gentle ones do are no better


def shrink(
    goal: Goal, graph: NeighbourLists, weights: np.ndarray, *, is_new: bool
) -> Generator[int, None, Reduction]:
    """Returns the graph reduced. Unless it `is_new`, it is a piece of one that bold rules suit."""
    bold = Reduction(graph, weights, BOLD)
    yield from _reporting(goal, bold, _sweeps(bold, list(_GROWTHS if is_new else _GROWTHS[:1])))
    if is_new and bold.ws.left > _BARELY * _BARELY * len(graph):
        gentle = Reduction(graph, weights, GENTLE)
        yield from _reporting(goal, gentle, _advance(gentle))
        if bold.ws.left > _BARELY * gentle.ws.left and bold.ws.arcs > gentle.ws.arcs:
            return gentle
    return bold


def _sweeps(reduction: Reduction, growths: list[int]) -> Steps:
    """Try ever larger structions, for as long as the vertices that they save pay for the work."""
    ws = reduction.ws
    yield from _advance(reduction)
    allowance = ws.work + max(ws.work, _FIRST_CREDIT) + _VERTEX_CREDIT * ws.left
    while ws.left and growths:
        left, ws.growth, ws.cursor = ws.left, growths[0], 0
        for work in _advance(reduction):
            yield work
            if ws.work > allowance - _VERTEX_CREDIT * ws.left:
                ws.growth = 0
        if not ws.growth:
            return
        if ws.left > _AGAIN * left:
            del growths[0]


def _advance(reduction: Reduction) -> Steps:
    is_done = False
    while not is_done:
        before = reduction.ws.work
        is_done = reduction.advance(SLICE // 8)
        yield reduction.ws.work - before


def _reporting(goal: Goal, reduction: Reduction, steps: Steps) -> Steps:
    """These steps, in whole slices, with a set and a bound each time that the work doubles."""
    unreported = due = 0
    for work in steps:
        unreported += work
        if unreported >= SLICE and reduction.ws.left:
            if reduction.ws.work >= due:
                due = 2 * reduction.ws.work + 100 * reduction.ws.arcs
                yield from _report(goal, reduction)
            yield unreported
            unreported = 0
    yield from _report(goal, reduction)
    yield unreported


def _report(goal: Goal, reduction: Reduction) -> Steps:
    """Even with no time at all, any graph but a huge one gets a fair set and a first bound."""
    pause = [0] if reduction.ws.arcs > _HUGE else []
    yield from pause
    goal.offer(*reduction.completed(reduction.greedy_order() if reduction.ws.left else NOBODY))
    yield from pause
    goal.limit(reduction.quick_bound())

"""The exact search under limits: pivot, check the prices, add columns, and branch."""

from math import inf
from typing import Any

from numba import types

from fastclique._compile import kernel, readonly, step
from fastclique._compile.struct import borrow
from fastclique._record import FULL, PAUSED, PROVED, ROUNDING
from fastclique.scheduling._limited._kernels.bound import appraise
from fastclique.scheduling._limited._kernels.columns import (
    forget_opening,
    lacks_room,
    open_rows,
    read_prices,
    recruit,
    seed_zone,
)
from fastclique.scheduling._limited._kernels.incumbent import (
    Incumbent,
    cutoff,
    find_grain,
    offer,
    open_incumbent,
)
from fastclique.scheduling._limited._kernels.inverse import update_inverse
from fastclique.scheduling._limited._kernels.market import open_market, trade
from fastclique.scheduling._limited._kernels.problem import Problem, open_problem
from fastclique.scheduling._limited._kernels.program import (
    NONE,
    VARIABLES,
    Program,
    clear_program,
    open_program,
)
from fastclique.scheduling._limited._kernels.simplex import (
    PIVOTED,
    RAY,
    SOLVED,
    begin_rebuild,
    continue_rebuild,
    pivot,
)
from fastclique.scheduling._limited._kernels.tree import (
    Tree,
    branch,
    learn,
    most_telling,
    next_node,
    open_tree,
)

_WORK_PER_APPRAISAL = 50  # for each benefit
_MOST_TROUBLES = 3
_STALLED_ROUNDS = 200
_SIGNATURE = (types.UniTuple(types.int64, 5), readonly(types.float64, 3), types.int64)


@kernel(_SIGNATURE)
def search(handles: Any, benefit: Any, budget: int) -> int:
    """Search for about `budget` work. A negative budget resumes.

    PROVED says that no node is left. The tree's bounds say what that proves.
    """
    problem, lp = open_problem(handles[0]), open_program(handles[1])
    tree, best = open_tree(handles[2]), open_incumbent(handles[3])
    market = open_market(handles[4])
    problem.benefit = borrow(benefit, 0, problem.users, problem.frame)
    if budget >= 0:
        _begin(problem, lp, tree, best)
    end = lp.work + abs(budget)
    while lp.work < end:
        if lacks_room(problem, lp):
            lp.short = VARIABLES
        if lp.short or tree.count + 2 > tree.room:
            return FULL
        if lp.entering != NONE:
            update_inverse(lp)
        elif not market.closed:
            lp.work += trade(problem, market)
            if market.closed:
                _appraise(problem, lp, tree, best)
                open_rows(problem, lp, best.price, best.station_price)
                tree.due += lp.work
        elif problem.seeded < problem.frame:
            seed_zone(problem, lp, market)
            lp.rebuilt = 0
        elif lp.rebuilt != NONE:
            continue_rebuild(lp)
        elif lp.drifted or lp.pivots > 20 * lp.count:
            _rebuild(lp)
        else:
            due = lp.work > tree.due or (lp.objective <= cutoff(best) and not tree.doubted)
            state = PIVOTED if due else pivot(lp)
            if (due or state != PIVOTED) and not _take_stock(problem, lp, tree, best, state):
                return PROVED
    return PAUSED


@step()
def _begin(problem: Problem, lp: Program, tree: Tree, best: Incumbent) -> None:
    """Start at the prices in `problem`, which are the colouring bound's."""
    clear_program(lp)
    lp.nudge = 0.05 * min(max(best.rel_gap, ROUNDING), 1e-7) * problem.typical
    problem.seeded = tree.node = tree.open_count = tree.troubles = tree.doubted = tree.rounds = 0
    tree.count, tree.bound, tree.closed = 1, inf, -inf
    tree.due = _WORK_PER_APPRAISAL * problem.users * problem.frame
    best.value, best.enough, best.grain = -inf, -2.0 * problem.frame * problem.largest, 0.0
    _appraise(problem, lp, tree, best)


@step()
def _rebuild(lp: Program) -> None:
    for v in range(lp.count):
        lp.wanted[v] = lp.basic[v]
    begin_rebuild(lp)


@step()
def _appraise(problem: Problem, lp: Program, tree: Tree, best: Incumbent) -> None:
    bound = appraise(problem)
    lp.work += problem.users * problem.frame // 2
    tree.rounds += 1
    if bound < tree.bound:
        tree.bound, tree.rounds = bound, 0
        if tree.count == 1:
            for j in range(problem.frame):
                best.price[j] = problem.price[j]
            for b in range(problem.stations):
                best.station_price[b] = problem.station_price[b]


@step()
def _take_stock(problem: Problem, lp: Program, tree: Tree, best: Incumbent, state: int) -> bool:
    """Close the node, add columns, or branch. False when no node is left."""
    tree.due = lp.work + _WORK_PER_APPRAISAL * (problem.users * problem.frame + lp.live_cells)
    split = NONE
    if state == SOLVED:
        split = most_telling(problem, lp, tree)
        offer(problem, lp, best)
    # Along a ray the bound falls for ever, unless a missing column stops it.
    distance, growth = 0.05 * problem.typical + 1e-320 if state == RAY else 0.0, 2.0
    while True:
        read_prices(problem, lp, distance)
        _appraise(problem, lp, tree, best)
        if tree.bound <= cutoff(best):
            if best.value > -inf:
                learn(tree, max(tree.bound, best.value))
            return _close(problem, lp, tree, best)
        tight = state == SOLVED and tree.bound - lp.objective <= 4 * lp.nudge * problem.frame
        if not (tight and split != NONE) and recruit(problem, lp, distance):
            tree.doubted = 0
            return True
        distance, growth = distance * growth, min(2 * growth, 1e6)
        if not 0 < distance < 1e300:
            break
    if split != NONE:
        if tree.count == 1:
            best.grain = find_grain(problem)  # only now, so that at the root prices prove all
        learn(tree, tree.bound)
        branch(problem, lp, tree, split)
    elif state == PIVOTED and tree.rounds < _STALLED_ROUNDS:
        tree.doubted = lp.objective <= cutoff(best)
    elif tree.troubles < _MOST_TROUBLES:
        # Pivots that circle need larger nudges; a solution that lacks its proof, smaller ones.
        lp.nudge *= 1e3 if state == PIVOTED else 1e-3 if state == SOLVED else 1.0
        tree.troubles, tree.rounds = tree.troubles + 1, 0
        forget_opening(problem, lp)
        _rebuild(lp)
    else:
        return _close(problem, lp, tree, best)  # its bound stays, as a gap that the caller sees
    return True


@step()
def _close(problem: Problem, lp: Program, tree: Tree, best: Incumbent) -> bool:
    _retire(tree, best)
    if next_node(problem, lp, tree, cutoff(best)):
        return True
    _retire(tree, best)
    tree.bound = -inf
    return False


@step(forceinline=True)
def _retire(tree: Tree, best: Incumbent) -> None:
    """Keep the bound of a closed node, unless it holds no schedule, or provably no better one."""
    empty = best.value == -inf and tree.bound <= best.enough
    if not empty and not (best.grain and tree.bound <= best.value + 0.99 * best.grain):
        tree.closed = max(tree.closed, tree.bound)

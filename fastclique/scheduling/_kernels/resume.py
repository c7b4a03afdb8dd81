"""The kernel that bounds by zone prices from a given basis, and tries a few branches at the root.

It contains all of `first_pass` and `search`, which are apart so that a first call compiles less.
"""

from math import inf
from typing import Any

import numpy as np
from numba import types

from fastclique._compile import kernel, readonly, step
from fastclique._compile.struct import FloatRows, borrow
from fastclique._record import (
    FIELDS,
    HINTS,
    INFEASIBLE,
    PAUSED,
    PRICES,
    PROVED,
    ROWS,
    SETTLED,
    WORN,
)
from fastclique.scheduling._kernels.basis import load_basis, reseat, retighten, save_basis
from fastclique.scheduling._kernels.inverse import continue_rebuild
from fastclique.scheduling._kernels.members import clear_members
from fastclique.scheduling._kernels.opening import begin, conclude, open_cold
from fastclique.scheduling._kernels.prices import appraise, open_prices
from fastclique.scheduling._kernels.search import APPRAISALS_BETWEEN_REBUILDS, lower_bound
from fastclique.scheduling._kernels.split import choose_any, choose_torn
from fastclique.scheduling._kernels.state import (
    FEW_BRANCHES,
    NONE,
    PARTNER,
    SMALL_GROUP,
    TOGETHER,
    USER,
    Basis,
    Incumbent,
    Node,
    Problem,
    open_workspace,
)

# Where to start. The first three go on to try a few branches.
COLD = 0  # new problems, stacked along the user axis
WARM = 1  # a new problem, and the basis in the earlier record `saved`
ROOT = 2  # the root that `search` has settled
SAME_NODE = 3  # where the last call paused
CHILD = 4  # a new node, and the basis in hand
OTHER_NODE = 5  # a new node, and a copy of `basis.saved`
_PRESENT, _SAVED, _EARLIER, _OPENING = range(4)  # bases
NO_BASIS = np.empty(0)

_SIGNATURE = (
    types.int64,
    readonly(types.float64, 3),
    types.float64[::1],
    types.float64,
    types.float64,
    types.int64,
    types.int64,
    readonly(types.float64, 1),
)


@kernel(_SIGNATURE)
def resume(
    handle: Any,
    benefits: Any,
    records: Any,
    floor: float,
    rel_gap: float,
    budget: int,
    start: int,
    saved: Any,
) -> int:
    """As those two. A SETTLED node has its pair named, and its basis in `basis.saved`."""
    problem, basis, node, best = open_workspace(handle)
    problem.floor, best.rel_gap, outcome = floor, rel_gap, PROVED
    users, frame = problem.users, problem.frame
    given = borrow(saved, FIELDS if start == WARM else 0, ROWS if len(saved) else 0, frame)
    for i in range(len(benefits) // users):
        at = i * (FIELDS + ROWS * frame)
        problem.benefit = borrow(benefits, i * users * frame, users, frame)
        best.record = borrow(records, at + FIELDS, ROWS, frame)
        outcome = begin(problem, basis, node, best) if start <= WARM else PAUSED
        branches = 0
        if outcome == PAUSED:
            if start == COLD:
                open_cold(problem, basis, node)
            elif (start == WARM) | (start >= CHILD):
                which = _EARLIER if start == WARM else _PRESENT if start == CHILD else _SAVED
                node.stalled = node.troubles = 0
                _take_up(problem, basis, node, which, given)
            outcome = _settle(problem, basis, node, best, budget, start == ROOT)
            if (outcome == SETTLED) & (start <= ROOT):
                outcome, branches = _branch_a_little(problem, basis, node, best, budget)
        outcome = conclude(node, best, borrow(records, at, 1, FIELDS)[0], outcome, branches)
    return outcome


@step()
def _take_up(problem: Problem, basis: Basis, node: Node, which: int, saved: FloatRows) -> None:
    """An earlier problem's basis is dropped if its prices are worse than the colouring bound's."""
    if (which == _SAVED) | (which == _EARLIER):
        load_basis(problem, basis, saved[PRICES], saved[HINTS])
    if which == _EARLIER:
        retighten(problem, basis)
    if which != _OPENING:
        basis.estimate = appraise(problem, basis, node)
    helps = (basis.estimate <= node.bound) & (basis.magnitude <= 100 * problem.scale)
    if (which == _OPENING) | ((which == _EARLIER) & (not helps)):
        open_prices(problem, basis)
        clear_members(problem, basis)
        basis.estimate = appraise(problem, basis, node)
    reseat(problem, basis)


@step()
def _settle(
    problem: Problem, basis: Basis, node: Node, best: Incumbent, budget: int, settled: bool
) -> int:
    """Lower the bound, and name a torn user once the prices are optimal.

    A descent that ends with neither proof nor a torn user was misled by rounding. It is tried
    again, once from the opening prices. If that fails, or the pivots circle, any branch will do:
    the search then ends because the tree is finite.
    """
    budget += basis.work
    while True:
        while (basis.rebuilt != NONE) & (basis.work < budget):
            continue_rebuild(problem, basis)
        outcome = SETTLED if settled else lower_bound(problem, basis, node, best, budget)
        if (outcome != SETTLED) & (outcome != WORN):
            return outcome
        save_basis(problem, basis, basis.saved[PRICES], basis.saved[HINTS])
        if outcome == SETTLED and choose_torn(basis, node):
            return SETTLED
        troubled, settled = basis.wear < APPRAISALS_BETWEEN_REBUILDS, False
        node.troubles += troubled
        if (node.troubles > 3) | (node.stalled > 20 * (problem.frame + problem.users)):
            return SETTLED if choose_any(problem, basis, node, best) else _closed(best)
        which = _OPENING if troubled & (node.troubles == 2) else _PRESENT
        _take_up(problem, basis, node, which, basis.saved)


@step(forceinline=True)
def _closed(best: Incumbent) -> int:
    return PROVED if best.found else INFEASIBLE


@step()
def _branch_a_little(
    problem: Problem, basis: Basis, node: Node, best: Incumbent, budget: int
) -> tuple[int, int]:
    """Most gaps in cellular rates need a branch or two, which cost less than a return to Python.

    Returns the outcome and the branches. If more are needed, the root is PAUSED again.
    """
    root, closed, branches, outcome = node.bound, -inf, 0, SETTLED
    most = 4 if problem.users <= SMALL_GROUP * problem.stations else FEW_BRANCHES
    budget += basis.work
    while True:
        d, which = node.decisions, _SAVED
        if (outcome == SETTLED) & (branches < most):
            decision = node.decided[d]
            decision[USER], decision[PARTNER], decision[TOGETHER] = node.user, node.partner, 1
            d, branches, which = d + 1, branches + 1, _PRESENT
        elif (outcome == PROVED) | (outcome == INFEASIBLE):
            closed = node.bound if node.bound > closed else closed
            while d > 0 and not node.decided[d - 1][TOGETHER]:
                d -= 1
            if d == 0:
                node.bound = closed
                return _closed(best), branches
            node.decided[d - 1][TOGETHER] = 0
        else:
            d = 0
        node.decisions, node.stalled, node.troubles = d, 0, 0
        node.bound = root
        _take_up(problem, basis, node, which, best.record)
        if d == 0:
            return PAUSED, 0
        outcome = _settle(problem, basis, node, best, budget - basis.work, False)

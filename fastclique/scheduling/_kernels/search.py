"""The kernel that every exact search runs: lower the bound by pivots, and round to a schedule.

A first call waits while this compiles, so all that only some searches need has other kernels.
"""

from typing import Any

from numba import types

from fastclique._compile import kernel, readonly, step
from fastclique._compile.struct import borrow
from fastclique._record import (
    FIELDS,
    FULL,
    HINTS,
    INFEASIBLE,
    PAUSED,
    PRICES,
    PROVED,
    ROWS,
    SETTLED,
    UNFIT,
    WORN,
)
from fastclique.scheduling._kernels.basis import mask_members, save_basis
from fastclique.scheduling._kernels.descent import descend
from fastclique.scheduling._kernels.direction import choose_move
from fastclique.scheduling._kernels.incumbent import round_shares
from fastclique.scheduling._kernels.opening import begin, conclude, open_cold
from fastclique.scheduling._kernels.prices import appraise
from fastclique.scheduling._kernels.rows import allowance
from fastclique.scheduling._kernels.state import Basis, Incumbent, Node, Problem, open_workspace

_PIVOTS_BETWEEN_APPRAISALS = 100
APPRAISALS_BETWEEN_REBUILDS = 10
_SIGNATURE = (
    types.int64,
    readonly(types.float64, 3),
    types.float64[::1],
    types.float64,
    types.float64,
    types.int64,
)


@kernel(_SIGNATURE)
def search(
    handle: Any, benefit: Any, record: Any, floor: float, rel_gap: float, budget: int
) -> int:
    """Bound the root of a new problem, for about `budget` work. Returns the record's outcome."""
    problem, basis, node, best = open_workspace(handle)
    problem.floor, best.rel_gap = floor, rel_gap
    problem.benefit = borrow(benefit, 0, problem.users, problem.frame)
    best.record = borrow(record, FIELDS, ROWS, problem.frame)
    outcome = begin(problem, basis, node, best)
    if outcome == PAUSED:
        open_cold(problem, basis, node)
        outcome = lower_bound(problem, basis, node, best, basis.work + budget)
    return conclude(node, best, borrow(record, 0, 1, FIELDS)[0], outcome, 0)


@step()
def lower_bound(problem: Problem, basis: Basis, node: Node, best: Incumbent, budget: int) -> int:
    """Pivot until the work reaches `budget`, at most. A long stall is PAUSED early."""
    outcome = PAUSED
    while (outcome == PAUSED) & (basis.work < budget) & (best.unfit == 0):
        due = (basis.pivots >= _PIVOTS_BETWEEN_APPRAISALS) & (basis.pivots >= basis.ties)
        if basis.frees + 1 >= basis.room:
            outcome = FULL
        elif not due and basis.estimate > best.cutoff and choose_move(problem, basis):
            descend(problem, basis, best)
        else:
            outcome = _take_stock(problem, basis, node, best, due)
            budget = 0 if 2 * node.stalled > problem.frame else budget
    return UNFIT if best.unfit else outcome


@step()
def _take_stock(problem: Problem, basis: Basis, node: Node, best: Incumbent, due: bool) -> int:
    """Appraise the prices and round the shares. PAUSED if the descent should go on."""
    bound = appraise(problem, basis, node)
    noise = 2 * allowance(problem.users, problem.zones, problem.frame, basis.magnitude)
    if (node.decisions == 0) & (bound <= node.bound + noise):
        save_basis(problem, basis, best.record[PRICES], best.record[HINTS])
    node.stalled = 0 if bound < node.bound - noise else node.stalled + basis.pivots
    node.bound = bound if bound < node.bound else node.bound
    basis.wear += 1
    basis.pivots = 0
    round_shares(problem, basis, best)
    if node.bound <= best.enough:
        return PROVED if best.found else INFEASIBLE
    if bound > basis.estimate + 1e-9 * basis.magnitude:
        return WORN
    if not due:
        return SETTLED
    mask_members(problem, basis)
    basis.estimate = bound
    return WORN if basis.wear >= APPRAISALS_BETWEEN_REBUILDS else PAUSED

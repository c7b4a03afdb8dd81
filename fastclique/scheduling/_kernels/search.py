"""The kernel for problems that the first pass leaves open: pivot, and round to a schedule.

A call waits while this compiles, so all that only some searches need has other kernels.
"""

from typing import Any

from numba import types

from fastclique._compile import kernel, step
from fastclique._compile.struct import borrow
from fastclique._record import (
    FIELDS,
    FULL,
    HINTS,
    INFEASIBLE,
    PAUSED,
    PRICES,
    PROVED,
    SETTLED,
    UNFIT,
    WORN,
)
from fastclique.scheduling._kernels.basis import mask_members, save_basis
from fastclique.scheduling._kernels.descent import descend
from fastclique.scheduling._kernels.direction import choose_move
from fastclique.scheduling._kernels.incumbent import round_shares
from fastclique.scheduling._kernels.opening import conclude, open_cold
from fastclique.scheduling._kernels.prices import appraise
from fastclique.scheduling._kernels.rows import allowance
from fastclique.scheduling._kernels.state import Basis, Incumbent, Node, Problem, open_workspace

_PIVOTS_BETWEEN_APPRAISALS = 100
APPRAISALS_BETWEEN_REBUILDS = 10


@kernel((types.int64, types.float64[::1], types.int64))
def search(handle: Any, record: Any, budget: int) -> int:
    """Go on from `first_pass` to bound the root, for about `budget` work. Returns the outcome."""
    problem, basis, node, best = open_workspace(handle)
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

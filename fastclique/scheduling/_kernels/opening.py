"""The first pass over a problem, which ends most searches, and the fields of its record."""

from math import inf
from typing import Any

from numba import types

from fastclique._compile import kernel, readonly, step
from fastclique._compile.struct import Floats, borrow
from fastclique._record import (
    BOUND,
    BRANCHES,
    CANCELLING,
    FIELDS,
    HINTS,
    HUGE,
    OUTCOME,
    PAUSED,
    PRICES,
    PROVED,
    ROWS,
    UNFIT,
    VALUE,
)
from fastclique.scheduling._kernels.basis import seat_gainers
from fastclique.scheduling._kernels.incumbent import offer
from fastclique.scheduling._kernels.members import clear_members
from fastclique.scheduling._kernels.prices import appraise, open_prices
from fastclique.scheduling._kernels.rows import add_up, allowance, cancels, copy, fill, survey
from fastclique.scheduling._kernels.state import Basis, Incumbent, Node, Problem, open_workspace

_REAL = types.float64


@kernel((types.int64, readonly(_REAL, 3), _REAL[::1], _REAL, _REAL))
def first_pass(handle: Any, benefit: Any, record: Any, floor: float, rel_gap: float) -> int:
    """Take up a new problem, and return its record's outcome: PAUSED if it needs a search."""
    problem, basis, node, best = open_workspace(handle)
    problem.floor, best.rel_gap = floor, rel_gap
    problem.benefit = borrow(benefit, 0, problem.users, problem.frame)
    best.record = borrow(record, FIELDS, ROWS, problem.frame)
    outcome = begin(problem, basis, node, best)
    return conclude(node, best, borrow(record, 0, 1, FIELDS)[0], outcome, 0)


@step()
def begin(problem: Problem, basis: Basis, node: Node, best: Incumbent) -> int:
    """Read the benefits. If no user leads at two stations, the leaders are the best schedule."""
    best.found = best.unfit = node.decisions = node.stalled = node.troubles = 0
    best.value = best.futile = best.enough = best.cutoff = node.bound = -inf
    best.grain = best.rounding = 0.0
    frame = problem.frame
    if not survey(problem, problem.floor):
        return UNFIT
    problem.colouring, problem.scale = add_up(problem.top, frame)
    if problem.scale > HUGE * frame:
        return UNFIT  # or a zone has no user at all, which the caller tells apart
    copy(best.record[PRICES], problem.top, frame)
    open_prices(problem, basis)
    copy(best.record[HINTS], basis.hint, frame)
    if _leaders_agree(problem, best):
        offer(problem, best, problem.top, problem.leader)
        return PROVED
    node.bound = problem.colouring + allowance(problem.users, problem.zones, frame, problem.scale)
    fill(basis.unread, frame, 1.0)
    fill(best.trial_user, frame, -1.0)
    basis.reads = basis.pivots = basis.wear = basis.overdrawn = basis.moves = basis.work = 0
    return PAUSED


@step()
def _leaders_agree(problem: Problem, best: Incumbent) -> bool:
    for j in range(problem.frame):
        best.seat[int(problem.leader[j]) + 1] = problem.station_of[j]
    for j in range(problem.frame):
        if (
            best.seat[int(problem.leader[j]) + 1] != problem.station_of[j]
            and problem.leader[j] >= 0
        ):
            return False
    return True


@step()
def open_cold(problem: Problem, basis: Basis, node: Node) -> None:
    """At the opening prices only leaders gain, and each joins the station where it gains most."""
    clear_members(problem, basis)
    basis.estimate = appraise(problem, basis, node)
    seat_gainers(problem, basis)


@step(forceinline=True)
def conclude(node: Node, best: Incumbent, fields: Floats, outcome: int, branches: int) -> int:
    """Fill in the record as if this node were the whole tree, and return its outcome."""
    doubtful = cancels(best.value, best.rounding, best.rel_gap) | (node.bound > best.enough)
    outcome = CANCELLING if (outcome == PROVED) & doubtful else outcome
    fields[VALUE] = best.value if best.found else -inf
    fields[BOUND] = node.bound if node.bound > best.value else best.value
    fields[BRANCHES] = branches
    fields[OUTCOME] = outcome
    return outcome

"""The exact search: lower the bound by pivots, round to a schedule, and branch if a gap stays."""

from math import inf
from typing import Any

from numba import types

from fastclique._compile import kernel, readonly, step
from fastclique._compile.struct import FloatRows, borrow
from fastclique._record import (
    BOUND,
    BRANCHES,
    FIELDS,
    FULL,
    HINTS,
    HUGE,
    INFEASIBLE,
    OUTCOME,
    PAUSED,
    PRICES,
    PROVED,
    ROWS,
    UNFIT,
    VALUE,
)
from fastclique.scheduling._kernels.basis import (
    load_basis,
    reseat,
    retighten,
    save_basis,
    seat_gainers,
)
from fastclique.scheduling._kernels.descent import descend
from fastclique.scheduling._kernels.direction import choose_move
from fastclique.scheduling._kernels.incumbent import offer, round_shares
from fastclique.scheduling._kernels.inverse import continue_rebuild
from fastclique.scheduling._kernels.members import clear_members
from fastclique.scheduling._kernels.polish import polish
from fastclique.scheduling._kernels.prices import appraise, open_prices
from fastclique.scheduling._kernels.rows import add_up, allowance, copy, fill, survey
from fastclique.scheduling._kernels.tree import (
    any_undecided,
    backtrack,
    branch,
    most_torn,
    overall_bound,
    solve_leaf,
)
from fastclique.scheduling._kernels.workspace import (
    DECISIONS_PER_ROOM,
    NONE,
    Workspace,
    open_workspace,
)

_PIVOTS_BETWEEN_APPRAISALS = 100
_WORK_PER_POLISH = 20  # for each benefit, which keeps polishing to about a tenth of the time
_SIGNATURE = (
    types.int64,
    readonly(types.float64, 3),
    types.float64[::1],
    readonly(types.float64, 1),
    types.float64,
    types.float64,
    types.int64,
)


@kernel(_SIGNATURE)
def search(
    handle: Any, benefits: Any, records: Any, start: Any, floor: float, rel_gap: float, budget: int
) -> int:
    """Search each of the problems stacked along the user axis, for at most `budget` work each.

    `start` is an earlier record, or empty. A negative budget resumes a single paused problem.
    Returns the outcome of the last problem; each record holds its own.
    """
    ws, outcome = open_workspace(handle), PROVED
    ws.floor, ws.rel_gap = floor, rel_gap
    previous = borrow(start, FIELDS if len(start) else 0, ROWS if len(start) else 0, ws.frame)
    for i in range(len(benefits) // ws.users):
        at = i * (FIELDS + ROWS * ws.frame)
        ws.benefit = borrow(benefits, i * ws.users * ws.frame, ws.users, ws.frame)
        ws.record = borrow(records, at + FIELDS, ROWS, ws.frame)
        outcome = PAUSED if budget < 0 else _begin(ws)
        if outcome == PAUSED:
            if budget >= 0:
                _open_root(ws, previous, len(start) > 0)
            outcome = _advance(ws, ws.work + abs(budget))
        fields = borrow(records, at, 1, FIELDS)[0]
        fields[VALUE] = ws.value if ws.found else -inf
        fields[BOUND] = overall_bound(ws)
        fields[BRANCHES] = ws.branches
        fields[OUTCOME] = outcome
    return outcome


@step()
def _begin(ws: Workspace) -> int:
    """Read the benefits. If no user leads at two stations, the leaders are the best schedule."""
    ws.found = ws.unfit = ws.branches = ws.decisions = ws.depth = ws.work = ws.polished = 0
    ws.value = ws.enough = ws.cutoff = ws.closed = ws.bound = -inf
    ws.grain = ws.rounding = 0.0
    if not survey(ws, ws.floor):
        return UNFIT
    colouring, ws.scale = add_up(ws.top, ws.frame)
    if ws.scale > HUGE * ws.frame:
        return UNFIT  # or a zone has no user at all, which the caller tells apart
    copy(ws.record[PRICES], ws.top, ws.frame)
    open_prices(ws)
    copy(ws.record[HINTS], ws.hint, ws.frame)
    if _leaders_agree(ws):
        offer(ws, ws.top, ws.leader)
        return PROVED
    ws.bound = colouring + allowance(ws.users, ws.zones, ws.frame, ws.scale)
    return PAUSED


@step()
def _leaders_agree(ws: Workspace) -> bool:
    for j in range(ws.frame):
        ws.seat[int(ws.leader[j]) + 1] = ws.station_of[j]
    for j in range(ws.frame):
        if ws.seat[int(ws.leader[j]) + 1] != ws.station_of[j] and ws.leader[j] >= 0:
            return False
    return True


@step()
def _open_root(ws: Workspace, previous: FloatRows, warm: bool) -> None:
    """Start from an earlier basis, unless its prices are worse than the colouring bound's."""
    fill(ws.unread, ws.frame, 1.0)
    ws.reads = ws.pivots = ws.stalled = ws.troubles = ws.overdrawn = ws.moves = 0
    if warm:
        load_basis(ws, previous[PRICES], previous[HINTS])
        retighten(ws)
        ws.estimate = appraise(ws)
        if ws.estimate <= ws.bound and ws.magnitude <= 100 * ws.scale:
            reseat(ws)
            return
        open_prices(ws)
    clear_members(ws)
    ws.estimate = appraise(ws)
    seat_gainers(ws)


@step()
def _advance(ws: Workspace, budget: int) -> int:
    while ws.work < budget:
        if ws.unfit:
            return UNFIT
        if ws.frees + 1 >= ws.room or ws.decisions >= DECISIONS_PER_ROOM * ws.room:
            return FULL
        if ws.rebuilt != NONE:
            continue_rebuild(ws)
            continue
        due = ws.pivots >= max(_PIVOTS_BETWEEN_APPRAISALS, ws.ties)
        if not due and ws.estimate > ws.cutoff and choose_move(ws):
            descend(ws)
        elif not _take_stock(ws, not due):
            return UNFIT if ws.unfit else PROVED if ws.found else INFEASIBLE
    return PAUSED


@step()
def _take_stock(ws: Workspace, ended: bool) -> bool:
    """Appraise the prices and round the shares; then close, branch or go on. False at the end."""
    bound = appraise(ws)
    noise = 2 * allowance(ws.users, ws.zones, ws.frame, ws.magnitude)
    if ws.branches == 0 and bound <= ws.bound + noise:
        save_basis(ws, ws.record[PRICES], ws.record[HINTS])
    ws.stalled = 0 if bound < ws.bound - noise else ws.stalled + ws.pivots
    ws.bound = min(ws.bound, bound)
    ws.pivots = 0
    round_shares(ws)
    if ws.bound > ws.enough and ws.work > ws.polished + _WORK_PER_POLISH * ws.users * ws.frame:
        polish(ws)
        ws.polished = ws.work
    if ws.bound > ws.enough:
        _decide(ws, ended, bound > ws.estimate + 1e-9 * ws.magnitude)
    if ws.bound <= ws.enough and not backtrack(ws):
        return False
    ws.estimate = appraise(ws)
    reseat(ws)
    return True


@step()
def _decide(ws: Workspace, ended: bool, drifted: bool) -> None:
    """Branch on a torn user once the prices are optimal.

    A descent that ends with neither proof nor a torn user was misled by rounding. It is tried
    again, once from the opening prices. If that fails, or the pivots circle, any branch will do:
    the search then ends because the tree is finite.
    """
    torn = most_torn(ws) if ended and not drifted and ws.estimate > ws.cutoff else NONE
    ws.troubles += ended
    if torn != NONE:
        branch(ws, ws.user[torn], ws.station[torn])
    elif ws.troubles > 3 or ws.stalled > 20 * (ws.frame + ws.users):
        u = any_undecided(ws)
        if u == NONE:
            solve_leaf(ws)
        else:
            branch(ws, u, int(ws.favourite[u]))
    elif ended and ws.troubles == 2:
        open_prices(ws)
        clear_members(ws)

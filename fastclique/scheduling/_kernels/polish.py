"""Improving a rounded schedule by moving one user at a time, for searches that run long."""

from math import inf

from fastclique._compile import step
from fastclique._compile.lanes import (
    LANES,
    larger,
    load_some,
    smaller,
    spread,
    store_some,
    total,
    where,
)
from fastclique.scheduling._kernels.incumbent import offer
from fastclique.scheduling._kernels.workspace import NONE, Workspace

_MOST_SWEEPS = 8


@step()
def polish(ws: Workspace) -> None:
    """Start from the trial schedule, which may have holes, and offer the result."""
    for u in range(ws.users + 1):
        ws.seat[u] = NONE
    for j in range(ws.frame):
        ws.seat[int(ws.trial_user[j]) + 1] = ws.station_of[j]
    for b in range(ws.stations):
        _rank(ws, b)
    for _ in range(_MOST_SWEEPS):
        moved = False
        for u in range(ws.users):
            moved |= _move_if_better(ws, u)
        if not moved:
            break
    for j in range(ws.frame):
        if ws.trial_user[j] < 0:
            ws.trial_benefit[j] = ws.floor
    offer(ws, ws.trial_benefit, ws.trial_user)


@step()
def _rank(ws: Workspace, b: int) -> None:
    """The two best benefits among a station's users. A hole counts as a heavy loss."""
    end = (b + 1) * ws.zones
    for j in range(b * ws.zones, end, LANES):
        best = second = spread(max(ws.floor, -2 * ws.scale))
        who = spread(-1.0)
        for u in range(ws.users):
            if ws.seat[u + 1] == b:
                benefit = load_some(ws.benefit[u], j, end - j, -inf)
                who = where(benefit > best, float(u), who)
                second = larger(second, smaller(benefit, best))
                best = larger(benefit, best)
        store_some(ws.trial_benefit, j, end - j, best)
        store_some(ws.trial_second, j, end - j, second)
        store_some(ws.trial_user, j, end - j, who)


@step()
def _move_if_better(ws: Workspace, u: int) -> bool:
    """Move a user to where it adds the most to what the others would earn without it."""
    seat = choice = ws.seat[u + 1]
    highest = 0.0
    for b in range(ws.stations):
        added, end = spread(0.0), (b + 1) * ws.zones
        for j in range(b * ws.zones, end, LANES):
            leads = load_some(ws.trial_user, j, end - j, 0.0) == float(u)
            best = load_some(ws.trial_benefit, j, end - j, 0.0)
            rival = where(leads, load_some(ws.trial_second, j, end - j, 0.0), best)
            added = added + larger(load_some(ws.benefit[u], j, end - j, -inf) - rival, 0.0)
        if total(added) > highest:
            choice, highest = b, total(added)
    if choice != seat:
        ws.seat[u + 1] = choice
        _rank(ws, choice)
        _rank(ws, max(seat, 0))
    return choice != seat

"""The kernel that improves a schedule by moving one user at a time, with some noise to anneal."""

from math import inf, log
from typing import Any

from numba import types

from fastclique._compile import kernel, step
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
from fastclique.scheduling._kernels.state import NONE, Incumbent, Problem, open_workspace

_PRIME = 2**31 - 1
_MOST_NOISE = 6.0  # in units of the heat


@kernel((types.int64, types.int64[::1], types.int64, types.float64, types.int64))
def polish(handle: Any, seats: Any, sweeps: int, heat: float, seed: int) -> int:
    """Move on from each user's station in `seats`, and offer the result. Returns the sweeps made.

    With no seats, start from the schedule on trial, which may have holes.
    """
    problem, _, _, best = open_workspace(handle)
    for u in range(problem.users):
        best.seat[u + 1] = seats[u] if len(seats) else NONE
    for j in range(0 if len(seats) else problem.frame):
        best.seat[int(best.trial_user[j]) + 1] = problem.station_of[j]
    for b in range(problem.stations):
        _rank(problem, best, b)
    made, moved = 0, True
    while moved & (made < sweeps):
        made, moved = made + 1, heat > 0
        for u in range(problem.users):
            seat = best.seat[u + 1]
            best.seat[u + 1], seed = _best_seat(problem, best, u, heat, seed)
            if best.seat[u + 1] != seat:
                _rank(problem, best, best.seat[u + 1])
                _rank(problem, best, max(seat, 0))
                moved = True
    for u in range(len(seats)):
        seats[u] = best.seat[u + 1]
    for j in range(problem.frame):
        if best.trial_user[j] < 0:
            best.trial_benefit[j] = problem.floor
    offer(problem, best, best.trial_benefit, best.trial_user)
    return made


@step()
def _rank(problem: Problem, best: Incumbent, b: int) -> None:
    """The two best benefits among a station's users. A hole counts as a heavy loss."""
    end = (b + 1) * problem.zones
    for j in range(b * problem.zones, end, LANES):
        top = second = spread(max(problem.floor, -2 * problem.scale))
        who = spread(-1.0)
        for u in range(problem.users):
            if best.seat[u + 1] == b:
                benefit = load_some(problem.benefit[u], j, end - j, -inf)
                who = where(benefit > top, float(u), who)
                second = larger(second, smaller(benefit, top))
                top = larger(benefit, top)
        store_some(best.trial_benefit, j, end - j, top)
        store_some(best.trial_second, j, end - j, second)
        store_some(best.trial_user, j, end - j, who)


@step()
def _best_seat(
    problem: Problem, best: Incumbent, u: int, heat: float, seed: int
) -> tuple[int, int]:
    """Where a user adds the most to what the others would earn without it, and the next seed."""
    choice, highest = best.seat[u + 1], 0.0
    for b in range(problem.stations):
        added, end = spread(0.0), (b + 1) * problem.zones
        for j in range(b * problem.zones, end, LANES):
            leads = load_some(best.trial_user, j, end - j, 0.0) == float(u)
            top = load_some(best.trial_benefit, j, end - j, 0.0)
            rival = where(leads, load_some(best.trial_second, j, end - j, 0.0), top)
            added = added + larger(load_some(problem.benefit[u], j, end - j, -inf) - rival, 0.0)
        score = total(added)
        if score + _MOST_NOISE * heat > highest:
            seed = seed * 48_271 % _PRIME
            score -= heat * log(-log(seed / _PRIME))  # Gumbel noise: a Boltzmann choice
            if score > highest:
                choice, highest = b, score
    return choice, seed

"""Fitting the basis to prices that changed by other means than a pivot.

A basis is saved as one hint for each zone, beside its price:

    0: the opening price    1 + u: the benefit of user u    -1: the saved price
    below that: the saved price, and the zone is free; the hint names one tie and its key
"""

from math import inf

from fastclique._compile import step
from fastclique._compile.bits import lowest_bit
from fastclique._compile.lanes import LANES, bits, load
from fastclique._compile.struct import Floats
from fastclique.scheduling._kernels.inverse import begin_rebuild, continue_rebuild, free_zone
from fastclique.scheduling._kernels.members import (
    add_tie,
    adopt,
    clear_members,
    demote_key,
    join,
    leave,
    remove_tie,
    yield_to_idle,
)
from fastclique.scheduling._kernels.prices import open_prices, read_column
from fastclique.scheduling._kernels.rows import copy
from fastclique.scheduling._kernels.state import (
    NONE,
    Basis,
    Problem,
)

_MOST_SAVED_TIES = 512  # their inverse is built within one call, so this bounds its time


@step()
def save_basis(problem: Problem, basis: Basis, prices: Floats, hints: Floats) -> None:
    copy(prices, basis.price, problem.frame)
    copy(hints, basis.hint, problem.frame)
    for r in range(min(basis.ties, basis.first_room - 2, _MOST_SAVED_TIES)):
        u, b = basis.user[basis.tie[r]], basis.station[basis.tie[r]]
        hints[basis.free[r]] = -2.0 - (
            (u * problem.stations + b) * problem.stations + basis.station[basis.key[u]]
        )


@step()
def load_basis(problem: Problem, basis: Basis, prices: Floats, hints: Floats) -> None:
    """Take up a saved basis. The benefits may have changed since: only speed depends on it."""
    open_prices(problem, basis)
    clear_members(problem, basis)
    for j in range(problem.frame):
        hint = int(hints[j])
        if hint != 0:
            read_column(problem, basis, j)
            price = problem.benefit[hint - 1][j] if hint > 0 else prices[j]
            basis.price[j] = max(problem.floor, price if price > -inf else prices[j])
            basis.hint[j] = hint
        if hint < -1:
            pair = (-2 - hint) // problem.stations
            u = pair // problem.stations
            if basis.key[u] == NONE:
                adopt(problem, basis, u, -2 - hint - pair * problem.stations)
            add_tie(problem, basis, u, pair - u * problem.stations)
            free_zone(basis, j)


@step()
def retighten(problem: Problem, basis: Basis) -> None:
    """Move the free prices to where the loaded ties hold again, under the present benefits."""
    _reflag(problem, basis, 0.0)
    begin_rebuild(basis)
    while basis.rebuilt != NONE:
        continue_rebuild(problem, basis)
    for r in range(basis.ties):
        p = basis.tie[r]
        basis.entering[r] = _gain_of(problem, basis, p) - _gain_of(
            problem, basis, basis.key[basis.user[p]]
        )
    for i in range(basis.frees):
        price = basis.price[basis.free[i]]
        for r in range(basis.ties):
            price += basis.inverse[i][r] * basis.entering[r]
        basis.price[basis.free[i]] = max(problem.floor, price)


@step()
def _gain_of(problem: Problem, basis: Basis, p: int) -> float:
    gain = 0.0
    for j in range(basis.station[p] * problem.zones, (basis.station[p] + 1) * problem.zones):
        gain += max(0.0, problem.benefit[basis.user[p]][j] - basis.price[j])
    return gain


@step()
def reseat(problem: Problem, basis: Basis) -> None:
    """After an appraisal: keep the pairs that are their user's best, and seat whoever gains."""
    tolerance = 2e-13 * basis.magnitude / problem.frame
    for r in range(basis.ties - 1, -1, -1):
        if _lags(basis, basis.tie[r], tolerance):
            remove_tie(basis, basis.tie[r])
    for u in range(problem.users):
        key = basis.key[u]
        if key != NONE and _lags(basis, key, tolerance):
            _replace_key(problem, basis, key)
    mask_members(problem, basis)
    seat_gainers(problem, basis)
    _reflag(problem, basis, tolerance)
    begin_rebuild(basis)


@step()
def mask_members(problem: Problem, basis: Basis) -> None:
    """An appraisal renews every gain, but a pivot must not take a member for a rival."""
    for b in range(problem.stations):
        p = basis.first_member[b]
        while p != NONE:
            basis.gain[b][basis.user[p]] = -inf
            yield_to_idle(problem, basis, basis.user[p])
            p = basis.following[p]


@step()
def seat_gainers(problem: Problem, basis: Basis) -> None:
    for start in range(0, problem.span, LANES):
        lanes = bits(load(basis.profit, start) > 0.0)
        while lanes:
            u = start + lowest_bit(lanes)
            if basis.key[u] == NONE:
                adopt(problem, basis, u, int(basis.favourite[u]))
            lanes &= lanes - 1


@step(forceinline=True)
def _lags(basis: Basis, p: int, tolerance: float) -> bool:
    return basis.gain[basis.station[p]][basis.user[p]] < basis.profit[basis.user[p]] - tolerance


@step()
def _replace_key(problem: Problem, basis: Basis, key: int) -> None:
    u = basis.user[key]
    if basis.sibling[key] != key:
        demote_key(basis, key)
        remove_tie(basis, key)
    else:
        leave(basis, key)
        join(problem, basis, key, u, int(basis.favourite[u]))
    basis.share[basis.key[u]] = 1.0


@step()
def _reflag(problem: Problem, basis: Basis, tolerance: float) -> None:
    """Who buys each free zone. A member with nothing to gain or lose keeps its choice."""
    for i in range(basis.frees):
        j = basis.free[i]
        b = problem.station_of[j]
        p = basis.first_member[b]
        while p != NONE:
            surplus = problem.benefit[basis.user[p]][j] - basis.price[j]
            if abs(surplus) > tolerance:
                basis.above[p][j - b * problem.zones] = surplus > 0
            p = basis.following[p]

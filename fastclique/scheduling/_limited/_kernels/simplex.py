"""The dual simplex method, a pivot at a time. It only proposes prices: `bound` checks them."""

from math import inf

from fastclique._compile import step
from fastclique.scheduling._limited._kernels.inverse import find_rates, find_slopes, reweigh
from fastclique.scheduling._limited._kernels.program import (
    FEASIBLE,
    NONE,
    Program,
    reset_variable,
    violation,
    watch,
)

PIVOTED, SOLVED, RAY = range(3)

_SMALLEST_PIVOT = 1e-7
_MOST_SUSPECTS = 2048  # to choose among: fewer would double the pivots of a usual problem


@step()
def pivot(lp: Program) -> int:
    """Bring one variable back within its bounds. RAY says that no column so far can do that."""
    leaving = _choose_leaving(lp)
    if leaving == NONE:
        return SOLVED
    rising = lp.level[leaving] < lp.lower[leaving]
    lp.direction = 1.0 if rising else -1.0
    find_slopes(lp, leaving)
    entering = _choose_entering(lp, violation(lp, leaving))
    if entering == NONE:
        return RAY
    find_rates(lp, entering)
    slope = lp.slope[entering]
    lp.drifted |= abs(lp.rate[leaving] - slope) > 1e-9 * abs(slope)
    target = lp.lower[leaving] if rising else lp.upper[leaving]
    _exchange(lp, leaving, entering)
    _move(lp, entering, (target - lp.level[leaving]) / slope, lp.reduced[leaving] * slope)
    lp.level[leaving] = target
    lp.side[leaving] = lp.direction if lp.lower[leaving] < lp.upper[leaving] else 0.0
    lp.pivots += 1
    return PIVOTED


@step(forceinline=True)
def _choose_leaving(lp: Program) -> int:
    """The steepest edge among the latest suspects."""
    chosen, best = NONE, 0.0
    i, left = lp.suspect_count, _MOST_SUSPECTS
    while i > 0 and left > 0:
        i -= 1
        v = lp.suspects[i]
        excess = violation(lp, v)
        if excess > FEASIBLE:
            left -= 1
            score = excess * excess / lp.weight[v]
            if score > best or chosen == NONE:
                chosen, best = v, score
        else:
            lp.suspect[v] = 0
            lp.suspect_count -= 1
            lp.suspects[i] = lp.suspects[lp.suspect_count]
    return chosen


@step(forceinline=True)
def _choose_entering(lp: Program, excess: float) -> int:
    """The long-step ratio test: candidates too small to remove the excess go to their other
    bound."""
    count, reach = 0, 0.0
    for i in range(lp.sloped_count):
        v = lp.sloped[i]
        pull = lp.direction * lp.slope[v] * lp.side[v]
        lp.candidates[count] = v
        count += pull > _SMALLEST_PIVOT
    for i in range(count):
        v = lp.candidates[i]
        reach += abs(lp.slope[v]) * (lp.upper[v] - lp.lower[v])
    if count == 0 or reach < excess - FEASIBLE:
        return NONE
    while True:
        at, least = 0, inf
        for i in range(count):
            v = lp.candidates[i]
            slack = -lp.reduced[v] * lp.side[v]
            ratio = ((slack if slack > 0 else 0.0) + 1e-3 * lp.nudge) / abs(lp.slope[v])
            if ratio < least:
                at, least = i, ratio
        v = lp.candidates[at]
        count -= 1
        lp.work += count
        excess -= abs(lp.slope[v]) * (lp.upper[v] - lp.lower[v])
        if excess <= FEASIBLE or count == 0:
            return v
        lp.candidates[at] = lp.candidates[count]
        _rest(lp, v, lp.side[v] > 0)


@step()
def _exchange(lp: Program, leaving: int, entering: int) -> None:
    """Swap their roles. Both their slopes and their rates must be at hand."""
    lp.leaving, lp.entering = leaving, entering
    reweigh(lp, entering)
    stride = lp.reduced[entering] / lp.slope[entering]
    for i in range(lp.sloped_count):
        lp.reduced[lp.sloped[i]] -= stride * lp.slope[lp.sloped[i]]
    lp.reduced[leaving], lp.reduced[entering] = stride, 0.0
    lp.basic[leaving], lp.basic[entering] = 0, 1
    lp.side[entering] = 0.0


@step()
def _move(lp: Program, v: int, distance: float, gain: float) -> None:
    """Move a variable whose rates are at hand, and which adds `gain` a unit to the objective."""
    lp.objective += gain * distance
    if lp.is_row[v]:
        lp.level[v] += distance
        watch(lp, v)
    for i in range(lp.moved_count):
        lp.level[lp.moved[i]] += distance * lp.rate[lp.moved[i]]
        watch(lp, lp.moved[i])


@step()
def _rest(lp: Program, v: int, high: bool) -> None:
    """Put a nonbasic variable at one of its bounds."""
    target = lp.upper[v] if high else lp.lower[v]
    if target != lp.level[v]:
        find_rates(lp, v)
        _move(lp, v, target - lp.level[v], lp.reduced[v])
        lp.level[v] = target
    lp.side[v] = 0.0 if lp.lower[v] == lp.upper[v] else -1.0 if high else 1.0


@step()
def settle(lp: Program, v: int) -> None:
    """Take in that a variable is new, or has new bounds."""
    if lp.basic[v]:
        watch(lp, v)
    else:
        _rest(lp, v, lp.reduced[v] > 0)


@step()
def begin_rebuild(lp: Program) -> None:
    """Shed all rounding errors: go back to the basis of all rows, to make the `wanted` one anew."""
    for v in range(lp.count):
        reset_variable(lp, v)
    lp.cells = lp.live_cells = lp.rebuilt = lp.pivots = lp.drifted = 0
    lp.spare_cell, lp.objective = NONE, 0.0
    lp.work += lp.count


@step()
def continue_rebuild(lp: Program) -> None:
    """One step of two passes: the wanted columns enter, and then every variable settles."""
    v = lp.rebuilt
    lp.rebuilt = v + 1 if v + 1 < 2 * lp.count else NONE
    lp.work += 1
    if v >= lp.count:
        settle(lp, v - lp.count)
    elif lp.wanted[v] and not lp.is_row[v]:
        find_rates(lp, v)
        leaving, largest = NONE, _SMALLEST_PIVOT
        for i in range(lp.moved_columns, lp.moved_count):
            row = lp.moved[i]
            if not lp.wanted[row] and abs(lp.rate[row]) > largest:
                leaving, largest = row, abs(lp.rate[row])
        if leaving != NONE:
            find_slopes(lp, leaving)
            _exchange(lp, leaving, v)

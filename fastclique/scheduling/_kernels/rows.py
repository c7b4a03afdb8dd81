"""Whole-row operations, and the one pass that reads every benefit."""

from math import inf
from typing import Any

from fastclique._compile import step
from fastclique._compile.lanes import (
    LANES,
    greatest,
    larger,
    load,
    load_some,
    smaller,
    spread,
    store,
    store_some,
    total,
    where,
)
from fastclique._compile.struct import Floats
from fastclique._record import HUGE, ROUNDING

UNIT_ROUNDOFF = 2.0**-53
USERS_AT_ONCE = 8  # enough to keep the leaders in registers, few enough to prefetch


@step(forceinline=True)
def fill(row: Floats, count: int, value: float) -> None:
    """Set the first `count` entries, and their padding."""
    for i in range(0, count, LANES):
        store(row, i, spread(value))


@step()
def copy(target: Floats, source: Floats, count: int) -> None:
    for i in range(0, count, LANES):
        store_some(target, i, count - i, load_some(source, i, count - i, 0.0))


@step(forceinline=True)
def add_multiple(target: Floats, source: Floats, count: int, factor: float) -> None:
    """`target += factor * source`, for padded rows."""
    for i in range(0, count, LANES):
        store(target, i, load(target, i) + factor * load(source, i))


@step()
def add_up(row: Floats, count: int) -> tuple[float, float]:
    """The sum of a row, and the sum of its entries' sizes."""
    sums = sizes = spread(0.0)
    for i in range(0, count, LANES):
        part = load_some(row, i, count - i, 0.0)
        sums = sums + part
        sizes = sizes + larger(part, 0.0 - part)
    return total(sums), total(sizes)


@step(forceinline=True)
def allowance(users: int, zones: int, frame: int, magnitude: float) -> float:
    """More than rounding can take from a bound whose terms' sizes add up to `magnitude`.

    A term passes through a sum over zones, then one lane of `add_up`, then a few last additions.
    """
    return UNIT_ROUNDOFF * (zones + max(frame, users) / LANES + 8) * magnitude


@step(forceinline=True)
def cancels(value: float, rounding: float, rel_gap: float) -> bool:
    """Whether a schedule's rounding errors exceed the gap. It takes benefits of both signs."""
    return (rounding > rel_gap * abs(value)) & (rounding > 2 * ROUNDING * abs(value))


@step()
def survey(problem: Any, floor: float) -> bool:
    """Fill in each zone's `top`, `second`, `leader` and `rival`. False if a benefit is unfit.

    The leader is the lowest-numbered best user. The first other user with the second-best benefit
    is among the USERS_AT_ONCE from `rival` on: to name it exactly would slow the inner loop.
    """
    users, frame = problem.users, problem.frame
    fill(problem.top, frame, floor)
    fill(problem.second, frame, floor)
    fill(problem.leader, frame, -1.0)
    fill(problem.rival, frame, 0.0)
    summed = highest = spread(0.0)  # a NaN shows in the sum; a mask would be slow without AVX-512
    for first in range(0, users, USERS_AT_ONCE):
        for j in range(0, frame, LANES):
            top = old_top = load(problem.top, j)
            second = old_second = load(problem.second, j)
            leader = old_leader = load(problem.leader, j)
            number = spread(float(first))
            for u in range(first, min(first + USERS_AT_ONCE, users)):
                offer = load_some(problem.benefit[u], j, frame - j, -inf)
                summed = summed + larger(0.0, offer)
                leader = where(offer > top, number, leader)
                second = larger(second, smaller(offer, top))
                top = larger(offer, top)
                number = number + 1.0
            rival = where(second > old_second, float(first), load(problem.rival, j))
            deposed = (top > old_top) & (second == old_top) & (old_leader >= 0.0)
            store(problem.rival, j, where(deposed, old_leader, rival))
            store(problem.top, j, top)
            store(problem.second, j, second)
            store(problem.leader, j, leader)
            highest = larger(top, highest)
    return (total(summed) < inf) & (greatest(highest) < HUGE)

"""Whole-row operations, and the one pass that reads every benefit."""

from math import inf

from fastclique._compile import step
from fastclique._compile.lanes import (
    LANES,
    bits,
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
from fastclique._compile.struct import FloatRows, Floats
from fastclique._record import HUGE

_UNIT_ROUNDOFF = 2.0**-53
_USERS_AT_ONCE = 8  # enough to keep the leaders in registers, few enough to prefetch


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
    return _UNIT_ROUNDOFF * (zones + max(frame, users) / LANES + 8) * magnitude


@step()
def survey(
    benefit: FloatRows, users: int, frame: int, top: Floats, second: Floats, leader: Floats
) -> bool:
    """Raise each zone's two best benefits, and name its leader, the lowest-numbered best user.

    False if a benefit is NaN or too large.
    """
    fit = spread(0.0) < HUGE
    for first in range(0, users, _USERS_AT_ONCE):
        for j in range(0, frame, LANES):
            best, runner_up, who = load(top, j), load(second, j), load(leader, j)
            number = spread(float(first))
            for u in range(first, min(first + _USERS_AT_ONCE, users)):
                offer = load_some(benefit[u], j, frame - j, -inf)
                fit = fit & (offer < HUGE)
                who = where(offer > best, number, who)
                runner_up = larger(runner_up, smaller(offer, best))
                best = larger(offer, best)
                number = number + 1.0
            store(top, j, best)
            store(second, j, runner_up)
            store(leader, j, who)
    return bits(fit) == (1 << LANES) - 1

"""Find cheap costs for colour classes, by Sinkhorn's scaling on a smoothed linear relaxation.

At temperature T a vertex has the share exp(surplus / T), where its surplus is its weight less the
costs of its classes. A class whose shares sum above 1 is too cheap. Scaling them back to 1 is the
best change to that one cost, and new classes are looked for wherever shares crowd together.
"""

import math
from typing import Any

import numpy as np
from numba import types

from fastclique._compile import kernel, step
from fastclique._compile.bits import lowest_bit
from fastclique._compile.struct import Floats, IntRows, Ints, Struct
from fastclique.clique._kernels.words import bit, without_lowest
from fastclique.clique._kernels.workspace import ShortInts

_CROWDED = 1.02  # the sum of shares at which a new class is worth having
_SURE_SEED = 0.3  # a vertex with this share always seeds a class; with less, it has a chance
_OVERSHOOT = 1.5  # small steps converge sooner if they go too far
_LEAST_POWER, _LARGEST_POWER = -200.0, 20.0
_ROUND = 18  # turns: a sweep, new classes, and then more sweeps
_LAST_TURN = 3 * _ROUND + 1


class Relaxation(Struct):
    n: int
    words: int
    size: int  # or 0 for any
    work: int
    turn: int
    seed: int  # the vertex that may seed the next class
    random: int
    temperature: float
    floor: float  # the part of every weight that a fixed size makes certain
    apart: IntRows
    alive: Ints  # the set of vertices in play
    weights: Floats
    surplus: Floats  # leaves out the floor
    shares: Floats

    # Class c is `members[starts[c]:starts[c + 1]]`.
    classes: int
    class_limit: int
    member_limit: int
    starts: Ints
    members: ShortInts
    costs: Floats

    candidates: Ints
    keys: Floats


_open_relaxation = Relaxation.opener()


@kernel((types.int64, types.int64))
def relax(handle: int, budget: int) -> None:
    """Add classes and scale their costs, at one temperature, until the budget is spent.

    When `turn` is back at 0, the stage has ended and `surplus` is up to date.
    """
    lp = _open_relaxation(handle)
    limit = lp.work + budget
    while lp.work < limit:
        if lp.turn == 0 or lp.turn == _LAST_TURN:
            _refresh(lp)
        elif lp.turn % _ROUND != 2:
            _sweep(lp)
        elif not _add_crowded_classes(lp, limit):
            return
        lp.turn += 1
        if lp.turn > _LAST_TURN:
            lp.turn = 0
            return


@step()
def _refresh(lp: Relaxation) -> None:
    """Drop free classes and dead members, and work out each surplus and share afresh."""
    for v in range(lp.n):
        lp.surplus[v] = lp.weights[v]
    kept, stop, start = 0, 0, 0
    for c in range(lp.classes):
        old_stop, cost = lp.starts[c + 1], lp.costs[c]
        for place in range(start, old_stop if cost > 0 else start):
            member: Any = np.int64(lp.members[place])
            if lp.alive[member >> 6] & bit(member):
                lp.members[stop] = member
                lp.surplus[member] -= cost
                stop += 1
        start = old_stop
        if stop > lp.starts[kept]:
            lp.costs[kept] = cost
            kept += 1
            lp.starts[kept] = stop
    lp.classes = kept
    for v in range(lp.n):
        power = (lp.surplus[v] - lp.floor) / lp.temperature
        is_alive = lp.alive[v >> 6] & bit(v)
        lp.shares[v] = math.exp(min(max(power, _LEAST_POWER), _LARGEST_POWER)) if is_alive else 0.0
    lp.work += 10 * lp.n + 2 * start


@step(forceinline=True)
def _scale(lp: Relaxation, c: int) -> None:
    total = 0.0
    for place in range(lp.starts[c], lp.starts[c + 1]):
        total += lp.shares[lp.members[place]]
    if total <= 1 and lp.costs[c] == 0:
        return
    rise = math.log(total)
    rise = max(rise * (_OVERSHOOT if abs(rise) < 0.5 else 1.0), -lp.costs[c] / lp.temperature)
    lp.costs[c] = max(lp.costs[c] + rise * lp.temperature, 0.0)
    factor = math.exp(-rise)
    for place in range(lp.starts[c], lp.starts[c + 1]):
        lp.shares[lp.members[place]] *= factor


@step()
def _sweep(lp: Relaxation) -> None:
    for c in range(lp.classes):
        _scale(lp, c)
    if lp.size:
        total = 0.0
        for v in range(lp.n):
            total += lp.shares[v]
        lp.floor += lp.temperature * math.log(total / lp.size)
        for v in range(lp.n):
            lp.shares[v] *= lp.size / total
    lp.work += lp.n + 25 * lp.classes + lp.starts[lp.classes]


@step()
def _add_crowded_classes(lp: Relaxation, limit: int) -> bool:
    """Whether every seed was tried before the work reached its limit."""
    for v in range(0 if lp.seed else lp.n):
        lp.keys[v] = lp.shares[v] * _chance(lp)
    for seed in range(lp.seed, lp.n):
        start = lp.starts[lp.classes]
        if lp.classes == lp.class_limit or start + lp.n > lp.member_limit:
            break
        if lp.work >= limit:
            lp.seed = seed
            return False
        if lp.shares[seed] > _chance(lp) * _SURE_SEED and _grow_class(lp, seed, start) > _CROWDED:
            lp.costs[lp.classes] = 0.0
            _scale(lp, lp.classes)
            lp.classes += 1
    lp.seed = 0
    return True


@step(forceinline=True)
def _chance(lp: Relaxation) -> float:
    lp.random = (lp.random * 1103515245 + 12345) & 0x7FFFFFFF
    return (lp.random + 1) / 2.0**31


@step()
def _grow_class(lp: Relaxation, seed: int, stop: int) -> float:
    """Write a maximal class after the last, largest key first, and return its sum of shares."""
    left = 0
    for i in range(lp.words):
        word = lp.apart[seed][i] & lp.alive[i]
        while word:
            lp.candidates[left] = 64 * i + lowest_bit(word)
            left += 1
            word = without_lowest(word)
    lp.members[stop], total = seed, lp.shares[seed]
    while left:
        lp.work += 10 + 2 * left
        best, top = 0, -1.0
        for place in range(left):
            v = lp.candidates[place]
            best, top = (v, lp.keys[v]) if lp.keys[v] > top else (best, top)
        stop += 1
        lp.members[stop] = best
        total += lp.shares[best]
        row, kept = lp.apart[best], 0
        for place in range(left):
            v = lp.candidates[place]
            lp.candidates[kept] = v
            kept += row[v >> 6] >> (v & 63) & 1
        left = kept
    lp.starts[lp.classes + 1] = stop + 1
    return total

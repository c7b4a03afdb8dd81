"""The best schedule so far, and the bound below which nothing can usefully beat it."""

from math import inf

import numpy as np

from fastclique._compile import step
from fastclique._compile.struct import Floats, Ints, Struct
from fastclique._record import ROUNDING
from fastclique.scheduling._limited._kernels.problem import Problem
from fastclique.scheduling._limited._kernels.program import NONE, Program


class Incumbent(Struct):
    rel_gap: float
    value: float  # -inf until there is a schedule
    enough: float  # a bound this low is within the gap, or holds no schedule at all
    grain: float  # every benefit is a multiple of this; or 0
    assignment: Ints
    price: Floats  # the root's best prices
    station_price: Floats
    draft: Ints
    home: Ints
    load: Ints  # each user's zones

    def __init__(self, users: int, stations: int, zones: int) -> None:
        super().__init__()
        self.allocate(
            **dict.fromkeys(("assignment", "price", "draft"), stations * zones),
            station_price=stations,
            **dict.fromkeys(("home", "load"), users),
        )


open_incumbent = Incumbent.opener()


@step(forceinline=True)
def cutoff(best: Incumbent) -> float:
    """A node with a bound this low may close. A better schedule is better by a whole grain."""
    return max(best.enough, best.value + 0.99 * best.grain)


@step()
def offer(problem: Problem, lp: Program, best: Incumbent) -> None:
    """Keep the program's solution if it rounds to a schedule, and a better one.

    Every rule is checked here, so an error in the program cannot break one.
    """
    for j in range(problem.frame):
        best.draft[j] = NONE
    for u in range(problem.users):
        best.home[u], best.load[u] = NONE, 0
    for v in range(lp.count):
        if (lp.level[v] > 0.5) & (0 <= problem.place_of[v] < problem.frame):
            best.draft[problem.place_of[v]] = problem.user_of[v]
    value = size = 0.0
    for b in range(problem.stations):
        heads = 0
        for j in range(b * problem.zones, (b + 1) * problem.zones):
            u = best.draft[j]
            if u == NONE:
                if problem.blanking:
                    continue
                return
            if best.home[u] == NONE:
                best.home[u] = b
                heads += 1
            best.load[u] += 1
            if best.home[u] != b or best.load[u] > problem.max_zones[u]:
                return
            value += problem.benefit[u][j]
            size += abs(problem.benefit[u][j])
        if heads > problem.max_users[b]:
            return
    if value > best.value:
        # Half the floor leaves room for the rounding of `value` itself.
        slack = best.rel_gap * abs(value) if value else 0.0
        best.value, best.enough = value, value + max(0.99 * slack, 0.5 * ROUNDING * size)
        if best.rel_gap == inf:
            best.enough = inf
        for j in range(problem.frame):
            best.assignment[j] = best.draft[j]


@step()
def find_grain(problem: Problem) -> float:
    """The benefits' greatest common divisor, or 0 if it is so small that rounding could hide it."""
    grain = problem.largest
    for u in range(problem.users):
        for j in range(problem.frame):
            rest = abs(problem.benefit[u][j])
            if rest < inf and rest / grain != np.floor(rest / grain):
                while rest > 1e-7 * problem.largest:
                    grain, rest = rest, np.fmod(grain, rest)
                if rest:
                    return 0.0
    return grain if grain > 1e-300 else 0.0  # a share of a smaller one could round to all of it

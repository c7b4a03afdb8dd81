"""Drives the search under limits, a slice at a time, with the clock and Ctrl-C in between."""

import contextlib
import math
from typing import Any

import numpy as np

from fastclique._clock import Watch
from fastclique._compile import ensure_compiled
from fastclique._record import FULL, PROVED
from fastclique.errors import InfeasibleError, SearchInterrupted
from fastclique.results import Schedule, Status
from fastclique.scheduling._checks import Benefit, Options, no_schedule, too_late
from fastclique.scheduling._limited import greedy
from fastclique.scheduling._limited._kernels.incumbent import Incumbent
from fastclique.scheduling._limited._kernels.market import Market
from fastclique.scheduling._limited._kernels.problem import Problem
from fastclique.scheduling._limited._kernels.program import CELLS, NONE, Program
from fastclique.scheduling._limited._kernels.search import search
from fastclique.scheduling._limited._kernels.tree import Tree
from fastclique.scheduling._pool import Pool
from fastclique.scheduling._results import assess, benefits_of, largest_size

_SLICE = 400_000  # of work: about a millisecond
_FIRST_NODES = 256


class _Search:
    """The state of a search on problems of one shape."""

    def __init__(self, users: int, stations: int, zones: int) -> None:
        self.problem, self.best = Problem(users, stations, zones), Incumbent(users, stations, zones)
        self.program, self.tree, self.market = Program(), Tree(), Market(users, stations, zones)
        self._parts = self.problem, self.program, self.tree, self.best, self.market
        self.handles = tuple(part.handle for part in self._parts)
        variables = 16 * stations * (zones + 1) + users + 32
        self._make_room(variables, 2 * variables, _FIRST_NODES)

    def nbytes(self) -> int:
        return sum(part.nbytes() for part in self._parts)

    def pose(self, benefit: Benefit, options: Options) -> None:
        problem = self.problem
        problem.max_zones[:], problem.max_users[:] = options.limits.filled(benefit.shape)
        problem.widest, problem.blanking = max(problem.max_zones.max(), 1), options.blanking
        problem.fewest = -(-problem.zones // problem.widest)
        np.maximum(benefit.max(axis=0).ravel(), options.floor, out=problem.price)
        problem.largest = largest_size(benefit) or 1.0
        problem.typical = np.abs(problem.price).mean() or problem.largest
        problem.station_price[:] = problem.barred[:] = problem.pair[:] = 0
        problem.bound_to[:] = NONE
        self.tree.losses[:] = self.tree.trials[:] = 0
        market = self.market
        market.bought[:] = market.opened = market.rounds = market.closed = 0
        market.emphasis = 1.0
        self.best.rel_gap = options.rel_gap

    def grow(self) -> None:
        """Double whatever ran short."""
        program, tree = self.program, self.tree
        variables, cells, nodes = program.room, program.cell_room, tree.room
        if not program.short:
            nodes *= 2
        elif program.short == CELLS:
            cells *= 2
        else:
            variables *= 2
        self._make_room(variables, cells, nodes)

    def _make_room(self, variables: int, cells: int, nodes: int) -> None:
        if variables > self.program.room:
            self.problem.allocate(user_of=variables, place_of=variables)
            self.tree.allocate(losses=(variables, 2), trials=(variables, 2))
        self.program.make_room(variables, cells)
        self.tree.make_room(nodes)

    def standing(self) -> tuple[float, float]:
        """The best value so far, and a bound on all better schedules."""
        tree = self.tree
        waiting = tree.open_bounds.item(0) if tree.open_count else -math.inf
        return self.best.value, max(tree.closed, tree.bound, waiting)


_pool = Pool(_Search)


def solve(benefit: Benefit, options: Options) -> Schedule:
    """Search checked benefits to the end, or to the time limit.

    A search that ends with the status "heuristic" was kept from its proof by rounding.
    """
    watch = options.watch()
    if (allowed := _without_penalties(benefit)) is not None:
        with contextlib.suppress(InfeasibleError):
            return _solve(allowed, options, watch)
    return _solve(benefit, options, watch)


def _without_penalties(benefit: Benefit) -> Benefit | None:
    """Forbid what is so far below the rest that any schedule without it is better.

    People write -1e30 for -inf. In the program, that would round all other benefits away.
    """
    if benefit.min() >= 0:
        return None
    usual = 1e3 * np.abs(benefit.max(axis=0)).max()
    penalised = benefit < -usual
    mildest = benefit.max(where=penalised, initial=-math.inf)
    if not -math.inf < mildest < -1e3 * benefit[0].size * usual:
        return None
    return np.where(penalised, -math.inf, benefit)


def _solve(benefit: Benefit, options: Options, watch: Watch) -> Schedule:
    state, idle = _pool.take(benefit.shape)
    state.pose(benefit, options)
    status = _run(state, benefit, watch)
    plan = _result(state, benefit, options, status)
    idle.append(state)
    if status == "interrupted":
        raise SearchInterrupted(plan)
    if plan is None:
        raise too_late() if status == "time_limit" else _unsolved(state)
    return plan


def _run(state: _Search, benefit: Benefit, watch: Watch) -> Status:
    outcome = search(state.handles, benefit, _SLICE)
    try:
        while outcome != PROVED:
            if watch.expired():
                return "time_limit"
            if outcome == FULL:
                state.grow()
            value, bound = state.standing()
            watch.report(value, max(value, bound))
            outcome = search(state.handles, benefit, -_SLICE)
    except KeyboardInterrupt:
        return "interrupted"
    return "heuristic"


def _result(state: _Search, benefit: Benefit, options: Options, status: Status) -> Schedule | None:
    """Early on, the search may hold a poor schedule or none, so greedy has its say too."""
    best, (value, bound) = state.best, state.standing()
    found: list[Any] = [best.assignment.reshape(benefit.shape[1:])] * (value > -math.inf)
    if status != "heuristic" and (other := greedy.solve(benefit, options._replace(time_limit=0.0))):
        found.append(other.assignment)
        found.sort(key=lambda each: -benefits_of(benefit, each).sum())
    if not found:
        return None
    proof = {
        "prices": best.price,
        "station_prices": best.station_price,
        "branches": state.tree.count // 2,
    }
    return assess(benefit, found[0], options, status, bound, **proof)


def _unsolved(state: _Search) -> ValueError:
    if state.tree.closed == -math.inf:
        return no_schedule()
    return ValueError(
        "Rounding kept the search from finding a schedule, or proving that there is none. Narrow "
        "the range of benefit, and use -inf to forbid an association."
    )


def load() -> None:
    ensure_compiled(search)

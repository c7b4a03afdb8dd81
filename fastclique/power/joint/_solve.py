"""What each method runs, in what order."""

import functools
import math
from typing import Any

from fastclique import _clock
from fastclique.errors import SearchInterrupted
from fastclique.power.joint._checks import Options
from fastclique.power.joint._problem import Problem
from fastclique.power.joint._result import PowerSchedule
from fastclique.power.joint._run import Run


def solve(problem: Problem, options: Options) -> PowerSchedule:
    """Search on checked arguments."""
    run = Run(problem, options.rel_gap, _clock.Watch(options.time_limit, options.progress))
    try:
        _search(run, options)
    except KeyboardInterrupt:
        raise SearchInterrupted(run.result(interrupted=True)) from None
    return run.result()


def _search(run: Run, options: Options) -> None:
    problem, baseline = run.problem, options.method in ("wmmse", "fp")
    given = None if options.start is None else run.offer(problem.adopt(options.start))
    first = given if baseline and given is not None else run.at_full_power()
    quick = options.method == "optimal" and problem.shape[1] <= 5
    with _local().Search(run) as search:
        if not problem.on_off and not quick and run.goes_on():
            search.wmmse(first)
        if not baseline and run.goes_on():
            search.improve(1 if quick else _local().rounds_for(problem.shape))
        run.lower_bound_to(run.schedule(run.alone, rel_gap=1e-2).bound)
        if options.method in ("auto", "optimal") and not run.proved() and run.goes_on():
            _tree().Tree(run, search, math.inf if options.method == "optimal" else 3e6).prove()


def solve_slot(problem: Problem, start: PowerSchedule | None = None) -> PowerSchedule:
    """The local search for one slot of a simulation, from the last slot's schedule."""
    return solve(problem, Options("local", start=start))


@functools.cache
def _local() -> Any:
    """Imported on first use, since the kernels bring Numba with them."""
    with _clock.paused():
        from fastclique.power.joint._local import search

    return search


@functools.cache
def _tree() -> Any:
    with _clock.paused():
        from fastclique.power.joint._proof import tree

    return tree

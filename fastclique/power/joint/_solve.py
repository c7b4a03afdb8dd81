"""What each method runs, in what order."""

import math
from collections.abc import Callable
from typing import Any

from fastclique import _backend, _clock
from fastclique.errors import SearchInterrupted
from fastclique.power.joint._checks import BASELINES, Options
from fastclique.power.joint._problem import Plan, Problem
from fastclique.power.joint._result import PowerSchedule
from fastclique.power.joint._run import Run, late

_LOCAL, _PROOF = f"{__package__}._local.search", f"{__package__}._proof.tree"
_AUTO_WORK = 10_000_000  # on the proof: some tenths of a second
_AUTO_TWIN_STEPS = 300
_FEW_STATIONS = 5  # up to here the proof costs less than a thorough local search


def solve(problem: Problem, options: Options) -> PowerSchedule:
    """Search on checked arguments."""
    return _guarded(_by_twins if _backend.use_reference else _by_kernels, problem, options)


def solve_slot(problem: Problem, start: PowerSchedule | None = None) -> PowerSchedule:
    """The local search for one slot of a simulation. With a start, it skips the baselines."""
    options = Options("local", start=start)
    if start is None or _backend.use_reference:
        return solve(problem, options)
    return _guarded(_follow_on, problem, options)


def _guarded(
    search: Callable[[Run, Options], None], problem: Problem, options: Options
) -> PowerSchedule:
    run = Run(problem, options.rel_gap, _clock.Watch(options.time_limit, options.progress))
    try:
        search(run, options)
    except KeyboardInterrupt:
        raise SearchInterrupted(run.result(interrupted=True)) from None
    return run.result()


def _first_plan(run: Run, options: Options) -> Plan:
    """Offer the start and the plan at full power, and return the one that WMMSE begins with."""
    if options.start is not None:
        given = run.offer(run.problem.adopt(options.start))
        if options.method in BASELINES:
            return given
    return run.at_full_power()


def _by_kernels(run: Run, options: Options) -> None:
    problem, method = run.problem, options.method
    first = _first_plan(run, options)
    run.bound_without_interference()
    if not run.goes_on():
        return
    local = late(_LOCAL)
    brief = method == "optimal" and problem.shape[1] <= _FEW_STATIONS and not problem.budgeted
    with local.Search(run) as search:
        if not (problem.on_off or brief):
            search.wmmse(first)
        if method in BASELINES:
            return
        search.improve(1 if brief else local.rounds_for(problem.shape), first)
        run.reach_fixed_power_optimum()
        if method != "local" and not run.proved() and run.goes_on():
            late(_PROOF).prove(run, search, _AUTO_WORK if method == "auto" else math.inf)


def _follow_on(run: Run, options: Options) -> None:
    assert options.start is not None
    run.problem.recent.append(run.offer(run.problem.adopt(options.start)).level)
    with late(_LOCAL).Search(run) as search:
        search.follow_on(run.problem.recent)


def _by_twins(run: Run, options: Options) -> None:
    from fastclique.reference import joint

    problem, method = run.problem, options.method
    rules = problem.share, problem.gap, problem.on_off, problem.max_efficiency
    cells = joint.Cells(problem.snr, problem.worth, *rules)

    def follow(plans: Any, steps: float = math.inf) -> None:
        try:
            while (steps := steps - 1) >= 0 and run.goes_on():
                if (plan := next(plans)) is not None:
                    run.offer(problem.plan(*plan))
        except StopIteration as end:
            run.lower_bound_to(math.inf if end.value is None else end.value)

    first = _first_plan(run, options)
    run.bound_without_interference()
    if not problem.on_off:
        follow(joint.wmmse(cells, first.user, first.level, run.tolerance))
    if method not in BASELINES:
        follow(joint.local(cells, run.best.user, run.best.level))
    if method in ("auto", "optimal") and not run.proved():
        follow(
            joint.optimal(cells, run.rel_gap), _AUTO_TWIN_STEPS if method == "auto" else math.inf
        )

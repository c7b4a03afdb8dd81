"""The exact search and Algorithm 1, with limits or without. Each is imported on first use, off the
clock, since the kernels bring Numba with them."""

import functools
from importlib import import_module
from typing import Any

from fastclique._clock import paused
from fastclique._record import OUTCOME, UNPROVED
from fastclique.results import Schedule
from fastclique.scheduling._assignment import Assignment
from fastclique.scheduling._checks import Benefit, Options
from fastclique.scheduling._results import assess


@functools.cache
def driver(name: str, limited: bool = False) -> Any:
    """The module that drives the "exact" or the "greedy" kernel."""
    with paused():
        return import_module(f"fastclique.scheduling.{'_limited.' if limited else '_'}{name}")


def exact(benefit: Benefit, options: Options) -> Schedule:
    """Its status is "heuristic" if rounding may have spoilt the proof."""
    return driver("exact", options.limited).solve(benefit, options)


def greedy(benefit: Benefit, options: Options, taken: Assignment | None = None) -> Schedule | None:
    """It completes `taken`, if that is given. None if it is cornered."""
    plan = driver("greedy", options.limited).solve(benefit, options, taken)
    if plan is not None and plan._record[OUTCOME] > UNPROVED:  # its own sums may have cancelled
        return assess(benefit, plan.assignment, options, plan.status)
    return plan

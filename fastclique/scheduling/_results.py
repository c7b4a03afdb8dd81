"""Schedules that were found outside the kernels: their value, bound and status."""

import math

import numpy as np
from numpy.typing import NDArray

from fastclique._record import ROUNDING
from fastclique.results import Schedule, Status
from fastclique.scheduling._checks import Benefit, Options

Assignment = NDArray[np.int64]


def benefits_of(benefit: Benefit, assignment: Assignment) -> NDArray[np.float64]:
    """(B, Z): what each zone earns, 0 if it is empty."""
    earned = np.take_along_axis(benefit, assignment[None], axis=0)[0]
    return np.where(assignment >= 0, earned, 0.0)


def assess(
    benefit: Benefit,
    assignment: Assignment,
    options: Options,
    otherwise: Status = "heuristic",
    bound: float = math.inf,
) -> Schedule:
    """Bound a schedule by the colouring bound, or by `bound` if that is lower."""
    prices = np.maximum(benefit.max(axis=0), options.floor)
    earned = benefits_of(benefit, assignment)
    value = math.fsum(earned.ravel().tolist())
    bound = max(value, min(bound, math.fsum(prices.ravel().tolist())))
    proved = bound - value <= max(ROUNDING * np.abs(earned).sum(), options.rel_gap * abs(value))
    status = "optimal" if proved else otherwise
    return Schedule._of(
        len(benefit), assignment, value=value, bound=bound, prices=prices, status=status
    )


def better_of(
    benefit: Benefit, searched: Schedule, other: Schedule | None, options: Options
) -> Schedule:
    """A stopped search's bound and prices, with the other schedule if that is worth more."""
    if other is None or other.value <= searched.value:
        return searched
    best = assess(benefit, other.assignment, options, searched.status, searched.bound)
    return Schedule._of(
        len(benefit),
        best.assignment,
        value=best.value,
        bound=best.bound,
        prices=searched.prices,
        status=best.status,
        branches=searched.branches,
    )

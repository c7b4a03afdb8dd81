"""Schedules that were found outside the kernels: their value, bound and status."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastclique._record import ROUNDING
from fastclique.results import Schedule, Status
from fastclique.scheduling._assignment import Assignment
from fastclique.scheduling._checks import Benefit, Options

__all__ = ["Assignment"]


def benefits_of(benefit: Benefit, assignment: Assignment) -> NDArray[np.float64]:
    """(B, Z): what each zone earns, 0 if it is empty."""
    earned = benefit.reshape(len(benefit), -1)[assignment.ravel(), np.arange(assignment.size)]
    return np.where(assignment >= 0, earned.reshape(assignment.shape), 0.0)


def largest_size(benefit: Benefit) -> float:
    """The largest size of a benefit that is allowed, or 0."""
    lowest = benefit.min()
    if lowest == -math.inf:
        lowest = np.where(benefit > -math.inf, benefit, 0.0).min()
    return float(max(benefit.max(), -lowest, 0.0))


def within_gap(value: float, bound: float, rel_gap: float) -> bool:
    return rel_gap == math.inf or bound - value <= max(rel_gap, ROUNDING) * abs(value)


def assess(
    benefit: Benefit,
    assignment: Assignment,
    options: Options,
    otherwise: Status = "heuristic",
    bound: float = math.inf,
    **proof: Any,
) -> Schedule:
    """Bound a schedule by the colouring bound, or by `bound` if that is lower.

    Sums are rounded once, so they hold however their terms cancel. `proof` has the prices and
    branches of a search. Without it, a bound that the prices do not give counts as one branch.
    """
    prices = np.maximum(benefit.max(axis=0), options.floor)
    colouring = math.fsum(prices.ravel().tolist())
    value = math.fsum(benefits_of(benefit, assignment).ravel().tolist())
    bound = max(value, min(bound, colouring))
    fields = {"prices": prices, "branches": int(bound < colouring), **proof}
    status = "optimal" if within_gap(value, bound, options.rel_gap) else otherwise
    limits = options.limits._asdict()
    return Schedule._of(
        len(benefit), assignment, value=value, bound=bound, status=status, **fields, **limits
    )


def proof_of(plan: Schedule) -> dict[str, Any]:
    return {name: getattr(plan, name) for name in ("prices", "station_prices", "branches")}


def better_of(
    benefit: Benefit, searched: Schedule, other: Schedule | None, options: Options
) -> Schedule:
    """A stopped search's bound and prices, with the other schedule if that is worth more."""
    best = searched if other is None or other.value <= searched.value else other
    if best.value == -math.inf:
        return searched
    proof = proof_of(searched)
    return assess(benefit, best.assignment, options, searched.status, searched.bound, **proof)

"""Benefits so large that their sums could overflow, such as `np.finfo(float).min` as a penalty.

They are solved at a smaller scale. The factor is a power of two, so nothing is rounded.
"""

import math
from collections.abc import Callable

import numpy as np

from fastclique.errors import SearchInterrupted
from fastclique.results import Schedule
from fastclique.scheduling._checks import Benefit, Options

_FACTOR = 2.0**100


class Unfit(Exception):
    """A benefit is NaN or too large for a scheduler, or a zone has no user."""


def solve_scaled(
    solve: Callable[[Benefit, Options], Schedule], benefit: Benefit, options: Options
) -> Schedule:
    scaled = benefit / _FACTOR
    if (scaled * _FACTOR != benefit).any():
        raise ValueError(
            "benefit holds sizes both above 1e280 and below 1e-277, too wide a range to add up. "
            "To forbid an association, use -inf."
        )
    progress = options.progress
    report = progress and (lambda value, bound: progress(value * _FACTOR, bound * _FACTOR))
    try:
        return _restored(solve(scaled, options._replace(start=None, progress=report)))
    except SearchInterrupted as stop:
        stop.result = stop.result and _restored(stop.result)
        raise


def _restored(plan: Schedule) -> Schedule:
    if math.isinf(plan.value * _FACTOR):
        raise overflow()
    with np.errstate(over="ignore"):
        scaled = ("value", "bound", "prices", "station_prices")
        return plan._with(**{name: getattr(plan, name) * _FACTOR for name in scaled})


def overflow() -> ValueError:
    return ValueError(
        "The schedule's total benefit overflows float64. Scale benefit down, and use -inf to "
        "forbid an association."
    )

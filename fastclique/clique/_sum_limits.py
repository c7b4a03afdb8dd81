"""Whether sums of weights fit their number type, and the error when they may not."""

import sys

import numpy as np

from fastclique._graphs.checks import INT64_MAX, SumOverflowError


def overflow_error(weights: np.ndarray) -> ValueError:
    if weights.dtype.kind == "f":
        return SumOverflowError("A sum of these weights could overflow float64. Scale them down.")
    return SumOverflowError(
        "A sum of these integer weights could overflow int64, whose limit is 2**63 - 1. Scale "
        "them down, or pass floats if rounding is acceptable."
    )


def largest_sum(weights: np.ndarray) -> int | float:
    return sys.float_info.max if weights.dtype.kind == "f" else INT64_MAX


def any_sum_fits(weights: np.ndarray, size: int | None) -> bool:
    count = len(weights) if size is None else min(size, len(weights))
    extreme = max(weights.max(initial=0).item(), -weights.min(initial=0).item())
    if extreme * count <= largest_sum(weights):
        return True
    return sum(sorted(map(abs, weights.tolist()), reverse=True)[:count]) <= largest_sum(weights)

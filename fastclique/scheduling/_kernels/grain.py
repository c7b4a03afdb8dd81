"""The kernel that learns, once a search must branch, what closes nodes besides a small gap."""

from math import inf
from typing import Any

from numba import types

from fastclique._compile import kernel
from fastclique.scheduling._kernels.incumbent import assume_worst, set_thresholds
from fastclique.scheduling._kernels.state import open_workspace


@kernel((types.int64, types.int64, types.int64, types.float64))
def find_grain(handle: Any, first: int, end: int, grain: float) -> float:
    """The greatest common divisor of `grain` and these users' benefits, or -1 if it is too small.

    Remainders are exact. The last user's call hands the grain to the incumbent.
    """
    problem, _, _, best = open_workspace(handle)
    if first == 0 and not best.found:
        assume_worst(problem, best)
    smallest = 1e-9 * problem.scale
    for u in range(first, end):
        for j in range(problem.frame):
            rest = abs(problem.benefit[u][j])
            while 0 < rest < inf:
                grain, rest = rest, grain % rest
                if grain < smallest:
                    return -1.0
    if end == problem.users:
        best.grain = grain
        if best.found:
            set_thresholds(best)
    return grain

"""The float weights of many cliques, each rounded once."""

from math import nan
from typing import Any

from numba import types

from fastclique._compile import kernel, readonly, step


@step(forceinline=True)
def _add(left: float, right: float) -> tuple[float, float]:
    """Their rounded sum, and exactly what the rounding lost (Knuth)."""
    total = left + right
    share = total - left
    return total, (left - (total - share)) + (right - share)


@kernel((readonly(types.float64, 1), readonly(types.int64, 1), types.float64[::1]))
def add_exactly(values: Any, starts: Any, sums: Any) -> None:
    """As `math.fsum` of each run of values, or NaN where two floats cannot hold the exact sum."""
    for run in range(len(sums)):
        high, low, exact = 0.0, 0.0, True
        for place in range(starts[run], starts[run + 1]):
            high, lost = _add(high, values[place])
            low, lost = _add(low, lost)
            exact &= lost == 0.0
        sums[run] = high + low if exact else nan

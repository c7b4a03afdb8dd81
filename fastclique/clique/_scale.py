"""Turn the caller's weights into the int64 that the kernels add, and sums back into exact ones."""

import math
import sys
from fractions import Fraction

import numpy as np

Exact = int | Fraction


class Scale:
    """Integers stay as they are. Floats are rounded up to multiples of one power of two, `unit`.

    That power is the least at which the weights of any `summed` usable vertices still sum below
    2**62. Rounding up keeps every bound valid. No clique has more than `longest` vertices.
    """

    def __init__(self, weights: np.ndarray, usable: np.ndarray, longest: int, summed: int) -> None:
        self.weights = weights
        self.unit: Exact = 1
        if weights.dtype.kind == "f":
            used = np.where(usable, weights, 0.0)
            top = math.frexp(np.abs(used).max())[1]
            with np.errstate(under="ignore"):
                total = _largest(np.ldexp(np.abs(used), -top), summed).sum()
                exponent = top + math.frexp(total)[1] - 62
                rounded = np.ceil(np.ldexp(used, -exponent)).astype(np.int64)
            self.weights = np.maximum(rounded, 1, out=rounded, where=used > 0)
            self.unit = Fraction(2) ** exponent
        largest = _largest(self.weights[usable], longest)
        self.ceiling = (int((largest >> 32).sum()) << 32) + int((largest & 0xFFFFFFFF).sum())


def exact_sum(weights: np.ndarray) -> Exact:
    terms = weights.tolist()
    if weights.dtype.kind != "f":
        return sum(terms)
    total = Fraction()
    while part := math.fsum(terms):  # each pass takes off 53 more bits
        total += Fraction(part)
        terms.append(-part)
    return total


def nearest(value: Exact) -> int | float:
    return value if isinstance(value, int) else float(value)


def at_least(value: Exact) -> int | float:
    """A bound as the caller sees it. No clique's sum overflows, so the largest float is one too."""
    if isinstance(value, int):
        return value
    if value >= sys.float_info.max:
        return sys.float_info.max
    rounded = float(value) if value > -sys.float_info.max else -sys.float_info.max
    return rounded if rounded >= value else math.nextafter(rounded, math.inf)


def _largest(values: np.ndarray, count: int) -> np.ndarray:
    return values if count >= len(values) else np.partition(values, -count)[-count:]

"""Turn the caller's weights into the int64 that the kernels add exactly, and bounds back again."""

import math
import sys

import numpy as np

_COARSE = 2.0**-6  # an answer this much lighter than the scale has lost the scale's spare bits


class Scale:
    """Integers stay as they are. Floats are rounded up to multiples of one power of two.

    That power is the least at which the weights of `longest` usable vertices still sum below
    2**62, which is finer than float64 can hold such a sum. Rounding up keeps every bound valid.
    """

    def __init__(self, weights: np.ndarray, usable: np.ndarray, longest: int) -> None:
        self._original, self._usable, self._longest = weights, usable, longest
        self._exponent: int | None = None
        self.weights = weights
        if weights.dtype.kind == "f":
            used = np.where(usable, weights, 0.0)
            top = math.frexp(np.abs(used).max())[1]
            total = _largest(np.ldexp(np.abs(used), -top), longest).sum()
            self._exponent = top + math.frexp(total)[1] - 62
            rounded = np.ceil(np.ldexp(used, -self._exponent)).astype(np.int64)
            self.weights = np.maximum(rounded, 1, out=rounded, where=used > 0)

    def ceiling(self) -> int:
        """The sum of the `longest` largest weights."""
        largest = _largest(self.weights[self._usable], self._longest)
        return (int((largest >> 32).sum()) << 32) + int((largest & 0xFFFFFFFF).sum())

    def weigh(self, vertices: np.ndarray) -> int | float:
        weights = self._original[vertices].tolist()
        return sum(weights) if self._exponent is None else math.fsum(weights)

    def bound(self, scaled: int) -> int | float:
        """A bound on scaled weights, as a bound on the caller's."""
        if self._exponent is None:
            return scaled
        try:
            return math.nextafter(math.ldexp(scaled, self._exponent), math.inf)
        except OverflowError:
            return sys.float_info.max

    def refined(self, clique: np.ndarray) -> np.ndarray:
        """The vertices for a second search, if this optimal clique was weighed too coarsely.

        With a fixed size, the weights that set the scale can be far too high or low to be part of
        any answer. Without them, the scale is finer.
        """
        nobody = np.zeros_like(self._usable)
        if self._exponent is None or np.abs(self.weights[clique]).sum() > _COARSE * 2.0**62:
            return nobody
        used, others = self.weights[self._usable], len(clique) - 1
        optimum = int(self.weights[clique].sum())
        too_heavy = self.weights > optimum - others * int(used.min())
        too_light = self.weights <= optimum - len(clique) - others * int(used.max())
        usable = self._usable & ~too_heavy & ~too_light
        largest = np.abs(self._original[usable]).max(initial=0)
        return usable if 4 * largest < np.abs(self._original[self._usable]).max() else nobody


def _largest(values: np.ndarray, count: int) -> np.ndarray:
    return values if count >= len(values) else np.partition(values, -count)[-count:]

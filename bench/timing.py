"""Stopwatch helpers."""

from collections.abc import Callable
from math import inf
from time import perf_counter
from typing import Any


def timed(call: Callable[..., Any], *args: Any, **options: Any) -> tuple[Any, float]:
    """The result of one call, and its seconds."""
    started = perf_counter()
    result = call(*args, **options)
    return result, perf_counter() - started


def duration(seconds: float) -> str:
    """Seconds in the unit that suits them, to three figures."""
    seconds = _three_figures(seconds)  # first, so that 0.9996 s becomes 1 s and not 1e+03 ms
    for unit, size in (("s", 1.0), ("ms", 1e-3)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e6:.3g} µs"


def times(ratio: float) -> str:
    """A ratio, to three figures."""
    return f"{_three_figures(ratio):,g}×"


def percent(share: float) -> str:
    """A gap or a gain. An infinite gap lacks one of its ends."""
    return f"{share:.2%}" if share != inf else "no schedule or no bound"


def _three_figures(number: float) -> float:
    return float(f"{number:.3g}")

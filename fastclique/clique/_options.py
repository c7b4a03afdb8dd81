"""What the caller asked of a search, checked."""

import numbers
from collections.abc import Callable
from dataclasses import dataclass, replace
from threading import Event
from typing import Any

import numpy as np

from fastclique import _clock
from fastclique._graphs.checks import whole_number

Progress = Callable[[Any, Any], object]

_MAX_WORKERS = 1024


@dataclass(frozen=True)
class Options:
    """`deadline` is on the clock of `_clock.now`, and `start` holds vertex numbers."""

    size: int | None = None
    deadline: float | None = None
    workers: int = 1
    progress: Progress | None = None
    start: np.ndarray | None = None
    stopped: Event | None = None  # stands in for Ctrl-C, which only the main thread receives

    @classmethod
    def checked(cls, size: Any, time_limit: Any, workers: Any, progress: Any) -> "Options":
        if size is time_limit is progress is None and type(workers) is int and workers == 1:
            return _PLAIN
        is_number = isinstance(time_limit, numbers.Real) and not isinstance(time_limit, bool)
        if time_limit is not None and not (is_number and time_limit >= 0):
            raise ValueError(f"time_limit must be None or seconds, 0 or more, not {time_limit!r}.")
        if whole_number("workers", workers, least=1) > _MAX_WORKERS:
            raise ValueError(f"workers is {workers}, beyond the limit of {_MAX_WORKERS} threads.")
        if progress is not None and not callable(progress):
            raise ValueError(f"progress must be a function of (weight, bound), not {progress!r}.")
        return cls(
            None if size is None else whole_number("size", size, least=0),
            None if time_limit is None else _clock.now() + float(time_limit),
            int(workers),
            progress,
        )

    def seconds_left(self) -> float | None:
        return None if self.deadline is None else max(self.deadline - _clock.now(), 0.0)

    def share(self, fraction: float) -> "Options":
        """The same options, with only this fraction of the time that is left."""
        left = self.seconds_left()
        return self if left is None else replace(self, deadline=_clock.now() + left * fraction)


_PLAIN = Options()

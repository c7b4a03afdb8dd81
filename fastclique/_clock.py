"""The clock that time limits run on, and what a search does between two slices of work."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from fastclique import _notice

_PROGRESS_SECONDS = 0.1
_FIRST_NOTICE_SECONDS = 2.0


class _Pauses(threading.local):
    seconds = 0.0
    depth = 0


_pauses = _Pauses()


def now() -> float:
    """Seconds on a clock that stands still while this thread compiles or loads a kernel.

    Each thread has its own, so one caller's compile never stretches another's limit.
    """
    return time.monotonic() - _pauses.seconds


@contextmanager
def paused() -> Iterator[None]:
    """Stop this thread's clock. Kernels do so themselves; a late import of them must ask."""
    started = time.monotonic()
    _pauses.depth += 1
    try:
        yield
    finally:
        _pauses.depth -= 1
        if not _pauses.depth:
            _pauses.seconds += time.monotonic() - started


class Watch:
    """One call's time limit and progress reports. Only the thread that made it may use it."""

    __slots__ = ("_due", "_progress", "_started", "deadline")

    def __init__(
        self, time_limit: float | None, progress: Callable[[Any, Any], object] | None = None
    ) -> None:
        self._started = now()
        self._progress = progress
        self.deadline = math.inf if time_limit is None else self._started + time_limit
        if progress is not None:
            self._due = self._started + _PROGRESS_SECONDS
        else:
            self._due = self._started + _FIRST_NOTICE_SECONDS if time_limit is None else math.inf

    def expired(self) -> bool:
        return now() >= self.deadline

    def seconds_left(self) -> float | None:
        return None if self.deadline == math.inf else max(self.deadline - now(), 0.0)

    def report(self, value: Any, bound: Any) -> None:
        """Call this after each slice. It passes on only what is due.

        A person who set neither a limit nor `progress` hears of the search each time its age
        doubles.
        """
        if (moment := now()) < self._due:
            return
        if self._progress is not None:
            self._progress(value, bound)
            self._due = moment + _PROGRESS_SECONDS
        else:
            _notice.long_search(moment - self._started, value, bound)
            self._due = 2 * moment - self._started

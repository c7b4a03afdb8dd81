"""One clique search on checked arguments: the guard against overflow, then the engine."""

import numbers
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fastclique import _backend
from fastclique._graphs.checks import INT64_MAX, SumOverflowError, whole_number
from fastclique._graphs.graph import graph_of
from fastclique._graphs.storage import BitRows, Storage
from fastclique.errors import SearchInterrupted
from fastclique.results import Clique

Progress = Callable[[Any, Any], object]

_MAX_WORKERS = 1024
_ROUNDING_MARGIN = 1 + 1e-9


@dataclass(frozen=True)
class Options:
    """What the caller asked of a search. `deadline` is on the clock of `time.monotonic`."""

    size: int | None
    deadline: float | None
    workers: int
    progress: Progress | None

    @classmethod
    def checked(cls, size: Any, time_limit: Any, workers: Any, progress: Any) -> "Options":
        if time_limit is not None and not (
            isinstance(time_limit, numbers.Real) and float(time_limit) >= 0
        ):
            raise ValueError(f"time_limit must be None or seconds, 0 or more, not {time_limit!r}.")
        if whole_number("workers", workers, least=1) > _MAX_WORKERS:
            raise ValueError(f"workers is {workers}, beyond the limit of {_MAX_WORKERS} threads.")
        if progress is not None and not callable(progress):
            raise ValueError(f"progress must be a function of (weight, bound), not {progress!r}.")
        return cls(
            None if size is None else whole_number("size", size, least=0),
            None if time_limit is None else time.monotonic() + float(time_limit),
            int(workers),
            progress,
        )

    def seconds_left(self) -> float | None:
        return None if self.deadline is None else max(self.deadline - time.monotonic(), 0.0)

    def share(self, fraction: float) -> "Options":
        """The same options, with only this fraction of the time that is left."""
        left = self.seconds_left()
        return self if left is None else replace(self, deadline=time.monotonic() + left * fraction)


def heaviest_clique(storage: Storage, weights: np.ndarray, options: Options) -> Clique:
    """The answer, in vertex numbers."""
    if not _any_sum_fits(weights, options.size):
        if options.size is None:
            weights = np.maximum(weights, -1)  # How negative does not matter: they are left out.
        _refuse_overflow(storage, weights, options)
    return _run(storage, weights, options)


def overflow_error(weights: np.ndarray) -> ValueError:
    if weights.dtype.kind == "f":
        return SumOverflowError("A sum of these weights could overflow float64. Scale them down.")
    return SumOverflowError(
        "A sum of these integer weights could overflow int64, whose limit is 2**63 - 1. Scale "
        "them down, or pass floats if rounding is acceptable."
    )


def largest_sum(weights: np.ndarray) -> int | float:
    return sys.float_info.max if weights.dtype.kind == "f" else INT64_MAX


def _any_sum_fits(weights: np.ndarray, size: int | None) -> bool:
    count = len(weights) if size is None else min(size, len(weights))
    extreme = max(weights.max(initial=0).item(), -weights.min(initial=0).item())
    if extreme * count <= largest_sum(weights):
        return True
    return sum(sorted(map(abs, weights.tolist()), reverse=True)[:count]) <= largest_sum(weights)


def _refuse_overflow(storage: Storage, weights: np.ndarray, options: Options) -> None:
    """Only the sums over cliques must fit, and a search on scaled magnitudes bounds those."""
    if _any_sum_fits(weights, options.size):
        return
    shares = np.abs(weights / float(largest_sum(weights)))
    try:
        ceiling = _run(storage, shares, replace(options.share(0.5), size=None, progress=None)).bound
    except SearchInterrupted:
        raise SearchInterrupted from None
    if ceiling * _ROUNDING_MARGIN > 1:
        raise overflow_error(weights)


def _run(storage: Storage, weights: np.ndarray, options: Options) -> Clique:
    shared: dict[str, Any] = {
        "size": options.size,
        "time_limit": options.seconds_left(),
        "workers": options.workers,
        "progress": options.progress,
    }
    if _backend.use_reference:
        from fastclique.reference.clique import max_weight_clique

        return max_weight_clique(graph_of(storage, weights), **shared)

    from fastclique.clique._drivers.choice import solve_dense, solve_sparse

    if isinstance(storage, BitRows):
        return solve_dense(storage.rows, weights, **shared)
    return solve_sparse(storage.indptr, storage.indices, weights, **shared)

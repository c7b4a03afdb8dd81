"""The guard against sums that overflow, around the search on the kernels or on their twin."""

from dataclasses import replace

import numpy as np

from fastclique import _backend, _clock
from fastclique._graphs.graph import graph_of
from fastclique._graphs.storage import Storage
from fastclique.clique._options import Options
from fastclique.clique._sum_limits import any_sum_fits, largest_sum, overflow_error
from fastclique.errors import SearchInterrupted
from fastclique.results import Clique

_ROUNDING_MARGIN = 1 + 1e-9


def heaviest_clique(storage: Storage, weights: np.ndarray, options: Options) -> Clique:
    """The answer, in vertex numbers."""
    if not any_sum_fits(weights, options.size):
        if options.size is None:
            weights = np.maximum(weights, -1)  # How negative does not matter: they are left out.
        _refuse_overflow(storage, weights, options)
    return _run(storage, weights, options)


def _refuse_overflow(storage: Storage, weights: np.ndarray, options: Options) -> None:
    """Only the sums over cliques must fit, and a search on scaled magnitudes bounds those."""
    if any_sum_fits(weights, options.size):
        return
    shares = np.abs(weights / float(largest_sum(weights)))
    try:
        plain = replace(options.share(0.5), size=None, progress=None, start=None)
        ceiling = _run(storage, shares, plain).bound
    except SearchInterrupted:
        raise SearchInterrupted from None
    if ceiling * _ROUNDING_MARGIN > 1:
        raise overflow_error(weights)


def _run(storage: Storage, weights: np.ndarray, options: Options) -> Clique:
    if _backend.use_reference:
        from fastclique.reference.clique import max_weight_clique

        return max_weight_clique(
            graph_of(storage, weights),
            size=options.size,
            time_limit=options.seconds_left(),
            progress=options.progress,
            start=options.start,
        )
    with _clock.paused():
        from fastclique.clique._proof import prove

    return prove(storage, weights, options, False)

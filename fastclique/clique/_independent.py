"""Heaviest independent sets: on the kernels, on their twin, or as cliques of the complement."""

import numpy as np

from fastclique import _backend, _clock
from fastclique._graphs.graph import graph_of
from fastclique._graphs.storage import MAX_BIT_ROWS, Storage
from fastclique.clique import _choice
from fastclique.clique._options import Options
from fastclique.clique._overflow import heaviest_clique
from fastclique.clique._sum_limits import any_sum_fits, largest_sum, overflow_error
from fastclique.errors import InfeasibleError
from fastclique.results import Clique

_PLAIN_VERTICES = 1000  # which Python reduces in about ten milliseconds
_PLAIN_DEGREE = 6  # up to this mean degree, reductions in Python beat a search of the complement


def heaviest_independent_set(storage: Storage, weights: np.ndarray, options: Options) -> Clique:
    """The answer, in vertex numbers."""
    if _choice.suits_reductions(storage, options.size):
        if _backend.use_reference:
            return _in_python(storage, weights, options)
        if any_sum_fits(np.maximum(weights, 0), None):
            return _by_plain_rules(storage, weights) or _on_kernels(storage, weights, options)
        # The reductions' kernels add up all the weights, and Python's numbers cannot overflow.
        if len(storage) > MAX_BIT_ROWS or 2 * storage.edge_count() <= _PLAIN_DEGREE * len(storage):
            return _in_python(storage, weights, options)
    try:
        return heaviest_clique(storage.complement(), weights, options)
    except InfeasibleError:
        raise InfeasibleError(f"No independent set has {options.size} vertices.") from None


def _by_plain_rules(storage: Storage, weights: np.ndarray) -> Clique | None:
    """The answer for a small forest, or the like, which is not worth waiting for a compile."""
    if not storage.edge_count() <= len(storage) <= _PLAIN_VERTICES:
        return None
    from fastclique.reference.independent import Conflicts

    graph = Conflicts.of(graph_of(storage, weights))
    for _ in graph.reduce():
        pass
    if graph.weights:
        return None
    weight = float(graph.certain) if weights.dtype.kind == "f" else graph.certain
    return Clique(sorted(graph.lift(set())), weight, weight, "optimal")


def _on_kernels(storage: Storage, weights: np.ndarray, options: Options) -> Clique:
    with _clock.paused():
        from fastclique.clique._proof import prove

    return prove(storage, weights, options, True)


def _in_python(storage: Storage, weights: np.ndarray, options: Options) -> Clique:
    from fastclique.reference.independent import max_weight_independent_set

    try:
        best = max_weight_independent_set(
            graph_of(storage, weights),
            time_limit=options.seconds_left(),
            progress=options.progress,
            start=options.start,
        )
    except OverflowError:
        raise overflow_error(weights) from None
    if best.weight > largest_sum(weights):
        raise overflow_error(weights)
    return best

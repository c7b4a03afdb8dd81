"""The paper's scheduling graph, and schedules as its cliques."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fastclique._clock import Watch
from fastclique._graphs.checks import whole_number
from fastclique._graphs.storage import MAX_BIT_ROWS
from fastclique.clique import Graph, max_weight_clique
from fastclique.errors import InfeasibleError, SearchInterrupted
from fastclique.results import Clique, Schedule
from fastclique.scheduling import _solvers
from fastclique.scheduling._adjacency import Vertices, adjacency, too_large
from fastclique.scheduling._assignment import Assignment
from fastclique.scheduling._checks import (
    Benefit,
    Options,
    as_benefits,
    check_values,
    no_schedule,
    too_late,
)
from fastclique.scheduling._results import assess, better_of


def scheduling_graph(users: int, stations: int, zones: int) -> Graph:
    """The graph whose cliques of `stations * zones` vertices are the schedules.

    The association (u, b, z) is vertex `(u * stations + b) * zones + z`, so `benefit.ravel()`
    holds the weights. Two vertices are adjacent unless they share a zone of one station, or give
    one user two stations. The graph takes n² / 8 bytes, and may have up to 65,536 vertices.

    >>> graph = fc.scheduling_graph(2, 2, 2)
    >>> fc.max_weight_clique(graph, np.arange(8.0) ** 2 % 7, size=4).vertices
    [2, 3, 4, 5]
    """
    names = {"users": users, "stations": stations, "zones": zones}
    users, stations, zones = (whole_number(name, size, least=1) for name, size in names.items())
    size = users * stations * zones
    if size > MAX_BIT_ROWS:
        raise too_large((users, stations, zones), size)
    return adjacency(Vertices.of(np.arange(size), (users, stations, zones)), Watch(math.inf))


def schedule_from_clique(clique: Clique | Iterable[int], benefit: ArrayLike) -> Schedule:
    """The schedule that a clique of the scheduling graph, or of a graph derived from it, means.

    Args:
        clique: A result of `max_weight_clique` with `benefit.ravel()` as the weights, or vertex
            numbers. Zones without a vertex stay empty.
        benefit: (U, B, Z) benefits.

    A `Clique` passes on its bound and status, which hold for its own graph and `size`. `prices`
    are the colouring bound's, and know nothing of the edges that you removed.

    >>> benefit = np.array([[[3.0], [2.0]], [[2.0], [0.0]]])
    >>> graph = fc.scheduling_graph(2, 2, 1).without_edges([(1, 2)])
    >>> best = fc.max_weight_clique(graph, benefit.ravel(), size=2)
    >>> fc.schedule_from_clique(best, benefit).assignment.tolist()
    [[0], [1]]
    """
    benefit = as_benefits(benefit)
    check_values(benefit, blanking=True)
    vertices = _checked_vertices(clique.vertices if isinstance(clique, Clique) else clique, benefit)
    assignment = _assignment(vertices, benefit.shape)
    options = Options(blanking=bool(assignment.min() < 0))
    plan = assess(benefit, assignment, options)
    if not isinstance(clique, Clique):
        return plan
    if abs(plan.value - clique.weight) > 1e-9 * np.abs(benefit.ravel()[vertices]).sum():
        raise ValueError(
            f"clique weighs {clique.weight}, but its benefits add up to {plan.value}, so its bound "
            "is about other weights. Pass clique.vertices to do without the bound."
        )
    return assess(benefit, assignment, options, clique.status, _bound(clique, plan.value))


def _checked_vertices(given: Any, benefit: Benefit) -> np.ndarray:
    vertices = np.asarray(list(given) if isinstance(given, Iterable) else given)
    if vertices.ndim != 1 or (vertices.size and vertices.dtype.kind not in "iu"):
        raise ValueError("clique must be a Clique, or a list of vertex numbers.")
    vertices = np.unique(vertices).astype(np.int64)
    for v in vertices.tolist():
        if not 0 <= v < benefit.size:
            raise ValueError(f"clique has vertex {v}, but benefit has {benefit.size} associations.")
        if benefit.flat[v] == -math.inf:
            raise ValueError(f"clique has vertex {v}, whose association is forbidden.")
    return vertices


def _assignment(vertices: Any, shape: tuple[int, ...]) -> Assignment:
    assignment, home = np.full(shape[1:], -1), dict[int, int]()
    for u, b, z in zip(*np.unravel_index(np.asarray(vertices, np.int64), shape), strict=True):
        if assignment[b, z] >= 0:
            raise ValueError(f"clique gives zone {z} of station {b} to two users.")
        if home.setdefault(u, b) != b:
            raise ValueError(f"clique gives user {u} two stations, {home[u]} and {b}.")
        assignment[b, z] = u
    return assignment


def _bound(clique: Clique, value: float) -> float:
    """The clique's bound, without the last digits that a different order of summing changes."""
    return value if clique.optimal else clique.bound


def solve(benefit: Benefit, options: Options) -> Schedule:
    """OPT-SHD as the paper has it: the general engine, on the graph of the allowed associations."""
    watch = options.watch()
    if benefit.size > MAX_BIT_ROWS:
        raise too_large(benefit.shape, benefit.size)
    vertices = Vertices.of(np.flatnonzero(benefit > options.floor), benefit.shape)
    if options.limited:
        vertices = vertices.within(options.limits, benefit.shape)
    fallback = _solvers.greedy(benefit, options._replace(progress=None))
    try:
        clique = max_weight_clique(
            adjacency(vertices, watch),
            benefit.ravel()[vertices.association],
            size=None if options.blanking else benefit[0].size,
            time_limit=watch.seconds_left(),
            progress=options.progress,
        )
    except InfeasibleError:
        raise no_schedule() from None
    except TimeoutError:
        if fallback is None:
            raise too_late() from None
        return assess(benefit, fallback.assignment, options, "time_limit")
    except KeyboardInterrupt as stop:
        if so_far := getattr(stop, "result", None):
            raise SearchInterrupted(
                _best_of(benefit, vertices, so_far, fallback, options)
            ) from None
        plan = fallback and assess(benefit, fallback.assignment, options, "interrupted")
        raise SearchInterrupted(plan) from None
    return _best_of(benefit, vertices, clique, fallback, options)


def _best_of(
    benefit: Benefit, vertices: Vertices, clique: Clique, other: Schedule | None, options: Options
) -> Schedule:
    chosen = vertices.association[clique.vertices]
    value = math.fsum(benefit.ravel()[chosen].tolist())
    assignment = _assignment(chosen, benefit.shape)
    plan = assess(benefit, assignment, options, clique.status, _bound(clique, value))
    return plan if clique.optimal else better_of(benefit, plan, other, options)

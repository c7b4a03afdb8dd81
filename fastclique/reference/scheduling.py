"""The paper's three schedulers, and the uncoordinated baseline, in plain Python.

An association is a vertex (u, b, z) of the scheduling graph, and a schedule is a clique of them.
"""

import math
import time
from collections.abc import Callable
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from fastclique.reference._priced_search import PricedSearch, Shape, Vertex, Weights, serve
from fastclique.results import Schedule, Status


def schedule(
    benefit: ArrayLike,
    *,
    method: str = "optimal",
    fraction: float = 0.3,
    blanking: bool = False,
    time_limit: float | None = None,
    rel_gap: float = 1e-9,
    start: Schedule | None = None,
    home: ArrayLike | None = None,
    progress: Callable[[float, float], object] | None = None,
) -> Schedule:
    """The twin of `fastclique.schedule`, for (U, B, Z) benefits. It has no use for `start`.

    >>> from fastclique import reference
    >>> reference.schedule([[[3.0], [2.0]], [[2.0], [0.0]]]).value
    4.0
    """
    array = np.asarray(benefit, dtype=float)
    if array.ndim != 3 or not (array < math.inf).all():
        raise ValueError("benefit needs the axes (user, station, zone), and no NaN or +inf.")
    if not 0 < fraction <= 1:
        raise ValueError(f"fraction is {fraction}: it must be in (0, 1].")
    shape = array.shape
    weight = {v: float(array[v]) for v in product(*map(range, shape)) if array[v] > -math.inf}
    deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
    search = PricedSearch(weight, shape, blanking, rel_gap)
    status: Status = "heuristic"

    if method in ("optimal", "clique"):
        search.offer(_greedy([], weight, shape, blanking))
        return search.result(search.run(deadline, progress))
    if method == "greedy":
        search.offer(_greedy([], weight, shape, blanking))
    elif method == "top":
        kept = sorted(weight, key=lambda v: -weight[v])[: math.floor(fraction * array.size + 1e-9)]
        reduced = PricedSearch({v: weight[v] for v in kept}, shape, True, rel_gap)
        status = reduced.run(deadline)
        clique = reduced.best or []
        if blanking:
            weight = {v: w for v, w in weight.items() if w >= 0}
        else:
            clique = _release(clique, weight, shape)
        search.offer(_greedy(clique, weight, shape, blanking))
    elif method == "uncoordinated":
        search.offer(_uncoordinated(weight, shape, blanking, home))
    else:
        raise ValueError(f"method is {method!r}, which is unknown.")
    if search.best is None:  # forbidden associations cornered the heuristic
        status = search.run(deadline, first_only=True)
    return search.result(status)


def _adjacent(one: Vertex, other: Vertex) -> bool:
    """C1: a user has one station. C2: a zone has one user."""
    return (one[0] != other[0] or one[1] == other[1]) and one[1:] != other[1:]


def _spare_users(clique: list[Vertex], shape: Shape) -> int:
    """How many free users remain once every uncovered station has had one."""
    free = shape[0] - len({u for u, _, _ in clique})
    uncovered = shape[1] - len({b for _, b, _ in clique})
    return free - uncovered


def _greedy(clique: list[Vertex], weight: Weights, shape: Shape, blanking: bool) -> list[Vertex]:
    """Algorithm 1: keep adding the heaviest vertex that is adjacent to all before it."""
    for vertex in sorted(weight, key=lambda v: -weight[v]):
        grown = [*clique, vertex]
        fits = all(_adjacent(vertex, other) for other in clique)
        if fits and (blanking or _spare_users(grown, shape) >= 0):
            clique = grown
    return clique


def _release(clique: list[Vertex], weight: Weights, shape: Shape) -> list[Vertex]:
    """Free the least valuable users who share a station, until every station can have one."""
    while _spare_users(clique, shape) < 0:
        sharing = {u for u, b, _ in clique for other, at, _ in clique if at == b and other != u}
        if not sharing:
            break
        _, user = min((sum(weight[v] for v in clique if v[0] == u), u) for u in sharing)
        clique = [v for v in clique if v[0] != user]
    return clique


def _uncoordinated(
    weight: Weights, shape: Shape, blanking: bool, home: ArrayLike | None
) -> list[Vertex]:
    """Each user joins its strongest station, and each station gives each zone its best user."""
    users, stations, zones = shape

    def strength(u: int, b: int) -> tuple[int, float]:
        allowed = [weight[u, b, z] for z in range(zones) if (u, b, z) in weight]
        return bool(allowed), sum(allowed)

    def worth(station: list[int]) -> tuple[int, float]:
        clique = serve(station, weight, blanking)
        return len(clique), math.fsum(weight[v] for v in clique)

    station = [max(range(stations), key=lambda b: strength(u, b)) for u in range(users)]
    if home is not None:
        station = np.asarray(home).tolist()
    for b in range(stations):
        spare = [u for u in range(users) if station[u] < 0 or station.count(station[u]) > 1]
        if not blanking and b not in station and spare:
            station = max(([*station[:u], b, *station[u + 1 :]] for u in spare), key=worth)
    return serve(station, weight, blanking)

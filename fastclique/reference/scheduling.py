"""The paper's three schedulers, and the uncoordinated baseline, in plain Python.

An association is a vertex (u, b, z) of the scheduling graph, and a schedule is a clique of them.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fastclique._arguments import flag
from fastclique._clock import now
from fastclique.reference._limited_search import LimitedSearch
from fastclique.reference._priced_search import PricedSearch, Weights, serve
from fastclique.reference._rules import Rules, Vertex
from fastclique.results import Schedule, Status


def schedule(
    benefit: Any,
    *,
    weights: ArrayLike | None = None,
    method: str = "optimal",
    fraction: float = 0.3,
    blanking: bool = False,
    max_zones: ArrayLike | None = None,
    max_users: ArrayLike | None = None,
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
    array = np.asarray(benefit.rates() if hasattr(benefit, "rates") else benefit, dtype=float)
    if array.ndim != 3 or not (array < math.inf).all():
        raise ValueError("benefit needs the axes (user, station, zone), and no NaN or +inf.")
    if not 0 < fraction <= 1:
        raise ValueError(f"fraction is {fraction}: it must be in (0, 1].")
    users, stations, zones = shape = array.shape
    factor = np.broadcast_to(1.0 if weights is None else weights, users).tolist()
    allowed = [v for v in product(*map(range, shape)) if array[v] > -math.inf]
    weight = {v: factor[v[0]] * float(array[v]) for v in allowed}
    limits = _counts(max_zones, users, zones), _counts(max_users, stations, zones)
    rules = Rules(shape, flag("blanking", blanking), *limits)
    deadline = now() + (math.inf if time_limit is None else time_limit)
    search = _search(weight, rules, rel_gap)
    status: Status = "heuristic"

    if method in ("optimal", "clique"):
        search.offer(_greedy([], weight, rules))
        status = search.run(deadline, progress)
    elif method == "greedy":
        search.offer(_greedy([], weight, rules))
    elif method == "top":
        kept = sorted(weight, key=lambda v: -weight[v])[: math.floor(fraction * array.size + 1e-9)]
        reduced = _search({v: weight[v] for v in kept}, replace(rules, blanking=True), rel_gap)
        status = reduced.run(deadline)
        if rules.blanking:
            gainful = {v: w for v, w in weight.items() if w >= 0}
            search.offer(_greedy(reduced.best or [], gainful, rules))
        else:
            search.offer(_greedy(_release(reduced.best or [], weight, rules), weight, rules))
    elif method == "uncoordinated":
        search.offer(_uncoordinated(weight, rules, home))
    else:
        raise ValueError(f"method is {method!r}, which is unknown.")
    if search.best is None and method not in ("optimal", "clique"):  # the heuristic was cornered
        rescue = _search(weight, rules, rel_gap)  # its prices and bound are not the heuristic's
        status = rescue.run(deadline, first_only=True)
        search.offer(rescue.best or [])
    return search.result(status)._with(
        max_zones=None if max_zones is None else rules.max_zones,
        max_users=None if max_users is None else rules.max_users,
    )


def _counts(limit: ArrayLike | None, size: int, zones: int) -> list[int]:
    counts = np.broadcast_to(zones if limit is None else limit, size).tolist()
    if not all(count >= zones or count in range(zones) for count in counts):
        raise ValueError("max_zones and max_users must be whole numbers, 0 or more.")
    return [int(min(count, zones)) for count in counts]


def _search(weight: Weights, rules: Rules, rel_gap: float) -> PricedSearch | LimitedSearch:
    if rules.limited:
        return LimitedSearch(weight, rules, rel_gap)
    return PricedSearch(weight, rules.shape, rules.blanking, rel_gap)


def _greedy(clique: list[Vertex], weight: Weights, rules: Rules) -> list[Vertex]:
    """Algorithm 1: keep adding the heaviest vertex that fits all before it."""
    for vertex in sorted(weight, key=lambda v: -weight[v]):
        grown = [*clique, vertex]
        if rules.fits(vertex, clique) and (rules.blanking or rules.can_fill(grown, vertex[1])):
            clique = grown
    return clique


def _release(clique: list[Vertex], weight: Weights, rules: Rules) -> list[Vertex]:
    """Free the least valuable users whom their stations can spare, until all can have enough."""
    worth = {u: sum(weight[v] for v in sorted(clique) if v[0] == u) for u, _, _ in clique}
    for user in sorted(worth, key=lambda u: (worth[u], u)):
        without = [v for v in clique if v[0] != user]
        if rules.spare_users(clique) < min(0, rules.spare_users(without)):
            clique = without
    return clique


def _uncoordinated(weight: Weights, rules: Rules, home: ArrayLike | None) -> list[Vertex]:
    """Each user joins its strongest station, and each station gives each zone its best user."""
    (users, stations, zones), blanking = rules.shape, rules.blanking

    def strength(u: int, b: int) -> tuple[int, float]:
        allowed = [weight[u, b, z] for z in range(zones) if (u, b, z) in weight]
        return bool(allowed), sum(allowed)

    def worth(station: list[int]) -> tuple[int, float]:
        clique = serve(station, weight, blanking)
        return len(clique), math.fsum(weight[v] for v in clique)

    station = [max(range(stations), key=lambda b: strength(u, b)) for u in range(users)]
    if home is not None:
        station = np.asarray(home).tolist()
    if rules.limited:
        return _alone(station if blanking else _staffed(station, rules, strength), weight, rules)
    for b in range(stations):
        spare = [u for u in range(users) if station[u] < 0 or station.count(station[u]) > 1]
        if not blanking and b not in station and spare:
            station = max(([*station[:u], b, *station[u + 1 :]] for u in spare), key=worth)
    return serve(station, weight, blanking)


def _staffed(
    station: list[int], rules: Rules, strength: Callable[[int, int], tuple[int, float]]
) -> list[int]:
    """Move spare users, those who lose least first, to stations whose own cannot fill them."""
    users, stations, zones = rules.shape

    def held(b: int) -> int:
        return sum(most for u, most in enumerate(rules.max_zones) if station[u] == b)

    def spare(u: int) -> bool:
        most = rules.max_zones[u]
        return most > 0 and (station[u] < 0 or held(station[u]) - most >= zones)

    for b in range(stations):
        while held(b) < zones:
            movers = [u for u in range(users) if spare(u) and strength(u, b)[0]]
            gain = {u: strength(u, b)[1] - strength(u, station[u])[1] for u in movers}
            if not gain:
                break
            station[max(gain, key=gain.__getitem__)] = b
    return station


def _alone(station: list[int], weight: Weights, rules: Rules) -> list[Vertex]:
    """Each station's best schedule of its own users. One that has none stays empty."""
    users, stations, zones = rules.shape
    clique: list[Vertex] = []
    for b in range(stations):
        own: Weights = {(u, 0, z): w for (u, at, z), w in weight.items() if at == b == station[u]}
        one = replace(rules, shape=(users, 1, zones), max_users=[rules.max_users[b]])
        search = LimitedSearch(own, one, 0.0)
        search.run(math.inf)
        clique += [(u, b, z) for u, _, z in search.best or []]
    return clique

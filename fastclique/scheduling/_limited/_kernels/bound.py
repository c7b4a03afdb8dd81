"""The bound that any prices give, worked out from the benefits alone, and rounded upwards."""

from math import inf

from fastclique._compile import step
from fastclique.scheduling._limited._kernels.problem import Problem
from fastclique.scheduling._limited._kernels.program import NONE
from fastclique.scheduling._limited._kernels.ranking import shortlist

_ROUNDOFF = 2.0**-53


@step()
def appraise(problem: Problem) -> float:
    """What stations can take in, plus what users can keep. Notes each user's favourite station."""
    slip = (problem.zones + 6) * _ROUNDOFF  # more than any one term can lose, relative to its parts
    total = lost = 0.0
    for i in range(problem.stations + problem.users):
        u = i - problem.stations
        term = _takings(problem, i, slip) if u < 0 else _profit(problem, u, slip)
        grown = total + term
        lost += (total - grown) + term if abs(total) > abs(term) else (term - grown) + total
        total = grown
    return total + lost if abs(total) < inf else inf


@step(forceinline=True)
def _takings(problem: Problem, b: int, slip: float) -> float:
    """The most that a station is paid for its places and zones, over its possible head counts."""
    zones, fee, count = problem.zones, problem.station_price[b], 0
    for z in range(zones):
        price = problem.price[b * zones + z]
        if problem.blanking:
            count = shortlist(problem.keys, problem.items, count, zones, price, z)
        else:
            problem.keys[z] = price
    best, paid, size, sold = -inf, 0.0, 0.0, 0
    for heads in range(problem.max_users[b] + 1):
        while sold < zones and sold < heads * problem.widest:
            paid += problem.keys[sold]
            size += abs(problem.keys[sold])
            sold += 1
        takings = paid + heads * fee + slip * (size + heads * abs(fee))
        if (problem.blanking or sold == zones) and not takings <= best:
            best = takings
    return best


@step(forceinline=True)
def _profit(problem: Problem, u: int, slip: float) -> float:
    """The most that a user keeps, at one station or at none."""
    zones, most, home = problem.zones, problem.max_zones[u], problem.bound_to[u]
    benefit, price, surplus = problem.benefit[u], problem.price, problem.surplus
    for j in range(problem.frame):
        left = benefit[j] - price[j]
        surplus[j] = left if left > 0 else 0.0
    best, favourite = 0.0 if home == NONE else -inf, NONE
    b = u % problem.stations  # so that users with equal benefits spread out
    for _ in range(problem.stations if most else 0):
        b = b + 1 if b + 1 < problem.stations else 0
        fee = problem.station_price[b] - slip * abs(problem.station_price[b])
        gain = 0.0
        for j in range(b * zones, (b + 1) * zones):
            gain += surplus[j]
        if gain + slip * gain - fee <= best or problem.barred[u][b]:
            continue
        if home != NONE and home != b:
            continue
        if most < zones:
            gain = 0.0
            for i in range(best_zones(problem, u, b, most, 0.0)):
                gain += problem.keys[i]
        if gain + slip * gain - fee > best:
            best, favourite = gain + slip * gain - fee, b
    problem.favourite[u], problem.profit[u] = favourite, best
    return best


@step()
def best_zones(problem: Problem, u: int, b: int, most: int, least: float) -> int:
    """Shortlist up to `most` zones of a station whose surplus to a user is above `least`."""
    count, zones = 0, problem.zones
    z = u % zones
    for _ in range(zones):
        z = z + 1 if z + 1 < zones else 0
        j = b * zones + z
        left = problem.benefit[u][j] - problem.price[j]
        if left > least:
            count = shortlist(problem.keys, problem.items, count, most, left, j)
    return count

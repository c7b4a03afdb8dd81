"""The linear relaxation, written out only for the associations that the prices ask for.

Its columns are x, a user's share of a zone, and y, its share of a station. Its rows:

    each zone        Σ x = 1, or at most 1 with blanking
    each user        Σ y ≤ 1
    each station     the fewest users that fill it ≤ Σ y ≤ max_users
    each station     with blanking: short of those users, it leaves zones empty
    each y           Σ x ≤ max_zones · y
    each x           x ≤ y

The first four kinds are numbered in that order. The row of a y or an x follows its column.
"""

from math import inf

from fastclique._compile import step
from fastclique.scheduling._limited._kernels.bound import best_zones
from fastclique.scheduling._limited._kernels.problem import Problem
from fastclique.scheduling._limited._kernels.program import (
    NONE,
    Program,
    add_entry,
    add_variable,
    price_of,
)
from fastclique.scheduling._limited._kernels.ranking import pop, push, shortlist
from fastclique.scheduling._limited._kernels.simplex import settle

_ADMITTED = 4  # users that a station gains in one round: all who ask would crowd the cheapest
_SPARE_ZONES = 2  # that come with a user, beyond its likely load, and save later rounds


@step(forceinline=True)
def _station_row(problem: Problem, b: int) -> int:
    return problem.frame + problem.users + b


@step(forceinline=True)
def _remainder(problem: Problem) -> int:
    """With blanking, the zones that are left for a station's last user, if not a full load."""
    return problem.zones % problem.widest if problem.blanking else 0


@step()
def _add(
    problem: Problem, lp: Program, u: int, place: int, low: int, high: int, cost: float
) -> int:
    v = add_variable(lp, int(place == NONE), float(low), float(high), cost)
    problem.user_of[v], problem.place_of[v] = u, place
    return v


@step(forceinline=True)
def lacks_room(problem: Problem, lp: Program) -> bool:
    """Whether seeding a zone or recruiting could run out. No step is ever cut short by that, so
    that the result does not depend on the room that earlier problems left."""
    return lp.count + 2 * _ADMITTED * (problem.frame + problem.stations) > lp.room


@step()
def open_rows(problem: Problem, lp: Program) -> None:
    """The rows of the zones, the users and the stations."""
    zones, widest, stations = problem.zones, problem.widest, problem.stations
    fewest, rest = (zones + widest - 1) // widest, _remainder(problem)
    for v in range(_station_row(problem, 2 * stations)):
        b = v - _station_row(problem, 0)
        low, high = int(v < problem.frame and not problem.blanking), 1
        if b >= stations:  # Σ x − rest · Σ y is greatest with all zones sold to the fewest users
            low, high = -zones * zones, zones - rest * fewest
        elif b >= 0:
            low, high = 0 if problem.blanking else fewest, problem.max_users[b]
        _add(problem, lp, NONE, NONE, low, high, 0.0)


@step()
def _share(problem: Problem, lp: Program, u: int, b: int) -> int:
    """The column of a user's share of a station, made if need be."""
    if problem.pair[u][b] == 0:
        y = problem.pair[u][b] = _add(problem, lp, u, problem.frame + b, 0, 1, 0.0)
        add_entry(lp, problem.frame + u, y, 1.0)
        add_entry(lp, _station_row(problem, b), y, 1.0)
        rest, most = _remainder(problem), problem.max_zones[u]
        if rest:
            add_entry(lp, _station_row(problem, problem.stations + b), y, -float(rest))
        if most < problem.zones:
            add_entry(lp, _add(problem, lp, u, NONE, -most, 0, 0.0), y, -float(most))
        settle(lp, y)
    return problem.pair[u][b]


@step()
def _associate(problem: Problem, lp: Program, u: int, j: int) -> int:
    """Make the column of an association that has none."""
    b = j // problem.zones
    y = _share(problem, lp, u, b)
    x = _add(problem, lp, u, j, 0, 1, problem.benefit[u][j])
    add_entry(lp, j, x, 1.0)
    if _remainder(problem):
        add_entry(lp, _station_row(problem, problem.stations + b), x, 1.0)
    if problem.max_zones[u] < problem.zones:
        add_entry(lp, y + 1, x, 1.0)
    if problem.max_zones[u] > 1 or problem.zones == 1:  # else the row above says as much
        row = _add(problem, lp, u, NONE, -1, 0, 0.0)
        add_entry(lp, row, x, 1.0)
        add_entry(lp, row, y, -1.0)
        lp.mate[x], lp.mate[row] = row, x
    lp.work += 40
    return x


@step()
def seed_zone(problem: Problem, lp: Program) -> None:
    """Give the next zone its best few users, and want the best of them in the first basis."""
    j, users = problem.seeded, problem.users
    most = min((problem.zones + problem.widest - 1) // problem.widest + 1, users)
    count, least = 0, 0.0 if problem.blanking else -inf
    u = j // problem.zones * users // problem.stations  # among equals, stations differ
    for _ in range(users):
        if problem.benefit[u][j] > least and problem.max_zones[u]:
            count = shortlist(problem.keys, problem.items, count, most, problem.benefit[u][j], u)
            least = problem.keys[most - 1] if count == most else least
        u = u + 1 if u + 1 < users else 0
    for i in range(count):
        lp.wanted[_associate(problem, lp, problem.items[i], j)] = i == 0
    lp.wanted[j] = count == 0
    lp.work += users
    problem.seeded += 1


@step()
def read_prices(problem: Problem, lp: Program, distance: float) -> None:
    """Take the program's prices, as they are `distance` along its ray."""
    stride, zones = distance * lp.direction, problem.zones
    for b in range(problem.stations):
        row = _station_row(problem, b)
        other = row + problem.stations
        levy = price_of(lp, other) + stride * lp.slope[other]
        fee = price_of(lp, row) + stride * lp.slope[row]
        problem.station_price[b] = fee - _remainder(problem) * levy
        for j in range(b * zones, (b + 1) * zones):
            price = price_of(lp, j) + stride * lp.slope[j] + levy
            problem.price[j] = 0.0 if problem.blanking and price < 0 else price


@step()
def recruit(problem: Problem, lp: Program, distance: float) -> bool:
    """Add what users want at their favourite stations. Returns whether anything was missing."""
    count, waiting = lp.count, 0
    for u in range(problem.users):
        row = problem.frame + u
        claim = problem.profit[u] - price_of(lp, row) - distance * lp.direction * lp.slope[row]
        if problem.favourite[u] != NONE and (claim > lp.nudge or problem.bound_to[u] != NONE):
            waiting = push(problem.claims, problem.claimants, waiting, claim, u)
    for b in range(problem.stations):
        problem.admitted[b] = 0
    while waiting:
        u, before = problem.claimants[0], lp.count
        waiting = pop(problem.claims, problem.claimants, waiting)
        b = problem.favourite[u]
        if problem.admitted[b] >= _ADMITTED:
            continue
        _share(problem, lp, u, b)
        most = problem.max_zones[u]
        usual = min((problem.zones - 1) // max(problem.max_users[b], 1) + 1, most) + _SPARE_ZONES
        for i in range(best_zones(problem, u, b, most + _SPARE_ZONES, -inf)):
            if (problem.keys[i] > 0 or i < usual) and not _has_column(
                problem, lp, u, problem.items[i]
            ):
                settle(lp, _associate(problem, lp, u, problem.items[i]))
        problem.admitted[b] += lp.count > before
    return lp.count > count


@step(forceinline=True)
def _has_column(problem: Problem, lp: Program, u: int, j: int) -> bool:
    e = lp.first_entry[j]
    while e != NONE and problem.user_of[lp.partner[e]] != u:
        e = lp.next_entry[e]
    return e != NONE

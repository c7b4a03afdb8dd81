"""The linear relaxation, written out only for the associations that the prices ask for.

Its columns are x, a user's share of a zone, and y, its share of a station. Its rows:

    each zone        Σ x = 1, or at most 1 with blanking
    each user        Σ y ≤ 1
    each station     the fewest users that fill it ≤ Σ y ≤ max_users
    each station     with blanking: short of those users, it leaves zones empty
    each y           Σ x ≤ max_zones · y
    each x           x ≤ y

The first four kinds are numbered in that order. The row of a y or an x follows its column.

The search should start from the market's prices, not from 0. So the rows of zones and of stations
are equations, Σ − t = 0, with the limits on a column t. Such a row can be taken off the objective
at any price without changing it, and its own price is then what remains to be added.
"""

from math import inf

from fastclique._compile import step
from fastclique._compile.struct import Floats
from fastclique.scheduling._limited._kernels.bound import best_zones
from fastclique.scheduling._limited._kernels.market import Market
from fastclique.scheduling._limited._kernels.problem import Problem
from fastclique.scheduling._limited._kernels.program import (
    NONE,
    Program,
    add_entry,
    add_variable,
    price_of,
    reset_variable,
)
from fastclique.scheduling._limited._kernels.ranking import pop, push, shortlist
from fastclique.scheduling._limited._kernels.simplex import settle

_ADMITTED = 4  # users that a station gains in one round: all who ask would crowd the cheapest
_SEEDS = 6  # the most users that a zone starts with
_RECENT = 0.02  # a purchase that counts less than this, beside one in the last round, is forgotten
_SPARE_ZONES = 2  # that come with a user, beyond its likely load, and save later rounds


@step(forceinline=True)
def _station_row(problem: Problem, b: int) -> int:
    return problem.frame + problem.users + b


@step(forceinline=True)
def _remainder(problem: Problem) -> int:
    """With blanking, the zones that are left for a station's last user, if not a full load."""
    return problem.zones % problem.widest if problem.blanking else 0


@step()
def _add_row(problem: Problem, lp: Program, low: int, high: int) -> int:
    row = add_variable(lp, 1, float(low), float(high), 0.0)
    problem.user_of[row] = problem.place_of[row] = NONE
    return row


@step()
def _add_column(problem: Problem, lp: Program, u: int, place: int, row: int) -> int:
    """A column in the row of a zone or a station: a user's x or y, or with no user the row's t."""
    column = add_variable(lp, 0, 0.0, 1.0, 0.0)
    problem.user_of[column], problem.place_of[column] = u, place
    lp.cost[column] = _cost(problem, column, row)
    reset_variable(lp, column)
    add_entry(lp, row, column, -1.0 if u == NONE else 1.0)
    return column


@step(forceinline=True)
def _cost(problem: Problem, column: int, row: int) -> float:
    u = problem.user_of[column]
    if u == NONE:
        return problem.opening[row]
    return (problem.benefit[u][row] if row < problem.frame else 0.0) - problem.opening[row]


@step()
def forget_opening(problem: Problem, lp: Program) -> None:
    """Go back to the plain costs, which wild opening prices may have rounded. Rebuild next."""
    for row in range(_station_row(problem, problem.stations)):
        problem.opening[row] = 0.0
        e = NONE if problem.frame <= row < _station_row(problem, 0) else lp.first_entry[row]
        while e != NONE:
            lp.cost[lp.partner[e]] = _cost(problem, lp.partner[e], row)
            e = lp.next_entry[e]


@step(forceinline=True)
def lacks_room(problem: Problem, lp: Program) -> bool:
    """Whether seeding a zone or recruiting could run out. No step is ever cut short by that, so
    that the result does not depend on the room that earlier problems left."""
    return lp.count + 2 * _ADMITTED * (problem.frame + problem.stations) + 4 * _SEEDS > lp.room


@step()
def open_rows(problem: Problem, lp: Program, price: Floats, station_price: Floats) -> None:
    """The rows of the zones, the users and the stations, net of these prices."""
    zones, frame, first = problem.zones, problem.frame, _station_row(problem, 0)
    for row in range(first + problem.stations):
        _add_row(problem, lp, 0, int(frame <= row < first))
    for _ in range(problem.stations):  # Σ x − rest · Σ y is greatest when the fewest fill all zones
        _add_row(problem, lp, -zones * zones, zones - _remainder(problem) * problem.fewest)
    for i in range(frame + problem.stations):
        b = i - frame
        row, low, high = (i, 1, 1) if b < 0 else (first + b, problem.fewest, problem.max_users[b])
        problem.opening[row] = price[i] if b < 0 else station_price[b]
        t = _add_column(problem, lp, NONE, NONE, row)
        lp.lower[t], lp.upper[t] = 0 if problem.blanking else low, high


@step()
def _share(problem: Problem, lp: Program, u: int, b: int) -> int:
    """The column of a user's share of a station, made if need be."""
    if problem.pair[u][b] == 0:
        y = _add_column(problem, lp, u, problem.frame + b, _station_row(problem, b))
        problem.pair[u][b] = y
        add_entry(lp, problem.frame + u, y, 1.0)
        rest, most = _remainder(problem), problem.max_zones[u]
        if rest:
            add_entry(lp, _station_row(problem, problem.stations + b), y, -float(rest))
        if most < problem.zones:
            add_entry(lp, _add_row(problem, lp, -most, 0), y, -float(most))
        settle(lp, y)
    return problem.pair[u][b]


@step()
def _associate(problem: Problem, lp: Program, u: int, j: int) -> int:
    """Make the column of an association that has none."""
    b = j // problem.zones
    y = _share(problem, lp, u, b)
    x = _add_column(problem, lp, u, j, j)
    if _remainder(problem):
        add_entry(lp, _station_row(problem, problem.stations + b), x, 1.0)
    if problem.max_zones[u] < problem.zones:
        add_entry(lp, y + 1, x, 1.0)
    if problem.max_zones[u] > 1 or problem.zones == 1:  # else the row above says as much
        row = _add_row(problem, lp, -1, 0)
        add_entry(lp, row, x, 1.0)
        add_entry(lp, row, y, -1.0)
        lp.mate[x], lp.mate[row] = row, x
    lp.work += 40
    return x


@step()
def seed_zone(problem: Problem, lp: Program, market: Market) -> None:
    """Give the next zone the few users who have bought it most of late."""
    j, count, most = problem.seeded, 0, min(_SEEDS, problem.users)
    for u in range(problem.users):
        if market.bought[u][j] > _RECENT * market.emphasis:
            count = shortlist(problem.keys, problem.items, count, most, market.bought[u][j], u)
    for i in range(count):
        _associate(problem, lp, problem.items[i], j)
    lp.work += problem.users
    problem.seeded += 1


@step()
def read_prices(problem: Problem, lp: Program, distance: float) -> None:
    """Take the program's prices, as they are `distance` along its ray."""
    stride, zones = distance * lp.direction, problem.zones
    for b in range(problem.stations):
        row = _station_row(problem, b)
        other = row + problem.stations
        levy = price_of(lp, other) + stride * lp.slope[other]
        fee = problem.opening[row] + price_of(lp, row) + stride * lp.slope[row]
        problem.station_price[b] = fee - _remainder(problem) * levy
        for j in range(b * zones, (b + 1) * zones):
            price = problem.opening[j] + price_of(lp, j) + stride * lp.slope[j] + levy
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

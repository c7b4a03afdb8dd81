"""Making a move of the prices, and mending the basis: the second half of a pivot."""

from fastclique._compile import step
from fastclique._compile.lanes import LANES, load, store
from fastclique.scheduling._kernels.incumbent import assume_worst
from fastclique.scheduling._kernels.inverse import (
    eliminate,
    express_tie,
    fix_zone,
    list_moves,
    shift_shares,
)
from fastclique.scheduling._kernels.length import (
    FLOOR,
    meet_members,
    meet_pair,
    meet_rivals,
    meet_still_stations,
)
from fastclique.scheduling._kernels.members import add_tie, adopt, enqueue, shift_share
from fastclique.scheduling._kernels.prices import move_price
from fastclique.scheduling._kernels.state import (
    NONE,
    Basis,
    Incumbent,
    Problem,
)

_FAR = 1e290


@step()
def descend(problem: Problem, basis: Basis, best: Incumbent) -> None:
    """Follow the inverse's last column as far as the bound stays linear."""
    _aim(problem, basis)
    _measure(problem, basis, best)
    last = basis.frees - 1
    if basis.stop_zone == NONE:
        p = add_tie(problem, basis, basis.stop_user, basis.stop_station)
        _flag_purchases(problem, basis, p)
        express_tie(problem, basis, p)
        shift_share(basis, p, basis.slope / basis.entering[last])
    else:
        for r in range(0, basis.frees, LANES):
            store(basis.entering, r, load(basis.inverse[basis.row_of[basis.stop_zone]], r))
    _move(problem, basis)
    shift_shares(basis, last, -basis.slope / basis.entering[last])
    eliminate(basis, last)
    if basis.stop_zone != NONE:
        fix_zone(basis, basis.stop_zone)
        enqueue(basis, problem.station_of[basis.stop_zone])
    basis.pivots += 1


@step()
def _aim(problem: Problem, basis: Basis) -> None:
    """Sort the moving zones by station. If nothing stops the move, the fastest gets fixed."""
    last, fastest = basis.frees - 1, 0.0
    list_moves(basis, last)
    basis.stations_moving = basis.affects = 0
    for m in range(basis.moves):
        j, pace = basis.free[basis.moving_row[m]], basis.inverse[basis.moving_row[m]][last]
        b = problem.station_of[j]
        basis.pace[j] = pace
        basis.moving_station[basis.stations_moving] = b
        basis.stations_moving += basis.moves_at[b] == 0
        basis.moving_zone[b][basis.moves_at[b]] = j
        basis.moves_at[b] += 1
        basis.stop_zone = j if abs(pace) > fastest else basis.stop_zone
        fastest = abs(pace) if abs(pace) > fastest else fastest
    basis.stop_user = NONE
    basis.work += 60 + basis.moves * (10 + problem.span // 4)


@step(forceinline=True)
def _to_incumbent(basis: Basis, best: Incumbent) -> float:
    """The length at which the bound would fall to the best schedule's value."""
    return max(0.0, min(_FAR, (best.value - basis.estimate) / basis.slope))


@step()
def _measure(problem: Problem, basis: Basis, best: Incumbent) -> None:
    basis.length = _to_incumbent(basis, best)
    for i in range(basis.stations_moving):
        meet_members(problem, basis, basis.moving_station[i])
    meet_still_stations(problem, basis)
    for i in range(basis.stations_moving):
        meet_rivals(problem, basis, basis.moving_station[i])
    if basis.length == _FAR:  # the bound falls for ever, so this node holds no schedule
        assume_worst(problem, best)
        basis.length = 0.0 if best.unfit else _to_incumbent(basis, best)
    elif basis.stop_zone == NONE and basis.key[basis.stop_user] == NONE:
        # An idle user needs no tie: it becomes a member, and a price stops at its benefit.
        adopt(problem, basis, basis.stop_user, basis.stop_station)
        basis.length = _FAR
        meet_pair(problem, basis, basis.stop_user)


@step()
def _flag_purchases(problem: Problem, basis: Basis, p: int) -> None:
    """Which free zones a new tie buys, on the linear piece that brought it in."""
    benefit, first = problem.benefit[basis.user[p]], basis.station[p] * problem.zones
    for j in range(first, first + problem.zones):
        basis.above[p][j - first] = benefit[j] - basis.price[j] > basis.probe * basis.pace[j]


@step()
def _move(problem: Problem, basis: Basis) -> None:
    """Change prices and profits, and leave the move's scratch tables at zero."""
    for m in range(basis.moves):
        j = basis.free[basis.moving_row[m]]
        price = basis.price[j] + basis.length * basis.pace[j]
        if j == basis.stop_zone and basis.stop_user >= 0:
            price = problem.benefit[basis.stop_user][j]  # exactly, since demand tests for equality
            basis.hint[j] = 1.0 + basis.stop_user
        if price < problem.floor or (j == basis.stop_zone and basis.stop_user == FLOOR):
            price = problem.floor
        move_price(problem, basis, j, price)
        basis.pace[j] = 0.0
        basis.moves_at[problem.station_of[j]] = 0
    for i in range(basis.affects):
        u = basis.affected[i]
        basis.profit[u] -= basis.length * basis.fall[u]
        basis.fall[u] = 0.0
    basis.estimate += basis.length * basis.slope

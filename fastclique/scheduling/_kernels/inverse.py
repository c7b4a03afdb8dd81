"""The inverse of the basis: how free prices must move to break one tie and keep the others.

Tie r links to free zone j by 1 if the tie buys the zone, and by -1 if its key does. Column r of
the inverse is then the move that costs tie r one unit of gain against its key, and no other tie
anything. During a pivot there is one more free zone than ties, and the last column is the move.
"""

from fastclique._compile import step
from fastclique._compile.lanes import LANES, load, spread, store
from fastclique.scheduling._kernels.members import queue_all, remove_tie, shift_share
from fastclique.scheduling._kernels.rows import add_multiple, fill
from fastclique.scheduling._kernels.state import (
    NOISE,
    NONE,
    SMALLEST_PIVOT,
    Basis,
    Problem,
)

UNPINNED = -1.0  # the hint of a zone whose price is no user's benefit


@step(forceinline=True)
def free_zone(basis: Basis, j: int) -> None:
    basis.row_of[j] = basis.frees
    basis.free[basis.frees] = j
    basis.fixed[j] = 0.0
    basis.hint[j] = UNPINNED
    basis.frees += 1


@step()
def fix_zone(basis: Basis, j: int) -> None:
    """Drop a free zone's row, and the last column."""
    basis.frees -= 1
    row, last = basis.row_of[j], basis.free[basis.frees]
    for r in range(0, basis.frees, LANES):
        store(basis.inverse[row], r, load(basis.inverse[basis.frees], r))
    basis.free[row] = last
    basis.row_of[last] = row
    basis.row_of[j] = NONE
    basis.fixed[j] = 1.0


@step()
def swap_columns(basis: Basis, one: int, other: int) -> None:
    for i in range(basis.frees):
        row = basis.inverse[i]
        held = row[one]
        row[one] = row[other]
        row[other] = held


@step()
def subtract_ties(basis: Basis, target: int, key: int, factor: float) -> None:
    """Take `factor` times the column of each tie of this key from the target column."""
    p = basis.sibling[key]
    while p != key:
        add_column(basis, target, basis.place[p], -factor)
        p = basis.sibling[p]


@step(forceinline=True)
def add_column(basis: Basis, target: int, source: int, factor: float) -> None:
    for i in range(basis.frees):
        basis.inverse[i][target] += factor * basis.inverse[i][source]


@step()
def list_moves(basis: Basis, column: int) -> None:
    """List the rows in which this column is not zero."""
    moves = 0
    for i in range(basis.frees):
        basis.moving_row[moves] = i
        moves += abs(basis.inverse[i][column]) > NOISE
    basis.moves = moves


@step()
def express_tie(problem: Problem, basis: Basis, p: int) -> None:
    """Write a tie's links in terms of the columns, into `entering`."""
    fill(basis.entering, basis.frees, 0.0)
    _add_purchases(problem, basis, p, 1.0)
    _add_purchases(problem, basis, basis.key[basis.user[p]], -1.0)


@step()
def _add_purchases(problem: Problem, basis: Basis, p: int, sign: float) -> None:
    first = basis.station[p] * problem.zones
    for z in range(problem.zones):
        row = basis.row_of[first + z]
        if (row != NONE) & (basis.above[p][z] != 0):
            add_multiple(basis.entering, basis.inverse[row], basis.frees, sign)


@step()
def eliminate(basis: Basis, column: int) -> None:
    """Let `entering` replace the condition behind this column, whose rows are listed."""
    pivot = basis.entering[column]
    basis.entering[column] = pivot - 1.0  # so that the same subtraction scales the column itself
    factor = -1.0 / pivot
    for m in range(basis.moves):
        row = basis.inverse[basis.moving_row[m]]
        add_multiple(row, basis.entering, basis.frees, factor * row[column])
    basis.work += 10 + basis.frees + basis.moves * (1 + basis.frees // LANES)


@step()
def shift_shares(basis: Basis, ties: int, factor: float) -> None:
    """Give each of the first ties `factor` times its entry in `entering`."""
    for r in range(ties):
        if abs(basis.entering[r]) > NOISE:
            shift_share(basis, basis.tie[r], factor * basis.entering[r])


@step()
def weigh_pairs(basis: Basis) -> None:
    """The squared length of the move that breaks each tie, for steepest-edge choices.

    A key's move is minus the sum of its ties'; adding their weights is near enough.
    """
    for r in range(0, basis.ties, LANES):
        squares = spread(0.0)
        for i in range(basis.frees):
            squares = squares + load(basis.inverse[i], r) * load(basis.inverse[i], r)
        store(basis.entering, r, squares)
    for r in range(basis.ties):
        basis.weight[basis.key[basis.user[basis.tie[r]]]] = 0.0
    for r in range(basis.ties):
        basis.weight[basis.tie[r]] = basis.entering[r]
        basis.weight[basis.key[basis.user[basis.tie[r]]]] += basis.entering[r]
    basis.work += basis.ties * (2 + basis.ties // LANES)


@step()
def begin_rebuild(basis: Basis) -> None:
    """Updates pile up error, so the inverse is rebuilt from the identity, a tie at a time."""
    for i in range(basis.frees):
        fill(basis.inverse[i], basis.frees, 0.0)
        basis.inverse[i][i] = 1.0
        basis.holder[i] = basis.free[i]
    basis.rebuilt = basis.wear = 0


@step()
def continue_rebuild(problem: Problem, basis: Basis) -> None:
    """Enter the next tie at its largest pivot, or drop it if it depends on the others."""
    r = basis.rebuilt
    if r == basis.ties:
        _end_rebuild(problem, basis)
        return
    express_tie(problem, basis, basis.tie[r])
    best, largest = NONE, SMALLEST_PIVOT
    for c in range(r, basis.frees):
        size = abs(basis.entering[c])
        best = c if size > largest else best
        largest = size if size > largest else largest
    if best == NONE:
        _drop_dependent(basis, basis.tie[r])
        return
    list_moves(basis, best)
    eliminate(basis, best)
    swap_columns(basis, r, best)
    basis.holder[best] = basis.holder[r]
    basis.rebuilt += 1


@step(forceinline=True)
def _drop_dependent(basis: Basis, p: int) -> None:
    basis.gain[basis.station[p]][basis.user[p]] = basis.profit[basis.user[p]]
    remove_tie(basis, p)


@step()
def _end_rebuild(problem: Problem, basis: Basis) -> None:
    """Fix the zones that no tie needs, and find the shares that sell each free zone once."""
    while basis.frees > basis.ties:
        fix_zone(basis, basis.holder[basis.frees - 1])
    for r in range(basis.ties):
        basis.share[basis.tie[r]] = 0.0
        basis.share[basis.key[basis.user[basis.tie[r]]]] = 1.0
    fill(basis.entering, basis.frees, 0.0)
    for i in range(basis.frees):
        b = problem.station_of[basis.free[i]]
        unsold, p = 1.0, basis.first_member[b]
        while p != NONE:
            unsold -= basis.share[p] * basis.above[p][basis.free[i] - b * problem.zones]
            p = basis.following[p]
        add_multiple(basis.entering, basis.inverse[i], basis.frees, unsold)
    queue_all(basis)
    shift_shares(basis, basis.ties, 1.0)
    basis.rebuilt = NONE

"""The inverse of the basis: how free prices must move to break one tie and keep the others.

Tie r links to free zone j by 1 if the tie buys the zone, and by -1 if its key does. Column r of
the inverse is then the move that costs tie r one unit of gain against its key, and no other tie
anything. During a pivot there is one more free zone than ties, and the last column is the move.
"""

from fastclique._compile import step
from fastclique._compile.lanes import LANES, load, spread, store
from fastclique.scheduling._kernels.members import queue_all, remove_tie, shift_share
from fastclique.scheduling._kernels.rows import add_multiple, fill
from fastclique.scheduling._kernels.workspace import NOISE, NONE, SMALLEST_PIVOT, Workspace

UNPINNED = -1.0  # the hint of a zone whose price is no user's benefit


@step(forceinline=True)
def free_zone(ws: Workspace, j: int) -> None:
    ws.row_of[j] = ws.frees
    ws.free[ws.frees] = j
    ws.fixed[j] = 0.0
    ws.hint[j] = UNPINNED
    ws.frees += 1


@step()
def fix_zone(ws: Workspace, j: int) -> None:
    """Drop a free zone's row, and the last column."""
    ws.frees -= 1
    row, last = ws.row_of[j], ws.free[ws.frees]
    for r in range(0, ws.frees, LANES):
        store(ws.inverse[row], r, load(ws.inverse[ws.frees], r))
    ws.free[row] = last
    ws.row_of[last] = row
    ws.row_of[j] = NONE
    ws.fixed[j] = 1.0


@step()
def swap_columns(ws: Workspace, one: int, other: int) -> None:
    for i in range(ws.frees):
        row = ws.inverse[i]
        held = row[one]
        row[one] = row[other]
        row[other] = held


@step()
def subtract_ties(ws: Workspace, target: int, key: int, factor: float) -> None:
    """Take `factor` times the column of each tie of this key from the target column."""
    p = ws.sibling[key]
    while p != key:
        add_column(ws, target, ws.place[p], -factor)
        p = ws.sibling[p]


@step(forceinline=True)
def add_column(ws: Workspace, target: int, source: int, factor: float) -> None:
    for i in range(ws.frees):
        ws.inverse[i][target] += factor * ws.inverse[i][source]


@step()
def list_moves(ws: Workspace, column: int) -> None:
    """List the rows in which this column is not zero."""
    moves = 0
    for i in range(ws.frees):
        ws.moving_row[moves] = i
        moves += abs(ws.inverse[i][column]) > NOISE
    ws.moves = moves


@step()
def express_tie(ws: Workspace, p: int) -> None:
    """Write a tie's links in terms of the columns, into `entering`."""
    fill(ws.entering, ws.frees, 0.0)
    _add_purchases(ws, p, 1.0)
    _add_purchases(ws, ws.key[ws.user[p]], -1.0)


@step()
def _add_purchases(ws: Workspace, p: int, sign: float) -> None:
    first = ws.station[p] * ws.zones
    for z in range(ws.zones):
        row = ws.row_of[first + z]
        if (row != NONE) & (ws.above[p][z] != 0):
            add_multiple(ws.entering, ws.inverse[row], ws.frees, sign)


@step()
def eliminate(ws: Workspace, column: int) -> None:
    """Let `entering` replace the condition behind this column, whose rows are listed."""
    pivot = ws.entering[column]
    ws.entering[column] = pivot - 1.0  # so that the same subtraction scales the column itself
    factor = -1.0 / pivot
    for m in range(ws.moves):
        row = ws.inverse[ws.moving_row[m]]
        add_multiple(row, ws.entering, ws.frees, factor * row[column])
    ws.work += 10 + ws.frees + ws.moves * (1 + ws.frees // LANES)


@step()
def shift_shares(ws: Workspace, ties: int, factor: float) -> None:
    """Give each of the first ties `factor` times its entry in `entering`."""
    for r in range(ties):
        if abs(ws.entering[r]) > NOISE:
            shift_share(ws, ws.tie[r], factor * ws.entering[r])


@step()
def weigh_pairs(ws: Workspace) -> None:
    """The squared length of the move that breaks each tie, for steepest-edge choices.

    A key's move is minus the sum of its ties'; adding their weights is near enough.
    """
    for r in range(0, ws.ties, LANES):
        squares = spread(0.0)
        for i in range(ws.frees):
            squares = squares + load(ws.inverse[i], r) * load(ws.inverse[i], r)
        store(ws.entering, r, squares)
    for r in range(ws.ties):
        ws.weight[ws.key[ws.user[ws.tie[r]]]] = 0.0
    for r in range(ws.ties):
        ws.weight[ws.tie[r]] = ws.entering[r]
        ws.weight[ws.key[ws.user[ws.tie[r]]]] += ws.entering[r]
    ws.work += ws.ties * (2 + ws.ties // LANES)


@step()
def begin_rebuild(ws: Workspace) -> None:
    """Updates pile up error, so the inverse is rebuilt from the identity, a tie at a time."""
    for i in range(ws.frees):
        fill(ws.inverse[i], ws.frees, 0.0)
        ws.inverse[i][i] = 1.0
        ws.holder[i] = ws.free[i]
    ws.rebuilt = 0


@step()
def continue_rebuild(ws: Workspace) -> None:
    """Enter the next tie at its largest pivot, or drop it if it depends on the others."""
    r = ws.rebuilt
    if r == ws.ties:
        _end_rebuild(ws)
        return
    express_tie(ws, ws.tie[r])
    best, largest = NONE, SMALLEST_PIVOT
    for c in range(r, ws.frees):
        size = abs(ws.entering[c])
        best = c if size > largest else best
        largest = size if size > largest else largest
    if best == NONE:
        _drop_dependent(ws, ws.tie[r])
        return
    list_moves(ws, best)
    eliminate(ws, best)
    swap_columns(ws, r, best)
    ws.holder[best] = ws.holder[r]
    ws.rebuilt += 1


@step(forceinline=True)
def _drop_dependent(ws: Workspace, p: int) -> None:
    ws.gain[ws.station[p]][ws.user[p]] = ws.profit[ws.user[p]]
    remove_tie(ws, p)


@step()
def _end_rebuild(ws: Workspace) -> None:
    """Fix the zones that no tie needs, and find the shares that sell each free zone once."""
    while ws.frees > ws.ties:
        fix_zone(ws, ws.holder[ws.frees - 1])
    for r in range(ws.ties):
        ws.share[ws.tie[r]] = 0.0
        ws.share[ws.key[ws.user[ws.tie[r]]]] = 1.0
    fill(ws.entering, ws.frees, 0.0)
    for i in range(ws.frees):
        b = ws.station_of[ws.free[i]]
        unsold, p = 1.0, ws.first_member[b]
        while p != NONE:
            unsold -= ws.share[p] * ws.above[p][ws.free[i] - b * ws.zones]
            p = ws.following[p]
        add_multiple(ws.entering, ws.inverse[i], ws.frees, unsold)
    queue_all(ws)
    shift_shares(ws, ws.ties, 1.0)
    ws.rebuilt = NONE

"""The inverse of the basis, kept outright as a sparse matrix.

Only its part for basic columns and nonbasic rows is stored: a cell says how that column moves with
that row. A pivot touches a few stations, so it reads and changes only a few cells.
"""

from fastclique._compile import step
from fastclique._compile.struct import Floats, Ints
from fastclique.scheduling._limited._kernels.program import NONE, Program

NOISE = 1e-11  # true cells are ratios of small whole numbers
_LISTED = 1e-100  # keeps a sum that cancels from looking as if it had never been listed


@step(forceinline=True)
def _add(vector: Floats, places: Ints, count: int, v: int, amount: float) -> int:
    places[count] = v
    old = vector[v]
    vector[v] = old + amount + _LISTED
    return count + (old == 0)


@step()
def _drop_noise(vector: Floats, places: Ints, count: int) -> int:
    kept = 0
    for i in range(count):
        v = places[i]
        real = abs(vector[v]) > NOISE
        vector[v] = vector[v] if real else 0.0
        places[kept] = v
        kept += real
    return kept


@step()
def _gather(lp: Program, v: int, sign: float, vector: Floats, places: Ints, count: int) -> int:
    """Add the cells of a basic column, or of a nonbasic row, to a vector."""
    following, other = (lp.down, lp.cell_column) if lp.is_row[v] else (lp.along, lp.cell_row)
    c = lp.first_cell[v]
    while c != NONE:
        count = _add(vector, places, count, other[c], sign * lp.cell[c])
        c = following[c]
    return count


@step()
def _solve(lp: Program, v: int, sign: float, vector: Floats, places: Ints, stale: int) -> int:
    """Replace a vector by v's own cells, or else by `sign` times those of its entries."""
    for i in range(stale):
        vector[places[i]] = 0.0
    if lp.is_row[v] != lp.basic[v]:
        return _gather(lp, v, 1.0, vector, places, 0)
    count, e = 0, lp.first_entry[v]
    while e != NONE:
        if lp.first_cell[lp.partner[e]] != NONE:
            count = _gather(lp, lp.partner[e], sign * lp.coefficient[e], vector, places, count)
        e = lp.next_entry[e]
    return _add(vector, places, _drop_noise(vector, places, count), v, -sign)


@step()
def find_slopes(lp: Program, leaving: int) -> None:
    """A row of the tableau. The leaving variable's own slope is -1."""
    slope, sloped = lp.slope, lp.sloped
    count = lp.sloped_rows = _solve(lp, leaving, 1.0, slope, sloped, lp.sloped_count)
    for i in range(lp.sloped_rows):
        factor, e = -slope[sloped[i]], lp.first_entry[sloped[i]]
        while e != NONE:
            count = _add(slope, sloped, count, lp.partner[e], factor * lp.coefficient[e])
            e = lp.next_entry[e]
    lp.sloped_count = count
    lp.work += 4 * count + 20


@step()
def find_rates(lp: Program, entering: int) -> None:
    """A column of the tableau. An entering column's own rate is 1."""
    rate, moved = lp.rate, lp.moved
    count = lp.moved_columns = _solve(lp, entering, -1.0, rate, moved, lp.moved_count)
    for i in range(lp.moved_columns):
        factor, e = rate[moved[i]], lp.first_entry[moved[i]]
        while e != NONE:
            if lp.basic[lp.partner[e]]:
                count = _add(rate, moved, count, lp.partner[e], factor * lp.coefficient[e])
            e = lp.next_entry[e]
    lp.moved_count = count
    lp.work += 4 * count + 20


@step()
def update_inverse(lp: Program) -> None:
    """Take in the last exchange: subtract rates times slopes, over the pivot."""
    if lp.live_cells + lp.moved_columns * lp.sloped_rows > lp.cell_room:
        lp.short = 1
        return
    for i in range(lp.moved_columns):
        _update_column(lp, lp.moved[i], -lp.rate[lp.moved[i]] / lp.pivot)
    lp.pivot = 0.0


@step(forceinline=True)
def _update_column(lp: Program, column: int, factor: float) -> None:
    stamp, length = lp.work, 0.0
    lp.work += lp.sloped_rows + 1
    before, c = NONE, lp.first_cell[column]
    while c != NONE:
        row, after = lp.cell_row[c], lp.along[c]
        lp.seen[row] = stamp
        lp.cell[c] += factor * lp.slope[row]
        length += lp.cell[c] * lp.cell[c]
        if abs(lp.cell[c]) > NOISE:
            before = c
        else:
            _remove(lp, c, before)
        c = after
        lp.work += 1
    for i in range(lp.sloped_rows):
        row = lp.sloped[i]
        if lp.seen[row] != stamp:
            value = factor * lp.slope[row]
            length += value * value
            _insert(lp, row, column, value)
    lp.weight[column] = length


@step(forceinline=True)
def _insert(lp: Program, row: int, column: int, value: float) -> None:
    c = lp.spare_cell
    if c == NONE:
        c = lp.cells
        lp.cells += 1
    else:
        lp.spare_cell = lp.along[c]
    lp.live_cells += 1
    below = lp.first_cell[row]
    lp.cell[c], lp.cell_row[c], lp.cell_column[c] = value, row, column
    lp.along[c], lp.down[c], lp.up[c] = lp.first_cell[column], below, NONE
    lp.first_cell[column] = lp.first_cell[row] = c
    if below != NONE:
        lp.up[below] = c


@step(forceinline=True)
def _remove(lp: Program, c: int, before: int) -> None:
    above, below = lp.up[c], lp.down[c]
    if before == NONE:
        lp.first_cell[lp.cell_column[c]] = lp.along[c]
    else:
        lp.along[before] = lp.along[c]
    if above == NONE:
        lp.first_cell[lp.cell_row[c]] = below
    else:
        lp.down[above] = below
    if below != NONE:
        lp.up[below] = above
    lp.along[c], lp.spare_cell = lp.spare_cell, c
    lp.live_cells -= 1

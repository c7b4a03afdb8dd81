"""The inverse of the basis, kept outright as a sparse matrix.

A cell says how a basic column moves with a nonbasic row. A pivot touches a few stations, so it
reads and changes only a few cells. A column and a row that are *mates*, as x and x ≤ y are, are
*tied* while the column is basic and the row is not. The row then says what the column is, so
neither needs cells. That leaves the *core*, which has a small part of all the cells.
"""

from fastclique._compile import step
from fastclique._compile.struct import Floats, Ints
from fastclique.scheduling._limited._kernels.cells import add_to, gather, insert, remove, remove_all
from fastclique.scheduling._limited._kernels.program import CELLS, NONE, Program

_NOISE = 1e-11  # true cells are ratios of small whole numbers


@step(forceinline=True)
def _inside(lp: Program, v: int) -> bool:
    """Whether it is a basic column or a nonbasic row: a part of the matrix that is inverted."""
    return lp.is_row[v] != lp.basic[v]


@step()
def _load_entries(lp: Program, v: int, factor: float, loaded: int) -> int:
    e = lp.first_entry[v]
    while e != NONE:
        if lp.first_end[lp.partner[e]] != NONE or NONE != lp.tied[lp.partner[e]] != v:
            loaded = add_to(lp.load, lp.loaded, loaded, lp.partner[e], factor * lp.coefficient[e])
        e = lp.next_entry[e]
    return loaded


@step()
def _solve(lp: Program, loaded: int, v: int, sign: float, vector: Floats, places: Ints) -> int:
    """Multiply the load by the inverse, and the result by `sign` times the rest of the matrix.

    A variable `v` from outside counts as a part of the first result, with the value `sign`.
    Lists that result, and then the second. Returns the count of both, and notes that of the first.
    """
    load, count = lp.load, 0
    for i in range(loaded):
        if lp.tied[lp.loaded[i]] != NONE:
            loaded = _load_entries(lp, lp.tied[lp.loaded[i]], -load[lp.loaded[i]], loaded)
    for i in range(loaded):
        count = gather(lp, lp.loaded[i], load[lp.loaded[i]], vector, places, count)
    core = count
    for i in range(loaded):
        if lp.tied[lp.loaded[i]] != NONE:
            count = add_to(vector, places, count, lp.tied[lp.loaded[i]], load[lp.loaded[i]])
        load[lp.loaded[i]] = 0.0
    if v != NONE:
        count = add_to(vector, places, count, v, sign)
    i = kept = others = 0
    while i < count:
        own, value = places[i], vector[places[i]]
        e = lp.first_entry[own] if abs(value) > _NOISE else NONE
        vector[own], places[kept] = value if e != NONE or own == v else 0.0, own
        kept += e != NONE or own == v
        while e != NONE:
            other, amount = lp.partner[e], value * lp.coefficient[e]
            if not _inside(lp, other):
                others = add_to(vector, lp.loaded, others, other, sign * amount)
            elif i < core and lp.tied[other] != NONE:
                count = add_to(vector, places, count, lp.tied[other], -amount)
            e = lp.next_entry[e]
        i += 1
    for i in range(others):
        places[kept + i] = lp.loaded[i]
    lp.solved = kept
    lp.work += 4 * (kept + others) + 20
    return kept + others


@step()
def _tableau(lp: Program, v: int, sign: float, vector: Floats, places: Ints, stale: int) -> int:
    for i in range(stale):
        vector[places[i]] = 0.0
    if _inside(lp, v):
        loaded, v = add_to(lp.load, lp.loaded, 0, v, 1.0), NONE
    else:
        loaded = _load_entries(lp, v, -sign, 0)
    return _solve(lp, loaded, v, sign, vector, places)


@step(forceinline=True)
def find_slopes(lp: Program, leaving: int) -> None:
    """A row of the tableau. A leaving row's own slope is -1."""
    lp.sloped_count = _tableau(lp, leaving, -1.0, lp.slope, lp.sloped, lp.sloped_count)
    lp.sloped_rows = lp.solved


@step(forceinline=True)
def find_rates(lp: Program, entering: int) -> None:
    """A column of the tableau. An entering column's own rate is 1."""
    lp.moved_count = _tableau(lp, entering, 1.0, lp.rate, lp.moved, lp.moved_count)
    lp.moved_columns = lp.solved


@step()
def reweigh(lp: Program, entering: int) -> None:
    """Update the weights for an exchange, by Forrest and Goldfarb's rule for the steepest edge."""
    length, loaded, pivot = 0.0, 0, lp.slope[entering]
    for i in range(lp.sloped_rows):
        slope = lp.slope[lp.sloped[i]] / pivot
        length += slope * slope
        loaded = add_to(lp.load, lp.loaded, loaded, lp.sloped[i], slope)
    count = _solve(lp, loaded, NONE, 1.0, lp.overlap, lp.candidates)
    for i in range(lp.moved_count):
        v = lp.moved[i]
        weight = lp.weight[v] + lp.rate[v] * (lp.rate[v] * length - 2 * lp.overlap[v])
        lp.weight[v] = weight if weight > 1 else 1.0
    lp.weight[entering] = length
    for i in range(count):
        lp.overlap[lp.candidates[i]] = 0.0


@step()
def update_inverse(lp: Program) -> None:
    """Take in the last exchange: subtract rates times slopes, over the pivot."""
    if lp.live_cells + lp.moved_columns * lp.sloped_rows + 2 * lp.count > lp.cell_room:
        lp.short = CELLS
        return
    _untie(lp, lp.leaving)
    _untie(lp, lp.entering)
    _shed(lp, lp.leaving)
    _shed(lp, lp.entering)
    rows = 0
    for i in range(lp.sloped_rows):
        lp.candidates[rows] = lp.sloped[i]
        rows += _inside(lp, lp.sloped[i]) & (lp.tied[lp.sloped[i]] == NONE)
    for i in range(lp.moved_columns):
        column = lp.moved[i]
        if _inside(lp, column) and lp.tied[column] == NONE:
            _update_column(lp, column, -lp.rate[column] / lp.slope[lp.entering], rows)
    lp.entering = NONE


@step()
def _untie(lp: Program, v: int) -> None:
    """If it was tied, its mate joins the core, with the cells that it stood for."""
    mate, count = lp.tied[v], 0
    if mate == NONE:
        return
    lp.tied[v] = lp.tied[mate] = NONE
    e = lp.first_entry[v]
    while e != NONE:
        count = gather(lp, lp.partner[e], -lp.coefficient[e], lp.load, lp.loaded, count)
        e = lp.next_entry[e]
    for i in range(count):
        if abs(lp.load[lp.loaded[i]]) > _NOISE and _inside(lp, mate):
            insert(lp, mate, lp.loaded[i], lp.load[lp.loaded[i]])
        lp.load[lp.loaded[i]] = 0.0


@step()
def _shed(lp: Program, v: int) -> None:
    """Remove the cells that are no longer needed, now that its role has changed."""
    mate = lp.mate[v]
    if not _inside(lp, v):
        remove_all(lp, v)
    elif mate != NONE and _inside(lp, mate):
        lp.tied[v], lp.tied[mate] = mate, v
        remove_all(lp, mate)


@step(forceinline=True)
def _update_column(lp: Program, column: int, factor: float, rows: int) -> None:
    stamp, end = lp.work, lp.first_end[column]
    lp.work += rows + 1
    while end != NONE:
        row, after = lp.owner[end ^ 1], lp.after[end]
        lp.seen[row] = stamp
        lp.cell[end >> 1] += factor * lp.slope[row]
        if abs(lp.cell[end >> 1]) <= _NOISE:
            remove(lp, end)
        end = after
        lp.work += 1
    for i in range(rows):
        if lp.seen[lp.candidates[i]] != stamp:
            insert(lp, column, lp.candidates[i], factor * lp.slope[lp.candidates[i]])

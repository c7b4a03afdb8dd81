"""A sparse matrix whose cells come and go: each is in a list for its row and one for its column.

A cell has two *ends*, 2c and 2c + 1, one in each list. So rows and columns are handled alike.
"""

from fastclique._compile import step
from fastclique._compile.struct import Floats, Ints
from fastclique.scheduling._limited._kernels.program import NONE, Program

_LISTED = 1e-100  # keeps a sum that cancels from looking as if it had never been listed


@step(forceinline=True)
def add_to(vector: Floats, places: Ints, count: int, v: int, amount: float) -> int:
    """Add to a vector whose `count` nonzeros are listed in `places`. Returns the new count."""
    places[count] = v
    old = vector[v]
    vector[v] = old + amount if old + amount != 0 else _LISTED
    return count + (old == 0)


@step(forceinline=True)
def gather(lp: Program, v: int, factor: float, vector: Floats, places: Ints, count: int) -> int:
    """Add a multiple of a row's or a column's cells to such a vector."""
    end = lp.first_end[v]
    while end != NONE:
        count = add_to(vector, places, count, lp.owner[end ^ 1], factor * lp.cell[end >> 1])
        end = lp.after[end]
        lp.work += 1
    return count


@step(forceinline=True)
def insert(lp: Program, one: int, other: int, value: float) -> None:
    c = lp.spare_cell
    if c == NONE:
        c = lp.cells
        lp.cells += 1
    else:
        lp.spare_cell = lp.after[2 * c]
    lp.live_cells += 1
    lp.cell[c] = value
    _link(lp, 2 * c, one)
    _link(lp, 2 * c + 1, other)


@step(forceinline=True)
def _link(lp: Program, end: int, v: int) -> None:
    after = lp.first_end[v]
    lp.owner[end], lp.before[end], lp.after[end], lp.first_end[v] = v, NONE, after, end
    if after != NONE:
        lp.before[after] = end


@step(forceinline=True)
def remove(lp: Program, end: int) -> None:
    _unlink(lp, end)
    _unlink(lp, end ^ 1)
    lp.after[end & ~1], lp.spare_cell = lp.spare_cell, end >> 1
    lp.live_cells -= 1


@step(forceinline=True)
def _unlink(lp: Program, end: int) -> None:
    before, after = lp.before[end], lp.after[end]
    if before == NONE:
        lp.first_end[lp.owner[end]] = after
    else:
        lp.after[before] = after
    if after != NONE:
        lp.before[after] = before


@step()
def remove_all(lp: Program, v: int) -> None:
    while lp.first_end[v] != NONE:
        remove(lp, lp.first_end[v])

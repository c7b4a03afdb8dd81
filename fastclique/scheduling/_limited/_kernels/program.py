"""A linear program that grows, with a basis. It maximises, and every variable has two bounds.

Columns and rows are both *variables*, in one numbering: a row stands for its own left-hand side.
With two bounds each, any basis is dual feasible once each nonbasic variable sits at the bound that
its reduced cost asks for. So new columns and new branches need only the dual simplex method.
"""

from fastclique._compile import step
from fastclique._compile.struct import Floats, Ints, Struct

NONE = -1
VARIABLES, CELLS = 1, 2
FEASIBLE = 1e-7  # how far a level may lie outside its bounds

_PER_VARIABLE = (
    "is_row basic lower upper level cost reduced side weight wanted first_entry first_end mate "
    "suspect suspects slope sloped rate moved seen candidates overlap tied load loaded"
)
_ENTRIES_PER_VARIABLE = 8  # a column of four and its row of two, each entry listed twice, or less


class Program(Struct):
    room: int  # for variables
    cell_room: int
    short: int  # VARIABLES or CELLS, if a step was put off for lack of room for them; else 0
    work: int
    count: int  # of variables
    objective: float
    nudge: float  # costs are lowered by up to this, which breaks their ties

    is_row: Ints  # from here on, an entry for each variable
    basic: Ints
    lower: Floats
    upper: Floats
    level: Floats
    cost: Floats
    reduced: Floats  # a nonbasic row's is its price
    side: Floats  # 1 if it can rise from its bound, -1 if it can fall, 0 if basic or fixed
    weight: Floats  # the squared length of its row of the inverse
    wanted: Ints  # whether it is basic in the basis that is being rebuilt
    rebuilt: int  # the next variable of that rebuild, or NONE
    pivots: int  # since the last rebuild
    drifted: int  # whether the inverse has been caught in an error

    suspect: Ints  # whether it is among
    suspects: Ints  # the variables that may be out of bounds
    suspect_count: int

    first_entry: Ints  # the matrix: a list of entries for each row and each column
    entries: int
    next_entry: Ints
    partner: Ints
    coefficient: Floats

    mate: Ints  # a column's own row, with the coefficient 1 and no other mate in it; and back
    tied: Ints  # its mate if they are tied, else NONE

    first_end: Ints  # the inverse: a list of cells for each column and each row of the core
    cells: int  # ever used
    spare_cell: int  # the first of those that are free again
    live_cells: int
    cell: Floats
    owner: Ints  # for each end of a cell: the variable whose list it is in
    before: Ints
    after: Ints
    seen: Ints
    leaving: int  # an exchange that the inverse has yet to take in
    entering: int  # or NONE

    load: Floats  # what is to be multiplied by the inverse
    loaded: Ints  # where that is not 0
    solved: int

    slope: Floats  # how the leaving variable moves with each nonbasic one
    sloped: Ints  # where that is not 0: rows first, then columns
    sloped_rows: int
    sloped_count: int
    direction: float  # 1 if the leaving variable must rise, else -1
    candidates: Ints

    rate: Floats  # how each basic variable moves with the entering one
    moved: Ints  # where that is not 0: columns first, then rows
    moved_columns: int
    moved_count: int

    overlap: Floats  # each basic variable's row of the inverse, times the leaving variable's

    def make_room(self, variables: int, cells: int) -> None:
        if variables > self.room:
            self.allocate(**dict.fromkeys(_PER_VARIABLE.split(), variables + 1))
            entries = _ENTRIES_PER_VARIABLE * variables
            self.allocate(next_entry=entries, partner=entries, coefficient=entries)
        if cells > self.cell_room:
            self.allocate(cell=cells, owner=2 * cells, before=2 * cells, after=2 * cells)
        self.room, self.cell_room, self.short = variables, cells, 0


open_program = Program.opener()


@step()
def clear_program(lp: Program) -> None:
    lp.count = lp.entries = lp.suspect_count = lp.sloped_count = lp.moved_count = 0
    lp.cells = lp.live_cells = lp.short = lp.work = lp.pivots = lp.drifted = 0
    lp.spare_cell = lp.rebuilt = lp.entering = NONE
    lp.objective = 0.0


@step()
def add_variable(lp: Program, is_row: int, lower: float, upper: float, cost: float) -> int:
    """An empty basic row, or an empty nonbasic column, at the level 0."""
    v = lp.count
    lp.count += 1
    lp.is_row[v] = lp.wanted[v] = is_row
    lp.lower[v], lp.upper[v], lp.cost[v] = lower, upper, cost
    lp.first_entry[v] = lp.mate[v] = NONE
    lp.suspect[v] = 0
    lp.slope[v] = lp.rate[v] = 0.0
    reset_variable(lp, v)
    return v


@step(forceinline=True)
def reset_variable(lp: Program, v: int) -> None:
    """Put it as it is in the basis of all rows, with all columns at 0."""
    scatter = 0.5 + (v * v * 2654435761 >> 7 & 0xFFFF) / 0x20000
    lp.basic[v] = lp.is_row[v]
    lp.reduced[v] = 0.0 if lp.is_row[v] else lp.cost[v] - lp.nudge * scatter
    lp.level[v] = lp.side[v] = 0.0
    lp.weight[v] = 1.0
    lp.first_end[v] = lp.tied[v] = lp.seen[v] = NONE


@step()
def add_entry(lp: Program, row: int, column: int, coefficient: float) -> None:
    """One of the two must be new, so that the inverse stays as it is."""
    e = lp.entries
    lp.entries += 2
    lp.partner[e], lp.next_entry[e], lp.first_entry[row] = column, lp.first_entry[row], e
    lp.partner[e + 1], lp.next_entry[e + 1] = row, lp.first_entry[column]
    lp.first_entry[column] = e + 1
    lp.coefficient[e] = lp.coefficient[e + 1] = coefficient
    lp.level[row] += coefficient * lp.level[column]
    lp.reduced[column] -= coefficient * price_of(lp, row)
    if lp.basic[column]:
        lp.weight[row] += lp.weight[column]
        watch(lp, row)


@step(forceinline=True)
def price_of(lp: Program, row: int) -> float:
    return 0.0 if lp.basic[row] else lp.reduced[row]


@step(forceinline=True)
def violation(lp: Program, v: int) -> float:
    below, above = lp.lower[v] - lp.level[v], lp.level[v] - lp.upper[v]
    return below if below > above else above


@step(forceinline=True)
def watch(lp: Program, v: int) -> None:
    """List it as a suspect if it is out of bounds."""
    new = (violation(lp, v) > FEASIBLE) & (lp.suspect[v] == 0)
    lp.suspects[lp.suspect_count] = v
    lp.suspect_count += new
    lp.suspect[v] |= new

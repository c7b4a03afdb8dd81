"""Arithmetic on rows, which every other step is made of."""

from fastclique._compile import fused, routine
from fastclique._compile.lanes import LANES, Lanes, larger, load, smaller, spread, store, where
from fastclique._compile.logarithms import logarithm, split_octaves
from fastclique._compile.struct import FloatRows, Floats, Ints
from fastclique.power.links._kernels.workspace import Workspace

# Each limit that a proof rests on is moved outwards by these, which is more than it was rounded.
UP, DOWN = 1 + 1e-12, 1 - 1e-12
LN2 = 0.6931471805599453


@fused
def rate(signal: Lanes, disturbance: Lanes) -> Lanes:
    """log2(1 + signal / disturbance)."""
    octaves, rest = split_octaves(signal, disturbance)
    return logarithm(octaves, rest)


@fused
def log_ratio(upper: Lanes, lower: Lanes) -> Lanes:
    """log2(upper / lower), of positive numbers in either order."""
    small = smaller(upper, lower)
    size = rate(larger(upper, lower) - small, small)
    return where(upper < lower, 0.0 - size, size)


@fused
def clip(lanes: Lanes, lowest: Lanes, highest: Lanes) -> Lanes:
    """NaN becomes `lowest`."""
    return smaller(larger(lanes, lowest), highest)


@fused
def decay(x: Lanes) -> Lanes:
    """(1 − x/256)^256, which is just below exp(−x) and never above it."""
    y = larger(1.0 - x * (1 / 256), spread(0.0))
    for _ in range(8):
        y = y * y
    return y * DOWN


@fused
def combine(table: FloatRows, factors: Floats, rows: Ints, count: int, k: int) -> Lanes:
    """Lanes from k on of the sum of the first `count` of these rows, each times its factor."""
    even = odd = spread(0.0)
    for n in range(count):
        i = rows[n]
        even, odd = odd + load(table[i], k) * factors[i], even
    return even + odd


@fused
def multiply(ws: Workspace, table: FloatRows, factors: Floats, count: int, out: Floats) -> None:
    """`combine` for a whole row, over the listed links. Four sets of lanes share each factor."""
    blocks = ws.width & -(4 * LANES)
    for k in range(0, blocks, 4 * LANES):
        a = b = c = d = spread(0.0)
        for n in range(count):
            row, factor = table[ws.listed[n]], factors[ws.listed[n]]
            a, b = a + load(row, k) * factor, b + load(row, k + LANES) * factor
            c, d = c + load(row, k + 2 * LANES) * factor, d + load(row, k + 3 * LANES) * factor
        store(out, k, a)
        store(out, k + LANES, b)
        store(out, k + 2 * LANES, c)
        store(out, k + 3 * LANES, d)
    for k in range(blocks, ws.width, LANES):
        store(out, k, combine(table, factors, ws.listed, count, k))


@fused
def select(ws: Workspace, row: Floats, chosen: Ints) -> int:
    """List the links whose entries are positive, and count them."""
    count = 0
    for i in range(ws.links):
        chosen[count] = i
        count += row[i] > 0.0
    return count


@fused
def largest(ws: Workspace, row: Floats) -> int:
    """The first link with the largest entry."""
    link = 0
    for i in range(1, ws.links):
        link = i if row[i] > row[link] else link
    return link


@fused
def copy(ws: Workspace, source: Floats, target: Floats) -> None:
    for k in range(0, ws.width, LANES):
        store(target, k, load(source, k))


@routine
def solve(ws: Workspace, rows: Ints, count: int) -> bool:
    """Turn `move` into the solution of the system in `columns`, on these links and 0 elsewhere.

    This is Gauss-Jordan elimination without exchanges. It is False at a pivot that is not
    positive: then the matrix is neither positive definite nor an M-matrix.
    """
    for k in range(0, ws.width, LANES):
        store(ws.pivot, k, spread(0.0))
    for n in range(count):
        j = rows[n]
        if not ws.columns[j][j] > 0.0:
            return False
        inverse, wanted = 1.0 / ws.columns[j][j], ws.move[j]
        for k in range(0, ws.width, LANES):
            here = load(ws.number, k) == float(j)
            factor = where(here, 0.0, load(ws.columns[j], k) * inverse)
            store(ws.pivot, k, where(here, inverse, load(ws.pivot, k)))
            store(ws.move, k, load(ws.move, k) - factor * wanted)
            for later in range(n + 1, count):
                column = ws.columns[rows[later]]
                store(column, k, load(column, k) - factor * column[j])
    for k in range(0, ws.width, LANES):
        inverses = load(ws.pivot, k)
        store(ws.move, k, where(inverses > 0.0, load(ws.move, k) * inverses, 0.0))
    ws.work += count * count * ws.width // (2 * LANES)
    return True

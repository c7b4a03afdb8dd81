"""Order the vertices that are still in play, and copy their subgraph into narrower rows."""

from numba import types

from fastclique._compile import kernel, step
from fastclique._compile.bits import lowest_bit
from fastclique.clique._kernels.sets import Set, fill, width
from fastclique.clique._kernels.words import (
    LOWEST,
    add_where,
    bit,
    column,
    max_where,
    part,
    without_lowest,
)
from fastclique.clique._kernels.workspace import END, Workspace, begin_frame, enter, open_workspace


@step(forceinline=True)
def rough_weight(ws: Workspace, vertex: int) -> int:
    return (ws.weights[vertex] >> ws.shift) - ws.base


@step()
def peel(ws: Workspace, total: int, sign: int, start: int, stop: int) -> None:
    """Reorder `order[:total]` from its end, largest key last, in steps 0 to `2 * total`.

    The caller puts those vertices in `spare[0]`, and sets each key, with the vertex's number in
    its low bits. To that is added `sign` times the weight of the vertices yet to be placed that
    it is not adjacent to.
    """
    left, blocks = ws.spare[0], (ws.n + 63) >> 6
    for turn in range(start, stop):
        if turn < total:
            vertex = ws.order[turn]
        else:
            top = LOWEST
            for i in range(blocks):
                top = max(top, max_where(ws.keys, 64 * i, left[i]))
            ws.order[2 * total - 1 - turn] = vertex = top & ~(-1 << ws.number_bits)
            left[vertex >> 6] ^= bit(vertex)
        amount = (sign if turn < total else -sign) * rough_weight(ws, vertex) << ws.number_bits
        for i in range(blocks):
            add_where(ws.keys, 64 * i, ws.apart[vertex * ws.words + i], amount)
    ws.work += 6 * (stop - start) * (blocks + 1)


@step()
def push_frame(ws: Workspace, pool: Set, total: int, start: int, stop: int) -> None:
    """Enter a new frame that holds `order[:total]`, and make the pool all of it.

    Only words `start` to `stop` of its rows are written.
    """
    weights, labels, apart, old_words = ws.weights, ws.labels, ws.apart, ws.words
    old_blocks, words, order, tile = (ws.n + 63) >> 6, width(total), ws.order, ws.tile
    begin_frame(ws, ws.arena[ws.frame + END], total, words)
    fill(pool, total, words)
    for v in range(total):
        ws.weights[v], ws.labels[v] = weights[order[v]], labels[order[v]]
    # The matrix is symmetric, so 64 bits of a new row are one column of 64 old rows.
    for j in range(start, stop):
        for lane in range(min(64, total - 64 * j)):
            row = part(apart, order[64 * j + lane] * old_words)
            for i in range(old_blocks):
                tile[64 * i + lane] = row[i]
        for v in range(total):
            ws.apart[v * words + j] = column(tile, order[v] & -64, bit(order[v])) & pool[j]
    ws.work += total * (old_blocks + 4 * words + 4) * (stop - start) // words


@step()
def reframe(ws: Workspace, pool: Set, is_reordered: bool) -> None:
    """Move the pool to a frame of its own: as it stands, or with light neighbourhoods last."""
    total = 0
    for i in range(ws.words):
        ws.spare[0][i] = word = pool[i]
        while word:
            ws.order[total] = vertex = 64 * i + lowest_bit(word)
            ws.keys[vertex], total, word = vertex, total + 1, without_lowest(word)
    if is_reordered:
        peel(ws, total, 1, 0, 2 * total)
    push_frame(ws, pool, total, 0, width(total))


@kernel((types.int64,) * 4)
def arrange(handle: int, sign: int, start: int, stop: int) -> None:
    """Take some steps of peeling the first frame, or with a `sign` of 0, of pushing it."""
    ws = open_workspace(handle)
    enter(ws, 0)
    if sign:
        peel(ws, ws.n, sign, start, stop)
    else:
        push_frame(ws, ws.pools[0], ws.n, start, stop)

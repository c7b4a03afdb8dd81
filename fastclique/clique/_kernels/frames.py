"""Order the vertices that are still in play, and copy their subgraph into narrower rows."""

from fastclique._compile import step
from fastclique._compile.bits import lowest_bit
from fastclique.clique._kernels.sets import Set, copy, fill, width
from fastclique.clique._kernels.words import (
    LOWEST,
    add_where,
    bit,
    column,
    max_where,
    part,
    without_lowest,
)
from fastclique.clique._kernels.workspace import END, Workspace, begin_frame


@step(forceinline=True)
def rough_weight(ws: Workspace, vertex: int) -> int:
    return (ws.weights[vertex] >> ws.shift) - ws.base


@step()
def list_vertices(ws: Workspace, pool: Set) -> int:
    """Write the pool into `order` as it stands, and return its size."""
    total = 0
    for i in range(ws.words):
        word = pool[i]
        while word:
            ws.order[total] = 64 * i + lowest_bit(word)
            total += 1
            word = without_lowest(word)
    return total


@step()
def peel(ws: Workspace, pool: Set, total: int, sign: int) -> None:
    """Reorder `order[:total]`, which lists the pool, from its end: the largest key goes last.

    The caller sets each key, with the vertex's number in its low bits. To that is added `sign`
    times the weight of the vertices yet to be placed that it is not adjacent to.
    """
    left, blocks = ws.spare[0], (ws.n + 63) >> 6
    copy(left, pool, ws.words)
    for place in range(total):
        vertex = ws.order[place]
        amount = sign * rough_weight(ws, vertex) << ws.number_bits
        for i in range(blocks):
            add_where(ws.keys, 64 * i, ws.apart[vertex * ws.words + i], amount)
    vertex, amount = 0, 0
    for placed in range(total):
        top = LOWEST
        for i in range(blocks):
            add_where(ws.keys, 64 * i, ws.apart[vertex * ws.words + i], -amount)
            top = max(top, max_where(ws.keys, 64 * i, left[i]))
        vertex = top & ~(-1 << ws.number_bits)
        amount = sign * rough_weight(ws, vertex) << ws.number_bits
        left[vertex >> 6] ^= bit(vertex)
        ws.order[total - 1 - placed] = vertex
    ws.work += 12 * total * (blocks + 1)


@step()
def push_frame(ws: Workspace, pool: Set, total: int) -> None:
    """Enter a new frame that holds `order[:total]`, and make the pool all of it."""
    weights, labels, apart, old_words = ws.weights, ws.labels, ws.apart, ws.words
    old_blocks, words, order, tile = (ws.n + 63) >> 6, width(total), ws.order, ws.tile
    begin_frame(ws, ws.arena[ws.frame + END], total, words)
    fill(pool, total, words)
    for v in range(total):
        ws.weights[v], ws.labels[v] = weights[order[v]], labels[order[v]]
    # The matrix is symmetric, so 64 bits of a new row are one column of 64 old rows.
    for j in range(words):
        for lane in range(min(64, total - 64 * j)):
            row = part(apart, order[64 * j + lane] * old_words)
            for i in range(old_blocks):
                tile[64 * i + lane] = row[i]
        for v in range(total):
            ws.apart[v * words + j] = column(tile, order[v] & -64, bit(order[v])) & pool[j]
    ws.work += total * (old_blocks + 4 * words + 4)


@step()
def narrow(ws: Workspace, pool: Set) -> None:
    """Move the pool to a frame of its own, in the same order."""
    push_frame(ws, pool, list_vertices(ws, pool))


@step()
def reorder(ws: Workspace, pool: Set) -> None:
    """Move the pool to a frame of its own, with the lightest neighbourhoods last."""
    total = list_vertices(ws, pool)
    for place in range(total):
        ws.keys[ws.order[place]] = ws.order[place]
    peel(ws, pool, total, 1)
    push_frame(ws, pool, total)

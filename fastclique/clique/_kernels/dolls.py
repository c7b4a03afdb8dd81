"""Östergård's search: solve ever longer prefixes of the vertices, and prune by their optima.

A node costs a few instructions, against hundreds for a colouring. That wins wherever colouring
bounds are loose, as on sparse random graphs and the graphs of codes.
"""

import numpy as np
from numba import types

from fastclique._compile import kernel, step
from fastclique._compile.bits import highest_bit
from fastclique._compile.struct import IntRows, Ints
from fastclique.clique._kernels.sets import fill
from fastclique.clique._kernels.tables import Carved
from fastclique.clique._kernels.words import (
    HIGHEST,
    VECTOR,
    advance,
    count_vector,
    meet,
    peek,
    raise_to,
)
from fastclique.clique._kernels.workspace import NEXT_ROOT, PAUSE, RECORD

_NODE_WORK = 16


class Dolls(Carved):
    """One thread's search. The fields before `work` are the same for all threads."""

    n: int
    weights: Ints
    shift: int
    heaviest: Ints  # the largest weight up to each vertex, over 2**shift and rounded up
    earlier: IntRows  # each vertex's neighbours among those before it
    shared: Ints  # its record is for the prefixes begun so far, not for the whole graph
    outer: Ints  # what the other methods share, with the whole graph's record
    exact: int  # longer prefixes than this are searched only for cliques that beat that record
    results: Ints  # the record when each vertex's search ended, or 0 until then

    work: int
    settled: int  # the searches of this many vertices are known to have ended
    optima: Ints  # no clique among the vertices up to this one weighs more
    depth: int
    path: Ints
    sums: Ints
    cursors: Ints  # the vertex that each level tries next
    counts: Ints  # how many vertices that leaves, itself included
    pools: IntRows
    found: int
    found_size: int
    clique: Ints


_open_dolls = Dolls.opener()


@kernel((types.int64, types.int64))
def search_dolls(handle: int, budget: int) -> None:
    """Search until the budget is spent, another thread pauses, or `depth` is -1: all is done."""
    dolls = _open_dolls(handle)
    limit = dolls.work + budget
    while dolls.work < limit and not peek(dolls.shared, PAUSE):
        if dolls.depth > 0:
            _descend(dolls, 1024)
            if dolls.depth == 0:
                raise_to(dolls.results, dolls.path[0], peek(dolls.shared, RECORD))
        elif not _take_root(dolls):
            return
    raise_to(dolls.shared, PAUSE, 1)


@step()
def _take_root(dolls: Dolls) -> bool:
    """Begin on the cliques whose last vertex is the next that no thread has taken."""
    root = advance(dolls.shared, NEXT_ROOT, 1)
    if root >= dolls.n:
        dolls.depth = -1
        return False
    for vertex in range(dolls.settled, root + 1):
        before = dolls.optima[vertex - 1] if vertex else 0
        dolls.optima[vertex] = before + min(dolls.weights[vertex], HIGHEST - before)
        result = peek(dolls.results, vertex)
        if result and vertex == dolls.settled:
            dolls.optima[vertex] = min(dolls.optima[vertex], max(before, result))
            dolls.settled += 1
    if root >= dolls.exact:
        raise_to(dolls.shared, RECORD, dolls.outer[RECORD])
    fill(dolls.pools[0], root + 1, (root >> 6) + 1)
    dolls.depth, dolls.path[0], dolls.sums[1] = 1, root, dolls.weights[root]
    dolls.cursors[1], dolls.counts[1] = _narrow(dolls, 0, root)
    _offer(dolls, 1, dolls.weights[root])
    return True


@step(forceinline=True)
def _narrow(dolls: Dolls, depth: int, vertex: int) -> tuple[int, int]:
    """Fill the next pool with a vertex's earlier neighbours. Returns the last, and how many."""
    child, top, count = dolls.pools[depth + 1], 0, 0
    for i in range((vertex >> 9) + 1):
        occupied = meet(child, dolls.pools[depth], dolls.earlier[vertex], 0, VECTOR * i)
        top = VECTOR * i + highest_bit(occupied | 1) if occupied else top
        count += count_vector(child, VECTOR * i)
    return 64 * top + highest_bit(np.uint64(child[top] | 1)), count


@step(forceinline=True)
def _previous(pool: Ints, vertex: int) -> int:
    """The pool's last vertex before `vertex`, or 0."""
    i = vertex >> 6
    word = pool[i] & ~(-1 << (vertex & 63))
    while not word and i:
        i -= 1
        word = pool[i]
    return 64 * i + highest_bit(np.uint64(word | 1))


@step(forceinline=True)
def _could_beat(dolls: Dolls, last: int, count: int, gap: int) -> bool:
    """Whether a clique among `count` vertices, none after `last`, could outweigh the gap."""
    return (dolls.optima[last] > gap) & (count * dolls.heaviest[last] > gap >> dolls.shift)


@step()
def _descend(dolls: Dolls, nodes: int) -> None:
    """Try up to this many vertices, under the current root."""
    depth, record, left = dolls.depth, peek(dolls.shared, RECORD), nodes
    vertex, count, gap = dolls.cursors[depth], dolls.counts[depth], record - dolls.sums[depth]
    while left and depth:
        if not (count and _could_beat(dolls, vertex, count, gap)):
            depth -= 1
            vertex, count = dolls.cursors[depth], dolls.counts[depth]
            gap = record - dolls.sums[depth]
            continue
        left -= 1
        dolls.path[depth], rest = vertex, gap - dolls.weights[vertex]
        last, inner = _narrow(dolls, depth, vertex)
        vertex, count = _previous(dolls.pools[depth], vertex), count - 1
        if not _could_beat(dolls, last, inner, rest):
            continue
        if inner:
            dolls.cursors[depth], dolls.counts[depth] = vertex, count
            depth += 1
            dolls.sums[depth], vertex, count, gap = record - rest, last, inner, rest
        else:
            record, gap = record - rest, gap - rest
            _offer(dolls, depth + 1, record)
            if record >= dolls.optima[dolls.path[0]]:
                depth = 0
    dolls.depth, dolls.cursors[depth], dolls.counts[depth] = depth, vertex, count
    dolls.work += (_NODE_WORK + (dolls.path[0] >> 7)) * (nodes - left + 4)


@step()
def _offer(dolls: Dolls, size: int, weight: int) -> None:
    if weight > raise_to(dolls.shared, RECORD, weight):
        for i in range(size):
            dolls.clique[i] = dolls.path[i]
        dolls.found, dolls.found_size = weight, size

"""Solve small graphs from start to end in one call, where setting up a race would cost more.

This is plain branch and bound by colouring. It is also all that a first small call compiles.
"""

from typing import Any

import numpy as np
from numba import types

from fastclique._compile import kernel, readonly, step
from fastclique._compile.struct import Ints
from fastclique.clique._kernels.tables import Carved
from fastclique.clique._kernels.wide import (
    MOST_VERTICES,
    MOST_WORDS,
    below,
    both,
    count,
    first,
    get,
    has_any,
    minus,
    put,
    without_first,
)
from fastclique.clique._kernels.words import HIGHEST, LOWEST, bit

# An answer is its count of members, or DECLINED; then its weight; then its members.
DECLINED, HEAD = -1, 2

_LARGEST = 2**62  # two sums below this add up without overflow
_SPARE_BITS = 4  # a float's 53 bits are moved up by this, so a 16th of the largest is still exact


class Desk(Carved):
    """One thread's room for a search. Vertices are renumbered: bit order is search order."""

    size: int  # the vertices that a clique must have, or 0 for any
    work: int  # what is left of the budget
    found: int
    found_size: int
    clique: Ints

    given: Ints  # weights, in the caller's order
    keys: Ints
    ranks: Ints
    names: Ints
    weights: Ints
    rows: Ints  # sets
    singles: Ints  # sets, each of one vertex, and then an empty one

    residual: Ints
    members: Ints

    # Level d has the clique `path[:d]`, and will branch on `branches`, from `tops[d]` on.
    path: Ints
    sums: Ints
    pools: Ints  # sets
    tops: Ints
    branches: Ints
    bounds: Ints  # no clique outweighs this, once the later branches have left the pool


_open_desk = Desk.opener()
_ROWS, _LIST = readonly(types.int64, 2), readonly(types.int64, 1)


def new_desk() -> Desk:
    desk, levels = Desk(), MOST_VERTICES + 2
    desk.carve(
        **dict.fromkeys(("given", "keys", "ranks", "names", "weights", "residual"), levels),
        **dict.fromkeys(("members", "clique", "path", "sums", "tops"), levels),
        **dict.fromkeys(("rows", "singles", "pools"), levels * MOST_WORDS),
        **dict.fromkeys(("branches", "bounds"), levels * levels // 2),
    )
    vertices = np.arange(MOST_VERTICES)
    desk.singles[MOST_WORDS * vertices + (vertices >> 6)] = 1 << (vertices & 63)
    return desk


@kernel((types.int64, _ROWS, _LIST, _LIST, *[types.int64] * 3, types.int64[::1]))
def solve_each(
    handle: int,
    rows: Any,
    weights: Any,
    starts: Any,
    flip: int,
    size: int,
    budget: int,
    answers: Any,
) -> None:
    """Graph g has the vertices from `starts[g]` on, and its answer goes to `starts[g] + HEAD * g`.

    A `flip` of -1 searches the complements. The `budget` is for each pair of vertices. A graph is
    declined if that runs out, a sum nears overflow, or no clique has the size.
    """
    desk = _open_desk(handle)
    for graph in range(len(starts) - 1):
        start = starts[graph]
        n = starts[graph + 1] - start
        desk.size, desk.work = size, budget * (n * n + 4096)
        for v in range(n):
            desk.given[v] = weights[start + v]
            for i in range(rows.shape[1]):
                desk.pools[MOST_WORDS * v + i] = rows[start + v, i] ^ flip
        _renumber(desk, n)
        _search(desk)
        out = start + HEAD * graph
        is_declined = desk.work < 0 or desk.found_size < size
        answers[out], answers[out + 1] = DECLINED if is_declined else desk.found_size, desk.found
        for place in range(desk.found_size):
            answers[out + HEAD + place] = desk.names[desk.clique[place]]


@kernel((_LIST, _LIST, types.int64[::1]))
def round_up(floats: Any, starts: Any, scaled: Any) -> None:
    """Turn the bits of each graph's floats into multiples of a power of two, odd where rounded."""
    for graph in range(len(starts) - 1):
        top = 1
        for v in range(starts[graph], starts[graph + 1]):
            top = max(top, floats[v] >> 52 & 2047)
        for v in range(starts[graph], starts[graph + 1]):
            exponent = floats[v] >> 52 & 2047
            whole = (floats[v] & (1 << 52) - 1 | (1 << 52 if exponent else 0)) << _SPARE_BITS
            negated, shift = whole if floats[v] < 0 else -whole, min(top - max(exponent, 1), 62)
            scaled[v] = -2 * (negated >> shift) + (whole & (1 << shift) - 1 != 0)


@step()
def _renumber(desk: Desk, n: int) -> None:
    """Fill `rows` from `pools`, and set the first pool.

    The order is by falling degree. With a size, it is by falling weight.
    """
    keys, everyone, usable = desk.keys, below(n), 0
    for v in range(n):
        weight = desk.given[v]
        if not -_LARGEST < weight < _LARGEST:
            desk.work = -1
        usable += (desk.size > 0) | (weight > 0)
        degree = count(both(get(desk.pools, v), everyone))
        keys[v] = weight if desk.size else (degree + 1) * (weight > 0)
        put(desk.rows, v, below(0))
    if desk.work < 0:
        return
    for v in range(n):
        rank, key = 0, keys[v]
        for u in range(n):
            rank += keys[u] + (u < v) > key
        desk.ranks[v], desk.names[rank], desk.weights[rank] = rank, v, desk.given[v]
    for v in range(n):
        around, row = both(get(desk.pools, v), everyone), MOST_WORDS * desk.ranks[v]
        while has_any(around):
            other, around = desk.ranks[first(around)], without_first(around)
            desk.rows[row + (other >> 6)] |= bit(other)
    put(desk.pools, 0, below(usable))


@step()
def _search(desk: Desk) -> None:
    depth, desk.found_size, desk.found = 0, 0, LOWEST if desk.size else 0
    while desk.work >= 0:
        top = _colour(desk, depth) - 1
        while top < desk.tops[depth] or desk.bounds[top] <= desk.found:
            if not depth:
                return
            top, depth = desk.tops[depth] - 1, depth - 1
        vertex = desk.branches[top]
        pool = minus(get(desk.pools, depth), get(desk.singles, vertex))
        put(desk.pools, depth, pool)
        desk.path[depth], weight = vertex, desk.sums[depth] + desk.weights[vertex]
        depth += 1
        desk.tops[depth], desk.sums[depth] = top, weight
        put(desk.pools, depth, both(pool, get(desk.rows, vertex)))
        if weight <= -_LARGEST:
            desk.work = -1
        elif weight > desk.found and depth >= desk.size:
            desk.found, desk.found_size = weight, depth
            for place in range(depth):
                desk.clique[place] = desk.path[place]


@step()
def _colour(desk: Desk, depth: int) -> int:
    """Stack each vertex whose colour takes the bound above the record. Returns the stack's top.

    A class costs its lightest member, and the others carry the rest to later classes. With a
    size it costs its heaviest, which is its first, and only the first few classes count.
    """
    top, bound, missing = desk.tops[depth], desk.sums[depth], desk.size - depth
    left = free = below(0) if depth and not missing else get(desk.pools, depth)
    while has_any(free):
        vertex, free = first(free), without_first(free)
        desk.residual[vertex] = desk.weights[vertex]
    while has_any(left):
        free, members, cost = left, 0, HIGHEST
        while has_any(free):
            desk.members[members] = vertex = first(free)
            members, free = members + 1, minus(without_first(free), get(desk.rows, vertex))
            cost = cost if cost < desk.residual[vertex] else desk.residual[vertex]
        if desk.size:
            cost = desk.weights[desk.members[0]] * (missing > 0)
        bound, missing, desk.work = bound + cost, missing - 1, desk.work - 10 - 6 * members
        if not -_LARGEST < bound < _LARGEST:
            desk.work = -1
            break
        for place in range(members):
            desk.branches[top] = vertex = desk.members[place]
            desk.residual[vertex] = rest = (desk.residual[vertex] - cost) * (desk.size == 0)
            left = minus(left, get(desk.singles, MOST_VERTICES if rest else vertex))
            desk.bounds[top] = bound
            top += (rest == 0) & (missing <= 0) & (bound > desk.found)
    return top

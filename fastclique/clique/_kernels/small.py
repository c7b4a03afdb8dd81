"""Solve small graphs from start to end in one call, where setting up a race would cost more.

This is plain branch and bound by colouring. It is also all that a first small call compiles.
"""

from typing import Any

from numba import types

from fastclique._compile import kernel, readonly, step
from fastclique._compile.bits import lowest_bit, popcount
from fastclique._compile.struct import IntRows, Ints
from fastclique.clique._kernels.tables import Carved
from fastclique.clique._kernels.words import HIGHEST, LOWEST, bit, without_lowest

MOST_VERTICES, MOST_WORDS = 256, 4
# An answer is its count of members, or DECLINED; then its weight; then its members.
DECLINED, HEAD = -1, 2

_LARGEST = 2**62  # two sums below this add up without overflow
_SPARE_BITS = 5  # a float's 53 bits are moved up by this, so a 32nd of the largest is still exact


class Desk(Carved):
    """One thread's room for a search. Vertices are renumbered, heaviest first."""

    n: int
    words: int
    size: int  # the vertices that a clique must have, or 0 for any
    work: int  # what is left of the budget
    found: int
    found_size: int
    clique: Ints

    given: Ints  # weights, in the caller's order
    rounded: Ints  # the bits that each of those lost
    keys: Ints
    ranks: Ints
    names: Ints
    weights: Ints
    rows: IntRows

    residual: Ints
    members: Ints
    left: Ints
    free: Ints

    # Level d has the clique `path[:d]`, and will branch on `branches[tops[d]:tops[d + 1]]`.
    path: Ints
    sums: Ints
    pools: IntRows
    tops: Ints
    branches: Ints
    bounds: Ints  # no clique outweighs this, once the later branches have left the pool


_open_desk = Desk.opener()
_ROWS, _LIST = readonly(types.int64, 2), readonly(types.int64, 1)


def new_desk() -> Desk:
    desk, levels = Desk(), MOST_VERTICES + 2
    lists = "clique given rounded keys ranks names weights residual members path sums tops"
    desk.carve(
        **dict.fromkeys(lists.split(), levels),
        **dict.fromkeys(("left", "free"), MOST_WORDS),
        **dict.fromkeys(("rows", "pools"), (levels, MOST_WORDS)),
        **dict.fromkeys(("branches", "bounds"), levels * levels // 2),
    )
    return desk


@kernel((types.int64, _ROWS, _LIST, _LIST, *[types.int64] * 4, types.int64[::1]))
def solve_each(
    handle: int,
    rows: Any,
    weights: Any,
    starts: Any,
    are_floats: int,
    flip: int,
    size: int,
    budget: int,
    answers: Any,
) -> None:
    """Graph g has the vertices from `starts[g]` on, and its answer goes to `starts[g] + HEAD * g`.

    A `flip` of -1 searches the complements. Floats come as their bits. A graph is declined if the
    budget runs out, a sum nears overflow, no clique has the size, or a member's weight was rounded.
    """
    desk = _open_desk(handle)
    for graph in range(len(starts) - 1):
        start = starts[graph]
        desk.n = n = starts[graph + 1] - start
        desk.words, desk.size, desk.work = (n + 63) >> 6, size, budget
        for v in range(n):
            desk.given[v], desk.rounded[v] = weights[start + v], 0
            for i in range(desk.words):
                desk.pools[v][i] = rows[start + v, i] ^ flip
        if are_floats:
            _round_up(desk)
        _renumber(desk)
        _search(desk)
        count, out = desk.found_size, start + HEAD * graph
        for place in range(count):
            answers[out + HEAD + place] = vertex = desk.names[desk.clique[place]]
            if desk.rounded[vertex]:
                desk.work = -1
        answers[out], answers[out + 1] = DECLINED if desk.work < 0 else count, desk.found


@step()
def _round_up(desk: Desk) -> None:
    """Turn the bits of floats into multiples of one power of two."""
    top = 1
    for v in range(desk.n):
        top = max(top, desk.given[v] >> 52 & 2047)
    for v in range(desk.n):
        bits = desk.given[v]
        exponent = bits >> 52 & 2047
        whole = (bits & (1 << 52) - 1 | (1 << 52 if exponent else 0)) << _SPARE_BITS
        negated, shift = whole if bits < 0 else -whole, min(top - max(exponent, 1), 62)
        desk.given[v], desk.rounded[v] = -(negated >> shift), whole & (1 << shift) - 1


@step()
def _renumber(desk: Desk) -> None:
    """Fill `rows` from `pools`, by falling weight and then degree, and set the first pool."""
    for v in range(desk.n):
        desk.keys[v] = -v
        for i in range(desk.words):
            desk.keys[v] += MOST_VERTICES * popcount(desk.pools[v][i])
    for v in range(desk.n):
        rank, weight, key = 0, desk.given[v], desk.keys[v]
        for u in range(desk.n):
            rank += (desk.given[u] > weight) | (desk.given[u] == weight) & (desk.keys[u] > key)
        desk.ranks[v], desk.names[rank], desk.weights[rank] = rank, v, weight
        if weight >= _LARGEST or weight <= -_LARGEST:
            desk.work = -1
    for v in range(desk.n):
        row = desk.rows[desk.ranks[v]]
        for i in range(MOST_WORDS):
            row[i] = 0
        for i in range(desk.words):
            word = desk.pools[v][i]
            while word and 64 * i + lowest_bit(word) < desk.n:
                other = desk.ranks[64 * i + lowest_bit(word)]
                row[other >> 6] |= bit(other)
                word = without_lowest(word)
    for i in range(MOST_WORDS):
        desk.pools[0][i] = 0
    for v in range(desk.n):
        if desk.size or desk.weights[v] > 0:
            desk.pools[0][v >> 6] |= bit(v)


@step()
def _search(desk: Desk) -> None:
    depth, desk.found_size, desk.found = 0, 0, LOWEST if desk.size else 0
    while desk.work >= 0:
        _colour(desk, depth)
        top = desk.tops[depth + 1] - 1
        while top < desk.tops[depth] or desk.bounds[top] <= desk.found:
            if not depth:
                desk.work = -1 if desk.found_size < desk.size else desk.work
                return
            top, depth = desk.tops[depth] - 1, depth - 1
        vertex, pool = desk.branches[top], desk.pools[depth]
        pool[vertex >> 6] ^= bit(vertex)
        desk.path[depth], weight = vertex, desk.sums[depth] + desk.weights[vertex]
        depth += 1
        desk.tops[depth], desk.sums[depth] = top, weight
        for i in range(MOST_WORDS):
            desk.pools[depth][i] = 0 if depth == desk.size else pool[i] & desk.rows[vertex][i]
        if weight <= -_LARGEST:
            desk.work = -1
        elif weight > desk.found and depth >= desk.size:
            desk.found, desk.found_size = weight, depth
            for place in range(depth):
                desk.clique[place] = desk.path[place]


@step()
def _colour(desk: Desk, depth: int) -> None:
    """Stack each vertex whose colour takes the bound above the record.

    A class costs its lightest member, and the others carry the rest to later classes. With a
    size it costs its heaviest, which is its first, and only the first few classes count.
    """
    left, free, words = desk.left, desk.free, desk.words
    for i in range(words):
        left[i] = word = desk.pools[depth][i]
        while word:
            vertex, word = 64 * i + lowest_bit(word), without_lowest(word)
            desk.residual[vertex] = desk.weights[vertex]
    top, bound, missing, first = desk.tops[depth], desk.sums[depth], desk.size - depth, 0
    while first < words:
        if not left[first]:
            first += 1
            continue
        for i in range(MOST_WORDS):
            free[i] = left[i]
        count, cost = 0, HIGHEST
        for i in range(first, words):
            word = free[i]
            while word:
                desk.members[count] = vertex = 64 * i + lowest_bit(word)
                count, cost = count + 1, min(cost, desk.residual[vertex])
                word = without_lowest(word) & ~desk.rows[vertex][i]
                for j in range(MOST_WORDS):
                    free[j] &= ~desk.rows[vertex][j]
        if desk.size:
            cost = desk.weights[desk.members[0]] if missing > 0 else 0
        bound, missing, desk.work = bound + cost, missing - 1, desk.work - 10 - 6 * count
        if bound >= _LARGEST or bound <= -_LARGEST:
            desk.work, bound = -1, 0
        for place in range(count):
            vertex = desk.members[place]
            desk.residual[vertex] = rest = 0 if desk.size else desk.residual[vertex] - cost
            left[vertex >> 6] ^= 0 if rest else bit(vertex)
            desk.branches[top], desk.bounds[top] = vertex, bound
            top += (rest == 0) & (missing <= 0) & (bound > desk.found)
    desk.tops[depth + 1] = top

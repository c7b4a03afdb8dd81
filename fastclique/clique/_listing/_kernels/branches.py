"""Which candidates to branch on: any set that every wanted clique must meet will do."""

import numpy as np

from fastclique._compile import step
from fastclique._compile.bits import lowest_bit, popcount
from fastclique.clique._listing._kernels.state import MAXIMAL, NONE, Lister, bit, level_of, row_of

_ONE = np.uint64(1)


@step()
def choose_branches(ls: Lister, candidates: int) -> None:
    """Keep the smallest of the sets that weight, size and maximality each give."""
    pool, todo, _ = level_of(ls, ls.depth)
    for i in range(ls.inner_words):
        ls.stack[todo + i] = ls.stack[pool + i]
    count = candidates
    if ls.weighing:
        count = _beyond_colours(ls, ls.least - ls.sums[ls.depth] - 1, True, count)
    if count and ls.size == MAXIMAL:
        _beyond_pivot(ls, candidates, count)
    elif count:
        _beyond_colours(ls, ls.size - ls.depth - 1, False, count)


@step(forceinline=True)
def _beyond_pivot(ls: Lister, candidates: int, count: int) -> None:
    """A clique among one vertex's neighbours is not maximal, so one must leave them (Tomita)."""
    pool, todo, tried = level_of(ls, ls.depth)
    words, best, most = ls.inner_words, 0, -1
    for i in range(ls.words - 1, -1, -1):
        word = ls.stack[tried + i] | (ls.stack[pool + i] if i < words else NONE)
        while word and most < candidates:
            row = row_of(ls, 64 * i + lowest_bit(word))
            word &= word - _ONE
            shared = 0
            for j in range(words):
                shared += popcount(ls.stack[pool + j] & ls.rows[row + j])
            ls.work += 2 + words
            if shared > most:
                best, most = row, shared
        if most >= candidates - 1 and words > 2:  # With one branch left, a long look cannot pay.
            break
    if candidates - most < count:
        for j in range(words):
            ls.stack[todo + j] = ls.stack[pool + j] & ~ls.rows[best + j]


@step()
def _beyond_colours(ls: Lister, gap: int, by_weight: bool, count: int) -> int:
    """Spend the gap on colour classes, and return how many branches there now are.

    A clique meets a class once at most. So one among the vertices whose classes pay for all their
    weight cannot exceed the gap, and a wanted clique has a vertex that is left uncovered.
    """
    if gap < 0 or (gap == 0 and not by_weight):
        return count
    pool, todo, _ = level_of(ls, ls.depth)
    left = heaviest = 0
    for i in range(ls.inner_words):
        word = ls.uncovered[i] = ls.stack[pool + i]
        while word:
            v = 64 * i + lowest_bit(word)
            word &= word - _ONE
            ls.unpaid[v] = ls.weights[ls.members[v]] if by_weight else 1
            if ls.unpaid[v] > heaviest:
                heaviest = ls.unpaid[v]
            if ls.unpaid[v] > 0:
                left += 1
            else:
                ls.uncovered[i] ^= bit(v)
    if by_weight and ls.size != MAXIMAL and heaviest <= gap // (ls.size - ls.depth):
        left = 0
    while gap and left:
        size, cost = _colour_class(ls), gap
        for k in range(size):
            if ls.unpaid[ls.colour[k]] < cost:
                cost = ls.unpaid[ls.colour[k]]
        gap -= cost
        for k in range(size):
            v = ls.colour[k]
            ls.unpaid[v] -= cost
            if ls.unpaid[v] == 0:
                ls.uncovered[v >> 6] ^= bit(v)
                left -= 1
    if left >= count:
        return count
    for i in range(ls.inner_words):
        ls.stack[todo + i] = ls.uncovered[i] if left else NONE
    return left


@step(forceinline=True)
def _colour_class(ls: Lister) -> int:
    """Fill `colour` with uncovered vertices of which no two are adjacent, and count them."""
    size, words = 0, ls.inner_words
    for i in range(words):
        ls.eligible[i] = ls.uncovered[i]
    for i in range(words):
        word = ls.eligible[i]
        while word:
            v = ls.colour[size] = 64 * i + lowest_bit(word)
            size += 1
            word &= (word - _ONE) & ~ls.rows[v * ls.words + i]
            for j in range(i + 1, words):
                ls.eligible[j] &= ~ls.rows[v * ls.words + j]
    ls.work += (size + 1) * (4 + words)
    return size

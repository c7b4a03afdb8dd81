"""Choose the vertices to branch on: those that a colouring within the gap cannot cover.

A class is a set of vertices of which no two are adjacent, and has a cost. A vertex is covered
when the costs of its classes add up to its weight. A clique meets each class at most once, so a
clique of covered vertices weighs no more than all the classes cost.
"""

from fastclique._compile import step
from fastclique._compile.bits import lowest_bit, popcount
from fastclique.clique._kernels.conflicts import cover_by_conflicts
from fastclique.clique._kernels.sets import (
    Set,
    clear,
    copy,
    count,
    first,
    intersect,
    subtract,
    toggle,
)
from fastclique.clique._kernels.words import (
    HIGHEST,
    NARROW,
    VECTOR,
    copy_block,
    part,
    scratch,
    without_lowest,
)
from fastclique.clique._kernels.workspace import Workspace


@step(forceinline=True)
def gather_class(ws: Workspace, left: Set, vertex: int, start: int, words: int) -> tuple[int, int]:
    """List a maximal class of `left` from `order[start]` on. `vertex` is the first of `left`.

    Returns where the list ends, and the least residual weight in it.
    """
    free, least = scratch(ws.spare[0], words), HIGHEST
    copy(free, left, words)
    while vertex >= 0:
        ws.order[start] = vertex
        start += 1
        least = min(least, ws.residual[vertex])
        intersect(free, free, part(ws.apart, vertex * words), words)
        vertex = first(free, vertex >> 6, words)
    return start, least


@step()
def _largest_residual(ws: Workspace, size: int) -> int:
    largest = 0
    for place in range(size):
        largest = max(largest, ws.residual[ws.order[place]])
    return largest


@step(forceinline=False)  # or it would inherit that from its caller, for every width
def _needed_class(ws: Workspace, left: Set, dearest: int) -> int:
    """The size of the smallest class that costs more than all that is uncovered, or 0 for none.

    A clique that misses such a class cannot beat the gap, so its members, which go to `spare[9]`,
    will do as branches. That matters where weights are nearly equal.
    """
    uncovered, vertices = 0, 0
    for i in range(ws.words):
        word = left[i]
        while word:
            rest = ws.residual[64 * i + lowest_bit(word)]
            if rest > dearest - uncovered:
                return 0
            uncovered, vertices, word = uncovered + rest, vertices + 1, without_lowest(word)
    best, fewest = -1, vertices
    for c in range(ws.classes):
        if ws.costs[c] >= uncovered:
            size = 0
            for i in range(ws.words):
                size += popcount(ws.members[i * ws.stride + c])
            best, fewest = (c, size) if size < fewest else (best, fewest)
    if best < 0:
        return 0
    for i in range(ws.words):
        ws.spare[9][i] = ws.members[i * ws.stride + best]
    return fewest


@step(forceinline=True)
def _split(ws: Workspace, todo: Set, budget: int, words: int) -> int:
    """Each class costs its lightest member, and the others carry the rest to later classes."""
    left, members = scratch(ws.spare[1], words), scratch(ws.spare[2], words)
    copy(left, todo, words)
    classes, visits, dearest, vertex = 0, 0, 0, first(left, 0, words)
    while vertex >= 0 and budget > 0:
        size, cost = gather_class(ws, left, vertex, 0, words)
        if words > NARROW and classes == ws.class_limit:
            cost = _largest_residual(ws, size)  # splitting on would take quadratic time
        cost = min(cost, budget)
        budget -= cost
        dearest = max(dearest, cost)
        visits += size + 3
        clear(members, words)
        for place in range(size):
            member = ws.order[place]
            rest = ws.residual[member] - cost
            ws.residual[member] = rest
            toggle(members, member, -1, words)
            toggle(left, member, -1 if rest <= 0 else 0, words)
        if words <= NARROW or classes < ws.class_limit:
            for i in range(words):
                ws.members[i * ws.stride + classes] = members[i]
            ws.costs[classes] = cost
            classes += 1
        vertex = first(left, vertex >> 6, words)
    ws.classes = classes
    ws.work += visits * (3 + min(words, 8 + (words >> 2)))
    covered = ws.spare[3]
    subtract(covered, todo, left, words)
    copy(todo, left, words)
    if vertex >= 0 and classes > 0:
        needed = _needed_class(ws, todo, dearest) if ws.residual[vertex] < dearest >> 3 else 0
        cover_by_conflicts(ws, todo, covered, words)
        if needed and needed < count(todo, words):
            copy(todo, ws.spare[9], words)
    return budget


@step()
def cover(ws: Workspace, todo: Set, weights: Set, budget: int) -> int:
    """Take from `todo` vertices whose cliques weigh at most `budget`. Returns what is left of it.

    The vertices of `todo` have positive `weights`.
    """
    for i in range((ws.n + 63) >> 6):
        copy_block(ws.residual, weights, 64 * i)
    ws.demands = weights
    if ws.words == 1:
        return _split(ws, todo, budget, 1)
    if ws.words == 2:
        return _split(ws, todo, budget, 2)
    if ws.words == NARROW:
        return _split(ws, todo, budget, NARROW)
    return _split(ws, todo, budget, max(ws.words, VECTOR))

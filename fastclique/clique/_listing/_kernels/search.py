"""Bron and Kerbosch's search, which fills a block with cliques and returns."""

from typing import Any

from numba import types

from fastclique._compile import kernel, step
from fastclique._compile.bits import highest_bit, popcount
from fastclique.clique._listing._kernels.branches import choose_branches
from fastclique.clique._listing._kernels.frames import open_frame
from fastclique.clique._listing._kernels.state import MAXIMAL, NONE, Lister, bit, level_of

_open = Lister.opener()


@kernel((types.int64, types.int64, types.boolean))
def list_cliques(handle: Any, budget: int, fresh: bool) -> bool:
    """Go on until the block is full or the budget spent. True once no clique is left.

    `fresh` says that the node on top of the stack has not been looked at yet.
    """
    ls = _open(handle)
    ls.work = ls.found = ls.written = 0
    while True:
        if fresh:
            _enter(ls)
        if ls.work > budget or ls.found == ls.most_found or ls.written > ls.most_listed:
            return False
        if ls.depth >= ls.floor:
            fresh = _take_branch(ls)
        elif ls.root < ls.roots:
            fresh = open_frame(ls, ls.root)
            ls.root += 1
            ls.depth = 1 if fresh else 0
        else:
            return True


@step(forceinline=True)
def _take_branch(ls: Lister) -> bool:
    """Step down to the next branch, or back up if there is none."""
    pool, todo, tried = level_of(ls, ls.depth)
    i = ls.inner_words - 1
    while i >= 0 and ls.stack[todo + i] == NONE:
        i -= 1
    if i < 0:
        ls.depth -= 1
        return False
    v = 64 * i + highest_bit(ls.stack[todo + i])
    row = v * ls.words
    next_pool, _, next_tried = level_of(ls, ls.depth + 1)
    for j in range(ls.inner_words):
        ls.stack[next_pool + j] = ls.stack[pool + j] & ls.rows[row + j]
    for j in range(ls.words):
        ls.stack[next_tried + j] = ls.stack[tried + j] & ls.rows[row + j]
    ls.stack[todo + i] ^= bit(v)
    ls.stack[pool + i] ^= bit(v)
    ls.stack[tried + i] |= bit(v)
    ls.path[ls.depth] = ls.members[v]
    ls.sums[ls.depth + 1] = ls.sums[ls.depth] + ls.weights[ls.members[v]]
    ls.depth += 1
    ls.work += 20 + 2 * ls.words
    return True


@step(forceinline=True)
def _enter(ls: Lister) -> None:
    """Choose a new node's branches. At a leaf, list the path if it is wanted, and back up."""
    pool, _, tried = level_of(ls, ls.depth)
    candidates = 0
    for i in range(ls.inner_words):
        candidates += popcount(ls.stack[pool + i])
    if candidates and ls.depth != ls.size:
        choose_branches(ls, candidates)
        return
    wanted = ls.depth == ls.size
    if ls.size == MAXIMAL:
        extending = NONE
        for i in range(ls.words):
            extending |= ls.stack[tried + i]
        wanted = extending == NONE
    if wanted and ls.sums[ls.depth] >= ls.least:
        if ls.most_listed:
            _write_path(ls)
        ls.found += 1
    ls.depth -= 1


@step()
def _write_path(ls: Lister) -> None:
    """In the caller's numbers, rising. Shell's sort is plain insertion for a short path."""
    start, count = ls.written, ls.depth
    for k in range(count):
        ls.listed[start + k] = ls.names[ls.path[k]]
    gap = count // 16
    while True:
        gap = gap // 3 + 1
        for k in range(start + gap, start + count):
            name, place = ls.listed[k], k
            while place - gap >= start and ls.listed[place - gap] > name:
                ls.listed[place] = ls.listed[place - gap]
                place -= gap
            ls.listed[place] = name
        if gap == 1:
            break
    ls.starts[ls.found + 1] = ls.written = start + count
    ls.work += 10 * count

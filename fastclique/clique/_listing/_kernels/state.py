"""What the listing keeps between two calls.

The search runs in a *frame*: some vertices renumbered from 0, with a row of bits for each. Its
`inner` vertices may join a clique. Its outer ones, numbered from the next whole word on, can only
show that a clique is not maximal, so their rows cover just the inner vertices.
"""

from typing import Annotated, Any

import numpy as np
from numba import types

from fastclique._compile import step
from fastclique._compile.struct import Ints, Struct, TableType

Words = Annotated[Any, TableType(types.uint64, 1)]
Shorts = Annotated[Any, TableType(types.int32, 1)]

MAXIMAL = -1  # in place of a size
NONE = np.uint64(0)


class Lister(Struct):
    # The graph, in the order of the search. A list's earlier neighbours end at `split`.
    indptr: Ints
    split: Ints
    indices: Shorts
    weights: Ints  # rounded up
    names: Ints  # each vertex's number in the caller's graph
    # The question.
    size: int
    least: int  # of a clique's rounded weight
    weighing: int  # whether `least` can rule anything out
    # The frame.
    root: int  # the next one to open
    roots: int
    inner: int
    inner_words: int
    words: int
    members: Ints
    places: Ints  # one more than an inner vertex's number in the frame, else 0
    rows: Words
    # The stack: for each depth the candidates, those to branch on, and those already tried.
    depth: int  # the vertices chosen
    floor: int  # the depth at which the frame begins
    stack: Words
    path: Ints
    sums: Ints
    # Room for a colouring.
    unpaid: Ints
    uncovered: Words
    eligible: Words
    colour: Ints
    # The block being filled. `listed` stays empty if cliques are only counted.
    found: int
    most_found: int
    written: int
    most_listed: int
    listed: Ints
    starts: Ints
    work: int


@step(forceinline=True)
def bit(vertex: int) -> Any:
    return np.uint64(1) << np.uint64(vertex & 63)


@step(forceinline=True)
def row_of(ls: Lister, vertex: int) -> int:
    if vertex < ls.inner:
        return vertex * ls.words
    return ls.inner * ls.words + (vertex - 64 * ls.inner_words) * ls.inner_words


@step(forceinline=True)
def level_of(ls: Lister, depth: int) -> tuple[int, int, int]:
    """Where the three sets of this depth begin."""
    pool = (depth - ls.floor) * (2 * ls.inner_words + ls.words)
    return pool, pool + ls.inner_words, pool + 2 * ls.inner_words

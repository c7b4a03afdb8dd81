"""Passes over rows of bits: the edges that a core lacks, and the colours around each vertex."""

import numpy as np
from numba import types

from fastclique._compile import kernel, readonly
from fastclique._compile.bits import lowest_bit

_ONE = np.uint64(1)


@kernel(
    (readonly(types.uint64, 2), readonly(types.int64, 1), types.uint64[:, ::1], types.int64[::1])
)
def weigh_colours(
    rows: np.ndarray, weights: np.ndarray, sets: np.ndarray, missed: np.ndarray
) -> int:
    """Colour the vertices of `sets[0]`; the other two rows of `sets` are scratch.

    A colour weighs as much as its heaviest vertex. Returns the weight of all the colours, and
    adds to `missed[v]` that of each colour in which v has no neighbour.
    """
    alive, uncoloured, touched = sets[0], sets[1], sets[2]
    words, total = len(alive), 0
    for word in range(words):
        uncoloured[word] = alive[word]
    for first in range(words):
        while uncoloured[first]:
            heaviest = 0
            for word in range(words):
                touched[word] = 0
            for word in range(first, words):
                while uncoloured[word] & ~touched[word]:
                    place = lowest_bit(uncoloured[word] & ~touched[word])
                    uncoloured[word] ^= _ONE << np.uint64(place)
                    heaviest = max(heaviest, weights[64 * word + place])
                    row = rows[64 * word + place]
                    for other in range(words):
                        touched[other] |= row[other]
            total += heaviest
            for word in range(words):
                strangers = alive[word] & ~touched[word]
                while strangers:
                    missed[64 * word + lowest_bit(strangers)] += heaviest
                    strangers &= strangers - _ONE
    return total


@kernel(
    (
        readonly(types.uint64, 2),
        readonly(types.uint64, 1),
        readonly(types.int64, 1),
        types.int32[::1],
    )
)
def list_missing(
    rows: np.ndarray, among: np.ndarray, numbers: np.ndarray, heads: np.ndarray
) -> None:
    """For each vertex of `among` in turn, write the `numbers` of those that it is not joined to."""
    count = 0
    for v in range(len(rows)):
        if among[v >> 6] >> np.uint64(v & 63) & _ONE:
            for word in range(len(among)):
                strangers = among[word] & ~rows[v, word]
                while strangers:
                    u = 64 * word + lowest_bit(strangers)
                    strangers &= strangers - _ONE
                    if u != v:
                        heads[count] = numbers[u]
                        count += 1

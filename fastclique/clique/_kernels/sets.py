"""Sets of vertices, as rows of 1, 2 or 4 words, or of a whole number of vectors.

Where `words` is a constant, these loops unroll and a `scratch` set never leaves the registers.
"""

from typing import Any

import numpy as np

from fastclique._compile import step
from fastclique._compile.bits import lowest_bit, popcount
from fastclique.clique._kernels.words import NARROW, VECTOR, bit, meet

Set = Any


def _width(count: int) -> int:
    """The words in a row of `count` vertices."""
    if count > 64 * NARROW:
        return -(-count // (64 * VECTOR)) * VECTOR
    return 1 if count <= 64 else 2 if count <= 128 else NARROW


row_width, width = _width, step(forceinline=True)(_width)


@step(forceinline=True)
def _combine(out: Set, left: Set, right: Set, flip: int, words: int) -> None:
    if words <= NARROW:
        for i in range(words):
            out[i] = left[i] & (right[i] ^ flip)
    else:
        for i in range(words >> 3):
            meet(out, left, right, flip, VECTOR * i)


@step(forceinline=True)
def intersect(out: Set, left: Set, right: Set, words: int) -> None:
    _combine(out, left, right, 0, words)


@step(forceinline=True)
def subtract(out: Set, left: Set, right: Set, words: int) -> None:
    _combine(out, left, right, -1, words)


@step(forceinline=True)
def copy(out: Set, source: Set, words: int) -> None:
    _combine(out, source, source, 0, words)


@step(forceinline=True)
def clear(out: Set, words: int) -> None:
    _combine(out, out, out, -1, words)


@step(forceinline=True)
def fill(out: Set, count: int, words: int) -> None:
    """Make it the first `count` vertices."""
    for i in range(words):
        out[i] = -1 if i < count >> 6 else ~(-1 << (count & 63)) if i == count >> 6 else 0


@step(forceinline=True)
def toggle(vertices: Set, vertex: int, mask: int, words: int) -> None:
    """Flip a vertex's bit if `mask` is -1, and leave it if `mask` is 0."""
    if words <= 2:
        for i in range(words):
            vertices[i] ^= bit(vertex) & mask if words == 1 or vertex >> 6 == i else 0
    else:
        vertices[vertex >> 6] ^= bit(vertex) & mask


@step(forceinline=True)
def first(vertices: Set, start: int, words: int) -> int:
    """The lowest vertex, or -1. The caller knows that the words before `start` are empty."""
    if words > NARROW:
        for i in range(start, words):
            if vertices[i]:
                return 64 * i + lowest_bit(vertices[i])
        return -1
    base, word = 64 * (words - 1), vertices[words - 1]
    for later in range(1, words):
        i = words - 1 - later
        base = 64 * i if vertices[i] else base
        word = vertices[i] if vertices[i] else word
    return base + lowest_bit(word) if word else -1


@step()
def count(vertices: Set, words: int) -> int:
    total, i = 0, 0
    while i < words:
        total += popcount(np.uint64(vertices[i]))
        i += 1
    return total

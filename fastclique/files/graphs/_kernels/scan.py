"""Text to words and lines, in one pass. `reference.words` defines the result."""

import numpy as np
from numba import types

from fastclique._compile import kernel, readonly, step

_NEWLINE, _SPACE, _HASH, _PERCENT, _ZERO, _NINE = b"\n #%09"
_MAX_DIGITS, _MAX_LENGTH = 18, 255


@kernel((readonly(types.uint8, 1),))
def count_words_and_lines(text: np.ndarray) -> tuple[int, int]:
    """How much room `scan` needs. The loop has no branch, so it is vectorised."""
    words = lines = 0
    for place in range(len(text) - 1):
        words += (text[place] > _SPACE) & (text[place + 1] <= _SPACE)
        lines += text[place] == _NEWLINE
    return words, lines + 1


@step(forceinline=True)
def _read_word(text: np.ndarray, start: int) -> tuple[int, int]:
    """The code of the word that starts here, and where it ends."""
    place, value = start, 0
    while _ZERO <= _at(text, place) <= _NINE and place - start < _MAX_DIGITS:
        value = value * 10 + int(np.int64(_at(text, place))) - _ZERO
        place += 1
    if _at(text, place) <= _SPACE:
        return value, place
    while _at(text, place) > _SPACE:
        place += 1
    return ~(start << 8 | min(place - start, _MAX_LENGTH)), place


@step(forceinline=True)
def _at(text: np.ndarray, place: int) -> int:
    """An unsigned index spares the test for a negative one."""
    return text[np.uint64(place)]


@kernel((readonly(types.uint8, 1), types.int64[::1], types.int64[::1], types.int32[::1]))
def scan(text: np.ndarray, words: np.ndarray, starts: np.ndarray, numbers: np.ndarray) -> int:
    """Fill the arrays, and return the number of lines kept. The text must end in a line feed."""
    place = word = line = number = starts[0] = 0
    commented = False
    while place < len(text):
        byte = _at(text, place)
        if byte == _NEWLINE:
            number += 1
            if word > starts[line] or not commented:
                numbers[line] = number
                line += 1
                starts[line] = word
            commented = False
            place += 1
        elif byte <= _SPACE or commented:
            place += 1
        elif byte in (_HASH, _PERCENT):
            commented = True
        else:
            words[word], place = _read_word(text, place)
            word += 1
    return line

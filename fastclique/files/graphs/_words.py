"""Words as integer codes, which `reference.words.scan` defines, and the numbers they spell."""

import math
import re

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fastclique import _backend
from fastclique.errors import FormatError

MAX_WORDS = 300_000_000
INTEGER = re.compile(rb"[-+]?\d+")

_LONGEST = 255
_BATCH = 1 << 15


def scan(text: bytes) -> tuple[np.ndarray, ...]:
    """The words' codes, the first word of each line and one past the last, and lines' numbers."""
    ended = text if text.endswith(b"\n") else text + b"\n"
    if _backend.use_reference:
        from fastclique.reference import words as twin

        return tuple(np.array(each, np.int64) for each in twin.scan(ended))

    from fastclique.files.graphs._kernels import scan as kernels

    octets = np.frombuffer(ended, np.uint8)
    word_count, line_count = kernels.count_words_and_lines(octets)
    if word_count > MAX_WORDS:
        raise FormatError(f"the file has more than the limit of {MAX_WORDS:,} words.")
    words, starts = np.empty(word_count, np.int64), np.empty(line_count + 1, np.int64)
    numbers = np.empty(line_count, np.int32)
    kept = kernels.scan(octets, words, starts, numbers)
    return words, starts[: kept + 1], numbers[:kept]


def spell(text: bytes, codes: np.ndarray) -> list[bytes]:
    """The words that have these codes."""
    starts = ~codes >> 8
    ends = starts + (~codes & _LONGEST)
    return [
        text[start:end] if start >= 0 else b"%d" % code
        for code, start, end in zip(codes.tolist(), starts.tolist(), ends.tolist(), strict=True)
    ]


def number_in(word: bytes) -> int | float | None:
    """The finite number that a word spells, if it spells one."""
    try:
        value = float(word)
    except ValueError:
        return None
    if b"_" in word or len(word) >= _LONGEST or not math.isfinite(value):
        return None
    return int(word) if INTEGER.fullmatch(word) else value


def floats(text: bytes, codes: np.ndarray) -> np.ndarray:
    """These words as floats. One that spells no finite number gives a value that is not finite."""
    values, others = codes.astype(np.float64), np.flatnonzero(codes < 0)
    octets = np.frombuffer(text + bytes(_LONGEST) if len(others) else b"", np.uint8)
    for first in range(0, len(others), _BATCH):
        batch = others[first : first + _BATCH]
        try:
            values[batch] = _parsed(octets, codes[batch])
        except ValueError:
            values[batch] = [number_in(word) for word in spell(text, codes[batch])]
    return values


def _parsed(octets: np.ndarray, codes: np.ndarray) -> list[float]:
    """Cut the words out as rows of one width, since a slice for each would take much longer."""
    lengths = (~codes & _LONGEST).astype(np.uint8)
    width = int(lengths.max())
    rows = sliding_window_view(octets, width)[~codes >> 8]
    rows *= np.arange(width, dtype=np.uint8) < lengths[:, None]
    if width == _LONGEST or (rows == ord("_")).any():
        raise ValueError
    return list(map(float, rows.view(f"S{width}").ravel().tolist()))

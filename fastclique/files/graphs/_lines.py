"""A text file as lines of words, held in arrays, so that readers work on whole columns at once."""

import codecs
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from fastclique._graphs.storage import MAX_VERTICES, arc_keys, sort_distinct
from fastclique.errors import FormatError
from fastclique.files._io import decode
from fastclique.files._messages import caution, line_error, quoted
from fastclique.files.graphs._words import INTEGER, floats, number_in, scan, spell

MAX_BYTES = 1 << 30
MAX_LINES = 100_000_000

_NOT_CONTROLS = b"\t\n" + bytes(range(32, 256))
_LOOKALIKES = {"\N{NO-BREAK SPACE}": " ", "\N{MINUS SIGN}": "-"}


def plain_text(data: bytes, encoding: str | None = None) -> bytes:
    """Bytes in which ASCII means itself, and a line feed is the only line end.

    Text in a code page is left as it is, since only comments and names can show the difference.
    """
    if encoding or b"\0" in data or data.startswith((codecs.BOM_UTF8, b"\xff\xfe", b"\xfe\xff")):
        data = decode(data, encoding=encoding).encode(errors="replace")
        if b"\0" in data:
            raise FormatError("the file is neither text nor a binary DIMACS graph.")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not data.isascii():
        for lookalike, plain in _LOOKALIKES.items():
            data = data.replace(lookalike.encode(), plain.encode())
    if data.translate(None, _NOT_CONTROLS):
        data = _without_controls(data)
    if len(data) > MAX_LINES and data.count(b"\n") > MAX_LINES:
        raise FormatError(f"the file has more than the limit of {MAX_LINES:,} lines.")
    return data


def _without_controls(data: bytes) -> bytes:
    """Page breaks and DOS's mark for the end of a file are harmless. Any other shows damage."""
    data = re.sub(rb"\x1a\s*\Z", b"", data).replace(b"\f", b" ").replace(b"\v", b" ")
    if control := data.translate(None, _NOT_CONTROLS)[:1]:
        line = data.count(b"\n", 0, data.index(control)) + 1
        raise line_error(line, f"the control character {quoted(control)} shows damage.")
    return data


@dataclass(frozen=True)
class Lines:
    """Some lines of a file. Indexing selects fewer.

    Attributes:
        words: The code of each word of the file, as `reference.words.scan` defines it.
        starts, lengths, numbers: Each line's first word, count of words, and line number.
    """

    text: bytes
    words: np.ndarray
    starts: np.ndarray
    lengths: np.ndarray
    numbers: np.ndarray

    @classmethod
    def of(cls, text: bytes) -> "Lines":
        """All lines of some `plain_text`, less those that hold only a comment."""
        words, starts, numbers = scan(text)
        return cls(text, words, starts[:-1], starts[1:] - starts[:-1], numbers)

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, which: slice | np.ndarray) -> "Lines":
        if isinstance(which, np.ndarray) and which.dtype == bool:
            first, count = int(which.argmax()) if len(which) else 0, np.count_nonzero(which)
            if which[first : first + count].all():  # One run of lines is usual, and needs no copy.
                which = slice(first, first + count)
        starts, lengths, numbers = self.starts[which], self.lengths[which], self.numbers[which]
        return Lines(self.text, self.words, starts, lengths, numbers)

    def filled(self) -> "Lines":
        return self[self.lengths > 0]

    def each_word(self, places: np.ndarray, counts: np.ndarray) -> "Lines":
        """The words at these places as lines of their own: `counts` of them from each line."""
        ones = np.broadcast_to(1, len(places))
        return Lines(self.text, self.words, places, ones, np.repeat(self.numbers, counts))

    def error(self, index: Any, problem: str) -> FormatError:
        return line_error(self.numbers[index], problem)

    def require(self, good: np.ndarray, problem: str) -> None:
        """Raise at the first line that is not good, and quote it."""
        if not good.all():
            index = good.argmin()
            raise self.error(index, f"{problem}, not {quoted(b' '.join(self.spelled(index)))}.")

    def spelled(self, index: Any) -> list[bytes]:
        """The words of one line."""
        start = self.starts[index]
        return spell(self.text, self.words[start : start + min(self.lengths[index], 40)])

    def column(self, column: int) -> np.ndarray:
        """The code of one word of each line. Every line must be long enough."""
        return self.words[column:].take(self.starts)

    def reals(self, column: int) -> np.ndarray:
        """One word of each line as a float."""
        values = floats(self.text, self.column(column))
        self.require(np.isfinite(values), f"word {column + 1} must be a finite number")
        return values

    def weights(self, column: int) -> np.ndarray:
        """One word of each line as int64 if all are integers, and otherwise as float64."""
        codes = self.column(column)
        if codes.min(initial=0) >= 0:
            return codes
        if any(b"." in word for word in spell(self.text, codes[:100])):
            return self.reals(column)
        return as_weights(spell(self.text, codes), self.numbers)

    def vertices(self, column: int, n: int) -> np.ndarray:
        """One word of each line, which must be one of 1 to n, less one."""
        codes = self.column(column)
        if len(codes) and not 1 <= codes.min() <= codes.max() <= n:
            index = ((codes < 1) | (codes > n)).argmax()
            word = spell(self.text, codes[index : index + 1])[0]
            if not INTEGER.fullmatch(word):
                raise self.error(index, f"{quoted(word)} is not a vertex number.")
            problem = f"vertex {word.decode()} is out of range: the vertices are 1 to {n}."
            raise self.error(index, problem)
        codes -= 1
        return codes

    def vertex_count(self, index: int, column: int) -> int:
        return vertex_count(self.count(index, column), self.numbers[index])

    def count(self, index: int, column: int) -> int:
        word = self.spelled(index)[column]
        if not word.isdigit():
            raise self.error(index, f"the header has {quoted(word)} where a count must stand.")
        return int(word)

    def warn_if_cut(self, n: int) -> None:
        """No count shows a cut within the last vertex number, but the line then has no end."""
        if self.text[-1:].isdigit() and len(self) and 0 < self.words[-1] <= n // 10:
            caution(
                f"it ends in {self.words[-1]} with no line end. If it was cut there, "
                "its last edge is wrong."
            )


def vertex_count(n: int, line: int | None = None) -> int:
    """The number of vertices that a file has or declares, checked before they are allocated."""
    if n > MAX_VERTICES:
        problem = f"{n:,} vertices are beyond the limit of {MAX_VERTICES:,}."
        raise FormatError(problem) if line is None else line_error(line, problem)
    return n


def truncated(text: bytes, problem: str) -> FormatError:
    """The error for a file that ends too soon, at its last line."""
    last = text.rstrip().count(b"\n") + 1
    doubt = "It is truncated, or its header is wrong."
    return line_error(last, f"the file ends here, {problem}. {doubt}")


def too_few(text: bytes, found: int, declared: int, what: str) -> FormatError:
    return truncated(text, f"after {found:,} of the {declared:,} {what} that it declares")


def check_edge_count(text: bytes, declared: int, tails: np.ndarray, heads: np.ndarray) -> None:
    """Writers count lines, edges or arcs, with or without loops. A header must fit one way."""
    if len(tails) == declared:
        return
    arcs = sort_distinct(arc_keys(tails, heads))
    tails, heads = arcs >> 32, arcs & (2**32 - 1)
    loops = int(np.count_nonzero(tails == heads))
    edges = len(sort_distinct(arc_keys(np.minimum(tails, heads), np.maximum(tails, heads))))
    edges -= loops
    if declared in (edges, edges + loops, len(arcs), len(arcs) - loops):
        return
    if edges < declared:
        raise too_few(text, edges, declared, "edges")
    caution(f"it declares {declared:,} edges but holds {edges:,}. All were read.")


def as_weights(words: list[bytes], lines: Any) -> np.ndarray:
    """These words, which stand on these lines, as int64 if all are integers, else as float64."""
    values = [number_in(word) for word in words]
    if None in values:
        index = values.index(None)
        raise line_error(lines[index], f"weight {quoted(words[index])} is not a finite number.")
    if any(isinstance(value, float) for value in values):
        return np.array(values, np.float64)
    for value, line in zip(values, lines, strict=True):
        if value and not -(2**63) <= value < 2**63:
            raise line_error(line, f"weight {value} overflows 64 bits. Scale the weights down.")
    return np.array(values, np.int64)

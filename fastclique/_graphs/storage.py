"""The two ways to hold edges: a row of bits for each vertex, or sorted lists of neighbours.

Both answer the same questions, in vertex numbers, and trust their arguments. Both are symmetric,
without loops or repeats. Work on bit rows goes in stripes, so that no step needs a byte per pair.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

MAX_VERTICES = 50_000_000
MAX_BIT_ROWS = 65_536

_STRIPE_BITS = 1 << 24
_FEW_ROWS = 256  # up to these, a byte for each pair takes less time than the calls that avoid it
_MAX_BYTE_MATRIX = 1 << 28


@dataclass(frozen=True, eq=False)
class BitRows:
    """Bit `v % 64` of `rows[u, v // 64]` is set when u and v are adjacent."""

    rows: np.ndarray

    def __post_init__(self) -> None:
        self.rows.flags.writeable = False

    def __len__(self) -> int:
        return len(self.rows)

    def edge_count(self) -> int:
        return int(np.bitwise_count(self.rows).sum()) // 2

    def degrees(self) -> np.ndarray:
        return np.bitwise_count(self.rows).sum(axis=1, dtype=np.int64)

    def neighbours(self, vertex: int) -> np.ndarray:
        return np.flatnonzero(unpack(self.rows[vertex], len(self)))

    def edges(self) -> np.ndarray:
        parts = [np.empty((0, 2), np.int64)]
        for stripe in _stripes(len(self)):
            later = np.triu(unpack(self.rows[stripe], len(self)), stripe.start + 1)
            parts.append(np.argwhere(later) + np.array([stripe.start, 0]))
        return np.concatenate(parts)

    def bit_rows(self) -> "BitRows":
        return self

    def lists(self) -> "NeighbourLists":
        """Only words that are not zero are unpacked, so a thin graph is quick."""
        tails, words = np.nonzero(self.rows)
        bits = np.flatnonzero(unpack(self.rows[tails, words], 64 * len(words)))
        heads = 64 * words[bits >> 6] + (bits & 63)
        return NeighbourLists(np.append(0, np.cumsum(self.degrees())), heads.astype(np.int32))

    def subgraph(self, kept: np.ndarray) -> "BitRows":
        return BitRows(np.concatenate([empty_rows(len(kept))[:0], *self.subgraph_stripes(kept)]))

    def subgraph_stripes(self, kept: np.ndarray) -> Iterator[np.ndarray]:
        """The subgraph's rows, some milliseconds' worth at a time."""
        for stripe in _stripes(len(self)):
            if stripe.start < len(kept):
                yield pack(unpack(self.rows[kept[stripe]], len(self)).take(kept, axis=1))

    def without(self, tails: np.ndarray, heads: np.ndarray) -> "BitRows":
        removed = empty_rows(len(self))
        _set_bits(removed, tails, heads)
        _set_bits(removed, heads, tails)
        return BitRows(self.rows & ~removed)

    def complement(self) -> "BitRows":
        rows = ~self.rows & pack(np.ones(len(self), bool))
        clear_diagonal(rows)
        return BitRows(rows)


@dataclass(frozen=True, eq=False)
class NeighbourLists:
    """The neighbours of u are `indices[indptr[u]:indptr[u + 1]]`, as in a CSR matrix."""

    indptr: np.ndarray
    indices: np.ndarray

    def __post_init__(self) -> None:
        self.indptr.flags.writeable = self.indices.flags.writeable = False

    def __len__(self) -> int:
        return len(self.indptr) - 1

    @classmethod
    def from_arcs(cls, n: int, arcs: np.ndarray) -> "NeighbourLists":
        """From sorted, distinct `arc_keys` that hold each edge in both directions."""
        indptr = np.searchsorted(arcs, np.arange(n + 1, dtype=np.int64) << 32)
        return cls(indptr.astype(np.int64, copy=False), arcs.astype(np.int32))

    def edge_count(self) -> int:
        return len(self.indices) // 2

    def degrees(self) -> np.ndarray:
        return np.diff(self.indptr)

    def lists(self) -> "NeighbourLists":
        return self

    def neighbours(self, vertex: int) -> np.ndarray:
        return self.indices[self.indptr[vertex] : self.indptr[vertex + 1]].astype(np.int64)

    def edges(self) -> np.ndarray:
        tails = self._tails()
        later = tails < self.indices
        return np.stack([tails[later], self.indices[later]], axis=1, dtype=np.int64)

    def bit_rows(self) -> BitRows:
        if len(self) > MAX_BIT_ROWS:
            raise ValueError(
                f"A bit for each pair of {len(self):,} vertices would take "
                f"{len(self) ** 2 / 2**33:,.1f} GiB, and the limit is {MAX_BIT_ROWS:,} vertices. "
                "Take a subgraph first."
            )
        rows = empty_rows(len(self))
        _set_bits(rows, self._tails(), self.indices)
        return BitRows(rows)

    def subgraph(self, kept: np.ndarray) -> "NeighbourLists":
        """`kept` rises, so the lists stay sorted. Only the lists of kept vertices are read."""
        degrees = self.indptr[kept + 1] - self.indptr[kept]
        heads = self.indices[spans(self.indptr[kept], degrees)]
        places = np.searchsorted(kept, heads)
        inside = kept.take(places, mode="clip") == heads
        tails = np.repeat(np.arange(len(kept)), degrees)
        return self.from_arcs(len(kept), arc_keys(tails[inside], places[inside]))

    def without(self, tails: np.ndarray, heads: np.ndarray) -> "NeighbourLists":
        arcs = arc_keys(self._tails(), self.indices)
        removed = np.isin(arcs, _both_ways(tails, heads), assume_unique=True)
        return self.from_arcs(len(self), arcs[~removed])

    def complement(self) -> BitRows:
        return self.bit_rows().complement()

    def _tails(self) -> np.ndarray:
        return np.repeat(np.arange(len(self), dtype=np.int32), np.diff(self.indptr))


Storage = BitRows | NeighbourLists


def store_edges(n: int, tails: np.ndarray, heads: np.ndarray) -> Storage:
    """Hold these edges, less loops and repeats, in whichever form suits their density."""
    if n * n > min(64 * len(tails) + 2**16, _MAX_BYTE_MATRIX):
        return NeighbourLists.from_arcs(n, _both_ways(tails, heads))
    matrix = np.zeros(n * n, bool)
    matrix[tails * n + heads] = matrix[heads * n + tails] = True
    matrix[:: n + 1] = False
    return BitRows(pack(matrix.reshape(n, n)))


def spans(starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """The ranges from each start, of each length, one after another."""
    offsets = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
    return offsets + np.arange(len(offsets))


def arc_keys(tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """One integer for each arc, in the order of tail and then head."""
    keys = np.left_shift(tails, 32, dtype=np.int64)
    keys |= heads
    return keys


def sort_distinct(keys: np.ndarray) -> np.ndarray:
    """Like `np.unique`, whose hash table is many times slower. It sorts `keys` in place."""
    keys.sort()
    fresh = np.ones(len(keys), bool)
    np.not_equal(keys[1:], keys[:-1], out=fresh[1:])
    return keys if fresh.all() else keys[fresh]


def one_way_arc(tails: np.ndarray, heads: np.ndarray) -> tuple[int, int] | None:
    """The first arc whose reverse is missing, if there is one."""
    forward = sort_distinct(arc_keys(tails, heads))
    backward = sort_distinct(arc_keys(heads, tails))
    if np.array_equal(forward, backward):
        return None
    return divmod(int(np.setdiff1d(forward, backward, assume_unique=True)[0]), 2**32)


def _both_ways(tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    proper = tails != heads
    if not proper.all():
        tails, heads = tails[proper], heads[proper]
    return sort_distinct(np.concatenate([arc_keys(tails, heads), arc_keys(heads, tails)]))


def empty_rows(n: int) -> np.ndarray:
    return np.zeros((n, -(-n // 64)), np.uint64)


def pack(matrix: np.ndarray) -> np.ndarray:
    """Booleans as 64-bit words, along the last axis."""
    *others, n = matrix.shape
    octets = np.zeros((*others, -(-n // 64) * 8), np.uint8)
    octets[..., : -(-n // 8)] = np.packbits(matrix, axis=-1, bitorder="little")
    return octets.view(np.uint64)


def unpack(words: np.ndarray, n: int) -> np.ndarray:
    """The first n bits along the last axis, as booleans."""
    return np.unpackbits(words.view(np.uint8), axis=-1, count=n, bitorder="little").view(bool)


def clear_diagonal(rows: np.ndarray) -> None:
    vertices = np.arange(len(rows))
    rows[vertices, vertices >> 6] &= ~_bits(vertices)


def transposed(rows: np.ndarray) -> np.ndarray:
    """The transpose of a square matrix of bits."""
    n, words = rows.shape
    if n <= _FEW_ROWS:
        return pack(unpack(rows, n).T)
    result = np.empty((words, 64, words), np.uint64)
    for stripe in _stripes(n):
        first, count = stripe.start // 64, -(-len(rows[stripe]) // 64)
        blocks = np.zeros((count * 64, words), np.uint64)
        blocks[: len(rows[stripe])] = rows[stripe]
        _transpose_blocks(blocks)
        result[:, :, first : first + count] = blocks.reshape(count, 64, words).T
    return result.reshape(words * 64, words)[:n]


def _transpose_blocks(blocks: np.ndarray) -> None:
    """Transpose each 64×64 block in place, by swapping ever smaller off-diagonal squares."""
    for side in (32, 16, 8, 4, 2, 1):
        low_halves = np.uint64((2**64 - 1) // (2**side + 1))
        upper, lower = blocks.reshape(-1, 2, side * blocks.shape[1]).swapaxes(0, 1)
        change = ((upper >> side) ^ lower) & low_halves
        lower ^= change
        upper ^= change << side


def _stripes(n: int) -> Iterator[slice]:
    height = max(_STRIPE_BITS // max(n, 1) // 64, 1) * 64
    return (slice(start, start + height) for start in range(0, n, height))


def _bits(vertices: np.ndarray) -> np.ndarray:
    return np.uint64(1) << (vertices & 63).astype(np.uint64)


def _set_bits(rows: np.ndarray, tails: np.ndarray, heads: np.ndarray) -> None:
    places = tails.astype(np.int64) * rows.shape[1] + (heads >> 6)
    np.bitwise_or.at(rows.reshape(-1), places, _bits(heads))

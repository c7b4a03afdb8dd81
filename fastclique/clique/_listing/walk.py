"""Drives the listing kernel: it lays the graph out, and takes one block of cliques at a time."""

import math
from fractions import Fraction

import numpy as np

from fastclique._graphs.storage import BitRows, NeighbourLists, Storage, arc_keys
from fastclique.clique._listing._kernels.search import list_cliques
from fastclique.clique._listing._kernels.state import MAXIMAL, Lister
from fastclique.clique._listing._kernels.sums import add_exactly
from fastclique.clique._sum_limits import overflow_error

_SLICE = 5_000_000  # of work: a few milliseconds
_CALL = 30_000  # the work of a return to Python
_WORD = 64
_BLOCK_CLIQUES = 8192
_BLOCK_VERTICES = 1 << 17
_SUM_BITS = 61  # which leaves room for the difference of two sums
# A frame for each root has shorter rows, and costs a pass over its members' lists. Beyond either
# of these, the whole graph is one frame.
_ONE_FRAME_DENSITY = 0.5
_ONE_FRAME_VERTICES = 4096

_idle: list[Lister] = []  # Making a work space takes far longer than listing a small graph.


class Walk:
    """The cliques of a graph with at least one vertex, block by block.

    The kernel adds weights that are rounded up, so it misses no clique. A few that it lists may
    fall short of `require`, and the caller drops those by their exact weights.
    """

    def __init__(
        self, storage: Storage, weights: np.ndarray, size: int | None, *, listing: bool
    ) -> None:
        self.finished, self.work = False, 0
        self._weights, n = weights, len(storage)
        self._exponent: int | None = None
        self._fresh = n <= _WORD or (
            isinstance(storage, BitRows)
            and (n > _ONE_FRAME_VERTICES or 2 * storage.edge_count() > _ONE_FRAME_DENSITY * n * n)
        )
        if n <= _WORD:
            state = _lay_out_word(storage)
        else:
            state = Lister()
            (_lay_out_whole if self._fresh else _lay_out_roots)(state, storage)
        state.size, state.least, state.weighing = MAXIMAL if size is None else size, 0, False
        state.most_listed = _BLOCK_VERTICES * listing
        self._state = state

    def __del__(self) -> None:
        if len(self._weights) <= _WORD and hasattr(self, "_state"):
            _idle.append(self._state)

    def require(self, weight: int | float) -> None:
        """From now on, skip what must be lighter. The first call must precede any `advance`."""
        if self._exponent is None:
            self._exponent, scaled = _rounded_up(self._weights, len(self._state.path))
            self._state.weights[: len(scaled)] = scaled[self._state.names[: len(scaled)]]
        limit = 1 << _SUM_BITS
        if math.isinf(weight):
            least = limit if weight > 0 else -limit
        else:
            exact = Fraction(weight)
            below = math.nextafter(weight, -math.inf)
            if self._weights.dtype.kind == "f" and below > -math.inf:
                exact = (exact + Fraction(below)) / 2  # A sum above this may round up to `weight`.
            least = math.ceil(exact / Fraction(2) ** self._exponent)
        self._state.least, self._state.weighing = min(max(least, -limit), limit), least > -limit

    def advance(self, most: int = _BLOCK_CLIQUES) -> int:
        """Search for a few milliseconds, or for `most` cliques, and say how many were found."""
        self._state.most_found = min(most, _BLOCK_CLIQUES)
        self.finished = list_cliques(self._state.handle, _SLICE, self._fresh)
        self._fresh = False
        self.work += self._state.work + _CALL
        return self._state.found

    def block(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """What `advance` found: the vertices, where each clique starts, and the exact weights."""
        starts = self._state.starts[: self._state.found + 1].copy()
        vertices = self._state.listed[: starts[-1]].copy()
        return vertices, starts, _totals(self._weights[vertices], starts)


def _make_room(state: Lister, n: int, widest: int) -> None:
    """The tables that every layout needs, for frames of up to `widest` inner vertices."""
    words = widest // _WORD + 1
    state.allocate(weights=n, path=widest + 1, sums=widest + 2, unpaid=widest, colour=widest)
    state.allocate(uncovered=words, eligible=words, starts=_BLOCK_CLIQUES + 1)
    state.listed = np.empty(_BLOCK_VERTICES + widest + 1, np.int64)


def _lay_out_word(storage: Storage) -> Lister:
    """A graph whose rows are single words keeps its order, in a work space that is used again."""
    try:
        state = _idle.pop()
    except IndexError:
        state = Lister().allocate(rows=_WORD, stack=3 * (_WORD + 1))
        state.names = state.members = np.arange(_WORD)
        state.inner, state.inner_words, state.words = _WORD, 1, 1
        _make_room(state, _WORD, _WORD)
    n = len(storage)
    state.rows[:n] = storage.bit_rows().rows[:, 0]
    state.stack[0], state.stack[2], state.depth = (1 << n) - 1, 0, 0
    state.weights.fill(0)
    return state


def _lay_out_whole(state: Lister, storage: Storage) -> None:
    """Vertices of high degree come first, which gives few colours."""
    whole = storage.bit_rows()
    n, words = whole.rows.shape
    state.names = np.argsort(-np.bitwise_count(whole.rows).sum(axis=1, dtype=int), kind="stable")
    state.rows = whole.subgraph(state.names).rows.ravel()
    state.inner, state.inner_words, state.words, state.members = n, words, words, np.arange(n)
    state.allocate(stack=(n + 1) * 3 * words)
    state.stack[:words] = np.uint64(2**64 - 1)
    state.stack[words - 1] >>= np.uint64(-n % 64)
    _make_room(state, n, n)


def _lay_out_roots(state: Lister, storage: Storage) -> None:
    """In that order, no vertex has more than √(2m) earlier neighbours."""
    n, edges = len(storage), storage.edges()
    state.names = np.argsort(-np.bincount(edges.ravel(), minlength=n), kind="stable")
    rank = np.empty(n, np.int64)
    rank[state.names] = np.arange(n)
    tails, heads = rank[edges].T
    arcs = np.concatenate([arc_keys(tails, heads), arc_keys(heads, tails)])
    arcs.sort()
    lists = NeighbourLists.from_arcs(n, arcs)
    inner = np.bincount(np.maximum(tails, heads), minlength=n)
    outer = np.diff(lists.indptr) - inner
    state.indptr, state.indices = lists.indptr, lists.indices
    state.split, state.roots, state.floor = lists.indptr[:-1] + inner, n, 1
    inner_words = -(-inner // 64)
    words = inner_words + -(-outer // 64)
    widest = int(inner.max())
    state.allocate(
        places=n,
        members=widest,
        rows=int((inner * words + outer * inner_words).max()),
        stack=int(((inner + 1) * (2 * inner_words + words)).max()),
    )
    _make_room(state, n, widest)


def _rounded_up(weights: np.ndarray, count: int) -> tuple[int, np.ndarray]:
    """An exponent e, and the weights as whole multiples of 2**e, of which `count` add up safely."""
    largest = max(weights.max().item(), -weights.min().item())
    exponent = math.frexp(largest)[1] + count.bit_length() - _SUM_BITS
    if weights.dtype.kind == "f":
        with np.errstate(under="ignore"):
            scaled = np.ceil(np.ldexp(weights, -exponent)).astype(np.int64)
        return exponent, np.where(weights > 0, np.maximum(scaled, 1), scaled)
    return (0, weights) if exponent <= 0 else (exponent, (weights >> exponent) + 1)


def _totals(values: np.ndarray, starts: np.ndarray) -> np.ndarray:
    if not len(values):
        return values
    if values.dtype.kind != "f":
        if int(np.abs(values).view(np.uint64).max()) * len(values) >= 2**63:
            exact = np.add.reduceat(values.astype(object), starts[:-1])
            return exact.astype(np.int64) if np.abs(exact).max() < 2**63 else exact
        return np.add.reduceat(values, starts[:-1])
    sums = np.empty(len(starts) - 1)
    add_exactly(values, starts, sums)
    for run in np.flatnonzero(~np.isfinite(sums)):
        try:
            sums[run] = sum(map(Fraction, values[starts[run] : starts[run + 1]].tolist()))
        except OverflowError:
            raise overflow_error(values) from None
    return sums

"""What the methods of one search share: the record, the ceiling, and the threads."""

import math
import os
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any, Self

import numpy as np

from fastclique._graphs.storage import BitRows, empty_rows
from fastclique.clique import _choice
from fastclique.clique._kernels.words import LOWEST
from fastclique.clique._kernels.workspace import (
    PAUSE,
    RECORD,
    SHARED,
    Workspace,
    new_workspace,
)

Slices = Iterator[None]  # a search in progress, which yields every 10 to 40 ms

SLICE = _choice.SLICE


@dataclass(frozen=True)
class Subgraph:
    """Some of the caller's vertices: their adjacency rows, int64 weights and own numbers."""

    rows: np.ndarray
    weights: np.ndarray
    labels: np.ndarray

    def __len__(self) -> int:
        return len(self.rows)

    def narrowed(self, wanted: np.ndarray) -> Generator[None, None, "Subgraph"]:
        """The graph of the wanted vertices. Only a large graph pauses on the way."""
        if wanted.all():
            return self
        kept, stripes = np.flatnonzero(wanted), []
        for stripe in BitRows(self.rows).subgraph_stripes(kept):
            stripes.append(stripe)
            if len(stripes) > 1:
                yield
        rows = np.concatenate(stripes) if stripes else empty_rows(0)
        return Subgraph(rows, self.weights[kept], self.labels[kept])

    def keeping(self, wanted: np.ndarray) -> "Subgraph":
        """`narrowed`, without the pauses."""
        kept = np.flatnonzero(wanted)
        rows = BitRows(self.rows).subgraph(kept).rows
        return Subgraph(rows, self.weights[kept], self.labels[kept])


class Search:
    """A search for the heaviest clique of `size` vertices, or of any size, on int64 weights."""

    def __init__(self, size: int | None, workers: int, ceiling: int) -> None:
        self.size = size
        self.workers = workers if workers <= 2 else min(workers, max(os.cpu_count() or 1, 2))
        self.ceiling = ceiling  # no clique is heavier than both this and the record
        self.work = 0  # what races have spent on it
        self.work_left = math.inf  # the forecast of the race that is running
        self.has_tried_small = False  # whether the plain search has declined this graph
        self.is_watched = False  # whether anyone will see the ceiling before the search ends
        self.shared = np.zeros(SHARED, np.int64)
        self.shared[RECORD] = 0 if size is None else LOWEST
        self._finders: list[tuple[Any, np.ndarray | None]] = []
        self._threads: ThreadPoolExecutor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Kernels know their work spaces by address alone, so wait until none is running."""
        if self._threads is not None:
            self._threads.shutdown()

    @property
    def record(self) -> int:
        """The weight of the best clique so far, or LOWEST if there is none."""
        return int(self.shared[RECORD])

    def raise_record(self, weight: int) -> None:
        self.shared[RECORD] = max(self.record, weight)

    def watch(self, finder: Any, labels: np.ndarray | None = None) -> None:
        """Count this struct's `clique` among the candidates. `labels` renames its vertices."""
        self._finders.append((finder, labels))

    def offer(self, clique: np.ndarray, weight: int) -> None:
        if weight > self.record:
            self.watch(_finder_of(clique, weight))
            self.raise_record(weight)

    def forget_finders(self) -> None:
        """Keep the best clique, and let go of the structs: a search can run thousands of races."""
        clique = self.best()
        found = max((finder.found for finder, _ in self._finders if finder.found_size), default=0)
        self._finders = [] if clique is None else [(_finder_of(clique, found), None)]

    def blank_workspace(self, n: int, weights: np.ndarray) -> Workspace:
        ws = new_workspace(n, weights, self.size, self.shared)
        self.watch(ws)
        return ws

    def best(self) -> np.ndarray | None:
        """The vertices of the best clique so far."""
        finders = [pair for pair in self._finders if pair[0].found_size]
        if not finders:
            return np.empty(0, np.int64) if self.size is None else None
        finder, labels = max(finders, key=lambda pair: pair[0].found)
        clique = finder.clique[: finder.found_size]
        return np.sort(clique if labels is None else labels[clique])

    def run(self, kernel: Callable[..., None], team: Sequence[Any], *arguments: Any) -> int:
        """Run a kernel on each struct at once, until the first stops. Returns the work done."""
        before = sum(member.work for member in team)
        team[0].shared[PAUSE] = 0
        others = [self._pool().submit(_run_holding, kernel, each, *arguments) for each in team[1:]]
        kernel(team[0].handle, *arguments)
        for other in others:
            other.result()
        return int(sum(member.work for member in team) - before)

    def _pool(self) -> ThreadPoolExecutor:
        self._threads = self._threads or ThreadPoolExecutor(self.workers - 1, "fastclique")
        return self._threads


def _finder_of(clique: np.ndarray, weight: int) -> SimpleNamespace:
    return SimpleNamespace(clique=clique, found=weight, found_size=len(clique))


def _run_holding(kernel: Callable[..., None], member: Any, *arguments: Any) -> None:
    """The reference to `member` keeps its memory alive, even if Ctrl-C abandons this thread."""
    kernel(member.handle, *arguments)

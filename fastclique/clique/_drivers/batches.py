"""Hand small graphs to their kernel, one or many at a time. None stands for a graph declined."""

import math
import threading
from collections.abc import Sequence
from functools import cache, reduce
from operator import or_

import numpy as np

from fastclique.clique._choice import SMALL_BUDGET
from fastclique.clique._kernels.small import DECLINED, HEAD, new_desk, round_up, solve_each

Found = tuple[list[int], int | float]  # vertex numbers in rising order, and their weight

_INT64 = np.dtype(np.int64)


class _Desks(threading.local):
    def __init__(self) -> None:
        self.desk = new_desk()
        self.handle = self.desk.handle


_desks = _Desks()


def solve_small(
    rows: np.ndarray, weights: np.ndarray, size: int | None = None, independent: bool = False
) -> Found | None:
    """The heaviest clique, or independent set, of up to 256 vertices. `size` is not 0."""
    starts = _alone(len(rows))
    scaled = _scaled(weights, starts)
    return _found(_run(rows, scaled, starts, size, independent), 0, weights, scaled)


def solve_batch(
    rows: Sequence[np.ndarray], weights: Sequence[np.ndarray], size: int | None
) -> list[Found | None]:
    """`solve_small` for graphs that have one width of row and one type of weight."""
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int64)
    scaled = _scaled(np.concatenate(weights), starts)
    answers = _run(np.concatenate(rows), scaled, starts, size, False)
    return [
        _found(answers, start + HEAD * graph, weights[graph], scaled[start:])
        for graph, start in enumerate(starts[:-1].tolist())
    ]


@cache
def _alone(n: int) -> np.ndarray:
    starts = np.array([0, n], np.int64)
    starts.flags.writeable = False  # the kernel's own type, which spares its dispatcher a search
    return starts


def _scaled(weights: np.ndarray, starts: np.ndarray) -> np.ndarray:
    if weights.dtype.kind != "f":
        return weights
    round_up(weights.view(_INT64), starts, scaled := np.empty(len(weights), _INT64))
    return scaled


def _run(
    rows: np.ndarray, scaled: np.ndarray, starts: np.ndarray, size: int | None, independent: bool
) -> np.ndarray:
    answers, words = np.empty(len(rows) + HEAD * len(starts), _INT64), rows.view(_INT64)
    solve_each(_desks.handle, words, scaled, starts, -independent, size or 0, SMALL_BUDGET, answers)
    return answers


def _found(answers: np.ndarray, at: int, weights: np.ndarray, scaled: np.ndarray) -> Found | None:
    """Weights that were rounded up prove nothing exact about a clique that has one of them."""
    if (count := answers.item(at)) == DECLINED:
        return None
    vertices = answers[at + HEAD : at + HEAD + count].tolist()
    vertices.sort()
    if weights.dtype.kind != "f":
        return vertices, answers.item(at + 1)
    if reduce(or_, map(scaled.item, vertices), 0) & 1:
        return None
    try:
        return vertices, math.fsum(map(weights.item, vertices))
    except OverflowError:
        return None

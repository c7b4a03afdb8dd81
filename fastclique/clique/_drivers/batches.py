"""Hand small graphs to their kernel, one or many at a time. None stands for a graph declined."""

import math
import threading
from collections.abc import Sequence
from functools import cache

import numpy as np

from fastclique.clique._choice import SMALL_BUDGET
from fastclique.clique._kernels.small import DECLINED, HEAD, new_desk, solve_each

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
    answers = _run(rows, weights, _alone(len(rows)), size, independent)
    return _found(answers, 0, weights)


def solve_batch(
    rows: Sequence[np.ndarray], weights: Sequence[np.ndarray], size: int | None
) -> list[Found | None]:
    """`solve_small` for graphs that have one width of row and one type of weight."""
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int64)
    answers = _run(np.concatenate(rows), np.concatenate(weights), starts, size, False)
    places = (starts[:-1] + HEAD * np.arange(len(rows))).tolist()
    return [_found(answers, place, own) for place, own in zip(places, weights, strict=True)]


@cache
def _alone(n: int) -> np.ndarray:
    return np.array([0, n], np.int64)


def _run(
    rows: np.ndarray, weights: np.ndarray, starts: np.ndarray, size: int | None, independent: bool
) -> np.ndarray:
    answers = np.empty(len(rows) + HEAD * len(starts), _INT64)
    are_floats = int(weights.dtype.kind == "f")
    solve_each(
        _desks.handle,
        rows.view(_INT64),
        weights.view(_INT64) if are_floats else weights,
        starts,
        are_floats,
        -independent,
        size or 0,
        SMALL_BUDGET,
        answers,
    )
    return answers


def _found(answers: np.ndarray, place: int, weights: np.ndarray) -> Found | None:
    count = answers.item(place)
    if count == DECLINED:
        return None
    vertices = sorted(answers[place + HEAD : place + HEAD + count].tolist())
    if weights.dtype.kind != "f":
        return vertices, answers.item(place + 1)
    try:
        return vertices, math.fsum(map(weights.item, vertices))
    except OverflowError:
        return None

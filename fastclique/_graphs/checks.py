"""Users' counts, vertices, weights, labels and bit rows, checked and put in standard form."""

import numbers
from collections import Counter
from decimal import Decimal
from typing import Any

import numpy as np

from fastclique._graphs.storage import BitRows, clear_diagonal, pack, transposed, unpack

INT64_MAX = 2**63 - 1


class SumOverflowError(ValueError):
    """A weight, or a sum of them, does not fit 64 bits."""


def whole_number(name: str, value: Any, *, least: int) -> int:
    if not isinstance(value, int | np.integer) or isinstance(value, bool) or value < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def as_array(name: str, values: Any) -> np.ndarray:
    """An array from any iterable, sets and generators included."""
    try:
        return np.asarray(values if hasattr(values, "__array__") else list(values))
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} cannot be read as an array: {error}") from None


def vertex_numbers(name: str, values: np.ndarray, n: int) -> np.ndarray:
    """These values as int64, if each is one of 0 to n - 1."""
    if values.size == 0:
        return values.astype(np.int64)
    kind = values.dtype.kind
    if kind not in "iu" and not (kind == "f" and (values == np.floor(values)).all()):
        raise ValueError(f"{name} must hold whole vertex numbers, not {values.dtype} values.")
    if values.min() < 0 or values.max() >= n:
        place = np.argwhere((values < 0) | (values >= n))[0]
        raise ValueError(
            f"{name}[{place[0]}] names vertex {values[tuple(place)]}, but the graph has {n} "
            "vertices, numbered from 0."
        )
    return values.astype(np.int64, copy=False)


def edge_array(edges: Any, n: int) -> np.ndarray:
    """Pairs of vertex numbers, as int64 (m, 2)."""
    pairs = as_array("edges", edges)
    if pairs.shape == (0,):
        pairs = pairs.reshape(0, 2)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError(f"edges must have shape (m, 2), a row for each edge, not {pairs.shape}.")
    return vertex_numbers("edges", pairs, n)


def weight_array(weights: Any, n: int, labels: np.ndarray | None) -> np.ndarray:
    """A new array of n weights: int64 if all are integers, and otherwise finite float64."""
    if weights is None or (type(weights) is int and weights == 1):
        return np.ones(n, np.int64)
    if isinstance(weights, str):
        raise ValueError(
            f"weights={weights!r} names an attribute, which only NetworkX, igraph and rustworkx "
            "graphs have. Give a number for each vertex."
        )
    if isinstance(weights, set | frozenset):
        raise ValueError("weights is a set, which has no order. Give a list or a mapping.")
    if hasattr(weights, "keys"):
        weights = _look_up(weights, range(n) if labels is None else labels.tolist())
    values = _exact_array(weights)
    if values.shape != (n,):
        raise ValueError(f"weights must have shape ({n},), one a vertex, not {values.shape}.")
    if values.dtype.kind == "f" and not np.isfinite(values).all():
        vertex = int(np.argmin(np.isfinite(values)))
        raise ValueError(f"weights[{vertex}] is {values[vertex]}: weights must be finite.")
    return values


def _look_up(weights: Any, labels: Any) -> list[Any]:
    try:
        return [weights[label] for label in labels]
    except KeyError as error:
        raise ValueError(f"weights has no entry for vertex {error.args[0]!r}.") from None


def _exact_array(weights: Any) -> np.ndarray:
    """Left to itself, NumPy rounds a list of integers to floats when no one type holds them."""
    if hasattr(weights, "filled"):  # The gaps of a masked array become None, and are refused.
        weights = weights.tolist()
    if hasattr(weights, "__array__"):
        values = np.asarray(weights)
        if values.dtype.kind == "f":
            with np.errstate(over="ignore"):
                return values.astype(np.float64)
        if np.can_cast(values.dtype, np.int64):
            return values.astype(np.int64)
        weights = values.tolist()
    try:
        items = list(weights)
    except TypeError:
        raise ValueError(f"weights must hold a number for each vertex, not {weights!r}.") from None
    return _array_of_items(items)


def _array_of_items(items: list[Any]) -> np.ndarray:
    kinds = set(map(type, items))
    for kind in kinds:
        if not issubclass(kind, numbers.Real | Decimal | np.bool_):
            vertex = [type(item) for item in items].index(kind)
            raise ValueError(f"weights[{vertex}] is {items[vertex]!r}, not a real number.")
    try:
        if all(issubclass(kind, numbers.Integral | np.bool_) for kind in kinds):
            return np.fromiter(map(int, items), np.int64, len(items))
        return np.fromiter(map(float, items), np.float64, len(items))
    except OverflowError:
        raise SumOverflowError(
            "weights overflow 64 bits: integers must be smaller than 2**63. Scale them down, or "
            "pass floats if rounding is acceptable."
        ) from None


def label_array(labels: Any, n: int) -> np.ndarray | None:
    """A new array of n distinct labels: integers if it was given those, otherwise objects."""
    if labels is None:
        return None
    if isinstance(labels, np.ndarray) and labels.ndim == 1 and labels.dtype.kind in "iu":
        values = labels.copy()
        distinct = (values[1:] > values[:-1]).all() or len(np.unique(values)) == len(values)
    else:
        try:
            items = labels.tolist() if isinstance(labels, np.ndarray) else list(labels)
            distinct = len(set(items)) == len(items)
        except TypeError as error:
            raise ValueError(f"labels must be a sequence of hashable names: {error}.") from None
        values = np.fromiter(items, object, len(items))
    if len(values) != n:
        raise ValueError(f"{len(values)} labels were given for {n} vertices.")
    if not distinct:
        repeated = Counter(values.tolist()).most_common(1)[0][0]
        raise ValueError(f"Several vertices have the label {repeated!r}: each needs its own.")
    return values


def bit_rows(adjacency: Any) -> BitRows:
    """A copy of the user's rows, without loops."""
    rows = np.array(adjacency, order="C")
    if rows.dtype != np.uint64 or rows.ndim != 2 or rows.shape[1] != -(-len(rows) // 64):
        raise ValueError(
            f"adjacency must be uint64 rows of bits with shape (n, ceil(n / 64)), not {rows.dtype} "
            f"with shape {rows.shape}. For a matrix use as_graph; for edges, Graph.from_edges."
        )
    n = len(rows)
    if (rows[:, -1:] & ~pack(np.ones(n, bool))[-1:]).any():
        raise ValueError(f"adjacency has a bit set beyond its last vertex, {n - 1}.")
    return symmetric_rows(rows)


def symmetric_rows(rows: np.ndarray) -> BitRows:
    """These rows with their loops cleared in place, if they are symmetric."""
    clear_diagonal(rows)
    mirror = transposed(rows)
    if not np.array_equal(rows, mirror):
        one_way = rows & ~mirror
        tail = int(one_way.any(axis=1).argmax())
        raise asymmetry(tail, int(unpack(one_way[tail], len(rows)).argmax()))
    return BitRows(rows)


def asymmetry(tail: int, head: int) -> ValueError:
    return ValueError(
        f"The adjacency matrix is not symmetric: it has ({tail}, {head}) but not ({head}, {tail}). "
        "Make it undirected: (A != 0) + (A.T != 0) joins vertices linked in either direction."
    )

"""The public calls that list cliques: they check their arguments, and answer in labels."""

import math
import numbers
from collections.abc import Iterator
from typing import Any

import numpy as np

from fastclique._graphs.convert import as_graph
from fastclique._graphs.graph import Graph
from fastclique.clique._listing.block import CliqueBlock
from fastclique.clique._listing.common import (
    Weight,
    checked_size,
    just_above,
    new_walk,
    quick_bound,
)
from fastclique.results import Clique


def find_cliques(
    graph: Any, weights: Any = None, min_weight: float | None = None, size: int | None = None
) -> Iterator[Clique]:
    """Every maximal clique, lazily and in bounded memory. No vertex can be added to one.

    The order is arbitrary, and the same each time. Each clique's `status` is "listed", and its
    `bound` a quick one on any clique's weight.

    Args:
        graph, weights: As for `max_weight_clique`.
        min_weight: Give only cliques of at least this weight; the search skips the others.
            With positive weights, the optimum's weight gives every optimum.
        size: Give every clique of exactly this many vertices instead, maximal or not.

    >>> kite = fc.Graph.from_edges(4, [(0, 1), (0, 2), (1, 2), (2, 3)])
    >>> sorted(clique.vertices for clique in fc.find_cliques(kite))
    [[0, 1, 2], [2, 3]]
    >>> [clique.vertices for clique in fc.find_cliques(kite, [1, 1, 1, 5], min_weight=4)]
    [[2, 3]]
    """
    graph = as_graph(graph, weights)
    blocks, bound = find_clique_blocks(graph, None, min_weight, size), quick_bound(graph, size)
    return (
        Clique(vertices, weight, bound, "listed")
        for block in blocks
        for vertices, weight in zip(block.tolist(), block.weights.tolist(), strict=True)
    )


def find_clique_blocks(
    graph: Any, weights: Any = None, min_weight: float | None = None, size: int | None = None
) -> Iterator[CliqueBlock]:
    """The cliques of `find_cliques`, thousands at a time, as arrays. It is several times faster.

    >>> kite = fc.Graph.from_edges(4, [(0, 1), (0, 2), (1, 2), (2, 3)])
    >>> np.concatenate([block.vertices for block in fc.find_clique_blocks(kite, size=3)])
    array([0, 1, 2])
    """
    graph = as_graph(graph, weights)
    blocks = _blocks(graph, _checked_weight(min_weight, graph), checked_size(size))
    return (CliqueBlock(graph._named(b.vertices), b.starts, b.weights) for b in blocks if len(b))


def count_cliques(
    graph: Any, weights: Any = None, min_weight: float | None = None, size: int | None = None
) -> int:
    """How many cliques `find_cliques` would give.

    >>> fc.count_cliques(np.ones((5, 5)), size=3)  # triangles
    10
    """
    graph, size = as_graph(graph, weights), checked_size(size)
    if min_weight is not None or not graph.n or size == 0:
        return sum(map(len, _blocks(graph, _checked_weight(min_weight, graph), size)))
    walk, count = new_walk(graph, size, listing=False), 0
    while not walk.finished:
        count += walk.advance()
    return count


def _blocks(graph: Graph, least: Weight | None, size: int | None) -> Iterator[CliqueBlock]:
    """In vertex numbers. Some are empty."""
    if size == 0 and (least is None or least <= 0):
        yield CliqueBlock(np.zeros(0, int), np.zeros(2, int), np.zeros(1, graph.weights.dtype))
    if size == 0 or not graph.n:
        return
    walk = new_walk(graph, size, listing=True)
    if least is not None:
        walk.require(least)
    while not walk.finished:
        if walk.advance():
            block = CliqueBlock(*walk.block())
            yield block if least is None else block._where(block.weights >= least)


def _checked_weight(least: Any, graph: Graph) -> Weight | None:
    """The least weight that passes, in the weights' own type: NumPy compares across them badly."""
    if least is None:
        return None
    if not isinstance(least, numbers.Real) or isinstance(least, bool) or least != least:
        raise ValueError(f"min_weight must be None or a number, not {least!r}.")
    exact: Any = least.item() if isinstance(least, np.generic) else least
    if math.isinf(exact):
        return exact
    if graph.weights.dtype.kind != "f":
        return math.ceil(exact)
    return float(exact) if float(exact) >= exact else just_above(float(exact))

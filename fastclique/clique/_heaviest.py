"""The public searches: they check their arguments, and answer in the graph's own labels."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from fastclique._graphs.convert import as_graph
from fastclique._graphs.graph import Graph
from fastclique._graphs.storage import Storage
from fastclique.clique._independent import heaviest_independent_set
from fastclique.clique._overflow import Options, Progress, heaviest_clique
from fastclique.errors import InfeasibleError, SearchInterrupted
from fastclique.results import Clique


def max_weight_clique(
    graph: Any,
    weights: Any = None,
    *,
    size: int | None = None,
    time_limit: float | None = None,
    workers: int = 1,
    progress: Progress | None = None,
) -> Clique:
    """The heaviest set of vertices that are all adjacent to one another, with proof.

    Args:
        graph: A `Graph`, an undirected NetworkX or igraph graph, or an (n, n) symmetric matrix,
            SciPy sparse or dense. For an array of edges, pass `Graph.from_edges(n, edges)`.
        weights: (n,) numbers, a mapping from labels, or the name of a vertex attribute. The
            default is the graph's own weights (for NetworkX and igraph, the attribute "weight"),
            and ones if it has none. Integers are summed exactly; floats are never truncated.
        size: Ask for exactly this many vertices. Without it, negative weights are left out.
        time_limit: Seconds, after which the best clique so far is returned with a valid bound.
        workers: Threads. With one, the same input always gives the same clique.
        progress: Called with (weight, bound) about ten times a second during a long search.

    Raises:
        InfeasibleError: No clique has `size` vertices.
        TimeoutError: No clique of `size` vertices was found within the time limit.
        SearchInterrupted: Ctrl-C was pressed. Its `result` is the best clique so far.

    >>> graph = fc.Graph.from_edges(3, [(0, 1)], weights=[1.9, 1.9, 3])
    >>> best = fc.max_weight_clique(graph)
    >>> best.vertices, best.weight, best.optimal
    ([0, 1], 3.8, True)
    >>> fc.max_weight_clique(graph, size=1).vertices
    [2]
    """
    options = Options.checked(size, time_limit, workers, progress)
    return _answer(heaviest_clique, as_graph(graph, weights), options)


def max_weight_independent_set(
    graph: Any,
    weights: Any = None,
    *,
    size: int | None = None,
    time_limit: float | None = None,
    workers: int = 1,
    progress: Progress | None = None,
) -> Clique:
    """The heaviest set of vertices of which no two are adjacent, with proof.

    The arguments, result and errors are those of `max_weight_clique`. It searches the complement
    of each connected part that simple rules leave undecided, in n² / 8 bytes for n vertices.

    >>> path = fc.Graph.from_edges(3, [(0, 1), (1, 2)], weights=[2, 3, 2])
    >>> fc.max_weight_independent_set(path).vertices
    [0, 2]
    """
    options = Options.checked(size, time_limit, workers, progress)
    return _answer(heaviest_independent_set, as_graph(graph, weights), options)


def _answer(
    search: Callable[[Storage, np.ndarray, Options], Clique], graph: Graph, options: Options
) -> Clique:
    if options.size is not None and options.size > graph.n:
        raise InfeasibleError(f"size is {options.size}, but the graph has only {graph.n} vertices.")
    try:
        return _in_labels(search(graph._storage, graph.weights, options), graph)
    except SearchInterrupted as stop:
        stop.result = stop.result and _in_labels(stop.result, graph)
        raise
    except KeyboardInterrupt:
        raise SearchInterrupted from None


def _in_labels(found: Clique, graph: Graph) -> Clique:
    if graph._labels is None:
        return found
    return replace(found, vertices=graph._labels[found.vertices].tolist())

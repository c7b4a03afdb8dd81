"""The public searches: they check their arguments, and answer in the graph's own labels."""

from dataclasses import replace
from functools import cache
from typing import Any

from fastclique import _backend, _clock
from fastclique._graphs.convert import as_graph
from fastclique._graphs.graph import Graph
from fastclique._graphs.start import checked_start
from fastclique.clique import _choice
from fastclique.clique._independent import heaviest_independent_set
from fastclique.clique._options import Options, Progress
from fastclique.clique._overflow import heaviest_clique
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
    start: Any = None,
) -> Clique:
    """The heaviest set of vertices that are all adjacent to one another, with proof.

    Args:
        graph: A `Graph`, an undirected NetworkX, igraph or rustworkx graph, or an (n, n)
            symmetric matrix. For an array of edges, pass `Graph.from_edges(n, edges)`.
        weights: (n,) numbers, a mapping from labels, or the name of a vertex attribute. The
            default is the graph's own weights (for other libraries, the attribute "weight"),
            and ones if it has none. `weights=1` gives ones whatever it has.
        size: Ask for exactly this many vertices. Without it, negative weights are left out.
        time_limit: Seconds, after which the best clique so far is returned with a valid bound.
        workers: Threads. With one, the same input always gives the same clique.
        progress: Called with (weight, bound) about ten times a second during a long search.
        start: A known clique, as labels or a `Clique`. The answer is never lighter.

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
    return answer(as_graph(graph, weights), options, start, independent=False)


def max_weight_independent_set(
    graph: Any,
    weights: Any = None,
    *,
    size: int | None = None,
    time_limit: float | None = None,
    workers: int = 1,
    progress: Progress | None = None,
    start: Any = None,
) -> Clique:
    """The heaviest set of vertices of which no two are adjacent, with proof.

    The arguments, result and errors are those of `max_weight_clique`. A sparse graph is reduced
    and searched in memory linear in its edges. A crowded one, or any with `size`, is searched
    through its complement, in n² / 8 bytes for n vertices.

    >>> path = fc.Graph.from_edges(3, [(0, 1), (1, 2)], weights=[2, 3, 2])
    >>> fc.max_weight_independent_set(path).vertices
    [0, 2]
    """
    options = Options.checked(size, time_limit, workers, progress)
    return answer(as_graph(graph, weights), options, start, independent=True)


def answer(graph: Graph, options: Options, start: Any, independent: bool) -> Clique:
    size = options.size
    if size is not None and size > graph.n:
        raise InfeasibleError(f"size is {size}, but the graph has only {graph.n} vertices.")
    if start is not None:
        options = replace(options, start=checked_start(graph, start, size, independent))
    search = heaviest_independent_set if independent else heaviest_clique
    try:
        if takes_small_route(graph, size, independent) and (
            found := batches().solve_small(graph._rows, graph._weights, size, independent)
        ):
            return proved(graph, *found)
        return _in_labels(search(graph._storage, graph.weights, options), graph)
    except SearchInterrupted as stop:
        stop.result = stop.result and _in_labels(stop.result, graph)
        raise
    except KeyboardInterrupt:
        raise SearchInterrupted from None


def takes_small_route(graph: Graph, size: int | None, independent: bool) -> bool:
    is_compiled = not _backend.use_reference
    return is_compiled and size != 0 and _choice.is_small(graph._storage, independent)


@cache
def batches() -> Any:
    """The small kernel's driver. Importing it imports Numba."""
    with _clock.paused():
        from fastclique.clique._drivers import batches

    return batches


def proved(graph: Graph, vertices: list[int], weight: int | float) -> Clique:
    if graph._labels is not None:
        vertices = list(map(graph._labels.item, vertices))
    best = object.__new__(Clique)  # a frozen class's `__init__` takes as long as a small search
    best.__dict__.update(vertices=vertices, weight=weight, bound=weight, status="optimal")
    return best


def _in_labels(found: Clique, graph: Graph) -> Clique:
    if graph._labels is None:
        return found
    return replace(found, vertices=graph._labels[found.vertices].tolist())

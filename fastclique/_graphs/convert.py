"""Other libraries' graphs and matrices as a `Graph`. None of those libraries is imported here."""

import sys
from itertools import chain
from typing import Any

import numpy as np

from fastclique._graphs import checks
from fastclique._graphs.graph import Graph, graph_of
from fastclique._graphs.storage import (
    MAX_VERTICES,
    BitRows,
    NeighbourLists,
    arc_keys,
    one_way_arc,
    pack,
    store_edges,
)

_DEFAULT_ATTRIBUTE = "weight"


def as_graph(graph: Any, weights: Any = None) -> Graph:
    """A `Graph` from any graph that `max_weight_clique` takes. The original is not modified.

    Args:
        graph: A `Graph`; an undirected NetworkX graph, whose nodes become the labels; an
            undirected igraph graph, whose "name" attribute does; or an (n, n) symmetric matrix,
            SciPy sparse or dense, with an edge wherever it is not zero.
        weights: (n,) numbers in the order of the vertices, a mapping from labels, or the name of
            a vertex attribute. The default is the graph's own weights (for NetworkX and igraph,
            the attribute "weight"), and ones if it has none.

    >>> fc.as_graph([[0, 1, 0], [1, 0, 1], [0, 1, 0]]).edges().tolist()
    [[0, 1], [1, 2]]
    """
    if isinstance(graph, Graph):
        return graph if weights is None else graph.with_weights(weights)
    if _is_instance(graph, "networkx", "Graph"):
        return _from_networkx(graph, weights)
    if _is_instance(graph, "igraph", "Graph"):
        return _from_igraph(graph, weights)
    if any(_is_instance(graph, "scipy.sparse", name) for name in ("sparray", "spmatrix")):
        return graph_of(_from_sparse(graph), weights)
    return graph_of(_from_dense(graph), weights)


def _is_instance(value: Any, module: str, name: str) -> bool:
    """Nothing can be an instance of a class whose module has not been imported."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _from_networkx(graph: Any, weights: Any) -> Graph:
    _refuse_directed(graph, "graph.to_undirected()")
    labels = list(graph)
    numbers = {label: number for number, label in enumerate(labels)}
    lists = [neighbours for _, neighbours in graph.adjacency()]
    owners = np.array([numbers[label] for label, _ in graph.adjacency()], np.int64)
    tails = np.repeat(owners, np.array([len(neighbours) for neighbours in lists], np.int64))
    heads = np.fromiter(map(numbers.__getitem__, chain.from_iterable(lists)), np.int64, len(tails))
    if weights is None or isinstance(weights, str):
        name = _DEFAULT_ATTRIBUTE if weights is None else weights
        weights = _attribute([value for _, value in graph.nodes(data=name)], weights, labels)
    return graph_of(store_edges(len(labels), tails, heads), weights, labels)


def _from_igraph(graph: Any, weights: Any) -> Graph:
    _refuse_directed(graph, "graph.as_undirected()")
    n, attributes = graph.vcount(), graph.vs.attributes()
    labels = graph.vs["name"] if "name" in attributes else None
    if weights is None or isinstance(weights, str):
        name = _DEFAULT_ATTRIBUTE if weights is None else weights
        values = graph.vs[name] if name in attributes else [None] * n
        weights = _attribute(values, weights, labels or range(n))
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int64)
    return graph_of(store_edges(n, ends[0::2], ends[1::2]), weights, labels)


def _refuse_directed(graph: Any, remedy: str) -> None:
    if graph.is_directed():
        raise ValueError(f"The graph is directed, and must be undirected: pass {remedy}.")


def _attribute(values: list[Any], name: str | None, labels: Any) -> list[Any] | None:
    """Every vertex must have the attribute. Only the default one may be absent from them all."""
    missing = [label for label, value in zip(labels, values, strict=True) if value is None]
    if name is None and len(missing) == len(values):
        return None
    if missing:
        raise ValueError(
            f"Vertex {missing[0]!r} has no attribute {name or _DEFAULT_ATTRIBUTE!r}. Give every "
            "vertex one, or pass weights= another attribute's name or a number for each vertex."
        )
    return values


def _from_sparse(matrix: Any) -> NeighbourLists:
    n = _side(matrix)
    matrix = matrix.tocsr()
    if not matrix.has_canonical_format:
        matrix = matrix.copy()
        matrix.sum_duplicates()
    _refuse_nan(matrix.data)
    tails = np.repeat(np.arange(n, dtype=np.int32), np.diff(matrix.indptr))
    heads = matrix.indices[: len(tails)]
    proper = (tails != heads) & (matrix.data[: len(tails)] != 0)
    if not proper.all():
        tails, heads = tails[proper], heads[proper]
    if arc := one_way_arc(tails, heads):
        raise checks.asymmetry(*arc)
    return NeighbourLists.from_arcs(n, arc_keys(tails, heads))


def _from_dense(graph: Any) -> BitRows:
    matrix = checks.as_array("graph", graph) if np.iterable(graph) else None
    if matrix is None or matrix.dtype.kind not in "biufc":
        raise ValueError(
            "graph must be a Graph, a NetworkX or igraph graph, or a square matrix of numbers, "
            f"not this {type(graph).__name__}. To open a file, use read_graph."
        )
    if matrix.shape == (0,):
        matrix = matrix.reshape(0, 0)
    _side(matrix)
    _refuse_nan(matrix)
    return checks.symmetric_rows(pack(matrix.astype(bool, copy=False)))


def _side(matrix: Any) -> int:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"An adjacency matrix must be square, not of shape {matrix.shape}. For an array of "
            "edges, pass Graph.from_edges(n, edges); for rows of bits, Graph(adjacency)."
        )
    n = int(matrix.shape[0])
    if n > MAX_VERTICES:
        raise ValueError(f"The matrix has {n:,} rows; the limit is {MAX_VERTICES:,} vertices.")
    return n


def _refuse_nan(entries: np.ndarray) -> None:
    if entries.dtype.kind in "fc" and np.isnan(entries).any():
        raise ValueError("The adjacency matrix holds NaN. Put 0 wherever there is no edge.")

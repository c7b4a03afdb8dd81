"""`as_graph`: tell what kind of graph was given, and read it if it is a matrix."""

import sys
from typing import Any

import numpy as np

from fastclique._arguments import warn
from fastclique._graphs import checks, libraries
from fastclique._graphs.graph import Graph, graph_of
from fastclique._graphs.storage import (
    MAX_VERTICES,
    BitRows,
    NeighbourLists,
    arc_keys,
    one_way_arc,
    pack,
    unpack,
)

_AS_EDGES = " If its rows are edges, pass Graph.from_edges(n, edges)."


def as_graph(graph: Any, weights: Any = None) -> Graph:
    """A `Graph` from any graph that `max_weight_clique` takes. The original is not modified.

    Args:
        graph: A `Graph`; an undirected NetworkX graph, whose nodes become the labels; an
            undirected igraph graph, whose "name" attribute does; a rustworkx `PyGraph`, whose
            indices do; or an (n, n) symmetric matrix, SciPy sparse or dense, with an edge wherever
            it is not zero.
        weights: (n,) numbers in the order of the vertices, a mapping from labels, the name of a
            vertex attribute, 1 for ones, or for rustworkx a function of a node's payload. The
            default is the graph's own weights (for other libraries, the attribute "weight"), and
            ones if it has none. Weights on edges never count: a graph with only those warns.

    >>> fc.as_graph([[0, 1, 0], [1, 0, 1], [0, 1, 0]]).edges().tolist()
    [[0, 1], [1, 2]]
    """
    if isinstance(graph, Graph):
        return graph if weights is None else graph.with_weights(weights)
    if _is_instance(graph, "networkx", "Graph"):
        return libraries.from_networkx(graph, weights)
    if _is_instance(graph, "igraph", "Graph"):
        return libraries.from_igraph(graph, weights)
    is_directed = _is_instance(graph, "rustworkx", "PyDiGraph")
    if is_directed or _is_instance(graph, "rustworkx", "PyGraph"):
        return libraries.from_rustworkx(graph, weights, is_directed)
    if any(_is_instance(graph, "scipy.sparse", name) for name in ("sparray", "spmatrix")):
        return graph_of(_from_sparse(graph, weights is None), weights)
    return graph_of(_from_dense(graph, weights is None), weights)


def _is_instance(value: Any, module: str, name: str) -> bool:
    """Nothing can be an instance of a class whose module has not been imported."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _from_sparse(matrix: Any, is_unweighted: bool) -> NeighbourLists:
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
    if is_unweighted and _differ(matrix.data[: len(proper)][proper]):
        libraries.warn_of_edge_weights()
    return NeighbourLists.from_arcs(n, arc_keys(tails, heads))


def _from_dense(graph: Any, is_unweighted: bool) -> BitRows:
    matrix = checks.as_array("graph", graph) if np.iterable(graph) else None
    if matrix is None or matrix.dtype.kind not in "biufc":
        raise ValueError(
            "graph must be a Graph, a NetworkX or igraph graph, or a square matrix of numbers, "
            f"not this {type(graph).__name__}. To open a file, use read_graph."
        )
    if matrix.shape == (0,):
        matrix = matrix.reshape(0, 0)
    n = _side(matrix)
    _refuse_nan(matrix)
    try:
        rows = checks.symmetric_rows(pack(matrix.astype(bool, copy=False)))
    except ValueError as error:
        raise ValueError(f"{error}{_AS_EDGES if n <= 3 else ''}") from None
    if n == 2 and _could_be_edges(graph, matrix):
        warn(f"The graph is read as a 2×2 adjacency matrix.{_AS_EDGES}")
    elif is_unweighted and matrix.dtype != bool and _differ(matrix[unpack(rows.rows, n)]):
        libraries.warn_of_edge_weights(_AS_EDGES if n == 3 else "")
    return rows


def _differ(entries: np.ndarray) -> bool:
    return bool((entries != entries[:1]).any())


def _could_be_edges(graph: Any, matrix: np.ndarray) -> bool:
    """Whether a 2×2 array is as likely to be two edges, which would make another graph."""
    if matrix.dtype.kind not in "iuf" or matrix.min() < 0 or (matrix != np.floor(matrix)).any():
        return False
    are_pairs = not hasattr(graph, "shape") and all(isinstance(row, tuple) for row in graph)
    is_joined_as_edges = (matrix[:, 0] != matrix[:, 1]).any()
    return bool(matrix.max() > 1 or (are_pairs and is_joined_as_edges != (matrix[0, 1] != 0)))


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

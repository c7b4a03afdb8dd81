"""The graphs of NetworkX, igraph and rustworkx as a `Graph`. None of them is imported here."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from numbers import Real
from operator import methodcaller
from typing import Any

import numpy as np

from fastclique._arguments import warn
from fastclique._graphs.checks import weight_array
from fastclique._graphs.graph import Graph, assemble, graph_of
from fastclique._graphs.storage import BitRows, Storage, store_edges

_DEFAULT_ATTRIBUTE = "weight"
_FEW = 256  # up to these vertices, Python's integers make the rows sooner than NumPy's calls do
_BITS = [1 << number for number in range(_FEW)]
_VALUES = methodcaller("values")


def from_networkx(graph: Any, weights: Any) -> Graph:
    _refuse_directed(graph.is_directed(), "graph.to_undirected()")
    labels, adjacent = list(graph), dict(graph.adjacency())
    lists = list(map(adjacent.__getitem__, labels))

    def has_edge_weights() -> bool:
        edges = chain.from_iterable(map(_VALUES, lists))
        if graph.is_multigraph():
            edges = chain.from_iterable(map(_VALUES, edges))
        return _DEFAULT_ATTRIBUTE in chain.from_iterable(filter(None, edges))

    def attribute(name: str) -> list[Any]:
        return [attributes.get(name) for _, attributes in graph.nodes(data=True)]

    names = np.fromiter(labels, object, len(labels))
    weights = _vertex_weights(weights, attribute, labels, has_edge_weights)
    return assemble(_store_lists(labels, lists), weight_array(weights, len(labels), names), names)


def from_igraph(graph: Any, weights: Any) -> Graph:
    _refuse_directed(graph.is_directed(), "graph.as_undirected()")
    n, attributes = graph.vcount(), graph.vertex_attributes()
    labels = graph.vs["name"] if "name" in attributes else None
    if labels is not None and not _are_distinct(labels):
        warn("The vertices' names are not all distinct, so vertices go by their indices.")
        labels = None
    weights = _vertex_weights(
        weights,
        lambda name: graph.vs[name] if name in attributes else [None] * n,
        labels or range(n),
        lambda: _DEFAULT_ATTRIBUTE in graph.edge_attributes(),
    )
    if n <= _FEW:
        return graph_of(_store_lists(range(n), graph.get_adjlist()), weights, labels)
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int64)
    return graph_of(store_edges(n, ends[0::2], ends[1::2]), weights, labels)


def from_rustworkx(graph: Any, weights: Any, is_directed: bool) -> Graph:
    """Vertices go by their indices, which have gaps where nodes were removed."""
    _refuse_directed(is_directed, "graph.to_undirected()")
    indices, payloads = np.array(list(graph.node_indices()), np.int64), graph.nodes()

    def attribute(name: str) -> list[Any]:
        return [each.get(name) if isinstance(each, Mapping) else None for each in payloads]

    def has_edge_weights() -> bool:
        return any(
            isinstance(each, Real) or (isinstance(each, Mapping) and _DEFAULT_ATTRIBUTE in each)
            for each in graph.edges()
        )

    if callable(weights):
        weights = list(map(weights, payloads))
    weights = _vertex_weights(weights, attribute, indices.tolist(), has_edge_weights)
    ends = np.searchsorted(indices, np.asarray(graph.edge_list(), np.int64).reshape(-1, 2))
    has_gaps = len(indices) and indices[-1] >= len(indices)
    return graph_of(store_edges(len(indices), *ends.T), weights, indices if has_gaps else None)


def warn_of_edge_weights(hint: str = "") -> None:
    warn(
        "The graph has weights on its edges and none on its vertices. Only vertex weights count, "
        "so each vertex weighs 1. Pass weights= a number for each vertex, or weights=1 to say that "
        f"this is what you want.{hint}"
    )


def _store_lists(labels: Sequence[Any], lists: Sequence[Any]) -> Storage:
    """Edges from each vertex's neighbours, all given by label."""
    n = len(labels)
    if n > _FEW:
        number = dict(zip(labels, range(n), strict=True)).__getitem__
        tails = np.repeat(np.arange(n), np.fromiter(map(len, lists), np.int64, n))
        heads = np.fromiter(map(number, chain.from_iterable(lists)), np.int64, len(tails))
        return store_edges(n, tails, heads)
    bits, words, rows = dict(zip(labels, _BITS, strict=False)), -(-n // 64), []
    for own, neighbours in zip(_BITS, lists, strict=False):
        row = own
        for label in neighbours:
            row |= bits[label]
        rows.append((row ^ own).to_bytes(8 * words, "little"))
    return BitRows(np.frombuffer(b"".join(rows), np.uint64).reshape(n, words))


def _are_distinct(names: list[Any]) -> bool:
    try:
        return len(set(names)) == len(names)
    except TypeError:
        return False


def _refuse_directed(is_directed: bool, remedy: str) -> None:
    if is_directed:
        raise ValueError(f"The graph is directed, and must be undirected: pass {remedy}.")


def _vertex_weights(
    weights: Any,
    attribute: Callable[[str], list[Any]],
    labels: Iterable[Any],
    has_edge_weights: Callable[[], bool],
) -> Any:
    """Every vertex must have the attribute. Only the default one may be absent from them all."""
    if weights is not None and not isinstance(weights, str):
        return weights
    name = _DEFAULT_ATTRIBUTE if weights is None else weights
    values = attribute(name)
    missing = [value is None for value in values]
    if weights is None and all(missing):
        if has_edge_weights():
            warn_of_edge_weights()
        return None
    if any(missing):
        raise ValueError(
            f"Vertex {list(labels)[missing.index(True)]!r} has no attribute {name!r}. Give every "
            "vertex one, or pass weights= another attribute's name or a number for each vertex. "
            "Weights on edges do not count."
        )
    return values

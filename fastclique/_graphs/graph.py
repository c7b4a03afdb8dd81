"""An immutable undirected graph with vertex weights."""

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fastclique._arguments import warn
from fastclique._graphs import checks
from fastclique._graphs.storage import MAX_VERTICES, BitRows, NeighbourLists, Storage, store_edges

_PICKLE_VERSION = 1


class Graph:
    """An undirected graph with a weight on each vertex. It never changes: methods derive new ones.

    A vertex goes by its label, in answers and in arguments. Unless labels are given, they are the
    vertex numbers 0 to n - 1. Self-loops and repeated edges are ignored.

    Args:
        adjacency: uint64 (n, ceil(n / 64)), symmetric. Bit `v % 64` of `adjacency[u, v // 64]`
            joins u and v. `from_edges`, `as_graph` and `read_graph` take other forms.
        weights: (n,) integers or finite floats, or a mapping from labels. The default is ones.
        labels: (n,) distinct hashable names.

    >>> fc.Graph(np.array([[0b010], [0b101], [0b010]], dtype=np.uint64), weights=[5, 1, 2])
    Graph(3 vertices, 2 edges)
    """

    _storage: Storage
    _weights: np.ndarray
    _labels: np.ndarray | None

    def __init__(
        self, adjacency: ArrayLike, weights: Any = None, *, labels: Iterable[Hashable] | None = None
    ) -> None:
        made = graph_of(checks.bit_rows(adjacency), weights, labels)
        self._hold(made._storage, made._weights, made._labels)

    @staticmethod
    def from_edges(
        n: int, edges: Any, weights: Any = None, *, labels: Iterable[Hashable] | None = None
    ) -> "Graph":
        """The graph of n vertices with these edges: (m, 2) vertex numbers, counted from 0.

        Memory grows with n + m. `weights` and `labels` are as for `Graph`.

        >>> fc.Graph.from_edges(4, [(0, 1), (1, 0), (1, 2), (3, 3)])
        Graph(4 vertices, 2 edges)
        """
        n = checks.whole_number("n", n, least=0)
        if n > MAX_VERTICES:
            raise ValueError(f"n is {n:,}, beyond the limit of {MAX_VERTICES:,} vertices.")
        return graph_of(store_edges(n, *checks.edge_array(edges, n).T), weights, labels)

    @property
    def n(self) -> int:
        """The number of vertices.

        >>> fc.Graph.from_edges(3, [(0, 1)]).n
        3
        """
        return len(self._storage)

    @property
    def edge_count(self) -> int:
        """The number of edges.

        >>> fc.Graph.from_edges(3, [(0, 1), (1, 0)]).edge_count
        1
        """
        return self._storage.edge_count()

    @property
    def weights(self) -> np.ndarray:
        """(n,) int64 or float64, read-only, in the order of `labels`.

        >>> fc.Graph.from_edges(2, [], weights=[1.5, 2]).weights
        array([1.5, 2. ])
        """
        return self._weights

    @property
    def labels(self) -> np.ndarray:
        """(n,) what each vertex is called. In a subgraph, what it was called in the whole graph.

        >>> fc.Graph.from_edges(5, []).subgraph([1, 4]).labels
        array([1, 4])
        """
        return np.arange(self.n) if self._labels is None else self._labels

    @property
    def adjacency(self) -> np.ndarray:
        """uint64 (n, ceil(n / 64)), read-only: a row of bits for each vertex.

        A sparse graph builds this when first asked, in n² / 8 bytes, up to 65,536 vertices.

        >>> fc.Graph.from_edges(3, [(0, 2)]).adjacency.ravel().tolist()
        [4, 0, 1]
        """
        return self._rows

    def edges(self) -> np.ndarray:
        """(m, 2) labels: each edge once, in the order of the vertices.

        >>> fc.Graph.from_edges(3, [(2, 1), (0, 1)]).edges().tolist()
        [[0, 1], [1, 2]]
        """
        return self._named(self._storage.edges())

    def neighbours(self, vertex: Hashable) -> np.ndarray:
        """(degree,) the labels of the vertices adjacent to this one.

        >>> fc.Graph.from_edges(3, [(2, 1), (0, 1)]).neighbours(1)
        array([0, 2])
        """
        return self._named(self._storage.neighbours(self._numbered("vertex", [vertex])[0]))

    def subgraph(self, vertices: Iterable[Any]) -> "Graph":
        """These vertices (labels, or an (n,) boolean mask) and the edges among them.

        They keep their weights, their order and their labels, so that a clique of the subgraph is
        given in the terms of the whole graph.

        >>> path = fc.Graph.from_edges(4, [(0, 1), (1, 2), (2, 3)], weights=[9, 1, 2, 3])
        >>> fc.max_weight_clique(path.subgraph([1, 2, 3])).vertices
        [2, 3]
        """
        kept = self._chosen("vertices", vertices)
        return assemble(self._storage.subgraph(kept), self._weights[kept], self._named(kept))

    def without_edges(self, edges: Iterable[Any]) -> "Graph":
        """This graph less these (m, 2) pairs of labels, which no clique can then hold together.

        A pair that is not an edge changes nothing.

        >>> fc.Graph.from_edges(3, [(0, 1), (1, 2)]).without_edges([(1, 0)]).edges().tolist()
        [[1, 2]]
        """
        if self._labels is not None:
            edges = [self._numbered("edges", pair) for pair in edges]
        storage = self._storage.without(*checks.edge_array(edges, self.n).T)
        return assemble(storage, self._weights, self._labels)

    def complement(self) -> "Graph":
        """The graph that joins exactly the pairs that this one does not. It takes n² / 8 bytes.

        >>> fc.Graph.from_edges(3, [(0, 1), (1, 2)]).complement().edges().tolist()
        [[0, 2]]
        """
        return assemble(self._storage.complement(), self._weights, self._labels)

    def with_weights(self, weights: Any) -> "Graph":
        """This graph with other weights: (n,) numbers, or a mapping from labels.

        >>> fc.Graph.from_edges(2, [], labels="ab").with_weights({"b": 7, "a": 3}).weights
        array([3, 7])
        """
        values = checks.weight_array(weights, self.n, self._labels)
        return assemble(self._storage, values, self._labels)

    def __repr__(self) -> str:
        vertices = "1 vertex" if self.n == 1 else f"{self.n:,} vertices"
        edges = "1 edge" if self.edge_count == 1 else f"{self.edge_count:,} edges"
        return f"Graph({vertices}, {edges})"

    def __getstate__(self) -> dict[str, Any]:
        """Plain arrays: either `adjacency`, or `indptr` and `indices` as in a CSR matrix."""
        held = self._storage
        state = {"version": _PICKLE_VERSION, "weights": self._weights, "labels": self._labels}
        if isinstance(held, BitRows):
            return {**state, "adjacency": held.rows}
        return {**state, "indptr": held.indptr, "indices": held.indices}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] > _PICKLE_VERSION:
            raise ValueError(
                f"This Graph was pickled in format {state['version']}, and this fastclique reads "
                f"up to {_PICKLE_VERSION}. Upgrade fastclique."
            )
        if "adjacency" in state:
            storage: Storage = BitRows(state["adjacency"])
        else:
            storage = NeighbourLists(state["indptr"], state["indices"])
        self._hold(storage, state["weights"], state["labels"])

    def _hold(self, storage: Storage, weights: np.ndarray, labels: np.ndarray | None) -> None:
        self._storage, self._weights, self._labels = storage, weights, labels
        self._weights.flags.writeable = False
        if self._labels is not None:
            self._labels.flags.writeable = False

    @cached_property
    def _rows(self) -> np.ndarray:
        return self._storage.bit_rows().rows

    @cached_property
    def _numbers(self) -> dict[Any, int]:
        return {label: number for number, label in enumerate(self.labels.tolist())}

    def _named(self, numbers: np.ndarray) -> np.ndarray:
        return numbers if self._labels is None else self._labels[numbers]

    def _chosen(self, name: str, vertices: Any) -> np.ndarray:
        """The rising numbers of some vertices, given as labels or as a mask."""
        if not np.iterable(vertices):
            raise ValueError(f"{name} must list vertices, not be {vertices!r}.")
        chosen = vertices if isinstance(vertices, np.ndarray) else list(vertices)
        if len(chosen) and isinstance(chosen[0], bool | np.bool_):
            if np.shape(chosen) != (self.n,):
                raise ValueError(f"A mask must have shape ({self.n},), not {np.shape(chosen)}.")
            return np.flatnonzero(chosen)
        numbers = np.unique(self._numbered(name, chosen))
        if len(chosen) == self.n > 2 >= len(numbers) and set(self._named(numbers)) <= {0, 1}:
            warn(f"{name} is read as the vertices 0 and 1. For a mask, pass booleans.")
        return numbers

    def _numbered(self, name: str, labels: Any) -> np.ndarray:
        if self._labels is None:
            return checks.vertex_numbers(name, checks.as_array(name, labels), self.n)
        try:
            return np.array([self._numbers[label] for label in labels], np.int64)
        except (KeyError, TypeError) as error:
            raise ValueError(f"{name}: the graph has no such vertex: {error}.") from None


def graph_of(storage: Storage, weights: Any = None, labels: Any = None) -> Graph:
    """A graph on edges that need no check, with weights and labels that do."""
    names = checks.label_array(labels, len(storage))
    return assemble(storage, checks.weight_array(weights, len(storage), names), names)


def assemble(storage: Storage, weights: np.ndarray, labels: np.ndarray | None) -> Graph:
    """A graph from parts that need no check."""
    graph = Graph.__new__(Graph)
    graph._hold(storage, weights, labels)
    return graph

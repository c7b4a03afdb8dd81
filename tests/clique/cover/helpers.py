"""Small graphs, and their heaviest independent sets by a method that shares nothing with ours."""

from functools import cache

import numpy as np
from hypothesis import strategies as st

import fastclique as fc


def optimum(graph):
    """The weight and the vertex numbers of a heaviest set, in exact arithmetic."""
    weights = graph.weights.tolist()
    closed = [1 << v | sum(1 << u for u in graph.neighbours(v).tolist()) for v in range(graph.n)]

    @cache
    def best(allowed):
        if not allowed:
            return 0, ()
        v = allowed.bit_length() - 1
        weight, members = best(allowed & ~closed[v])
        return max(best(allowed ^ 1 << v), (weight + weights[v], (*members, v)))

    return best((1 << graph.n) - 1)


def weigh(graph, vertices):
    """The weight of these vertices, which must be distinct and independent."""
    vertices = sorted(map(int, vertices))
    assert len(set(vertices)) == len(vertices)
    assert graph.subgraph(vertices).edge_count == 0
    return sum(graph.weights[vertices].tolist())


def random_graph(n, degree, heaviest, seed):
    rng = np.random.default_rng(seed)
    edges = rng.integers(n, size=(int(n * degree / 2), 2))
    return fc.Graph.from_edges(n, edges, rng.integers(1, heaviest + 1, n))


def graphs(least=1, most=22, degrees=(1, 2, 3, 4, 6, 9)):
    """Ties, near ties, and weights whose sum only just fits."""
    return st.builds(
        random_graph,
        st.integers(least, most),
        st.sampled_from(degrees),
        st.sampled_from([1, 3, 100, (2**63 - 1) // most]),
        st.integers(0, 2**32),
    )


def lists(graph):
    return graph._storage.lists(), graph.weights


def finish(steps):
    """Run a generator to its end, and give what it returns."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value

"""Graphs of tens of vertices, where the cost of a call matters more than the search."""

import statistics
import timeit

import igraph
import networkx as nx
import pytest

import fastclique as fc
from bench.clique_graphs import random_graph
from bench.timing import duration, times

DENSITIES = [0.1, 0.3, 0.5, 0.7, 0.9]


def each(solve, graphs, repeats=7):
    """The answers, and the seconds for one graph in the best of several passes."""
    answers = list(map(solve, graphs))
    passes = timeit.repeat(lambda: list(map(solve, graphs)), number=1, repeat=repeats)
    return answers, min(passes) / len(graphs)


def as_igraph(graph):
    return igraph.Graph(graph.n, graph.edges().tolist())


def as_networkx(graph):
    built = nx.empty_graph(graph.n)
    built.add_edges_from(graph.edges().tolist())
    return built


def by_networkx(graph):
    return nx.max_weight_clique(graph, None, backend="networkx")[1]


def test_twenty_vertices(report, quick):
    """Each side gets its own kind of graph, already built; then both get NetworkX's."""
    to_igraph, to_networkx = [], []
    for density in DENSITIES:
        graphs = [random_graph(20, density, "unit", seed) for seed in range(10 if quick else 100)]
        found, ours = each(fc.max_weight_clique, graphs)
        sizes, theirs = each(igraph.Graph.clique_number, list(map(as_igraph, graphs)))
        converted, converting = each(fc.max_weight_clique, built := list(map(as_networkx, graphs)))
        weights, plain = each(by_networkx, built, 3)
        assert converted == found and [best.weight for best in found] == sizes == weights
        to_igraph.append(theirs / ours)
        to_networkx.append(plain / converting)
        row = {"Density": str(density), "From a Graph": duration(ours), "igraph": duration(theirs)}
        row |= {"Ratio": times(theirs / ours), "From NetworkX": duration(converting)}
        row |= {"NetworkX": duration(plain), "Its ratio": times(plain / converting)}
        report("Cliques: 20 vertices", row)
    assert statistics.geometric_mean(to_igraph) >= 1 and min(to_networkx) > 1


@pytest.mark.parametrize("n", [20, 60, 100])
def test_many_graphs(report, quick, n):
    graphs = [random_graph(n, 0.5, "unit", seed) for seed in range(50 if quick else 1000)]
    sizes, theirs = each(igraph.Graph.clique_number, list(map(as_igraph, graphs[:50])), 1)
    found, loop = each(fc.max_weight_clique, graphs, 3)
    assert [best.weight for best in found[:50]] == sizes
    row = {"Vertices": str(n), "igraph": duration(theirs), "A loop of calls": duration(loop)}
    for workers in (1, 2):
        [answers], seconds = each(
            lambda w: fc.max_weight_clique_many(graphs, workers=w), [workers], 3
        )
        assert answers == found
        row[f"max_weight_clique_many, workers={workers}"] = duration(seconds / len(graphs))
    report("Cliques: many graphs of density 0.5, for each graph", row)

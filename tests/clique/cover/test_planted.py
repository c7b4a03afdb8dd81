"""Cliques of matching graphs, and of nearly complete ones."""

import numpy as np
import pytest

import fastclique as fc
from bench import graph_families
from fastclique.clique._cover.planted import peel
from fastclique.clique._drivers.race import race
from fastclique.clique._drivers.state import Search, Subgraph
from tests.clique.cover.helpers import finish, random_graph, weigh


def whole(graph):
    return Subgraph(graph.adjacency, graph.weights, np.arange(graph.n))


def new_search(graph):
    return Search(None, 1, int(graph.weights.sum()))


@pytest.mark.parametrize("outliers", [0.1, 0.5, 0.9])
@pytest.mark.parametrize("heaviest", [1, 50, 10**6])
def test_peeling_keeps_the_optimum_of_the_engine(outliers, heaviest):
    for seed in range(3):
        weights = np.random.default_rng(seed).pareto(1, 300).clip(0, heaviest - 1).astype(int) + 1
        graph = graph_families.matches(300, outliers, seed, 0.035).with_weights(weights)
        with new_search(graph) as search:
            finish(race(search, whole(graph), 0))
        best = fc.max_weight_clique(graph)
        assert best.optimal
        assert weigh(graph.complement(), best.vertices) == best.weight == search.record


@pytest.mark.parametrize(("outliers", "tolerance"), [(0.3, 0.04), (0.8, 0.05), (0.95, 0.06)])
def test_peeling_alone_proves_a_matching_graph(outliers, tolerance):
    graph = graph_families.matches(1000, outliers, 1, tolerance)
    search = new_search(graph)
    assert not finish(peel(search, whole(graph))).any()
    assert weigh(graph.complement(), search.best()) == search.record > 700 * (1 - outliers)


def test_a_heavier_clique_outside_the_core_survives():
    graph = graph_families.matches(400, 0.5, 0)
    u, v = next(e for e in graph.edges() if max(len(graph.neighbours(x)) for x in e) < 100)
    weights = np.ones(400, int)
    weights[[u, v]] = 150
    assert {u, v} <= {*fc.max_weight_clique(graph, weights).vertices}


def test_a_graph_without_a_core_is_left_whole():
    graph = random_graph(400, 150, 9, seed=0)
    search = new_search(graph)
    assert finish(peel(search, whole(graph))).all()
    assert search.record == 0


def test_half_of_two_thousand_matches_are_proved_to_hold_986():
    best = fc.max_weight_clique(graph_families.matches(2000, 0.5, seed=0))
    assert (best.weight, best.optimal) == (986, True)


@pytest.mark.parametrize(("points", "size"), [(9, 16), (15, 41), (27, 126)])
@pytest.mark.parametrize("workers", [1, 2])
def test_steiner_graphs_have_their_known_optima(points, size, workers):
    best = fc.max_weight_clique(graph_families.steiner(points), workers=workers)
    assert (best.weight, best.optimal) == (size, True)

"""Graphs with a hidden partition, and the tabu search on a very large clique."""

import itertools

import numpy as np
import pytest

import fastclique as fc
from bench.graph_families import constraints
from fastclique import _clock
from fastclique._graphs.storage import pack
from fastclique.clique._drivers.partition import Partition
from fastclique.clique._drivers.state import Search, Subgraph
from fastclique.clique._drivers.teams import TabuTeam
from fastclique.clique._kernels.words import HIGHEST
from tests.clique.engine_helpers import assert_is_clique, dense, finish, random_matrix


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("size", [None, 30])
def test_a_planted_solution_of_constraints_is_found_and_proved(monkeypatch, seed, size):
    monkeypatch.setattr(_clock, "now", itertools.count().__next__)  # a limit in turns
    graph = constraints(30, 15, seed)
    best = fc.max_weight_clique(graph, size=size, time_limit=5000)
    assert (best.weight, best.optimal, graph.subgraph(best.vertices).edge_count) == (30, True, 435)


@pytest.mark.parametrize(
    ("classes", "members", "density"), [(9, 10, 0.55), (8, 64, 0.245), (5, 3, 0.6)]
)
@pytest.mark.parametrize("is_sized", [False, True])
def test_alone_it_never_rules_out_a_clique_that_exists(classes, members, density, is_sized):
    n, outcomes = classes * members, set()
    part, weights = np.arange(n) % classes, np.full(n, 3)
    for seed in range(6):
        matrix = random_matrix(n, density, seed) & (part[:, None] != part)
        if seed % 2:
            planted = np.arange(classes) + classes * (seed * np.arange(classes) % members)
            matrix[np.ix_(planted, planted)] = ~np.eye(classes, dtype=bool)
        optimum = dense(matrix, weights).weight
        search = Search(classes if is_sized else None, 1, HIGHEST)
        if not is_sized:
            search.raise_record(3 * classes - 3)
        partition = Partition(search, Subgraph(pack(matrix), weights, np.arange(n)))
        finish(partition.steps)
        if is_found := search.record == 3 * classes:
            found = fc.Clique(search.best().tolist(), search.record, 0, "optimal")
            assert_is_clique(found, matrix, weights, classes)
        assert partition.ceiling >= optimum or (is_sized and optimum < 3 * classes)
        if is_found or partition.ceiling < 3 * classes:
            outcomes.add(is_found)
    assert outcomes == {False, True}


def test_random_moves_do_not_wreck_a_clique_of_hundreds():
    matrix = random_matrix(1200, 0.15, 0)
    matrix[:600, :600] = ~np.eye(600, dtype=bool)
    search = Search(None, 1, HIGHEST)
    graph = Subgraph(pack(matrix), np.ones(1200, np.int64), np.arange(1200))
    TabuTeam(search, graph).advance(10_000_000)
    assert search.record == 600

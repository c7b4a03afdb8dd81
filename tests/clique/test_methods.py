"""Each proof alone, with no tabu search to hand it the optimum and so hide a wrong bound."""

import math

import numpy as np
import pytest

from fastclique._graphs.storage import pack
from fastclique.clique._drivers import teams
from fastclique.clique._drivers.forecast import Forecast
from fastclique.clique._drivers.pricing import Pricer
from fastclique.clique._drivers.state import Search, Subgraph
from fastclique.clique._kernels.words import HIGHEST
from fastclique.reference.clique import max_weight_clique as twin
from tests.clique.engine_helpers import dense, finish, milp_optimum, random_matrix

SHAPES = [(12, 0.6), (40, 0.9), (64, 0.8), (65, 0.8), (129, 0.6), (257, 0.4), (513, 0.2)]
WEIGHTS = {"ties": (1, 3), "spread": (1, 1000), "huge": (2**56, 2**56 + 50), "near": (1000, 1020)}


def problem(n, density, kind, seed):
    weights = np.random.default_rng(seed).integers(*WEIGHTS[kind], n)
    return random_matrix(n, density, seed), weights


def whole(matrix, weights):
    return Subgraph(pack(matrix), weights, np.arange(len(matrix)))


def branches(search, graph):
    return finish(teams.BranchTeam.on(search, graph, HIGHEST))


def dolls(search, graph):
    return finish(teams.DollTeam.on(search, graph))


def prove(method, matrix, weights, *, size=None, workers=1, record=None):
    """The record when the proof ends. Short turns make it stop and resume all the time."""
    with Search(size, workers, HIGHEST) as search:
        if record is not None:
            search.raise_record(record)
        team = method(search, whole(matrix, weights))
        team.advance(20_000)
        while not team.finished:
            team.advance(20_000 + team.work // 32)
    best = search.best()
    assert matrix[np.ix_(best, best)].sum() == len(best) * (len(best) - 1)
    assert sum(weights[best].tolist()) == search.record and size in (None, len(best))
    return search.record


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("shape", SHAPES, ids=str)
@pytest.mark.parametrize("workers", [1, 2])
def test_each_proof_finds_what_beats_its_record_by_one(monkeypatch, shape, kind, workers):
    monkeypatch.setattr(teams, "_ALONE", 0)
    for seed in range(2):
        matrix, weights = problem(*shape, kind, seed)
        optimum = dense(matrix, weights).weight
        for method in (branches, dolls):
            for record in (None, optimum - 1):
                assert prove(method, matrix, weights, workers=workers, record=record) == optimum


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", ["ties", "spread", "near"])
@pytest.mark.parametrize("size", [None, 25])
def test_long_chains_of_conflicts_keep_the_optimum(seed, kind, size):
    matrix, weights = problem(70, 0.95, kind, seed)
    optimum = milp_optimum(matrix, weights, size)
    assert prove(branches, matrix, weights, size=size, record=optimum - 1) == optimum


@pytest.mark.parametrize("size", [1, 3, 5])
@pytest.mark.parametrize("seed", range(10))
def test_branching_alone_agrees_with_the_twin_on_weights_of_both_signs(size, seed):
    matrix, weights = problem(30, 0.65, "spread", seed)
    expected = twin(matrix, weights - 700, size=size).weight
    assert prove(branches, matrix, weights - 700, size=size) == expected


def test_dolls_that_give_up_their_short_cut_still_find_the_optimum(monkeypatch):
    monkeypatch.setattr(teams, "_SHORT_CUT_LIMIT", 1)
    matrix, weights = problem(200, 0.5, "spread", 0)
    optimum = dense(matrix, weights).weight
    assert prove(dolls, matrix, weights, record=optimum - 1) == optimum


@pytest.mark.parametrize("size", [None, 20])
@pytest.mark.parametrize("seed", range(3))
def test_prices_never_strike_out_a_clique_that_beats_the_record(size, seed):
    matrix, weights = problem(70, 0.97, "spread", seed)
    best, search = dense(matrix, weights, size=size), Search(size, 1, HIGHEST)
    search.raise_record(best.weight - 1)
    pricer = Pricer(search, whole(matrix, weights))
    while not pricer.finished:
        finish(pricer.cool(20_000))
        assert pricer.ceiling >= best.weight
        assert search.record == best.weight or pricer.alive[best.vertices].all()


@pytest.mark.parametrize(("power", "expected"), [(2, 2), (1.2, 1.5), (4, 3)])
def test_a_forecast_fits_the_power_within_its_range(power, expected):
    forecast = Forecast(1.5, 3)
    for done in np.linspace(0.04, 0.5, 50):
        forecast.note(work := round(1e9 * done**power), done)
    assert math.isclose(forecast.work_left, work * (2**expected - 1), rel_tol=0.01)

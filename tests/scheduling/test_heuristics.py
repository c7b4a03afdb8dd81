import math

import numpy as np
import pytest

import fastclique as fc
from fastclique import reference
from tests.scheduling.oracles import algorithm_1, check, varied

NO = -math.inf


def test_greedy_saves_a_user_for_the_station_that_algorithm_1_leaves_empty(backend):
    benefit = np.array([[[9, 1], [2, 2]], [[1, 8], [1, 1]]], float)
    assert algorithm_1(benefit).tolist() == [[0, 1], [-1, -1]]
    assert fc.schedule(benefit, method="greedy").assignment.tolist() == [[0, 0], [1, 1]]
    assert fc.schedule(benefit, method="greedy", blanking=True).value == 17


@pytest.mark.parametrize("most", [(12, 7, 11), (40, 9, 3)], ids=["wide frames", "many users"])
def test_greedy_matches_its_twin_among_ties(most):
    for seed in range(66):
        benefit = varied(seed, most)
        benefit[benefit == NO] = -1
        for blanking in (False, True):
            options = {"method": "greedy", "blanking": blanking}
            plan, twin = fc.schedule(benefit, **options), reference.schedule(benefit, **options)
            assert plan.assignment.tolist() == twin.assignment.tolist()


@pytest.mark.parametrize("method", ["greedy", "top", "uncoordinated"])
def test_a_cornered_heuristic_takes_the_exact_searchs_schedule(backend, method):
    benefit = [[[9], [1], [NO]], [[NO], [9], [1]], [[1], [NO], [NO]]]
    plan = fc.schedule(benefit, method=method)
    assert plan.assignment.tolist() == [[2], [0], [1]]


def test_top_releases_a_user_whom_an_empty_station_needs(backend):
    benefit = np.array([[[9, 1], [2, 2]], [[1, 8], [1, 1]]], float)
    plan = fc.schedule(benefit, method="top", fraction=0.25)
    assert plan.assignment.tolist() == [[0, 0], [1, 1]]


def test_top_of_everything_is_the_optimum_with_blanking(backend):
    benefit = np.random.default_rng(0).random((5, 3, 4))
    plan = fc.schedule(benefit, method="top", fraction=1, blanking=True)
    assert plan.value == pytest.approx(fc.schedule(benefit, blanking=True).value)


def test_top_of_nothing_is_greedy(backend):
    benefit = np.random.default_rng(0).random((5, 3, 4))
    plan = fc.schedule(benefit, method="top", fraction=1e-6)
    assert plan.assignment.tolist() == fc.schedule(benefit, method="greedy").assignment.tolist()


def test_uncoordinated_stations_serve_their_own_users(backend):
    benefit = [[[5], [9]], [[4], [1]], [[1], [2]]]
    assert fc.schedule(benefit, method="uncoordinated").assignment.tolist() == [[1], [0]]
    plan = fc.schedule(benefit, method="uncoordinated", home=[0, 0, 1])
    assert plan.assignment.tolist() == [[0], [2]]


def test_a_station_that_nobody_joins_stays_empty_or_takes_the_cheapest_user(backend):
    benefit, home = [[[5], [3]], [[4], [1]], [[1], [2]]], [0, 0, -1]
    blank = fc.schedule(benefit, method="uncoordinated", home=home, blanking=True)
    assert blank.assignment.tolist() == [[0], [-1]]
    assert fc.schedule(benefit, method="uncoordinated", home=home).value == 7


@pytest.mark.parametrize("method", ["greedy", "top", "uncoordinated"])
def test_heuristics_fill_tight_frames_and_claim_no_proof(method):
    for seed in range(10):
        rates = fc.hex_network(22, 21, 5, seed=seed).rates()
        plan = fc.schedule(rates, method=method)
        check(plan, rates)
        assert plan.status == "heuristic"
        assert plan.value <= fc.schedule(rates).value + 1e-9 <= plan.bound + 1e-9

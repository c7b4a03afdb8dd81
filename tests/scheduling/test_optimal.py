import csv
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import fastclique as fc
from tests.scheduling.oracles import brute_force, check, fair, highs, price_bound, value_of, varied


@pytest.mark.parametrize("seed", range(66))
def test_awkward_problems_agree_with_highs(seed):
    benefit, blanking = varied(seed, most=(11, 5, 6)), seed % 2 == 1
    assert value_of(benefit, blanking=blanking) == pytest.approx(highs(benefit, blanking), rel=1e-7)


@pytest.mark.parametrize("size", [(21, 21, 5), (25, 21, 5), (60, 7, 12)], ids=str)
@pytest.mark.parametrize("blanking", [False, True])
def test_fair_cellular_drops_agree_with_highs(size, blanking):
    benefit = fair(fc.hex_network(*size, seed=3).rates())
    assert value_of(benefit, blanking=blanking) == pytest.approx(highs(benefit, blanking), rel=1e-7)


def test_every_published_city_optimum_is_proved(data):
    with (data / "radio" / "optima.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert rows
    for row in rows:
        rates = fc.read_network(data / "radio" / row["file"]).rates()[: int(row["first_users"])]
        benefit, blanking = (
            fair(rates) if row["benefit"] == "fair" else rates,
            row["blanking"] == "true",
        )
        plan = fc.schedule(benefit, blanking=blanking)
        check(plan, benefit, blanking)
        assert plan.optimal
        assert plan.value == pytest.approx(float(row["optimum"]), abs=1e-6)


def test_without_branching_the_prices_prove_the_value():
    proofs = 0
    for seed in range(300):
        benefit = varied(seed)
        plan = fc.schedule(benefit, blanking=True)
        if plan.branches == 0:
            proofs += 1
            assert price_bound(benefit, plan.prices) == pytest.approx(plan.value, rel=2e-9)
    assert proofs > 150


def test_the_order_of_users_and_zones_and_an_unrelated_start_change_no_value():
    for seed in range(500):
        benefit, blanking, rng = varied(seed), seed % 2 == 1, np.random.default_rng(seed)
        shuffled = benefit[np.ix_(*map(rng.permutation, benefit.shape))]
        start = fc.schedule(rng.random(benefit.shape), rel_gap=0.1)
        value = value_of(benefit, blanking=blanking)
        assert value_of(shuffled, blanking=blanking, start=start) == pytest.approx(value, rel=2e-9)


def test_a_run_of_warm_starts_matches_cold_solves():
    rng, benefit = np.random.default_rng(0), fair(fc.hex_network(25, 21, 5, seed=0).rates())
    plan = None
    for _ in range(200):
        benefit = benefit * rng.normal(1, 0.01, benefit.shape)
        plan = fc.schedule(benefit, start=plan)
        assert plan.optimal
        assert plan.value == pytest.approx(fc.schedule(benefit).value, rel=1e-12)


def test_a_start_of_another_shape_or_method_is_harmless():
    benefit = np.random.default_rng(0).random((6, 3, 4))
    for start in (fc.schedule(benefit[:4]), fc.schedule(benefit, method="greedy")):
        assert fc.schedule(benefit, start=start) == fc.schedule(benefit)


def test_an_assignment_problem_outgrows_the_first_work_space_and_is_solved():
    from scipy.optimize import linear_sum_assignment

    worth = np.random.default_rng(0).random((400, 400))
    optimum = worth[linear_sum_assignment(worth, maximize=True)].sum()
    assert value_of(worth[:, :, None]) == pytest.approx(optimum, rel=1e-12)


def test_whole_numbers_close_a_gap_of_less_than_one():
    benefit = np.random.default_rng(4).integers(0, 4, (30, 21, 10))
    plan = fc.schedule(benefit, rel_gap=0)
    assert plan.branches > 0
    assert plan.value == plan.bound == 525


@pytest.mark.parametrize("penalty", [-1e9, -1e18, -1e250, np.finfo(float).min])
@pytest.mark.parametrize("method", ["optimal", "clique"])
def test_a_huge_penalty_acts_like_a_forbidden_association(penalty, method):
    for seed in range(30):
        rng = np.random.default_rng(seed)
        benefit = np.where(rng.random((6, 3, 3)) < 0.4, -math.inf, rng.random((6, 3, 3)))
        if (optimum := brute_force(benefit, False)) > -math.inf:
            assert value_of(np.maximum(benefit, penalty), method=method) == pytest.approx(optimum)


@pytest.mark.parametrize("scale", [1e-310, 1e-200, 1e200, 1e306])
@pytest.mark.parametrize("method", fc.METHODS)
def test_extreme_scales_give_the_same_schedule(scale, method):
    benefit = np.random.default_rng(4).random((5, 4, 3))
    plan, scaled = fc.schedule(benefit, method=method), fc.schedule(benefit * scale, method=method)
    assert scaled.assignment.tolist() == plan.assignment.tolist()
    assert scaled.value / scale == pytest.approx(plan.value)


def test_a_total_beyond_float64_is_refused():
    with pytest.raises(ValueError, match="overflows float64"):
        fc.schedule(np.full((3, 2, 2), 1e308))


def test_an_answer_owes_nothing_to_earlier_calls_or_other_threads():
    problems = [np.random.default_rng(seed).integers(0, 4, (9, 5, 4)) for seed in range(200)]
    plans = [fc.schedule(benefit) for benefit in problems]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(fc.schedule, problems[::-1] * 5)) == plans[::-1] * 5


@pytest.mark.parametrize("blanking", [False, True])
def test_benefits_of_widely_different_sizes_keep_the_optimum_and_valid_prices(blanking):
    for seed in range(400):
        rng = np.random.default_rng(seed)
        benefit = rng.lognormal(0, 15, (5, 3, 3)) * rng.choice([-1, 1], (5, 3, 3))
        value = value_of(benefit, blanking=blanking, rel_gap=0.0)
        assert value == pytest.approx(brute_force(benefit, blanking), rel=1e-10)

"""`max_zones` and `max_users`. test_promises.py has the properties that all results share."""

import math
import pickle
from pathlib import Path

import numpy as np
import pytest

import fastclique as fc
from fastclique import reference
from fastclique.scheduling._pool import Pool
from tests.scheduling.limited_oracles import certificate, highs_optimum, keeps_the_rules
from tests.scheduling.oracles import fair, varied

NO = -math.inf
BENEFIT = np.array([[[9, 8, 7]], [[6, 1, 1]], [[1, 4, 8]]], float)


def some_limits(rng, shape):
    users, stations, zones = shape
    max_zones = [None, rng.integers(1, zones + 1), rng.integers(0, zones + 2, users)]
    max_users = [rng.integers(1, 5), rng.integers(1, 5, stations), None]
    kind = rng.integers(3)
    return {"max_zones": max_zones[kind], "max_users": max_users[rng.integers(2 + (kind > 0))]}


@pytest.mark.parametrize("method", ["optimal", "clique"])
@pytest.mark.parametrize(
    ("limits", "assignment"),
    [
        ({"max_zones": math.inf, "max_users": 99}, [0, 0, 2]),
        ({"max_zones": 1}, [1, 0, 2]),
        ({"max_users": 1}, [0, 0, 0]),
        ({"max_zones": [1, 3, 3], "max_users": 2.0}, [0, 2, 2]),
        ({"max_zones": 2, "max_users": 1, "blanking": True}, [0, 0, -1]),
        ({"max_zones": 0, "blanking": True}, [-1, -1, -1]),
    ],
    ids=str,
)
def test_limits_that_can_be_checked_by_eye(backend, method, limits, assignment):
    plan = fc.schedule(BENEFIT, method=method, **limits)
    assert (plan.assignment.tolist(), plan.optimal) == ([assignment], True)
    assert (plan.max_zones is None) == ("max_zones" not in limits)
    assert (plan.max_users is None) == ("max_users" not in limits)


@pytest.mark.parametrize("blanking", [False, True])
def test_the_optimum_is_that_of_highs(blanking):
    for seed in range(44):
        benefit = varied(seed, most=(12, 4, 6))
        rules = {"blanking": blanking, **some_limits(np.random.default_rng(seed), benefit.shape)}
        optimum = highs_optimum(benefit, **rules)
        if optimum is None:
            with pytest.raises(fc.InfeasibleError):
                fc.schedule(benefit, **rules)
            continue
        plan = fc.schedule(benefit, **rules)
        assert keeps_the_rules(plan.assignment, benefit, **rules)
        assert (plan.value, plan.optimal) == (pytest.approx(optimum, abs=1e-6), True)


@pytest.mark.parametrize("limits", [{"max_zones": 2}, {"max_users": 2}], ids=str)
def test_on_cellular_rates_the_prices_mostly_prove_the_optimum(limits):
    drops = [fair(fc.hex_network(40, 7, 4, seed=seed).rates()) for seed in range(8)]
    plans = fc.schedule_many(drops, **limits)
    proved = [(each, plan) for each, plan in zip(drops, plans, strict=True) if not plan.branches]
    assert len(proved) >= 4
    assert sum(plan.value < 0.999 * fc.schedule(benefit).value for benefit, plan in proved) >= 2
    for benefit, plan in proved:
        assert certificate(benefit, plan) == pytest.approx(plan.value, rel=1e-9)


@pytest.mark.parametrize("method", ["greedy", "top", "uncoordinated"])
def test_heuristics_make_the_schedules_of_their_twins(method):
    for seed in range(60):
        rng = np.random.default_rng(seed)
        benefit = rng.normal(1, 1, (rng.integers(6, 9), rng.integers(2, 4), rng.integers(2, 5)))
        benefit = benefit.round() if method == "greedy" and seed % 2 else benefit
        options = {"method": method, "blanking": seed % 3 == 0, **some_limits(rng, benefit.shape)}
        if not options["blanking"]:  # enough for any station, so that nothing is cornered
            options["max_zones"] = 2 if seed % 3 == 1 else rng.integers(2, 5, len(benefit))
            options["max_users"] = rng.integers(2, 4)
        plan, twin = fc.schedule(benefit, **options), reference.schedule(benefit, **options)
        assert plan.assignment.tolist() == twin.assignment.tolist()


@pytest.mark.parametrize("method", ["greedy", "top", "uncoordinated"])
def test_heuristics_fill_a_frame_that_needs_every_user(method, monkeypatch):
    monkeypatch.setattr("fastclique.scheduling._heuristics._first_exact", None)
    for seed in range(3):
        rates = fc.hex_network(63, 21, 5, seed=seed).rates()
        plan = fc.schedule(rates, method=method, max_zones=2, max_users=3)
        assert keeps_the_rules(plan.assignment, rates, max_zones=2, max_users=3)


def apart(users, zones):
    """One station, where user u may have only zone u, and the last user any."""
    benefit = np.where(np.eye(users, zones)[:, None], 1.0, NO)
    benefit[-1] = 1
    return benefit


@pytest.mark.parametrize("method", fc.METHODS)
@pytest.mark.parametrize(
    ("benefit", "limits", "message"),
    [
        (np.ones((4, 2, 3)), {"max_users": [1, 0]}, "^max_users cannot.*station 1 may serve no"),
        (np.ones((4, 2, 3)), {"max_zones": 1}, "^max_zones cannot.*hold 4 of the 6 zones"),
        (np.ones((3, 2, 3)), {"max_zones": 2, "max_users": 2}, "^max_zones cannot.*takes 2 users"),
        (np.ones((4, 2, 3)), {"max_zones": 2, "max_users": 1}, "^max_zones and max_users cannot"),
        (np.ones((3, 2, 4)), {"max_zones": [4, 3, 0]}, "^max_zones cannot"),
        (np.ones((4, 2, 4)), {"max_zones": [3, 3, 3, 0], "max_users": 3}, "^max_zones cannot"),
        (apart(4, 3)[:3], {"max_users": 2, "max_zones": 2}, "^max_users cannot.*allowed"),
        (apart(2, 3)[[0, 0, 1]], {"max_users": 2, "max_zones": [2, 2, 1]}, "^max_zones cannot"),
        (apart(4, 3), {"max_users": 2, "max_zones": [2, 2, 2, 1]}, "^max_zones and max_users"),
        (apart(2, 1).repeat(2, 1)[[0, 1]] * [[[1]], [[NO]]], {"max_zones": [1, 1]}, "forbidden"),
    ],
)
def test_the_limit_that_cannot_be_met_is_named(backend, method, benefit, limits, message):
    with pytest.raises(fc.InfeasibleError, match=message):
        fc.schedule(benefit, method=method, **limits)
    assert fc.schedule(benefit, method=method, blanking=True, **limits).assignment.min() == -1


def test_a_used_work_space_gives_the_schedules_of_a_new_one(monkeypatch):
    from fastclique.scheduling._limited import exact

    for seed in range(10):
        monkeypatch.setattr(exact, "_pool", Pool(exact._Search))
        first, second = np.random.default_rng(seed).normal(size=(2, 13, 4, 5))
        plan = fc.schedule(first, max_zones=2, max_users=3)
        fc.schedule(second, max_users=2, blanking=True)
        assert fc.schedule(first, max_zones=2, max_users=3) == plan


@pytest.mark.parametrize("penalty", [-1e12, -1e30, np.finfo(float).min])
def test_a_huge_penalty_acts_as_a_ban_unless_it_cannot_be_avoided(penalty):
    rates = fc.hex_network(40, 7, 5, seed=0).rates()
    banned = np.random.default_rng(0).random(rates.shape) < 0.7
    best = fc.schedule(np.where(banned, NO, rates), max_users=2)
    plan = fc.schedule(np.where(banned, penalty, rates), max_users=2)
    assert (plan.value, plan.branches, plan.optimal) == (best.value, best.branches, True)
    assert fc.schedule([[[1, penalty]], [[penalty, 2]]], max_users=1).value == pytest.approx(
        penalty
    )


def test_the_smallest_floats_do_not_hide_that_there_is_no_schedule():
    with pytest.raises(fc.InfeasibleError, match=r"^max_users"):
        fc.schedule(apart(4, 3)[:3] * 5e-324, max_users=2)


def test_the_program_keeps_its_equations_without_a_rebuild():
    from scipy import sparse

    from fastclique.scheduling._limited import exact

    benefit = fair(fc.hex_network(100, 21, 12, shadowing_db=8.0, seed=0).rates())
    assert fc.schedule(benefit, max_zones=3).optimal
    state = exact._pool.take(benefit.shape)[0]
    lp, n = state.program, state.program.count
    rows, columns = lp.partner[1 : lp.entries : 2], lp.partner[: lp.entries : 2]
    matrix = sparse.csr_array((lp.coefficient[: lp.entries : 2], (rows, columns)), shape=(n, n))
    is_row, level = lp.is_row[:n] == 1, lp.level[:n]
    reduced = lp.cost[:n] - matrix.T @ (is_row * lp.reduced[:n])
    assert np.abs(matrix @ level - level)[is_row].max() < 1e-9
    assert np.abs(reduced - lp.reduced[:n])[~is_row].max() < 1e-9
    assert lp.pivots > 300


def test_pickles_of_version_2_open():
    """Every release must open `schedules_v2.pickle`: never write it again."""
    plan, many = pickle.loads((Path(__file__).parent / "schedules_v2.pickle").read_bytes())
    assert (plan.assignment.tolist(), plan.value, plan.optimal) == ([[0, 2, 2]], 21, True)
    assert (plan.max_zones.tolist(), plan.max_users.tolist()) == ([1, 3, 3], [2])
    assert certificate(BENEFIT, plan) == pytest.approx(21)
    assert many.value.tolist() == [24, 48] and many[0].max_zones is None

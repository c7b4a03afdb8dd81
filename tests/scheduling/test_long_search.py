"""Searches that zone prices do not end: both trees, their symmetries, and the old slow tails."""

import math
from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import linprog

import fastclique as fc
from fastclique.scheduling import _exact, _long_search, _relaxations, _tree
from fastclique.scheduling._symmetry import Symmetry
from tests.scheduling.oracles import brute_force, check, fair, highs, value_of


def identical(size, seed):
    users, stations, zones = size
    return np.random.default_rng(seed).random((users, 1, zones)).repeat(stations, axis=1)


def awkward(seed, size=(7, 4, 6)):
    """Small problems that often leave a gap, many of them with identical stations or users."""
    rng, (users, stations, _) = np.random.default_rng(seed), size
    benefit = [rng.random(size), rng.normal(size=size), rng.integers(0, 9, size)][seed % 3]
    benefit = np.where(rng.random(size) < rng.choice([0, 0, 0.3, 0.5]), -math.inf, benefit)
    if seed % 2:
        benefit = benefit[:, rng.integers(0, 2, stations)]
    if seed % 5 == 0:
        benefit = benefit[rng.integers(0, 4, users)]
    return np.ascontiguousarray(benefit)


def within(slices, benefit):
    """The value that so many slices of work prove. Unlike time, they are the same everywhere."""
    try:
        plan = _exact.run(benefit, -math.inf, 1e-9, None, slices=slices)
    except fc.InfeasibleError:
        return -math.inf
    check(plan, benefit)
    assert plan.optimal
    return plan.value


@pytest.fixture(params=["prices", "groups"])
def one_tree(request, monkeypatch):
    """Hand every search to one of the trees at once, and pause it often."""
    lead = 0.0 if request.param == "prices" else math.inf
    monkeypatch.setattr(_long_search, "_lead_of_groups", lambda *shape: lead)
    monkeypatch.setattr(_exact, "_FIRST_SLICE", 1)
    monkeypatch.setattr(_relaxations, "SLICE", 2000)


@pytest.fixture(scope="module")
def answers():
    problems = [(awkward(seed), seed % 7 == 0) for seed in range(120)]
    return [(benefit, blanking, brute_force(benefit, blanking)) for benefit, blanking in problems]


@pytest.mark.usefixtures("one_tree")
@pytest.mark.parametrize("depth_first", [False, True])
def test_each_tree_alone_equals_brute_force(answers, depth_first, monkeypatch):
    if depth_first:
        monkeypatch.setattr(_tree, "_MOST_BYTES", 0)
    for benefit, blanking, optimum in answers:
        assert value_of(benefit, blanking=blanking) == pytest.approx(optimum, rel=2e-9)


@pytest.mark.usefixtures("one_tree")
@pytest.mark.parametrize("seed", range(2))
def test_each_tree_alone_brackets_the_optimum_wherever_it_stops(seed):
    benefit = awkward(3 * seed, (11, 6, 7))
    optimum, bound = highs(benefit, True), math.inf
    for slices in (0, 3, 10, 30, 100, 300, 1000, math.inf):
        plan = _exact.run(benefit, 0.0, 1e-9, None, slices=slices)
        check(plan, benefit, blanking=True)
        assert plan.value - 1e-7 <= optimum <= plan.bound + 1e-7
        assert plan.bound <= bound + 1e-12
        bound = plan.bound
    assert plan.optimal


def best_mix_of_groups(benefit):
    """The linear program over every group of every station, written out."""
    users, stations, _ = benefit.shape
    sets = [list(s) for size in range(1, users + 1) for s in combinations(range(users), size)]
    groups = list(product(range(stations), sets))
    result = linprog(
        [-benefit[members, b].max(axis=0).sum() for b, members in groups],
        A_ub=[[u in members for _, members in groups] for u in range(users)],
        b_ub=np.ones(users),
        A_eq=[[b == own for own, _ in groups] for b in range(stations)],
        b_eq=np.ones(stations),
    )
    return -result.fun


def test_the_bound_by_groups_comes_near_their_linear_program_and_never_below(monkeypatch):
    roots, advance = [], _relaxations.ByGroups.advance

    def watched(self):
        outcome = advance(self)
        roots.extend([self.node.bound] * (self.node.decisions == 0))
        return outcome

    monkeypatch.setattr(_relaxations.ByGroups, "advance", watched)
    monkeypatch.setattr(_exact, "_FIRST_SLICE", 1)
    compared = 0
    for seed in range(20):
        benefit = np.random.default_rng(seed).random((8, 5, 10))
        roots.clear()
        plan = fc.schedule(benefit)
        if roots:
            mixed, compared = best_mix_of_groups(benefit), compared + 1
            assert mixed - 1e-7 <= roots[-1] <= mixed + 0.01 * plan.value
    assert compared >= 10


def test_only_pairs_that_look_the_same_after_the_decisions_are_parted():
    benefit = identical((3, 4, 2), 0)
    benefit[:, 1] = benefit[:, 1, ::-1].copy()  # the order of zones makes no difference
    benefit[[0, 1], 3] = benefit[[1, 0], 3]  # the same checksum, but another station
    symmetry = Symmetry(benefit)
    assert symmetry.apart([], 0, 0) == [(0, 0, False), (0, 1, False), (0, 2, False)]
    assert symmetry.apart([(1, 2, True)], 0, 0) == [(0, 0, False), (0, 1, False)]
    assert symmetry.apart([], 0, 3) == [(0, 3, False)]


@pytest.mark.parametrize("seed", range(8))
def test_too_few_users_to_cover_the_allowed_zones_are_counted_at_once(seed):
    benefit = np.where(np.random.default_rng(seed).random((24, 21, 5)) < 0.6, -math.inf, 1.0)
    assert within(20, benefit) == -math.inf


@pytest.mark.parametrize("seed", range(4))
def test_barely_enough_users_to_cover_the_allowed_zones_are_placed_quickly(seed):
    benefit = np.where(np.random.default_rng(seed).random((42, 21, 5)) < 0.6, -math.inf, 1.0)
    assert within(200, benefit) == 105


@pytest.mark.parametrize(
    ("size", "seed", "optimum"),  # the optima are HiGHS's
    [
        ((12, 8, 4), 0, 21.797185963),
        ((12, 8, 4), 1, 21.126425559),
        ((14, 10, 4), 0, 26.044351202),
        ((14, 10, 4), 1, 25.413377096),
    ],
)
def test_identical_stations_are_not_tried_in_every_order(size, seed, optimum):
    assert within(100, identical(size, seed)) == pytest.approx(optimum, rel=2e-9)


def test_many_identical_stations_learn_to_want_different_users():
    benefit = identical((70, 57, 10), 0)
    assert within(3000, benefit) > fc.schedule(benefit, method="greedy").value


def test_exponential_benefits_are_proved_whatever_the_order_of_the_users():
    benefit = np.log2(1 + 10 * np.random.default_rng(0).exponential(size=(30, 21, 25)))
    assert within(500, benefit) == pytest.approx(within(500, benefit[::-1].copy()), rel=2e-9)


def test_fair_weights_on_a_steady_channel_stay_quick_and_right(monkeypatch):
    slots = []

    def policy(rates, average):
        slots.append(rates / average[:, None, None])
        return slots[-1]

    fc.simulate(fc.hex_network(70, 57, 10, seed=0), slots=40, policy=policy)
    values = [within(200, benefit) for benefit in slots[::4]]
    monkeypatch.setattr(_long_search, "_lead_of_groups", lambda *shape: 0.0)
    assert values == pytest.approx([value_of(benefit) for benefit in slots[::4]], rel=2e-9)


def test_fair_weights_with_hardly_more_users_than_stations_are_proved():
    benefit = fair(fc.hex_network(330, 300, 10, seed=0).rates())
    assert within(1000, benefit) > fc.schedule(benefit, method="greedy").value


def test_users_of_weight_zero_fill_the_frame_without_a_long_search():
    rates = fc.hex_network(330, 300, 4, seed=0).rates()
    benefit = rates * np.random.default_rng(0).integers(0, 2, (330, 1, 1))
    assert within(30, benefit) == pytest.approx(value_of(benefit, blanking=True), rel=2e-9)


def test_a_stack_and_earlier_calls_change_no_long_search():
    stack = np.stack([np.random.default_rng(seed).random((16, 8, 6)) for seed in range(30)])
    plans = [fc.schedule(benefit) for benefit in stack]
    assert max(plan.branches for plan in plans) > 4
    assert fc.schedule_many(stack[::-1], workers=2) == plans[::-1]

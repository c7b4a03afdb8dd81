import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import fastclique as fc
from fastclique import reference
from tests.scheduling.oracles import (
    algorithm_1,
    benefits,
    brute_force,
    check,
    price_bound,
    value_of,
)

pytestmark = pytest.mark.usefixtures("backend")
HEURISTICS = ["greedy", "top", "uncoordinated"]


def close(value, scale=1.0):
    return pytest.approx(value, rel=2e-9, abs=1e-10 * scale)


@given(benefits(), st.booleans())
def test_optimal_and_clique_equal_brute_force(benefit, blanking):
    optimum = brute_force(benefit, blanking)
    for method in ("optimal", "clique"):
        assert value_of(benefit, method=method, blanking=blanking) == close(optimum)
        assert (
            optimum == -math.inf or fc.schedule(benefit, method=method, blanking=blanking).optimal
        )


@given(benefits(), st.booleans())
def test_greedy_is_algorithm_1_whenever_that_fills_the_frame(benefit, blanking):
    printed = algorithm_1(benefit)
    assume(blanking or printed.min() >= 0)
    plan = fc.schedule(benefit, method="greedy", blanking=blanking)
    assert plan.assignment.tolist() == printed.tolist()


@given(benefits(), st.booleans(), st.sampled_from(fc.METHODS), st.floats(0.01, 1))
def test_the_optimum_lies_between_value_and_bound_and_below_the_prices(
    benefit, blanking, method, fraction
):
    optimum = brute_force(benefit, blanking)
    options = {"method": method, "blanking": blanking, "fraction": fraction}
    if optimum == -math.inf:
        with pytest.raises(fc.InfeasibleError):
            fc.schedule(benefit, **options)
        return
    plan = fc.schedule(benefit, **options)
    check(plan, benefit, blanking)
    assert (
        plan.value - 1e-12 <= optimum <= min(plan.bound, price_bound(benefit, plan.prices)) + 1e-12
    )
    assert plan.optimal == (plan.bound - plan.value <= 1e-9 * abs(plan.value) + 1e-10)


@given(benefits())
def test_blanking_never_loses(benefit):
    assert value_of(benefit, blanking=True) >= value_of(benefit) - 1e-7


@given(benefits(), st.booleans(), st.randoms(), st.sampled_from([1, 1e-12, 1e12]))
def test_permuting_and_scaling_keep_the_optimum(benefit, blanking, random, scale):
    order = np.ix_(*(random.sample(range(size), size) for size in benefit.shape))
    changed = value_of(benefit[order] * scale, blanking=blanking)
    assert changed == close(value_of(benefit, blanking=blanking) * scale, scale)


@given(benefits(), st.booleans(), st.data())
def test_no_start_changes_the_value(benefit, blanking, data):
    other = np.random.default_rng(data.draw(st.integers(0, 99))).normal(size=benefit.shape)
    start = fc.schedule(other * data.draw(st.sampled_from([1e-9, 1, 1e9])), blanking=not blanking)
    assert value_of(benefit, blanking=blanking, start=start) == close(
        brute_force(benefit, blanking)
    )


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.booleans(), st.sampled_from(HEURISTICS), st.floats(0.01, 1))
def test_heuristics_make_the_schedules_of_their_twins(seed, blanking, method, fraction):
    rng = np.random.default_rng(seed)
    benefit = rng.normal(1, 1, (rng.integers(4, 7), 4, rng.integers(1, 4)))
    options = {"method": method, "blanking": blanking, "fraction": fraction}
    plan, twin = fc.schedule(benefit, **options), reference.schedule(benefit, **options)
    assert plan.assignment.tolist() == twin.assignment.tolist()

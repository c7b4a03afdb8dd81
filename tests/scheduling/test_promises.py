"""What the manual says of a result holds for every method and back end, against exact fractions."""

import math
import pickle
import sys
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import fastclique as fc
from tests.scheduling.limited_oracles import (
    certificate,
    exact_optimum,
    exact_value,
    keeps_the_rules,
    limits,
)
from tests.scheduling.oracles import benefits

pytestmark = [pytest.mark.usefixtures("backend"), pytest.mark.parametrize("method", fc.METHODS)]

NO = -math.inf
HEURISTICS = ("greedy", "top", "uncoordinated")
CORNERING = np.array(
    [
        [[5, NO], [NO, NO], [9, 19]],
        [[16, 19], [7, 13], [19, NO]],
        [[16, NO], [14, NO], [17, 2]],
        [[NO, 14], [NO, NO], [7, 6]],
    ]
)
CANCELLING = np.array([[[1e18], [0.4]], [[0.4], [-1e18]]])
SHUT_OUT = np.array([[[1e-300, -1], [-1, -1]], [[1e-300, 0], [0, 1e-100]]])
SUBNORMAL = 5e-324 * np.array(
    [
        [[-1, 1, 1], [1, 1, -1], [2**14, -(2**14), -1]],
        [[2**14, 1, 0], [-1, -(2**14), 2**14], [1, 1, 1]],
        [[1, 2**14, -1], [1, 2**14, 1], [-1, -(2**14), 2**14]],
        [[-1, -1, 1], [2**14, 1, 1], [1, -(2**14), 1]],
    ]
)
ULP = Fraction(1, 2**52)


@st.composite
def wide_benefits(draw):
    """A few sizes from anywhere in the float range, with both signs, so that they cancel."""
    anywhere = st.builds(math.ldexp, st.floats(0.5, 1), st.integers(-1074, 1018))
    sizes = draw(st.lists(anywhere | st.sampled_from([0.1, 0.4, 1e18]), min_size=1, max_size=4))
    elements = st.sampled_from([*sizes, *(-size for size in sizes), 0.0, NO])
    stations = draw(st.integers(1, 3))
    shape = draw(st.integers(stations, 4)), stations, draw(st.integers(1, 2 + (stations < 3)))
    return draw(arrays(float, shape, elements=elements, fill=st.nothing()))


@st.composite
def problems(draw, benefits):
    benefit = draw(benefits)
    rules = {"blanking": draw(st.booleans()), **draw(st.just({}) | limits(benefit.shape))}
    options = {
        "fraction": draw(st.sampled_from([0.3, 0.1, 1.0])),
        "rel_gap": draw(st.sampled_from([1e-9, 1e-9, 0.0, 0.1])),
        "time_limit": draw(st.sampled_from([None, None, None, 0])),
    }
    return benefit, rules, options


def check_promises(benefit, method, rules, options):
    optimum, before = exact_optimum(benefit, **rules), benefit.copy()
    hurried = options.get("time_limit") is not None
    try:
        plan = fc.schedule(benefit, method=method, **rules, **options)
    except fc.InfeasibleError:
        assert optimum is None
        return
    except TimeoutError:
        assert hurried and not rules["blanking"]
        assert benefit.min() == NO or np.ndim(rules.get("max_zones"))
        return
    assert np.array_equal(benefit, before)
    assert keeps_the_rules(plan.assignment, benefit, **rules)
    for u, b in enumerate(plan.station):
        assert set(np.nonzero(plan.assignment == u)[0]) == {b} - {-1}

    value, gap = exact_value(benefit, plan.assignment), max(options.get("rel_gap", 1e-9), 1e-12)
    assert abs(Fraction(plan.value) - value) <= abs(value) * Fraction(max(gap / 100, 1e-14))
    assert plan.value <= plan.bound
    assert plan.bound == math.inf or optimum <= Fraction(plan.bound) + 8 * ULP * abs(optimum)
    assert plan.optimal == (plan.status == "optimal")
    assert plan.status in [
        "optimal",
        *["heuristic"] * (method in HEURISTICS),
        *["time_limit"] * hurried,
    ]
    if plan.optimal:
        assert optimum - value <= Fraction(gap * 1.01) * abs(value)

    assert not rules["blanking"] or plan.prices.min() >= 0
    proved = certificate(benefit, plan, rules["blanking"])
    assert optimum <= proved
    if plan.branches == 0:
        noise = Fraction(1e-13) * sum(abs(Fraction(price)) for price in [*plan.prices.flat, value])
        assert plan.bound == math.inf or proved <= Fraction(plan.bound) + noise
    if method in HEURISTICS:
        floor = 0 if rules["blanking"] else NO
        assert np.array_equal(plan.prices, np.maximum(benefit.max(axis=0), floor))
        assert plan.branches == 0 and not plan.station_prices.any()
        tops = sum(map(Fraction, plan.prices.flat))
        assert not plan.optimal or tops - value <= Fraction(gap * 1.01) * abs(value)
    assert pickle.loads(pickle.dumps(plan)) == plan
    assert hurried or fc.schedule(benefit, method=method, **rules, **options) == plan


@settings(max_examples=60)
@given(problem=problems(benefits()))
@example(problem=(CORNERING, {"blanking": False}, {}))
def test_every_sentence_about_a_result_holds(method, problem):
    check_promises(problem[0], method, *problem[1:])


@settings(max_examples=60)
@given(problem=problems(wide_benefits()))
@example(problem=(CANCELLING, {"blanking": False}, {}))
@example(problem=(CANCELLING.repeat(2, 0).repeat(2, 2), {"blanking": False, "max_zones": 1}, {}))
@example(problem=(np.array([[[1e18, 0.4, -1e18]]]), {"blanking": False}, {}))
@example(problem=(SHUT_OUT, {"blanking": True, "max_zones": [1, 0], "max_users": 1}, {}))
@example(problem=(SUBNORMAL, {"blanking": False, "max_zones": [2, 3, 3, 2]}, {"rel_gap": 0.0}))
def test_rounding_never_turns_into_optimal(method, problem):
    benefit, sizes = problem[0], np.abs(problem[0][np.isfinite(problem[0])])
    try:
        check_promises(benefit, method, *problem[1:])
    except ValueError as error:
        assert "too wide a range" in str(error)
        assert sizes.max() >= 1e280 and sizes[sizes > 0].min() < 1e-277


def test_a_total_near_zero_can_be_optimal(method):
    rates = fc.hex_network(5, 2, 3, seed=0).rates()
    best = fc.schedule(rates)
    plan = fc.schedule(rates - best.value / 6, method=method)
    assert method in HEURISTICS or (plan.optimal and abs(plan.value) < 1e-12)
    assert plan.bound > -1e-12


def test_a_total_beyond_float64_is_an_error(method):
    with pytest.raises(ValueError, match="overflows"):
        fc.schedule(np.full((2, 1, 2), sys.float_info.max), method=method, max_zones=1)

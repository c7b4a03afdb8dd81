import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import fastclique as fc
from fastclique.reference import links as twin
from tests.power.links.oracles import check, rates, rivals


@st.composite
def problems(draw, most=6):
    """Gains over up to 300 dB and weights, with zeros and ties in both, and feasible rates."""
    size, span = draw(st.integers(1, most)), draw(st.sampled_from([1, 3, 15]))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    decades = rng.uniform(-span, span, (size, size)) + draw(st.integers(-2, 4))
    decades += draw(st.integers(0, 2)) * np.eye(size)
    gain = 10.0 ** (decades.round() if draw(st.booleans()) else decades)
    gain *= rng.random((size, size)) >= draw(st.sampled_from([0, 0, 0.3]))
    weights = 10 ** (draw(st.sampled_from([0, 0.5, 6])) * rng.uniform(-1, 1, size))
    weights *= rng.random(size) >= draw(st.sampled_from([0, 0, 0.3]))
    share = rng.uniform(0.3, 0.99, size) * (rng.random(size) < draw(st.sampled_from([0, 0.5, 1])))
    return gain, weights, share * rates(gain, rng.random(size) ** 3)


@settings(max_examples=400)
@given(problems(), st.sampled_from([1e-1, 1e-3, 1e-6]))
def test_no_feasible_powers_beat_a_bound(problem, gap):
    gain, weights, min_rate = problem
    options = {"weights": weights, "min_rate": min_rate}
    best, local = (
        fc.power_control(gain, 1.0, method=method, rel_gap=gap, time_limit=20, **options)
        for method in ("optimal", "local")
    )
    for links in (best, local):
        check(links, gain, **options)
        assert (links.rates >= min_rate).all()
    assert best.optimal
    assert best.bound - best.value <= gap * best.value
    others = rates(gain, np.vstack([rivals(best.power), best.power, local.power]))
    feasible = others[(others >= min_rate).all(axis=1)]
    assert (feasible @ weights).max() <= min(best.bound, local.bound) * (1 + 1e-14)


@settings(max_examples=150)
@given(problems(most=20))
def test_the_local_search_is_never_below_the_baselines_nor_above_their_bounds(problem):
    gain, weights, _ = problem
    local = fc.power_control(gain, 1.0, weights=weights, method="local")
    for method in ("wmmse", "fp"):
        baseline = fc.power_control(gain, 1.0, weights=weights, method=method)
        check(baseline, gain, weights=weights)
        assert baseline.value <= local.value <= baseline.bound


@settings(max_examples=100)
@given(problems(), st.randoms())
def test_the_order_of_the_links_does_not_change_the_optimum(problem, random):
    gain, weights, min_rate = problem
    order = random.sample(range(len(gain)), len(gain))
    one, other = (
        fc.power_control(gain[i][:, i], 1.0, weights=weights[i], min_rate=min_rate[i], rel_gap=1e-5)
        for i in (sorted(order), order)
    )
    assert max(one.value, other.value) <= min(one.bound, other.bound) * (1 + 1e-14)


@settings(max_examples=30)
@given(problems(most=3))
def test_the_twin_agrees(problem):
    gain, weights, min_rate = problem
    options = {"weights": weights, "min_rate": min_rate}
    ours = fc.power_control(gain, 1.0, rel_gap=1e-6, **options)
    theirs = twin.power_control(gain, 1.0, rel_gap=1e-2, **options)
    check(theirs, gain, **options)
    assert theirs.status == "optimal"
    assert max(ours.value, theirs.value) <= min(ours.bound, theirs.bound) * (1 + 1e-14)

import math

import numpy as np
import pytest
from scipy.linalg import block_diag

import fastclique as fc
from fastclique.power.links._kernels import workspace
from fastclique.reference import links as twin
from fastclique.scheduling._pool import Pool
from tests.power.links.oracles import cellular, check

METHODS = ["optimal", "local", "wmmse", "fp"]
RIVALS = [[15.0, 9.0], [12.0, 7.0]]


@pytest.mark.parametrize(
    ("size", "gap"), [(3, 1e-9), (4, 1e-9), (7, 1e-7), (7, 1e-3), (10, 1e-3), (14, 1e-3)]
)
def test_the_cellular_optima_are_reached_and_proved(size, gap):
    for gain, weights, optimum in zip(*cellular(size), strict=True):
        links = fc.power_control(gain, 1.0, weights=weights, rel_gap=gap)
        check(links, gain, weights=weights)
        assert links.optimal
        assert optimum * (1 - 1e-14) <= links.bound <= links.value * (1 + gap)


@pytest.mark.parametrize("size", [2, 5, 10, 13])
def test_the_published_rayleigh_optima_are_reached_and_proved(data, size):
    with np.load(data / "power" / "rayleigh.npz") as published:
        gains, optima = published["gain"][:, :size, :size], published["value"][size - 2]
    many = fc.power_control_many(gains, 0.01)
    assert many.optimal.all()
    assert (many.bound >= optima * (1 - 1e-7)).all()
    assert (many.value <= optima + 0.0101).all()


@pytest.mark.parametrize("size", [3, 4, 7, 10, 14])
def test_the_local_search_finds_the_cellular_optima_to_a_thousandth(size):
    gains, weights, optima = cellular(size)
    many = fc.power_control_many(gains, 1.0, weights=weights, method="local")
    assert (many.value >= optima * 0.999).all()
    assert (many.bound >= optima * (1 - 1e-14)).all()


@pytest.mark.parametrize("min_rate", [None, 0.5])
def test_the_twin_and_the_kernel_bracket_each_other(min_rate):
    gains, weights, _ = cellular(3)
    for gain, weight in zip(gains[:6], weights, strict=False):
        options = {"weights": weight, "min_rate": min_rate}
        ours, theirs = (
            solve(gain, 1.0, **options) for solve in (fc.power_control, twin.power_control)
        )
        assert ours.optimal
        assert theirs.status == "optimal"
        assert max(ours.value, theirs.value) <= min(ours.bound, theirs.bound)


@pytest.mark.parametrize("method", METHODS)
def test_one_link_transmits_at_its_cap(backend, method):
    links = fc.power_control([[3.0]], 0.5, max_power=5, sinr_gap=2, weights=3, method=method)
    assert (links.power.tolist(), links.status) == ([5.0], "optimal")
    assert links.value == pytest.approx(12, rel=1e-14)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("nothing", ["gain", "weights", "max_power"])
def test_a_problem_that_is_worth_nothing_is_proved_so(backend, method, nothing):
    arguments = {
        "gain": RIVALS,
        "noise": 1.0,
        nothing: np.zeros((2, 2) if nothing == "gain" else 2),
    }
    links = fc.power_control(**arguments, method=method)
    assert (links.value, links.bound, links.status) == (0, 0, "optimal")
    assert np.isfinite(links.power).all()


def test_a_link_without_weight_or_signal_leaves_the_zone_to_the_others(backend):
    assert fc.power_control(RIVALS, 1.0, weights=[0, 1]).power.tolist() == [0, 1]
    assert fc.power_control([[0, 9], [12, 7]], 1.0).power.tolist() == [0, 1]


def test_a_heavy_link_without_a_signal_does_not_drown_a_light_one():
    links = fc.power_control([[0, 0], [0, 3]], 1.0, weights=[1e100, 1e-250])
    assert (links.value, links.status) == (2e-250, "optimal")


def test_gain_runs_from_the_column_to_the_row(backend):
    gain, noise, caps = [[8.0, 1e9], [0.0, 1.0]], [1.0, 0.5], [3.0, 0.0]
    links = fc.power_control(gain, noise, max_power=caps)
    assert links.rates == pytest.approx([math.log2(25), 0])


def test_the_units_of_power_and_weight_do_not_matter():
    gains, weights, _ = cellular(7)
    usual = fc.power_control(gains[1], 1.0, weights=weights[1])
    noise, caps = 2.0 ** np.arange(-50, -43), 2.0 ** np.arange(7)
    gain = gains[1] * noise[:, None] / caps
    other = fc.power_control(gain, noise, max_power=caps, weights=weights[1] * 2.0**-200)
    assert (other.power / caps).tolist() == usual.power.tolist()
    assert (other.value, other.bound) == (usual.value * 2.0**-200, usual.bound * 2.0**-200)


@pytest.mark.parametrize("size", [7, 8, 9, 16, 17, 65])
def test_links_that_do_not_touch_all_transmit(size):
    links = fc.power_control(np.diag(np.arange(1.0, size + 1)), 1.0)
    assert links.optimal
    assert links.value == pytest.approx(math.log2(math.factorial(size + 1)), rel=1e-3)


@pytest.mark.parametrize("own", [1.5, 4.0, 9.0])
@pytest.mark.parametrize("min_rate", [0.0, 0.05])
def test_links_that_are_alike_are_searched_in_one_order(own, min_rate):
    gain = 20 * (np.ones((5, 5)) + (own - 1) * np.eye(5))
    gain[0, 1:] = 3
    nudged = gain * (1 + 1e-13 * np.arange(25).reshape(5, 5))
    alike, unlike = (
        fc.power_control(each, 1.0, min_rate=min_rate, rel_gap=1e-6) for each in (gain, nudged)
    )
    assert max(alike.value, unlike.value) <= min(alike.bound, unlike.bound)
    assert alike.iterations < unlike.iterations


@pytest.mark.parametrize("leak", [0.0, 1e-5])
@pytest.mark.parametrize("min_rate", [0.0, 0.01])
def test_far_clusters_are_proved_one_by_one(leak, min_rate):
    gains, weights, _ = (each[:8] for each in cellular(7))
    order, caps = np.random.default_rng(0).permutation(56), np.linspace(1, 3, 56)
    gain, weight = (block_diag(*gains) + leak)[order][:, order] / caps, weights.ravel()[order]
    options = {"weights": weight, "max_power": caps, "min_rate": min_rate}
    links = fc.power_control(gain, 1.0, time_limit=60, **options)
    check(links, gain, **options)
    assert links.optimal
    apart = fc.power_control_many(gains, 1.0, weights=weights, min_rate=min_rate, rel_gap=1e-6)
    assert links.value <= apart.bound.sum()
    assert links.bound >= apart.value.sum() * (1 - 10 * leak)
    assert fc.power_control_many([gain] * 2, 1.0, **options) == [links] * 2


def test_the_local_search_is_never_below_a_wmmse_that_takes_many_slices():
    for seed in range(3):
        gain = 10 ** np.random.default_rng(seed).normal(np.eye(70) * 5, 1)
        local, wmmse = (fc.power_control(gain, 1.0, method=name) for name in ("local", "wmmse"))
        assert wmmse.iterations > 300
        assert local.value >= wmmse.value


def test_links_too_faint_to_search_still_count_in_the_bound():
    links = fc.power_control(np.diag([1e-120, 1e-120]), 1.0)
    assert links.bound >= 2e-120 / math.log(2)


def test_an_earlier_problem_leaves_no_trace():
    gains, weights, _ = cellular(7)
    calls = [
        {"gain": gains[i], "weights": weights[i], "method": method, "min_rate": min_rate}
        for i in range(6)
        for method in METHODS
        for min_rate in ([None, 0.2] if method in ("optimal", "local") else [None])
    ]
    forwards, backwards = (
        [fc.power_control(noise=1.0, **call) for call in order] for order in (calls, calls[::-1])
    )
    assert forwards == backwards[::-1]


def test_a_search_that_runs_out_of_memory_dives_and_still_proves(monkeypatch):
    from fastclique.power.links import _driver

    monkeypatch.setattr(workspace, "_MOST_BYTES", 20_000)
    monkeypatch.setattr(_driver, "pool", Pool(workspace.Workspace))
    gains, weights, optima = cellular(10)
    many = fc.power_control_many(gains, 1.0, weights=weights)
    assert many.optimal.all()
    assert (many.bound >= optima).all()
    assert _driver.pool.take((10,))[0].used < 200

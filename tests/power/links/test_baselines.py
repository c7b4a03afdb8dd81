import subprocess
import sys

import numpy as np
import pytest

import fastclique as fc
from fastclique.reference import links as twin
from tests.power.links.oracles import cellular


@pytest.mark.parametrize("method", ["wmmse", "fp"])
@pytest.mark.parametrize("iterations", [0, 1, 2, 30, None])
def test_the_iterates_are_those_of_the_published_updates(method, iterations):
    rng = np.random.default_rng(0)
    for gain in (cellular(7)[0][0], rng.exponential(size=(10, 10)), rng.exponential(size=(30, 30))):
        noise, caps, weights = rng.uniform(0.5, 2, (3, len(gain)))
        options = {"max_power": caps, "weights": weights, "sinr_gap": 1.5, "iterations": iterations}
        ours, theirs = (
            solve(gain, noise, method=method, **options)
            for solve in (fc.power_control, twin.power_control)
        )
        np.testing.assert_allclose(ours.power, theirs.power, 1e-8, 1e-100)
        assert ours.iterations == theirs.iterations
        assert ours.status == "heuristic"


def test_wmmse_goes_on_from_a_start(backend):
    gain = cellular(4)[0][0]
    early = fc.power_control(gain, 1.0, max_power=2, method="wmmse", iterations=3)
    later = fc.power_control(gain, 1.0, max_power=2, method="wmmse", iterations=4, start=early)
    whole = fc.power_control(gain, 1.0, max_power=2, method="wmmse", iterations=7)
    np.testing.assert_allclose(later.power, whole.power, 1e-12)


@pytest.mark.parametrize(("size", "mean"), [(10, 2.79), (20, 3.66), (30, 4.12)])
def test_wmmse_has_its_known_mean_under_rayleigh_fading(size, mean):
    gains = np.random.default_rng(0).exponential(size=(2000, size, size))
    many = fc.power_control_many(gains, 1.0, method="wmmse")
    assert many.value.mean() == pytest.approx(mean, abs=0.06)


def test_wmmse_does_not_wait_for_the_search_to_compile():
    program = (
        "import fastclique as fc; fc.power_control([[1.0]], 1.0, method='wmmse');"
        "from fastclique.power.links._kernels.search import search; print(len(search.signatures))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "0\n"

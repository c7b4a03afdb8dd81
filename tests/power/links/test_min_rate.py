import numpy as np
import pytest

import fastclique as fc
from tests.power.links.oracles import cellular, check, hopeless, rates

RIVALS = [[15.0, 9.0], [12.0, 7.0]]


@pytest.mark.parametrize("method", ["optimal", "local"])
def test_a_minimum_rate_is_met_in_full_at_the_least_cost(backend, method):
    links = fc.power_control(RIVALS, 1.0, min_rate=[0, 1], method=method, rel_gap=1e-6)
    assert links.rates[1] >= 1
    assert links.value == pytest.approx(3, rel=1e-6)  # the second link alone beats any sharing
    links = fc.power_control(RIVALS, 1.0, min_rate=[0, 1], weights=[1, 0], method=method)
    assert links.rates[1] >= 1
    assert links.power == pytest.approx([0.5, 1], rel=2e-3)


@pytest.mark.parametrize("method", ["optimal", "local"])
@pytest.mark.parametrize("time_limit", [None, 0])
def test_rates_that_cannot_be_met_are_refused_with_the_cause(backend, method, time_limit):
    options = {"method": method, "time_limit": time_limit}
    with pytest.raises(fc.InfeasibleError, match=r"Link 1 cannot reach .* 3\.5 .* it has 3\."):
        fc.power_control(RIVALS, 1.0, min_rate=[0, 3.5], **options)
    with pytest.raises(fc.InfeasibleError, match="together they interfere too much"):
        fc.power_control(RIVALS, 1.0, min_rate=1, **options)
    with pytest.raises(fc.InfeasibleError, match="Link 0"):
        fc.power_control([[0.0]], 1.0, min_rate=1e-30, **options)
    with pytest.raises(fc.InfeasibleError, match="Link 0"):
        fc.power_control([[1e30]], 1.0, min_rate=1e6, **options)


@pytest.mark.parametrize("method", ["wmmse", "fp"])
def test_the_baselines_refuse_a_minimum_rate_above_zero(method):
    with pytest.raises(ValueError, match="published method has no minimum rates"):
        fc.power_control(RIVALS, 1.0, min_rate=0.1, method=method)
    plain = fc.power_control(RIVALS, 1.0, method=method)
    assert fc.power_control(RIVALS, 1.0, min_rate=0, method=method) == plain


@pytest.mark.parametrize("size", [3, 7, 14])
def test_the_edge_of_the_possible_is_found(size):
    for gain in cellular(size)[0]:
        edge = rates(gain, np.ones(size))
        links = fc.power_control(gain, 1.0, min_rate=edge)
        check(links, gain, min_rate=edge)
        assert links.optimal
        with pytest.raises(fc.InfeasibleError):
            fc.power_control(gain, 1.0, min_rate=edge * (1 + 1e-8))


def test_the_local_search_moves_along_the_rates_that_bind():
    for gain, weights, _ in zip(*cellular(10), strict=True):
        options = {"weights": weights, "min_rate": 0.8 * rates(gain, np.ones(10))}
        local = fc.power_control(gain, 1.0, method="local", **options)
        assert (local.rates >= options["min_rate"]).all()
        assert local.value >= 0.997 * fc.power_control(gain, 1.0, **options).bound


def test_no_time_at_all_still_meets_the_rates():
    gain = hopeless(200)
    links = fc.power_control(gain, 1.0, min_rate=0.1, time_limit=0)
    check(links, gain, min_rate=0.1)
    assert links.status == "time_limit"

from itertools import islice

import numpy as np
import pytest
from scipy import special, stats

import fastclique as fc
from fastclique.radio import _fading

TAP_POWER = 10 ** ((np.array([0, -5, -10]) - 1.5113) / 10)


def flat(users, zones=1, **options):
    return fc.Network(np.ones((users, 10, zones)), 1, 1, **options)


def trace(network, slots, *doppler_hz, **options):
    return np.array(list(islice(fc.fading_gains(network, *doppler_hz, **options), slots)))


@pytest.fixture(scope="module", params=["drop", "slot"])
def fades(request):
    """(links, 100 zones) across 10 MHz, from a drop and from one slot of the process in time."""
    if request.param == "slot":
        return trace(flat(1000, 100), 3, 50)[-1].reshape(-1, 100)
    net = fc.hex_network(1000, 10, 100)
    return (net.gain / net.mean_gain[..., None]).reshape(-1, 100)


def test_the_taps_have_the_tabulated_powers_and_delay_spread():
    power = _fading.STEADY**2 + _fading.SCATTERED**2
    assert power == pytest.approx(TAP_POWER, rel=1e-4)
    spread_s = np.sqrt(power @ _fading.DELAY_S**2 - (power @ _fading.DELAY_S) ** 2)
    assert spread_s == pytest.approx(0.2637e-6, rel=1e-3)


def test_fading_has_a_mean_power_of_one_in_every_zone(fades):
    assert fades.mean(axis=0) == pytest.approx(1, abs=0.035)


def test_a_zones_gain_is_rician_with_half_of_the_first_tap_steady(fades):
    steady = TAP_POWER[0] / 2
    law = stats.ncx2(2, 2 * steady / (1 - steady), scale=(1 - steady) / 2)
    assert stats.kstest(fades[:, 37], law.cdf).statistic < 0.015


def test_gains_across_the_band_reveal_the_delay_spread(fades):
    # Taps i and j ripple the gain at the difference of their delays, with a power of P[i] P[j].
    ripple = (abs(np.fft.rfft(fades) / 100) ** 2).mean(axis=0)[1:]
    delay_s = np.arange(1, 51) / 10e6
    assert np.sqrt(ripple @ delay_s**2) == pytest.approx(0.2637e-6, rel=0.03)
    assert delay_s[ripple > 1e-6] == pytest.approx([0.4e-6, 0.5e-6, 0.9e-6])


def test_gains_decorrelate_in_time_as_clarkes_model_says():
    gain = trace(flat(2000), 30, 25, slot_s=2e-3).reshape(30, -1)
    expected = special.j0(2 * np.pi * 25 * 2e-3 * np.arange(30)) ** 2
    assert np.corrcoef(gain)[0] == pytest.approx(expected, abs=0.04)


def test_each_link_keeps_its_mean_power_over_a_long_run():
    gain = trace(flat(2), 5000, 200)
    assert gain.mean(axis=0) == pytest.approx(1, abs=0.1)
    assert abs(np.corrcoef(gain.reshape(5000, -1).T) - np.eye(20)).max() < 0.15


def test_each_user_may_have_its_own_doppler_shift():
    gain = trace(flat(2), 20, [0, 100])
    assert np.ptp(gain[:, 0], axis=0).max() == 0
    assert np.ptp(gain[:, 1], axis=0).min() > 0.1


def test_by_default_terminals_are_fixed_and_fade_over_seconds():
    gain = trace(flat(500), 11, slot_s=0.1).reshape(11, -1)
    correlation = np.corrcoef(gain)[0]
    assert correlation[1] > 0.95
    assert correlation[10] < 0.1


def test_fading_starts_from_the_mean_gain_and_the_seed_alone():
    net = fc.hex_network(3, 10, 2, bandwidth_hz=1e6)
    expected = trace(flat(3, 2, bandwidth_hz=1e6), 4, 10, seed=1) * net.mean_gain[..., None]
    assert np.array_equal(trace(net, 4, 10, seed=1), expected)
    assert not np.array_equal(trace(net, 4, 10, seed=2), expected)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"doppler_hz": -1}, "doppler_hz is -1"),
        ({"doppler_hz": [1, 2, 3]}, "doppler_hz has shape.*2 users"),
        ({"slot_s": 0}, "slot_s is 0"),
        ({"network": np.ones((2, 2, 2))}, "needs a Network"),
    ],
)
def test_bad_options_are_refused_before_the_first_slot(fault, message):
    with pytest.raises(ValueError, match=message):
        fc.fading_gains(**{"network": flat(2), **fault})

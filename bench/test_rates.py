"""`rates` against the NumPy expression that one would write in its place."""

import statistics

import numpy as np
import pytest

import fastclique as fc
from bench.timing import duration, timed, times


def plain_numpy(gain, power, noise, sinr_gap=1.0):
    """Total less own: the quick way in NumPy, although it loses digits."""
    received = gain * power
    interference = received.sum(axis=1, keepdims=True) - received
    return np.log2(1 + received / (sinr_gap * (noise + interference)))


@pytest.mark.parametrize(("size", "target"), [((100, 21, 5), 2.5), ((210, 21, 50), 4)], ids=str)
def test_rates_against_numpy(benchmark, report, quick, size, target):
    networks = [fc.hex_network(*size, seed=seed) for seed in range(20)]
    inputs = [(net.gain, net.power, net.noise) for net in networks]
    for arguments in inputs:
        np.testing.assert_allclose(fc.rates(*arguments), plain_numpy(*arguments), 1e-7, 1e-14)

    seconds = {fc.rates: [], plain_numpy: []}
    for _ in range(3 if quick else 15):
        for call, record in seconds.items():
            record += [timed(call, *arguments)[1] for arguments in inputs]
    ours, peer = map(statistics.median, seconds.values())

    benchmark.pedantic(fc.rates, inputs[0], rounds=50)
    row = {"Size": "×".join(map(str, size)), "rates": duration(ours), "NumPy": duration(peer)}
    report("Rates", {**row, "Ratio": times(peer / ours), "Target": times(target)})

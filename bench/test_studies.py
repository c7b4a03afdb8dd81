"""A long simulation against HiGHS, and a sweep on two workers against one."""

import contextlib
import itertools
import statistics
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

import fastclique as fc
from bench.peers import highs
from bench.timing import duration, timed, times
from fastclique.studies._workers import dask_client

SIZE, SLOTS = (100, 21, 5), 10_000


@pytest.mark.parametrize(
    ("policy", "doppler_hz"), [("fair", None), ("fair", 10.0), ("sum-rate", 10.0)]
)
def test_simulate_against_highs(benchmark, report, quick, policy, doppler_hz):
    networks = [fc.hex_network(*SIZE, shadowing_db=8.0, seed=s) for s in range(1 if quick else 3)]
    options = {"policy": policy, "doppler_hz": doppler_hz}
    peer = statistics.median(
        seconds for net in networks for seconds in check_slots_with_highs(net, **options)
    )
    runs = [timed(fc.simulate, net, SLOTS, **options) for net in networks]
    assert all(run.optimal_slots == SLOTS for run, _ in runs)
    ours = statistics.median(seconds for _, seconds in runs)

    benchmark.pedantic(fc.simulate, (networks[0], 100), options, rounds=3)
    channel = "steady" if doppler_hz is None else f"fading at {doppler_hz:g} Hz"
    row = {"Policy": policy, "Channel": channel, "10,000 slots": duration(ours)}
    row |= {"One HiGHS solve": duration(peer), "In HiGHS solves": f"{ours / peer:.1f}"}
    report("Simulation at 100×21×5", {**row, "Target": "under 30"})


def check_slots_with_highs(network, policy, doppler_hz):
    """HiGHS's seconds on three slots of the run, whose users must have received its optimum."""
    seen = []

    def record(rates, average):
        seen.append((rates, 1 / average if policy == "fair" else np.ones_like(average)))
        return rates * seen[-1][1][:, None, None]

    run = fc.simulate(network, 300, policy=record, doppler_hz=doppler_hz, history=True)
    named = fc.simulate(network, 300, policy=policy, doppler_hz=doppler_hz)
    np.testing.assert_allclose(named.throughput, run.throughput)
    for (rates, weight), received in zip(seen[99::100], run.history[99::100], strict=True):
        optimum, seconds = highs(rates * weight[:, None, None])
        assert received @ weight == pytest.approx(optimum, rel=1e-7)
        yield seconds


def trial(users, seed):
    rates = fc.hex_network(users, 21, 5, seed=seed).rates()
    return {method: fc.schedule(rates, method=method).value for method in ("optimal", "greedy")}


@pytest.mark.parametrize(
    ("name", "start"),
    [("Processes", ProcessPoolExecutor), ("Local Dask cluster", lambda n: dask_client("local", n))],
    ids=["processes", "dask"],
)
def test_two_workers_against_one(benchmark, report, quick, tmp_path, name, start):
    """Workers are started and warmed first; saving the results is part of the time."""
    points, drops = {"users": [50, 100, 200]}, 500 if quick else 2000
    benchmark.pedantic(fc.monte_carlo, (trial, points, 20), rounds=3)
    seconds, sweeps = {1: [], 2: []}, []
    with contextlib.ExitStack() as cleanup:
        pools = {workers: cleanup.enter_context(start(workers)) for workers in seconds}
        for pool in pools.values():
            fc.monte_carlo(trial, points, 40, executor=pool)
        for turn, workers in itertools.product(range(1 if quick else 3), seconds):
            options = {"executor": pools[workers], "save": tmp_path / f"{turn}-{workers}.jsonl"}
            sweep, elapsed = timed(fc.monte_carlo, trial, points, drops, **options)
            sweeps.append(sweep)
            seconds[workers].append(elapsed)
    for sweep in sweeps[1:]:
        np.testing.assert_equal(sweep.results, sweeps[0].results)

    one, two = map(statistics.median, seconds.values())
    row = {"Executor": name, "Drops": f"{3 * drops:,}", "One": duration(one), "Two": duration(two)}
    report("Sweeps on two workers", {**row, "Ratio": times(one / two), "Target": times(1.7)})

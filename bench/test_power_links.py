"""Power control for links against SCIP, MMP's published times, and the baselines in NumPy."""

import statistics

import numpy as np
import pytest

import fastclique as fc
from bench.link_peers import numpy_fp, numpy_wmmse, scip
from bench.timing import duration, timed, times
from tests.power.links.oracles import cellular

GAP = 1e-3
SCIP_SECONDS = 4.0
OUR_SECONDS = 5.0
SCIP_TOLERANCE = 1e-4  # its feasibility tolerance, times a gain


def ours(repeats, gain, noise=1.0, **options):
    """The result, and the median time of a whole call."""
    runs = [timed(fc.power_control, gain, noise, **options) for _ in range(repeats)]
    return runs[0][0], statistics.median(seconds for _, seconds in runs)


def agree(links, peer):
    assert peer.value <= links.bound * (1 + SCIP_TOLERANCE)
    assert links.value <= peer.bound * (1 + SCIP_TOLERANCE)


def drops(size):
    """The stored drops, or from 21 links on new ones, of which every other has weights."""
    if size < 21:
        return list(zip(*cellular(size), strict=True))
    cases = []
    for seed in range(4 if size == 21 else 2):
        net = fc.hex_network(20 * size, size, 1, seed=seed)
        heard = net.gain[:, :, 0] * net.power[:, 0] / net.noise
        users = [np.flatnonzero(heard.argmax(axis=1) == b)[0] for b in range(size)]
        weights = np.random.default_rng(seed).uniform(0.2, 1, size) if seed % 2 else np.ones(size)
        cases.append((heard[users], weights, 0.0))
    return cases


@pytest.fixture(scope="module", autouse=True)
def _compiled():
    for method in ("optimal", "local", "wmmse", "fp"):
        fc.power_control([[1.0]], 1.0, method=method)


@pytest.mark.parametrize(("size", "cases", "target"), [(3, 20, 5000), (4, 20, 5000), (7, 8, 2000)])
def test_optimal_against_scip(benchmark, report, quick, size, cases, target):
    if quick and size > 3:
        pytest.skip("SCIP takes too long for a quick run")
    mine, theirs = [], []
    for gain, weights, optimum in drops(size)[: 7 if quick else cases]:
        links, seconds = ours(51, gain, weights=weights)
        assert links.optimal
        assert links.bound >= optimum * (1 - 1e-14)
        best = SCIP_SECONDS
        for heuristics in {3: (False, True), 4: (True, False), 7: (True,)}[size]:
            peer = scip(gain, weights, GAP, best, heuristics)
            agree(links, peer)
            best = min(best, peer.seconds)
        mine.append(seconds)
        theirs.append(best)

    benchmark.pedantic(fc.power_control, (gain, 1.0), {"weights": weights}, rounds=20)
    ratio = statistics.median(theirs) / statistics.median(mine)
    row = {
        "Links": str(size),
        "Drops": str(len(mine)),
        "optimal": duration(statistics.median(mine)),
        "Slowest": duration(max(mine)),
        "SCIP": duration(statistics.median(theirs)),
        "SCIP stopped": str(theirs.count(SCIP_SECONDS)),
        "Ratio": times(ratio),
        "Least ratio": times(min(np.divide(theirs, mine))),
        "Target": times(target),
    }
    report("Cellular links, gap 1e-3, against SCIP's best setting, stopped at 4 s", row)
    assert ratio >= target


@pytest.mark.parametrize("size", [10, 14, 21, 57])
def test_how_far_the_proof_reaches(benchmark, report, quick, size):
    if quick and size > 10:
        pytest.skip("too long for a quick run")
    cases, runs, local = drops(size), [], []
    for gain, weights, optimum in cases:
        runs.append(ours(1, gain, weights=weights, time_limit=OUR_SECONDS))
        local.append(ours(3, gain, weights=weights, method="local"))
        assert runs[-1][0].bound >= max(optimum, local[-1][0].value) * (1 - 1e-14)

    benchmark.pedantic(fc.power_control, (gain, 1.0), {"method": "local"}, rounds=5)
    gaps = [links.bound / links.value - 1 for links, _ in runs if not links.optimal]
    losses = [1 - fast.value / best.value for (fast, _), (best, _) in zip(local, runs, strict=True)]
    row = {
        "Links": str(size),
        "Proved": f"{len(runs) - len(gaps)} of {len(runs)}",
        "optimal": duration(statistics.median(seconds for _, seconds in runs)),
        "Slowest": duration(max(seconds for _, seconds in runs)),
        "Gaps where unproved": ", ".join(f"{gap:.1%}" for gap in gaps),
        "local": duration(statistics.median(seconds for _, seconds in local)),
        "Its worst loss": f"{max(*losses, 0):.2%}",
    }
    if not quick:
        peer = scip(*cases[0][:2], GAP, SCIP_SECONDS, heuristics=True)
        agree(runs[0][0], peer)
        row["SCIP's bound after 4 s, first drop"] = f"{peer.bound / runs[0][0].value - 1:+.0%}"
    report(f"More cellular links, gap 1e-3, stopped at {OUR_SECONDS:g} s", row)


@pytest.mark.parametrize(("size", "target"), [(10, 30), (15, 100), (20, 100)])
def test_optimal_against_the_published_times_of_mmp(benchmark, report, quick, data, size, target):
    if quick and size > 15:
        pytest.skip("too long for a quick run")
    with np.load(data / "power" / "rayleigh.npz") as published:
        gains = np.ascontiguousarray(published["gain"][:, :size, :size])
        optima, theirs = published["value"][size - 2], published["seconds"][size - 2].mean()
    mine = []
    for gain, optimum in zip(gains, optima, strict=True):
        # MMP proves a gap of 0.01 bit/s/Hz. Ours is never wider.
        links, seconds = ours(1, gain, 0.01, rel_gap=min(GAP, 0.01 / (float(optimum) + 0.01)))
        assert links.optimal
        assert optimum * (1 - 1e-7) <= links.bound
        assert links.value <= optimum + 0.0101
        mine.append(seconds)

    benchmark.pedantic(fc.power_control, (gains[0], 0.01), rounds=2)
    ratio = theirs / statistics.mean(mine)
    row = {
        "Links": str(size),
        "optimal, mean": duration(statistics.mean(mine)),
        "Slowest": duration(max(mine)),
        "MMP, published mean": duration(theirs),
        "Ratio": times(ratio),
        "Target": times(target),
    }
    report("100 Rayleigh draws, against times that MMP's authors measured on their machine", row)
    assert ratio >= target


@pytest.mark.parametrize("size", [10, 20, 30])
@pytest.mark.parametrize(("method", "plain"), [("wmmse", numpy_wmmse), ("fp", numpy_fp)])
def test_baselines_against_numpy(benchmark, report, quick, method, plain, size):
    mine, theirs, counts = [], [], []
    for gain in np.random.default_rng(size).exponential(size=(30 if quick else 200, size, size)):
        links, seconds = ours(9, gain, method=method)
        runs = [timed(plain, gain, 1.0) for _ in range(3)]
        power, updates = runs[0][0]
        assert links.iterations == updates
        np.testing.assert_allclose(links.power, power, 1e-7, 1e-100)
        mine.append(seconds)
        theirs.append(statistics.median(seconds for _, seconds in runs))
        counts.append(updates)

    benchmark.pedantic(fc.power_control, (gain, 1.0), {"method": method}, rounds=20)
    ratio = statistics.median(theirs) / statistics.median(mine)
    row = {
        "Method": method,
        "Links": str(size),
        "Updates": f"{statistics.median(counts):g}",
        "Ours": duration(statistics.median(mine)),
        "NumPy": duration(statistics.median(theirs)),
        "Ratio": times(ratio),
        "Target": times(30),
    }
    report("WMMSE and FP under Rayleigh fading, with the same iterates", row)
    assert ratio >= 30


@pytest.mark.parametrize("method", ["optimal", "local", "wmmse"])
def test_labelling_a_training_set(benchmark, report, quick, method):
    gains = np.random.default_rng(0).exponential(size=(1000 if quick else 10_000, 10, 10))
    (one, alone), (two, shared) = (
        timed(fc.power_control_many, gains, 1.0, method=method, workers=workers)
        for workers in (1, 2)
    )
    np.testing.assert_array_equal(one.power, two.power)

    benchmark.pedantic(fc.power_control_many, (gains[:100], 1.0), {"method": method}, rounds=2)
    row = {
        "Method": method,
        "Mean value": f"{one.value.mean():.3f}",
        "Problems a second": f"{len(gains) / alone:,.0f}",
        "With two workers": f"{len(gains) / shared:,.0f}",
    }
    report("power_control_many on 10 Rayleigh links, noise 1", row)

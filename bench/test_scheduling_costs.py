"""What scheduling costs beside its floors: one pass, a cold start, one worker, a smaller size."""

import tracemalloc
from statistics import median

import numpy as np
import pytest

import fastclique as fc
from bench.families import instance
from bench.timing import duration, timed, times
from fastclique.scheduling import _exact
from fastclique.scheduling._kernels.state import Workspace
from fastclique.scheduling._pool import Pool


def cycled(call, inputs, rounds=7):
    """The median time of a call, in rounds through different inputs."""
    return median(timed(call, one)[1] for _ in range(rounds) for one in inputs)


def one_pass(benefit):
    return benefit.max(axis=0)


def greedy(benefit):
    return fc.schedule(benefit, method="greedy")


def assert_certified(plan, benefit):
    """Where HiGHS would take too long, the prices check the answer."""
    bound = plan.prices.sum() + np.maximum(benefit - plan.prices, 0).sum(2).max(1).sum()
    earned = np.take_along_axis(benefit, plan.assignment[None], 0).sum()
    assert (np.arange(benefit.shape[1]) == plan.station[plan.assignment].T).all()
    assert plan.optimal
    assert earned == pytest.approx(plan.value, rel=1e-12)
    assert earned == pytest.approx(bound, rel=1e-2 if plan.branches else 2e-9)


def label(size):
    return "×".join(f"{count:,}" for count in size)


def test_near_the_limit(benchmark, report):
    problems = [instance("large", (210, 21, 50), seed) for seed in range(20)]
    for benefit in problems:
        assert_certified(plan := fc.schedule(benefit), benefit)
        assert greedy(benefit).value <= plan.bound * (1 + 1e-12)
    floor = cycled(one_pass, problems)
    missed = []
    for name, call, target in (("optimal", fc.schedule, 4), ("greedy", greedy, 3)):
        seconds = cycled(call, problems)
        missed += [name] * (seconds > target * floor)
        row = {"Method": name, "Time": duration(seconds), "`max(axis=0)`": duration(floor)}
        report("One pass", {**row, "Ratio": times(seconds / floor), "At most": times(target)})
    benchmark.pedantic(fc.schedule, problems[:1], rounds=10)
    assert not missed


@pytest.mark.parametrize("size", [(25, 21, 5), (100, 21, 5), (210, 21, 25)], ids=label)
def test_warm_start(benchmark, report, quick, size):
    """Twenty networks take turns. Each slot, every benefit moves by a normal 1% of itself."""
    rng = np.random.default_rng(0)
    benefits = [instance("fair", size, seed) for seed in range(20)]
    plans = [fc.schedule(benefit) for benefit in benefits]
    easy = np.zeros(size)
    easy[np.arange(size[1]), np.arange(size[1])] = 1  # no conflict, so the first pass is all
    cold, warm, floor = [], [], []
    for _ in range(5 if quick else 30):
        benefits = [benefit * rng.normal(1, 0.01, size) for benefit in benefits]
        runs = {}
        for name in rng.permutation(["cold", "warm", "floor"]):
            inputs = [easy] * 20 if name == "floor" else benefits
            starts = plans if name == "warm" else [None] * 20
            pairs = zip(inputs, starts, strict=True)
            runs[name] = [timed(fc.schedule, one.copy(), start=start) for one, start in pairs]
        plans = [plan for plan, _ in runs["warm"]]
        assert [plan.value for plan in plans] == pytest.approx(
            [p.value for p, _ in runs["cold"]], rel=2e-9
        )
        for name, record in (("cold", cold), ("warm", warm), ("floor", floor)):
            record += [seconds for _, seconds in runs[name]]
    benchmark.pedantic(fc.schedule, benefits[:1], {"start": plans[0]}, rounds=10)
    row = {"Fair": label(size), "Cold": duration(median(cold)), "Warm": duration(median(warm))}
    row |= {"Ratio": times(median(cold) / median(warm))}
    row["Target"] = times(2) if size[0] < 2 * size[1] else ""  # many users leave little to save
    report("Warm start", {**row, "First pass alone": duration(median(floor))})


@pytest.mark.parametrize(
    ("family", "size"), [("fair", (25, 21, 5)), ("large", (100, 21, 5))], ids=str
)
def test_two_workers(benchmark, report, quick, family, size):
    drops = np.stack([instance(family, size, seed) for seed in range(200)])
    stack = np.tile(drops, (10 if quick else 40, 1, 1, 1))
    assert fc.schedule_many(stack, workers=2) == fc.schedule_many(stack)
    pairs = [[timed(fc.schedule_many, stack, workers=n)[1] for n in (1, 2)] for _ in range(9)]
    one, two = map(median, zip(*pairs, strict=True))
    benchmark.pedantic(fc.schedule_many, (stack,), {"workers": 2}, rounds=1)
    row = {"Stack": f"{len(stack):,} of {family} {label(size)}", "One worker": duration(one)}
    row |= {"Two": duration(two), "Ratio": times(one / two), "Target": times(1.7)}
    report("`schedule_many`", row)


def peak_bytes(benefit):
    """Every allocation of a first call, whether or not its pages are ever touched."""
    _exact._pool = Pool(Workspace)  # or an earlier call's work space would go uncounted
    tracemalloc.start()
    try:
        fc.schedule(benefit)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("family", ["large", "fair"])
def test_scale(benchmark, report, quick, family):
    sizes = [(57, 57, 50), (570, 57, 50), (5700, 57, 50), (10_000, 300, 10)][: 2 if quick else 4]
    fc.schedule(np.ones((2, 2, 2)), time_limit=1)
    before = None
    for size in sizes:
        problems = [instance(family, size, seed) for seed in range(20 if size[0] < 1000 else 3)]
        memory = peak_bytes(problems[0]) / problems[0].nbytes
        for benefit in problems:
            assert_certified(fc.schedule(benefit), benefit)
        now = [cycled(call, problems, 3) for call in (fc.schedule, greedy, one_pass)]
        growth = ["", ""]
        if before and size[1] == 57:
            growth = [times(now[i] / before[i]) for i in (0, 1)]
        row = {"Size": f"{'plain' if family == 'large' else family} {label(size)}"}
        row |= {"optimal": duration(now[0]), "Growth": growth[0], "Memory / input": times(memory)}
        row |= {"greedy": duration(now[1]), "Its growth": growth[1]}
        report("Scale", {**row, "`max(axis=0)`": duration(now[2])})
        before = now
    benchmark.pedantic(fc.schedule, problems[:1], rounds=1)


def test_time_limit(benchmark, report):
    problems = [instance("random", (100, 40, 12), seed) for seed in range(5)]
    fc.schedule(problems[0], time_limit=0)
    for limit in (0, 1e-3, 0.1):
        runs = [timed(fc.schedule, benefit, time_limit=limit) for benefit in problems]
        assert all(plan.assignment.min() >= 0 and plan.bound > plan.value for plan, _ in runs)
        late = max(seconds for _, seconds in runs) - limit
        gap = median(1 - plan.value / plan.bound for plan, _ in runs)
        row = {"`time_limit`": f"{limit:g} s", "Late by at most": duration(late)}
        report("Time limit", {**row, "Proved gap": f"{gap:.2%}"})
    benchmark.pedantic(fc.schedule, problems[:1], {"time_limit": 0}, rounds=5)


@pytest.mark.parametrize("method", ["optimal", "greedy"])
def test_time_limit_on_a_large_frame(benchmark, report, quick, method):
    size = (330, 300, 4) if quick else (1100, 1000, 4)
    benefit = instance("backlogged", size, 0)
    benchmark.pedantic(fc.schedule, (benefit,), {"method": method}, rounds=1)
    fc.schedule(benefit, method=method, time_limit=0)
    for limit in (0, 0.05, 0.2):
        plan, seconds = timed(fc.schedule, benefit, method=method, time_limit=limit)
        row = {"Method": method, "`time_limit`": f"{limit:g} s", "Took": duration(seconds)}
        row |= {"Status": plan.status, "`max(axis=0)`": duration(cycled(one_pass, [benefit]))}
        report(f"Time limit, backlogged {label(size)}", row)
        assert plan.assignment.min() >= 0

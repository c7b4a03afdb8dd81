"""The families that are hardest for zone prices, against HiGHS with a time limit."""

import math
from statistics import median

import pytest

import fastclique as fc
from bench.families import TAILS, instance, leaders_suffice
from bench.peers import highs_within
from bench.timing import duration, percent, timed, times

_WORST, _MEDIAN = 3, 100  # HiGHS's time over ours


def optimum(benefit):
    try:
        plan = fc.schedule(benefit)
    except fc.InfeasibleError:
        return -math.inf
    assert plan.optimal
    return plan.value


def gap(value, bound):
    return (bound - value) / abs(value) if value > -math.inf else math.inf


@pytest.mark.parametrize("tail", TAILS, ids=str)
def test_tail(benchmark, report, quick, tail):
    if quick and tail.size[0] > 24:
        pytest.skip("the peer takes seconds")
    problems = [instance(tail.family, tail.size, seed) for seed in range(tail.seeds)]
    problems = problems[:2] if quick else problems
    values = benchmark.pedantic(lambda: [optimum(benefit) for benefit in problems], rounds=1)
    rounds = [[timed(optimum, benefit)[1] for benefit in problems] for _ in range(5)]
    ours = [median(each) for each in zip(*rounds, strict=True)]
    peers, stopped = [], 0
    for benefit, value in zip(problems, values, strict=True):
        low, high, seconds = highs_within(benefit, tail.limit)
        assert low - 1e-7 * abs(low) <= value <= high or value == pytest.approx(high, rel=1e-7)
        peers.append(seconds)
        stopped += seconds >= tail.limit
    ratios = [peer / mine for peer, mine in zip(peers, ours, strict=True)]
    over = "over " * (2 * stopped >= len(problems))
    row = {
        "Family": f"{tail.family} {'×'.join(map(str, tail.size))}",
        "Seeds": str(len(problems)),
        "No search needed": f"{sum(map(leaders_suffice, problems))} of {len(problems)}",
        "fastclique": duration(median(ours)),
        "Slowest": duration(max(ours)),
        "HiGHS": over + duration(median(peers)),
        "HiGHS stopped": f"{stopped} at a limit of {tail.limit:g} s" if stopped else "",
        "Ratio": over + times(median(ratios)),
        "Worst": times(min(ratios)),
    }
    report("Hard schedules", row)
    assert median(ratios) >= _MEDIAN
    assert min(ratios) >= _WORST


@pytest.mark.parametrize("size", [(30, 21, 25), (100, 21, 25)], ids=str)
def test_gap_after_equal_time(benchmark, report, quick, size):
    """Independent fading with no path loss: no station is any user's natural home."""
    benefit = instance("exponential", size, 0)
    benchmark.pedantic(fc.schedule, (benefit,), {"time_limit": 0.1}, rounds=1)
    behind = []
    for limit in (0.1,) if quick else (0.1, 1, 10):
        plan, seconds = timed(fc.schedule, benefit, time_limit=limit)
        low, high, peer_seconds = highs_within(benefit, limit)
        assert low <= plan.bound * (1 + 1e-7)
        assert plan.value <= high * (1 + 1e-7)
        ours, theirs = gap(plan.value, plan.bound), gap(low, high)
        row = {"Exponential": "×".join(map(str, size)), "Limit": f"{limit:g} s"}
        row |= {"Our gap": percent(ours), "Took": duration(seconds)}
        row |= {"HiGHS's gap": percent(theirs), "HiGHS took": duration(peer_seconds)}
        report("Gap after equal time", row)
        behind += [limit] * (ours >= theirs)
    assert not behind

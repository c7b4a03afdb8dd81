"""Schedules under `max_zones` and `max_users`, against HiGHS."""

from itertools import count, islice
from statistics import median

import pytest

import fastclique as fc
from bench.families import instance
from bench.limited_peer import highs
from bench.timing import duration, timed, times

_TARGET = 100  # HiGHS's time over ours, in the median
_SEEDS = 5
_ROUNDS = 5
_PEER_SECONDS = 5.0
_TITLE = f"Schedules with limits (HiGHS is stopped at {_PEER_SECONDS:g} s, and then counts as that)"

# Zones, max_zones, max_users. 100 users on 21 stations can fill no frame with a lower max_zones
# than 2 of 5, or 3 of 12.
LIMITS = [(5, 2, None), (5, None, 2), (5, 3, 2)]
LIMITS += [(12, 3, None), (12, 4, None), (12, None, 2), (12, 5, 3), (12, 6, 2)]


def cost(benefit, limits):
    return 1 - fc.schedule(benefit, **limits).value / fc.schedule(benefit).value


@pytest.mark.parametrize(("zones", "max_zones", "max_users"), LIMITS)
@pytest.mark.parametrize("family", ["plain", "fair"])
def test_limits_that_bind(benchmark, report, quick, family, zones, max_zones, max_users):
    if quick and (zones, max_users) != (5, 2):
        pytest.skip("a peer takes seconds")
    limits = {"max_zones": max_zones, "max_users": max_users}
    drops = (instance(family, (100, 21, zones), seed) for seed in count())
    binding = (one for one in drops if cost(one, limits) > 1e-6)
    problems = list(islice(binding, 1 if quick else _SEEDS))
    plans = benchmark.pedantic(lambda: [fc.schedule(one, **limits) for one in problems], rounds=1)
    answers = [highs(one, **limits, time_limit=_PEER_SECONDS) for one in problems]
    rounds = [[timed(fc.schedule, one, **limits)[1] for one in problems] for _ in range(_ROUNDS)]
    ours = [median(each) for each in zip(*rounds, strict=True)]
    ratios = [answer.seconds / mine for answer, mine in zip(answers, ours, strict=True)]
    row = {
        "Family": f"{family} 100×21×{zones}",
        "max_zones": str(max_zones or ""),
        "max_users": str(max_users or ""),
        "The limits cost": f"{median(cost(one, limits) for one in problems):.1%}",
        "Proved by prices alone": f"{sum(plan.branches == 0 for plan in plans)} of {len(plans)}",
        "fastclique": duration(median(ours)),
        "HiGHS": duration(median(answer.seconds for answer in answers)),
        "Ratio": times(median(ratios)),
        "Worst": times(min(ratios)),
    }
    report(_TITLE, row)
    for plan, answer in zip(plans, answers, strict=True):
        assert plan.optimal
        assert answer.value * (1 - 1e-7) <= plan.value <= answer.bound * (1 + 1e-7)
    assert quick or median(ratios) >= _TARGET

"""The exact scheduler against the integer solvers and the linear relaxation, family by family."""

from statistics import median

import pytest

import fastclique as fc
from bench.families import CASES, CITIES, city, instance, leaders_suffice
from bench.peers import cp_sat, highs
from bench.timing import duration, timed, times

_ROUNDS = 7
_AT_LEAST = 20  # instances in the cycle, so that the processor cannot learn one of them


def our_seconds(problems, cycle):
    """Each problem's median time, in rounds through the whole cycle of different instances."""
    rounds = [
        [timed(fc.schedule, benefit, blanking=blanking)[1] for benefit, blanking in cycle]
        for _ in range(_ROUNDS)
    ]
    return [median(each) for each in zip(*rounds, strict=True)][: len(problems)]


def peer_seconds(benefit, blanking, with_cp_sat):
    """The times of HiGHS, CP-SAT and the relaxation, once their values have checked ours."""
    plan = fc.schedule(benefit, blanking=blanking)
    assert plan.optimal
    integer = [highs(benefit, blanking), *([cp_sat(benefit)] if with_cp_sat else [])]
    for value, _ in integer:
        assert plan.value == pytest.approx(value, rel=1e-7)
    relaxed, relaxing = highs(benefit, blanking, relax=True)
    assert plan.value <= relaxed * (1 + 1e-7)
    return [seconds for _, seconds in integer], relaxing


def compare(benchmark, report, name, problems, cycle, target, with_cp_sat=False):
    integer, relaxed = zip(*(peer_seconds(*one, with_cp_sat) for one in problems), strict=True)
    ours = our_seconds(problems, cycle)
    ratios = [min(peers) / mine for peers, mine in zip(integer, ours, strict=True)]
    benchmark.pedantic(lambda: [fc.schedule(a, blanking=b) for a, b in problems], rounds=1)
    row = {
        "Family": name,
        "Seeds": str(len(problems)),
        "No search needed": f"{sum(leaders_suffice(*one) for one in cycle)} of {len(cycle)}",
        "fastclique": duration(median(ours)),
        "HiGHS": duration(median(peers[0] for peers in integer)),
        "CP-SAT": duration(median(peers[1] for peers in integer)) if with_cp_sat else "",
        "Ratio": times(median(ratios)),
        "Target": times(target),
        "Worst": times(min(ratios)),
        "To the relaxation": times(median(r / o for r, o in zip(relaxed, ours, strict=True))),
    }
    report("Exact schedules", row)


@pytest.mark.parametrize("case", CASES, ids=str)
def test_family(benchmark, report, quick, case):
    if quick and (case.seeds < _AT_LEAST or case.size == (20, 8, 8)):
        pytest.skip("a peer takes seconds")
    count = 3 if quick else case.seeds
    cycle = [(instance(case.family, case.size, seed), False) for seed in range(_AT_LEAST)]
    name = f"{case.family} {'×'.join(map(str, case.size))}"
    compare(benchmark, report, name, cycle[:count], cycle, case.target, case.family == "random")


@pytest.mark.parametrize("name", CITIES)
def test_city(benchmark, report, quick, data, name):
    if quick and "Z25" in name:
        pytest.skip("a peer takes seconds")
    cycle = list(city(data, name))
    compare(benchmark, report, f"city {name}", cycle[: 4 if quick else None], cycle, 500)

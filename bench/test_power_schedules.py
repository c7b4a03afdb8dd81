"""Schedules with power: the proofs against HiGHS's time, the local search against two others."""

from statistics import mean, median

import numpy as np
import pytest

import fastclique as fc
from bench.families import CITIES
from bench.peers import highs
from bench.power_schedule_peers import fair_weights, switching_off, wmmse_in_turn
from bench.timing import duration, percent, timed, times
from tests.power.joint.oracles import check, drop, reference_cases

LARGE = (100, 21, 5)
DROPS = {(14, 7, 4): 10, (42, 7, 4): 6, (25, 21, 5): 6, (42, 21, 5): 4, LARGE: 6}


@pytest.fixture(scope="module", autouse=True)
def compiled():
    fc.schedule_with_power(drop(30, 12, 2))


def named(size):
    return "×".join(map(str, size))


def gap(plan):
    return plan.bound / plan.value - 1


def highs_seconds(net, weights=None):
    """One solve of the fixed-power problem, whose optimum no plan of ours may fall below."""
    benefit = net.rates() * np.reshape(1.0 if weights is None else weights, (-1, 1, 1))
    return highs(benefit)


def our_seconds(problems, rounds=5, **options):
    """Each problem's plan and median time, in rounds through all of them."""
    runs = [
        [
            timed(fc.schedule_with_power, net, weights=weights, **options)
            for net, weights in problems
        ]
        for _ in range(rounds)
    ]
    return [(each[0][0], median(run[1] for run in each)) for each in zip(*runs, strict=True)]


def large_networks(seeds):
    """Names, networks of 21 stations, and weights."""
    nets = [(f"{named(LARGE)}, seed {seed}", drop(*LARGE, seed)) for seed in range(seeds)]
    nets.append(("Munich", fc.example_network()))
    plain = [(name, net, None) for name, net in nets]
    return plain + [(f"{name}, fair", net, fair_weights(net)) for name, net in (nets[0], nets[-1])]


@pytest.mark.parametrize("size", ["5x3x4", "5x4x4", "12x3x4"])
def test_reference_cases(report, quick, size):
    cases = list(reference_cases(size))[: 3 if quick else None]
    ours = our_seconds([case[:2] for case in cases], method="optimal")
    peers = [highs_seconds(net, weights)[1] for net, weights, _ in cases]
    shares = [seconds / peer for (_, seconds), peer in zip(ours, peers, strict=True)]
    row = {
        "Network": size.replace("x", "×"),
        "Cases": str(len(cases)),
        "Proved in": duration(median(seconds for _, seconds in ours)),
        "A HiGHS solve": duration(median(peers)),
        "In HiGHS solves": f"{median(shares):.2f}",
        "Target": "0.5",
        "Worst": f"{max(shares):.2f}",
    }
    report("Schedules with power: the reference cases", row)
    for (net, weights, optimum), (plan, _) in zip(cases, ours, strict=True):
        check(plan, net, weights)
        assert plan.optimal
        assert plan.bound >= optimum
    assert median(shares) <= 0.5


@pytest.mark.parametrize(
    "size", [(10, 5, 4), (14, 7, 4), (42, 7, 4), (18, 9, 4), (30, 12, 4)], ids=named
)
@pytest.mark.parametrize("fair", [False, True], ids=["plain", "fair"])
def test_reach_of_the_proof(report, quick, size, fair):
    if quick and size[1] > 5:
        pytest.skip("takes seconds")
    nets = [drop(*size, seed) for seed in range(3)]
    problems = [(net, fair_weights(net) if fair else None) for net in nets]
    ours = our_seconds(problems, rounds=1, method="optimal", time_limit=2.0)
    row = {
        "Network": named(size) + ", fair" * fair,
        "Proved in 2 s": f"{sum(plan.optimal for plan, _ in ours)} of {len(ours)}",
        "Time": duration(median(seconds for _, seconds in ours)),
        "Widest gap": percent(max(gap(plan) for plan, _ in ours)),
    }
    report("Schedules with power: how far the proof reaches, at continuous levels", row)
    for (net, weights), (plan, _) in zip(problems, ours, strict=True):
        check(plan, net, weights)


def test_on_off_gap(report, quick):
    gaps = []
    for name, net, weights in large_networks(1 if quick else 5)[: 1 if quick else None]:
        fixed, peer = highs_seconds(net, weights)
        options = {"weights": weights, "levels": "on-off"}
        plan, seconds = timed(
            fc.schedule_with_power, net, method="optimal", time_limit=5 * peer, **options
        )
        row = {
            "Network": name,
            "Gain": percent(plan.value / fixed - 1),
            "Proved gap": percent(gap(plan)),
            "Time": duration(seconds),
            "In HiGHS solves": f"{seconds / peer:.2f}",
            "Target": "1% within 5",
        }
        report("On-off levels at 21 stations, stopped at a gap of 0.1% or five HiGHS solves", row)
        check(plan, net, **options)
        assert plan.value >= fixed * (1 - 1e-9)
        gaps.append(gap(plan))
    assert median(gaps) < 0.01


def test_continuous_gap(report, quick):
    limit = 0.5 if quick else 8.0
    for name, net, weights in large_networks(3)[: 1 if quick else None]:
        auto, seconds = timed(fc.schedule_with_power, net, weights=weights)
        plan = fc.schedule_with_power(net, weights=weights, method="optimal", time_limit=limit)
        row = {
            "Network": name,
            '"auto"': duration(seconds),
            "Its gap": percent(gap(auto)),
            f'Gap of "optimal" after {limit:g} s': percent(gap(plan)),
        }
        report("Continuous levels at 21 stations: the proved gap", row)
        check(plan, net, weights)
        assert max(auto.value, plan.value) <= min(auto.bound, plan.bound)


def local_margins(report, name, nets):
    """How far "local" is above the better peer, with plain and then with fair weights."""
    margins = []
    for kind, weigh in (("plain", lambda net: np.ones(net.users)), ("fair", fair_weights)):
        problems = [(net, weigh(net)) for net in nets]
        ours = our_seconds(problems, rounds=1, method="local")
        above, gains = [], []
        for (net, weights), (plan, _) in zip(problems, ours, strict=True):
            check(plan, net, weights)
            fixed = fc.schedule(net, weights=weights, blanking=True).value
            peer = max(wmmse_in_turn(net, weights), switching_off(net, weights))
            above.append(plan.value / peer - 1)
            gains.append(plan.value / fixed - 1)
        row = {
            "Network": f"{name}, {kind}",
            "Cases": str(len(nets)),
            "Time": duration(median(seconds for _, seconds in ours)),
            "Above fixed power": percent(mean(gains)),
            "Above the better peer": percent(mean(above)),
            "Worst": percent(min(above)),
        }
        report('"local" against WMMSE in turn with `schedule`, and switching zones off', row)
        margins.append(above)
    return margins


def test_local_quality(report, quick, data):
    groups = {named(size): [drop(*size, seed) for seed in range(n)] for size, n in DROPS.items()}
    for name, counts in CITIES.items():
        city = fc.read_network(data / "radio" / f"{name}.npz")
        groups[name] = [fc.Network(city.gain[:users], city.power, city.noise) for users in counts]
    if quick:
        groups = dict(list(groups.items())[:1])
    margins = [local_margins(report, name, nets) for name, nets in groups.items()]
    plain, fair = (
        [value for each in kind for value in each] for kind in zip(*margins, strict=True)
    )
    for name, above in (("All, plain", plain), ("All, fair", fair), ("All", plain + fair)):
        row = {"Network": name, "Cases": str(len(above))}
        row |= {"Above the better peer": percent(mean(above)), "Worst": percent(min(above))}
        report('"local" against WMMSE in turn with `schedule`, and switching zones off', row)
    assert mean(plain + fair) >= 0.015
    assert min(plain + fair) >= -0.005


def test_local_speed(report, quick):
    def seconds(size, seeds):
        problems = [(drop(*size, seed), None) for seed in range(seeds)]
        return median(each for _, each in our_seconds(problems, method="local"))

    nets = [drop(*LARGE, seed) for seed in range(2 if quick else 10)]
    pairs = [  # side by side, since a machine's speed drifts
        (highs_seconds(net)[1], our_seconds([(each, None) for each in nets], 1, method="local"))
        for net in nets
    ]
    peer = median(solve for solve, _ in pairs)
    ours = median(each for _, runs in pairs for _, each in runs)
    row = {"Network": named(LARGE), "Time": duration(ours), "Against": "a HiGHS solve"}
    report('The time of "local"', row | {"Ratio": f"1/{peer / ours:.0f}", "Target": "1/50"})
    growths = []
    for size in ((1000, 21, 5), (100, 21, 50)):
        growths.append(seconds(size, 2 if quick else 5) / ours)
        row = {
            "Network": named(size),
            "Time": duration(growths[-1] * ours),
            "Against": named(LARGE),
        }
        report('The time of "local"', row | {"Ratio": times(growths[-1]), "Target": "15× at most"})
    assert peer / ours >= 50
    assert max(growths) <= 15


def test_fairness_over_time(report, quick):
    slots, ratios = 200 if quick else 1000, []
    for seed in range(1 if quick else 5):
        net = drop(*LARGE, seed)
        fixed = fc.simulate(net, slots)
        ours, seconds = timed(fc.simulate, net, slots, power_control="continuous")
        ratios.append(
            (ours.geometric_mean / fixed.geometric_mean, ours.percentile5 / fixed.percentile5)
        )
        row = {
            "Seed": str(seed),
            "Each slot": duration(seconds / slots),
            "Sum rate": times(ours.sum_rate / fixed.sum_rate),
            "Geometric mean (target 1.35×)": times(ratios[-1][0]),
            "5th percentile (target 2×)": times(ratios[-1][1]),
        }
        report(f"Power control over fixed power: {slots:,} fair slots at {named(LARGE)}", row)
    assert quick or (np.median(ratios, axis=0) >= (1.35, 2.0)).all()

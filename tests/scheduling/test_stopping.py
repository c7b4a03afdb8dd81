"""Every phase of every method looks at the clock and takes Ctrl-C. No test here measures time."""

import math

import numpy as np
import pytest

import fastclique as fc
from fastclique import _clock
from fastclique.scheduling import _adjacency, _heuristics
from tests.scheduling.limited_oracles import certificate, keeps_the_rules

RNG = np.random.default_rng(0)
HOPELESS = RNG.random((100, 40, 12))
LOPSIDED = RNG.random((300, 1, 1)) + RNG.random((1, 140, 2)) / 1e3  # all want the same users
SMALL = RNG.random((12, 4, 4))
LIMITS = [{}, {"max_zones": 1}]
PHASES = [
    ("optimal", HOPELESS, {"max_zones": 6, "max_users": 3}),
    ("greedy", LOPSIDED, {"max_zones": 1}),
    ("top", HOPELESS, {"fraction": 0.9}),
    ("top", HOPELESS, {"fraction": 0.9, "max_users": 3}),
    *(("top", LOPSIDED, limits) for limits in LIMITS),
    *(("uncoordinated", LOPSIDED, limits) for limits in LIMITS),
    ("uncoordinated", LOPSIDED, {"max_users": 1, "blanking": True}),
    ("clique", SMALL, {}),
    ("clique", SMALL, {"max_zones": 2}),
]
phases = pytest.mark.parametrize(
    ("method", "benefit", "options"), PHASES, ids=[f"{m} {b.shape} {o}" for m, b, o in PHASES]
)


@pytest.fixture(autouse=True)
def short_phases(monkeypatch):
    monkeypatch.setattr(_clock, "_PROGRESS_SECONDS", 0.0)
    monkeypatch.setattr(_adjacency, "_PAIRS_AT_ONCE", 1 << 13)
    monkeypatch.setattr(_heuristics, "_SORTED_AT_ONCE", 1 << 16)


def check(plan, benefit, options, status):
    rules = {name: value for name, value in options.items() if name != "fraction"}
    assert keeps_the_rules(plan.assignment, benefit, **rules)
    assert plan.status == status
    assert plan.value < plan.bound < math.inf
    assert (plan.max_zones is None) == ("max_zones" not in options)


@phases
def test_a_phase_that_runs_out_of_time_still_gives_a_schedule(method, benefit, options):
    check(
        fc.schedule(benefit, method=method, time_limit=0, **options), benefit, options, "time_limit"
    )


@phases
@pytest.mark.parametrize("reports", [1, 2])
def test_ctrl_c_in_a_phase_hands_over_a_schedule(method, benefit, options, reports):
    heard = []

    def interrupt(value, bound):
        heard.append(value <= bound)
        if len(heard) == reports:
            raise KeyboardInterrupt

    with pytest.raises(fc.SearchInterrupted) as stop:
        fc.schedule(benefit, method=method, progress=interrupt, **options)
    check(stop.value.result, benefit, options, "interrupted")
    assert all(heard)


def test_ctrl_c_before_any_schedule_has_no_result(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("fastclique.scheduling._schedule.check_values", interrupt)
    with pytest.raises(fc.SearchInterrupted) as stop:
        fc.schedule(SMALL, method="top")
    assert stop.value.result is None


def test_every_stop_of_a_search_under_limits_brackets_the_optimum():
    benefit, limits = RNG.random((14, 5, 6)), {"max_zones": 4, "max_users": 2}
    seen = []
    best = fc.schedule(benefit, progress=lambda *pair: seen.append(pair), **limits)
    assert len(seen) > 1
    assert all(value <= best.value + 1e-9 and best.value <= bound for value, bound in seen)
    for seconds in np.geomspace(1e-4, 1e-2, 8):
        plan = fc.schedule(benefit, time_limit=seconds, **limits)
        assert plan.value <= best.value <= min(plan.bound, certificate(benefit, plan)) + 1e-12


@pytest.mark.parametrize("ties", [False, True])
def test_top_keeps_the_same_associations_however_it_sorts(monkeypatch, ties):
    benefit = SMALL.round(1) if ties else SMALL
    whole = [_heuristics._best_associations(benefit, n, _clock.Watch(None)) for n in range(193)]
    monkeypatch.setattr(_heuristics, "_SORTED_AT_ONCE", 25)
    for n, kept in enumerate(whole):
        assert np.array_equal(_heuristics._best_associations(benefit, n, _clock.Watch(None)), kept)
        assert np.isfinite(kept).sum() == n


@pytest.mark.parametrize("method", ["optimal", "top"])
def test_ctrl_c_in_a_stack_ends_the_other_workers_searches(monkeypatch, method):
    import threading

    from fastclique.scheduling import _many

    started, solve = threading.Event(), _many.solve

    def interrupted(benefit, options):
        if threading.current_thread() is threading.main_thread():
            started.wait()
            raise KeyboardInterrupt
        started.set()
        return solve(benefit, options)

    monkeypatch.setattr(_many, "solve", interrupted)
    with pytest.raises(KeyboardInterrupt) as stop:
        fc.schedule_many([HOPELESS] * 2, workers=2, method=method, fraction=1, max_users=3)
    assert not isinstance(stop.value, fc.SearchInterrupted)

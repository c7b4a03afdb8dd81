import math
import pickle

import numpy as np
import pytest

import fastclique as fc

STACK = np.random.default_rng(0).integers(-1, 6, (40, 6, 3, 3)).astype(float)


@pytest.mark.parametrize("method", fc.METHODS)
@pytest.mark.parametrize("workers", [1, 3])
def test_a_stack_gives_exactly_the_single_results(method, workers):
    plans = fc.schedule_many(STACK, workers=workers, method=method, blanking=True)
    assert list(plans) == [fc.schedule(one, method=method, blanking=True) for one in STACK]


def test_long_searches_and_huge_benefits_in_a_stack_are_finished():
    stack = np.random.default_rng(0).random((6, 20, 8, 8))
    stack[4] *= 1e300
    assert fc.schedule_many(stack, workers=2) == [fc.schedule(one) for one in stack]


def test_the_result_is_a_sequence_that_pickles(backend):
    plans = fc.schedule_many(STACK[:3].tolist())
    assert len(plans) == 3
    assert plans[-1] == plans[2] == plans[1:][1] == fc.schedule(STACK[2])
    assert pickle.loads(pickle.dumps(plans)) == list(plans)
    with pytest.raises(IndexError):
        plans[3]


@pytest.mark.parametrize("options", [{}, {"method": "top"}, {"max_zones": 2, "max_users": 2}])
def test_the_stacked_arrays_are_those_of_the_schedules(backend, options):
    stack = STACK[:4].copy()
    stack[2] *= 1e300
    plans = fc.schedule_many(stack, workers=2, **options)
    assert plans == [fc.schedule(one, **options) for one in stack]
    for name in ("assignment", "value", "bound", "optimal"):
        for result in (plans, pickle.loads(pickle.dumps(plans))):
            assert np.array_equal(getattr(result, name), [getattr(plan, name) for plan in plans])
            assert not getattr(result, name).flags.writeable
    assert plans.assignment.dtype == np.int64


def test_the_stacked_arrays_make_no_schedules(monkeypatch):
    monkeypatch.setattr(fc.Schedule, "__init__", None)
    assert fc.schedule_many(STACK).assignment.shape == (40, 3, 3)


def test_networks_and_weights_for_all_or_for_each():
    nets = [fc.hex_network(6, 3, 2, seed=seed) for seed in range(3)]
    weights = np.random.default_rng(0).random((3, 6))
    for given in (weights, weights[0]):
        own = zip(nets, np.broadcast_to(given, (3, 6)), strict=True)
        assert fc.schedule_many(nets, weights=given) == [fc.schedule(n, weights=w) for n, w in own]


def test_an_empty_stack_has_no_schedules():
    assert len(fc.schedule_many(STACK[:0], workers=2)) == 0
    assert fc.schedule_many(STACK[:0]).assignment.shape == (0, 3, 3)


def test_the_time_limit_holds_for_each_problem():
    stack = np.random.default_rng(0).random((2, 100, 40, 12))
    assert {plan.status for plan in fc.schedule_many(stack, time_limit=0)} == {"time_limit"}


@pytest.mark.parametrize("workers", [1, 4])
def test_the_first_bad_problem_is_named(workers):
    stack = STACK.copy()
    stack[17, 2, 1, 0] = stack[31, 0, 0, 0] = math.nan
    with pytest.raises(ValueError, match=r"In benefits\[17\]: benefit\[2, 1, 0\] is nan"):
        fc.schedule_many(stack, workers=workers)
    stack[5, :, 0, 0] = -math.inf
    with pytest.raises(fc.InfeasibleError, match=r"In benefits\[5\]"):
        fc.schedule_many(stack, workers=workers)


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="benefits has the shape"):
        fc.schedule_many(STACK[0])
    with pytest.raises(ValueError, match="workers"):
        fc.schedule_many(STACK, workers=0)

import _thread
import threading

import numpy as np
import pytest

import fastclique as fc
from tests.power.links.oracles import cellular, check, hopeless


@pytest.mark.parametrize("method", ["optimal", "local", "wmmse"])
@pytest.mark.parametrize("size", [4, 10])
def test_any_number_of_workers_gives_the_results_of_single_calls(method, size):
    gains, weights, _ = cellular(size)
    singly = [
        fc.power_control(gain, 1.0, weights=weight, method=method)
        for gain, weight in zip(gains, weights, strict=True)
    ]
    for workers in (1, 2, 5, 100):
        many = fc.power_control_many(gains, 1.0, weights=weights, method=method, workers=workers)
        assert many == singly


def test_arguments_may_differ_by_link_by_problem_or_by_both(backend):
    rng = np.random.default_rng(0)
    gains, noise, caps = cellular(3)[0][:3], rng.uniform(1, 2, (3, 1)), rng.uniform(1, 2, 3)
    floors, start = rng.uniform(0, 0.1, (2, 3, 3))
    many = fc.power_control_many(gains, noise, max_power=caps, min_rate=floors, start=start)
    for i, links in enumerate(many):
        options = {"max_power": caps, "min_rate": floors[i], "start": start[i]}
        assert links == fc.power_control(gains[i], noise[i, 0], **options)


def test_the_stacked_arrays_are_the_fields_of_each_result():
    many = fc.power_control_many(cellular(7)[0], 1.0, method="local")
    for name in ("power", "rates", "value", "bound", "optimal", "status", "iterations"):
        np.testing.assert_array_equal(getattr(many, name), [getattr(each, name) for each in many])
        assert not getattr(many, name).flags.writeable
    assert many[2:4] == [many[2], many[-17]]
    assert (fc.power_control_many(cellular(7)[0], 1.0, start=many).value >= many.value).all()


def test_no_problems_give_empty_arrays():
    many = fc.power_control_many(np.empty((0, 3, 3)), 1.0, workers=2)
    assert (len(many), many.power.shape, many.status.shape) == (0, (0, 3), (0,))


@pytest.mark.parametrize("workers", [1, 3])
def test_the_first_bad_problem_is_named(backend, workers):
    gains = np.tile(np.eye(2), (60, 1, 1))
    gains[[41, 50], 1, 0] = np.nan
    with pytest.raises(ValueError, match=r"In problem 41: gain\[1, 0\] is NaN"):
        fc.power_control_many(gains, 1.0, workers=workers)
    gains[7, 1, 1] = 0.1
    with pytest.raises(fc.InfeasibleError, match="In problem 7: Link 1 cannot"):
        fc.power_control_many(gains, 1.0, min_rate=0.5, workers=workers)


def test_the_time_limit_is_for_each_problem():
    gains = np.stack([hopeless(), np.eye(40), hopeless(), hopeless()])
    many = fc.power_control_many(gains, 1.0, time_limit=0.002)
    assert many.status.tolist() == ["time_limit", "optimal", "time_limit", "time_limit"]
    for links, gain in zip(many, gains, strict=True):
        check(links, gain)
    at_once = fc.power_control_many(gains, 1.0, time_limit=0)
    assert at_once == [fc.power_control(gain, 1.0, time_limit=0) for gain in gains]


def test_ctrl_c_stops_every_worker():
    fc.power_control([[1.0]], 1.0)
    threads, timer = threading.active_count(), threading.Timer(0.1, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        fc.power_control_many([hopeless()] * 4, 1.0, workers=2)
    timer.join()
    assert threading.active_count() == threads

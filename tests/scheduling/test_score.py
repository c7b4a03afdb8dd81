import math

import numpy as np
import pytest

import fastclique as fc

BENEFIT = np.array([[[3.0], [2.0]], [[2.0], [0.0]]])
HARD = np.random.default_rng(0).random((100, 40, 12))
ONE_EACH = np.arange(40).repeat(12).reshape(40, 12)


def test_the_value_is_theirs_and_the_bound_is_the_optimum(backend):
    score = fc.score_schedule([[0], [1]], BENEFIT)
    assert (score.assignment.tolist(), score.station.tolist()) == ([[0], [1]], [0, 1])
    assert (score.value, score.bound, score.status) == (3, pytest.approx(4), "heuristic")
    assert fc.score_schedule([[1], [0]], BENEFIT).optimal


def test_an_empty_zone_needs_blanking(backend):
    assert fc.score_schedule([[0], [-1]], BENEFIT, True).value == 3
    with pytest.raises(ValueError, match="zone 0 of station 1 empty"):
        fc.score_schedule([[0], [-1]], BENEFIT)


def test_a_network_weights_and_limits_pose_the_problem_as_for_schedule():
    net = fc.hex_network(12, 3, 4, seed=2)
    problem = {"weights": np.arange(1, 13), "max_zones": 2, "max_users": 3}
    best, greedy = fc.schedule(net, **problem), fc.schedule(net, method="uncoordinated", **problem)
    score = fc.score_schedule(greedy, net, **problem)
    assert (score.value, score.bound) == (greedy.value, best.bound)
    assert score.max_zones.tolist() == [2] * 12
    assert fc.score_schedule(best, net, **problem) == best
    with pytest.raises(ValueError, match="max_zones allows it 1"):
        fc.score_schedule(best, net, max_zones=1)


def test_their_value_is_added_up_exactly():
    assert fc.score_schedule([[0, 0, 0]], [[[1e18, 0.5, -1e18]]]).value == 0.5
    assert fc.score_schedule([[0, 0, 0]], [[[1e308, 1e308, -1e308]]]).value == 1e308


def test_a_bad_benefit_is_named_before_the_assignment():
    with pytest.raises(ValueError, match=r"benefit\[0, 0, 0\] is nan"):
        fc.score_schedule([[0]], [[[math.nan]]])


@pytest.mark.parametrize("forbidden", [0, 0.6])
def test_a_search_that_is_cut_short_says_so(forbidden):
    benefit = np.where(np.random.default_rng(1).random(HARD.shape) < forbidden, -math.inf, HARD)
    benefit[np.arange(40), np.arange(40)] = 0.5
    score = fc.score_schedule(ONE_EACH, benefit, time_limit=0)
    assert (score.value, score.status) == (240, "time_limit")
    assert score.value < score.bound <= 480


def test_ctrl_c_hands_over_the_score_so_far():
    def interrupt(value, bound):
        raise KeyboardInterrupt

    with pytest.raises(fc.SearchInterrupted) as stop:
        fc.score_schedule(ONE_EACH, HARD, progress=interrupt)
    assert np.array_equal(stop.value.result.assignment, ONE_EACH)
    assert stop.value.result.status == "interrupted"

"""Round robin, the user's own method, and limits, over many slots."""

import numpy as np
import pytest

import fastclique as fc

NET = fc.hex_network(7, 3, 2, seed=3)
TRAP = np.array([[[3.0], [2.0]], [[2.0], [0.0]]])  # Greedy gets 3 of 4.


def test_an_own_method_is_followed_and_its_loss_to_each_optimum_is_reported(backend):
    def diagonal(benefit):
        return [[0], [1]]

    run = fc.simulate([TRAP, TRAP[::-1], TRAP], policy="sum-rate", method=diagonal)
    assert run.slot_loss == pytest.approx([0.25, 0, 0.25])
    assert (run.loss, run.optimal_slots, run.method) == (pytest.approx(1 / 6), 1, "diagonal")
    assert run.throughput == pytest.approx([8 / 3, 2 / 3])
    assert "loss=16.67%" in repr(run)


def test_an_own_method_sees_the_policy_s_benefits_and_cannot_spoil_them():
    def greedy(benefit):
        plan = fc.schedule(benefit, method="greedy")
        losses.append(1 - plan.value / fc.schedule(benefit).value)
        benefit[:] = 0
        return plan

    losses, options = [], {"slots": 60, "doppler_hz": 50, "handover_penalty": 0.1}
    own, built_in = (fc.simulate(NET, method=m, **options) for m in (greedy, "greedy"))
    np.testing.assert_equal(own.throughput, built_in.throughput)
    np.testing.assert_allclose(own.slot_loss, losses, atol=1e-8)
    assert own.loss > 0 and built_in.loss is None


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ([[0], [0]], "In slot 1: .* user 0 zones of two stations"),
        ([[0], [-1]], "zone 0 of station 1 empty"),
        ([[0], [2]], "users run from 0 to 1"),
        (None, "has the shape"),
    ],
)
def test_a_broken_assignment_is_refused_with_its_slot_and_the_rule(answer, message):
    answers = iter([[[0], [1]], answer])
    with pytest.raises(ValueError, match=message):
        fc.simulate(TRAP, 2, method=lambda benefit: next(answers))


def test_round_robin_takes_turns_whatever_the_channel_offers():
    rates = np.zeros((5, 2, 2))
    rates[:3, 0], rates[3:, 1] = [[9], [3], [0.3]], [[1], [4]]
    run = fc.simulate(rates, 6, policy="sum-rate", method="round-robin", history=True)
    assert [np.flatnonzero(slot).tolist() for slot in run.history[:3]] == [[0, 3], [1, 4], [2, 3]]
    assert run.throughput == pytest.approx([6, 2, 0.2, 1, 4])
    assert run.slot_loss[0] == pytest.approx(1 - 20 / 26)


def test_round_robin_fills_a_station_that_nobody_joined_without_handovers():
    rates = np.array([[[4.0], [1.0]], [[4.0], [3.0]], [[4.0], [-np.inf]]])
    run = fc.simulate(rates, 4, method="round-robin")
    assert (run.throughput.tolist(), run.handovers) == ([2, 3, 2], 0)
    assert fc.simulate(rates, 3, method="round-robin", blanking=True).sum_rate == pytest.approx(4)


@pytest.mark.parametrize("method", ["optimal", "greedy", "uncoordinated", "round-robin"])
def test_limits_hold_in_every_slot(method):
    rates, options = np.ones((4, 1, 5)), {"method": method, "history": True, "blanking": True}
    zones = fc.simulate(rates, 8, max_zones=2, **options).history
    assert zones.max() == 2 and (zones.sum(axis=1) == 5).all()
    zones = fc.simulate(rates, 8, max_zones=1, max_users=3, **options).history
    assert (zones.sum(axis=1) == 3).all() and zones.sum(axis=0).tolist() == [6] * 4


def test_an_own_method_must_keep_the_limits():
    with pytest.raises(ValueError, match="max_zones allows it 1"):
        fc.simulate(np.ones((2, 1, 2)), max_zones=1, method=lambda benefit: [[0, 0]])

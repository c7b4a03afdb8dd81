import dataclasses
import itertools
import pickle
from pathlib import Path

import numpy as np
import pytest

import fastclique as fc

NET = fc.hex_network(7, 3, 2, seed=3)
# Two users whose better stations swap, by 10%, in every slot.
SWAPPING = np.array([[[[1.1], [1.0]], [[1.0], [1.1]]], [[[1.0], [1.1]], [[1.1], [1.0]]]] * 5)


def received_by_brute_force(benefit, rates):
    """Each user's rate under the best schedule, from trying every choice of stations."""
    users, stations, zones = benefit.shape
    choices = map(np.array, itertools.product(range(stations), repeat=users))
    masks = (np.where(at[:, None] == range(stations), 0, -np.inf)[:, :, None] for at in choices)
    best = benefit + max(masks, key=lambda mask: (benefit + mask).max(axis=0).sum())
    received = np.zeros(users)
    for b, z in np.ndindex(stations, zones):
        received[best[:, b, z].argmax()] += rates[best[:, b, z].argmax(), b, z]
    return received


def test_every_slot_gets_the_exact_optimum_for_the_running_averages(backend):
    rates = np.random.default_rng(0).random((12, 4, 2, 3))
    averages = []

    def fair(rates, average):
        averages.append(average)
        return rates / average[:, None, None]

    own = fc.simulate(rates, policy=fair, window=4, history=True)
    for slot, (average, following) in enumerate(itertools.pairwise(averages)):
        expected = received_by_brute_force(rates[slot] / average[:, None, None], rates[slot])
        np.testing.assert_allclose(own.history[slot], expected)
        np.testing.assert_allclose(following, 0.75 * average + 0.25 * expected)
    np.testing.assert_allclose(own.throughput, own.history.mean(axis=0))
    np.testing.assert_allclose(fc.simulate(rates, window=4).throughput, own.throughput)
    assert (own.slots, own.optimal_slots, own.policy) == (12, 12, "fair")


def test_proportional_fairness_shares_one_steady_zone_equally_in_time():
    run = fc.simulate(np.reshape([8.0, 4.0, 2.0, 0.0], (4, 1, 1)), 600)
    np.testing.assert_allclose(run.throughput, [8 / 3, 4 / 3, 2 / 3, 0], rtol=0.03)


def test_sum_rate_on_a_steady_channel_repeats_the_one_best_schedule():
    run = fc.simulate(NET, 5, policy="sum-rate")
    assert run.sum_rate == pytest.approx(fc.schedule(NET.rates()).value)
    assert run.handovers == 0


def test_the_figures_follow_their_definitions():
    run = fc.simulate(np.diag([1.0, 2.0, 3.0])[:, :, None], 3)
    assert (run.sum_rate, run.jain, run.percentile5) == pytest.approx((6, 36 / 42, 1.1))
    assert run.geometric_mean == pytest.approx(6 ** (1 / 3))
    assert pickle.loads(pickle.dumps(run)).to_dict() == run.to_dict()


def test_a_silent_network_gives_zeros_and_no_nan():
    run = fc.simulate(np.zeros((3, 2, 2)), 60, window=1)
    assert (run.sum_rate, run.geometric_mean, run.jain, run.handovers) == (0, 0, 1, 0)


@pytest.mark.parametrize(
    ("penalty", "handovers", "rate"), [(0, 18, 1.1), (0.05, 18, 1.1), (0.1, 0, 1.05)]
)
def test_users_change_station_only_for_more_than_the_penalty(penalty, handovers, rate):
    run = fc.simulate(SWAPPING, policy="sum-rate", handover_penalty=penalty)
    assert run.handovers == handovers
    np.testing.assert_allclose(run.throughput, rate)


def test_a_pause_in_service_is_no_handover_but_a_move_after_it_is():
    rates = np.zeros((5, 1, 2, 1))
    rates[[0, 2, 4], 0, [0, 0, 1]] = 1
    assert fc.simulate(rates, blanking=True).handovers == 1


def test_the_cap_applies_before_the_choice_and_to_the_throughput():
    rates = [[[9.0], [5.0]], [[5.0], [2.0]]]
    assert fc.simulate(rates, 1, policy="sum-rate").throughput.tolist() == [9, 2]
    assert fc.simulate(rates, 1, policy="sum-rate", max_efficiency=6).throughput.tolist() == [5, 5]


@pytest.mark.parametrize("policy", ["fair", "sum-rate", lambda rates, average: 1 - rates])
def test_a_forbidden_association_is_never_used(policy):
    rates = [[[-np.inf], [0.25]], [[0.5], [9.0]]]
    run = fc.simulate(rates, 4, policy=policy, handover_penalty=1)
    assert run.throughput.tolist() == [0.25, 0.5]


@pytest.mark.parametrize("spectrum", ["clarke", "sui"])
def test_fading_is_that_of_fading_gains_with_the_same_seed(spectrum):
    fading = {"doppler_hz": 30, "doppler_spectrum": spectrum, "slot_s": 2e-3, "seed": 5}
    gains = itertools.islice(fc.fading_gains(NET, **fading), 10)
    networks = [dataclasses.replace(NET, gain=gain) for gain in gains]
    faded = fc.simulate(NET, 10, **fading).to_dict()
    assert faded == fc.simulate([each.rates() for each in networks]).to_dict()
    assert faded == fc.simulate(networks).to_dict()
    powered = fc.simulate(NET, 10, **fading, power_control="on-off")
    assert powered.to_dict() == fc.simulate(networks, power_control="on-off").to_dict()


@pytest.mark.parametrize("policy", ["fair", lambda rates, average: rates / average[:, None, None]])
def test_weights_set_each_user_s_share_of_the_time(policy):
    rates = np.reshape([1.0, 1.0, 1.0, -np.inf], (4, 1, 1))
    run = fc.simulate(rates, 800, policy=policy, weights=[3, 1, 0, 0])
    np.testing.assert_allclose(run.throughput, [0.75, 0.25, 0, 0], atol=0.02)


def test_a_pickle_of_the_first_release_has_the_newer_figures_too():
    run = pickle.loads((Path(__file__).parents[1] / "results_v1.pickle").read_bytes())["simulation"]
    assert (run.loss, run.power_control, run.zone_hz) == (None, None, None)
    assert repr(run).startswith("Simulation(")


def test_the_baseline_keeps_users_at_home_and_coordination_beats_it():
    options = {"slots": 40, "doppler_hz": 100, "policy": "sum-rate", "blanking": True}
    alone, together = (fc.simulate(NET, method=m, **options) for m in ("uncoordinated", "optimal"))
    assert alone.handovers == 0 < together.handovers
    assert alone.sum_rate < together.sum_rate


def test_ctrl_c_keeps_the_slots_that_were_finished():
    def press_ctrl_c(done, total):
        if (done, total) == (6, 20):
            raise KeyboardInterrupt

    with pytest.raises(fc.SearchInterrupted) as stop:
        fc.simulate(NET, 20, history=True, progress=press_ctrl_c)
    assert stop.value.result.to_dict() == fc.simulate(NET, 6).to_dict()
    assert stop.value.result.history.shape == (6, 7)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"slots": 0}, "slots is 0"),
        ({"network": SWAPPING, "slots": 11}, "cover only 10"),
        ({"network": np.ones((2, 2))}, r"network has shape \(2, 2\)"),
        ({"network": -SWAPPING}, r"rates\[0, 0, 0, 0\] is -1.1"),
        ({"network": SWAPPING, "doppler_hz": 5}, "Ready rates cannot fade"),
        ({"policy": "max"}, "policy is 'max'"),
        ({"policy": lambda rates, average: 1 / average}, r"returned shape \(7,\)"),
        ({"policy": lambda rates, average: rates * np.nan}, "NaN"),
        ({"window": 0.5}, "window is 0.5"),
        ({"handover_penalty": -1}, "handover_penalty is -1"),
        ({"max_efficiency": 0}, "max_efficiency is 0"),
        ({"weights": [1, 2]}, r"weights has shape \(2,\)"),
        ({"weights": [-1] * 7}, r"weights\[0\] is -1"),
        ({"doppler_spectrum": "sui"}, "needs doppler_hz"),
        ({"network": [NET, fc.hex_network(4, 3, 2)]}, r"network\[1\] is Network\(4 users"),
        ({"network": [NET, NET], "doppler_hz": 5}, "its own gains already"),
        ({"history": "no"}, "history is 'no'"),
        ({"blanking": "false"}, "blanking is 'false'"),
        ({"method": "best"}, "method is 'best'"),
    ],
)
def test_bad_options_are_refused_by_name(fault, message):
    with pytest.raises(ValueError, match=message):
        fc.simulate(**{"network": NET, "slots": 2, **fault})

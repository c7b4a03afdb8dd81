import math
import pickle

import numpy as np
import pytest

import fastclique as fc
from fastclique import reference

GOOD = np.arange(24.0).reshape(4, 2, 3) % 7


@pytest.mark.parametrize(
    ("benefit", "message"),
    [
        (np.ones((4, 2)), r"benefit has the shape \(4, 2\)"),
        (np.ones((4, 0, 3)), "at least one"),
        (np.ones((4, 2, 3), complex), "real numbers, not complex"),
        ([[[1, 2]], [[3]]], "benefit must be an array"),
        ([[["1"]]], "real numbers"),
        (None, "benefit must hold real numbers"),
        (np.ma.masked_equal(GOOD, 3), "masked"),
    ],
)
def test_a_malformed_benefit_is_named(backend, benefit, message):
    with pytest.raises(ValueError, match=message):
        fc.schedule(benefit)


@pytest.mark.parametrize("method", fc.METHODS)
@pytest.mark.parametrize("bad", [math.nan, math.inf])
def test_nan_and_infinity_are_found_wherever_they_stand(backend, method, bad):
    for index in [(0, 0, 0), (8, 1, 4), (10, 2, 4)]:
        benefit = np.ones((11, 3, 5))
        benefit[index] = bad
        with pytest.raises(ValueError, match=rf"benefit\[{str(index)[1:-1]}\] is {bad}"):
            fc.schedule(benefit, method=method)


@pytest.mark.parametrize(
    "options",
    [
        {"method": "best"},
        {"method": None},
        {"fraction": 0},
        {"fraction": 1.5},
        {"fraction": math.nan},
        {"blanking": "no"},
        {"time_limit": -1},
        {"time_limit": "1"},
        {"rel_gap": -1e-3},
        {"rel_gap": math.nan},
        {"start": [[0, 1]]},
        {"home": [0, 0, 1, 1]},
        {"home": [0, 1], "method": "uncoordinated"},
        {"home": [0, 1, 2, 0], "method": "uncoordinated"},
        {"progress": 3},
        *({"max_zones": bad} for bad in (-1, 1.5, math.nan, True, "2", [1, 2], [[1], [1, 2]])),
        *({"max_users": bad} for bad in ([1, 1, 1, 1], [1, -1], [1, None])),
        *({"weights": bad} for bad in (2, [1, 2], [1, 1, 1, -1], [1, 1, 1, math.nan], [1e308] * 4)),
    ],
    ids=str,
)
def test_a_bad_option_is_named(backend, options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))}"):
        fc.schedule(GOOD, **options)


@pytest.mark.parametrize("method", fc.METHODS)
def test_an_impossible_frame_says_why_and_blanking_allows_it(backend, method):
    lone = np.where(np.arange(3)[:, None, None] == 0, np.ones((3, 2, 1)), -math.inf)
    for benefit, reason in [
        (np.ones((3, 7, 2)), "3 users cannot fill 7 stations.*blanking=True"),
        (np.where(np.arange(3) == 2, -math.inf, GOOD), "forbidden from zone 2 of station 0"),
        (lone, "forbidden associations leave no schedule"),
    ]:
        with pytest.raises(fc.InfeasibleError, match=reason):
            fc.schedule(benefit, method=method)
        assert fc.schedule(benefit, method=method, blanking=True).assignment.min() == -1


@pytest.mark.parametrize("method", fc.METHODS)
def test_every_kind_of_array_gives_the_same_schedule_and_stays_unchanged(method):
    frozen = GOOD.copy()
    frozen.flags.writeable = False
    unaligned = np.frombuffer(b"." + GOOD.tobytes(), offset=1).reshape(GOOD.shape)
    forms = [GOOD.tolist(), frozen, unaligned, np.asfortranarray(GOOD), GOOD.repeat(2, 0)[::2]]
    forms += [GOOD.astype(kind) for kind in ("f4", "f2", "i1", "u8", ">f8", object)]
    for form in forms:
        assert fc.schedule(form, method=method) == fc.schedule(GOOD, method=method)
        assert np.array_equal(form, np.arange(24).reshape(4, 2, 3) % 7)


def test_no_kind_of_array_or_option_compiles_a_second_kernel():
    from fastclique.scheduling._kernels.greedy import greedy
    from fastclique.scheduling._kernels.opening import first_pass

    for method in ("optimal", "greedy"):
        fc.schedule(GOOD.astype("f4"), method=method, rel_gap=0, blanking=np.True_)
        fc.schedule(np.broadcast_to(1.0, (3, 2, 2)), method=method, time_limit=1)
    assert len(first_pass.signatures) == len(greedy.signatures) == 1


def test_a_network_stands_for_its_rates(backend):
    net, weights = fc.hex_network(5, 3, 2, seed=1), np.arange(5)
    assert fc.schedule(net) == fc.schedule(net.rates())
    assert fc.schedule(net, weights=weights) == fc.schedule(net.rates() * weights[:, None, None])
    twin = reference.schedule(net, weights=weights, max_zones=1, blanking=True)
    plan = fc.schedule(net, weights=weights, max_zones=1, blanking=True)
    assert twin.value == pytest.approx(plan.value)


def test_a_weight_of_zero_lifts_no_ban(backend):
    plan = fc.schedule([[[-math.inf]], [[-1.0]]], weights=[0, 2])
    assert (plan.assignment.tolist(), plan.value) == ([[1]], -2)


def test_a_schedule_is_frozen_and_pickles():
    plan = fc.schedule(GOOD)
    assert pickle.loads(pickle.dumps(plan)) == plan
    with pytest.raises(AttributeError):
        plan.value = 0
    for array in (plan.assignment, plan.station, plan.prices):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0

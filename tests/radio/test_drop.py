import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import cdist, pdist

import fastclique as fc


def shadowing_db(net, model="sui-b", **options):
    loss_db = fc.path_loss_db(cdist(net.user_xy, net.station_xy), model, **options)
    return (-10 * np.log10(net.mean_gain) - loss_db).ravel()


def at_distance(distance_m, **options):
    return fc.hex_network(stations=1, zones=1, user_xy=[[distance_m, 0]] * 20_000, **options)


def test_the_defaults_are_the_papers_table():
    net = fc.hex_network()
    assert net.gain.shape == (100, 21, 5)
    assert pdist(net.station_xy).min() == pytest.approx(500)
    assert 10 * np.log10(net.power * 1000 / 2e6) == pytest.approx(-42.6)
    assert 10 * np.log10(net.noise * 1000 / 2e6) == pytest.approx(-168.6)
    assert shadowing_db(fc.hex_network(shadowing_db=0)) == pytest.approx(0, abs=1e-9)


def test_a_drop_depends_on_its_seed_alone():
    seed = np.random.SeedSequence(5)
    assert fc.hex_network(seed=seed) == fc.hex_network(seed=seed) == fc.hex_network(seed=5)
    assert fc.hex_network(seed=5) != fc.hex_network(seed=6)
    assert fc.hex_network(seed=None) != fc.hex_network(seed=None)


def test_drops_that_differ_in_shadowing_share_positions_and_fading():
    low, high = fc.hex_network(shadowing_db=0), fc.hex_network(shadowing_db=12)
    assert np.array_equal(low.user_xy, high.user_xy)
    np.testing.assert_allclose(*(net.gain / net.mean_gain[..., None] for net in (low, high)))


@pytest.mark.parametrize(
    ("model", "asked_db", "spread_db"),
    [("sui-a", None, 10.6), ("sui-b", None, 9.6), ("sui-c", None, 8.2), ("sui-b", 3, 3)],
)
def test_shadowing_is_normal_in_decibels_and_belongs_to_the_link(model, asked_db, spread_db):
    net = fc.hex_network(2000, model=model, shadowing_db=asked_db, fading=False)
    shadow_db = shadowing_db(net, model)
    assert shadow_db.std() == pytest.approx(spread_db, rel=0.015)
    assert stats.kstest(shadow_db / spread_db, "norm").pvalue > 0.01
    assert abs(np.corrcoef(shadow_db[1:], shadow_db[:-1])[0, 1]) < 0.02
    assert (net.gain == net.mean_gain[..., None]).all()


@pytest.mark.parametrize(("model", "range_m", "blocked_db"), [("uma", 63, 6), ("umi", 36, 7.82)])
def test_urban_links_are_in_sight_and_shadowed_as_the_model_says(model, range_m, blocked_db):
    unshadowed = shadowing_db(at_distance(100, model=model, shadowing_db=0), model)
    in_sight = unshadowed < -1
    assert in_sight.mean() == pytest.approx(0.18 + 0.82 * np.exp(-100 / range_m), abs=0.01)
    shadow_db = shadowing_db(at_distance(100, model=model), model)
    assert shadow_db[in_sight].std() == pytest.approx(4, rel=0.03)
    assert shadow_db[~in_sight].std() == pytest.approx(blocked_db, rel=0.03)
    near = at_distance(18, model=model, shadowing_db=0)
    assert shadowing_db(near, model, line_of_sight=True) == pytest.approx(0, abs=1e-9)


def test_own_positions_are_kept_even_under_a_mast():
    user_xy, station_xy = [[0, 0], [250, 0]], [[0, 0], [750, 0], [0, 9]]
    net = fc.hex_network(user_xy=user_xy, station_xy=station_xy, shadowing_db=0)
    assert (net.user_xy.tolist(), net.station_xy.tolist()) == (user_xy, station_xy)
    assert -10 * np.log10(net.mean_gain[1, :2]) == pytest.approx([95.8783, 109.0483], abs=1e-4)
    assert net.mean_gain.max() < 1e-6


def test_soft_reuse_raises_other_zones_at_each_neighbour_for_the_same_total():
    plain, soft = fc.hex_network(zones=6), fc.hex_network(zones=6, soft_reuse_db=10)
    np.testing.assert_allclose(soft.power.sum(axis=1), plain.power.sum(axis=1))
    np.testing.assert_allclose(soft.power.max(axis=1) / soft.power.min(axis=1), 10)
    raised = soft.power > plain.power
    assert (raised.sum(axis=1) == 2).all()
    assert not (raised @ raised.T)[np.isclose(cdist(soft.station_xy, soft.station_xy), 500)].any()


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"users": 0}, "users is 0: it must be at least 1"),
        ({"stations": 2.5}, "stations is 2.5: it must be a whole number"),
        ({"zones": -1}, "zones is -1"),
        ({"users": 10**12}, "users × stations × zones.*limit"),
        ({"users": 1, "stations": 10**6}, "stations is 1,000,000: the limit"),
        ({"shadowing_db": -1}, "shadowing_db is -1"),
        ({"spacing_m": 0}, "spacing_m is 0"),
        ({"power_dbm_per_hz": np.nan}, "power_dbm_per_hz is NaN"),
        ({"soft_reuse_db": 1e4}, "soft_reuse_db is 10000"),
        ({"users": 3, "user_xy": [[0, 0]]}, r"user_xy has shape \(1, 2\)"),
        ({"station_xy": [[0, 0]], "wrap": True}, "wrap needs the hexagonal grid"),
        ({"seed": -1}, "seed is -1"),
    ],
)
def test_bad_options_are_refused_by_name(fault, message):
    with pytest.raises(ValueError, match=message):
        fc.hex_network(**fault)

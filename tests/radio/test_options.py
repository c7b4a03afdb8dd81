"""Sectors, buildings, laws of one's own, and the arguments that are easily misunderstood."""

import dataclasses
import pickle

import numpy as np
import pytest

import fastclique as fc
from fastclique.radio._indoor import draw_indoors
from tests.processes import output

pytestmark = pytest.mark.filterwarnings("error")


def flat(distance_m):
    return np.full(distance_m.shape, 100.0)


def antenna_db(user_xy, **options):
    net = fc.hex_network(user_xy=user_xy, station_xy=[[0, 0]], sectors=3, model=flat, **options)
    return 10 * np.log10(net.mean_gain) + 100


def toward(azimuth_deg, below_deg):
    distance_m = 23.5 / np.tan(np.radians(below_deg))
    return distance_m * np.array([np.cos(np.radians(azimuth_deg)), np.sin(np.radians(azimuth_deg))])


def test_a_sector_has_3gpps_gain_ahead_at_its_half_power_angle_and_behind():
    ahead_db = 8 - 12 * (12 / 65) ** 2 + 10
    gain_db = antenna_db([toward(azimuth, 12) for azimuth in (30, 62.5, 210, 150, 270)])
    assert gain_db[:3, 0] == pytest.approx([ahead_db, ahead_db - 3, 8 - 30 + 10])
    assert (gain_db[3, 1], gain_db[4, 2]) == pytest.approx((ahead_db, ahead_db))


def test_tilt_steers_the_column_and_one_element_has_none():
    user_xy, element_db = [toward(30, 5)], 8 - 12 * (5 / 65) ** 2
    assert antenna_db(user_xy, tilt_deg=5)[0, 0] == pytest.approx(element_db + 10)
    assert antenna_db(user_xy, antenna_elements=1)[0, 0] == pytest.approx(element_db)


def test_a_sites_sectors_share_its_place_its_sight_and_its_shadowing():
    options = {"users": 200, "stations": 21, "sectors": 3, "wrap": True}
    net = fc.hex_network(model="uma", **options)
    path = (net.mean_gain / fc.hex_network(model=flat, **options).mean_gain).reshape(200, 7, 3)
    np.testing.assert_allclose(path, path[..., :1].repeat(3, axis=2))
    assert np.array_equal(net.station_xy[::3], fc.hex_network(1, 7).station_xy)
    assert net.station_azimuth_deg.tolist() == [30, 150, 270] * 7
    assert abs(np.linalg.det(net.wrap_m)) == pytest.approx(7 * 500**2 * np.sqrt(3) / 2)


def test_indoor_users_have_floors_depths_and_walls():
    inside, height_m, depth_m, loss_db = draw_indoors(
        50_000, 0.8, 1.5, 6e9, np.random.default_rng(0)
    )
    assert inside.mean() == pytest.approx(0.8, abs=0.01)
    assert set(height_m.ravel()) == {1.5 + 3 * floor for floor in range(8)}
    assert height_m[inside].mean() == pytest.approx(9, abs=0.1)
    assert depth_m[inside].mean() == pytest.approx(25 / 3, abs=0.1)
    assert loss_db[inside].mean() == pytest.approx((13.40 + 30.69) / 2 + 25 / 6, abs=0.15)
    assert not depth_m[~inside].any() and not loss_db[~inside].any()


def test_new_options_leave_the_other_users_draws_as_they_were():
    plain = fc.hex_network(400, 7, model="umi")
    apart = fc.hex_network(400, 7, model="umi", min_distance_m=100)

    def nearest_m(net):
        return np.linalg.norm(net.user_xy[:, None] - net.station_xy, axis=2).min(axis=1)

    kept = nearest_m(plain) >= 100
    assert nearest_m(apart).min() >= 100 and 0 < kept.sum() < 400
    assert np.array_equal(apart.gain[kept], plain.gain[kept])
    half = fc.hex_network(400, 7, model="umi", indoor_share=0.5)
    assert (half.gain == plain.gain).all(axis=(1, 2)).mean() == pytest.approx(0.5, abs=0.08)


def test_a_law_of_ones_own_gives_the_drop_of_the_model_that_it_copies():
    assert fc.hex_network(model=fc.path_loss_db, shadowing_db=9.6) == fc.hex_network()
    with pytest.warns(UserWarning, match="looks like a gain"):
        fc.hex_network(model=lambda distance_m: distance_m**-3.5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"carrier_hz": 28e9}, "carrier_hz of 2.8e.10 is outside the range of model 'sui-b'"),
        ({"spacing_m": 30_000}, "distance_m of .* made for 0 to 8000"),
        ({"model": "umi", "station_height_m": 25}, "station_height_m of 25 .* made for 10[.]"),
        ({"model": "uma", "user_height_m": 24}, "user_height_m of 24 .* 1.5 to 22.5"),
    ],
)
def test_a_model_warns_outside_its_range(options, message):
    with pytest.warns(UserWarning, match=message):
        fc.hex_network(**options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fading": "none"}, "fading is 'none': it must be True or False"),
        ({"wrap": "False"}, "wrap is 'False'"),
        ({"sectors": 2}, "a site has 1 or 3"),
        ({"sectors": 3, "stations": 19}, "pass stations=57"),
        ({"sectors": 3, "tilt_deg": 102}, "a tilt of 12"),
        ({"tilt_deg": 6}, "pass sectors=3"),
        ({"indoor_share": 80}, "as 0.8 for 80%"),
        ({"min_distance_m": 400, "users": 2}, "next to no room"),
        ({"min_distance_m": 9, "user_xy": [[3, 4]], "stations": 1}, r"user_xy\[0\] is 5 m"),
        ({"model": lambda distance_m: 100}, "a loss in dB for each"),
        ({"model": lambda distance_m: distance_m * np.nan}, r"loss\[0, 0\] is NaN"),
    ],
)
def test_an_option_without_a_meaning_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        fc.hex_network(**options)


@pytest.mark.parametrize("call", [fc.Network, fc.rates, fc.sinr])
def test_powers_that_could_be_per_station_or_per_zone_warn(call):
    gain = np.ones((2, 3, 3))
    with pytest.warns(UserWarning, match=r"for each zone. For one a station, pass power\[:, None"):
        taken = call(gain, [40, 1, 1], 1.0)
    assert np.all(taken == call(gain, [[40, 1, 1]], 1.0))
    call(gain, [2, 2, 2], 1.0)


def test_each_user_may_have_its_own_noise(backend):
    net = fc.hex_network(5, 3, 4)
    noise = net.noise * np.array([1, 10, 1e3, 1e5, 0.5])
    own = pickle.loads(pickle.dumps(dataclasses.replace(net, noise=noise)))
    for user in range(5):
        alone = fc.rates(net.gain, net.power, noise[user])[user]
        assert np.array_equal(own.rates()[user], alone)
    with pytest.raises(ValueError, match=r"noise\[1\] is 0"):
        fc.rates(net.gain, net.power, [1, 0, 1, 1, 1])


@pytest.mark.parametrize(("spectrum", "spread"), [("clarke", 0.5), ("sui", 0.1739)])
def test_the_speed_of_the_fading_is_that_of_its_spectrum(spectrum, spread):
    """`spread` is the spectrum's mean f². The steady ray has Clarke's, or stands still."""
    net = fc.Network(np.ones((4000, 5, 4)), 1.0, 1.0)
    gains = fc.fading_gains(net, 2.0, doppler_spectrum=spectrum)
    steady = 0.5 * 10 ** (-1.5113 / 10)
    scattered = 1 - steady
    own = 0.5 if spectrum == "clarke" else 0
    expected = 2 * scattered * (scattered * spread + steady * (spread + own))
    speed = (next(gains) - next(gains)) / (2 * np.pi * 2.0 * 1e-3)
    assert np.mean(speed**2) == pytest.approx(expected, rel=0.05)


def test_fading_does_not_depend_on_the_threads_of_blas():
    program = """
import hashlib
net = fc.hex_network(700, 57, 25, wrap=True)
print(hashlib.sha256(net.gain.tobytes() + next(fc.fading_gains(net)).tobytes()).hexdigest())
"""
    assert output(program, OPENBLAS_NUM_THREADS=1) == output(program, OPENBLAS_NUM_THREADS=2)

import numpy as np
import pytest

import fastclique as fc

pytestmark = pytest.mark.filterwarnings("ignore:.*outside the range of model")


@pytest.mark.parametrize(
    ("model", "options", "expected_db"),
    [
        ("sui-a", {}, [72.4478, 97.5496, 111.9840, 126.4184]),
        ("sui-b", {}, [72.4478, 95.8783, 109.0483, 122.2184]),
        ("sui-c", {}, [72.4478, 94.8502, 107.2426, 119.6350]),
        (
            "sui-b",
            {"carrier_hz": 3.5e9, "user_height_m": 1.5},
            [77.3085, 102.2631, 115.4332, 128.6033],
        ),
    ],
)
def test_sui_gives_the_tabulated_losses(model, options, expected_db):
    loss_db = fc.path_loss_db([50, 250, 500, 1000], model, **options)
    assert loss_db == pytest.approx(expected_db, abs=1e-4)


@pytest.mark.parametrize(
    ("model", "line_of_sight", "expected_db"),
    [
        ("uma", True, [72.9380, 86.2362, 109.7252, 137.6794]),
        ("uma", False, [82.5131, 106.1356, 144.7641, 172.0753]),
        ("umi", True, [69.8591, 88.4122, 119.3114, 147.2696]),
        ("umi", False, [76.7563, 107.9432, 143.1886, 167.8617]),
    ],
)
def test_the_urban_models_give_the_test_values_of_ns3(model, line_of_sight, expected_db):
    distance_m = [10, 100, 1000, 5000]
    loss_db = fc.path_loss_db(distance_m, model, carrier_hz=5e9, line_of_sight=line_of_sight)
    assert loss_db == pytest.approx(expected_db, abs=1e-4)


@pytest.mark.parametrize("model", ["sui-a", "sui-b", "sui-c", "uma", "umi"])
def test_loss_rises_without_a_jump_and_is_least_in_line_of_sight(model):
    distance_m = np.r_[0, np.geomspace(1, 5000, 5000)]
    options = {"carrier_hz": 3.5e9, "user_height_m": 9}
    clear_db = fc.path_loss_db(distance_m, model, line_of_sight=True, **options)
    blocked_db = fc.path_loss_db(distance_m[1:], model, **options)
    assert 0 < clear_db[0] <= clear_db[1]
    assert (blocked_db >= clear_db[1:]).all()
    for steps_db in (np.diff(clear_db[1:]), np.diff(blocked_db)):
        assert 0 <= steps_db.min() <= steps_db.max() < 0.05


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"distance_m": [1, -1]}, r"distance_m\[1\] is -1"),
        ({"model": "hata"}, "model is 'hata': choose from sui-a"),
        ({"carrier_hz": 3.5}, "carrier_hz is 3.5: give it in hertz"),
        ({"station_height_m": 900}, "station_height_m is 900"),
        ({"model": "uma", "user_height_m": 1}, "user_height_m is 1"),
    ],
)
def test_input_outside_a_model_is_refused(fault, message):
    with pytest.raises(ValueError, match=message):
        fc.path_loss_db(**{"distance_m": 100, **fault})

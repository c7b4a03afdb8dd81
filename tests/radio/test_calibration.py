import numpy as np
import pytest

import fastclique as fc

PERCENT = np.arange(5, 96)


@pytest.fixture(scope="module", params=["UMa", "UMi"])
def curves(request):
    net = fc.calibration_network(request.param, users=20_000, seed=0)
    served = np.arange(net.users), net.strongest_station(), 0
    levels_db = {"coupling_gain": net.gain[served], "sinr": net.sinr()[served]}
    return request.param, {
        name: np.percentile(10 * np.log10(level), PERCENT) for name, level in levels_db.items()
    }


def test_the_tails_and_the_median_are_within_1_db_of_3gpps(curves):
    published = {
        "UMa": {"coupling_gain": [-150.4, -120.3, -86.0], "sinr": [-9.5, 5.8, 24.7]},
        "UMi": {"coupling_gain": [-142.3, -112.2, -74.8], "sinr": [-7.0, 5.5, 23.9]},
    }
    scenario, ours = curves
    for name, levels_db in published[scenario].items():
        assert ours[name][::45] == pytest.approx(levels_db, abs=1)


def test_every_percentile_from_5_to_95_is_within_1_db_of_the_companies_mean(curves, data):
    path = data / "radio" / "calibration" / "r1_165974_6ghz.csv"
    table = np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")
    scenario, ours = curves
    table = table[table["scenario"] == f"{scenario}-6GHz"]
    for name, levels_db in ours.items():
        mean_db = np.interp(PERCENT, table["cdf_percent"], table[f"{name}_db_mean"])
        assert np.abs(levels_db - mean_db).max() < 1


def test_the_set_up_has_57_sectors_and_takes_changes():
    net = fc.calibration_network("uma")
    assert net.gain.shape == (570, 57, 1) and np.array_equal(net.gain[..., 0], net.mean_gain)
    assert 10 * np.log10(net.power[0, 0] * 1000) == pytest.approx(49)
    assert 10 * np.log10(net.noise * 1000) == pytest.approx(-92, abs=0.02)
    faded = fc.calibration_network("uma", zones=4, fading=True)
    assert faded.zones == 4 and np.array_equal(faded.mean_gain, net.mean_gain)
    with pytest.raises(ValueError, match="scenario is 'rma': choose from uma, umi"):
        fc.calibration_network("rma")

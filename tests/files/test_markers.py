import numpy as np
import pytest

import fastclique as fc

pytestmark = pytest.mark.filterwarnings("error")

RADIO = {"power_dbm": 30, "noise_dbm": -100}
RSRP = np.random.default_rng(0).uniform(-100, -50, (20, 4)).round(1)
LINKS = {"rsrp_dbm": RSRP, "pathloss_db": 30 - RSRP, "gain": 10 ** (RSRP / 10 - 3)}


@pytest.fixture(params=["table", "array"])
def saved(request, table, npz):
    def saved(unit, values):
        if request.param == "array":
            return npz(**{unit: values})
        return table("A,B,C,D\n" + "\n".join(",".join(map(str, row)) for row in values))

    return saved


@pytest.mark.parametrize(
    ("unit", "marker", "rows"),
    [
        ("rsrp_dbm", 100, 1),
        ("rsrp_dbm", 0, 1),
        ("rsrp_dbm", -1, 1),
        ("rsrp_dbm", -999, 1),
        ("rsrp_dbm", -101, 12),
        ("rsrp_dbm", np.nan, 1),
        ("pathloss_db", 0, 1),
        ("pathloss_db", -1, 1),
        ("pathloss_db", 9999, 1),
        ("gain", -1, 1),
        ("gain", 999, 1),
    ],
)
def test_a_marker_is_caught_until_it_is_declared(saved, unit, marker, rows):
    values, expected = LINKS[unit].copy(), LINKS["gain"].copy()
    values[3 : 3 + rows, 2], expected[3 : 3 + rows, 2] = marker, 0
    path = saved(unit, values)
    with pytest.raises(
        fc.FormatError, match=rf"(?i)(line 5, column 'C'|\[3, 2, 0\]).*not_heard={marker}\b"
    ):
        fc.read_network(path, unit=unit, **RADIO)
    net = fc.read_network(path, unit=unit, not_heard=marker, **RADIO)
    np.testing.assert_allclose(net.gain[:, :, 0], expected, rtol=1e-12)


def test_a_value_that_looks_like_a_marker_can_be_trusted(table):
    options = {"unit": "rsrp_dbm", "trust_values": True, **RADIO}
    assert fc.read_network(table("user,A\nann,30"), **options).gain.item() == 1


def test_levels_of_the_wrong_sign_are_pointed_out(npz):
    with pytest.raises(fc.FormatError, match="check their sign"):
        fc.read_network(npz(pathloss_db=RSRP), **RADIO)


def test_any_number_is_a_benefit_so_a_likely_marker_only_warns(npz):
    with pytest.warns(UserWarning, match="not_heard=-999"):
        assert fc.read_benefit(npz(benefit=[[1, -999]])).array.min() == -999


def test_markers_may_be_words_and_several(table):
    path = table("user;A;B;C;D\nann;N/A;-;100,0;2")
    read = fc.read_benefit(path, unit="benefit", not_heard=["n/a", "-", 100])
    assert read.array.ravel().tolist() == [-np.inf] * 3 + [2]


def test_a_marker_is_rounded_as_the_array_rounded_it(npz):
    read = fc.read_benefit(npz(benefit=np.float32([[1, -99.9]])), not_heard=-99.9)
    assert read.array.ravel().tolist() == [1, -np.inf]


@pytest.mark.parametrize("seed", range(20))
def test_levels_rounded_to_whole_decibels_raise_no_false_alarm(npz, seed):
    gain = fc.hex_network(users=5 + 10 * seed, stations=7, zones=1, seed=seed).gain
    loss_db = np.round(-10 * np.log10(gain))
    net = fc.read_network(npz(pathloss_db=loss_db), **RADIO)
    np.testing.assert_allclose(net.gain, gain, rtol=0.13)

import gzip
import itertools
import pickle

import numpy as np
import pytest

import fastclique as fc

pytestmark = pytest.mark.filterwarnings("error")

GAIN = np.arange(1.0, 25).reshape(4, 3, 2) * 1e-9
POWER = np.arange(1.0, 7).reshape(3, 2)
RADIO = {"power": POWER, "noise": 1e-10}
NETWORK = fc.Network(GAIN, **RADIO)
DBM = {"power_dbm": 30, "noise_dbm": -70}


def test_gain_power_and_noise_make_a_network(npz):
    assert fc.read_network(npz(gain=GAIN, **RADIO)) == NETWORK


@pytest.mark.parametrize(
    "links",
    [
        {"h": np.sqrt(GAIN) * np.exp(1j)},
        {"h": -np.sqrt(GAIN)},
        {"gain": np.sqrt(GAIN) * 1j},
        {"GAIN": np.asfortranarray(GAIN).astype(">f8")},
        {"gain_db": 10 * np.log10(GAIN)},
        {"pathloss_db": -10 * np.log10(GAIN)},
        {"rsrp_dbm": 10 * np.log10(GAIN * POWER) + 30},
    ],
)
def test_every_unit_gives_the_same_gains(npz, links):
    np.testing.assert_allclose(fc.read_network(npz(**links, **RADIO)).gain, GAIN, rtol=1e-12)


def test_single_precision_channels_are_squared_in_double(npz):
    path = npz(h=np.full((1, 1, 1), 1e-25, np.complex64), power=1, noise=1)
    assert fc.read_network(path).gain.item() == pytest.approx(1e-50, rel=1e-6, abs=0)


def test_decibels_may_be_in_the_file_and_options_override_it(npz):
    path = npz(gain=GAIN, power_dbm=40, noise_dbm=-70, sinr_gap_db=10)
    own, given = fc.read_network(path), fc.read_network(path, power_dbm=20, sinr_gap_db=0)
    assert (own.power[0, 0], own.noise * 1e10, own.sinr_gap) == pytest.approx((10, 1, 10))
    assert (given.power[0, 0], given.sinr_gap) == pytest.approx((0.1, 1))


def test_fields_name_other_variables(npz):
    path = npz(G=GAIN, P=POWER, N0=1e-10, gain=GAIN * 2)
    assert fc.read_network(path, fields={"gain": "G", "power": "P", "noise": "N0"}) == NETWORK


def test_ready_benefits_keep_their_values_and_names(npz):
    benefit = np.array([[[1.5], [-np.inf]], [[-2], [0]]])
    read = fc.read_benefit(npz(benefit=benefit, user_names=["a", "é"], station_names=[7, 9]))
    assert np.array_equal(read, benefit)
    assert (read.user_names, read.station_names, read.network) == (("a", "é"), ("7", "9"), None)
    assert np.array_equal(pickle.loads(pickle.dumps(read)), benefit)


def test_ready_benefits_are_no_network(npz):
    with pytest.raises(fc.FormatError, match="read_benefit"):
        fc.read_network(npz(benefit=GAIN))


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_axes_may_come_in_any_order(npz, order):
    names = [("user", "station", "zone")[axis] for axis in order]
    power = POWER if order.index(1) < order.index(2) else POWER.T
    path = npz(gain=GAIN.transpose(order), power=power, noise=1e-10)
    for axes in (names, ",".join(names), "".join("UBZ"[axis] for axis in order)):
        assert fc.read_network(path, axes=axes) == NETWORK


def test_an_index_among_the_axes_picks_one_slot(npz):
    path = npz(gain=np.stack([GAIN * 2, GAIN]), **RADIO)
    assert fc.read_network(path, axes="1,user,station,zone") == NETWORK


@pytest.mark.parametrize("name", ["h", "cfr", "h_freq"])
def test_sionna_s_six_axes_are_understood(npz, name):
    response = (np.sqrt(GAIN) * 1j)[:, None, :, None, None, :]
    np.testing.assert_allclose(fc.read_network(npz(**{name: response}, **RADIO)).gain, GAIN)


def test_several_antennas_must_be_chosen_from(npz):
    path = npz(h=np.stack([GAIN * 0j, np.sqrt(GAIN)], axis=1)[:, :, :, None, None], **RADIO)
    with pytest.raises(fc.FormatError, match="several antennas"):
        fc.read_network(path)
    np.testing.assert_allclose(fc.read_network(path, axes="user,1,station,0,0,zone").gain, GAIN)


def test_a_power_that_fits_two_ways_needs_its_axis(npz):
    path = npz(gain=GAIN[:, :2], power=[1, 2], noise=1)
    with pytest.raises(fc.FormatError, match=r'two ways.*power_axes="station"'):
        fc.read_network(path)
    assert fc.read_network(path, power_axes="station").power.tolist() == [[1, 1], [2, 2]]
    assert fc.read_network(path, power_axes="zone").power.tolist() == [[1, 2], [1, 2]]


def test_gains_without_zones_take_them_from_the_power_or_the_option(npz):
    flat = GAIN[:, :, :1]
    assert fc.read_network(npz(gain=flat[..., 0], **RADIO)) == fc.Network(
        flat.repeat(2, 2), **RADIO
    )
    assert np.array_equal(fc.read_network(npz(gain=flat), zones=5, **DBM).gain, flat.repeat(5, 2))


def test_a_bare_array_is_gains_if_noise_is_given_and_else_benefits(tmp_path):
    np.save(tmp_path / "a.npy", GAIN)
    assert np.array_equal(fc.read_network(tmp_path / "a.npy", **DBM).gain, GAIN)
    assert np.array_equal(fc.read_benefit(tmp_path / "a.npy", unit="benefit"), GAIN)
    with pytest.warns(UserWarning, match="looks like gains"):
        fc.read_benefit(tmp_path / "a.npy")


def test_dropping_unheard_stations_keeps_the_others_numbers_and_powers(npz):
    path = npz(gain=GAIN * [[1], [0], [1]], station_xy=POWER, **RADIO)
    net = fc.read_network(path, drop_unheard=True)
    assert net.station_names == ("0", "2")
    assert net.power.tolist() == net.station_xy.tolist() == [[1, 2], [5, 6]]


def test_positions_that_do_not_fit_hint_at_swapped_axes(npz):
    with pytest.warns(UserWarning, match=r"user_xy is left out.*axes="):
        fc.read_network(npz(gain=GAIN.swapaxes(0, 1), user_xy=np.ones((4, 2))), **DBM)


def test_the_content_tells_the_format_even_if_gzipped(npz, table):
    content = npz(gain=GAIN, **RADIO).read_bytes()
    assert fc.read_network(table(content, "site.csv")) == NETWORK
    assert fc.read_network(table(gzip.compress(content), "site.npz.gz")) == NETWORK


@pytest.mark.parametrize(
    ("arrays", "options", "message"),
    [
        ({"G": GAIN, **RADIO}, {}, r"holds 'G', 'power', 'noise'.*fields=\{\"gain\""),
        ({"gain": GAIN, "benefit": GAIN}, {}, "could each be the links"),
        ({"gain": GAIN}, {"fields": {"gain": "G"}}, "no one variable is named 'G'"),
        ({"gain": GAIN}, {"fields": {"user": "G"}}, "no field 'user'"),
        ({"gain": GAIN}, {}, "no power and no noise.*power_dbm=.*noise_dbm="),
        ({"gain": GAIN, "power": 1, "noise": -95}, {}, "may be in dB.*noise_dbm"),
        ({"gain": GAIN, "power": 1, "noise": 0}, {}, "noise"),
        ({"gain": GAIN, "power_dbm": 3, **RADIO}, {}, "both give the power"),
        ({"gain": GAIN.swapaxes(0, 1), **RADIO}, {}, 'axes="station,user,zone"'),
        ({"gain": -GAIN, **RADIO}, {}, r"gain\[0, 0, 0\].*gain_db"),
        ({"benefit": [[1, np.nan]]}, {}, r"benefit\[0, 1, 0\].* is NaN.*not_heard=NaN"),
        ({"benefit": GAIN * 1j}, {}, "is complex"),
        ({"benefit": [["1"]]}, {}, "plain numbers"),
        ({"benefit": np.ones(3)}, {}, r"shape \(3,\)"),
        ({"benefit": np.ones((0, 2, 2))}, {}, "is empty"),
        ({"benefit": GAIN}, {"axes": "user,station"}, "names 2 axes"),
        ({"benefit": GAIN}, {"axes": "user,station,2"}, "no index 2"),
        ({"benefit": GAIN, "user_names": list("abc")}, {}, "3 names.*4 entries.*axes="),
        ({"benefit": GAIN, "user_names": list("abca")}, {}, "a name twice"),
        ({"benefit": GAIN}, {"zones": 3}, "2 zones of its own"),
        ({"benefit": GAIN}, {"noise_dbm": -90}, "noise_dbm=... does not apply to ready benefits"),
        ({"benefit": GAIN}, {"sheet": "A"}, "sheet=... does not apply to an array file"),
    ],
)
def test_a_doubtful_file_is_refused_with_its_name_and_the_cause(npz, arrays, options, message):
    with pytest.raises(fc.FormatError, match=f"site.npz: .*{message}"):
        fc.read_benefit(npz(**arrays), **options)


@pytest.mark.parametrize(
    "options",
    [
        {"axes": "user,user,zone"},
        {"axes": "user,0,zone"},
        {"axes": 3},
        {"zones": 0},
        {"zones": 1.5},
        {"unit": "dB"},
        {"noise_dbm": float("nan")},
        {"fields": ["gain"]},
        {"not_heard": "n/a"},
    ],
)
def test_a_bad_option_is_named(npz, options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))} is"):
        fc.read_network(npz(gain=GAIN, **RADIO), **options)


def test_an_unknown_option_lists_the_known_ones(npz):
    with pytest.raises(TypeError, match="no option 'noise', only noise_dbm"):
        fc.read_network(npz(gain=GAIN), noise=1)


class Trap:
    """Unpickling this makes a file."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_nothing_is_ever_unpickled(npz, table, tmp_path):
    trap = np.array([Trap(tmp_path / "sprung")])
    np.save(tmp_path / "a.npy", trap)
    for path in (npz(gain=trap), tmp_path / "a.npy", table(pickle.dumps(trap), "b.npy")):
        with pytest.raises(fc.FormatError, match="could run code"):
            fc.read_network(path)
    assert fc.read_network(npz(gain=GAIN, notes=trap, **RADIO)) == NETWORK
    assert not (tmp_path / "sprung").exists()


def test_a_second_array_appended_to_a_npy_is_not_passed_over(tmp_path):
    with (tmp_path / "a.npy").open("wb") as file:
        np.save(file, GAIN)
        np.save(file, GAIN)
    with pytest.raises(fc.FormatError, match="its shape needs 192 bytes"):
        fc.read_benefit(tmp_path / "a.npy")


@pytest.mark.parametrize(
    "name", ["network_v1.npz", "octave_struct.mat", "hdf5storage_v73.mat", "libreoffice.xlsx"]
)
def test_a_binary_file_cut_short_anywhere_is_refused(samples, table, name):
    content = (samples / name).read_bytes()
    cuts = 8 if "v73" in name else 40  # Each HDF5 file starts a process.
    for size in np.linspace(0, len(content) - 1, cuts, dtype=int):
        with pytest.raises(fc.FormatError, match=r"damaged|empty"):
            fc.read_network(table(content[:size], name))


@pytest.mark.parametrize(
    ("start", "advice"),
    [
        (b"\xd0\xcf\x11\xe0", "Save it as plain .xlsx"),
        (b"# Created by Octave", "save -v7"),
        (b"Octave-1-L", "save -v7"),
        (b"\x89HDF\r\n", "damaged"),
        (b"PAR1", "Parquet"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary data"),
    ],
)
def test_a_foreign_format_is_named(table, start, advice):
    with pytest.raises(fc.FormatError, match=advice):
        fc.read_network(table(start + bytes(200), "file"))


def test_power_under_another_name_is_asked_for_by_name(npz):
    with pytest.raises(fc.FormatError, match=r'no power.*fields=\{"power": "NAME"\}'):
        fc.read_network(npz(gain=[[1e-9]], P=1, noise=1e-12))

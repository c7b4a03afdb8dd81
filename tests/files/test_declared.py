"""What a network file says of itself, in names, titles and notes, is honoured or checked."""

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat, savemat

import fastclique as fc
from tests.files.test_arrays import DBM, GAIN, NETWORK, POWER, RADIO

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

RSRP = {"unit": "rsrp_dbm", "noise_dbm": -95}
SURVEY = "u1,-71,-93,{}\nu2,-88,-76,{}\nu3,-84,-82,{}\n"


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Best RSRP", (-70, -75, -80)),
        ("servingRsrp", (-70, -75, -80)),
        ("SINR_cell_1", (-1, -2, -3)),
        ("Beste", (-71, -76, -82)),
        ("Pire", (-93, -88, -84)),
        ("Moyenne", (-82, -82, -83)),
    ],
)
def test_a_summary_is_not_taken_for_a_station(table, title, cells):
    path = table(f"UE,Cell 1 RSRP,Cell 2 RSRP,{title}\n" + SURVEY.format(*cells))
    with pytest.raises(fc.FormatError, match=f"'{title}'.*ignore_columns=.*station_columns="):
        fc.read_network(path, **RSRP)
    assert fc.read_network(path, ignore_columns=title, **RSRP).stations == 2


def test_among_benefits_a_column_that_is_a_sum_only_draws_a_warning(table):
    with pytest.warns(UserWarning, match="'Both' is always the sum"):
        read = fc.read_benefit(
            table("user,Nord,West,Both\na,1,2,3\nb,4,1,5\nc,2,7,9"), unit="benefit"
        )
    assert read.station_names == ("Nord", "West", "Both")


def test_a_word_that_every_title_has_is_no_summary(table):
    assert fc.read_network(table("UE,Mean RSRP A,Mean RSRP B\nu1,-71,-93\n"), **RSRP).stations == 2


def test_formulas_saved_with_a_stand_in_0_are_refused(samples):
    with pytest.raises(fc.FormatError, match=r"line 2.*formula whose result is not saved"):
        fc.read_benefit(samples / "unsaved_formulas.xlsx")
    assert not fc.read_benefit(samples / "unsaved_formulas.xlsx", trust_values=True).array.any()


def test_sionna_s_name_brings_back_the_axes_that_matlab_dropped(samples, tmp_path):
    cfr = loadmat(samples / "one_frequency.mat")["cfr"]
    net = fc.read_network(samples / "one_frequency.mat")
    np.testing.assert_allclose(net.gain, abs(cfr).reshape(4, 3, 1) ** 2)
    savemat(tmp_path / "a.mat", {"cfr": GAIN * 1j, **RADIO})
    with pytest.warns(UserWarning, match=r'"user,station,zone".*"user,0,station"'):
        assert fc.read_network(tmp_path / "a.mat").gain.shape == GAIN.shape


def test_text_in_a_structure_gives_names(samples):
    assert fc.read_network(samples / "names_in_struct.mat").user_names == ("ue-a", "ue-b", "ue-c")


def test_each_cell_of_a_radio_map_is_a_user_once_the_axes_are_given(npz):
    path, fields = npz(path_gain=GAIN, power=1, noise=1e-12), {"gain": "path_gain"}
    with pytest.raises(fc.FormatError, match=r'"station,y,x".*"user,station,zone"'):
        fc.read_network(path, fields=fields)
    net = fc.read_network(path, fields=fields, axes="station,y,x")
    assert np.array_equal(net.gain[:, :, 0], GAIN.reshape(4, 6).T)


def test_sionna_s_seven_axes_give_the_mean_gain_over_a_slot_s_symbols(npz):
    symbols = np.sqrt(GAIN)[None, :, None, :, None, None, :] * np.sqrt([[0.5], [1.5]]) * 1j
    np.testing.assert_allclose(fc.read_network(npz(h_freq=symbols, **RADIO)).gain, GAIN)


def test_a_normalised_channel_beside_real_powers_is_pointed_out(npz):
    with pytest.warns(UserWarning, match=r"looks normalised.*138 dB"):
        fc.read_network(npz(gain=np.ones((2, 2, 1)), power_dbm=43, noise_dbm=-95))
    assert fc.read_network(npz(gain=np.ones((2, 2, 1)), power=100, noise=1)).users == 2


@pytest.mark.parametrize("fields", [{}, {"pathloss_db": "pathLoss"}])
def test_negative_losses_are_said_to_be_gains(table, fields):
    path = table("user,station,pathLoss\nu1,A,-90\nu1,B,-100\n")
    with pytest.raises(fc.FormatError, match=r'gains in dB.*fields=\{"gain_db": "pathLoss"\}'):
        fc.read_network(path, fields=fields, **DBM)
    net = fc.read_network(path, fields={"gain_db": "pathLoss"}, **DBM)
    np.testing.assert_allclose(net.gain.ravel(), [1e-9, 1e-10])


def test_positive_gains_are_said_to_be_losses(npz):
    with pytest.raises(fc.FormatError, match=r'path losses in dB.*\{"pathloss_db": "gain_db"\}'):
        fc.read_network(npz(gain_db=[[80, 95]]), **DBM)


def test_a_unit_in_a_name_is_checked(npz, table):
    with pytest.warns(UserWarning, match="'P_dBm' says dbm, but was read as power"):
        fc.read_network(npz(gain=GAIN, P_dBm=43, noise=1e-12), fields={"power": "P_dBm"})
    with pytest.warns(UserWarning, match="says dbw"):
        fc.read_network(table("user,A (dBW),B (dBW)\nann,-70,-80\n"), **RSRP)


def test_a_file_s_own_axes_and_counts_are_heeded(npz):
    assert fc.read_network(npz(gain=GAIN.T, axes="zone,station,user", **RADIO)) == NETWORK
    with pytest.warns(UserWarning, match="num_users is not 2"):
        fc.read_network(npz(gain=GAIN.T, num_users=4), **DBM)


def test_plain_hdf5_has_numpy_s_axes_unless_it_labels_them(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.update(gain=GAIN, **RADIO)
    assert fc.read_network(tmp_path / "a.h5") == NETWORK
    with h5py.File(tmp_path / "a.h5", "w") as file:
        site = file.create_group("site")
        site.update(h=np.sqrt(GAIN).swapaxes(0, 1) * 1j, power=POWER, station_names=["A", "B", "Ü"])
        site.attrs["noise_dbm"] = -70
        for axis, label in zip(site["h"].dims, ["tx", "rx", "subcarrier"], strict=True):
            axis.label = label
    net = fc.read_network(tmp_path / "a.h5")
    np.testing.assert_allclose(net.rates(), NETWORK.rates())
    assert net.station_names == ("A", "B", "Ü")


def test_columns_and_notes_give_noise_and_power(table):
    rows = "ann,A,1e-9,40,-90\nann,B,1e-9,30,-90\nbob,A,1e-9,40,-80\n"
    net = fc.read_network(table("user,station,gain,Power (dBm),noise_dbm\n" + rows))
    np.testing.assert_allclose([*net.power.ravel(), *net.noise], [10, 1, 1e-12, 1e-11])
    with pytest.raises(fc.FormatError, match=r"line 2, column 'noise_dbm'.*unlike another"):
        fc.read_network(table("user,station,gain,power_dbm,noise_dbm\n" + rows + "ann,C,1,0,-5"))
    noted = fc.read_network(table("# noise_dbm = -90\nuser,station,rsrp_dbm\nann,A,-70\n"))
    assert noted.noise == pytest.approx(1e-12, abs=0)
    with pytest.warns(UserWarning, match="speaks of 3 users, but its rows give 1"):
        fc.read_benefit(table("# 3 users, 1 station\nuser,station,benefit\nann,A,1\n"))


@pytest.mark.parametrize(
    "head",
    [
        "user,station,RSRP\n,,dBm",
        "User,Station,RSRP\nID,name,[dBm]",
        ",,RSRP\nuser,station,(dBm)",
        "Link,,Measured\nuser,station,rsrp_dbm",
    ],
)
def test_a_long_table_s_titles_may_take_two_rows(table, head):
    net = fc.read_network(table(f"{head}\nann,A,-60\nann,B,-70\n"), noise_dbm=-95)
    np.testing.assert_allclose(net.gain.ravel(), [1e-9, 1e-10])


@pytest.mark.parametrize(
    "head",
    [
        "user,A,B\n,dBm,dBm",
        "UE,A,B\n,RSRP,RSRP",
        "user,RSRP (dBm),\n,A,B",
        ",RSRP,RSRP\nuser,A,B",
    ],
)
def test_a_wide_table_s_titles_may_take_two_rows(table, head):
    net = fc.read_network(table(f"{head}\nann,-60,-70\nbob,-80,-90\n"), **RSRP)
    assert (net.user_names, net.station_names) == (("ann", "bob"), ("A", "B"))
    np.testing.assert_allclose(net.gain.ravel(), [1e-9, 1e-10, 1e-11, 1e-12])


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
@pytest.mark.parametrize("users", [["a", "b", "c", "d"], range(4)])
def test_two_rows_of_titles_may_give_stations_and_zones(tmp_path, name, users):
    path, values = tmp_path / name, np.arange(24.0).reshape(4, 3, 2)
    columns = pd.MultiIndex.from_product([["A", "B", "C"], [0, 1]], names=["station", "zone"])
    frame = pd.DataFrame(values.reshape(4, 6), pd.Index(users, name="user"), columns)
    save = pd.DataFrame.to_csv if name == "a.csv" else pd.DataFrame.to_excel
    for each in (frame, frame.swaplevel(axis=1).sort_index(axis=1)):
        save(each, path)
        assert np.array_equal(fc.read_benefit(path, unit="benefit"), values)
    save(frame.rename_axis(index=None, columns=[None, None]), path)
    with pytest.raises(fc.FormatError, match=r'"station,zone".*"station,station"'):
        fc.read_benefit(path, unit="benefit")
    assert np.array_equal(fc.read_benefit(path, unit="benefit", axes="station,zone"), values)
    assert fc.read_benefit(path, unit="benefit", axes="station,station").array.shape == (4, 6, 1)

import sys

import h5py
import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat

import fastclique as fc
from fastclique.files._arrays import hdf5
from tests.files.test_arrays import GAIN, NETWORK, POWER, RADIO

pytestmark = pytest.mark.filterwarnings("error")

NAMES = ("Zoë", "Ann Lee", "李", "Bob")


def save_v73(path, variables, edit=lambda file: None):
    """As MATLAB does: HDF5 after a header, with axes reversed and at least two of them."""
    with h5py.File(path, "w", userblock_size=512) as file:
        put(file, variables)
        edit(file)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def put(group, variables):
    for name, value in variables.items():
        if isinstance(value, dict):
            group.create_group(name).attrs["MATLAB_class"] = np.bytes_("struct")
            put(group[name], value)
            continue
        array = np.atleast_2d(value).T.copy()
        if array.dtype.kind == "c":
            array = array.view([("real", float), ("imag", float)])
        group.create_dataset(name, data=array, compression="gzip")
        group[name].attrs["MATLAB_class"] = np.bytes_("double")


SAVERS = {
    "v6": savemat,
    "v7": lambda path, variables: savemat(path, variables, do_compression=True),
    "v7.3": save_v73,
}


@pytest.fixture(params=SAVERS)
def mat(request, tmp_path):
    def mat(**variables):
        SAVERS[request.param](tmp_path / "site.mat", variables)
        return tmp_path / "site.mat"

    return mat


def test_gains_keep_matlab_s_axes(mat):
    assert fc.read_network(mat(gain=GAIN, **RADIO)) == NETWORK


def test_complex_channels_are_read(mat):
    net = fc.read_network(mat(H=np.sqrt(GAIN) * np.exp(2j), **RADIO))
    np.testing.assert_allclose(net.gain, GAIN, rtol=1e-14)


def test_a_structure_s_fields_belong_together(mat):
    path = mat(a={"gain": GAIN, **RADIO}, b={"gain": GAIN, "power": 9.0, "noise": 9.0})
    with pytest.raises(fc.FormatError, match=r"'a.gain', 'b.gain' could each"):
        fc.read_network(path)
    assert fc.read_network(path, fields={"gain": "a.gain"}) == NETWORK


def test_a_dropped_trailing_axis_comes_back(mat):
    assert np.array_equal(fc.read_benefit(mat(benefit=GAIN[:, :, 0])), GAIN[:, :, :1])
    one_station = fc.read_benefit(mat(benefit=GAIN[:, 0].T), axes="zone,user,station")
    assert np.array_equal(one_station, GAIN[:, :1])


@pytest.mark.parametrize("shape", [(3, 1), (1, 3)])
def test_a_row_or_a_column_gives_each_station_its_power(mat, shape):
    net = fc.read_network(mat(gain=GAIN, power=POWER[:, 0].reshape(shape), noise=1.0))
    assert net.power.tolist() == [[1, 1], [3, 3], [5, 5]]


def test_octave_s_files_are_read_with_their_names(samples):
    gain = np.arange(1, 25).reshape((4, 3, 2), order="F") * 1e-9
    names = {"user_names": NAMES, "station_names": ["Nord", "Sud", "West"]}
    assert fc.read_network(samples / "octave_v7.mat") == fc.Network(gain, **RADIO, **names)
    np.testing.assert_allclose(fc.read_network(samples / "octave_struct.mat").gain, gain[:, :, :1])


def test_another_program_s_7_3_file_is_read_with_its_names(samples):
    expected = fc.Network(np.arange(1, 25).reshape(4, 3, 2) ** 2, **RADIO, user_names=NAMES)
    assert fc.read_network(samples / "hdf5storage_v73.mat") == expected


@pytest.mark.parametrize(
    ("value", "advice"),
    [(sparse.eye(2), r"full\(x\)"), (np.array([np.ones(2), np.ones(3)], object), "with cat")],
)
def test_a_class_that_cannot_be_read_matters_only_if_it_is_needed(tmp_path, value, advice):
    savemat(tmp_path / "a.mat", {"gain": GAIN, "other": value, **RADIO})
    assert fc.read_network(tmp_path / "a.mat") == NETWORK
    with pytest.raises(fc.FormatError, match=advice):
        fc.read_network(tmp_path / "a.mat", fields={"gain": "other"})


def test_a_damaged_byte_in_a_compressed_variable_never_changes_the_values(tmp_path, table):
    savemat(tmp_path / "a.mat", {"benefit": GAIN}, do_compression=True)
    content = (tmp_path / "a.mat").read_bytes()
    for place in range(128, len(content)):
        changed = content[:place] + bytes([content[place] ^ 0x10]) + content[place + 1 :]
        try:
            read = fc.read_benefit(table(changed, "b.mat"))
        except fc.FormatError:
            continue
        assert np.array_equal(read, GAIN), place


def test_other_files_that_a_7_3_file_points_to_are_never_opened(tmp_path):
    (tmp_path / "raw").write_bytes(bytes(32))

    def edit(file):
        file.create_dataset("benefit", (2, 2), float, external=[(str(tmp_path / "raw"), 0, 32)])

    save_v73(tmp_path / "a.mat", {}, edit)
    with pytest.raises(fc.FormatError, match="stored in other files"):
        fc.read_benefit(tmp_path / "a.mat")


def test_a_crash_of_the_hdf5_library_is_an_error(samples, monkeypatch):
    start = hdf5.start

    def start_and_crash(*arguments):
        worker = start(*arguments)
        worker.kill()
        return worker

    monkeypatch.setattr(hdf5, "start", start_and_crash)
    with pytest.raises(fc.FormatError, match=r"damaged.*crashed or hung"):
        fc.read_network(samples / "hdf5storage_v73.mat")


def test_the_hdf5_library_is_cut_off_when_it_runs_too_long(tmp_path, monkeypatch):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.attrs.update({str(number): 0 for number in range(300)})
        for number in range(30):  # Each path of three steps leads back to the top.
            file[f"loop{number}"] = file
    monkeypatch.setattr(hdf5, "STEP_SECONDS", 0.05)
    with pytest.raises(fc.FormatError, match="crashed or hung"):
        fc.read_network(tmp_path / "a.h5")


def test_without_h5py_the_error_says_what_to_install(samples, monkeypatch):
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(ImportError, match="pip install h5py"):
        fc.read_network(samples / "hdf5storage_v73.mat")

"""Files of our own: networks and schedules."""

import csv
import dataclasses
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import loadmat

import fastclique as fc
from tests.files.test_arrays import GAIN, POWER

pytestmark = pytest.mark.filterwarnings("error")

FULL = fc.Network(
    GAIN,
    POWER,
    noise=1e-10,
    sinr_gap=2.0,
    user_xy=GAIN[:, 0] * 1e9,
    station_xy=POWER * 100,
    user_names=["Zoë", "=1+1", "007", "李"],
    station_names=["Nord", "Süd", "West"],
    mean_gain=GAIN[:, :, 0],
    bandwidth_hz=1e7,
)
BENEFIT = fc.NamedBenefit(
    np.array([[[3.0, 1], [0, 0]], [[1, 1], [2.5, -1]], [[0, 0], [0, -2]]]),
    user_names=("Zoë", "bob", "cy"),
    station_names=("A", "B"),
)
SECTORED = dataclasses.replace(
    FULL,
    noise=[1e-10, 2e-10, 3e-10, 4e-10],
    station_azimuth_deg=[30, 150, 270],
    wrap_m=[[900, 0], [450, 780]],
)
LIMITED = fc.Schedule._of(
    3,
    [[0, 1], [2, -1]],
    value=4,
    bound=6.5,
    prices=[[1, 0], [0.5, 0]],
    status="heuristic",
    max_zones=[1, 1, 2],
    max_users=[2, 1],
    station_prices=[0, 0.25],
)
POWERED = fc.PowerSchedule(
    assignment=[[0, 1], [2, -1], [3, 3]],
    power=[[1, 0.5], [3, 0], [0.25, 6]],
    rates=[1, 2, 3, 4.5],
    value=10.5,
    bound=np.inf,
    status="time_limit",
)
LINKS = fc.LinkPowers(
    power=[1, 0.5], rates=[2, 1], value=3, bound=3.25, status="heuristic", iterations=7
)
NEWER = {"limited_schedule_v2": LIMITED, "power_schedule_v2": POWERED, "link_powers_v1": LINKS}


@pytest.mark.parametrize("suffix", ["npz", "mat"])
def test_version_2_of_a_network_has_noise_for_each_user_and_sectors(samples, tmp_path, suffix):
    SECTORED.save(tmp_path / f"a.{suffix}")
    for path in (samples / f"network_v2.{suffix}", tmp_path / f"a.{suffix}"):
        net = fc.read_network(path)
        assert net == SECTORED and np.array_equal(net.wrap_m, SECTORED.wrap_m)


@pytest.mark.parametrize("suffix", ["json", "npz", "mat"])
@pytest.mark.parametrize("name", NEWER)
def test_limits_and_powers_are_saved_and_still_read(samples, tmp_path, name, suffix):
    fc.write_schedule(NEWER[name], tmp_path / f"a.{suffix}")
    assert fc.read_schedule(tmp_path / f"a.{suffix}") == NEWER[name]
    assert fc.read_schedule(samples / f"{name}.{suffix}") == NEWER[name]


def test_a_file_has_the_first_version_that_can_hold_it(tmp_path):
    path, plan = tmp_path / "a.npz", fc.schedule(BENEFIT)
    for saved, version in [(FULL, 1), (SECTORED, 2), (plan, 1), (LIMITED, 2), (POWERED, 2)]:
        (fc.write_network if isinstance(saved, fc.Network) else fc.write_schedule)(saved, path)
        with np.load(path) as file:
            assert file["fastclique_version"] == version


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("power_schedule_v2", {"power": [[1, 2]]}),
        ("power_schedule_v2", {"rates": [1, 2, 3]}),
        ("link_powers_v1", {"power": [1, -1]}),
        ("limited_schedule_v2", {"max_users": [1, 1]}),
        ("limited_schedule_v2", {"station_prices": [1]}),
    ],
)
def test_limits_and_powers_that_were_edited_into_nonsense_are_refused(samples, table, name, change):
    fields = json.loads((samples / f"{name}.json").read_text())
    with pytest.raises(fc.FormatError, match="damaged"):
        fc.read_schedule(table(json.dumps(fields | change)))


@pytest.mark.parametrize("suffix", ["npz", "mat"])
def test_version_1_of_a_network_is_still_read(samples, suffix):
    assert fc.read_network(samples / f"network_v1.{suffix}") == FULL


@pytest.mark.parametrize("suffix", ["json", "npz", "mat"])
def test_version_1_of_a_schedule_is_still_read(samples, suffix):
    plan = fc.read_schedule(samples / f"schedule_v1.{suffix}")
    assert (plan.assignment.tolist(), plan.station.tolist()) == ([[0, 0], [1, -1]], [0, 1, -1])
    assert (plan.value, plan.bound, plan.status) == (6.5, 6.5, "optimal")
    assert fc.schedule(BENEFIT, blanking=True, start=plan).value == 6.5


@given(
    shape=st.tuples(*[st.integers(1, 3)] * 3),
    names=st.lists(st.text(st.characters(exclude_categories=["C"])), min_size=3, unique=True),
    suffix=st.sampled_from(["npz", "mat", "NPZ"]),
)
def test_a_network_of_any_shape_and_names_comes_back_exactly(
    tmp_path_factory, shape, names, suffix
):
    users, stations, _ = shape
    random = np.random.default_rng(0).random
    net = fc.Network(
        random(shape),
        random(shape[1:]),
        noise=random(),
        user_xy=random((users, 2)),
        station_xy=random((stations, 2)),
        mean_gain=random(shape[:2]),
        user_names=names[:users],
    )
    path = tmp_path_factory.getbasetemp() / f"any.{suffix}"
    net.save(path)
    assert fc.read_network(path) == net


def test_a_saved_gain_is_never_taken_for_a_marker(tmp_path):
    net = fc.Network([[[100.0], [1e-9]]], power=1, noise=1)
    net.save(tmp_path / "a.npz")
    assert fc.read_network(tmp_path / "a.npz") == net


@pytest.mark.parametrize("suffix", ["json", "npz", "mat"])
@pytest.mark.parametrize("shape", [(1, 1, 1), (3, 1, 2), (3, 2, 1), (4, 3, 2)])
def test_a_schedule_comes_back_exactly(tmp_path, suffix, shape):
    plan = fc.schedule(np.random.default_rng(0).normal(size=shape), method="greedy", blanking=True)
    fc.write_schedule(plan, tmp_path / f"plan.{suffix}")
    assert fc.read_schedule(tmp_path / f"plan.{suffix}") == plan


def test_other_programs_read_a_saved_schedule_and_its_names(tmp_path):
    for suffix in ("json", "npz", "mat"):
        plan = fc.schedule(BENEFIT, blanking=True)
        fc.write_schedule(plan, tmp_path / f"p.{suffix}", source=BENEFIT)
    for fields in (
        json.loads((tmp_path / "p.json").read_text()),
        loadmat(tmp_path / "p.mat", squeeze_me=True),
        np.load(tmp_path / "p.npz"),
    ):
        assert np.array_equal(fields["assignment"], [[0, 0], [1, -1]])
        assert list(fields["user_names"]) == ["Zoë", "bob", "cy"]


def test_the_csv_has_a_row_for_each_zone_and_a_mark_that_excel_needs_for_accents(tmp_path):
    fc.write_schedule(fc.schedule(BENEFIT, blanking=True), tmp_path / "p.csv", source=BENEFIT)
    expected = "station,zone,user,benefit\r\nA,0,Zoë,3.0\r\nA,1,Zoë,1.0\r\nB,0,bob,2.5\r\nB,1,,\r\n"
    assert (tmp_path / "p.csv").read_bytes() == expected.encode("utf-8-sig")


@pytest.mark.parametrize(
    ("name", "cell"),
    [(name, f"'{name}") for name in ("=1+1", "+A1", "-A1", "@A1", " =A1", "\tA")]
    + [(name, name) for name in ("-3", "a=b", 'say "a,b"')],
)
def test_a_name_is_never_a_formula_in_a_spreadsheet(tmp_path, name, cell):
    benefit = fc.NamedBenefit(np.ones((1, 1, 1)), (name,), (name,), (name,))
    fc.write_schedule(fc.schedule(benefit), tmp_path / "p.csv", source=benefit)
    with (tmp_path / "p.csv").open(newline="") as file:
        assert list(csv.reader(file))[1] == [cell, cell, cell, "1.0"]


def test_a_later_version_asks_for_an_upgrade(samples, npz):
    for kind, read in (("network", fc.read_network), ("schedule", fc.read_schedule)):
        with np.load(samples / f"{kind}_v1.npz") as saved:
            path = npz(**{**saved, "fastclique_version": 99})
        with pytest.raises(fc.FormatError, match=r"version '99'.*Upgrade"):
            read(path)


def test_a_schedule_is_not_taken_for_a_network_or_the_reverse(samples):
    with pytest.raises(fc.FormatError, match="saved 'schedule', not a network"):
        fc.read_network(samples / "schedule_v1.mat")
    with pytest.raises(fc.FormatError, match="saved 'network', not a schedule"):
        fc.read_schedule(samples / "network_v1.npz")


@pytest.mark.parametrize(
    "change",
    [
        {"assignment": [[0, 0], [0, 1]]},
        {"assignment": [[0, 0], [1, 3]]},
        {"assignment": [[0, 0.5], [1, -1]]},
        {"station": [0, 1, 1]},
        {"prices": [1]},
        {"status": "great"},
        {"value": None},
        {"value": float("nan")},
        {"bound": float("nan")},
        {"fastclique_version": "1"},
    ],
)
def test_a_saved_schedule_that_was_edited_into_nonsense_is_refused(samples, table, change):
    fields = json.loads((samples / "schedule_v1.json").read_text())
    with pytest.raises(fc.FormatError, match="damaged"):
        fc.read_schedule(table(json.dumps(fields | change)))


def test_what_cannot_be_saved_leaves_no_file(tmp_path):
    plan = fc.schedule(BENEFIT)
    with pytest.raises(ValueError, match=r"end its name in \.npz or \.mat"):
        FULL.save(tmp_path / "a.csv")
    with pytest.raises(ValueError, match=r"source has shape \(4, 3, 2\)"):
        fc.write_schedule(plan, tmp_path / "a.csv", source=FULL)
    assert not list(tmp_path.iterdir())

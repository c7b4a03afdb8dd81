import json
import os
import re

import numpy as np
import pytest

import fastclique as fc
from fastclique.scheduling import METHODS

BIDS = "user,station,benefit\n[b]Zoë,A,3\n[b]Zoë,B,5\nbob,B,4\ncy,A,1\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """Each test runs in a folder with bids.csv and site.npz."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bids.csv").write_bytes(BIDS.encode())
    fc.hex_network(users=6, stations=3, zones=2, seed=1).save("site.npz")


def test_the_frame_is_printed_in_the_file_s_own_names(run):
    result = run("schedule", "bids.csv")
    assert [line.split() for line in result.out.splitlines()[:3]] == [
        ["Station", "User", "Zones", "Benefit"],
        ["A", "[b]Zoë", "0", "3.000"],
        ["B", "bob", "0", "4.000"],
    ]
    assert result.out.endswith("Total benefit: 7. Proved optimal.\n")
    assert result.status == 0


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("blanking", [False, True])
def test_json_is_one_object_with_the_library_s_answer(run, method, blanking):
    flags = ["--method", method, "--fraction", 0.5, *["--blanking"] * blanking]
    fields = json.loads(run("schedule", "site.npz", "--json", *flags).out)
    net = fc.read_network("site.npz")
    home = net.strongest_station() if method == "uncoordinated" else None
    plan = fc.schedule(net.rates(), method=method, fraction=0.5, blanking=blanking, home=home)
    assert plan.to_dict().items() <= fields.items()


def test_a_heuristic_s_answer_comes_with_its_bound(run):
    out = run("schedule", "bids.csv", "--method", "greedy").out
    assert "Total benefit: 6. A heuristic's schedule." in out
    assert float(re.search(r"Bound: ([\d.]+)\. ", out)[1]) >= 7


def test_the_reading_options_reach_the_reader(run):
    np.savez("own.npz", G=np.array([[1e-9, -1], [-1, 3e-9]]))
    result = run(
        *("schedule", "own.npz", "--json", "--field", "gain=G", "--axes", "station,user"),
        *("--not-heard", -1, "--power-dbm", 0, "--noise-dbm", -90, "--zones", 2),
    )
    assert json.loads(result.out)["value"] == pytest.approx(2 * (1 + 2))


@pytest.mark.parametrize("name", ["p.json", "p.npz", "p.mat"])
def test_output_saves_what_is_printed_and_keeps_standard_output_clean(run, name):
    fields = json.loads(run("schedule", "bids.csv", "--json", "--output", name).out)
    assert fc.read_schedule(name).to_dict().items() <= fields.items()
    assert fields["user_names"] == ["[b]Zoë", "bob", "cy"]


def test_a_picture_and_a_table_are_saved_together(run, tmp_path):
    assert run("schedule", "bids.csv", "--plot", "p.svg", "--output", "p.csv").status == 0
    assert "bob" in (tmp_path / "p.svg").read_text()
    assert "B,0,bob,4.0" in (tmp_path / "p.csv").read_text()


def test_the_answer_is_printed_even_if_it_cannot_be_saved(run, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    result = run("schedule", "bids.csv", "--json", "--output", "p.csv")
    assert (result.status, json.loads(result.out)["value"]) == (2, 7)
    assert "p.csv: No space left" in result.err


def test_a_station_that_nobody_hears_is_pointed_out(run):
    np.savez("quiet.npz", gain=[[1, 0], [2, 0]], power=1, noise=1)
    assert "No user hears 1 of the stations: --drop-unheard" in run("schedule", "quiet.npz").err
    assert "Warning" not in run("schedule", "quiet.npz", "--drop-unheard").err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("user,A,B\nann,1,2", "1 user cannot fill 2 stations"),
        ("user,A,B\nann,1,\nbob,2,", "No user has a benefit in zone 0 of station 'B'"),
        ("user,A,B\nann,1,2\nbob,-inf,-inf", "no schedule"),
    ],
)
def test_a_frame_that_cannot_be_filled_points_to_blanking(run, tmp_path, text, message):
    (tmp_path / "t.csv").write_text(text)
    result = run("schedule", "t.csv", "--unit", "benefit")
    assert (result.status, result.out) == (2, "")
    assert message in result.err and "--blanking" in result.err
    assert "Total benefit: 2." in run("schedule", "t.csv", "--unit", "benefit", "--blanking").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("nowhere.npz", "nowhere.npz: No such file"),
        (".", "Is a directory"),
        ("bids.csv --method best", "not one of optimal"),
        ("bids.csv --fraction 0", "--fraction"),
        ("bids.csv --time-limit nan", "--time-limit"),
        ("bids.csv --rel-gap -1", "--rel-gap"),
        ("bids.csv --zones 0", "zones is 0"),
        ("bids.csv --field gain", "as in --field gain=G"),
        ("bids.csv --axes UBZ", "--axes ... does not apply to a table"),
        ("bids.csv --output bids.csv", "is the input file"),
        ("bids.csv --output p.txt", "end its name in .csv, .json, .npz or .mat"),
        ("bids.csv --output nowhere/p.csv", "there is no folder nowhere"),
        ("bids.csv --plot p.txt", "end its name in .png"),
    ],
)
def test_bad_input_exits_with_2_and_a_message_before_any_answer(run, tmp_path, arguments, message):
    result = run("schedule", *arguments.split(), "--json")
    assert (result.status, result.out) == (2, "")
    assert message in result.err
    assert (tmp_path / "bids.csv").read_bytes() == BIDS.encode()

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


@pytest.mark.parametrize("levels", ["continuous", "on-off"])
def test_power_control_prints_and_saves_the_library_s_powers(run, levels):
    flags = f"--power-control {levels} --station-power 0.4 --weights 1,2,3,4,5,6 --output p.npz"
    fields = json.loads(run("schedule", "site.npz", "--json", *flags.split()).out)
    options = {"levels": levels, "station_power": 0.4, "weights": range(1, 7)}
    plan = fc.schedule_with_power(fc.read_network("site.npz"), **options)
    assert plan.to_dict().items() <= fields.items()
    np.testing.assert_equal(fc.read_schedule("p.npz").power, plan.power)


def test_power_control_shows_powers_and_silent_zones_and_needs_no_user_for_each_station(run):
    np.savez("one.npz", gain=np.ones((1, 2, 1)) * [[3], [1]], power=1, noise=1, bandwidth_hz=5e6)
    out = run("schedule", "one.npz", "--power-control", "on-off").out
    assert [line.split() for line in out.splitlines()[1:3]] == [
        ["0", "0", "0", "30.0", "2.000"],
        ["1", "(silent)", "0"],
    ]
    assert "Throughput: 10 Mbit/s" in out and "Sum rate: 2 bit/s/Hz" in out


def test_limits_and_weights_reach_the_search(run):
    flags = "--max-zones 1 --max-users 2,1,2 --weights 1,2,3,4,5,6 --blanking --json"
    fields = json.loads(run("schedule", "site.npz", *flags.split()).out)
    options = {"max_zones": 1, "max_users": [2, 1, 2], "weights": range(1, 7), "blanking": True}
    assert fc.schedule(fc.read_network("site.npz"), **options).to_dict().items() <= fields.items()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1\n1\n10\n", "Weighted total benefit: 15."),
        ("user,weight\ncy,10\n\nbob,1\n[b]Zoë,1\n", "Weighted total benefit: 15."),
        ("cy,10\nbob,1\n", "user '[b]Zoë' has 0 lines"),
        ("cy,10\ncy,1\n", "user 'cy' has 2 lines"),
        ("dee,1\n", "no user 'dee'"),
        ("1\nbob,2\n3\n", "line 2: every line must be a number"),
        ("", "has 0 numbers, but there are 3 users"),
    ],
)
def test_weights_come_from_a_file_in_order_or_by_name(run, tmp_path, text, words):
    (tmp_path / "w.csv").write_bytes(text.encode())
    result = run("schedule", "bids.csv", "--weights", "w.csv")
    assert words in result.out + result.err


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
        ("bids.csv --power-control on-off", "needs gains, power and noise"),
        ("site.npz --power-control on-off --max-zones 1", "--max-zones ... holds only at fixed"),
        ("site.npz --method wmmse", "needs --power-control continuous"),
        ("site.npz --weights 1,2", "has 2 numbers, but there are 6 users"),
        ("site.npz --weights nowhere.csv", "no list such as 1,2,3, and no file"),
        ("bids.csv --plot p.png --rate-unit Mbit/s", "needs the bandwidth"),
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
def test_bad_input_exits_with_2_and_a_message_before_any_answer(
    run, tmp_path, monkeypatch, arguments, message
):
    monkeypatch.setenv("COLUMNS", "200")  # Versions of Typer wrap a message at different words.
    result = run("schedule", *arguments.split(), "--json")
    assert (result.status, result.out) == (2, "")
    assert message in result.err
    assert (tmp_path / "bids.csv").read_bytes() == BIDS.encode()

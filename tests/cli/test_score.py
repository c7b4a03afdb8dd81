import json
from pathlib import Path

import numpy as np
import pytest

import fastclique as fc


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("bids.csv").write_text("user,station,benefit\nann,N,3\nann,S,5\nbob,S,4\ncy,N,1\n")
    Path("mine.csv").write_text("station,zone,user\nN,0,cy\nS,0,ann\n")
    # Alone, a station gives 4 bit/s/Hz at full power, and 2 at a fifth of it.
    np.savez("clash.npz", gain=np.full((2, 2, 1), 15.0), power=1, noise=1)


def test_a_table_of_names_is_set_against_the_optimum(run):
    out = run("score", "bids.csv", "mine.csv").out
    assert out.endswith("Total benefit: 6.\nOptimum: 7. The schedule loses 14.3%.\n")
    fields = json.loads(run("score", "bids.csv", "mine.csv", "--weights=1,1,2", "--json").out)
    assert (fields["value"], fields["optimal"], fields["loss"]) == (7, True, pytest.approx(0))


@pytest.mark.parametrize("name", ["p.csv", "p.json", "p.mat"])
@pytest.mark.parametrize("flags", [[], ["--power-control", "continuous"]])
def test_what_schedule_saved_scores_its_own_value(run, name, flags):
    fc.hex_network(5, 3, 2).save("site.npz")
    saved = json.loads(run("schedule", "site.npz", "--output", name, "--json", *flags).out)
    scored = json.loads(run("score", "site.npz", name, "--json").out)
    assert scored["value"] == pytest.approx(saved["value"])
    assert scored.get("power") == saved.get("power") and scored["loss"] < 0.002


def test_own_powers_set_the_rates_and_without_them_an_empty_zone_is_silent(run):
    np.savez("own.npz", assignment=[[0], [-1]], power=[[0.2], [0]])
    out = run("score", "clash.npz", "own.npz").out
    assert "Sum rate: 2 bit/s/Hz" in out and "loses at most 50%" in out
    np.save("own.npy", [[0], [-1]])
    assert "Sum rate: 4 bit" in run("score", "clash.npz", "own.npy", "--power-control=on-off").out


@pytest.mark.parametrize(
    ("saved", "flags", "message"),
    [
        ({"assignment": [[0], [0]]}, "", "user 0 zones of two stations"),
        ({"assignment": [[0], [-1]]}, "", "Pass --blanking"),
        ({"assignment": [[0], [1]]}, "--max-zones 0,1", "max_zones allows it 0"),
        ({"assignment": [[0], [1]]}, "--method local", "needs powers"),
        ({"assignment": [[0], [1]], "power": [[2], [1]]}, "", "power[0, 0] is 2"),
        ({"assignment": [[0], [1]], "power": [[0.5], [1]]}, "--power-control on-off", "on-off"),
    ],
)
def test_a_broken_rule_exits_with_2_and_is_named(run, saved, flags, message):
    np.savez("own.npz", **saved)
    result = run("score", "clash.npz", "own.npz", *flags.split())
    assert (result.status, result.out) == (2, "")
    assert message in result.err

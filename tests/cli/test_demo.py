import functools
import json

import numpy as np
import pytest

import fastclique as fc


def test_the_demo_proves_munich_and_shows_both_routes_agreeing(run, monkeypatch):
    quick = functools.partial(fc.schedule_with_power, method="local")
    monkeypatch.setattr("fastclique.cli.demo.schedule_with_power", quick)
    result = run("demo")
    assert result.status == 0
    for words in (
        "OPT-SHD",
        "HEU-SHD",
        "p-SHD",
        "Below bound",
        "Power control",
        "Both routes agree.",
    ):
        assert words in result.out


def test_the_demo_as_json_ranks_the_algorithms_and_saves_its_picture(run, tmp_path):
    shown = json.loads(run("demo", "--json", "--plot", tmp_path / "munich.png").out)
    rows = {(row["users"], row["method"]): row for row in shown["munich"]}
    assert len(rows) == 6
    for users in (25, 100):
        best = rows[users, "optimal"]
        assert best["optimal"]
        assert best["gap"] == pytest.approx(0, abs=1e-9)
        assert rows[users, "greedy"]["value"] <= best["value"] + 1e-9
        assert rows[users, "top"]["value"] <= best["value"] + 1e-9
    assert shown["routes_agree"]
    alone, optimum, powered = shown["gains"][3:]
    assert alone["value"] <= optimum["value"] == rows[100, "optimal"]["value"]
    assert powered["gain"] > 0.1 and 0 in np.ravel(powered["power"])
    assert (tmp_path / "munich.png").read_bytes().startswith(b"\x89PNG")

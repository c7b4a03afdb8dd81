import os

import fastclique as fc


def test_the_flags_reach_the_study_and_a_local_cluster_changes_nothing(run, tmp_path, monkeypatch):
    monkeypatch.delenv("MKL_NUM_THREADS", raising=False)
    monkeypatch.setenv("PYTHONHASHSEED", "0")
    environment = dict(os.environ)
    flags = "--drops 3 --only 5 --shadowing-db 6 --model umi --wrap --seed 4 --format svg"
    done = run("figures", "--out", tmp_path, *flags.split(), "--cluster", "local", "--workers", 1)
    channel = {"model": "umi", "wrap": True}
    fc.paper_figures(tmp_path / "own", drops=3, only=[5], shadowing_db=[6], channel=channel, seed=4)
    assert done.status == 0
    assert dict(os.environ) == environment
    assert "24 of 24 drops" in done.err and "Greedy's loss" in done.out
    assert (tmp_path / "figure5.csv").read_text() == (tmp_path / "own/figure5.csv").read_text()
    assert "<svg" in (tmp_path / "figure5.svg").read_text()


def test_a_file_in_place_of_the_folder_exits_with_2_and_is_kept(run, tmp_path):
    (tmp_path / "taken").write_text("mine")
    done = run("figures", "--out", tmp_path / "taken")
    assert (done.status, (tmp_path / "taken").read_text()) == (2, "mine")
    assert "taken" in done.err

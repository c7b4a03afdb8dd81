import functools
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import fastclique as fc
from tests.studies.trials import noisy

SAMPLE = Path(__file__).with_name("sweep_v1.jsonl")
STUDY = {"points": {"level": [0, 5]}, "drops": 4, "batch": 2}


def sample_trial(level, seed):
    return {"digits": level + seed % 1000, "limit": float("inf")}


@pytest.fixture
def saved(tmp_path):
    """Half of a sweep, as version 1 wrote it."""
    return Path(shutil.copy(SAMPLE, tmp_path))


def resume(path, trial=sample_trial, **changes):
    """The sweep, and how many drops were found saved."""
    counts = []
    options = {**STUDY, **changes, "save": path, "progress": lambda done, _: counts.append(done)}
    return fc.monte_carlo(trial, **options), counts[0]


def test_version_1_is_still_read_and_still_has_the_same_seeds(saved):
    sweep, found = resume(saved)
    assert found == 4
    np.testing.assert_equal(sweep.results, fc.monte_carlo(sample_trial, **STUDY).results)


def test_an_interrupted_sweep_resumes_and_runs_only_what_is_missing(tmp_path):
    def press_ctrl_c(done, total):
        if done == 6:
            raise KeyboardInterrupt

    path = tmp_path / "sweep.jsonl"
    with pytest.raises(KeyboardInterrupt):
        fc.monte_carlo(noisy, **STUDY, save=path, progress=press_ctrl_c)
    sweep, found = resume(path, noisy, batch=1)
    assert (found, len(path.read_text().splitlines())) == (6, 1 + 3 + 2)
    np.testing.assert_equal(sweep.results, fc.monte_carlo(noisy, **STUDY).results)
    assert resume(path, noisy)[1] == 8


def test_a_file_cut_anywhere_after_its_header_resumes(saved):
    whole, expected = saved.read_bytes(), fc.monte_carlo(sample_trial, **STUDY).results
    for size in range(whole.index(b"\n"), len(whole), 13):
        saved.write_bytes(whole[:size])
        np.testing.assert_equal(resume(saved)[0].results, expected)
        assert resume(saved)[1] == 8


def test_a_file_that_an_editor_saved_again_resumes(saved):
    saved.write_text(saved.read_text() + "\n", encoding="utf-8-sig", newline="\r\n")
    assert resume(saved)[1] == 4


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"seed": 1}, "seed was 0 and is now 1"),
        ({"drops": 5}, "drops was 4 and is now 5"),
        ({"points": {"level": [0, 6]}}, r"points\[1\].level was 5 and is now 6"),
        ({"points": {"level": [0]}, "check_trial": False}, "points had 2 entries and now has 1"),
        ({"trial": noisy}, "trial.name was 'sample_trial'.*check_trial=False"),
    ],
)
def test_other_parameters_are_refused_and_the_file_is_kept(saved, change, message):
    with pytest.raises(ValueError, match=message):
        resume(saved, **change)
    assert saved.read_bytes() == SAMPLE.read_bytes()


def test_a_repaired_trial_resumes_on_request(saved):
    sweep, found = resume(saved, lambda level, seed: {"digits": -1}, check_trial=False)
    assert found == np.count_nonzero(sweep.results["digits"] >= 0) == 4


class Scaled:
    def __init__(self, factor):
        self.factor, self.itself = factor, self

    def __call__(self, level, seed):
        return self.factor * level


def closure(factor):
    def helper(level):
        return helper(level - 1) if level else np.sum(factor)

    return lambda level, seed: helper(level)


@pytest.mark.parametrize(
    "make",
    [
        Scaled,
        closure,
        lambda factor: Scaled(factor).__call__,
        lambda factor: closure(np.r_[np.zeros(5000), factor, np.zeros(5000)]),
        lambda factor: lambda level, seed, factor=factor: factor,
        lambda factor: functools.partial(lambda net, level, seed: 1, fc.hex_network(seed=factor)),
    ],
)
def test_the_data_that_a_trial_carries_counts_as_a_parameter(tmp_path, make):
    resume(tmp_path / "sweep", make(1))
    assert resume(tmp_path / "sweep", make(1))[1] == 8
    with pytest.raises(ValueError, match="other parameters: trial"):
        resume(tmp_path / "sweep", make(2))


def test_a_script_resumes_after_a_new_comment_but_not_after_new_code_or_constants(tmp_path):
    def run(constant=2, formula="LEVEL * 3"):
        (tmp_path / "study.py").write_text(
            f"import fastclique as fc\nLEVEL = {constant}\nNAMES = set('abcdef')\n"
            f"def helper():\n    return {formula}\n"
            "fc.monte_carlo(lambda seed: helper() + len(NAMES), save=__file__ + '.jsonl')\n"
        )
        command = [sys.executable, tmp_path / "study.py"]
        return subprocess.run(command, capture_output=True, text=True).stderr

    assert run() == run(formula="LEVEL*3  # thrice") == ""
    assert "LEVEL was 2 and is now 3" in run(constant=3)
    assert "helper.code was" in run(formula="LEVEL * 4")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("fastclique-sweep", "other", "not a saved sweep"),
        ('"version":1', '"version":2', "version 2.*Upgrade"),
        ('"drop":2', '"drop":3', "line 3 is damaged"),
        ('"point":0', '"point":-1', "line 2 is damaged"),
        ('"inf"', "[]", "line 2 is damaged"),
    ],
)
def test_a_foreign_or_damaged_file_is_refused_and_kept(saved, old, new, message):
    saved.write_text(damaged := saved.read_text().replace(old, new))
    with pytest.raises(fc.FormatError, match=message):
        resume(saved)
    assert saved.read_text() == damaged


def test_a_sweep_saved_again_as_utf16_is_not_blamed_on_one_line(tmp_path):
    path, trial = tmp_path / "sweep.jsonl", lambda seed: 0
    fc.monte_carlo(trial, drops=2, save=path)
    path.write_text(path.read_text(), encoding="utf-16")
    with pytest.raises(fc.FormatError, match="not a saved sweep in UTF-8"):
        fc.monte_carlo(trial, drops=2, save=path)


def test_a_sweep_resumes_although_a_network_has_gained_fields_since(tmp_path):
    def trial(network, seed):
        return network.users

    path, points = tmp_path / "sweep.jsonl", {"network": [fc.hex_network(3, 3, 1, wrap=True)]}
    fc.monte_carlo(trial, points, 2, save=path)
    path.write_text(path.read_text().replace('"sinr_gap":1.0,', ""))
    assert "sinr_gap" not in path.read_text()
    assert fc.monte_carlo(trial, points, 2, save=path).mean("value") == 3
    with pytest.raises(ValueError, match=r"Network\.gain was"):
        fc.monte_carlo(trial, {"network": [fc.hex_network(3, 3, 1, seed=1)]}, 2, save=path)


def test_a_word_for_no_does_not_pass_for_yes():
    with pytest.raises(ValueError, match="check_trial is 'no'"):
        fc.monte_carlo(noisy, **STUDY, check_trial="no")

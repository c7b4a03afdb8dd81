"""Whole processes, with and without compiled kernels, and the first calls beside a baseline."""

import os
import shutil
import subprocess
import sys
from importlib import resources
from pathlib import Path
from statistics import median

import pytest

from bench.timing import duration, timed, times

ROOT = Path(__file__).parent.parent
BASELINE = "57894c9"  # The first calls may take half as long as in this release.

MUNICH = resources.files("fastclique.radio") / "data" / "munich_U100_B21_Z5.npz"
SCHEDULE = ("-m", "fastclique", "schedule", str(MUNICH))

FIRST_CALL = """
import time
started = time.perf_counter()
import numpy as np
import fastclique as fc
upper = np.triu(np.random.default_rng(0).random((100, 100)) < 0.5, 1)
answer = {}
print(fc.__file__, answer, time.perf_counter() - started, sep="\\n")
"""
CALLS = {
    "`schedule` of Munich's rates": "fc.schedule(fc.example_network().rates()).value",
    "`schedule` of its first 25 users": "fc.schedule(fc.example_network().rates()[:25]).value",
    "A clique among 100 vertices": "fc.max_weight_clique(upper | upper.T).weight",
    "The same, weighted": "fc.max_weight_clique(upper | upper.T, np.arange(100.0)).weight",
}


def run(*arguments, folder=ROOT, **environment):
    options = {"check": True, "capture_output": True, "text": True, "cwd": folder}
    return subprocess.run([sys.executable, *arguments], env=os.environ | environment, **options)


def process_seconds(*arguments, **environment):
    return timed(run, *arguments, **environment)[1]


@pytest.fixture(scope="module")
def baseline(tmp_path_factory):
    folder = tmp_path_factory.mktemp("baseline")
    command = ["git", "archive", "--output", folder / "source.tar", BASELINE, "fastclique"]
    if not shutil.which("git") or subprocess.run(command, cwd=ROOT).returncode:
        pytest.skip(f"needs a clone with commit {BASELINE}")
    shutil.unpack_archive(folder / "source.tar", folder)
    return folder


def first_call(folder, call, cache):
    """The answer, and the seconds from before the import, with nothing compiled."""
    done = run("-c", FIRST_CALL.format(call), folder=folder, NUMBA_CACHE_DIR=str(cache))
    source, answer, seconds = done.stdout.splitlines()
    assert Path(source).is_relative_to(folder)
    return float(answer), float(seconds)


@pytest.mark.parametrize("name", CALLS)
def test_first_calls(report, quick, baseline, tmp_path, name):
    if quick:
        pytest.skip("compiles")
    sides = enumerate([ROOT, baseline] * 2)
    runs = [first_call(folder, CALLS[name], tmp_path / str(i)) for i, folder in sides]
    answers, seconds = zip(*runs, strict=True)
    ours, before = min(seconds[::2]), min(seconds[1::2])
    row = {"Call": name, "Time": duration(ours), BASELINE: duration(before)}
    report("First calls, with no cache", row | {"Ratio": times(before / ours), "Target": "2×"})
    assert answers == pytest.approx([answers[0]] * len(answers), rel=1e-9)
    assert before >= 2 * ours


def test_commands(report, quick, tmp_path):
    run(*SCHEDULE)
    runs = range(3 if quick else 9)
    pairs = [(process_seconds(*SCHEDULE), process_seconds("-c", "import numba")) for _ in runs]
    ours, numba = map(median, zip(*pairs, strict=True))
    row = {"Command": "`schedule` on Munich", "Cache": "warm", "Time": duration(ours)}
    report("Start-up", {**row, "Over `import numba`": times(ours / numba), "At most": times(3)})
    cold = {
        "`schedule --method greedy`": (*SCHEDULE, "--method", "greedy"),
        "`schedule`": SCHEDULE,
        "`demo`": ("-m", "fastclique", "demo"),
    }
    for i, (name, arguments) in enumerate({} if quick else cold.items()):
        seconds = process_seconds(*arguments, NUMBA_CACHE_DIR=str(tmp_path / str(i)))
        report("Start-up", {"Command": name, "Cache": "none", "Time": duration(seconds)})

"""The command as a process of its own: imports, signals, terminals, pipes and memory."""

import json
import os
import select
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import fastclique as fc

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's terminals and limits")

COMMAND = [sys.executable, "-m", "fastclique"]
PATIENCE_S = 300  # It may have to compile.


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(fc.__file__).parent.parent))
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.chdir(tmp_path)
    np.savez("few.npz", gain=np.ones((1, 2, 1)), power=1, noise=1)
    Path("bad.csv").write_text("user,A\nann,100\n")
    Path("bids.csv").write_bytes("user,station,benefit\nZoë,A,3\n".encode())


def finish(command, **options):
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_S, **options)


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("--help", 0),
        ("schedule --help", 0),
        ("schedule few.npz", 2),
        ("schedule few.npz --blanking --method best", 2),
        ("schedule few.npz --blanking --output p.txt", 2),
        ("schedule bad.csv --unit rsrp_dbm --noise-dbm -90", 2),
        ("simulate bad.csv", 2),
        ("clique nowhere.clq", 2),
    ],
)
def test_help_and_bad_input_never_import_numba(arguments, status):
    result = finish([sys.executable, "-X", "importtime", *COMMAND[1:], *arguments.split()])
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "numpy" in imported and not imported & {"numba", "matplotlib", "dask"}
    assert result.returncode == status and "Traceback" not in result.stderr


def read_until(terminal, text):
    shown = b""
    while text not in shown:
        assert select.select([terminal], [], [], PATIENCE_S)[0], shown
        shown += os.read(terminal, 4096)
    return shown


@pytest.mark.parametrize("method", ["optimal", "clique"])
def test_a_long_search_shows_progress_and_ctrl_c_gives_its_best_answer_with_130(method):
    benefit = np.random.default_rng(0).random((60, 30, 12))  # far too hard to prove
    np.save("hard.npy", benefit)
    terminal, stderr = os.openpty()
    arguments = ["schedule", "hard.npy", "--method", method, "--json", "--output", "plan.json"]
    with subprocess.Popen(
        [*COMMAND, *arguments],
        stdout=subprocess.PIPE,
        stderr=stderr,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A runner may ignore it.
    ) as process:
        os.close(stderr)
        try:
            assert b"bound" in read_until(terminal, b"Ctrl-C")
            process.send_signal(signal.SIGINT)
            read_until(terminal, b"Interrupted")
            fields = json.loads(process.communicate(timeout=PATIENCE_S)[0])
        finally:
            process.kill()
            os.close(terminal)
    assert (process.returncode, fields["status"], fields["optimal"]) == (130, "interrupted", False)
    taken = np.take_along_axis(benefit, np.array([fields["assignment"]]), axis=0)
    assert fields["value"] == pytest.approx(taken.sum())
    assert fields["value"] < fields["bound"] <= benefit.max(axis=0).sum() * (1 + 1e-9)
    assert fc.read_schedule("plan.json").value == fields["value"]


def test_a_scheduling_graph_too_big_for_memory_points_to_the_optimal_method():
    import resource

    np.save("large.npy", np.random.default_rng(0).random((570, 57, 50)))
    result = finish(
        [*COMMAND, "schedule", "large.npy", "--method", "clique"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30)),
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    assert result.returncode == 2 and "--method optimal" in result.stderr


def test_a_closed_pipe_shows_no_traceback_and_the_output_is_still_saved():
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run(
        [*COMMAND, "schedule", "bids.csv", "--output", "p.json"],
        stdout=writer,
        stderr=subprocess.PIPE,
        env=os.environ | {"FASTCLIQUE_BACKEND": "reference"},
    )
    os.close(writer)
    assert result.stderr.endswith(b"Saved p.json.\n")
    assert fc.read_schedule("p.json").value == 3


def test_a_name_that_the_locale_lacks_is_escaped():
    settings = {"PYTHONIOENCODING": "ascii", "FASTCLIQUE_BACKEND": "reference"}
    result = finish([*COMMAND, "schedule", "bids.csv"], env=os.environ | settings)
    assert result.returncode == 0 and "Zo\\xeb" in result.stdout

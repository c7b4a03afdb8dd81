import json
import os
import select
import signal
import subprocess
import sys

import numpy as np
import pytest

TRIANGLE = "p edge 4 4\nn 1 2\nn 4 3\ne 1 2\ne 1 3\ne 2 3\ne 3 4\nn 2 4\n"


@pytest.fixture
def triangle(tmp_path):
    (tmp_path / "triangle.clq").write_text(TRIANGLE)
    return tmp_path / "triangle.clq"


@pytest.fixture(scope="module")
def hard(tmp_path_factory):
    """A file that no solver finishes, and its adjacency matrix."""
    upper = np.triu(np.random.default_rng(0).random((600, 600)) < 0.9, 1)
    path = tmp_path_factory.mktemp("hard") / "hard.txt"
    np.savetxt(path, np.argwhere(upper), "%d")
    return path, upper | upper.T | np.eye(600, dtype=bool)


def test_json_is_one_object_in_the_file_s_own_numbers(run, backend, triangle):
    done = run("clique", triangle, "--json")
    answer = {"vertices": [1, 2, 3], "weight": 7, "bound": 7, "status": "optimal", "optimal": True}
    assert (done.status, json.loads(done.out)) == (0, answer)


def test_the_summary_gives_the_graph_the_clique_and_the_proof(run, triangle):
    lines = ["Graph: 4 vertices, 4 edges", "Clique of 3: 1 2 3", "Weight: 7", "Proved optimal."]
    assert run("clique", triangle).out.splitlines() == lines


@pytest.mark.parametrize(
    ("flags", "line"),
    [
        (["--size", 2, "--workers", 2], "Clique of 2: 1 2"),
        (["--independent-set"], "Independent set of 2: 2 4"),
    ],
)
def test_flags_change_what_is_sought(run, triangle, flags, line):
    assert line in run("clique", triangle, *flags).out


def test_names_and_a_second_file_of_weights_are_used(run, tmp_path):
    (tmp_path / "e.csv").write_text("from,to\nLe Mans,Caen\nCaen,Metz\n")
    (tmp_path / "w.csv").write_text("Le Mans,2.5\nCaen,1\nMetz,2\n")
    out = run("clique", tmp_path / "e.csv", "--weights", tmp_path / "w.csv").out
    assert "'Le Mans' Caen\nWeight: 3.5" in out


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (TRIANGLE + "e 1 9\n", [], "line 9: vertex 9 is out of range"),
        (TRIANGLE, ["--size", 4], "4 vertices"),
        (TRIANGLE, ["--weights", "absent"], "absent: No such file"),
        (TRIANGLE, ["--encoding", "nope"], "not the name of a text encoding"),
        ("3 2\n1 2\n1 3\n", [], "--header if it is no edge, or --no-header"),
        ("3 2\n2\n1 3\n2\n", [], "--format metis"),
    ],
)
def test_bad_input_exits_with_2_and_a_message_in_flags(run, tmp_path, text, flags, message):
    (tmp_path / "graph").write_text(text)
    done = run("clique", tmp_path / "graph", "--json", *flags)
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def test_a_time_limit_gives_the_best_clique_and_its_bound(run, hard):
    done = run("clique", hard[0], "--time-limit", 0.05)
    assert done.status == 0
    assert "Stopped at the time limit: none weighs more than" in done.out


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_gives_the_best_so_far(hard):
    path, matrix = hard
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "fastclique", "clique", path, "--json"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        try:
            shown = b""
            while b"Searching for" not in shown:
                assert select.select([screen], [], [], 240)[0], shown
                shown += os.read(screen, 4096)
            process.send_signal(signal.SIGINT)
            answer = json.loads(process.communicate(timeout=30)[0])
        finally:
            process.kill()
            os.close(screen)
    assert (process.returncode, answer["status"]) == (130, "interrupted")
    assert 0 < len(answer["vertices"]) == answer["weight"] < answer["bound"]
    assert matrix[np.ix_(answer["vertices"], answer["vertices"])].all()


@pytest.mark.parametrize(
    ("flags", "lines"),
    [
        ("--all", ["4: 3 4", "7: 1 2 3"]),
        ("--all --min-weight 4.5", ["7: 1 2 3"]),
        ("--all --independent-set", ["1: 3", "5: 1 4", "7: 2 4"]),
        ("--heaviest 2 --size 2", ["5: 2 3", "6: 1 2"]),
        ("--count --size 2", ["4"]),
    ],
)
def test_cliques_are_listed_a_line_each_and_as_json(run, triangle, flags, lines):
    assert sorted(run("clique", triangle, *flags.split()).out.splitlines()) == lines
    answer = json.loads(run("clique", triangle, *flags.split(), "--json").out)
    listed = [
        f"{c['weight']}: {' '.join(map(str, c['vertices']))}" for c in answer.get("cliques", ())
    ]
    assert (sorted(listed) or [str(answer["count"])]) == lines


def test_several_files_get_an_answer_each(run, triangle):
    (other := triangle.with_name("pair.txt")).write_text("a b\n")
    answers = json.loads(run("clique", triangle, other, "--workers", 2, "--json").out)["graphs"]
    assert [(each["file"], each["weight"]) for each in answers] == [
        (str(triangle), 7),
        (str(other), 2),
    ]
    assert run("clique", other, triangle).out.startswith(f"{other}: weight 2: a b. Proved optimal.")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--start", "1,4"], "1 and 4"),
        (["--start", "1 9"], "--start names '9', which is no vertex"),
        (["--all", "--time-limit", 1], "--time-limit does not go with --all"),
        (["--all", "--count"], "--count does not go with --all"),
        (["--min-weight", 1], "add --all or --count"),
        (["--all", "--min-weight", "x"], "--min-weight is 'x'"),
    ],
)
def test_flags_that_cannot_be_honoured_are_refused(run, triangle, flags, message):
    done = run("clique", triangle, *flags)
    assert (done.status, done.out) == (2, "") and message in done.err

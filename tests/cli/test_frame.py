import json
import re
import warnings
from pathlib import Path

import numpy as np
import pytest
import typer

import fastclique as fc
from fastclique.cli import _COMMANDS
from fastclique.cli._guard import as_flags, guarded
from fastclique.cli._output import print_json
from fastclique.cli._search import searched


def status_of(command):
    with pytest.raises(typer.Exit) as end:
        guarded(command)()
    return end.value.exit_code


def test_version_is_the_package_s(run):
    assert run("--version").out == f"fastclique {fc.__version__}\n"


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (ValueError("bad [b]gain[/b]"), 2, "Error: bad [b]gain[/b]\n"),
        (FileNotFoundError(2, "No such file", "a.npz"), 2, "Error: a.npz: No such file.\n"),
        (MemoryError(), 2, "Error: Out of memory.\n"),
        (TimeoutError("No schedule in time."), 1, "Error: No schedule in time.\n"),
        (KeyboardInterrupt(), 130, "Interrupted.\n"),
    ],
)
def test_an_error_becomes_a_message_and_a_status(error, status, message, capsys):
    def command():
        raise error

    assert status_of(command) == status
    assert capsys.readouterr() == ("", message)


def test_a_warning_is_one_line_on_standard_error(capsys):
    guarded(lambda: warnings.warn("mind this", stacklevel=1))()
    assert capsys.readouterr() == ("", "Warning: mind this\n")


@pytest.mark.parametrize(
    ("python", "shell"),
    [
        ("Pass blanking=True to", "Pass --blanking to"),
        ('Use method="optimal".', "Use --method optimal."),
        ("Pass not_heard=-101.", "Pass --not-heard -101."),
        ('Pass fields={"gain": "G"}.', "Pass --field gain=G."),
        ("Pass workers=2.", "Pass workers=2."),
    ],
)
def test_advice_is_spelled_as_the_command_s_flags(python, shell):
    assert as_flags(python, {"blanking", "method", "not_heard", "fields"}) == shell


def test_json_is_strictly_valid(capsys):
    print_json({"a": np.array([[1.5, -np.inf]]), "b": np.int64(2**60), "c": (float("nan"),)})
    assert json.loads(capsys.readouterr().out) == {"a": [[1.5, None]], "b": 2**60, "c": [None]}


@pytest.mark.parametrize(("best", "printed"), [("so far", "so far\n"), (None, "")])
def test_ctrl_c_prints_the_best_answer_if_there_is_one_and_exits_with_130(best, printed, capsys):
    def search(progress):
        raise fc.SearchInterrupted(best)

    def command():
        with searched(search) as answer:
            print(answer)

    assert status_of(command) == 130
    assert capsys.readouterr().out == printed


@pytest.mark.parametrize("command", [each.__name__ for each in _COMMANDS])
def test_the_manual_names_every_flag_of_a_command(run, command):
    docs = Path(__file__).parents[2] / "docs"
    manual = (docs / "command-line.md").read_text(encoding="utf-8")
    options = re.findall(r"`(\w+)[`=]", (docs / "files.md").read_text(encoding="utf-8"))
    known = {*re.findall(r"--([a-z-]+)", manual), *(name.replace("_", "-") for name in options)}
    flags = set(re.findall(r"--(?:no-)?([a-z-]+)", run(command, "--help").out))
    assert "help" in flags and flags <= known | {"field"}


def test_the_help_shows_no_value_beside_a_flag(run):
    assert "bool" not in (run("--help").out + run("schedule", "--help").out).lower()

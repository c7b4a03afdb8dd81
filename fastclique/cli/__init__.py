"""The `fastclique` command. Each subcommand is the function named after its module.

Every run imports those modules, so they import Rich, Numba and the like inside their functions.
"""

import atexit
import gc
import io
import sys
from collections.abc import Sequence
from typing import Annotated, Any

import typer

import fastclique
from fastclique.cli import clique, compile, demo, figures, schedule, score, simulate
from fastclique.cli._guard import guarded

__all__ = ["main"]

_COMMANDS = (
    demo.demo,
    schedule.schedule,
    score.score,
    clique.clique,
    simulate.simulate,
    figures.figures,
    compile.compile,
)
_HELP = ["-h", "--help"]


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line on `arguments` (by default the process's own), then exit.

    >>> try:
    ...     main(["--version"])
    ... except SystemExit as end:
    ...     print("status", end.code)
    fastclique 0.1.0
    status 0
    """
    if arguments is None:
        _prepare_process()
    _application().main(arguments, prog_name="fastclique")


def _prepare_process() -> None:
    """Settings for a process that is ours alone."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # Names need not fit the locale.
    # Searching Numba's many lasting objects for cycles, on import and at exit, took 40% of a run.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def _application() -> Any:
    application = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        context_settings={"help_option_names": _HELP},
    )
    application.callback()(_root)
    for command in _COMMANDS:
        application.command()(guarded(command))
    group: Any = typer.main.get_command(application)
    for each in (group, *group.commands.values()):
        for option in each.get_params(each.context_class(each, help_option_names=_HELP)):
            if getattr(option, "is_flag", False):
                option.metavar = ""  # The help would show <bool>, as if a flag took a value.
    return group


def _show_version(asked: bool) -> None:
    if asked:
        print(f"fastclique {fastclique.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Provably optimal schedules for radio networks, and exact maximum-weight cliques."""

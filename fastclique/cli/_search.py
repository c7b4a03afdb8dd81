"""Running a search from the command line: progress on a terminal, and Ctrl-C."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from typing import Annotated, Any, TypeVar

import typer

from fastclique.cli._guard import INTERRUPTED
from fastclique.cli._output import console, note
from fastclique.errors import SearchInterrupted

Result = TypeVar("Result")


def not_negative(number: float | None) -> float | None:
    """The check of an option. Typer's own `min=0` would let NaN pass."""
    if number is not None and not number >= 0:
        raise typer.BadParameter(f"{number} is not 0 or more.")
    return number


TimeLimit = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS",
        callback=not_negative,
        help="Stop then, with the best answer and its bound.",
    ),
]


@contextlib.contextmanager
def searched(search: Callable[..., Result], *args: Any, **options: Any) -> Iterator[Result]:
    """Call a search that takes `progress=`, and give its answer to the block.

    After Ctrl-C the block gets the best answer so far, and the command then exits with 130.
    """
    interrupted = False
    try:
        with _progress_line() as progress:
            result = search(*args, progress=progress, **options)
    except SearchInterrupted as stop:
        if stop.result is None:
            raise
        interrupted, result = True, stop.result
        note("Interrupted: this is the best answer so far.")
    yield result
    if interrupted:
        raise typer.Exit(INTERRUPTED)


@contextlib.contextmanager
def _progress_line() -> Iterator[Callable[[Any, Any], None] | None]:
    """A callback that keeps one line up to date. Short searches never call it, or import Rich."""
    if not sys.stderr.isatty():
        yield None
        return
    started = time.monotonic()
    status = None

    def show(value: Any, bound: Any) -> None:
        nonlocal status
        elapsed = time.monotonic() - started
        text = f"Searching for {elapsed:.0f} s: best {_figure(value)}, bound {_figure(bound)}."
        if status is None:
            status = cleanup.enter_context(console(stderr=True).status(text))
        status.update(f"{text} Ctrl-C gives the best so far.")

    with contextlib.ExitStack() as cleanup:
        yield show


def _figure(number: Any) -> str:
    if number is None or not abs(number) < float("inf"):
        return "none yet"
    return f"{number:.7g}" if isinstance(number, float) else str(number)

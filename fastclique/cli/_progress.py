"""Progress through a known amount of work, on standard error."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

from fastclique.cli._output import console, note

Progress = Callable[[str, int, int], None]

_REDRAW_S = 0.1
_LOG_S = 10.0


@contextlib.contextmanager
def progress_bars(unit: str, *, announce: bool = False) -> Iterator[Progress]:
    """A callback that takes a task's name, the units done and their total.

    A terminal gets a bar for each task, and a log gets a line every ten seconds; with `announce`,
    at the start and the end too.
    """
    if not sys.stderr.isatty():

        def log(task: str, done: int, total: int) -> None:
            note(f"{task}: {done:,} of {total:,} {unit}")

        yield _sparing(log, _LOG_S, at_both_ends=announce)
        return
    from rich import progress

    columns = "{task.description}", progress.BarColumn(), progress.MofNCompleteColumn(), unit
    bars = progress.Progress(
        *columns,
        progress.TimeRemainingColumn(),
        console=console(stderr=True),
        transient=True,
        auto_refresh=False,  # Its thread would make forking workers unsafe.
    )
    tasks: dict[str, progress.TaskID] = {}

    def draw(task: str, done: int, total: int) -> None:
        if task not in tasks:
            tasks[task] = bars.add_task(task, total=total)
        bars.update(tasks[task], completed=done, refresh=True)

    with bars:
        yield _sparing(draw, _REDRAW_S, at_both_ends=True)


def _sparing(show: Progress, every_s: float, *, at_both_ends: bool) -> Progress:
    due = time.monotonic() + (0 if at_both_ends else every_s)

    def sometimes(task: str, done: int, total: int) -> None:
        nonlocal due
        if time.monotonic() >= due or (at_both_ends and done == total):
            due = time.monotonic() + every_s
            show(task, done, total)

    return sometimes

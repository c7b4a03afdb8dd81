"""`fastclique compile`: fill the cache of compiled kernels."""

from typing import Annotated

import typer

from fastclique._precompile import precompile
from fastclique.cli._progress import progress_bars


def compile(
    workers: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Processes; by default one a core.")
    ] = None,
) -> None:
    """Compile every kernel now, so that no later run has to."""
    with progress_bars("kernels") as show:
        count = precompile(workers=workers, progress=lambda *done: show("Compiling", *done))
    print(f"{count} kernels are compiled and cached.")

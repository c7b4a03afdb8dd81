"""Answers go to standard output; notices, progress and errors go to standard error."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fastclique.files._io import strict_json

if TYPE_CHECKING:
    from rich.console import Console

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]


def print_json(fields: Mapping[str, Any]) -> None:
    """Print one object. NumPy values become plain ones, and NaN and infinities become null."""
    print(strict_json(fields))


def note(message: str) -> None:
    """Tell the user something that is no part of the answer."""
    print(message, file=sys.stderr, flush=True)


def console(*, stderr: bool = False) -> "Console":
    """A Rich console that prints strings as they are, since they may be the user's own names."""
    from rich.console import Console

    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


def check_destination(path: Path, *, source: Path | None = None) -> None:
    """Refuse, before any work is done, to write where we cannot or over the input."""
    if path.is_dir():
        raise ValueError(f"{path} is a folder: give the name of a file.")
    if not path.parent.is_dir():
        raise ValueError(f"Cannot write {path}: there is no folder {path.parent}.")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise ValueError(f"Cannot write {path}: permission is denied.")
    if source and source.exists() and path.exists() and path.samefile(source):
        raise ValueError(f"{path} is the input file: choose another name.")

"""Answers go to standard output; notices, progress and errors go to standard error."""

import sys
from collections.abc import Mapping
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

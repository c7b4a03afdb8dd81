"""What surrounds every command: errors become a message and an exit status."""

import functools
import inspect
import re
import warnings
from collections.abc import Callable, Collection
from typing import Any

import typer

from fastclique._notice import compile_notice
from fastclique.cli._output import note

NO_ANSWER = 1
BAD_INPUT = 2
INTERRUPTED = 130

_KEYWORD = re.compile(r"""`?\b([a-z_]+)=("[^"]*"|\{"\w+": "[^"]*"\}|[\w.+-]*\w|\.\.\.)`?""")
_PLAIN_WORD = r'"\w[\w,.:-]*"'


def guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Wrap a command so that no fault of the user's shows a traceback."""
    options = inspect.signature(command).parameters

    def show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
        note(f"Warning: {as_flags(str(message), options)}")

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        try:
            with compile_notice(), warnings.catch_warnings():
                warnings.showwarning = show_warning
                command(**arguments)
        except BrokenPipeError:
            raise
        except (ValueError, OverflowError, OSError, ImportError, MemoryError) as error:
            note(f"Error: {as_flags(_describe(error), options)}")
            raise typer.Exit(NO_ANSWER if isinstance(error, TimeoutError) else BAD_INPUT) from None
        except KeyboardInterrupt:
            note("Interrupted.")
            raise typer.Exit(INTERRUPTED) from None

    return run


def as_flags(message: str, options: Collection[str]) -> str:
    """Respell the keyword arguments that a message recommends as the command's own flags."""

    def respell(match: re.Match[str]) -> str:
        name, value = match.groups()
        if name not in options:
            return match[0]
        if value.startswith("{"):
            return "--field " + value.strip('{"}').replace('": "', "=")
        flag = "--" + name.replace("_", "-")
        if value in ("True", "False"):
            return flag if value == "True" else f"--no-{flag[2:]}"
        return f"{flag} {value[1:-1] if re.fullmatch(_PLAIN_WORD, value) else value}"

    return _KEYWORD.sub(respell, message)


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename is not None:
        return f"{error.filename}: {error.strerror}."
    if isinstance(error, MemoryError):
        return f"Out of memory. {error}".strip()
    return str(error)

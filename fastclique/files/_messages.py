"""What readers say: errors and warnings that name the file, and a line on how it was read."""

import contextlib
import re
from collections.abc import Iterable, Iterator
from contextvars import ContextVar

from fastclique._arguments import warn
from fastclique.errors import FormatError

LOGGER = "fastclique.files"

_READING: ContextVar[tuple[str, list[str]]] = ContextVar("reading")


@contextlib.contextmanager
def reading(name: str) -> Iterator[None]:
    """Errors and cautions from the block get the file's name, and its remarks are logged."""
    import logging

    remarks: list[str] = []
    token = _READING.set((name, remarks))
    try:
        yield
    except FormatError as error:
        raise FormatError(named(str(error))) from None
    finally:
        _READING.reset(token)
    if remarks:
        logging.getLogger(LOGGER).info("Read %s as %s.", name or "the arrays", "; ".join(remarks))


def named(message: str) -> str:
    """The message, after the name of the file that is being read."""
    name, _ = _READING.get(("", []))
    if not name:
        return message
    return f"{name}, {message}" if re.match(r"line \d+:", message) else f"{name}: {message}"


def remark(clause: str, *, first: bool = False) -> None:
    """Add to the line on how the file was read. The `first` clause says what the file is."""
    _, remarks = _READING.get(("", []))
    if clause not in remarks:
        remarks.insert(0 if first else len(remarks), clause)


def caution(message: str) -> None:
    """Warn of something in the file."""
    warn(named(message))


def line_error(line: int, problem: str) -> FormatError:
    return FormatError(f"line {line}: {problem}")


@contextlib.contextmanager
def damaged(what: str) -> Iterator[None]:
    """Surround another library's parser: on bad input, they raise errors of every kind."""
    try:
        yield
    except (FormatError, MemoryError, ImportError):
        raise
    except Exception as error:
        reason = ascii(str(error)[:120] or type(error).__name__)[1:-1]
        raise FormatError(f"{what} is damaged or truncated ({reason}).") from None


def quoted(word: str | bytes) -> str:
    """Text from a file, fit to stand in a message."""
    text = word.decode(errors="replace") if isinstance(word, bytes) else word
    return repr(text if len(text) <= 40 else text[:37] + "...")


def listed(names: Iterable[str]) -> str:
    """The first few of some names from a file."""
    names = list(names)
    more = f" and {len(names) - 12} more" if len(names) > 12 else ""
    return ", ".join(map(quoted, names[:12])) + more if names else "nothing"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"

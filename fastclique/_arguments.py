"""Checks of arguments that every layer shares."""

import numbers
import sys
import warnings
from pathlib import Path
from types import FrameType
from typing import Any

import numpy as np

_PACKAGE = str(Path(__file__).parent / "_")[:-1]
_WORDS_FOR_NO = {"0", "disable", "disabled", "f", "false", "n", "never", "no", "none", "off"}


def warn(message: str) -> None:
    """Issue a `UserWarning` that points at the caller's line, however deep it arose."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def from_zero_up(value: Any) -> bool:
    """Whether this is a number, 0 or more."""
    return (type(value) is float or isinstance(value, numbers.Real)) and float(value) >= 0


def flag(name: str, value: Any) -> bool:
    """A yes or a no. A value that says no, yet is true to Python, is refused."""
    if value is True or value is False:
        return value
    if isinstance(value, np.ndarray | np.generic) and value.size == 1:
        value = value.item()
    if value is None or (isinstance(value, numbers.Real) and value in (0, 1)):
        return bool(value)
    text = value.decode("latin-1") if isinstance(value, bytes) else value
    if isinstance(text, str):
        meaningful = text.strip().lower() not in _WORDS_FOR_NO
    else:
        meaningful = isinstance(value, numbers.Real) and value == value
    if not meaningful:
        raise ValueError(f"{name} is {value!r}: it must be True or False.")
    warn(f"{name} is {value!r}, which is taken as {bool(value)}: pass True or False.")
    return bool(value)

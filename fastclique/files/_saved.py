"""The stamp that `_saving.py` puts on files of our own, checked."""

from collections.abc import Sequence
from typing import Any

from fastclique._saving import LATEST, VERSION
from fastclique.errors import FormatError
from fastclique.files._messages import quoted


def check_stamp(kinds: Sequence[str], kind: Any, version: Any) -> None:
    """Refuse a file of ours that holds something else, or that a later release wrote."""
    if kind not in kinds:
        raise FormatError(f"the file holds a saved {quoted(str(kind))}, not a {kinds[0]}.")
    if not isinstance(version, int | float):
        raise FormatError(f"the saved {kind} is damaged: its {VERSION} is not a number.")
    if version not in range(1, LATEST[kind] + 1):
        raise FormatError(
            f"the file has version {quoted(str(version))} of the {kind} format, and this "
            f"release reads up to version {LATEST[kind]}. Upgrade fastclique."
        )

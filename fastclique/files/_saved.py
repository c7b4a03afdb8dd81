"""Files of our own: named arrays in .npz or .mat, stamped with their kind and version."""

from typing import Any

from fastclique._saving import KIND, LATEST, VERSION
from fastclique._saving import checked_suffix as checked_suffix
from fastclique._saving import write_arrays as write_arrays
from fastclique.errors import FormatError
from fastclique.files._links import quoted


def stamp(kind: str) -> dict[str, Any]:
    """The fields that open a saved network or schedule."""
    return {KIND: kind, VERSION: LATEST[kind]}


def check_stamp(kind: str, saved_kind: Any, saved_version: Any) -> None:
    """Refuse a file of ours that holds something else, or that a later release wrote."""
    if saved_kind != kind:
        raise FormatError(f"the file holds a saved {quoted(str(saved_kind))}, not a {kind}.")
    if not isinstance(saved_version, int | float):
        raise FormatError(f"the saved {kind} is damaged: its {VERSION} is not a number.")
    if saved_version not in range(1, LATEST[kind] + 1):
        raise FormatError(
            f"the file has version {quoted(str(saved_version))} of the {kind} format, and this "
            f"release reads up to version {LATEST[kind]}. Upgrade fastclique."
        )

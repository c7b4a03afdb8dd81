"""Files of our own: named arrays in .npz or .mat, stamped with their kind and version."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO, Any

import numpy as np

from fastclique.errors import FormatError
from fastclique.files._io import FilePath, atomic_write
from fastclique.files._links import quoted

KIND, VERSION = "fastclique_format", "fastclique_version"
_VERSIONS = {"network": 1, "schedule": 1}


def stamp(kind: str) -> dict[str, Any]:
    """The fields that open a saved network or schedule."""
    return {KIND: kind, VERSION: _VERSIONS[kind]}


def check_stamp(kind: str, saved_kind: Any, saved_version: Any) -> None:
    """Refuse a file of ours that holds something else, or that a later release wrote."""
    if saved_kind != kind:
        raise FormatError(f"the file holds a saved {quoted(str(saved_kind))}, not a {kind}.")
    if not isinstance(saved_version, int | float):
        raise FormatError(f"the saved {kind} is damaged: its {VERSION} is not a number.")
    if saved_version not in range(1, _VERSIONS[kind] + 1):
        raise FormatError(
            f"the file has version {quoted(str(saved_version))} of the {kind} format, and this "
            f"release reads up to version {_VERSIONS[kind]}. Upgrade fastclique."
        )


def checked_suffix(path: FilePath, suffixes: Sequence[str]) -> str:
    """The end of the name chooses the format to write."""
    suffix = Path(path).suffix.lower()
    if suffix not in suffixes:
        choices = f"{', '.join(suffixes[:-1])} or {suffixes[-1]}"
        raise ValueError(f"Cannot tell which format {path} should have: end its name in {choices}.")
    return suffix


def write_arrays(path: FilePath, variables: Mapping[str, Any]) -> None:
    """Write .npz or .mat. A tuple is a list of names, and None is left out."""
    write = _write_npz if checked_suffix(path, (".npz", ".mat")) == ".npz" else _write_mat
    with atomic_write(path) as file:
        write(file, {name: value for name, value in variables.items() if value is not None})


def _write_npz(file: IO[bytes], variables: dict[str, Any]) -> None:
    np.savez_compressed(file, **variables)


def _write_mat(file: IO[bytes], variables: dict[str, Any]) -> None:
    from scipy.io import savemat

    cells = {
        name: np.array(value, dtype=object)
        for name, value in variables.items()
        if isinstance(value, tuple)
    }
    savemat(file, variables | cells, do_compression=True, oned_as="column")

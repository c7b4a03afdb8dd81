"""Writing files, for every layer: whole or not at all, and stamped with a kind and a version."""

import contextlib
import dataclasses
import errno
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import IO, Any

import numpy as np

FilePath = str | os.PathLike[str]

KIND, VERSION = "fastclique_format", "fastclique_version"
LATEST = {"network": 2, "schedule": 2, "link_powers": 1}

_FIRST_NETWORK_FIELDS = {
    *("gain", "power", "noise", "sinr_gap", "mean_gain", "bandwidth_hz"),
    *("user_xy", "station_xy", "user_names", "station_names"),
}


def save_network(network: Any, path: FilePath) -> None:
    """Write a variable for each attribute, under the first version that can hold them all."""
    fields = {each.name: getattr(network, each.name) for each in dataclasses.fields(network)}
    given = {name for name, value in fields.items() if value is not None}
    version = 1 if given <= _FIRST_NETWORK_FIELDS and np.ndim(network.noise) == 0 else 2
    write_arrays(path, {KIND: "network", VERSION: version, **fields})


@contextlib.contextmanager
def atomic_write(path: FilePath) -> Iterator[IO[bytes]]:
    """A binary file that takes the place of `path` only once it is complete and on the disk."""
    if Path(path).is_char_device() or Path(path).is_fifo():  # These must never be replaced.
        with Path(path).open("wb") as file:
            yield file
        return
    target = Path(os.path.realpath(path))
    if target.exists() and not os.access(target, os.W_OK):  # Renaming would ignore that.
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), os.fspath(path))
    draft = target.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            if target.exists():
                draft.chmod(target.stat().st_mode)
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        if error.errno is None or error.filename not in (None, str(draft)):
            raise
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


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

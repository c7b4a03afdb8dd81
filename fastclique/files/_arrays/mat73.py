"""MATLAB files of version 7.3, which are HDF5 with the axes reversed."""

import contextlib
import functools
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from fastclique.errors import FormatError
from fastclique.files._arrays.mat5 import UNSUPPORTED, Loader, cell_values
from fastclique.files._formats import optional_module
from fastclique.files._limits import MAX_ARRAY_BYTES, MAX_NAMES, check_bytes, check_entries

_NUMERIC = ("double", "single", "logical", "int", "uint")
_MAX_DEPTH = 3
_MAX_NAME_LENGTH = 1000


def loaders(stream: IO[bytes], cleanup: contextlib.ExitStack) -> dict[str, Loader]:
    """A loader for each variable, and for each field of a structure."""
    h5py = optional_module("h5py", "Reading a MATLAB 7.3 file")
    return dict(_members(cleanup.enter_context(h5py.File(stream, "r")), prefix=""))


def _members(group: Any, prefix: str) -> Iterator[tuple[str, Loader]]:
    import h5py

    for key in group:
        # Links may lead into other files, and names with "#" are MATLAB's own storage.
        if key.startswith("#") or not isinstance(group.get(key, getlink=True), h5py.HardLink):
            continue
        node, name = group[key], prefix + key
        is_structure = isinstance(node, h5py.Group) and _matlab_class(node) == "struct"
        if is_structure and name.count(".") < _MAX_DEPTH:
            yield from _members(node, f"{name}.")
        else:
            yield name, functools.partial(_load, node, name)


def _matlab_class(node: Any) -> str:
    kind = node.attrs.get("MATLAB_class", "double")
    return kind.decode() if isinstance(kind, bytes) else str(kind)


def _load(node: Any, name: str, *, nested: bool = False) -> NDArray[Any]:
    import h5py

    kind = _matlab_class(node)
    readable = (*_NUMERIC, "char") if nested else (*_NUMERIC, "char", "cell")
    if node.attrs.get("MATLAB_empty"):
        return np.empty((0, 0))
    if not isinstance(node, h5py.Dataset) or not kind.startswith(readable):
        raise FormatError(f"{name} {UNSUPPORTED}.")
    if nested or kind in ("cell", "char"):
        check_entries(name, node.shape, _MAX_NAME_LENGTH if nested else MAX_NAMES)
    array = _read(node, name).T
    if kind == "cell":
        cells = (_load(node.file[reference], name, nested=True) for reference in array.flat)
        return cell_values(name, cells)
    if kind == "char":
        rows = np.atleast_2d(array).astype("<u2")
        return np.array([row.tobytes().decode("utf-16-le").rstrip() for row in rows])
    if array.dtype.names == ("real", "imag"):
        channel = array["real"].astype(np.result_type(array["real"], np.complex64))
        channel.imag = array["imag"]
        return channel
    return array


def _read(dataset: Any, name: str) -> NDArray[Any]:
    if dataset.is_virtual or dataset.external:
        raise FormatError(f"{name} is stored in other files, which are never opened.")
    for shape in (dataset.shape, dataset.chunks or ()):  # A chunk is unpacked whole.
        check_entries(name, shape[::-1])
        check_bytes(name, int(np.prod(shape)) * dataset.dtype.itemsize, MAX_ARRAY_BYTES)
    return np.asarray(dataset[()])

"""NumPy's .npy and .npz. Each header is checked before its array is allocated."""

import contextlib
import functools
import io
import math
import zipfile
from collections.abc import Callable
from typing import IO, Any

from numpy.lib import format as npy
from numpy.typing import NDArray

from fastclique.errors import FormatError
from fastclique.files._limits import MAX_ARRAY_BYTES, check_bytes, check_entries, check_method

_HEADER_BYTES = 1 << 14


def loaders(stream: IO[bytes], cleanup: contextlib.ExitStack) -> dict[str, Callable[[], Any]]:
    """A loader for each array of a .npz file."""
    archive = cleanup.enter_context(zipfile.ZipFile(stream))

    def load(name: str) -> NDArray[Any]:
        member = archive.getinfo(f"{name}.npy")
        check_method(member)
        with archive.open(member) as content:
            return read(content, name, member.file_size)

    names = (name.removesuffix(".npy") for name in archive.namelist() if name.endswith(".npy"))
    found = {name: functools.partial(load, name) for name in names}

    def load_sparse() -> Any:
        from scipy.sparse import load_npz

        for loader in found.values():  # Each part is checked before SciPy sees it.
            loader()
        stream.seek(0)
        return load_npz(stream)

    return {"matrix": load_sparse} if {"format", "shape", "data"} <= found.keys() else dict(found)


def read(stream: IO[bytes], name: str, size: int) -> NDArray[Any]:
    """The array of a .npy file that has `size` bytes."""
    stream.seek(0)
    header = io.BytesIO(stream.read(_HEADER_BYTES))
    major, _ = npy.read_magic(header)
    read_header = npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0
    shape, _, dtype = read_header(header)
    if dtype.hasobject:
        raise FormatError(
            f"{name} holds pickled Python objects, which could run code and are never loaded. "
            "Save plain arrays of numbers or strings with numpy.savez."
        )
    check_entries(name, shape)
    needed = math.prod(shape) * dtype.itemsize
    check_bytes(name, needed, MAX_ARRAY_BYTES)
    # A second numpy.save to the same file, or a damaged shape, would leave data unread.
    if header.tell() + needed != size:
        raise ValueError(f"its shape needs {needed:,} bytes, and it has {size - header.tell():,}")
    stream.seek(0)
    return npy.read_array(stream, allow_pickle=False)

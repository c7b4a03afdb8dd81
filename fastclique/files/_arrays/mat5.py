"""MATLAB files up to version 7. SciPy decodes them, once they are known to be safe for it.

SciPy allocates whatever a header claims, and an unknown type code can crash it. So each variable
is unpacked here within a budget and its tags are checked; only then is it handed over.
"""

import contextlib
import functools
import io
import math
import struct
import warnings
import zlib
from collections.abc import Callable, Iterator
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastclique.errors import FormatError
from fastclique.files._limits import MAX_ARRAY_BYTES, MAX_NAMES, check_bytes, check_entries

# Types of element, with the bytes of one value, and classes of array.
_MATRIX, _COMPRESSED = 14, 15
_NUMBER_BYTES = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 4, 9: 8, 12: 8, 13: 8}
_CHARACTER_TYPES = (1, 2, 4, 16, 17, 18)
_CELL, _STRUCT, _CHAR, _SPARSE, _OPAQUE = 1, 2, 4, 5, 17
_NUMERIC = range(6, 16)
_COMPLEX_FLAG = 0x800

_HEADER_BYTES = 1024  # enough for a variable's class, shape and name
_CHUNK_BYTES = 1 << 14
_MAX_DEPTH = 3

UNSUPPORTED = (
    "is of a MATLAB class that cannot be read. Save numbers as a full array, and names as a cell "
    "array of text: full(x), table2array(x) or cellstr(x)"
)

CELLS_OF_ARRAYS = "is a cell array of arrays. Join them into one, with cat"

Loader = Callable[[], Any]


class _Matrix(NamedTuple):
    kind: int
    complex: bool
    shape: tuple[int, ...]
    name: str
    parts: Iterator[tuple[int, memoryview]]  # the elements after the name


def loaders(stream: IO[bytes]) -> dict[str, Loader]:
    """A loader for each variable, and for each field of a structure."""
    return dict(_File(stream).variables())


def _plain(name: str, array: Any) -> Any:
    """A string for each row of characters, and the one number or string of each cell."""
    if array.dtype.kind == "U":
        rows = array.reshape(len(array), -1) if array.size else []
        return np.array(["".join(row).rstrip() for row in rows], str)
    if array.dtype.kind != "O":
        return array
    cells = [_plain(name, cell) for cell in array.flat]
    if any(cell.size > 1 for cell in cells):
        raise FormatError(f"{name} {CELLS_OF_ARRAYS}.")
    return np.array([cell.item() if cell.size else "" for cell in cells], object)


class _File:
    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self._header = stream.read(128)
        self._order = "<" if self._header.endswith(b"IM") else ">"
        self._unpacked = 0

    def variables(self) -> Iterator[tuple[str, Loader]]:
        end, start = self._stream.seek(0, io.SEEK_END), 128
        while start < end:
            self._stream.seek(start)
            _, size = struct.unpack(self._order + "II", self._stream.read(8))
            if start + 8 + size > end:
                raise ValueError("it ends inside a variable")
            head = memoryview(self._unpack(start, _HEADER_BYTES))[8:]
            matrix = self._matrix(head)
            if matrix.name:  # MATLAB's own work space has none.
                yield from self._expand(matrix, start)
            start += 8 + size

    def _expand(self, matrix: _Matrix, start: int) -> list[tuple[str, Loader]]:
        if matrix.kind == _STRUCT and math.prod(matrix.shape) == 1:
            # A structure that cannot be read is an error only if it is asked for.
            with contextlib.suppress(FormatError):
                return list(self._fields(matrix.name, self._body(matrix, start), depth=1))
        return [(matrix.name, lambda: self._decode(matrix.name, self._body(matrix, start)))]

    def _fields(self, name: str, body: memoryview, depth: int) -> Iterator[tuple[str, Loader]]:
        parts = self._matrix(body).parts
        (width,) = struct.unpack(self._order + "i", next(parts, (0, b""))[1])
        titles = bytes(next(parts, (0, b""))[1])
        for offset, (_, value) in zip(range(0, len(titles), width), parts, strict=True):
            title = titles[offset : offset + width].partition(b"\0")[0].decode("latin-1")
            inner = self._matrix(value) if len(value) else None
            if inner and inner.kind == _STRUCT and inner.shape == (1, 1) and depth < _MAX_DEPTH:
                yield from self._fields(f"{name}.{title}", value, depth + 1)
            else:
                yield f"{name}.{title}", functools.partial(self._decode, f"{name}.{title}", value)

    def _body(self, matrix: _Matrix, start: int) -> memoryview:
        if matrix.kind != _SPARSE:
            check_entries(matrix.name, matrix.shape)
        _, size = struct.unpack(self._order + "II", self._unpack(start, 8))
        check_bytes(matrix.name, self._unpacked + size, MAX_ARRAY_BYTES + (64 << 20))
        self._unpacked += size
        # Asking for a little more than there should be runs the stream's checksum.
        content = self._unpack(start, size + 16)
        if len(content) != size + 8:
            raise ValueError(f"{matrix.name} is not of the size that it states")
        return memoryview(content)[8:]

    def _unpack(self, start: int, limit: int) -> bytearray:
        """Up to `limit` bytes of the variable at `start`, from its own tag on."""
        self._stream.seek(start)
        tag = self._stream.read(8)
        kind, left = struct.unpack(self._order + "II", tag)
        if kind == _MATRIX:
            return bytearray(tag + self._stream.read(min(left, limit - 8)))
        if kind != _COMPRESSED:
            raise ValueError(f"a variable has the unknown type {kind}")
        inflater, content = zlib.decompressobj(), bytearray()
        while len(content) < limit and (chunk := self._stream.read(min(left, _CHUNK_BYTES))):
            left -= len(chunk)
            content += inflater.decompress(chunk, limit - len(content))
        return content

    def _elements(self, body: memoryview) -> Iterator[tuple[int, memoryview]]:
        offset = 0
        while offset < len(body):
            kind, size = struct.unpack_from(self._order + "II", body, offset)
            if kind >> 16:  # Up to four bytes are packed into the tag itself.
                kind, size, first, offset = kind & 0xFFFF, kind >> 16, offset + 4, offset + 8
            else:
                first, offset = offset + 8, offset + 8 + size + -size % 8
            if first + size > min(offset, len(body)):
                raise ValueError("an element is longer than the variable that holds it")
            yield kind, body[first : first + size]

    def _matrix(self, body: memoryview) -> _Matrix:
        parts = self._elements(body)
        nothing = (0, memoryview(b""))
        flags, _ = struct.unpack(self._order + "II", next(parts, nothing)[1])
        shape: tuple[int, ...] = ()
        if flags & 0xFF != _OPAQUE:
            sizes = next(parts, nothing)[1]
            shape = struct.unpack(f"{self._order}{min(len(sizes) // 4, 32)}I", sizes)
        name = bytes(next(parts, nothing)[1]).decode("latin-1")
        return _Matrix(flags & 0xFF, bool(flags & _COMPLEX_FLAG), shape, name, parts)

    def _check(self, name: str, body: memoryview, *, nested: bool = False) -> None:
        """Pass only numbers, text, and cells of those, with as much data as their shape needs."""
        if not len(body) and nested:
            return
        matrix = self._matrix(body)
        is_sparse = matrix.kind == _SPARSE and not nested
        check_entries(name, [max(matrix.shape, default=0)] if is_sparse else matrix.shape)
        if len(matrix.shape) < 2:  # SciPy crashes on text that has no axes.
            raise ValueError("it has no shape")
        entries, count = math.prod(matrix.shape), 0
        if matrix.kind == _CELL and not nested:
            check_entries(name, matrix.shape, MAX_NAMES)
        elif matrix.kind != _CHAR and matrix.kind not in _NUMERIC and not is_sparse:
            raise FormatError(f"{name} {UNSUPPORTED}.")
        expected = entries if matrix.kind == _CELL else 1 + matrix.complex + 2 * is_sparse
        for count, (kind, data) in enumerate(matrix.parts, 1):
            if matrix.kind == _CELL:
                sound = kind == _MATRIX
                self._check(name, data, nested=True)
            elif matrix.kind == _CHAR:
                sound = kind in _CHARACTER_TYPES and len(data) >= entries
            elif is_sparse:
                sound = kind in _NUMBER_BYTES
            else:
                sound = kind in _NUMBER_BYTES and len(data) == entries * _NUMBER_BYTES[kind]
            if not sound or count > expected:
                raise ValueError("its data do not fit its shape")
        if count != expected:
            raise ValueError("some of its data are missing")

    def _decode(self, name: str, body: memoryview) -> NDArray[Any]:
        from scipy.io import loadmat

        if not len(body):
            return np.empty((0, 0))
        self._check(name, body)
        tag = struct.pack(self._order + "II", _MATRIX, len(body))
        header = b"MATLAB".ljust(124) + self._header[124:]
        # SciPy would take MATLAB's UTF-16 characters for single bytes.
        codec = "utf-16-le" if self._order == "<" else "utf-16-be"
        stream = io.BytesIO(b"".join([header, tag, body]))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # of SciPy's class for sparse ones
            loaded = loadmat(stream, uint16_codec=codec, chars_as_strings=False)
        return _plain(name, list(loaded.values())[-1])

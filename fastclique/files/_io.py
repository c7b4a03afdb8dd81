"""Bytes in and out, for every reader and writer: gzip, text encodings, JSON, atomic writes."""

import codecs
import math
import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np

from fastclique._saving import FilePath as FilePath
from fastclique._saving import atomic_write as atomic_write
from fastclique.errors import FormatError

_CHUNK_BYTES = 1 << 22
GZIP_MAGIC = b"\x1f\x8b"
# UTF-32's marks come first, because one of them begins with one of UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: FilePath, *, limit: int) -> bytes:
    """A file's content, unpacked if it is gzipped. More than `limit` bytes are refused."""
    with Path(path).open("rb") as file:
        data = read_stream(file, path, limit=limit)
    return _gunzip(data, limit, path) if data.startswith(GZIP_MAGIC) else data


def read_stream(stream: IO[bytes], path: FilePath, *, limit: int) -> bytes:
    """All of an open file. More than `limit` bytes are refused."""
    if stream.seekable():
        refuse_beyond(limit, stream.seek(0, os.SEEK_END), path)
        stream.seek(0)
    chunks, size = [], 0
    while chunk := stream.read(_CHUNK_BYTES):  # A pipe has no size to ask for.
        size += len(chunk)
        refuse_beyond(limit, size, path)
        chunks.append(chunk)
    return b"".join(chunks)


def refuse_beyond(limit: int, size: int, path: FilePath) -> None:
    """Raise if `size` bytes, once unpacked, are too many."""
    if size > limit:
        raise FormatError(
            f"{path} holds more than the limit of {limit / 2**20:,.6g} MiB, unpacked."
        )


def _gunzip(data: bytes, limit: int, path: FilePath) -> bytes:
    """Measure first, keeping nothing: the size that a gzip file states cannot be trusted."""
    import gzip
    import io
    import zlib

    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            kept, size = [], 0
            while chunk := stream.read(_CHUNK_BYTES):
                size += len(chunk)
                refuse_beyond(limit, size, path)
                if size <= 16 * len(data):  # Ordinary text is unpacked only once.
                    kept.append(chunk)
            stream.seek(sum(map(len, kept)))
            return b"".join([*kept, stream.read()])
    except (OSError, EOFError, zlib.error) as error:
        raise FormatError(f"{path} is a damaged or truncated gzip file: {error}.") from None


def decode(data: bytes, path: FilePath, *, encoding: str | None = None) -> str:
    """Text whose lines all end in a line feed.

    A byte-order mark decides the encoding, then `encoding`. Without either it is UTF-16 or
    UTF-8 where the bytes show that, and otherwise Windows-1252, with a warning.
    """
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(data)
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise ValueError(f"{encoding!r} is not the name of a text encoding.") from None
    except UnicodeError as error:
        if known:
            raise FormatError(f"{path} is not {known} text: {error}.") from None
        text = _decode_code_page(data, path)
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and Latin letters in UTF-16 have a zero in every other byte."""
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if abs(even - odd) <= len(data[:400]) // 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _decode_code_page(data: bytes, path: FilePath) -> str:
    """Whatever is valid UTF-8 stays so: a file that two programs edited may hold both."""
    remedy = 'pass its own, such as encoding="cp1251"'
    upper_half = bytes(range(0x80, 0x100)).decode("cp1252", errors="replace")
    text = data.decode(errors="surrogateescape").translate(dict(enumerate(upper_half, 0xDC80)))
    if "\ufffd" in text:
        raise FormatError(f"{path} is not UTF-8 or Windows-1252. If it is text, {remedy}.")
    if "\0" not in text:
        message = f"{path} is not UTF-8, and was read as Windows-1252. If names look odd, {remedy}."
        warnings.warn(message, UnicodeWarning, stacklevel=2)
    return text


def strict_json(fields: Mapping[str, Any]) -> str:
    """JSON that any parser takes: NumPy values are plain, and NaN and infinities are null."""
    import json

    return json.dumps(_plain(fields), allow_nan=False)


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return os.fspath(value) if isinstance(value, os.PathLike) else value

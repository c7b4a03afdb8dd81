"""Telling a file's format from its content, and keeping other libraries' errors inside."""

import contextlib
import importlib
import io
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, Literal

from fastclique.errors import FormatError
from fastclique.files._io import GZIP_MAGIC, FilePath, read_bytes
from fastclique.files._limits import MAX_TABLE_BYTES

Format = Literal["npy", "npz", "mat5", "mat73", "xlsx", "text"]

_FOREIGN = (
    (b"\xd0\xcf\x11\xe0", "an .xls or password-protected workbook. Save it as plain .xlsx or CSV"),
    (b"\x89HDF", "HDF5, but not MATLAB's. Save its arrays with numpy.savez"),
    (b"# Created by Octave", "in Octave's text format. Save it with save -v7"),
    (b"Octave-1-", "in Octave's binary format. Save it with save -v7"),
    (b"PAR1", "a Parquet table. Save it as CSV"),
    *(
        (bytes([0x80, protocol]), "a pickle, which could run code. Save it with numpy.savez")
        for protocol in (2, 3, 4, 5)
    ),
)
_BINARY_SUFFIXES = {
    ".npy": "a NumPy file",
    ".npz": "a NumPy archive",
    ".mat": "a MATLAB file of version 5 or later",
    ".xlsx": "a workbook",
}


@contextlib.contextmanager
def opened(path: FilePath) -> Iterator[tuple[IO[bytes], Format]]:
    """A seekable stream and its format. A FormatError from the block gets the file's name."""
    with contextlib.ExitStack() as cleanup:
        stream: IO[bytes] | None = None
        if Path(path).is_file():
            stream = cleanup.enter_context(Path(path).open("rb"))
        if stream is None or stream.read(2) == GZIP_MAGIC:
            stream = io.BytesIO(read_bytes(path, limit=MAX_TABLE_BYTES))
        try:
            kind = _detect(stream, Path(path).suffix.lower())
            stream.seek(0)
            yield stream, kind
        except FormatError as error:
            named = str(error).startswith(f"{path} ")
            raise FormatError(str(error) if named else f"{path}: {error}") from None


def _detect(stream: IO[bytes], suffix: str) -> Format:
    stream.seek(0)
    head = stream.read(128)
    if not head:
        raise FormatError("the file is empty.")
    if head.startswith(b"\x93NUMPY"):
        return "npy"
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _detect_archive(stream)
    if head[124:] in (b"\x00\x01IM", b"\x01\x00MI"):
        return "mat5"
    if head[124:] in (b"\x00\x02IM", b"\x02\x00MI"):
        return "mat73"
    for magic, description in _FOREIGN:
        if head.startswith(magic):
            raise FormatError(f"the file is {description}.")
    if suffix in _BINARY_SUFFIXES:
        raise FormatError(f"the file is damaged, or is not {_BINARY_SUFFIXES[suffix]}.")
    return "text"


def _detect_archive(stream: IO[bytes]) -> Format:
    import zipfile

    with damaged("the archive"), zipfile.ZipFile(stream) as archive:
        members = archive.namelist()
    if "[Content_Types].xml" in members:
        return "xlsx"
    if "mimetype" in members:
        raise FormatError("the file is an OpenDocument file. Save it as .xlsx or CSV.")
    if members and not any(member.endswith(".npy") for member in members):
        raise FormatError("the archive is not .npz or .xlsx. Unpack it, or save it as one of them.")
    return "npz"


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


def optional_module(name: str, purpose: str) -> Any:
    """A library of the `files` extra."""
    try:
        return importlib.import_module(name)
    except ImportError:
        raise ImportError(f"{purpose} needs {name}. Run: pip install {name}") from None

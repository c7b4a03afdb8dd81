"""From a path to its bytes, through any packing, and from bytes to text and back."""

import codecs
import contextlib
import importlib
import io
import math
import os
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import IO, Any

import numpy as np

from fastclique._saving import FilePath
from fastclique.errors import FormatError
from fastclique.files._limits import MAX_TABLE_BYTES, check_bytes, check_method
from fastclique.files._messages import damaged, listed, named, quoted, reading, remark

_CHUNK_BYTES = 1 << 22
_MAX_LAYERS = 4
_PACKERS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh\d(1AY|\x17rE)", "lzma": rb"\xfd7zXZ"}
_PACKED_SUFFIX = re.compile(r"(?i)\.(gz|bz2|xz)$")
# What collections and operating systems put into an archive beside the data.
_EXTRA = re.compile(r"(?i)(^|/)(__MACOSX/|\.[^/]*$|(readme|licen[cs]e|meta\.|ent\.)[^/]*$)")
# UTF-32's marks come first, because one of them begins with one of UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass
class Source:
    """A file's content, unpacked, under its own name. `zipped` names a format built on zip."""

    stream: IO[bytes]
    name: str
    limit: int
    zipped: str | None = None

    def head(self, size: int) -> bytes:
        """The first bytes. The stream is left at its start."""
        self.stream.seek(0)
        head = self.stream.read(size)
        self.stream.seek(0)
        return head

    def size(self) -> int:
        return self.stream.seek(0, os.SEEK_END)

    def read(self) -> bytes:
        """All of it, unless that is beyond the limit."""
        check_bytes("the file", self.size(), self.limit)
        return self.head(-1)


@contextlib.contextmanager
def opened(
    path: FilePath, member: str | None = None, limit: int = MAX_TABLE_BYTES
) -> Iterator[Source]:
    """The file, or one `member` of an archive, for the length of one `reading`."""
    with Path(path).open("rb") as file, reading(str(path)):
        source = Source(file, Path(path).name, limit)
        if not Path(path).is_file():  # A pipe has no size to ask for, and cannot go back.
            source.stream = io.BytesIO(b"".join(_chunks(file, limit)))
        for _ in range(_MAX_LAYERS):
            head = source.head(262)
            if packer := next((key for key in _PACKERS if re.match(_PACKERS[key], head)), None):
                _decompress(source, packer)
            elif head[257:] == b"ustar":
                _untar(source, member)
                member = None
            elif head.startswith((b"PK\3\4", b"PK\5\6")) and _unzip(source, member):
                member = None
            else:
                break
        if member is not None:
            raise FormatError("member=... applies only to .zip and .tar archives: leave it out.")
        yield source


def _chunks(stream: IO[bytes], limit: int) -> Iterator[bytes]:
    size = 0
    while chunk := stream.read(_CHUNK_BYTES):
        size += len(chunk)
        check_bytes("the file", size, limit)
        yield chunk


def _unpack(source: Source, name: str, content: Callable[[], Any]) -> None:
    """Measure first, keeping little: the size that a packed file states cannot be trusted."""
    ordinary = 16 * source.size() // _CHUNK_BYTES + 1  # Ordinary text is unpacked only once.
    source.stream.seek(0)
    with content() as stream:
        kept = [chunk for n, chunk in enumerate(_chunks(stream, source.limit)) if n < ordinary]
        if stream.tell() > sum(map(len, kept)):
            stream.seek(sum(map(len, kept)))
            kept += _chunks(stream, source.limit)
    source.stream, source.name = io.BytesIO(b"".join(kept)), name


def _decompress(source: Source, packer: str) -> None:
    library = importlib.import_module(packer)
    try:
        _unpack(source, _PACKED_SUFFIX.sub("", source.name), lambda: library.open(source.stream))
    except (FormatError, MemoryError):
        raise
    except Exception as error:
        raise FormatError(f"it is a damaged or truncated {packer} file: {error}.") from None


def _unzip(source: Source, member: str | None) -> bool:
    """Whether this was an archive of files, and not a workbook or NumPy's own."""
    import zipfile

    with damaged("it is a zip archive, but it"), zipfile.ZipFile(source.stream) as archive:
        names = [name for name in archive.namelist() if not name.endswith("/")]
        if "[Content_Types].xml" in names or "mimetype" in names:
            source.zipped = "ods" if "mimetype" in names else "xlsx"
        elif member is None and (not names or any(name.endswith(".npy") for name in names)):
            source.zipped = "npz"
        else:
            name = _choose(names, member)
            check_method(archive.getinfo(name))
            _unpack(source, name, lambda: archive.open(name))
    return not source.zipped


def _untar(source: Source, member: str | None) -> None:
    import tarfile

    with damaged("the tar archive"), tarfile.open(fileobj=source.stream, mode="r:") as archive:
        files = {each.name: each for each in archive if each.isfile()}
        name = _choose(list(files), member)
        _unpack(source, name, lambda: archive.extractfile(files[name]))


def _choose(names: list[str], member: str | None) -> str:
    if member is None:
        found = [name for name in names if not _EXTRA.search(name)]
    else:
        found = [member] if member in names else [n for n in names if PurePath(n).name == member]
    if len(found) != 1:
        raise FormatError(f"the archive holds {listed(names)}. Choose one with member=...")
    remark(f"from the archive's {quoted(found[0])}")
    return found[0]


def decode(data: bytes, *, encoding: str | None = None) -> str:
    """Text whose lines all end in a line feed.

    A byte-order mark decides the encoding, then `encoding`. Without either it is UTF-16 or
    UTF-8 where the bytes show that, and otherwise Windows-1252, with a warning.
    """
    known = marked_encoding(data, encoding)
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise ValueError(f"{encoding!r} is not the name of a text encoding.") from None
    except UnicodeError as error:
        if known:
            raise FormatError(f"it is not {known} text: {error}.") from None
        text = _decode_code_page(data)
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def marked_encoding(data: bytes, given: str | None = None) -> str | None:
    """Without a mark, digits and Latin letters in UTF-16 have a zero in every other byte."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), given)
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if marked or abs(even - odd) <= len(data[:400]) // 4:
        return marked
    return "utf-16-be" if even > odd else "utf-16-le"


def _decode_code_page(data: bytes) -> str:
    """Whatever is valid UTF-8 stays so: a file that two programs edited may hold both."""
    remedy = 'pass its own, such as encoding="cp1251"'
    upper_half = bytes(range(0x80, 0x100)).decode("cp1252", errors="replace")
    text = data.decode(errors="surrogateescape").translate(dict(enumerate(upper_half, 0xDC80)))
    if "\ufffd" in text:
        raise FormatError(f"it is not UTF-8 or Windows-1252. If it is text, {remedy}.")
    if "\0" not in text:
        message = f"it is not UTF-8, and was read as Windows-1252. If names look odd, {remedy}."
        warnings.warn(named(message), UnicodeWarning, stacklevel=2)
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

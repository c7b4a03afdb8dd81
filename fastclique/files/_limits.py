"""The largest files that are read. Each limit is checked before the memory is taken."""

import math
from collections.abc import Sequence
from typing import Any

from fastclique.errors import FormatError

MAX_LINKS = 100_000_000  # users × stations × zones, and the entries of any one array
MAX_ARRAY_BYTES = 16 * MAX_LINKS
MAX_NAMES = 1_000_000  # the entries of a MATLAB cell array or structure
MAX_TABLE_BYTES = 256 << 20
MAX_CELLS = 25_000_000


def check_entries(what: str, shape: Sequence[int], limit: int = MAX_LINKS) -> None:
    """Refuse an array of this shape if it is too large, or if one of its axes is."""
    if math.prod(max(1, size) for size in shape) > limit:
        sizes = " × ".join(f"{size:,}" for size in shape)
        raise FormatError(f"{what} would have {sizes} entries, and the limit is {limit:,}.")


def check_bytes(what: str, size: int, limit: int) -> None:
    """Refuse content that unpacks to too many bytes."""
    if size > limit:
        raise FormatError(f"{what} holds more than the limit of {limit >> 20:,} MiB, unpacked.")


def check_cells(count: int) -> None:
    """Refuse a text table or a sheet that is too large."""
    if count > MAX_CELLS:
        raise FormatError(f"the table is beyond the limit of {MAX_CELLS:,} cells. Use .npz.")


def check_method(member: Any) -> None:
    """`zipfile` puts no bound on what one read of a member in bzip2 or LZMA unpacks to."""
    if member.compress_type not in (0, 8):  # stored and deflated
        raise FormatError("the archive has an unusual compression. Save it again, with deflate.")

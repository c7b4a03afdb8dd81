"""Limits on a schedule: the zones that a user may get, and the users that a station may serve."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Counts = NDArray[np.int64]


class Limits(NamedTuple):
    """Checked limits. One that was not given is None."""

    max_zones: Counts | None = None  # (U,)
    max_users: Counts | None = None  # (B,)

    def filled(self, shape: tuple[int, ...]) -> tuple[Counts, Counts]:
        """Both limits as arrays. Z, which never binds, stands for a missing one."""
        users, stations, zones = shape
        return (
            np.full(users, zones) if self.max_zones is None else self.max_zones,
            np.full(stations, zones) if self.max_users is None else self.max_users,
        )


def checked_limits(max_zones: Any, max_users: Any, shape: tuple[int, ...]) -> Limits | None:
    """The limits for (U, B, Z) benefits, or None if there are none. Any above Z become Z."""
    if max_zones is None and max_users is None:
        return None
    users, stations, zones = shape
    return Limits(
        _counts("max_zones", max_zones, users, "user", zones),
        _counts("max_users", max_users, stations, "station", zones),
    )


def _counts(name: str, given: Any, size: int, each: str, most: int) -> Counts | None:
    if given is None:
        return None
    if type(given) is int and given >= 0:
        return np.full(size, min(given, most))
    need = f"it must be a whole number, 0 or more, or one for each of the {size} {each}s"
    try:
        array = np.asarray(given)
    except ValueError:
        raise ValueError(f"{name} is ragged: {need}.") from None
    if array.dtype.kind not in "iuf" or np.ma.is_masked(given):
        raise ValueError(f"{name} is {given!r}: {need}.")
    if array.shape not in ((), (size,)):
        raise ValueError(f"{name} has the shape {array.shape}: {need}.")
    if (wrong := np.flatnonzero(~(array >= 0) | (array != np.floor(array)))).size:
        place = f"[{wrong[0]}]" * array.ndim
        raise ValueError(f"{name}{place} is {array.flat[wrong[0]]}: {need}.")
    return np.full(size, np.minimum(array.astype(float), most), np.int64)

"""Limits on a schedule: the zones that a user may get, and the users that a station may serve."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastclique.errors import InfeasibleError

Counts = NDArray[np.int64]


class Limits(NamedTuple):
    """Checked limits. One that was not given is None."""

    max_zones: Counts | None = None  # (U,)
    max_users: Counts | None = None  # (B,)

    def bind(self, zones: int) -> bool:
        """Whether any is low enough to rule a schedule out."""
        return any(limit is not None and limit.min() < zones for limit in self)

    def filled(self, shape: tuple[int, ...]) -> tuple[Counts, Counts]:
        """Both limits as arrays. Z, which never binds, stands for a missing one."""
        users, stations, zones = shape
        return (
            np.full(users, zones) if self.max_zones is None else self.max_zones,
            np.full(stations, zones) if self.max_users is None else self.max_users,
        )


class Staffing:
    """Whether a partial schedule leaves enough free users to fill every station.

    It counts each free user as able to hold the most zones that any can.
    """

    def __init__(self, taken: Counts, max_zones: Counts) -> None:
        stations, zones = taken.shape
        self._max_zones, self.widest = max_zones, max(int(max_zones.max()), 1)
        self.home = np.full(len(max_zones), -1)
        self.home[taken[taken >= 0]] = np.nonzero(taken >= 0)[0]
        held = np.bincount(self.home + 1, max_zones, stations + 1)[1:]
        self.shortage = zones - held.astype(np.int64)  # beyond what each station's users can hold
        free = np.count_nonzero(max_zones[self.home < 0])
        self.spare = int(free - self._needed(self.shortage).sum())

    def _needed(self, shortage: Any) -> Any:
        return np.maximum(-(-shortage // self.widest), 0)

    def release_if_spare(self, u: int) -> None:
        """Free a user, unless its station would then need another in its place."""
        if (b := self.home[u]) >= 0:
            without = self.shortage[b] + self._max_zones[u]
            if self._needed(without) == self._needed(self.shortage[b]):
                self.home[u], self.shortage[b] = -1, without
                self.spare += 1


def checked_limits(max_zones: Any, max_users: Any, shape: tuple[int, ...]) -> Limits | None:
    """The limits for (U, B, Z) benefits, or None if there are none. Any above Z become Z."""
    if max_zones is None and max_users is None:
        return None
    users, stations, zones = shape
    return Limits(
        _counts("max_zones", max_zones, users, "user", zones),
        _counts("max_users", max_users, stations, "station", zones),
    )


def check_counts(limits: Limits, shape: tuple[int, ...]) -> None:
    """Raise if counting shows that the limits leave zones empty."""
    _, stations, zones = shape
    max_zones, max_users = limits.filled(shape)
    if max_users.min() == 0:
        raise unmet("max_users", f"station {max_users.argmin()} may serve no user")
    held = np.cumsum(np.sort(max_zones)[::-1])
    if held[-1] < stations * zones:
        reason = f"the users can hold {held[-1]} of the {stations * zones} zones"
        raise unmet("max_zones", reason)
    fewest, users = held.searchsorted(zones) + 1, np.count_nonzero(max_zones)
    need = f"it takes {fewest} user{'s' * int(fewest != 1)} to fill a station's {zones} zones"
    if fewest * stations > users:
        raise unmet("max_zones", f"{need}, and {stations} stations have {users} users to share")
    if max_users.min() < fewest:
        reason = f"{need}, and station {max_users.argmin()} may serve {max_users.min()}"
        raise unmet("max_zones and max_users", reason)


def unmet(names: str, reason: str) -> InfeasibleError:
    verb = "cannot both be met" if " and " in names else "cannot be met"
    return InfeasibleError(
        f"{names} {verb}: {reason}. Raise the limit, or pass blanking=True to leave zones empty."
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

"""The check of an assignment that somebody else made. Its errors name the place and the rule."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastclique.results import Schedule
from fastclique.scheduling._limits import Limits

Assignment = NDArray[np.int64]


def checked_assignment(
    assignment: Any,
    shape: tuple[int, ...],
    *,
    blanking: bool,
    benefit: NDArray[np.float64] | None = None,
    limits: Limits | None = None,
    name: str = "assignment",
) -> Assignment:
    """A new (B, Z) array of each zone's user, -1 for none, that keeps every rule.

    Args:
        assignment: A (B, Z) array of whole numbers, or a `Schedule`.
        shape: (U, B, Z).
        benefit: If given, its forbidden associations are refused.
        name: What the errors call the assignment.
    """
    users, stations, _ = shape
    array = _as_users(assignment, shape, name)
    served = array >= 0
    if not blanking and not served.all():
        b, z = np.argwhere(~served)[0]
        raise ValueError(
            f"{name} leaves zone {z} of station {b} empty, but each zone needs a user. Pass "
            "blanking=True to leave zones empty."
        )
    at, zone = np.nonzero(served)
    who = array[served]
    home = np.full(users, -1)
    home[who] = at
    if (split := np.flatnonzero(home[who] != at)).size:
        u, b = who[split[0]], at[split[0]]
        raise ValueError(
            f"{name} gives user {u} zones of two stations, {b} and {home[u]}, but each user may "
            "have only one station."
        )
    if benefit is not None and (barred := benefit[who, at, zone] == -math.inf).any():
        i = barred.argmax()
        raise ValueError(
            f"{name} gives zone {zone[i]} of station {at[i]} to user {who[i]}, but that "
            "association is forbidden: its benefit is -inf."
        )
    if limits is not None:
        zones_of_user = np.bincount(who, minlength=users)
        users_of_station = np.bincount(home[home >= 0], minlength=stations)
        _keep(limits.max_zones, zones_of_user, "max_zones", name, "user", "zone")
        _keep(limits.max_users, users_of_station, "max_users", name, "station", "user")
    return array


def _as_users(given: Any, shape: tuple[int, ...], name: str) -> Assignment:
    users, stations, zones = shape
    need = (
        f"it must be (stations, zones) = {(stations, zones)}, and hold each zone's user, or -1 "
        "for none"
    )
    if np.ma.is_masked(given):
        raise ValueError(f"{name} has masked entries. For empty zones, pass {name}.filled(-1).")
    try:
        array = np.asarray(given.assignment if isinstance(given, Schedule) else given)
    except (ValueError, TypeError):
        raise ValueError(f"{name} is not an array: {need}.") from None
    if array.shape != (stations, zones):
        raise ValueError(f"{name} has the shape {array.shape}: {need}.")
    if array.dtype.kind not in "iuf":
        raise ValueError(f"{name} holds {array.dtype}: it must hold user numbers, or -1 for none.")
    known = (array >= -1) & (array < users) & (array == np.floor(array))
    if not known.all():
        b, z = np.argwhere(~known)[0]
        raise ValueError(
            f"{name} gives zone {z} of station {b} to user {array[b, z]}, but users run from 0 to "
            f"{users - 1}, and -1 means none."
        )
    return array.astype(np.int64, order="C")


def _keep(most: Any, counts: Any, limit: str, name: str, holder: str, held: str) -> None:
    if most is not None and (over := np.flatnonzero(counts > most)).size:
        i = over[0]
        raise ValueError(
            f"{name} gives {holder} {i} {counts[i]} {held}{'s' * int(counts[i] != 1)}, but "
            f"{limit} allows it {most[i]}."
        )

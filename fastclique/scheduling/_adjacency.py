"""The vertices and edges of the scheduling graph, with limits or without.

A limit is no rule about pairs, so it takes copies of each association. A copy says which of its
user's `max_zones` *slots* the zone fills, and which of its station's `max_users` *seats* the user
has. Slots must rise with zones, and seats with users: so none is used twice.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from fastclique._clock import Watch
from fastclique._graphs.graph import Graph, graph_of
from fastclique._graphs.storage import MAX_BIT_ROWS, BitRows, empty_rows, pack
from fastclique.scheduling._limits import Counts, Limits

_PAIRS_AT_ONCE = 1 << 24


class Vertices(NamedTuple):
    association: Counts  # its place in `benefit.ravel()`
    user: Counts
    station: Counts
    zone: Counts  # of the frame
    slot: Counts | None = None
    seat: Counts | None = None

    @classmethod
    def of(cls, associations: Counts, shape: tuple[int, ...]) -> "Vertices":
        user, zone = np.divmod(associations, shape[1] * shape[2])
        return cls(associations, user, zone // shape[2], zone)

    def within(self, limits: Limits, shape: tuple[int, ...]) -> "Vertices":
        """The copies. Where a limit cannot bind, the zone is its own slot, or the user its seat."""
        zones = shape[2]
        max_zones, max_users = limits.filled(shape)
        most_slots, most_seats = max_zones[self.user], max_users[self.station]
        slots = np.where(most_slots < zones, np.minimum(most_slots, self.zone % zones + 1), 1)
        seats = np.where(most_seats < zones, np.minimum(most_seats, self.user + 1), 1)
        copies = slots * seats
        if copies.sum() > MAX_BIT_ROWS:
            raise too_large(shape, int(copies.sum()))
        i = np.repeat(np.arange(len(copies)), copies)
        slot, seat = np.divmod(np.arange(len(i)) - (copies.cumsum() - copies)[i], seats[i])
        return Vertices.of(self.association[i], shape)._replace(
            slot=np.where(most_slots[i] < zones, slot, self.zone[i]),
            seat=np.where(most_seats[i] < zones, seat, self.user[i]),
        )


def too_large(shape: tuple[int, ...], n: int) -> ValueError:
    return ValueError(
        f"The scheduling graph of {shape[0]} users, {shape[1]} stations and {shape[2]} zones has "
        f"{n:,} vertices and would take {n * n // 8_000_000:,} MB; the limit is "
        f'{MAX_BIT_ROWS:,} vertices. Use method="optimal", which needs no graph.'
    )


def adjacency(vertices: Vertices, watch: Watch) -> Graph:
    """The graph, a stripe of rows at a time. Raises TimeoutError if the time runs out between."""
    n = len(vertices.association)
    rows, height = empty_rows(n), _PAIRS_AT_ONCE // max(n, 1)
    narrow = [None if key is None else key.astype(np.uint16) for key in vertices[1:]]
    for first in range(0, n, height):
        if first and watch.expired():
            raise TimeoutError
        watch.report(-math.inf, math.inf)
        rows[first : first + height] = _stripe(slice(first, first + height), *narrow)
    return graph_of(BitRows(rows))


def _stripe(stripe: slice, user: Any, station: Any, zone: Any, slot: Any, seat: Any) -> Any:
    def those(key: Any, compare: np.ufunc) -> Any:
        """For each vertex of the stripe, the bits of those whose key compares so with its own."""
        own, which = np.unique(key[stripe], return_inverse=True)
        return pack(compare(key, own[:, None]))[which]

    def rising(one: Any, other: Any) -> Any:
        ways = (np.less, np.equal, np.greater)
        return np.bitwise_or.reduce([those(one, way) & those(other, way) for way in ways])

    other_user, same_station = those(user, np.not_equal), those(station, np.equal)
    rows = those(zone, np.not_equal) & (other_user | same_station)
    if slot is not None:
        rows &= (other_user | rising(zone, slot)) & (~same_station | rising(user, seat))
    return rows

"""Algorithm 1 under limits: go through the associations, heaviest first, and take each that fits.

Nothing is sorted. A heap holds each open zone's next user, who is looked for only when needed.
"""

from math import inf
from typing import Any

from numba import types

from fastclique._compile import kernel, readonly, step
from fastclique._compile.struct import FloatRows, Floats, Ints, Struct, borrow
from fastclique.scheduling._limited._kernels.program import NONE
from fastclique.scheduling._limited._kernels.ranking import pop, push


class Turns(Struct):
    users: int
    zones: int
    frame: int
    benefit: FloatRows
    lowest: float  # only a benefit above this may be taken
    widest: int  # the largest of `max_zones`
    mixed: int  # whether `max_zones` differ, so that a user who is refused may fit later
    spare: int  # free users beyond those whom the stations need
    home: Ints
    zones_left: Ints  # for each user
    places_left: Ints  # for each station
    shortage: Ints  # the zones that a station must fill, beyond what its users can hold
    assignment: Ints
    opened: int  # how many zones have had their first look
    bids: Floats  # a heap
    vertices: Ints
    count: int

    def __init__(self, users: int, stations: int, zones: int) -> None:
        super().__init__()
        self.users, self.zones, self.frame = users, zones, stations * zones
        self.allocate(
            **dict.fromkeys(("home", "zones_left"), users),
            **dict.fromkeys(("places_left", "shortage"), stations),
            **dict.fromkeys(("assignment", "bids", "vertices"), self.frame),
        )


_open_turns = Turns.opener()


@kernel((types.int64, readonly(types.float64, 3), types.int64, types.boolean))
def greedy(handle: Any, benefit: Any, budget: int, hurry: bool) -> bool:
    """Play turns for about `budget` work, and say whether all are played.

    In a `hurry`, a zone whose user is refused takes its best that fits at once, out of turn.
    """
    turns = _open_turns(handle)
    turns.benefit = borrow(benefit, 0, turns.users, turns.frame)
    while budget > 0:
        if turns.opened < turns.frame:
            j, u, bid = turns.opened, NONE, inf
            turns.opened += 1
        elif turns.count:
            bid = turns.bids[0]
            u, j = divmod(turns.vertices[0], turns.frame)
            turns.count = pop(turns.bids, turns.vertices, turns.count)
            _take(turns, u, j)
        else:
            return True
        if turns.assignment[j] == NONE:
            budget -= turns.users + 20
            u = _next_user(turns, j, u, bid, turns.mixed and not hurry)
            if u != NONE and hurry and bid < inf:
                _take(turns, u, j)
            elif u != NONE:
                bid, vertex = turns.benefit[u][j], u * turns.frame + j
                turns.count = push(turns.bids, turns.vertices, turns.count, bid, vertex)
    return False


@step(forceinline=True)
def _needed(turns: Turns, shortage: int) -> int:
    return (shortage + turns.widest - 1) // turns.widest if shortage > 0 else 0


@step(forceinline=True)
def _fits(turns: Turns, u: int, b: int, hopeful: bool) -> bool:
    """A free user may join if the station keeps places, and all keep users, for every zone."""
    if turns.home[u] != NONE or turns.zones_left[u] == 0:
        return turns.home[u] == b and turns.zones_left[u] > 0
    needed = _needed(turns, turns.shortage[b] - turns.zones_left[u])
    if hopeful or needed >= turns.places_left[b]:
        return hopeful and turns.places_left[b] > 0
    return turns.spare > 0 or needed < _needed(turns, turns.shortage[b])


@step()
def _take(turns: Turns, u: int, j: int) -> None:
    """Give a zone to a user, if that fits."""
    b = j // turns.zones
    if not _fits(turns, u, b, False):
        return
    if turns.home[u] == NONE:
        needed = _needed(turns, turns.shortage[b])
        turns.home[u] = b
        turns.places_left[b] -= 1
        turns.shortage[b] -= turns.zones_left[u]
        turns.spare -= 1 - needed + _needed(turns, turns.shortage[b])
    turns.zones_left[u] -= 1
    turns.assignment[j] = u


@step()
def _next_user(turns: Turns, j: int, last: int, bid: float, hopeful: bool) -> int:
    """The zone's best user after `last`, among those who fit or, if `hopeful`, may yet."""
    b, chosen, best = j // turns.zones, NONE, turns.lowest
    for u in range(turns.users):
        offer = turns.benefit[u][j]
        later = (offer < bid) | ((offer == bid) & (u > last))
        if later & (offer > best) and _fits(turns, u, b, hopeful):
            chosen, best = u, offer
            if offer == bid:
                break
    return chosen

"""Algorithm 1 of the paper, without sorting: keep taking the heaviest association that fits.

A zone whose best eligible user already belongs to its station is settled, whenever its turn would
come. So only the turns that bind a free user are played out, and only the zones that such a turn
robs of their best user are looked at again.
"""

from math import inf
from typing import Any

import numpy as np
from numba import types

from fastclique._compile import kernel, readonly, step
from fastclique._compile.bits import lowest_bit
from fastclique._compile.lanes import (
    LANES,
    bits,
    greatest,
    larger,
    least,
    load,
    load_some,
    padded,
    smaller,
    spread,
    store,
    store_some,
    where,
)
from fastclique._compile.struct import FloatRows, Floats, Struct, borrow
from fastclique._record import (
    ASSIGNMENT,
    BOUND,
    BRANCHES,
    CANCELLING,
    FIELDS,
    HINTS,
    HUGE,
    INFEASIBLE,
    OUTCOME,
    PAUSED,
    PRICES,
    PROVED,
    ROUNDING,
    ROWS,
    UNFIT,
    UNPROVED,
    VALUE,
)
from fastclique.scheduling._kernels.rows import (
    USERS_AT_ONCE,
    add_up,
    allowance,
    cancels,
    copy,
    fill,
    survey,
)

_FREE = -1.0


class Turns(Struct):
    """The state of Algorithm 1 on problems of one shape."""

    users: int
    stations: int
    zones: int
    frame: int
    benefit: FloatRows
    lowest: float  # only a benefit above this may be taken
    spare: int  # free users beyond one for each uncovered station
    work: int  # in units of a few nanoseconds
    home: Floats  # each user's station, or _FREE
    covered: Floats  # whether each station has a user
    station_of: Floats  # from here on, an entry for each zone
    top: Floats  # the best benefit of an eligible user
    leader: Floats  # that user
    second: Floats  # the second-best benefit of all
    rival: Floats  # where to look for its user
    bid: Floats  # `top` if the leader is free, else -inf
    stale: Floats  # whether the leader must be found again
    closed: Floats  # whether the zone's station may take no more free users

    def __init__(self, users: int, stations: int, zones: int) -> None:
        super().__init__()
        self.users, self.stations, self.zones, self.frame = users, stations, zones, stations * zones
        names = ["top", "leader", "second", "rival", "bid", "stale", "closed"]
        per_zone = dict.fromkeys(names, padded(self.frame))
        self.allocate(home=padded(users), covered=padded(stations), **per_zone)
        self.station_of = np.floor(np.arange(padded(self.frame)) / zones)


_open_turns = Turns.opener()
_SIGNATURE = (
    types.int64,
    readonly(types.float64, 3),
    types.float64[::1],
    readonly(types.float64, 1),
    types.float64,
    types.float64,
    types.int64,
)


@kernel(_SIGNATURE)
def greedy(
    handle: Any, benefits: Any, records: Any, taken: Any, floor: float, gap: float, budget: int
) -> int:
    """Schedule each of the problems stacked along the user axis, as `search` does.

    `taken` is empty, or each zone's user in a partial schedule that is to be completed. A
    negative budget resumes a single paused problem, and a budget of 0 finishes it in a hurry.
    """
    turns, outcome = _open_turns(handle), PROVED
    frame = turns.frame
    given = borrow(taken, 0, 1, len(taken))[0]
    for i in range(len(benefits) // turns.users):
        at = i * (FIELDS + ROWS * frame)
        turns.benefit = borrow(benefits, i * turns.users * frame, turns.users, frame)
        fields, record = (
            borrow(records, at, 1, FIELDS)[0],
            borrow(records, at + FIELDS, ROWS, frame),
        )
        outcome = UNFIT
        if budget <= 0 or _begin(turns, record, floor):
            if budget > 0 and len(taken):
                _take_over(turns, given, floor)
            if budget == 0:
                _hurry(turns)
            ended = budget == 0 or _play(turns, abs(budget))
            outcome = _finish(turns, fields, record, floor, gap) if ended else PAUSED
        fields[OUTCOME] = outcome
    return outcome


@step()
def _begin(turns: Turns, record: FloatRows, floor: float) -> bool:
    frame = turns.frame
    fit = survey(turns, -inf)
    for j in range(0, frame, LANES):
        store(turns.bid, j, load(turns.top, j))
        store_some(record[PRICES], j, frame - j, larger(load(turns.top, j), floor))
    fill(turns.stale, frame, 0.0)
    fill(turns.closed, frame, 0.0)
    copy(record[HINTS], turns.closed, frame)
    fill(turns.home, turns.users, _FREE)
    fill(turns.covered, turns.stations, 0.0)
    turns.lowest = -inf
    turns.spare = turns.users - turns.stations if floor < 0 else turns.users + 1
    return fit


@step()
def _take_over(turns: Turns, taken: Floats, floor: float) -> None:
    """Start from a partial schedule. With blanking, its completion takes no loss."""
    turns.lowest = -5e-324 if floor == 0 else -inf
    for j in range(turns.frame):
        u = int(taken[j])
        turns.bid[j] = -inf
        turns.stale[j] = u < 0
        turns.second[j] = -inf  # the leader may be eligible still
        if u >= 0:
            turns.top[j], turns.leader[j] = turns.benefit[u][j], u
            if turns.home[u] == _FREE:
                _bind(turns, u, j // turns.zones)


@step()
def _bind(turns: Turns, u: int, b: int) -> None:
    """Once no user is spare, a covered station may take none: the uncovered ones need them all."""
    turns.home[u] = b
    was_covered = turns.covered[b] != 0
    turns.covered[b] = 1.0
    turns.spare -= was_covered
    if turns.spare <= 0:
        for c in range(0 if was_covered else b, turns.stations if was_covered else b + 1):
            for j in range(c * turns.zones, (c + 1) * turns.zones):
                turns.closed[j] = turns.covered[c]


@step()
def _play(turns: Turns, budget: int) -> bool:
    """False if the budget ends first. A pause leaves no zone stale."""
    u = b = -2.0
    turns.work = 0
    while True:
        highest = _update_bids(turns, u, b)
        if highest == -inf or (turns.work >= budget and u >= 0):
            return highest == -inf
        turns.work += turns.frame // LANES
        vertex = spread(inf)  # among equal bids, the lowest vertex number goes first
        for j in range(0, turns.frame, LANES):
            number = load(turns.leader, j) * float(turns.stations) + load(turns.station_of, j)
            vertex = smaller(vertex, where(load(turns.bid, j) == highest, number, inf))
        user, station = divmod(int(least(vertex)), turns.stations)
        _bind(turns, user, station)
        u, b = float(user), float(station)


@step()
def _hurry(turns: Turns) -> None:
    """Give the zones away in their own order. Nothing is robbed, so this is a few passes."""
    for j in range(turns.frame):
        first = j - j % LANES
        if _lost_leader(turns, j):
            for k in range(j, min(first + LANES, turns.frame)):
                turns.stale[k] = _lost_leader(turns, k)
            _scan_users(turns, first)
        u = int(turns.leader[j])
        if u >= 0 and turns.home[u] == _FREE:
            _bind(turns, u, int(turns.station_of[j]))


@step()
def _lost_leader(turns: Turns, j: int) -> bool:
    home = turns.home[max(int(turns.leader[j]), 0)]
    welcome = (home == turns.station_of[j]) | ((home == _FREE) & (turns.closed[j] == 0))
    return (turns.leader[j] >= 0) & (not welcome)


@step()
def _update_bids(turns: Turns, u: float, b: float) -> float:
    """Take in that user `u` has joined station `b`. Returns the highest bid left."""
    highest = spread(-inf)
    for j in range(0, turns.frame, LANES):
        led = load(turns.leader, j) == u
        bid = where(led, -inf, load(turns.bid, j))
        robbed = led & (load(turns.station_of, j) != b)
        shut = (load(turns.closed, j) > 0.0) & (bid > -inf)
        stale = robbed | shut | (load(turns.stale, j) > 0.0)
        store(turns.bid, j, bid)
        if bits(stale):
            store(turns.stale, j, where(stale, 1.0, 0.0))
            bid = _look_again(turns, j, bits(stale))
        highest = larger(bid, highest)
    return greatest(highest)


@step(forceinline=True)
def _look_again(turns: Turns, j: int, lanes: int) -> Any:
    """Find the best eligible user of the stale zones among these lanes. Returns all their bids."""
    while lanes and _promote_rival(turns, j + lowest_bit(lanes)):
        lanes &= lanes - 1
    if lanes:
        _scan_users(turns, j)
    return load(turns.bid, j)


@step(forceinline=True)
def _promote_rival(turns: Turns, j: int) -> bool:
    """With the leader gone, an eligible user with the second-best benefit is the best there is."""
    first, station = int(turns.rival[j]), turns.station_of[j]
    welcome = station if turns.closed[j] else _FREE
    for u in range(first, min(first + USERS_AT_ONCE, turns.users)):
        offer, home = turns.benefit[u][j], turns.home[u]
        if offer == turns.second[j] and offer > -inf and (home == station) | (home == welcome):
            turns.top[j], turns.leader[j], turns.stale[j] = offer, u, 0.0
            turns.bid[j] = offer if home == _FREE else -inf
            return True
    return False


@step()
def _scan_users(turns: Turns, j: int) -> None:
    """Among ties, the next leader comes soon after the last, so a short look there goes first."""
    stale, station = load(turns.stale, j) > 0.0, load(turns.station_of, j)
    welcome = where(load(turns.closed, j) > 0.0, station, _FREE)
    first = max(int(least(where(stale, load(turns.leader, j), inf))), 0)
    count = min(turns.users // 16, turns.users - first)
    while True:
        best, leader, home = spread(turns.lowest), spread(-1.0), station
        for u in range(first, first + count):
            offer = load_some(turns.benefit[u], j, turns.frame - j, -inf)
            eligible = (station == turns.home[u]) | (welcome == turns.home[u])
            offer = where(eligible, offer, -inf)
            leader = where(offer > best, float(u), leader)
            home = where(offer > best, turns.home[u], home)
            best = larger(offer, best)
        turns.work += count
        if count == turns.users or not bits(stale & (best < load(turns.top, j))):
            break
        first, count = 0, turns.users
    store(turns.top, j, where(stale, best, load(turns.top, j)))
    store(turns.leader, j, where(stale, leader, load(turns.leader, j)))
    store(turns.stale, j, spread(0.0))
    store(turns.bid, j, where(stale, where(home == _FREE, best, -inf), load(turns.bid, j)))


@step()
def _finish(turns: Turns, fields: Floats, record: FloatRows, floor: float, gap: float) -> int:
    """An empty zone is worth 0 with blanking, and spoils the schedule without."""
    for j in range(0, turns.frame, LANES):
        store(turns.top, j, where(load(turns.leader, j) < 0.0, floor, load(turns.top, j)))
    value, size = add_up(turns.top, turns.frame)
    bound, scale = add_up(record[PRICES], turns.frame)
    copy(record[ASSIGNMENT], turns.leader, turns.frame)
    bound += allowance(turns.users, turns.zones, turns.frame, scale)
    fields[VALUE], fields[BOUND], fields[BRANCHES] = value, bound, 0.0
    if max(size, scale) > HUGE * turns.frame:
        return INFEASIBLE if _has_empty_zone(turns) and floor < 0 else UNFIT
    if cancels(value, ROUNDING * size, gap):
        return CANCELLING
    return PROVED if bound - value <= max(gap * abs(value), ROUNDING * size) else UNPROVED


@step()
def _has_empty_zone(turns: Turns) -> bool:
    empty = False
    for j in range(turns.frame):
        empty |= turns.leader[j] < 0
    return empty

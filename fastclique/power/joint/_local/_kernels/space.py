"""The work space of the local searches: one problem, and the plan that is being changed.

A cell is one zone of one station. Silent cells hold the user `users`, who hears nothing.
"""

from typing import Any

import numpy as np
from numba import types

from fastclique._compile import kernel, readonly, step
from fastclique._compile.lanes import LANES, load, padded, spread, store
from fastclique._compile.struct import FloatRows, Floats, IntRows, Ints, Struct

DRAWS = 512  # rows of each table of random lanes
_EXPOSED = 0.3  # the same, beside its loudest interferer, for a station to count as disturbing it
_NEAR = 0.04  # a station this faint beside a user's loudest is still tried for that user


class Space(Struct):
    users: int
    stations: int
    zones: int
    on_off: int
    budgeted: int
    apart: int  # 1 lets a user have another station in each zone
    gain_factor: float  # 1 / sinr_gap
    ceiling: float
    seed: int

    gain: FloatRows  # [zone · stations + station][user]
    worth: FloatRows  # [station][user]
    share: FloatRows  # [zone][station]
    near: IntRows  # [station]: the users worth trying there
    near_count: Ints
    exposed: IntRows  # [station]: the users that it disturbs most
    exposed_count: Ints
    refuge: IntRows  # [station]: for each of those, its loudest other station
    tally: Floats  # scratch, by station
    offer: FloatRows  # [station]: what it earns at each trial level of another
    taker: FloatRows  # and with which user

    user: IntRows  # [zone][station]
    level: FloatRows  # [zone][station]
    heard: FloatRows  # [zone][user]: the noise and every station's signal
    held: IntRows  # [zone · apart][user]: how many cells it holds
    home: IntRows  # their station, if it holds any
    undo_user: Ints
    undo_level: Floats

    # A trial level is `stretch` × the present one + `jump`. `luck` is Gumbel noise.
    stretch: Floats
    jump: Floats
    luck: Floats

    # The links between each zone's senders and its users, for the ascent.
    outward: FloatRows  # [zone · stations + sender][receiver], 0 on the diagonal
    inward: FloatRows  # its transpose
    direct: FloatRows  # [zone][station]
    weight: FloatRows
    pull: FloatRows
    drag: FloatRows
    pain: Floats
    budget_price: Floats  # [station]: in nats, at the last step

    def __init__(self, users: int, stations: int, zones: int) -> None:
        super().__init__()
        self.users, self.stations, self.zones = users, stations, zones
        width, cells = padded(users + 1), (zones, padded(stations))
        links = (zones * stations, cells[1])
        self.allocate(gain=(zones * stations, width), worth=(stations, width), share=cells)
        self.allocate(near=(stations, users), near_count=stations, tally=stations)
        self.allocate(exposed=(stations, users), refuge=(stations, users), exposed_count=stations)
        self.allocate(offer=(stations, LANES), taker=(stations, LANES))
        self.allocate(user=cells, level=cells, heard=(zones, width))
        self.allocate(held=(zones, width), home=(zones, width))
        self.allocate(undo_user=2 * zones, undo_level=2 * zones, outward=links, inward=links)
        self.allocate(direct=cells, weight=cells, pull=cells, drag=cells, pain=cells[1])
        self.allocate(budget_price=stations)
        self.stretch, self.jump, self.luck = _TABLES


def _tables() -> tuple[Any, Any, Any]:
    """Lanes: the present level, off, full, three levels near the present one, two anywhere."""
    chance = np.random.RandomState(0).random_sample((2, DRAWS, LANES))
    stretch, jump = np.zeros((2, DRAWS, LANES))
    stretch[:, 0] = jump[:, 2] = 1.0
    stretch[:, 3:6] = np.exp(np.array([1.0, -1.0, 3.0]) * (chance[0, :, 3:6] - [0, 0, 0.5]))
    jump[:, 6:] = np.exp([0.0, -3.0] - np.array([3.0, 5.0]) * chance[0, :, 6:])
    return stretch.ravel(), jump.ravel(), -np.log(-np.log(chance[1])).ravel()


_TABLES = _tables()
open_space = Space.opener()


@step(forceinline=True)
def draw(ws: Space, count: int) -> int:
    """A pseudo-random number below `count`, by a linear congruence on 31 bits."""
    ws.seed = (ws.seed * 1103515245 + 12345) & 0x7FFFFFFF
    return (ws.seed * count) >> 31


@step()
def listen(ws: Space, z: int) -> None:
    """Work out afresh what each user hears in a zone."""
    for u in range(0, ws.users + 1, LANES):
        heard = spread(1.0)
        for b in range(ws.stations):
            heard = heard + ws.level[z][b] * load(ws.gain[z * ws.stations + b], u)
        store(ws.heard[z], u, heard)


@kernel((types.int64, readonly(types.float64, 3), *[readonly(types.float64, 2)] * 2))
def load_problem(handle: Any, snr: Any, worth: Any, share: Any) -> None:
    ws = open_space(handle)
    for b in range(ws.stations):
        ws.near_count[b] = ws.exposed_count[b] = 0
        for z in range(ws.zones):
            ws.share[z][b] = share[b, z]
    for u in range(ws.users):
        loudest = second = 0.0
        best = next_best = 0
        for b in range(ws.stations):
            ws.worth[b][u] = worth[u, b]
            heard = 0.0
            for z in range(ws.zones):
                ws.gain[z * ws.stations + b][u] = snr[u, b, z]
                heard += snr[u, b, z]
            ws.tally[b] = heard if worth[u, b] > 0 else 0.0
            if ws.tally[b] > loudest:
                second, next_best, loudest, best = loudest, best, ws.tally[b], b
            elif ws.tally[b] > second:
                second, next_best = ws.tally[b], b
        for b in range(ws.stations):
            if ws.tally[b] > _NEAR * loudest:
                ws.near[b][ws.near_count[b]] = u
                ws.near_count[b] += 1
            if ws.tally[b] > _EXPOSED * second and second > (b == best) * _NEAR * loudest:
                place = ws.exposed_count[b]
                ws.exposed[b][place], ws.refuge[b][place] = u, next_best if b == best else best
                ws.exposed_count[b] += 1


@step()
def take_plan(ws: Space, user: Any, level: Any, apart: bool) -> None:
    ws.apart = apart
    for z in range(ws.zones if ws.apart else 1):
        for u in range(ws.users + 1):
            ws.held[z][u] = 0
    for b in range(ws.stations):
        for z in range(ws.zones):
            lit = user[b, z] >= 0 and level[b, z] > 0
            u = user[b, z] if lit else ws.users
            ws.user[z][b], ws.level[z][b] = u, level[b, z] if lit else 0.0
            ws.held[z * ws.apart][u] += 1
            ws.home[z * ws.apart][u] = b


@step()
def give_plan(ws: Space, user: Any, level: Any) -> None:
    for b in range(ws.stations):
        for z in range(ws.zones):
            level[b, z] = ws.level[z][b]
            user[b, z] = ws.user[z][b] if level[b, z] > 0 else -1

"""Annealing of users and levels together.

One step takes a cell, and values eight levels at once, one in each lane: the cell's best free
user at that level, plus the rates of the zone's other links. It draws a lane with a chance that
grows with its value. Steps alone cannot take a user who holds several zones to another station,
nor move power between zones under a budget, so `hand_over` and `shift_power` try those.

Values here are rough, and only steer. Whoever keeps a plan values it again.
"""

from typing import Any

from numba import types

from fastclique._compile import fused, kernel, readonly, routine, step
from fastclique._compile.lanes import (
    LANES,
    Lanes,
    first,
    from_bits,
    greatest,
    larger,
    load,
    pick,
    smaller,
    spread,
    store,
    to_bits,
    to_float,
    where,
)
from fastclique._compile.logarithms import octaves_in
from fastclique.power.joint._local._kernels.space import (
    DRAWS,
    Space,
    draw,
    give_plan,
    listen,
    open_space,
    take_plan,
)

_UNHEARD = 2e-3  # of a link's noise and interference: a sender below it does that link no harm
_DIM = 0.02  # the level around which a silent cell tries its near levels
_ONE = 1023 << 52


@fused
def rough_rate(ws: Space, sinr: Lanes) -> Lanes:
    """log2(1 + sinr) to within 0.002, and a small one to within 2%."""
    total = to_bits(1.0 + smaller(sinr, ws.ceiling))
    octaves = octaves_in(total - _ONE)
    t = from_bits(total - (octaves << 52)) - 1.0
    return to_float(octaves) + t * (1.4235 + t * (-0.5878 + t * 0.1643))


@fused
def seat(ws: Space, z: int, b: int, user: int) -> None:
    held, home = ws.held[z * ws.apart], ws.home[z * ws.apart]
    held[ws.user[z][b]] -= 1
    held[user] += 1
    ws.user[z][b], home[user] = user, b


@fused
def station_of(ws: Space, z: int, u: int, otherwise: int) -> int:
    home = ws.home[z * ws.apart][u]
    return home if ws.held[z * ws.apart][u] else otherwise


@fused
def set_cell(ws: Space, z: int, b: int, user: int, level: float) -> None:
    seat(ws, z, b, user if level > 0 else ws.users)
    change, gain, heard = level - ws.level[z][b], ws.gain[z * ws.stations + b], ws.heard[z]
    if change != 0:
        ws.level[z][b] = level
        for u in range(0, ws.users, LANES):
            store(heard, u, load(heard, u) + change * load(gain, u))


@fused
def trial_levels(ws: Space, z: int, b: int) -> Lanes:
    """Lane 0 holds the present level, and lane 1 holds 0."""
    level, row = ws.level[z][b], LANES * draw(ws, DRAWS)
    stretch, room = load(ws.stretch, row), 1.0
    if ws.share[z][b] > 0:
        left = 1.0
        for y in range(ws.zones):
            left -= ws.share[y][b] * ws.level[y][b]
        room = min(level + max(left, 0.0) / ws.share[z][b], 1.0)
    levels = smaller(stretch * (level if level > 0 else _DIM) + load(ws.jump, row), room)
    if ws.on_off:
        levels = where(levels < 1.0, 0.0, levels)
    return where(stretch == 1.0, level, levels)


@fused
def link_earns(ws: Space, z: int, j: int, u: int, b: int, levels: Lanes) -> Lanes:
    """What user u would earn at station j, at each of these levels of station b."""
    gain, signal = ws.gain[z * ws.stations + b][u], ws.level[z][j] * ws.gain[z * ws.stations + j][u]
    rest = max(ws.heard[z][u] - signal - ws.level[z][b] * gain, 1.0)
    return ws.worth[j][u] * rough_rate(ws, signal * ws.gain_factor / (rest + levels * gain))


@fused
def others_earn(ws: Space, z: int, b: int, levels: Lanes, react: bool) -> Lanes:
    """What the zone's other stations earn at each of this cell's levels.

    If they `react`, they may turn to the users that this cell disturbs most.
    """
    earned = spread(0.0)
    for j in range(ws.stations):
        if j != b and ws.level[z][j] > 0:
            offer = link_earns(ws, z, j, ws.user[z][j], b, levels)
            store(ws.offer[j], 0, offer)
            store(ws.taker[j], 0, spread(float(ws.user[z][j])))
            earned = earned + offer
    for i in range(ws.exposed_count[b] * react):
        u = ws.exposed[b][i]
        j = station_of(ws, z, u, ws.refuge[b][i])
        if (j != b) & (ws.level[z][j] > 0):
            offer, rival = load(ws.offer[j], 0), link_earns(ws, z, j, u, b, levels)
            earned = earned + larger(rival - offer, 0.0)
            store(ws.offer[j], 0, larger(rival, offer))
            store(ws.taker[j], 0, where(rival > offer, float(u), load(ws.taker[j], 0)))
    return earned


@fused
def let_others_react(ws: Space, z: int, b: int, lane: int) -> None:
    for j in range(ws.stations):
        u = int(ws.taker[j][lane])
        changes = (u != ws.user[z][j]) & (j != b) & (ws.level[z][j] > 0)
        if changes and station_of(ws, z, u, j) == j:
            seat(ws, z, j, u)


@fused
def full_sinr(ws: Space, z: int, b: int, u: int) -> float:
    """A user's SINR in this cell at level 1."""
    gain = ws.gain[z * ws.stations + b][u]
    return gain * ws.gain_factor / max(ws.heard[z][u] - ws.level[z][b] * gain, 1.0)


@routine
def redraw(ws: Space, z: int, b: int, heat: float, barred: int, silence: bool) -> float:
    """Draw a cell's level and user anew, or `silence` it. Returns what the value gains."""
    levels = trial_levels(ws, z, b)
    others = others_earn(ws, z, b, levels, heat > 0)
    holder = ws.user[z][b]
    worth, sinr = ws.worth[b][holder], full_sinr(ws, z, b, holder)
    own, user = worth * rough_rate(ws, levels * sinr), spread(float(holder))
    before = pick(others + own, 0)
    for i in range(0 if silence else ws.near_count[b]):
        u = ws.near[b][i]
        free = (u != barred) & (station_of(ws, z, u, b) == b)
        rival_worth, rival_sinr = ws.worth[b][u], full_sinr(ws, z, b, u)
        # A rate is concave and starts at 0, so most rivals lose at every level.
        if free & ((rival_sinr > sinr) | (rival_worth > worth)):
            rival = rival_worth * rough_rate(ws, levels * rival_sinr)
            own, user = larger(rival, own), where(rival > own, float(u), user)
            if rival_sinr >= sinr and rival_worth >= worth:
                worth, sinr = rival_worth, rival_sinr
    earned = others + own
    score = earned + heat * load(ws.luck, LANES * draw(ws, DRAWS))
    lane = 1 if silence else first(score == greatest(score)) % LANES
    lane = lane if pick(own, lane) > 0 else 1
    set_cell(ws, z, b, int(pick(user, lane)), pick(levels, lane))
    if heat > 0:
        let_others_react(ws, z, b, lane)
    return pick(earned, lane) - before


@step()
def remember(ws: Space, b: int, place: int) -> None:
    for z in range(ws.zones):
        ws.undo_user[place + z], ws.undo_level[place + z] = ws.user[z][b], ws.level[z][b]


@step()
def restore(ws: Space, b: int, place: int) -> None:
    for z in range(ws.zones):
        set_cell(ws, z, b, ws.undo_user[place + z], ws.undo_level[place + z])


@step(forceinline=True)
def refused(ws: Space, gained: float, heat: float) -> bool:
    return gained + heat * (ws.luck[draw(ws, DRAWS)] - ws.luck[draw(ws, DRAWS)]) < 0


@step()
def hand_over(ws: Space, b: int, heat: float) -> None:
    """Try to bring one of its near users to station b, from the station that serves it."""
    u = ws.near[b][draw(ws, ws.near_count[b])]
    old = station_of(ws, 0, u, b)
    if old == b:
        return
    remember(ws, b, 0)
    remember(ws, old, ws.zones)
    gained = 0.0
    for z in range(ws.zones):
        if ws.user[z][old] == u:
            gained += redraw(ws, z, old, 0.0, u, True)
    for z in range(ws.zones):
        gained += redraw(ws, z, b, 0.0, -1, False)
    if station_of(ws, 0, u, old) == b:
        for z in range(ws.zones):
            gained += redraw(ws, z, old, 0.0, u, False)
    if refused(ws, gained, heat):
        restore(ws, b, 0)
        restore(ws, old, ws.zones)


@step()
def shift_power(ws: Space, b: int, heat: float) -> None:
    """Try to silence one zone of a station, let another take its power, and relight the first."""
    giver, taker = draw(ws, ws.zones), draw(ws, ws.zones)
    if giver == taker or ws.level[giver][b] == 0 or ws.share[giver][b] == 0:
        return
    remember(ws, b, 0)
    gained = redraw(ws, giver, b, 0.0, -1, True)
    gained += redraw(ws, taker, b, 0.0, -1, False)
    gained += redraw(ws, giver, b, 0.0, -1, False)
    if refused(ws, gained, heat):
        restore(ws, b, 0)


@kernel(
    (types.int64, types.int64[:, ::1], types.float64[:, ::1], types.float64[::1], types.boolean)
)
def anneal(handle: Any, user: Any, level: Any, heats: Any, apart: bool) -> None:
    """Change a plan in place, by one sweep over all cells at each of the `heats`."""
    ws = open_space(handle)
    take_plan(ws, user, level, apart)
    for heat in heats:
        for z in range(ws.zones):
            listen(ws, z)
            for b in range(ws.stations):
                redraw(ws, z, b, heat, -1, False)
        for b in range(ws.stations):
            if ws.near_count[b] and not ws.apart:
                hand_over(ws, b, heat)
            for _ in range(ws.budgeted * (1 + ws.zones // 2)):
                shift_power(ws, b, heat)
    give_plan(ws, user, level)


@step()
def zone_promise(ws: Space, z: int, level: Any) -> float:
    """What a zone earns at these levels, if each user asks only for its loudest station."""
    for b in range(ws.stations):
        ws.tally[b] = 0.0
    for u in range(0, ws.users, LANES):
        loudest = worth = station = spread(0.0)
        rest = spread(1.0)
        for b in range(ws.stations):
            signal = level[b, z] * load(ws.gain[z * ws.stations + b], u)
            worth = where(signal > loudest, load(ws.worth[b], u), worth)
            station = where(signal > loudest, float(b), station)
            loudest, rest = larger(loudest, signal), rest + smaller(loudest, signal)
        earned = worth * rough_rate(ws, loudest * ws.gain_factor / rest)
        for lane in range(LANES):
            b = int(pick(station, lane))
            ws.tally[b] = max(ws.tally[b], pick(earned, lane))
    value = 0.0
    for b in range(ws.stations):
        value += ws.tally[b]
    return value


@kernel((types.int64, readonly(types.float64, 2), types.float64[:, ::1], types.float64[::1]))
def appraise(handle: Any, trial: Any, level: Any, value: Any) -> None:
    """Copy into `level` each zone of `trial` that promises more than its `value`."""
    ws = open_space(handle)
    for z in range(ws.zones):
        promise = zone_promise(ws, z, trial)
        if promise > value[z]:
            value[z] = promise
            for b in range(ws.stations):
                level[b, z] = trial[b, z]

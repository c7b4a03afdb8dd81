"""Better levels for fixed users, by steps that each maximise a minorant of the value.

With I the noise and interference at a link, d its direct gain over the SINR gap, x its level and
T = I + d x, the link feels the pain w d x / (I T) for each unit of interference. A sender's harm
is the sum of those pains, each times its gain to that link. With the price μ of its budget:

    WMMSE:  x ← x ((w d / I) / (harm + d · own pain + μ share))²
    ours:   x ← x  (w d / T) / (harm + μ share)

Ours replaces each rate by its tangent in log SINR, and each log I by its tangent in I. At a high
SINR its steps are far longer than WMMSE's, which the link's own pain holds back.
"""

import math
from typing import Any

from numba import types

from fastclique._compile import fused, kernel, step
from fastclique._compile.lanes import LANES, Lanes, larger, load, smaller, spread, store, where
from fastclique.power.joint._local._kernels.space import Space, give_plan, open_space, take_plan

_STRIDE = 10  # steps between two looks at the value
_FAINT = 1e-9  # a link below this SINR that is still sinking is switched off
_TINY = 1e-200
_MOST_TRIALS = 60
_CLOSE = 1e-11  # a price is found once about this much of the budget is left


@step()
def gather_links(ws: Space) -> None:
    for z in range(ws.zones):
        first = z * ws.stations
        for j in range(ws.stations):
            u = ws.user[z][j]
            for b in range(ws.stations):
                gain = ws.gain[first + b][u] if b != j else 0.0
                ws.outward[first + b][j] = ws.inward[first + j][b] = gain
            ws.direct[z][j] = ws.gain[first + j][u] * ws.gain_factor
            ws.weight[z][j] = ws.worth[j][u]


@fused
def mix(ws: Space, rows: Any, z: int, amounts: Any, start: int) -> Lanes:
    """Σ amounts[b] · rows[z, b], in the lanes from `start` on."""
    mixed = spread(0.0)
    for b in range(ws.stations):
        mixed = mixed + amounts[b] * load(rows[z * ws.stations + b], start)
    return mixed


@step()
def zone_value(ws: Space, z: int) -> float:
    """In nats."""
    for j in range(0, ws.stations, LANES):
        signal = load(ws.direct[z], j) * load(ws.level[z], j)
        store(ws.pain, j, signal / (1.0 + mix(ws, ws.outward, z, ws.level[z], j)))
    value = 0.0
    for j in range(ws.stations):
        value += ws.weight[z][j] * math.log1p(min(ws.pain[j], ws.ceiling))
    return value


@fused
def weigh(ws: Space, z: int, wmmse: bool) -> None:
    """Set `pull` and `drag` so that the next level is pull / drag, squared for WMMSE."""
    for j in range(0, ws.stations, LANES):
        direct, level = load(ws.direct[z], j), load(ws.level[z], j)
        quiet = 1.0 / (1.0 + mix(ws, ws.outward, z, ws.level[z], j))
        sinr = direct * level * quiet
        lit = load(ws.weight[z], j) * sinr / (1.0 + sinr)
        store(ws.pain, j, lit * quiet)
        if wmmse:
            store(ws.pull[z], j, load(ws.weight[z], j) * direct * quiet)
            store(ws.drag[z], j, lit * quiet * direct)
        else:
            store(ws.pull[z], j, lit)
            store(ws.drag[z], j, spread(0.0))
    for b in range(0, ws.stations, LANES):
        drag = larger(load(ws.drag[z], b) + mix(ws, ws.inward, z, ws.pain, b), _TINY)
        store(ws.drag[z], b, drag)


@step(forceinline=True)
def priced_level(ws: Space, z: int, b: int, price: float, wmmse: bool) -> float:
    ratio = ws.pull[z][b] / (ws.drag[z][b] + price * ws.share[z][b])
    return min(ws.level[z][b] * ratio * ratio if wmmse else ratio, 1.0)


@step()
def spent(ws: Space, b: int, price: float, wmmse: bool) -> float:
    total = 0.0
    for z in range(ws.zones):
        if ws.level[z][b] > 0:
            total += ws.share[z][b] * priced_level(ws, z, b, price, wmmse)
    return total


@step()
def price_budget(ws: Space, b: int, wmmse: bool) -> None:
    """Add to a station's drag the least price at which it keeps its budget."""
    low = high = ws.budget_price[b] = 0.0
    over = 1 - 1 / spent(ws, b, low, wmmse)
    if over <= 0:
        return
    for z in range(ws.zones):  # a price that would do even with no harm
        if ws.share[z][b] > 0:
            high += ws.pull[z][b] * (math.sqrt(ws.level[z][b] / ws.share[z][b]) if wmmse else 1.0)
    under, side = 1 / spent(ws, b, high, wmmse) - 1, 0
    for _ in range(_MOST_TRIALS):  # by false position, with the Illinois rule
        price = low + (high - low) * over / (over + under)
        miss = 1 - 1 / spent(ws, b, price, wmmse) + _CLOSE
        if miss > _CLOSE:
            low, over, under, side = price, miss, under * (0.5 if side > 0 else 1.0), 1
        elif miss > -_CLOSE:
            high = price
            break
        elif miss < 0:
            high, under, over, side = price, -miss, over * (0.5 if side < 0 else 1.0), -1
    ws.budget_price[b] = high
    for z in range(ws.zones):
        ws.drag[z][b] += high * ws.share[z][b]


@fused
def move(ws: Space, z: int, wmmse: bool) -> None:
    for b in range(0, ws.stations, LANES):
        old, ratio = load(ws.level[z], b), load(ws.pull[z], b) / load(ws.drag[z], b)
        new = smaller(old * ratio * ratio if wmmse else ratio, 1.0)
        gone = (new <= old) & (new < _FAINT) & (new * load(ws.direct[z], b) < _FAINT)
        store(ws.level[z], b, where(gone | (old == 0.0), 0.0, new))


@step()
def climb(ws: Space, first: int, last: int, wmmse: bool, steps: int, tolerance: float) -> None:
    """Step in these zones together, until a stride gains less than `tolerance` of their value."""
    value = 0.0
    for count in range(steps):
        if count % _STRIDE == 0:
            before, value = value, 0.0
            for z in range(first, last):
                value += zone_value(ws, z)
            if value <= before * (1 + tolerance):
                break
        for z in range(first, last):
            weigh(ws, z, wmmse)
        for b in range(ws.stations * ws.budgeted):
            price_budget(ws, b, wmmse)
        for z in range(first, last):
            move(ws, z, wmmse)


@kernel(
    (
        types.int64,
        types.int64[:, ::1],
        types.float64[:, ::1],
        types.boolean,
        types.int64,
        types.float64,
    )
)
def ascend(handle: Any, user: Any, level: Any, wmmse: bool, steps: int, tolerance: float) -> float:
    """Improve a plan in place, and return its value. Only budgets tie the zones together."""
    ws = open_space(handle)
    take_plan(ws, user, level, False)
    gather_links(ws)
    together = ws.zones if ws.budgeted else 1
    for z in range(0, ws.zones, together):
        climb(ws, z, z + together, wmmse, steps, tolerance)
    give_plan(ws, user, level)
    value = 0.0
    for z in range(ws.zones):
        value += zone_value(ws, z)
    return value / math.log(2)

"""From the caller's arrays into the work space, and back into a record."""

import math
from typing import NamedTuple

from numba import types

from fastclique._compile import fused, readonly, routine
from fastclique._compile.lanes import (
    LANES,
    bits,
    from_bits,
    greatest,
    larger,
    load,
    load_some,
    pick,
    spread,
    store,
    to_bits,
    total,
    where,
)
from fastclique._compile.struct import FloatRows, Floats
from fastclique.power.links._kernels.layout import (
    BETWEEN,
    BOUND,
    DONE,
    FIELDS,
    HEURISTIC,
    HUGE,
    ITERATIONS,
    OPTIMAL,
    PAUSED,
    SMALLEST_GAP,
    STATUS,
    TIME_LIMIT,
    VALUE,
)
from fastclique.power.links._kernels.rows import LN2, UP, combine, copy, rate, select
from fastclique.power.links._kernels.workspace import FINISHED, FRESH, Workspace

FAINT = 1e-100  # a link with a lower SINR than this, even alone, is left out of the search
GO_ON = -1  # beside the outcomes of a kernel call

_ROW, _REAL, _WHOLE = readonly(types.float64, 1), types.float64, types.int64
SIGNATURE = (
    *(_WHOLE, readonly(_REAL, 2), _ROW, _ROW, _ROW, _ROW, _ROW),
    *(_REAL, _REAL, _WHOLE, _WHOLE, _REAL[::1]),
)


class Given(NamedTuple):
    """Arguments with one number in all, one for each link, or one for each link of each problem.

    `min_rate` and `start` may also be empty.
    """

    noise: Floats
    max_power: Floats
    weights: Floats
    min_rate: Floats
    start: Floats


@fused
def entry(ws: Workspace, values: Floats, link: int) -> float:
    if values.size > ws.links:
        return values[ws.problem * ws.links + link]
    return values[min(link, values.size - 1)] if values.size else 0.0


@routine
def read(ws: Workspace, gains: FloatRows, given: Given, sinr_gap: float, rel_gap: float) -> bool:
    """Take up the next problem, with the start or else full power on trial. False if unfit."""
    links, fit, floors = ws.links, True, 0
    for i in range(links):
        cap, weight = entry(ws, given.max_power, i), entry(ws, given.weights, i)
        start, wanted = entry(ws, given.start, i), entry(ws, given.min_rate, i)
        fit &= (cap >= 0.0) & (weight >= 0.0) & (weight <= HUGE)
        fit &= (start >= 0.0) & (start < math.inf) & (wanted >= 0.0) & (wanted < math.inf)
        ws.first[i], ws.weight[i] = cap, weight
        ws.power[i] = start / cap if given.start.size and start < cap else 1.0
        ws.floor[i] = max(math.expm1(min(wanted, 400.0) * LN2), 2 * FAINT) if wanted > 0 else 0.0
        floors += wanted > 0.0
    for i in range(links):
        noise, row = entry(ws, given.noise, i), ws.problem * links + i
        fit &= (noise > 0.0) & (noise < math.inf)
        for k in range(0, ws.width, LANES):
            gain = load_some(gains[row], k, links - k, 0.0)
            caps = where(load(ws.number, k) < float(links), load(ws.first, k), 0.0)
            heard = larger(gain * caps / noise, 0.0)  # which turns −0 into 0
            fit &= bits((gain >= 0.0) & (gain * caps / noise <= HUGE)) == (1 << LANES) - 1
            store(ws.into[i], k, heard)
    for i in range(links):
        ws.own[i] = ws.into[i][i] / sinr_gap
        ws.into[i][i] = 0.0
        for j in range(links):
            ws.out_of[j][i] = ws.into[i][j]
        fit &= ws.own[i] <= HUGE
    ws.floors, ws.gap = floors, min(max(rel_gap, SMALLEST_GAP), HUGE)
    ws.iterations, ws.value, ws.last, ws.unseen = 0, -1.0, -1.0, 0.0
    ws.work += links * links // 2
    _scale_weights(ws)
    return fit


@fused
def _scale_weights(ws: Workspace) -> None:
    """By a power of two, which is exact. The first bound gives each link the zone to itself."""
    heaviest, alone = spread(0.0), spread(0.0)
    for k in range(0, ws.width, LANES):
        store(ws.weight, k, where(load(ws.own, k) > 0.0, load(ws.weight, k), 0.0))
        heaviest = larger(heaviest, load(ws.weight, k))
    ws.scale = pick(from_bits(to_bits(spread(max(greatest(heaviest), 1e-300))) >> 52 << 52), 0)
    for k in range(0, ws.width, LANES):
        weight = load(ws.weight, k) / ws.scale
        store(ws.weight, k, weight)
        alone = alone + weight * rate(load(ws.own, k), spread(1.0))
    ws.ceiling = total(alone) * UP


@routine
def evaluate(ws: Workspace) -> float:
    """The worth of the powers on trial. It also sets `heard`, `sinr` and `price`."""
    worth, count = spread(0.0), select(ws, ws.power, ws.listed)
    for k in range(0, ws.width, LANES):
        heard = 1.0 + combine(ws.out_of, ws.power, ws.listed, count, k)
        signal, weight = load(ws.own, k) * load(ws.power, k), load(ws.weight, k)
        sinr = signal / heard
        store(ws.heard, k, heard)
        store(ws.sinr, k, sinr)
        store(ws.price, k, weight * sinr / (heard + signal))
        worth = worth + weight * rate(signal, heard)
    ws.work += (count + 16) * ws.width // LANES
    return total(worth)


@routine
def conclude(ws: Workspace, max_power: Floats, records: Floats, spent: int, budget: int) -> int:
    """Write the best so far into the problem's record. GO_ON, or the outcome of the call."""
    links, size = ws.links, FIELDS + 2 * ws.links
    at = ws.problem * size
    copy(ws, ws.best, ws.power)
    worth = evaluate(ws)
    for k in range(0, ws.width, LANES):
        store(ws.first, k, rate(load(ws.own, k) * load(ws.power, k), load(ws.heard, k)))
    for i in range(links):
        records[at + FIELDS + i] = ws.best[i] * entry(ws, max_power, i)
        records[at + FIELDS + links + i] = ws.first[i]
    value, bound = worth * ws.scale, max(worth, ws.ceiling + ws.unseen) * ws.scale
    unproved = HEURISTIC if ws.stage == FINISHED else TIME_LIMIT
    records[at + VALUE], records[at + BOUND] = value, bound
    records[at + ITERATIONS] = ws.iterations
    records[at + STATUS] = OPTIMAL if bound - value <= ws.gap * value else unproved
    if ws.stage != FINISHED:
        return PAUSED
    ws.stage = FRESH
    if at + size == records.size:
        ws.problem = 0
        return DONE
    ws.problem += 1
    return BETWEEN if spent >= budget else GO_ON

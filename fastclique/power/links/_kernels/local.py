"""The local search: one power at a time uphill, from several starts and after switching a link."""

import math

from fastclique._compile import fused, routine
from fastclique._compile.lanes import (
    LANES,
    greatest,
    larger,
    least,
    load,
    smaller,
    spread,
    store,
    total,
    where,
)
from fastclique.power.links._kernels.floors import evaluate_feasible
from fastclique.power.links._kernels.rows import copy
from fastclique.power.links._kernels.workspace import Workspace

_RESTARTS = 32  # at most: each begins with one link alone
_ROUNDS = 8  # at most, of switches of every link
_TRIAL_SWEEPS = 6
_FINAL_SWEEPS = 40
NO_LINK = -1


@fused
def _allowed(ws: Workspace, j: int, wanted: float) -> float:
    """The nearest power of link j at which every link still meets its aim."""
    room = spread(math.inf)
    for k in range(0, ws.width, LANES):
        spare = load(ws.own, k) * load(ws.power, k) / load(ws.aim, k) - load(ws.heard, k)
        spare = where(load(ws.aim, k) > 0.0, larger(spare, 0.0), math.inf)
        room = smaller(spare / load(ws.out_of[j], k), room)
    lowest = min(ws.aim[j] * ws.heard[j] * ws.per_own[j], ws.power[j])
    return max(min(wanted, ws.power[j] + least(room)), lowest)


@routine
def _sweep(ws: Workspace, held: int) -> None:
    """Give each link in turn its best power at the present prices of interference.

    The others' rates are convex in this power, so the prices never understate their worth, and
    no step goes downhill. Last, all powers rise until one is full, which raises every SINR.
    """
    changes = 0
    for j in range(ws.links):
        cost = spread(1e-300)
        for k in range(0, ws.width, LANES):
            cost = cost + load(ws.out_of[j], k) * load(ws.price, k)
        wanted = min(max(ws.weight[j] / total(cost) - ws.heard[j] * ws.per_own[j], 0.0), 1.0)
        if wanted == ws.power[j] or j == held:
            continue
        if ws.floors:
            wanted = _allowed(ws, j, wanted)
        change = wanted - ws.power[j]
        changes += 1
        for k in range(0, ws.width, LANES):
            power = where(load(ws.number, k) == float(j), wanted, load(ws.power, k))
            heard = larger(load(ws.heard, k) + change * load(ws.out_of[j], k), 1.0)
            signal = load(ws.own, k) * power
            store(ws.power, k, power)
            store(ws.heard, k, heard)
            store(ws.price, k, load(ws.weight, k) * signal / (heard * (heard + signal)))
    loudest = spread(1e-300)
    for k in range(0, ws.width, LANES):
        loudest = larger(loudest, load(ws.power, k))
    for k in range(0, ws.width, LANES):
        store(ws.power, k, load(ws.power, k) / greatest(loudest))
    ws.work += (ws.links + 4 * changes) * (ws.width // LANES + 4)


@fused
def keep(ws: Workspace, worth: float) -> None:
    """Make the powers on trial the best so far, if they are."""
    if worth > ws.value:
        copy(ws, ws.power, ws.best)
        ws.value, ws.enough = worth, worth * (1.0 + 0.999 * ws.gap)


@routine
def climb(ws: Workspace, held: int, sweeps: int) -> None:
    """Sweep while it pays, and keep the best powers on the way. The first sweep spares `held`.

    It gives up once the sweeps that are left could not reach the best at the present pace.
    """
    worth = evaluate_feasible(ws)
    keep(ws, worth)
    for done in range(sweeps):
        _sweep(ws, NO_LINK if done else held)
        before, worth = worth, evaluate_feasible(ws)
        keep(ws, worth)
        pace = max(worth - before, 0.0) * (sweeps - done) * 2
        if done and (worth - before <= 1e-7 * worth or worth + pace < ws.value):
            break


@routine
def move(ws: Workspace) -> bool:
    """Try the next restart or switch. True once a switch of each link in turn has failed."""
    restarts, before = min(ws.links, _RESTARTS), ws.value
    if ws.moves < restarts:
        j = ws.moves * ws.links // restarts
        for k in range(0, ws.width, LANES):
            store(ws.power, k, where(load(ws.number, k) == float(j), 1.0, 0.0))
    else:
        j = (ws.moves - restarts) % ws.links
        copy(ws, ws.best, ws.power)
        ws.power[j] = 0.0 if ws.best[j] > 0.0 else 1.0
    climb(ws, j, _TRIAL_SWEEPS)
    ws.moves += 1
    ws.failures += ws.moves > restarts
    if ws.value > before * (1 + 1e-5):
        ws.failures = 0
        copy(ws, ws.best, ws.power)
        climb(ws, NO_LINK, _FINAL_SWEEPS)
    return ws.failures == ws.links or ws.moves == restarts + _ROUNDS * ws.links

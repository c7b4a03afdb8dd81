"""WMMSE, which for links with one antenna is also closed-form fractional programming."""

from fastclique._compile import kernel, routine
from fastclique._compile.lanes import LANES, load, smaller, spread, store, total, where
from fastclique._compile.struct import FloatRows, Floats
from fastclique.power.links._kernels.layout import MOST_ITERATIONS, SETTLED, UNFIT
from fastclique.power.links._kernels.problem import GO_ON, SIGNATURE, Given, conclude, read
from fastclique.power.links._kernels.rows import copy, multiply, rate, select
from fastclique.power.links._kernels.workspace import (
    FINISHED,
    FRESH,
    ITERATING,
    Workspace,
    open_workspace,
)

_EXTINCT = 1e-150  # a lower power is 0: it would soon be subnormal, which is slow


@routine
def iterate(ws: Workspace, updates: int, budget: int) -> bool:
    """Update the powers on trial, `updates` times or, if that is −1, until the value settles.

    With the receivers and their weights put in, the update of a power has no square root.
    False if the budget ran out first.
    """
    count = select(ws, ws.power, ws.listed)
    while ws.work < budget:
        worth = spread(0.0)
        multiply(ws, ws.out_of, ws.power, count, ws.heard)
        for k in range(0, ws.width, LANES):
            heard = 1.0 + load(ws.heard, k)
            own, weight = load(ws.own, k), load(ws.weight, k)
            signal = own * load(ws.power, k)
            per_both = weight / (heard * (heard + signal))
            store(ws.price, k, signal * per_both)
            store(ws.first, k, own * per_both * (heard + signal))
            worth = worth + weight * rate(signal, heard)
        value = total(worth)
        if ws.iterations == updates or (
            updates < 0 and (value - ws.last <= SETTLED * value or ws.iterations == MOST_ITERATIONS)
        ):
            return True
        multiply(ws, ws.into, ws.price, count, ws.second)
        for k in range(0, ws.width, LANES):
            cost = load(ws.own, k) * load(ws.price, k)
            factor = load(ws.first, k) / (cost + load(ws.second, k))
            power = load(ws.power, k) * factor * factor
            store(ws.power, k, where(power > _EXTINCT, smaller(power, 1.0), 0.0))
        ws.last = value
        ws.iterations += 1
        ws.work += (2 * count + 16) * ws.width // LANES
        if ws.iterations % 8 == 0:
            count = select(ws, ws.power, ws.listed)
    return False


@kernel(SIGNATURE)
def wmmse(
    handle: int,
    gains: FloatRows,
    noise: Floats,
    max_power: Floats,
    weights: Floats,
    min_rate: Floats,
    start: Floats,
    sinr_gap: float,
    rel_gap: float,
    updates: int,
    budget: int,
    records: Floats,
) -> int:
    """Work through a stack of problems, whose gains lie one below the other."""
    ws, given = open_workspace(handle), Given(noise, max_power, weights, min_rate, start)
    outcome, spent = GO_ON, 0
    while outcome == GO_ON:
        if ws.stage == FRESH and not read(ws, gains, given, sinr_gap, rel_gap):
            return UNFIT
        ws.work = 0
        ws.stage = FINISHED if iterate(ws, updates, budget) else ITERATING
        copy(ws, ws.power, ws.best)
        spent += ws.work
        outcome = conclude(ws, max_power, records, spent, budget)
    return outcome

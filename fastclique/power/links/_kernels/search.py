"""The kernel of "local" and "optimal": a problem's stages, from WMMSE to the branch and bound."""

from fastclique._compile import fused, kernel, routine
from fastclique._compile.lanes import LANES, larger, load, spread, store, total, where
from fastclique._compile.struct import FloatRows, Floats
from fastclique.power.links._kernels.branch import branch
from fastclique.power.links._kernels.floors import evaluate_feasible, find_inside
from fastclique.power.links._kernels.heap import DIVING, push
from fastclique.power.links._kernels.interior import relax_within
from fastclique.power.links._kernels.layout import FULL, INFEASIBLE, PAUSED, UNFIT
from fastclique.power.links._kernels.local import NO_LINK, climb, keep, move
from fastclique.power.links._kernels.problem import (
    FAINT,
    GO_ON,
    SIGNATURE,
    Given,
    conclude,
    evaluate,
    read,
)
from fastclique.power.links._kernels.rows import DOWN, UP, copy, largest, rate, select
from fastclique.power.links._kernels.symmetry import find_elders
from fastclique.power.links._kernels.wmmse import iterate
from fastclique.power.links._kernels.workspace import (
    BRANCHING,
    FINISHED,
    FRESH,
    ITERATING,
    MOVING,
    REFINING,
    Workspace,
    open_workspace,
)

_FEW_LINKS = 10  # up to these, the boxes find the optimum sooner than the local search does
_MANY_LINKS = 32  # beyond these, a limited search takes fewer boxes, as each costs more
_SWEEPS = 40
_REFINEMENTS = 30


@routine
def _prepare(ws: Workspace, started: bool) -> bool:
    """Find the first powers that meet the floors, or say False. WMMSE will begin at `point`."""
    unseen = spread(0.0)
    for k in range(0, ws.width, LANES):
        own = load(ws.own, k)
        store(ws.per_own, k, 1.0 / larger(own, FAINT))
        unseen = unseen + where(own < FAINT, 2.0 * own * load(ws.weight, k), 0.0)
        for i in range(ws.links):
            store(ws.per_into[i], k, 1.0 / load(ws.into[i], k))
    ws.unseen = total(unseen)
    ws.moves = ws.failures = ws.open = ws.used = ws.offered = 0
    ws.abandoned = 0.0
    if ws.floors and not find_inside(ws):
        return False
    if started or ws.floors:
        keep(ws, evaluate_feasible(ws))
    for k in range(0, ws.width, LANES):
        store(ws.first, k, load(ws.weight, k) * rate(load(ws.own, k), spread(1.0)))
    strongest = largest(ws, ws.first)
    for k in range(0, ws.width, LANES):
        alone = where(load(ws.number, k) == float(strongest), 1.0, 0.0)
        store(ws.power, k, load(ws.inside, k) if ws.floors else alone)
    keep(ws, evaluate(ws))
    for k in range(0, ws.width, LANES):
        store(ws.point, k, where(load(ws.number, k) < float(ws.links), 1.0, 0.0))
    return True


@routine
def _take_everything(ws: Workspace) -> None:
    """Take in hand the box of all powers. A link without weight needs no more than its floor."""
    for k in range(0, ws.width, LANES):
        own, floor = load(ws.own, k), load(ws.floor, k)
        high = where(own < FAINT, 0.0, where(load(ws.weight, k) > 0.0, own, floor) * UP)
        store(ws.low, k, floor * DOWN)
        store(ws.high, k, high)
        store(ws.least, k, spread(0.0))
        store(ws.most, k, where(high > 0.0, 1.0, 0.0))
        store(ws.point, k, spread(0.0))
    ws.bound = ws.ceiling


@fused
def _refine(ws: Workspace) -> bool:
    """Move all powers along the floors that bind, where one at a time is stuck. True at the end.

    It maximises the rates' tangents in log SINR, which lie below them.
    """
    before = ws.value
    _take_everything(ws)
    copy(ws, ws.best, ws.power)
    evaluate(ws)
    for k in range(0, ws.width, LANES):
        sinr, aim = load(ws.sinr, k), load(ws.aim, k)
        low = where(aim > 0.0, aim, where(sinr > FAINT, 1e-3 * sinr, 0.0))
        slope = where(low > 0.0, load(ws.weight, k) * sinr / (1.0 + sinr), 0.0)
        store(ws.low, k, low)
        store(ws.slope, k, slope)
        store(ws.multiplier, k, slope)
        store(ws.stiffness, k, spread(0.0))
        store(ws.point, k, where(low > 0.0, load(ws.best, k), 0.0))
    ws.lit_count = select(ws, ws.low, ws.lit)
    relax_within(ws, False)
    copy(ws, ws.point, ws.power)
    climb(ws, NO_LINK, 2)
    ws.failures += 1
    return ws.value <= before * (1 + 1e-5) or ws.failures == _REFINEMENTS


@routine
def _advance(ws: Workspace, boxes: int, budget: int) -> None:
    """Work on the problem until it is finished, the budget is spent or the heap is full."""
    if ws.offered:
        ws.offered = 0
        copy(ws, ws.offer, ws.power)
        climb(ws, NO_LINK, _SWEEPS)
    if ws.stage == ITERATING:
        copy(ws, ws.point, ws.power)
        settled = iterate(ws, -1, budget)
        copy(ws, ws.power, ws.point)
        keep(ws, evaluate_feasible(ws))
        if settled:
            copy(ws, ws.best, ws.power)
            climb(ws, NO_LINK, _SWEEPS)
            ws.stage = MOVING
    while ws.stage == MOVING and ws.work < budget:
        if move(ws):
            ws.stage, ws.failures = REFINING, 0
    while ws.stage == REFINING and ws.work < budget:
        if not ws.floors or _refine(ws):
            ws.stage = BRANCHING
    if ws.stage != BRANCHING:
        return
    if not ws.used:
        ws.iterations = 0
        find_elders(ws)
        _take_everything(ws)
        push(ws)
    while True:
        first = ws.keys[0] if ws.open else 0.0
        if first < DIVING:
            ws.ceiling = min(ws.ceiling, max(first, ws.enough, ws.abandoned))
        if first <= ws.enough or ws.ceiling <= ws.enough or ws.iterations == boxes:
            ws.stage = FINISHED
        if ws.stage == FINISHED or ws.work >= budget or ws.open == ws.room:
            return
        branch(ws)


@kernel(SIGNATURE)
def search(
    handle: int,
    gains: FloatRows,
    noise: Floats,
    max_power: Floats,
    weights: Floats,
    min_rate: Floats,
    start: Floats,
    sinr_gap: float,
    rel_gap: float,
    boxes: int,
    budget: int,
    records: Floats,
) -> int:
    """Work through a stack of problems. Each may bound this many boxes, or all if that is −1."""
    ws, given = open_workspace(handle), Given(noise, max_power, weights, min_rate, start)
    outcome, spent = GO_ON, 0
    if boxes > 0 and ws.links > _MANY_LINKS:
        boxes = 1 + boxes * _MANY_LINKS**2 // ws.links**2
    while outcome == GO_ON:
        if ws.stage == FRESH:
            if not read(ws, gains, given, sinr_gap, rel_gap):
                return UNFIT
            if not _prepare(ws, start.size > 0):
                return INFEASIBLE
            ws.stage = BRANCHING if boxes < 0 and ws.links <= _FEW_LINKS else ITERATING
            ws.work = 0
        _advance(ws, boxes, budget)
        work = ws.work
        spent += work
        outcome = conclude(ws, max_power, records, spent, budget)
        # A full heap does not end the slice: no result may depend on the room that was there.
        if outcome == PAUSED and ws.open == ws.room and work < budget:
            ws.work = work
            return FULL
        ws.work = 0
    return outcome

"""A dual simplex method over the groups found so far. It only proposes fees, and proves nothing.

Each group has an upper limit, so any basis is a valid start: a group whose reduced regret is
negative goes to its limit. New groups, new nodes and new jitter all rely on that.
"""

from math import inf

from fastclique._compile import step
from fastclique._compile.bits import lowest_bit
from fastclique._compile.lanes import LANES, bits, first, greatest, larger, load, store, where
from fastclique.scheduling._kernels.group_pool import index_rows, noise
from fastclique.scheduling._kernels.group_state import Groups, Master
from fastclique.scheduling._kernels.rows import add_multiple, fill
from fastclique.scheduling._kernels.state import NOISE, NONE, SHARE_TOLERANCE, SMALLEST_PIVOT

# How a pivot ends
PIVOTED, OPTIMAL, AT_LEVEL, BROKEN = range(4)


@step()
def clear_basis(groups: Groups, master: Master) -> None:
    """Keep the duals. Each is held where it is until a pivot has a reason to move it."""
    for i in range(groups.rows):
        fill(master.inverse[i], groups.rows, 0.0)
        master.inverse[i][i] = 1.0
        master.basic[i] = NONE
    for q in range(groups.count):
        master.place[q] = NONE
    fill(master.amount, groups.rows, 0.0)
    fill(master.ceiling, groups.rows, 0.0)
    fill(master.weight, groups.rows, 1.0)


@step(forceinline=True)
def _reduced(groups: Groups, master: Master, q: int) -> float:
    reduced = groups.regret[q] + master.jitter * noise(groups.name[q])
    for e in range(groups.start[q], groups.start[q + 1]):
        reduced -= master.dual[groups.entry[e]]
    return reduced


@step()
def refresh(groups: Groups, master: Master) -> None:
    """Work out all but the inverse afresh, mending the errors that have crept in."""
    index_rows(groups)
    _mend_duals(groups, master)
    fill(master.unmet, groups.rows, 1.0)
    estimate, tolerance = 0.0, master.jitter / 64
    for q in range(groups.count):
        reduced, i = _reduced(groups, master, q), master.place[q]
        raised = reduced < (tolerance if master.side[q] < 0 else -tolerance)
        amount = groups.legal[q] * raised
        master.reduced[q] = reduced
        master.side[q] = groups.legal[q] - 2 * amount
        if i != NONE:
            master.side[q], master.ceiling[i], amount = 0.0, groups.legal[q], master.amount[i]
        if amount != 0:
            estimate += amount * reduced
            for e in range(groups.start[q], groups.start[q + 1]):
                master.unmet[groups.entry[e]] -= amount
    for row in range(groups.rows):
        master.unmet[row] -= master.amount[row] if master.basic[row] == NONE else 0.0
        estimate += master.dual[row]
    for row in range(groups.rows):
        if abs(master.unmet[row]) > NOISE:
            add_multiple(master.amount, master.inverse[row], groups.rows, master.unmet[row])
            master.work += groups.rows // LANES
    master.estimate = estimate
    master.work += 6 * groups.start[groups.count]


@step()
def _mend_duals(groups: Groups, master: Master) -> None:
    """A basic group's reduced regret must be zero."""
    for i in range(groups.rows):
        error = 0.0 if master.basic[i] == NONE else _reduced(groups, master, master.basic[i])
        for row in range(groups.rows if abs(error) > master.jitter / 64 else 0):
            master.dual[row] += error * master.inverse[row][i]


@step()
def pivot(groups: Groups, master: Master, level: float) -> int:
    """Mend the most broken limit, unless that would take the estimate beyond `level`."""
    master.length = 0.0
    i = _most_broken(master, groups.rows)
    if i == NONE:
        return OPTIMAL
    if master.estimate >= level:
        return AT_LEVEL
    sign = 1.0 if master.amount[i] > 0 else -1.0
    target = master.ceiling[i] if sign > 0 else 0.0
    blockers = _aim(groups, master, i, sign)
    if blockers == 0:
        return BROKEN
    flips = _measure(master, blockers, abs(master.amount[i] - target), level)
    if flips == NONE:
        return AT_LEVEL
    for k in range(flips + 1):
        q = master.blocking[k]
        _express(groups, master, q)
        if k < flips:
            add_multiple(master.amount, master.column, groups.rows, -master.side[q])
            master.side[q] = -master.side[q]
    q, leaving = master.blocking[flips], master.basic[i]
    if abs(sign * master.column[i] - master.slope[q]) > 1e-8 * abs(master.slope[q]):
        return BROKEN
    add_multiple(master.dual, master.pace, groups.rows, master.length)
    add_multiple(master.reduced, master.slope, groups.count, -master.length)
    shift = (master.amount[i] - target) / master.column[i]
    add_multiple(master.amount, master.column, groups.rows, -shift)
    master.amount[i] = shift + (master.side[q] < 0)
    if leaving != NONE:
        groups.clock += 1
        groups.used[leaving] = groups.clock
        master.place[leaving] = NONE
        master.side[leaving] = -sign * groups.legal[leaving]
    master.basic[i], master.place[q] = q, i
    master.ceiling[i], master.side[q], master.reduced[q] = 1.0, 0.0, 0.0
    _eliminate(master, groups.rows, i)
    return PIVOTED


@step()
def _most_broken(master: Master, rows: int) -> int:
    """The place whose move is steepest, or NONE."""
    worst, steepest = NONE, 0.0
    for i in range(0, rows, LANES):
        amount = load(master.amount, i)
        fault = larger(0.0 - amount, amount - load(master.ceiling, i))
        scores = where(fault > SHARE_TOLERANCE, fault * fault / load(master.weight, i), 0.0)
        if bits(scores > steepest):
            steepest = greatest(scores)
            worst = i + first(scores == steepest)
    return worst


@step()
def _aim(groups: Groups, master: Master, i: int, sign: float) -> int:
    """Find the move of the duals, and list the groups whose reduced regret it takes to zero."""
    fill(master.slope, groups.count, 0.0)
    fill(master.pace, groups.rows, 0.0)
    moves = blockers = work = 0
    for row in range(groups.rows):
        master.moving[moves] = row
        moves += abs(master.inverse[row][i]) > NOISE
    for m in range(moves):
        row = master.moving[m]
        pace = master.pace[row] = sign * master.inverse[row][i]
        for e in range(groups.row_start[row], groups.row_start[row + 1]):
            master.slope[groups.row_entry[e]] += pace
        work += 10 + groups.row_start[row + 1] - groups.row_start[row] + groups.rows // 6
    for start in range(0, groups.count, LANES):
        lanes = bits(load(master.slope, start) * load(master.side, start) > SMALLEST_PIVOT)
        while lanes:
            master.blocking[blockers] = start + lowest_bit(lanes)
            blockers += 1
            lanes &= lanes - 1
    master.moves = moves
    master.work += 100 + work + 3 * groups.rows + groups.count // 3 + 3 * blockers
    return blockers


@step()
def _measure(master: Master, blockers: int, rise: float, level: float) -> int:
    """Pass blocking groups for as long as the estimate rises. Returns how many, or NONE at `level`.

    They move to the front of the list, and the one that enters the basis follows them. Among
    near ties that is the one with the largest pivot.
    """
    for k in range(blockers):
        q = master.blocking[k]
        distance = max(master.reduced[q] * master.side[q], 0.0) + master.jitter / 4096
        master.ratio[k] = distance / abs(master.slope[q])
    estimate, passed = master.estimate, 0
    while True:
        nearest, shortest = passed, inf
        for k in range(passed, blockers):
            nearest = k if master.ratio[k] < shortest else nearest
            shortest = master.ratio[k] if master.ratio[k] < shortest else shortest
        q = master.blocking[nearest]
        master.blocking[nearest], master.blocking[passed] = master.blocking[passed], q
        master.ratio[nearest] = master.ratio[passed]
        further = max(master.reduced[q] / master.slope[q] - master.length, 0.0)
        if estimate + rise * further > level:
            master.length += (level - estimate) / rise
            return NONE
        estimate += rise * further
        master.length += further
        rise -= abs(master.slope[q])
        if (rise <= SHARE_TOLERANCE) | (passed + 1 == blockers):
            master.estimate = estimate
            return passed
        passed += 1
        master.work += blockers


@step()
def _express(groups: Groups, master: Master, q: int) -> None:
    fill(master.column, groups.rows, 0.0)
    for e in range(groups.start[q], groups.start[q + 1]):
        add_multiple(master.column, master.inverse[groups.entry[e]], groups.rows, 1.0)


@step()
def _eliminate(master: Master, rows: int, i: int) -> None:
    """Put the entering group in place i, and keep each place's weight exact."""
    factor, squares = 1.0 / master.column[i], 0.0
    master.column[i] -= 1.0  # so that the same subtraction scales place i itself
    fill(master.overlap, rows, 0.0)
    for m in range(master.moves):
        row = master.inverse[master.moving[m]]
        pace = row[i]
        squares += pace * pace
        for k in range(0, rows, LANES):
            old = load(row, k)
            store(master.overlap, k, load(master.overlap, k) + pace * old)
            store(row, k, old - (pace * factor) * load(master.column, k))
    master.weight[i] = squares
    for k in range(0, rows, LANES):
        part = factor * load(master.column, k)
        change = part * (squares * part - 2.0 * load(master.overlap, k))
        store(master.weight, k, larger(load(master.weight, k) + change, 1e-3))

"""Cover more vertices at no cost, by finding classes that no clique can all meet.

Suppose that a clique holds vertex v. A class with one member adjacent to v can be met only by
that member, which rules out more vertices, and so on (unit propagation). If some class runs out of
members, the clique misses one of the classes involved. So an amount taken from the cost of each
of them pays for all of them, and for as much of v's weight as well.
"""

from fastclique._compile import step
from fastclique._compile.bits import lowest_bit
from fastclique.clique._engine.sets import Set, first, intersect, subtract
from fastclique.clique._engine.words import (
    GROUP,
    bit,
    keep_group,
    part,
    scarce,
    scratch,
    without_lowest,
)
from fastclique.clique._engine.workspace import Workspace

_PATIENCE = 2  # failures allowed at a node, and again after each success


@step(forceinline=True)
def cover_by_conflicts(ws: Workspace, todo: Set, covered: Set, words: int) -> None:
    """Move vertices from `todo` to `covered`, at the expense of the classes' costs."""
    groups = (ws.classes + GROUP - 1) >> 4
    for group in range(groups):
        ws.usable[group] = ~(-1 << min(GROUP, ws.classes - GROUP * group))
        for i in range(words):
            keep_group(ws.members, ws.members, i * ws.stride + GROUP * group, covered[i])
    patience = _PATIENCE
    for i in range(words):
        word = todo[i]
        while word and patience:
            vertex = 64 * i + lowest_bit(word)
            word = without_lowest(word)
            if _pay_for(ws, vertex, groups, words):
                todo[i] ^= bit(vertex)
                patience += _PATIENCE
            else:
                patience -= 1


@step(forceinline=True)
def _pay_for(ws: Workspace, vertex: int, groups: int, words: int) -> bool:
    """Try to cover one vertex. The classes change only if that succeeds."""
    neighbours = scratch(ws.spare[4], words)
    subtract(neighbours, ws.spare[3], part(ws.apart, vertex * words), words)
    need = ws.demands[vertex]
    for group in range(groups):
        keep_group(ws.trial_costs, ws.costs, GROUP * group, -1)
        empty, _ = scarce(ws.members, GROUP * group, ws.stride, neighbours, words)
        empty &= ws.usable[group]
        unused = empty
        while unused and need > 0:  # classes without a neighbour can simply take the vertex in
            need -= ws.costs[GROUP * group + lowest_bit(unused)]
            unused = without_lowest(unused)
        ws.joined[group] = empty ^ unused
        ws.trial_usable[group] = ws.usable[group] & ~empty | unused
    while need > 0:
        steps, failed = _propagate(ws, neighbours, groups, words)
        if failed < 0:
            return False
        need -= _charge_conflict(ws, steps, failed, need, words)
    _accept(ws, vertex, groups)
    return True


@step(forceinline=True)
def _propagate(ws: Workspace, neighbours: Set, groups: int, words: int) -> tuple[int, int]:
    """Force the last members of classes. Returns the steps taken, and an emptied class or -1."""
    alive, last = scratch(ws.spare[5], words), scratch(ws.spare[6], words)
    intersect(alive, neighbours, neighbours, words)
    for group in range(groups):
        ws.waiting[group] = ws.trial_usable[group]
    steps, group, idle = 0, 0, 0
    while idle < groups:
        ws.work += 6 + 2 * words
        empty, single = scarce(ws.members, GROUP * group, ws.stride, alive, words)
        empty &= ws.waiting[group]
        single &= ws.waiting[group]
        if empty:
            return steps, GROUP * group + lowest_bit(empty)
        ws.waiting[group] ^= single
        idle = 0 if single else idle + 1
        while single:
            ws.work += 8 + 2 * words
            forced = GROUP * group + lowest_bit(single)
            single = without_lowest(single)
            for i in range(words):
                last[i] = ws.members[i * ws.stride + forced] & alive[i]
            member = first(last, 0, words)
            if member < 0:
                return steps, forced
            row = part(ws.apart, member * words)
            intersect(part(ws.killed, steps * words), alive, row, words)
            subtract(alive, alive, row, words)
            ws.reasons[steps] = forced
            steps += 1
        group = group + 1 if group + 1 < groups else 0
    return steps, -1


@step(forceinline=True)
def _charge_conflict(ws: Workspace, steps: int, failed: int, need: int, words: int) -> int:
    """Trace back the classes that emptied `failed`, and take from each what the cheapest has."""
    blamed = scratch(ws.spare[6], words)
    for i in range(words):
        blamed[i] = ws.members[i * ws.stride + failed]
    amount, involved = min(need, ws.trial_costs[failed]), 1
    ws.order[0] = failed
    while steps:
        steps -= 1
        hit = 0
        for i in range(words):
            hit |= ws.killed[steps * words + i] & blamed[i]
        if hit:
            reason = ws.reasons[steps]
            for i in range(words):
                blamed[i] |= ws.members[i * ws.stride + reason]
            amount = min(amount, ws.trial_costs[reason])
            ws.order[involved] = reason
            involved += 1
    for place in range(involved):
        charged = ws.order[place]
        ws.trial_costs[charged] -= amount
        ws.trial_usable[charged >> 4] ^= 0 if ws.trial_costs[charged] else 1 << (charged & 15)
    return amount


@step()
def _accept(ws: Workspace, vertex: int, groups: int) -> None:
    ws.costs, ws.trial_costs = ws.trial_costs, ws.costs
    ws.spare[3][vertex >> 6] |= bit(vertex)
    for group in range(groups):
        joined = ws.joined[group]
        ws.usable[group] = ws.trial_usable[group] | joined
        while joined:
            ws.members[(vertex >> 6) * ws.stride + GROUP * group + lowest_bit(joined)] |= bit(
                vertex
            )
            joined = without_lowest(joined)

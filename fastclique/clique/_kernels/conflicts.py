"""Cover more vertices at no cost, by finding classes that no clique can all meet.

Suppose that a clique holds vertex v. A class with one member adjacent to v can be met only by
that member, which rules out more vertices, and so on (unit propagation). If some class runs out of
members, the clique misses one of the classes involved. So an amount taken from the cost of each
of them pays for all of them, and for as much of v's weight as well.

Splitting leaves many cheap classes, so a vertex takes many conflicts to pay for. Propagation
therefore goes in rounds that force all they can, which tends to empty several classes at once.
"""

from fastclique._compile import step
from fastclique._compile.bits import lowest_bit
from fastclique.clique._kernels.sets import Set, clear, copy, first, intersect, subtract
from fastclique.clique._kernels.words import (
    GROUP,
    bit,
    keep_group,
    part,
    scarce,
    scratch,
    without_lowest,
)
from fastclique.clique._kernels.workspace import Workspace

_PATIENCE = 2  # failures allowed at a node; each success earns one more
_LONGEST = 30_000_000  # work at one node, since the clock is looked at only between nodes


@step(forceinline=True)
def cover_by_conflicts(ws: Workspace, todo: Set, covered: Set, words: int) -> None:
    """Move vertices from `todo` to `covered`, at the expense of the classes' costs."""
    groups = (ws.classes + GROUP - 1) >> 4
    for group in range(groups):
        ws.usable[group] = ~(-1 << min(GROUP, ws.classes - GROUP * group))
        for i in range(words):
            keep_group(ws.members, ws.members, i * ws.stride + GROUP * group, covered[i])
    patience, neighbours, limit = _PATIENCE, scratch(ws.spare[4], words), ws.work + _LONGEST
    for i in range(words):
        word = todo[i]
        while word and patience and ws.work < limit:
            vertex = 64 * i + lowest_bit(word)
            word = without_lowest(word)
            subtract(neighbours, covered, part(ws.apart, vertex * words), words)
            if _try_to_pay(ws, neighbours, ws.demands[vertex], groups, words):
                _accept(ws, vertex, groups)
                todo[i] ^= bit(vertex)
                covered[i] |= bit(vertex)
                patience += 1
            else:
                patience -= 1


@step(forceinline=True)
def _try_to_pay(ws: Workspace, neighbours: Set, need: int, groups: int, words: int) -> bool:
    """Whether a vertex with these covered neighbours can be paid for. Changes only the trial."""
    ws.work += 30 + groups * (4 + 2 * words)
    for group in range(groups):
        keep_group(ws.trial_costs, ws.costs, GROUP * group, -1)
        empty, ws.first_singles[group] = scarce(
            ws.members, GROUP * group, ws.stride, neighbours, words
        )
        empty &= ws.usable[group]
        unused = empty
        while unused and need > 0:  # classes without a neighbour can simply take the vertex in
            need -= ws.costs[GROUP * group + lowest_bit(unused)]
            unused = without_lowest(unused)
        ws.joined[group] = empty ^ unused
        ws.trial_usable[group] = ws.usable[group] & ~empty | unused
    while need > 0:
        rounds, paid = _propagate(ws, neighbours, groups, words), 0
        for group in range(groups):
            empty = ws.emptied[group]
            while empty and paid < need:
                failed = GROUP * group + lowest_bit(empty)
                amount = _charge_conflict(ws, rounds, failed, need - paid, words)
                paid += amount
                empty = empty if amount and ws.trial_costs[failed] else without_lowest(empty)
        need -= paid
        if need > paid >> 1:  # each propagation yields less than the last, so give up early
            return False
    return True


@step(forceinline=True)
def _propagate(ws: Workspace, neighbours: Set, groups: int, words: int) -> int:
    """Force the last members of classes until some are `emptied`. Returns the rounds taken."""
    alive, free = scratch(ws.spare[5], words), scratch(ws.spare[6], words)
    copy(alive, neighbours, words)
    copy(free, neighbours, words)
    for group in range(groups):
        ws.singles[group] = ws.first_singles[group] & ws.trial_usable[group]
        ws.waiting[group] = ws.trial_usable[group] ^ ws.singles[group]
    rounds, any_empty, any_single = 0, 0, 1
    while any_single and not any_empty:
        forced, killed = part(ws.forced, rounds * words), part(ws.killed, rounds * words)
        copy(killed, alive, words)
        _force(ws, forced, free, alive, groups, words)
        subtract(killed, killed, alive, words)
        intersect(free, free, alive, words)
        subtract(free, free, forced, words)
        rounds, any_single = rounds + 1, 0
        for group in range(groups):
            empty, single = scarce(ws.members, GROUP * group, ws.stride, alive, words)
            ws.emptied[group] = empty & ws.trial_usable[group]
            ws.singles[group] = single & ws.waiting[group]
            ws.waiting[group] &= ~single
            any_empty |= ws.emptied[group]
            any_single |= ws.singles[group]
    ws.work += rounds * (15 + groups * (2 + 2 * words))
    return rounds


@step(forceinline=True)
def _force(ws: Workspace, forced: Set, free: Set, alive: Set, groups: int, words: int) -> None:
    """Force the `free` members of `singles`, and keep alive only what is adjacent to them all.

    The classes that force a vertex are a list: `reasons[vertex]`, then `next_reasons`, then -1.
    """
    last = scratch(ws.spare[8], words)
    clear(forced, words)
    for group in range(groups):
        single = ws.singles[group]
        while single:
            ws.work += 3 + words
            reason = GROUP * group + lowest_bit(single)
            single = without_lowest(single)
            for i in range(words):
                last[i] = ws.members[i * ws.stride + reason] & free[i]
            member = first(last, 0, words)
            if member >= 0:
                is_listed = forced[member >> 6] >> (member & 63) & 1
                ws.next_reasons[reason] = ws.reasons[member] | is_listed - 1
                ws.reasons[member] = reason
                forced[member >> 6] |= bit(member)
                subtract(alive, alive, part(ws.apart, member * words), words)


@step(forceinline=True)
def _charge_conflict(ws: Workspace, rounds: int, failed: int, need: int, words: int) -> int:
    """Trace back the classes that emptied `failed`, and take from each what the cheapest has.

    Returns that amount, which is 0 if earlier charges have used up a class that it rests on.
    """
    blamed, victims = scratch(ws.spare[5], words), scratch(ws.spare[6], words)
    killers = scratch(ws.spare[8], words)
    for i in range(words):
        blamed[i] = ws.members[i * ws.stride + failed]
    amount, involved = min(need, ws.trial_costs[failed]), 0
    while rounds and amount:
        rounds -= 1
        forced = part(ws.forced, rounds * words)
        intersect(victims, blamed, part(ws.killed, rounds * words), words)
        victim = first(victims, 0, words)
        while victim >= 0:
            ws.work += 12 + 2 * words
            intersect(killers, forced, part(ws.apart, victim * words), words)
            killer = first(killers, 0, words)
            if killer < 0:
                return 0
            reason = ws.reasons[killer]
            for i in range(words):
                blamed[i] |= ws.members[i * ws.stride + reason]
            amount = min(amount, ws.trial_costs[reason])
            ws.order[involved], ws.keys[involved] = killer, rounds * words + (killer >> 6)
            involved += 1
            subtract(victims, victims, part(ws.apart, killer * words), words)
            victim = first(victims, 0, words)
    if amount:
        _charge_all(ws, failed, involved, amount)
    return amount


@step(forceinline=True)
def _charge_all(ws: Workspace, failed: int, involved: int, amount: int) -> None:
    """`order` lists the forced vertices involved, and `keys` their words in `forced`."""
    _charge(ws, failed, amount)
    for place in range(involved):
        killer = ws.order[place]
        reason = ws.reasons[killer]
        reason = ws.next_reasons[reason] if _charge(ws, reason, amount) else reason
        ws.reasons[killer] = reason
        ws.forced[ws.keys[place]] ^= bit(killer) if reason < 0 else 0


@step(forceinline=True)
def _charge(ws: Workspace, charged: int, amount: int) -> bool:
    """Take from a class's cost, and tell whether that used it up."""
    ws.trial_costs[charged] -= amount
    is_spent = ws.trial_costs[charged] == 0
    ws.trial_usable[charged >> 4] &= ~(1 << (charged & 15) if is_spent else 0)
    return is_spent


@step()
def _accept(ws: Workspace, vertex: int, groups: int) -> None:
    ws.costs, ws.trial_costs = ws.trial_costs, ws.costs
    column = part(ws.members, (vertex >> 6) * ws.stride)
    for group in range(groups):
        joined = ws.joined[group]
        ws.usable[group] = ws.trial_usable[group] | joined
        while joined:
            column[GROUP * group + lowest_bit(joined)] |= bit(vertex)
            joined = without_lowest(joined)

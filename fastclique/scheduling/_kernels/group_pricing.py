"""Each station's cheapest group, counting its regret and its users' fees. This proves the bound.

A party saves less the more parties have been chosen before it. So one that saves nothing is
dropped for good, and what the others could save now bounds what they can save together.
"""

from math import inf

from fastclique._compile import step
from fastclique._compile.bits import lowest_bit
from fastclique._compile.lanes import (
    LANES,
    bits,
    greatest,
    larger,
    load,
    load_some,
    smaller,
    spread,
    store,
    total,
    where,
)
from fastclique._compile.struct import Floats, Ints
from fastclique.scheduling._kernels.group_pool import add_group, scramble
from fastclique.scheduling._kernels.group_state import (
    NEW_PER_STATION,
    Groups,
    Master,
    Pricer,
    Rules,
)
from fastclique.scheduling._kernels.rows import UNIT_ROUNDOFF, fill
from fastclique.scheduling._kernels.state import NONE, Problem

_PATIENCE = 20_000  # of work, after which a station makes do with a better group than it had


@step()
def read_prices(problem: Problem, pricer: Pricer, prices: Floats, b: int) -> None:
    """A user in a group serves a zone, so it gains its best surplus even if that is negative."""
    first, end = b * problem.zones, (b + 1) * problem.zones
    base = size = 0.0
    for j in range(first, end):
        base += problem.top[j] - prices[j]
        size += abs(problem.top[j]) + abs(prices[j])
    pricer.base[b], pricer.size[b] = base, size
    fill(pricer.gain[b], problem.users, -inf)
    for u in range(problem.users):
        gain, most = spread(0.0), spread(-inf)
        for j in range(first, end, LANES):
            surplus = load_some(problem.benefit[u], j, end - j, -inf)
            surplus = surplus - load_some(prices, j, end - j, 0.0)
            gain, most = gain + larger(surplus, 0.0), larger(surplus, most)
        pricer.gain[b][u] = total(gain) if bits(most > 0.0) else greatest(most)
    pricer.work += problem.users * (4 + problem.zones // 2)


@step()
def lay_out(problem: Problem, pricer: Pricer, b: int, u: int, regret: Floats) -> None:
    """Lower a padded row of regrets to this user's, or for NONE set it to that of no user."""
    end = (b + 1) * problem.zones
    for z in range(0, problem.zones, LANES):
        j = b * problem.zones + z
        top = load_some(problem.top, j, end - j, 0.0)
        if u == NONE:
            real = load_some(problem.top, j, end - j, inf) < inf
            store(regret, z, smaller(where(real, top - problem.floor, 0.0), pricer.reach))
        else:
            lost = top - load_some(problem.benefit[u], j, end - j, 0.0)
            store(regret, z, smaller(lost, load(regret, z)))


@step()
def enter_station(
    problem: Problem, rules: Rules, groups: Groups, pricer: Pricer, jitter: float
) -> None:
    """Start from the cheapest known group, and list the parties that could be in a cheaper."""
    b, cheapest = pricer.station, inf
    for at in range(groups.row_start[b], groups.row_start[b + 1]):
        q = groups.row_entry[at]
        cost = groups.regret[q]
        for e in range(groups.start[q] + 1, groups.start[q + 1]):
            cost += pricer.fee[groups.entry[e] - problem.stations]
        if cost < cheapest:
            cheapest, pricer.wanted = cost, q
    pricer.cheapest, pricer.limit = cheapest, cheapest + pricer.margin - jitter
    pricer.kept, pricer.began = 0, pricer.work
    gains = spread(0.0)
    for u in range(0, problem.span, LANES):
        gains = gains + larger(load(pricer.gain[b], u) - load(pricer.fee, u), 0.0)
    doubt = UNIT_ROUNDOFF * (problem.zones + problem.users + 8)
    pricer.lowest = pricer.base[b] - total(gains) - doubt * 4 * (pricer.size[b] + total(gains))
    lay_out(problem, pricer, b, NONE, pricer.current[0])
    parties = 0
    for start in range(0, problem.span, LANES):
        excess = larger(load(pricer.fee, start) - load(pricer.gain[b], start), 0.0)
        lanes = bits(excess < pricer.limit - pricer.lowest)
        while lanes:
            u = start + lowest_bit(lanes)
            if (rules.head[u] == u) & (rules.apart[b][u] == 0):
                _list_party(problem, rules, pricer, u, parties)
                parties += 1
            lanes &= lanes - 1
    pricer.paid[0] = pricer.owed[0] = 0.0
    pricer.cost[0], pricer.depth = groups.regret[b], 0
    _list_options(problem, rules, pricer, pricer.option[0], 0, parties)
    pricer.work += 60 + problem.span // 3 + 4 * (groups.row_start[b + 1] - groups.row_start[b])


@step()
def _list_party(problem: Problem, rules: Rules, pricer: Pricer, head: int, k: int) -> None:
    b, u, charge, excess = pricer.station, head, 0.0, 0.0
    fill(pricer.regret[k], problem.zones, inf)
    while True:
        lay_out(problem, pricer, b, u, pricer.regret[k])
        charge += pricer.fee[u]
        excess += max(pricer.fee[u] - pricer.gain[b][u], 0.0)
        u = rules.mate[u]
        if u == head:
            break
    pricer.head[k], pricer.charge[k] = head, charge
    pricer.excess[k], pricer.option[0][k] = excess, k
    pricer.work += 10 + problem.zones


@step()
def _list_options(
    problem: Problem, rules: Rules, pricer: Pricer, parties: Ints, first: int, end: int
) -> None:
    """Those of these parties that would save something at this depth, and their hopes.

    For a hope, each party spreads its fees over the zones in proportion to what it saves there,
    and each zone takes the best net offer.
    """
    depth, zones, count, savings = pricer.depth, problem.zones, 0, 0.0
    current, option, saving = pricer.current[depth], pricer.option[depth], pricer.saving[depth]
    shunned = rules.apart[problem.stations + pricer.head[pricer.chosen[depth]]]
    affordable = pricer.limit - pricer.paid[depth]
    allowed = pricer.limit - pricer.lowest - pricer.owed[depth]
    for at in range(first, end):
        k = parties[at]
        if (pricer.charge[k] < affordable) & (pricer.excess[k] < allowed):
            saved = spread(0.0)
            for z in range(0, zones, LANES):
                saved = saved + larger(load(current, z) - load(pricer.regret[k], z), 0.0)
            net = total(saved) - pricer.charge[k]
            if net > 0 and (depth == 0 or not shunned[pricer.head[k]]):
                place = count
                while place > 0 and saving[place - 1] < net:
                    option[place], saving[place] = option[place - 1], saving[place - 1]
                    place -= 1
                option[place], saving[place] = k, net
                count += 1
                savings += net
    pricer.work += 15 + (end - first + 3 * count) * (2 + zones // LANES)
    count = count if _may_beat_limit(problem, pricer, savings) else 0
    pricer.options[depth], pricer.cursor[depth] = count, 0
    fill(pricer.credit, zones, 0.0)
    for at in range(count - 1, -1, -1):
        k, hope = option[at], spread(0.0)
        part = saving[at] / (saving[at] + pricer.charge[k])
        for z in range(0, zones, LANES):
            offer = part * (load(current, z) - load(pricer.regret[k], z))
            credit = larger(offer, load(pricer.credit, z))
            store(pricer.credit, z, credit)
            hope = hope + credit
        pricer.hope[depth][at] = total(hope)


@step(forceinline=True)
def _may_beat_limit(problem: Problem, pricer: Pricer, hope: float) -> bool:
    doubt = UNIT_ROUNDOFF * 4 * (problem.zones + 8)
    return pricer.cost[pricer.depth] * (1.0 - doubt) - hope < pricer.limit


@step()
def explore(
    problem: Problem, rules: Rules, groups: Groups, master: Master, pricer: Pricer, budget: int
) -> None:
    """Search on, until the budget is spent or the station's `least` is known."""
    b = pricer.station
    while (pricer.depth != NONE) & (pricer.work < budget):
        depth = pricer.depth
        at = pricer.cursor[depth]
        if at == pricer.options[depth] or not _may_beat_limit(
            problem, pricer, pricer.hope[depth][at]
        ):
            pricer.depth -= 1
            pricer.least[b] = min(pricer.cheapest, pricer.limit)
            continue
        pricer.cursor[depth] += 1
        regret = _choose(problem, pricer, pricer.option[depth][at])
        if pricer.cost[depth + 1] < pricer.limit:
            _keep(problem, rules, groups, master, pricer, regret)
        end = pricer.options[depth] if depth + 1 < problem.zones else 0
        _list_options(problem, rules, pricer, pricer.option[depth], at + 1, end)
        if (pricer.work > pricer.began + _PATIENCE) & (pricer.bettered == b):
            pricer.depth, pricer.least[b] = NONE, max(pricer.lowest, 0.0)


@step(forceinline=True)
def _choose(problem: Problem, pricer: Pricer, k: int) -> float:
    """Go one deeper, with party k. Returns the regret there."""
    depth, regret = pricer.depth + 1, spread(0.0)
    for z in range(0, problem.zones, LANES):
        lower = smaller(load(pricer.regret[k], z), load(pricer.current[depth - 1], z))
        store(pricer.current[depth], z, lower)
        regret = regret + lower
    pricer.depth, pricer.chosen[depth] = depth, k
    pricer.paid[depth] = pricer.paid[depth - 1] + pricer.charge[k]
    pricer.owed[depth] = pricer.owed[depth - 1] + pricer.excess[k]
    pricer.cost[depth] = pricer.paid[depth] + total(regret)
    return total(regret)


@step()
def _keep(
    problem: Problem, rules: Rules, groups: Groups, master: Master, pricer: Pricer, regret: float
) -> None:
    """Add the chosen group to the pool, if it is new. Beyond its share, it replaces the last."""
    b, cost = pricer.station, pricer.cost[pricer.depth]
    if cost < pricer.cheapest:
        pricer.cheapest, pricer.bettered = cost, b
    groups.count -= pricer.kept == NEW_PER_STATION
    pricer.kept -= pricer.kept == NEW_PER_STATION
    end, name = groups.start[groups.count], scramble(b)
    fresh = (groups.count < groups.capacity) & (end + problem.users < groups.entries)
    if fresh:
        groups.entry[end] = b
        end += 1
        for depth in range(1, pricer.depth + 1):
            head = u = pricer.head[pricer.chosen[depth]]
            while True:
                groups.entry[end] = problem.stations + u
                name += scramble(problem.stations + u)
                end += 1
                u = rules.mate[u]
                if u == head:
                    break
        for at in range(groups.row_start[b], groups.row_start[b + 1]):
            fresh &= groups.name[groups.row_entry[at]] != name
    if fresh:
        pricer.wanted = groups.count if cost == pricer.cheapest else pricer.wanted
        add_group(groups, master, end, name, regret)
        pricer.kept += 1
    margin = pricer.margin if pricer.kept < NEW_PER_STATION - 1 else 0.0
    pricer.limit = min(pricer.limit, pricer.cheapest + margin - master.jitter)
    pricer.work += 50

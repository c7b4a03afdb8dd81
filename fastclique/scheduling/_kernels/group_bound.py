"""The kernel that bounds a node by groups: pivots propose fees, and pricing proves their bound."""

from typing import Any

from numba import types

from fastclique._compile import kernel, step
from fastclique._record import PAUSED, PRICES, PROVED, SETTLED, WORN
from fastclique.scheduling._kernels.group_fees import (
    bargain,
    begin_bargaining,
    begin_round,
    leave_station,
    seed_fees,
)
from fastclique.scheduling._kernels.group_pool import (
    add_group,
    index_rows,
    judge_groups,
    make_room,
    read_decisions,
    scramble,
)
from fastclique.scheduling._kernels.group_pricing import (
    enter_station,
    explore,
    lay_out,
    read_prices,
)
from fastclique.scheduling._kernels.group_simplex import (
    AT_LEVEL,
    BROKEN,
    OPTIMAL,
    PIVOTED,
    clear_basis,
    pivot,
    refresh,
)
from fastclique.scheduling._kernels.group_split import choose_pair, round_groups
from fastclique.scheduling._kernels.group_state import (
    Groups,
    Master,
    Pricer,
    Rules,
)
from fastclique.scheduling._kernels.rows import add_up, allowance, copy, fill
from fastclique.scheduling._kernels.state import (
    NONE,
    Incumbent,
    Node,
    Problem,
    open_node,
    open_workspace,
)

NEW_PROBLEM, NEW_NODE, GO_ON = range(3)

_EFFORT_PER_ROW = 200
_PATIENCE = 6
_WIDE_GAP = 0.04  # of the sum of the best benefits
_NEAR = 0.2  # a node branches once more rounds could close only this share of its gap

_open_rules, _open_groups = Rules.opener(), Groups.opener()
_open_master, _open_pricer = Master.opener(), Pricer.opener()


@kernel((types.int64,) * 8)
def bound_by_groups(
    workspace: Any,
    node_handle: Any,
    rules_handle: Any,
    groups_handle: Any,
    master_handle: Any,
    pricer_handle: Any,
    start: int,
    budget: int,
) -> int:
    """Work on a node. PROVED closes it, SETTLED names its pair, and WORN gives it up."""
    problem, _, _, best = open_workspace(workspace)
    node, rules = open_node(node_handle), _open_rules(rules_handle)
    groups, master = _open_groups(groups_handle), _open_master(master_handle)
    pricer = _open_pricer(pricer_handle)
    master.work = 0
    budget += pricer.work
    if start != GO_ON:
        master.effort = 0
        read_decisions(rules, node)
        if (start == NEW_NODE) & (pricer.seeding <= 0):
            judge_groups(rules, groups)
            _resume_pivots(problem, groups, master, best)
        else:
            _open(problem, groups, master, pricer, node, best)
    outcome = PAUSED
    while (outcome == PAUSED) & (pricer.work < budget):
        if node.bound <= best.enough:
            outcome = PROVED
        elif master.effort > _EFFORT_PER_ROW * groups.rows:
            outcome = WORN
        elif master.state == PIVOTED:
            _pivot(problem, groups, master, pricer, node, best)
        elif pricer.read < problem.stations:
            read_prices(problem, pricer, best.record[PRICES], pricer.read)
            pricer.read += 1
            if pricer.read == problem.stations:
                seed_fees(problem, pricer)
        elif pricer.station < problem.stations:
            if pricer.depth == NONE:
                enter_station(problem, rules, groups, pricer, master.jitter)
            explore(problem, rules, groups, master, pricer, budget)
            if pricer.depth == NONE:
                leave_station(problem, groups, pricer)
        else:
            outcome = _end_round(problem, groups, master, pricer, node, best)
        pricer.work += master.work
        master.work = 0
    return outcome


@step()
def _open(
    problem: Problem, groups: Groups, master: Master, pricer: Pricer, node: Node, best: Incumbent
) -> None:
    """A schedule with a regret beyond the reach cannot beat the incumbent, capped or not."""
    pricer.reach = 4 * (problem.colouring - best.value)
    pricer.read, pricer.seeding = 0, 1 if best.found else 2
    pricer.bid, pricer.failures, pricer.patience = 0.0, 0, _PATIENCE
    _set_pace(problem, master, pricer, node.bound - best.value)
    groups.count = groups.clock = 0
    for row in range(groups.rows):
        regret = 0.0
        if row < problem.stations:
            lay_out(problem, pricer, row, NONE, pricer.credit)
            regret, _ = add_up(pricer.credit, problem.zones)
        groups.entry[row] = row
        add_group(groups, master, row + 1, scramble(row), regret)
    index_rows(groups)
    fill(master.pace, groups.rows, 0.0)
    master.state = AT_LEVEL
    _set_jitter(problem, master, best)


@step()
def _set_pace(problem: Problem, master: Master, pricer: Pricer, gap: float) -> None:
    """The incumbent is often poor at first, so the gap is taken to be a few percent at most."""
    gap = min(gap, _WIDE_GAP * problem.scale)
    master.stride, pricer.margin = gap / 4, gap / (2 * problem.stations)


@step(forceinline=True)
def _set_jitter(problem: Problem, master: Master, best: Incumbent) -> None:
    """Each station's jitter costs the bound twice, and all must fit in above the cutoff."""
    room = min(best.enough - best.cutoff, 1e-6 * (problem.colouring - best.value))
    master.jitter = room / (4 * problem.stations)
    master.stride = max(master.stride, 4 * room)


@step()
def _resume_pivots(problem: Problem, groups: Groups, master: Master, best: Incumbent) -> None:
    make_room(groups, master, problem.stations)
    _set_jitter(problem, master, best)
    refresh(groups, master)
    master.state = PIVOTED


@step()
def _pivot(
    problem: Problem, groups: Groups, master: Master, pricer: Pricer, node: Node, best: Incumbent
) -> None:
    """Far from what is proved, the groups found so far mislead, so pricing takes over there."""
    closing = best.cutoff - (best.enough - best.cutoff)
    level = problem.colouring - max(closing, node.bound - master.stride)
    master.state = pivot(groups, master, level)
    master.effort += 1
    if master.state == BROKEN:
        master.effort += groups.rows
        clear_basis(groups, master)
        _resume_pivots(problem, groups, master, best)
    elif master.state != PIVOTED:
        for u in range(problem.users):
            row = problem.stations + u
            pricer.fee[u] = max(-master.dual[row] - master.length * master.pace[row], 0.0)
        begin_round(pricer)
        if master.state == OPTIMAL:
            round_groups(problem, groups, master, best)


@step()
def _end_round(
    problem: Problem, groups: Groups, master: Master, pricer: Pricer, node: Node, best: Incumbent
) -> int:
    fees, _ = add_up(pricer.fee, problem.users)
    costs, size = add_up(pricer.least, problem.stations)
    bound = problem.colouring + fees - costs
    bound += allowance(problem.users, problem.zones, problem.frame, problem.scale)
    bound += 2 * allowance(problem.users, problem.zones, problem.stations, fees + size)
    master.stride *= 2.0 if bound < node.bound - master.stride / 2 else 1.0
    pricer.failures += 1
    if (bound < node.bound) | (pricer.seeding == 1):
        copy(pricer.best_fee, pricer.fee, problem.users)
        node.bound, pricer.failures = min(bound, node.bound), 0
    master.effort += 10
    if node.bound <= best.enough:
        return PROVED
    pricer.seeding -= 1
    far = (best.found != 0) & (node.bound - best.value > _WIDE_GAP * problem.scale)
    if far & (pricer.failures > pricer.patience) & (node.decisions == 0) & (pricer.bid == 0):
        begin_bargaining(problem, pricer, node.bound - best.value)
    if pricer.seeding > 0:
        make_room(groups, master, problem.stations)
        index_rows(groups)
        if pricer.bid > 0:
            bargain(problem, pricer)
        else:
            seed_fees(problem, pricer)
        if pricer.seeding == 1:
            _set_pace(problem, master, pricer, node.bound - best.value)
        return PAUSED
    if pricer.seeding == 0:
        for row in range(groups.rows):
            u = row - problem.stations
            master.dual[row] = pricer.least[row] if u < 0 else -pricer.fee[u]
        clear_basis(groups, master)
    pricer.margin = 0.0
    exhausted = pricer.bettered == NONE
    if master.state == OPTIMAL:
        reachable = problem.colouring - master.estimate
        near = node.bound - reachable < _NEAR * (reachable - best.enough)
        if (exhausted | near) and choose_pair(problem, groups, master, node):
            return SETTLED
    stuck, jitter = exhausted & (master.state == OPTIMAL), master.jitter
    _resume_pivots(problem, groups, master, best)
    return WORN if stuck & (master.jitter >= jitter) else PAUSED

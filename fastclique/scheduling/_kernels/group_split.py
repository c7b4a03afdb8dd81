"""What the best mix of groups suggests: a schedule, and a pair to branch on."""

from fastclique._compile import step
from fastclique.scheduling._kernels.group_state import Groups, Master
from fastclique.scheduling._kernels.incumbent import offer_seated
from fastclique.scheduling._kernels.rows import fill
from fastclique.scheduling._kernels.state import NONE, Incumbent, Node, Problem

_WHOLE = 1e-6  # a share this small is none


@step()
def round_groups(problem: Problem, groups: Groups, master: Master, best: Incumbent) -> None:
    """Take the groups that fit, those with large shares first, and offer the result."""
    mixed, taken = 0, master.unmet
    for q in range(groups.count):
        i = master.place[q]
        master.share[q] = max(-master.side[q], 0.0) if i == NONE else master.amount[i]
        master.blocking[mixed] = q
        mixed += (master.share[q] > _WHOLE) & (q >= groups.rows)
    fill(taken, groups.rows, 0.0)
    for u in range(problem.users):
        best.seat[u + 1] = NONE
    for least in (0.75, 0.5, 0.35, 0.2, 0.0):
        for k in range(mixed):
            q = master.blocking[k]
            first, clashes = groups.start[q], 0.0
            end = groups.start[q + 1] if master.share[q] > least else first
            for e in range(first, end):
                clashes += taken[groups.entry[e]]
            for e in range(first, end if clashes == 0 else first):
                taken[groups.entry[e]] = 1.0
                if e > first:
                    best.seat[groups.entry[e] - problem.stations + 1] = groups.entry[first]
    offer_seated(problem, best)
    master.work += groups.count + 30 * mixed + 2 * problem.users * problem.zones


@step()
def choose_pair(problem: Problem, groups: Groups, master: Master, node: Node) -> bool:
    """A user who is partly with a partner and partly without. False if there is none."""
    together, highest = master.unmet, 0.0
    for u in range(problem.users):
        row = problem.stations + u
        fill(together, groups.rows, 0.0)
        for at in range(groups.row_start[row], groups.row_start[row + 1]):
            q = groups.row_entry[at]
            if (master.share[q] > _WHOLE) & (q != row):
                for e in range(groups.start[q], groups.start[q + 1]):
                    together[groups.entry[e]] += master.share[q]
        for partner in range(groups.rows):
            inside = together[partner]
            if inside > 0 and together[row] - inside > _WHOLE:
                score = inside * (together[row] - inside)
                if score > highest:
                    node.user, node.partner, highest = u, partner, score
    master.work += problem.users * groups.rows
    return highest > 0

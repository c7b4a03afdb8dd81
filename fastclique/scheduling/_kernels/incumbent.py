"""The best schedule so far, and how low a bound must be to close a node against it."""

from math import inf

from fastclique._compile import step
from fastclique._compile.lanes import LANES, larger, load_some, spread, store_some, where
from fastclique._compile.struct import Floats
from fastclique._record import ASSIGNMENT, HUGE, ROUNDING
from fastclique.scheduling._kernels.rows import add_up, copy
from fastclique.scheduling._kernels.state import (
    NONE,
    Basis,
    Incumbent,
    Problem,
)


@step()
def offer(problem: Problem, best: Incumbent, benefit: Floats, user: Floats) -> None:
    """Keep this schedule if it is the best so far. An unfilled zone has the benefit -inf."""
    value, size = add_up(benefit, problem.frame)
    if value > best.value:
        copy(best.record[ASSIGNMENT], user, problem.frame)
        best.found = 1
        best.value = value
        best.rounding = ROUNDING * size
        set_thresholds(best)
    best.unfit |= (size > HUGE * problem.frame) & (size < inf)


@step()
def set_thresholds(best: Incumbent) -> None:
    """A better schedule would be a whole grain better, so a bound just short of that is enough."""
    slack = inf if best.rel_gap == inf else max(best.rel_gap * abs(best.value), best.rounding)
    step_up = 0.999 * best.grain if best.grain > 1000 * best.rounding else 0.0
    slack = step_up if step_up > slack else slack
    best.futile = best.value + step_up
    best.enough = best.value + slack
    best.cutoff = best.value + 0.75 * slack


@step()
def round_shares(problem: Problem, basis: Basis, best: Incumbent) -> None:
    """Send each user where its share is largest, and give each zone its best user."""
    for b in range(problem.stations):
        end = (b + 1) * problem.zones
        for j in range(b * problem.zones, end, LANES):
            top, who = spread(problem.floor), spread(-1.0)
            p = basis.first_member[b]
            while p != NONE:
                if basis.sibling[p] == p or largest_share(basis, basis.key[basis.user[p]]) == p:
                    benefit = load_some(problem.benefit[basis.user[p]], j, end - j, -inf)
                    who = where(benefit > top, float(basis.user[p]), who)
                    top = larger(benefit, top)
                p = basis.following[p]
            store_some(best.trial_benefit, j, end - j, top)
            store_some(best.trial_user, j, end - j, who)
    offer(problem, best, best.trial_benefit, best.trial_user)


@step()
def largest_share(basis: Basis, key: int) -> int:
    best, p = key, basis.sibling[key]
    while p != key:
        best = p if basis.share[p] > basis.share[best] else best
        p = basis.sibling[p]
    return best


@step()
def offer_seated(problem: Problem, best: Incumbent) -> None:
    """Offer the best schedule in which each user keeps to its seat. NONE has no zones."""
    for j in range(problem.frame):
        best.trial_benefit[j], best.trial_user[j] = problem.floor, -1.0
    for u in range(problem.users):
        first = best.seat[u + 1] * problem.zones
        for j in range(max(first, 0), first + problem.zones):
            if problem.benefit[u][j] > best.trial_benefit[j]:
                best.trial_benefit[j], best.trial_user[j] = problem.benefit[u][j], u
    offer(problem, best, best.trial_benefit, best.trial_user)


@step()
def assume_worst(problem: Problem, best: Incumbent) -> None:
    """With no schedule yet, prune against a value below that of every possible schedule."""
    lowest = 0.0
    for u in range(problem.users):
        for j in range(problem.frame):
            benefit = problem.benefit[u][j]
            lowest = benefit if (benefit < lowest) & (benefit > -inf) else lowest
    best.unfit |= lowest < -HUGE
    if not best.found and not best.unfit:
        margin = problem.scale - problem.frame * lowest or 1.0
        best.value = problem.frame * lowest - margin
        best.enough = best.value + margin / 2
        best.cutoff = best.value + margin / 4

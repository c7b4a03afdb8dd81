"""The best schedule so far, and how low a bound must be to close a node against it."""

from math import inf

from fastclique._compile import step
from fastclique._compile.lanes import LANES, larger, load_some, spread, store_some, where
from fastclique._compile.struct import Floats
from fastclique._record import ASSIGNMENT, HUGE, ROUNDING
from fastclique.scheduling._kernels.rows import add_up, copy
from fastclique.scheduling._kernels.workspace import NONE, Workspace


@step()
def offer(ws: Workspace, benefit: Floats, user: Floats) -> None:
    """Keep this schedule if it is the best so far. An unfilled zone has the benefit -inf."""
    value, size = add_up(benefit, ws.frame)
    if value > ws.value:
        copy(ws.record[ASSIGNMENT], user, ws.frame)
        ws.found = 1
        ws.value = value
        ws.rounding = ROUNDING * size
        set_thresholds(ws)
    ws.unfit |= (size > HUGE * ws.frame) & (size < inf)


@step()
def set_thresholds(ws: Workspace) -> None:
    """A better schedule would be a whole grain better, so a bound just short of that is enough."""
    slack = inf if ws.rel_gap == inf else max(ws.rel_gap * abs(ws.value), ws.rounding)
    if ws.grain > 1000 * ws.rounding:
        slack = max(slack, 0.999 * ws.grain)
    ws.enough = ws.value + slack
    ws.cutoff = ws.value + 0.75 * slack


@step()
def round_shares(ws: Workspace) -> None:
    """Send each user where its share is largest, and give each zone its best user."""
    for b in range(ws.stations):
        end = (b + 1) * ws.zones
        for j in range(b * ws.zones, end, LANES):
            best, who = spread(ws.floor), spread(-1.0)
            p = ws.first_member[b]
            while p != NONE:
                if ws.sibling[p] == p or largest_share(ws, ws.key[ws.user[p]]) == p:
                    benefit = load_some(ws.benefit[ws.user[p]], j, end - j, -inf)
                    who = where(benefit > best, float(ws.user[p]), who)
                    best = larger(benefit, best)
                p = ws.following[p]
            store_some(ws.trial_benefit, j, end - j, best)
            store_some(ws.trial_user, j, end - j, who)
    offer(ws, ws.trial_benefit, ws.trial_user)


@step()
def largest_share(ws: Workspace, key: int) -> int:
    best, p = key, ws.sibling[key]
    while p != key:
        best = p if ws.share[p] > ws.share[best] else best
        p = ws.sibling[p]
    return best


@step()
def assume_worst(ws: Workspace) -> None:
    """With no schedule yet, prune against a value below that of every possible schedule."""
    lowest = 0.0
    for u in range(ws.users):
        for j in range(ws.frame):
            benefit = ws.benefit[u][j]
            lowest = benefit if (benefit < lowest) & (benefit > -inf) else lowest
    ws.unfit |= lowest < -HUGE
    if not ws.found and not ws.unfit:
        margin = ws.scale - ws.frame * lowest or 1.0
        ws.value = ws.frame * lowest - margin
        ws.enough = ws.value + margin / 2
        ws.cutoff = ws.value + margin / 4


@step()
def find_grain(ws: Workspace) -> None:
    """The benefits' greatest common divisor, if it is of any size. Remainders are exact."""
    grain, smallest = 0.0, 1e-9 * ws.scale
    for u in range(ws.users):
        for j in range(ws.frame):
            rest = abs(ws.benefit[u][j])
            while 0 < rest < inf:
                grain, rest = rest, grain % rest
                if grain < smallest:
                    return
    ws.grain = grain
    if ws.found:
        set_thresholds(ws)

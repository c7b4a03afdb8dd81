"""Branching, for when the best prices leave a gap: a user goes to a station, or never does."""

from math import inf, sqrt

from fastclique._compile import step
from fastclique.scheduling._kernels.basis import load_basis, save_basis
from fastclique.scheduling._kernels.incumbent import find_grain, largest_share, round_shares
from fastclique.scheduling._kernels.inverse import weigh_pairs
from fastclique.scheduling._kernels.members import adopt, clear_members
from fastclique.scheduling._kernels.workspace import NONE, Workspace

_WHOLE = 1e-7  # a share this near to 0 or 1 is not fractional


@step()
def most_torn(ws: Workspace) -> int:
    """The pair with the largest share of the user whose split matters most, or NONE.

    Both children's bounds fall far if the split is even, the user's profit is high, and a short
    move of the prices parts its stations.
    """
    weigh_pairs(ws)
    torn, highest = NONE, -1.0
    for r in range(ws.ties):
        u = ws.user[ws.tie[r]]
        p = largest_share(ws, ws.key[u])
        doubt = 1.0 - ws.share[p]
        score = doubt * ws.share[p] * ws.profit[u] / sqrt(ws.weight[p])
        if doubt > _WHOLE and score > highest:
            torn, highest = p, score
    return torn


@step()
def any_undecided(ws: Workspace) -> int:
    """After an appraisal: the user with the best second choice of station, or NONE."""
    undecided, highest = NONE, -inf
    for b in range(ws.stations):
        for u in range(ws.users):
            if ws.gain[b][u] > highest and b != ws.favourite[u]:
                undecided, highest = u, ws.gain[b][u]
    return undecided


@step()
def solve_leaf(ws: Workspace) -> None:
    """Every user has one station left, so the node's best schedule is plain to see."""
    clear_members(ws)
    for u in range(ws.users):
        adopt(ws, u, int(ws.favourite[u]))
    round_shares(ws)
    ws.bound = -inf


@step()
def branch(ws: Workspace, u: int, b: int) -> None:
    """Enter the child in which the user goes to this station."""
    if ws.branches == 0:
        find_grain(ws)
    ws.branches += 1
    if ws.depth < ws.saved_depths:
        save_basis(ws, ws.saved[2 * ws.depth], ws.saved[2 * ws.depth + 1])
    ws.decided_user[ws.decisions] = u
    ws.decided_station[ws.decisions] = b
    ws.only_there[ws.decisions] = 1
    ws.parent_bound[ws.decisions] = ws.bound
    ws.decisions += 1
    ws.depth += 1
    ws.stalled = ws.troubles = 0


@step()
def backtrack(ws: Workspace) -> bool:
    """Close the node, and enter the deepest open one. False if there is none."""
    while ws.bound <= ws.enough:
        if ws.bound > ws.value + 0.999 * ws.grain or ws.grain <= 1000 * ws.rounding:
            ws.closed = max(ws.closed, ws.bound)
        if ws.depth == 0:
            ws.bound = -inf
            return False
        while not ws.only_there[ws.decisions - 1]:
            ws.decisions -= 1
        ws.only_there[ws.decisions - 1] = 0
        ws.bound = ws.parent_bound[ws.decisions - 1]
        ws.depth -= 1
    nearest = min(ws.depth, ws.saved_depths - 1)
    load_basis(ws, ws.saved[2 * nearest], ws.saved[2 * nearest + 1])
    ws.stalled = ws.troubles = 0
    return True


@step()
def overall_bound(ws: Workspace) -> float:
    """Every schedule lies in a closed node, the node in hand, or an open branch."""
    bound = max(ws.value, max(ws.closed, ws.bound))
    for d in range(ws.decisions):
        if ws.only_there[d]:
            bound = max(bound, ws.parent_bound[d])
    return bound

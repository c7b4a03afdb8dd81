"""Where to branch when zone prices leave a gap: on a user and a station."""

from math import inf, sqrt

from fastclique._compile import step
from fastclique.scheduling._kernels.incumbent import largest_share, offer_seated
from fastclique.scheduling._kernels.inverse import weigh_pairs
from fastclique.scheduling._kernels.rows import add_up, allowance
from fastclique.scheduling._kernels.state import NONE, Basis, Incumbent, Node, Problem

_WHOLE = 1e-7  # a share this near to 0 or 1 is not fractional


@step()
def choose_torn(basis: Basis, node: Node) -> bool:
    """The user whose split matters most, and the station of its largest share. False if none.

    Both children's bounds fall far if the split is even, the user's profit is high, and a short
    move of the prices parts its stations.
    """
    weigh_pairs(basis)
    node.user, highest = NONE, -1.0
    for r in range(basis.ties):
        u = basis.user[basis.tie[r]]
        p = largest_share(basis, basis.key[u])
        doubt = 1.0 - basis.share[p]
        score = doubt * basis.share[p] * basis.profit[u] / sqrt(basis.weight[p])
        if doubt > _WHOLE and score > highest:
            node.user, node.partner, highest = u, basis.station[p], score
    return node.user != NONE


@step()
def choose_any(problem: Problem, basis: Basis, node: Node, best: Incumbent) -> bool:
    """After an appraisal: the user with the best second choice of station, and its first choice.

    False if every user has one station left. The node's best schedule is then plain to see.
    """
    node.user, highest = NONE, -inf
    for b in range(problem.stations):
        for u in range(problem.users):
            if basis.gain[b][u] > highest and b != basis.favourite[u]:
                node.user, node.partner, highest = u, int(basis.favourite[u]), basis.gain[b][u]
    if node.user == NONE:
        for u in range(problem.users):
            best.seat[u + 1] = int(basis.favourite[u])
        offer_seated(problem, best)
        value, size = add_up(best.trial_benefit, problem.frame)
        doubt = allowance(problem.users, problem.zones, problem.frame, size)
        node.bound = min(node.bound, value + doubt if value > -inf else -inf)
    return node.user != NONE

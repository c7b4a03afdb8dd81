"""Zone prices, the gains that they leave to users, and the bound that they prove."""

from math import inf

from fastclique._compile import step
from fastclique._compile.lanes import LANES, larger, load, spread, store, where
from fastclique.scheduling._kernels.rows import add_up, allowance, fill
from fastclique.scheduling._kernels.state import (
    PARTNER,
    TOGETHER,
    USER,
    Basis,
    Node,
    Problem,
)


@step()
def open_prices(problem: Problem, basis: Basis) -> None:
    """Price each zone at its second-best benefit, where only its leader gains.

    A second best far below the rest, such as a large penalty, would cost the sums their digits.
    """
    reach = 16 * problem.scale / problem.frame
    for j in range(0, problem.frame, LANES):
        store(basis.price, j, larger(load(problem.second, j), load(problem.top, j) - reach))
        store(basis.hint, j, spread(0.0))


@step()
def read_column(problem: Problem, basis: Basis, j: int) -> None:
    """Transpose a zone's benefits. Most zones keep their opening price and never need this."""
    if basis.unread[j]:
        column = basis.column[basis.reads]
        store(column, problem.span - LANES, spread(-inf))
        for u in range(problem.users):
            column[u] = problem.benefit[u][j]
        basis.unread[j] = 0.0
        basis.slot[j] = basis.reads
        basis.read[basis.reads] = j
        basis.reads += 1
        basis.work += problem.users


@step(forceinline=True)
def move_price(problem: Problem, basis: Basis, j: int, price: float) -> None:
    """Change the price of a zone whose column is read, and the gains at its station."""
    old = basis.price[j]
    if price != old:
        basis.price[j] = price
        column, gain = basis.column[basis.slot[j]], basis.gain[problem.station_of[j]]
        for u in range(0, problem.span, LANES):
            benefit = load(column, u)
            change = larger(benefit - price, 0.0) - larger(benefit - old, 0.0)
            store(gain, u, load(gain, u) + change)


@step()
def appraise(problem: Problem, basis: Basis, node: Node) -> float:
    """The node's bound, from the benefits, prices and decisions alone. Nothing else may prune.

    This also renews every gain and profit. Members' gains must be masked again before a pivot.
    """
    _add_gains(problem, basis)
    _apply_decisions(problem, basis, node)
    for u in range(0, problem.span, LANES):
        best = favourite = spread(-1.0)
        for b in range(problem.stations):
            gain = load(basis.gain[b], u)
            favourite = where(gain > best, float(b), favourite)
            best = larger(gain, best)
        store(basis.profit, u, best)
        store(basis.favourite, u, favourite)
    prices, size = add_up(basis.price, problem.frame)
    profits, _ = add_up(basis.profit, problem.users)
    basis.magnitude = size + profits
    basis.work += 200 + 2 * problem.frame + (problem.stations + basis.reads) * problem.span // LANES
    return (
        prices + profits + allowance(problem.users, problem.zones, problem.frame, basis.magnitude)
    )


@step()
def _add_gains(problem: Problem, basis: Basis) -> None:
    """A zone whose column is unread is priced at its second best or more: one user gains."""
    for b in range(problem.stations):
        gain = basis.gain[b]
        fill(gain, problem.span, 0.0)
        for j in range(b * problem.zones, (b + 1) * problem.zones):
            gain[max(int(problem.leader[j]), 0)] += (
                problem.top[j] - basis.price[j]
            ) * basis.unread[j]
    for i in range(basis.reads):
        j = basis.read[i]
        column, gain, price = basis.column[i], basis.gain[problem.station_of[j]], basis.price[j]
        for u in range(0, problem.span, LANES):
            store(gain, u, load(gain, u) + larger(load(column, u) - price, 0.0))


@step()
def _apply_decisions(problem: Problem, basis: Basis, node: Node) -> None:
    for d in range(node.decisions):
        u, there = node.decided[d][USER], node.decided[d][PARTNER]
        kept = -inf
        if node.decided[d][TOGETHER]:
            kept = basis.gain[there][u]
            for b in range(problem.stations):
                basis.gain[b][u] = -inf
        basis.gain[there][u] = kept

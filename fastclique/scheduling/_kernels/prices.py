"""Zone prices, the gains that they leave to users, and the bound that they prove."""

from math import inf

from fastclique._compile import step
from fastclique._compile.lanes import LANES, larger, load, spread, store, where
from fastclique.scheduling._kernels.rows import add_up, allowance, fill
from fastclique.scheduling._kernels.workspace import Workspace


@step()
def open_prices(ws: Workspace) -> None:
    """Price each zone at its second-best benefit, where only its leader gains.

    A second best far below the rest, such as a large penalty, would cost the sums their digits.
    """
    reach = 16 * ws.scale / ws.frame
    for j in range(0, ws.frame, LANES):
        store(ws.price, j, larger(load(ws.second, j), load(ws.top, j) - reach))
        store(ws.hint, j, spread(0.0))


@step()
def read_column(ws: Workspace, j: int) -> None:
    """Transpose a zone's benefits. Most zones keep their opening price and never need this."""
    if ws.unread[j]:
        column = ws.column[ws.reads]
        store(column, ws.span - LANES, spread(-inf))
        for u in range(ws.users):
            column[u] = ws.benefit[u][j]
        ws.unread[j] = 0.0
        ws.slot[j] = ws.reads
        ws.read[ws.reads] = j
        ws.reads += 1
        ws.work += ws.users


@step(forceinline=True)
def move_price(ws: Workspace, j: int, price: float) -> None:
    """Change the price of a zone whose column is read, and the gains at its station."""
    old = ws.price[j]
    if price != old:
        ws.price[j] = price
        column, gain = ws.column[ws.slot[j]], ws.gain[ws.station_of[j]]
        for u in range(0, ws.span, LANES):
            benefit = load(column, u)
            change = larger(benefit - price, 0.0) - larger(benefit - old, 0.0)
            store(gain, u, load(gain, u) + change)


@step()
def appraise(ws: Workspace) -> float:
    """The node's bound, from the benefits, prices and decisions alone. Nothing else may prune.

    This also renews every gain and profit. Members' gains must be masked again before a pivot.
    """
    _add_gains(ws)
    _apply_decisions(ws)
    for u in range(0, ws.span, LANES):
        best = favourite = spread(-1.0)
        for b in range(ws.stations):
            gain = load(ws.gain[b], u)
            favourite = where(gain > best, float(b), favourite)
            best = larger(gain, best)
        store(ws.profit, u, best)
        store(ws.favourite, u, favourite)
    prices, size = add_up(ws.price, ws.frame)
    profits, _ = add_up(ws.profit, ws.users)
    ws.magnitude = size + profits
    ws.work += 200 + 2 * ws.frame + (ws.stations + ws.reads) * ws.span // LANES
    return prices + profits + allowance(ws.users, ws.zones, ws.frame, ws.magnitude)


@step()
def _add_gains(ws: Workspace) -> None:
    """A zone whose column is unread is priced at its second best or more: one user gains."""
    for b in range(ws.stations):
        gain = ws.gain[b]
        fill(gain, ws.span, 0.0)
        for j in range(b * ws.zones, (b + 1) * ws.zones):
            gain[max(int(ws.leader[j]), 0)] += (ws.top[j] - ws.price[j]) * ws.unread[j]
    for i in range(ws.reads):
        j = ws.read[i]
        column, gain, price = ws.column[i], ws.gain[ws.station_of[j]], ws.price[j]
        for u in range(0, ws.span, LANES):
            store(gain, u, load(gain, u) + larger(load(column, u) - price, 0.0))


@step()
def _apply_decisions(ws: Workspace) -> None:
    for d in range(ws.decisions):
        u, there = ws.decided_user[d], ws.decided_station[d]
        kept = -inf
        if ws.only_there[d]:
            kept = ws.gain[there][u]
            for b in range(ws.stations):
                ws.gain[b][u] = -inf
        ws.gain[there][u] = kept

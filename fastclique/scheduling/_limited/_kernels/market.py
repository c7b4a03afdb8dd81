"""Opening prices, by a few dozen subgradient steps: what is oversold gets dearer, and the rest
cheaper. They prove nothing. They tell the simplex method where to start, and with which columns."""

from math import inf

from fastclique._compile import step
from fastclique._compile.struct import FloatRows, Floats, IntRows, Ints, Struct
from fastclique.scheduling._limited._kernels.bound import best_zones
from fastclique.scheduling._limited._kernels.problem import Problem
from fastclique.scheduling._limited._kernels.program import NONE
from fastclique.scheduling._limited._kernels.ranking import shortlist

_NEARBY = 3  # stations that a user looks at, between two looks at all
_ROUNDS_PER_LOOK = 10
_MOST_ROUNDS = 60
_CALM = 0.08  # the share of zones that may be wrongly sold when the market closes early
_FIRST_STRIDE = 0.05  # of the spread among a zone's best benefits
_ATTENTION = 0.3  # the latest round's share in a running mean
_EMPHASIS = 1.1  # what a round counts, over the one before


class Market(Struct):
    opened: int  # how many stations have their first prices
    rounds: int
    closed: int
    nearby: IntRows  # (user, _NEARBY + 1)
    bought: FloatRows  # (user, zone of the frame): how often, with recent rounds counting more
    emphasis: float  # what this round counts
    excess: Floats  # each zone's buyers, less one
    trend: Floats  # a running mean of that
    heads: Ints  # from here on, an entry for each station
    crowding: Floats  # a running mean of its users beyond the limit
    stride: Floats

    def __init__(self, users: int, stations: int, zones: int) -> None:
        super().__init__()
        self.allocate(
            nearby=(users, _NEARBY + 1),
            bought=(users, stations * zones),
            **dict.fromkeys(("excess", "trend"), stations * zones),
            **dict.fromkeys(("heads", "crowding", "stride"), stations),
        )


open_market = Market.opener()


@step()
def trade(problem: Problem, market: Market) -> int:
    """Open one more station, or else hold one more round. Returns the work done."""
    if market.opened < problem.stations:
        _open_station(problem, market, market.opened)
        market.opened += 1
        return problem.users * problem.zones
    look = market.rounds % _ROUNDS_PER_LOOK == 0
    market.rounds += 1
    market.emphasis *= _EMPHASIS
    for u in range(problem.users):
        if look:
            _look_around(problem, market, u)
        _buy(problem, market, u)
    wrong = 0.0
    for b in range(problem.stations):
        wrong += _reprice(problem, market, b)
    market.closed = market.rounds >= _MOST_ROUNDS or wrong <= _CALM * problem.frame
    return problem.users * (look * problem.frame // 2 + _NEARBY * problem.zones)


@step(forceinline=True)
def _open_station(problem: Problem, market: Market, b: int) -> None:
    """Price each zone so that as many users want it as it takes to fill the station."""
    most, spread = min(problem.fewest + 1, problem.users), 0.0
    for j in range(b * problem.zones, (b + 1) * problem.zones):
        count, least = 0, 0.0 if problem.blanking else -inf
        for u in range(problem.users):
            if problem.benefit[u][j] > least:
                offer = problem.benefit[u][j]
                count = shortlist(problem.keys, problem.items, count, most, offer, u)
                least = problem.keys[most - 1] if count == most else least
        if count:
            spread += problem.keys[0] - problem.keys[count - 1]
            problem.price[j] = problem.keys[count - 1]
        market.excess[j], market.trend[j] = -1.0, 0.0
    market.heads[b], market.crowding[b] = 0, 0.0
    market.stride[b] = _FIRST_STRIDE * (spread / problem.zones + 0.02 * problem.typical)


@step(forceinline=True)
def _look_around(problem: Problem, market: Market, u: int) -> None:
    """Shortlist the stations where a user gains most, or else comes closest to gaining."""
    benefit, count, b = problem.benefit[u], 0, u % problem.stations
    for _ in range(problem.stations):
        b = b + 1 if b + 1 < problem.stations else 0
        gain, best = 0.0, -inf
        for j in range(b * problem.zones, (b + 1) * problem.zones):
            left = benefit[j] - problem.price[j]
            gain += left if left > 0 else 0.0
            best = left if left > best else best
        promise = min(gain, problem.max_zones[u] * best) - problem.station_price[b]
        count = shortlist(problem.keys, market.nearby[u], count, _NEARBY, promise, b)


@step(forceinline=True)
def _buy(problem: Problem, market: Market, u: int) -> None:
    best, favourite, listed, count = 0.0, NONE, NONE, 0
    for i in range(min(_NEARBY, problem.stations) - 1, -1, -1):  # the likeliest comes last
        listed = market.nearby[u][i]
        count = best_zones(problem, u, listed, problem.max_zones[u], 0.0)
        profit = -problem.station_price[listed]
        for k in range(count):
            profit += problem.keys[k]
        if profit >= best and profit > 0:
            best, favourite = profit, listed
    if favourite != NONE:
        if favourite != listed:
            count = best_zones(problem, u, favourite, problem.max_zones[u], 0.0)
        market.heads[favourite] += 1
        for k in range(count):
            market.excess[problem.items[k]] += 1.0
            market.bought[u][problem.items[k]] += market.emphasis


@step(forceinline=True)
def _reprice(problem: Problem, market: Market, b: int) -> float:
    """Step on, further if the last step went the right way. Returns how far off the station was."""
    over = float(market.heads[b] - problem.max_users[b])
    over = over if over > 0 or problem.station_price[b] > 0 else 0.0
    stride = market.stride[b]
    wrong, agreement = abs(over), over * market.crowding[b]
    market.heads[b] = 0
    market.crowding[b] += _ATTENTION * (over - market.crowding[b])
    fee = problem.station_price[b] + 1.5 * stride * market.crowding[b]
    problem.station_price[b] = max(fee, 0.0)
    floor = 0.0 if problem.blanking else -inf
    for j in range(b * problem.zones, (b + 1) * problem.zones):
        excess = market.excess[j] if market.excess[j] > 0 or problem.price[j] > floor else 0.0
        wrong += abs(excess)
        agreement += excess * market.trend[j]
        market.excess[j] = -1.0
        market.trend[j] += _ATTENTION * (excess - market.trend[j])
        problem.price[j] = max(problem.price[j] + stride * market.trend[j], floor)
    market.stride[b] *= 1.04 if agreement > 0 else 0.75
    return wrong

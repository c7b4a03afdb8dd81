"""Fees for the rounds that come before any pivot."""

from fastclique._compile import step
from fastclique.scheduling._kernels.group_state import Groups, Pricer
from fastclique.scheduling._kernels.rows import copy, fill
from fastclique.scheduling._kernels.state import NONE, Problem

_BARGAINING_ROUNDS = 20
_FIRST_BID = 0.3  # of the gap for each user and station
_SHRINKING = 0.8


@step(forceinline=True)
def begin_round(pricer: Pricer) -> None:
    pricer.station, pricer.depth, pricer.bettered = 0, NONE, NONE


@step()
def seed_fees(problem: Problem, pricer: Pricer) -> None:
    """Start a round at the users' profits under the zone prices, which proves as much as those.

    With no schedule yet, one round first has equal, high fees: it counts the users that the
    stations need.
    """
    fill(pricer.fee, problem.users, pricer.reach / 2 if pricer.seeding == 2 else 0.0)
    for b in range(problem.stations if pricer.seeding == 1 else 0):
        for u in range(problem.users):
            pricer.fee[u] = max(pricer.fee[u], pricer.gain[b][u])
    begin_round(pricer)


@step()
def begin_bargaining(problem: Problem, pricer: Pricer, gap: float) -> None:
    """Far from the best fees, similar stations all want the same users, and pivots get nowhere.

    So each station in turn bids up the users that it wants, and the next looks elsewhere.
    """
    copy(pricer.fee, pricer.best_fee, problem.users)
    pricer.bid = _FIRST_BID * gap / (problem.users + problem.stations)
    pricer.seeding = _BARGAINING_ROUNDS
    pricer.patience *= 2


@step()
def bargain(problem: Problem, pricer: Pricer) -> None:
    """Start a round with each fee one bid lower. The last round has no bids."""
    pricer.bid *= _SHRINKING if pricer.seeding > 1 else 0.0
    for u in range(problem.users):
        pricer.fee[u] = max(pricer.fee[u] - pricer.bid, 0.0)
    begin_round(pricer)


@step()
def leave_station(problem: Problem, groups: Groups, pricer: Pricer) -> None:
    """Fees only rise within a round, so each station's `least` still holds at its end."""
    for e in range(groups.start[pricer.wanted] + 1, groups.start[pricer.wanted + 1]):
        pricer.fee[groups.entry[e] - problem.stations] += pricer.bid
    pricer.station += 1

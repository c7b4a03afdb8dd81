"""The baseline of other simulators: users join a station first, and each station works alone."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastclique._clock import Watch
from fastclique.errors import InfeasibleError
from fastclique.scheduling import _solvers
from fastclique.scheduling._assignment import Assignment
from fastclique.scheduling._checks import Benefit, Options
from fastclique.scheduling._limits import Limits

_STATIONS_PER_LOOK = 16  # at the clock: small problems always finish


def serve_at_home(benefit: Benefit, options: Options, assignment: Assignment) -> bool:
    """Fill in each station's best schedule of its own users. False if the time ran out first.

    Without blanking, a station that too few joined takes the users whose moves cost least.
    """
    watch, stations = options.watch(), benefit.shape[1]
    home = _strengths(benefit).argmax(axis=1) if options.home is None else options.home.copy()
    if options.limited:
        return _serve_within_limits(benefit, home, options, watch, assignment)
    members = np.bincount(home + 1, minlength=stations + 1)[1:]
    try:
        for moves, b in enumerate([] if options.blanking else np.flatnonzero(members == 0)):
            if _is_late(watch, moves):
                return False
            home[_cheapest_move(benefit, home, b)] = b
    finally:
        best, leaders = _leaders(_own_benefits(benefit, home), home, stations)
        assignment[:] = np.where(best >= options.floor, leaders, -1)
    return True


def _is_late(watch: Watch, done: int) -> bool:
    watch.report(-math.inf, math.inf)
    return (done + 1) % _STATIONS_PER_LOOK == 0 and watch.expired()


def _serve_within_limits(
    benefit: Benefit, home: NDArray[np.int64], options: Options, watch: Watch, served: Assignment
) -> bool:
    """A station that cannot fill its zones leaves them all empty."""
    max_zones, max_users = options.limits.filled(benefit.shape)
    if not options.blanking and not _staff(benefit, home, max_zones, watch):
        return False
    for b in range(benefit.shape[1]):
        if _is_late(watch, b):
            return False
        own = np.where((home == b)[:, None, None], benefit[:, b : b + 1], -math.inf)
        if not options.blanking and own.max(axis=0).min() == -math.inf:
            continue
        alone = options._replace(limits=Limits(max_zones, max_users[b : b + 1]), rel_gap=0.0)
        try:
            plan = _solvers.exact(own, alone.until(watch.deadline).muted())
        except InfeasibleError:
            continue
        except TimeoutError:
            return False
        served[b] = plan.assignment[0]
        if plan.status == "time_limit":
            return False
    return True


def _staff(benefit: Benefit, home: NDArray[np.int64], max_zones: Any, watch: Watch) -> bool:
    """Move spare users, those who lose least first, to stations whose own cannot fill them."""
    users, stations, zones = benefit.shape
    strength = _strengths(benefit)
    for b in range(stations):
        if _is_late(watch, b):
            return False
        while (held := np.bincount(home + 1, max_zones, stations + 1))[b + 1] < zones:
            spare = (home < 0) | (held[home + 1] - max_zones >= zones)
            fit = np.flatnonzero(spare & (max_zones > 0) & (strength[:, b] > -math.inf))
            if not fit.size:
                break
            now = strength[np.arange(users), home]
            now[(home < 0) | (now == -math.inf)] = 0.0
            home[fit[(strength[fit, b] - now[fit]).argmax()]] = b
    return True


def _strengths(benefit: Benefit) -> Benefit:
    """(U, B): the sum of a user's allowed benefits at a station, or -inf if it has none."""
    sums = benefit.sum(axis=2)
    if (partly := np.nonzero(sums == -math.inf))[0].size:
        allowed = benefit[partly] > -math.inf
        rest = benefit[partly].sum(axis=1, where=allowed)
        sums[partly] = np.where(allowed.any(axis=1), rest, -math.inf)
    return sums


def _own_benefits(benefit: Benefit, home: NDArray[np.int64]) -> Benefit:
    """(U, Z): each user's benefits at its home."""
    return np.where(home[:, None] >= 0, benefit[np.arange(len(home)), home], -math.inf)


def _leaders(own: Benefit, home: NDArray[np.int64], stations: int) -> tuple[Benefit, Assignment]:
    """(B, Z): the best benefit among each station's users, and the first user who has it."""
    users, zones = own.shape
    place = (home[:, None] % stations * zones + np.arange(zones)).ravel()
    best, leader = np.full(stations * zones, -math.inf), np.full(stations * zones, users)
    np.maximum.at(best, place, own.ravel())
    leading = np.flatnonzero(own.ravel() == best[place])
    np.minimum.at(leader, place[leading], leading // zones)
    leader[best == -math.inf] = -1
    return best.reshape(stations, zones), leader.reshape(stations, zones)


def _cheapest_move(benefit: Benefit, home: NDArray[np.int64], b: Any) -> int:
    """Of the users whom no station needs: who fills the most zones, then who adds the most."""
    stations, own = benefit.shape[1], _own_benefits(benefit, home)
    leads = _leaders(own, home, stations)[1][home] == np.arange(len(home))[:, None]
    second = _leaders(np.where(leads, -math.inf, own), home, stations)[0][home]
    terms = np.stack([benefit[:, b], second, own])
    counted = (terms > -math.inf) & np.stack([np.ones_like(leads), leads, leads])
    filled = counted.sum(axis=2).T @ [1, 1, -1]
    added = terms.sum(axis=2, where=counted).T @ [1, 1, -1]
    spare = (home < 0) | (np.bincount(home + 1)[home + 1] > 1)
    return int(np.lexsort((-added, -filled, ~spare))[0])

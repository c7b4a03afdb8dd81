"""The baseline of other simulators: users join a station first, and each station works alone."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastclique.scheduling._checks import Benefit
from fastclique.scheduling._results import Assignment


def serve_at_home(benefit: Benefit, home: NDArray[np.int64] | None, floor: float) -> Assignment:
    """Each zone's best user among its station's own, or -1 if none is worth `floor` or more.

    Without blanking, a station that nobody joined takes the user whose move costs least.
    """
    home = _strongest(benefit) if home is None else home.copy()
    if floor < 0:
        members = np.bincount(home + 1, minlength=benefit.shape[1] + 1)[1:]
        for b in np.flatnonzero(members == 0):
            home[_cheapest_move(benefit, home, b)] = b
    best, assignment = _leaders(_own_benefits(benefit, home), home, benefit.shape[1])
    return np.where(best >= floor, assignment, -1)


def _strongest(benefit: Benefit) -> NDArray[np.int64]:
    """The station with the largest sum of a user's allowed benefits."""
    allowed = benefit > -math.inf
    sums = benefit.sum(axis=2, where=allowed)
    return np.where(allowed.any(axis=2), sums, -math.inf).argmax(axis=1)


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

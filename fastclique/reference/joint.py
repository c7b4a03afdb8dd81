"""Users and powers together, in plain NumPy: the twins of the searches of `schedule_with_power`.

Powers are levels from 0 to 1, and the noise is 1. Each search yields better and better plans, as
(user, level) of the shape (B, Z), so that its caller can stop it at any time.
"""

import itertools
import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastclique.reference.links import power_control
from fastclique.reference.scheduling import schedule

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Plan = tuple[Ints, Floats]

_LEVELS = (0.0, 1.0, 0.5, 0.2, 0.05, 0.01, 1e-3)


class Cells(NamedTuple):
    """A network's (U, B, Z) signal-to-noise ratios at level 1, and its rules.

    `worth` is (U, B). `share` is (B, Z): the part of its station's budget that level 1 takes.

    >>> from fastclique.reference.joint import Cells
    >>> cells = Cells(np.array([[[3.0]]]), worth=np.ones((1, 1)), share=np.zeros((1, 1)))
    >>> cells.value(np.array([[0]]), np.array([[1.0]]))
    2.0
    """

    snr: Floats
    worth: Floats
    share: Floats
    gap: float = 1.0
    on_off: bool = False
    max_efficiency: float = math.inf

    def benefit(self, level: Floats) -> Floats:
        heard, others = self.snr * level, 1 - np.eye(len(level))
        sinr = heard / (self.gap * (1 + np.einsum("ucz,cb->ubz", heard, others)))
        return self.worth[:, :, None] * np.minimum(
            np.log1p(sinr) / math.log(2), self.max_efficiency
        )

    def value(self, user: Ints, level: Floats) -> float:
        benefit = self.benefit(np.where(user >= 0, level, 0.0))
        return math.fsum(benefit[u, b, z] for (b, z), u in np.ndenumerate(user) if u >= 0)

    def best_users(self, level: Floats) -> Ints:
        return schedule(self.benefit(level), blanking=True).assignment

    def affords(self, level: Floats) -> bool:
        return bool(((self.share * level).sum(axis=1) <= 1).all())


def wmmse_step(cells: Cells, user: Ints, level: Floats) -> Floats:
    """Receivers, then their weights, then amplitudes, with a multiplier for each budget."""
    stations, zones = user.shape
    own = np.arange(stations)
    gain = cells.snr[user.T, :, np.arange(zones)[:, None]]  # (zone, receiver, sender)
    direct = gain[:, own, own] / cells.gap
    gain[:, own, own] = 0.0
    power = np.where(user >= 0, level, 0.0).T
    disturbance = 1 + np.einsum("zjb,zb->zj", gain, power)
    receiver = np.sqrt(direct * power) / (disturbance + direct * power)
    weight = cells.worth[user.T, own] * (1 + direct * power / disturbance)
    pull = weight * receiver * np.sqrt(direct)
    drag = np.einsum("zjb,zj->zb", gain, weight * receiver**2) + weight * receiver**2 * direct

    def levels(multiplier: Floats) -> Floats:
        cost = np.maximum(drag + multiplier * cells.share.T, 1e-300)
        return (np.minimum(pull, cost) / cost).T ** 2

    low, high = np.full(stations, -700.0), np.full(stations, 700.0)
    for _ in range(60 * bool(cells.share.any())):
        middle = (low + high) / 2
        fits = (cells.share * levels(np.exp(middle))).sum(axis=1) <= 1
        low, high = np.where(fits, low, middle), np.where(fits, middle, high)
    return levels(np.exp(high))


def wmmse(cells: Cells, user: Ints, level: Floats, tolerance: float) -> Iterator[Plan]:
    """100 steps, then the best users, while that gains more than `tolerance` of the value."""
    while True:
        before = cells.value(user, level)
        for _ in range(100):
            level = wmmse_step(cells, user, level)
        user = cells.best_users(level)
        yield user, level
        if cells.value(user, level) <= before * (1 + tolerance):
            return


def local(cells: Cells, user: Ints, level: Floats) -> Iterator[Plan]:
    """Give one zone of one station another level, and its best free user, while that gains."""
    value, before = cells.value(user, level), -math.inf
    while value > before * (1 + 1e-4):
        before = value
        for (b, z), x in itertools.product(np.ndindex(user.shape), _LEVELS[: 7 - 5 * cells.on_off]):
            new_user, new_level = user.copy(), level.copy()
            new_level[b, z] = x
            earned = cells.benefit(new_level)[:, b, z]
            taken = np.delete(user, b, axis=0)
            earned[taken[taken >= 0]] = 0.0
            new_user[b, z] = earned.argmax() if earned.any() else -1
            new_level[b, z] *= earned.any()
            if cells.affords(new_level) and (new := cells.value(new_user, new_level)) > value:
                user, level, value = new_user, new_level, new
            yield user, level


def optimal(cells: Cells, rel_gap: float) -> Generator[Plan | None, None, float]:
    """Try everything, and return the bound. It yields None while it has no new plan."""
    users, stations, zones = cells.snr.shape
    bound = 0.0
    if cells.on_off:
        for pattern in itertools.product((1.0, 0.0), repeat=stations * zones):
            if cells.affords(level := np.reshape(pattern, (stations, zones))):
                plan = schedule(cells.benefit(level), blanking=True, rel_gap=0.0)
                bound = max(bound, plan.bound)
                yield plan.assignment, level
        return bound
    solved = {}
    for home in itertools.product(range(stations), repeat=users):
        members = [[u for u in range(users) if home[u] == b] or [-1] for b in range(stations)]
        user, level, most = np.full((stations, zones), -1), np.zeros((stations, zones)), 0.0
        for z in range(zones):
            teams = list(itertools.product(*members))
            for team in teams:
                if (z, team) not in solved:
                    solved[z, team] = _links(cells, z, np.array(team), rel_gap)
                    yield None
            user[:, z] = best = max(teams, key=lambda team, z=z: solved[z, team][0])  # type: ignore[misc]
            level[:, z] = solved[z, best][2]
            most += max(solved[z, team][1] for team in teams)
        bound = max(bound, most)
        yield (user, level) if cells.affords(level) else None
    return bound


def _links(cells: Cells, z: int, team: Ints, rel_gap: float) -> tuple[float, float, Floats]:
    """The value, bound and levels of one zone in which each station has its user, or -1."""
    weights = np.where(team >= 0, cells.worth[team, np.arange(len(team))], 0.0)
    gain = cells.snr[team, :, z]
    found = power_control(gain, 1.0, weights=weights, sinr_gap=cells.gap, rel_gap=rel_gap / 2)
    return found.value, found.bound, found.power

"""The problem as the searches see it: powers as levels from 0 to 1, and a noise of 1."""

import copy
import math
from collections import deque
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastclique import radio
from fastclique.power.joint._result import PowerSchedule
from fastclique.radio import _checks
from fastclique.radio._checks import Floats
from fastclique.results import Status

Ints = NDArray[np.int64]

ROUNDING = 1e-12  # by this share, powers that were meant to fill a budget may pass it
_SLOTS_KEPT = 100
_LOUDEST = 1e100  # so that no product of two signals overflows


class Plan(NamedTuple):
    """A user (or -1) and a level for each (station, zone), and their value."""

    user: Ints
    level: Floats
    value: float


class Problem:
    """One slot's problem.

    Attributes:
        peak: (B, Z) the watts of level 1.
        snr: (U, B, Z) the received power at level 1, over the user's noise.
        worth: (U, B) the weight of a user's rate at each station, in `unit`s, and at most 1.
        share: (B, Z) the part of its station's budget that level 1 takes. It is 0 throughout a
            station that cannot overspend.
        ceiling: The SINR beyond which a rate grows no more.
        recent: The levels of the last slots on this channel. `with_weights` shares them.
    """

    def __init__(
        self,
        gain: Floats,
        power: Floats,
        noise: float | Floats,
        sinr_gap: float,
        weights: Floats,
        *,
        on_off: bool = False,
        station_power: Floats | None = None,
        max_efficiency: float | None = None,
    ) -> None:
        self.shape = gain.shape
        self._station = np.arange(gain.shape[1])[:, None]
        self.gap, self.on_off = sinr_gap, on_off
        self.max_efficiency = math.inf if max_efficiency is None else max_efficiency
        self.ceiling = 2.0 ** min(self.max_efficiency, 1000) - 1
        self.peak, self.share = _within_budget(power, station_power, on_off)
        self.recent: deque[Floats] = deque(maxlen=_SLOTS_KEPT)
        self.budgeted = bool(self.share.any())
        with np.errstate(over="ignore"):
            self.snr = gain * self.peak / np.reshape(noise, (-1, 1, 1))
        loudest = _LOUDEST * min(sinr_gap, 1.0)
        if not self.snr.max() <= loudest:
            rule = f"at most {loudest:g}. Check the units"
            _checks.require("(gain × power / noise)", self.snr, self.snr <= loudest, rule)
        self._weigh(weights)

    def with_weights(self, weights: Floats) -> "Problem":
        """The same channel with other weights, of the shape (U,) or (U, B)."""
        other = copy.copy(self)
        other._weigh(weights)
        return other

    def _weigh(self, weights: Floats) -> None:
        users, stations, zones = self.shape
        self.unit = math.ldexp(1.0, math.frexp(weights.max())[1])
        self.worth = np.empty((users, stations))
        np.divide(weights.reshape(users, -1), self.unit, out=self.worth)
        self._cell_worth = np.repeat(self.worth, zones).reshape(self.shape)

    def benefit(self, level: Floats) -> Floats:
        """(U, B, Z): what each user would earn in each zone, at these levels."""
        return self._weighed(radio.rates(self.snr, level, 1.0, self.gap))

    def benefit_alone(self) -> Floats:
        """The same at level 1 and without interference, which no choice of levels can beat."""
        apart = self.snr.reshape(len(self.snr), 1, -1)  # one station, with every cell as a zone
        return self._weighed(radio.rates(apart, 1.0, 1.0, self.gap).reshape(self.shape))

    def _weighed(self, rates: Floats) -> Floats:
        if self.max_efficiency < math.inf:
            np.minimum(rates, self.max_efficiency, out=rates)
        rates *= self._cell_worth
        return rates

    def zone_rates(self, user: Ints, level: Floats) -> Floats:
        """(B, Z): the rate of each zone's user. `level` must be 0 where there is none."""
        heard = self.snr[user, :, np.arange(user.shape[1])] * level.T  # (receiver, zone, sender)
        own = self._station[:, 0]
        signal = heard[own, :, own]
        heard[own, :, own] = 1.0  # the noise
        rates = np.log1p(signal / (self.gap * heard.sum(axis=2))) / math.log(2)
        return np.minimum(rates, self.max_efficiency)

    def earnings(self, user: Ints, level: Floats) -> Floats:
        """The same rates, weighted."""
        return self.worth[user, self._station] * self.zone_rates(user, level)

    def plan(self, user: Ints, level: Floats) -> Plan:
        """These users and levels, valued. A zone that earns nothing falls silent."""
        level = np.where(user >= 0, level, 0.0)
        earned = self.earnings(user, level)
        if np.count_nonzero(earned) < np.count_nonzero(level):
            return self.plan(user, np.where(earned > 0, level, 0.0))
        return Plan(np.where(level > 0, user, -1), level, float(earned.sum()))

    def fitted(self, level: Floats) -> Floats:
        """Allowed levels near these. Over budget, a station turns down, or its last zones off."""
        level = np.rint(level) if self.on_off else level
        if not self.budgeted:
            return level
        spent = np.cumsum(self.share * level, axis=1)
        if self.on_off:
            return np.where(spent <= 1, level, 0.0)
        return level / np.maximum(spent[:, -1:], 1.0)

    def adopt(self, earlier: PowerSchedule) -> Plan:
        """A plan like a schedule of the same shape, whose gains and limits may have been others."""
        level = np.zeros(self.peak.shape)
        np.divide(np.minimum(earlier.power, self.peak), self.peak, out=level, where=self.peak > 0)
        return self.plan(earlier.assignment, self.fitted(level))

    def result(self, plan: Plan, bound: float, status: Status) -> PowerSchedule:
        """A plan and a bound, in the caller's units."""
        earned = self.zone_rates(plan.user, plan.level)
        totals = np.bincount(plan.user.ravel() + 1, earned.ravel(), self.shape[0] + 1)
        return PowerSchedule(
            assignment=plan.user,
            power=plan.level * self.peak,
            rates=np.asarray(totals[1:], float),
            value=plan.value * self.unit,
            bound=max(bound, plan.value) * self.unit,
            status=status,
        )


def _within_budget(power: Floats, budget: Floats | None, on_off: bool) -> tuple[Floats, Floats]:
    """`peak` and `share`. Full powers may fill a budget to within rounding; others stay below."""
    share = np.zeros(power.shape)
    if budget is None:
        return power, share
    roomy = budget[:, None] * (1 + ROUNDING)
    peak = np.where(power <= roomy, power, 0.0 if on_off else budget[:, None])
    binds = peak.sum(axis=1, keepdims=True) > roomy
    np.divide(peak, roomy if on_off else budget[:, None] * (1 - ROUNDING), out=share, where=binds)
    return peak, share

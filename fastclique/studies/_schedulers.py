"""Who schedules a simulation's slots at fixed power: our methods, round robin, or the user's."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from fastclique.radio._checks import Floats
from fastclique.results import Schedule
from fastclique.scheduling import METHODS, schedule
from fastclique.scheduling._assignment import checked_assignment
from fastclique.scheduling._limits import checked_limits
from fastclique.scheduling._results import benefits_of
from fastclique.studies._policies import Policy
from fastclique.studies._slots import Channel, Ledger, Service, Slot

ROUND_ROBIN = "round-robin"
FIXED_POWER_METHODS = (*METHODS, ROUND_ROBIN)

_NO_LOSS = 1e-9  # `schedule`'s own gap

Scheduler = Callable[[Slot, Ledger], Service]


class _AtFixedPower:
    """`rules` are the options of `schedule` that say what is allowed, and how long to search."""

    def __init__(self, policy: Policy, rules: dict[str, Any]) -> None:
        self._policy, self._rules = policy, rules
        self._last: Schedule | None = None

    def __call__(self, slot: Slot, ledger: Ledger) -> Service:
        benefit = self._policy.benefit(slot.rates, ledger)
        self._last = schedule(benefit, start=self._last, **self._rules)
        assignment, optimal, loss = self._choose(benefit, self._last, ledger.slots)
        users, _, zones = benefit.shape
        zone = np.flatnonzero(assignment >= 0)
        user = assignment.ravel()[zone]
        received = np.bincount(user, slot.rates.reshape(users, -1)[user, zone], users)
        station = np.full(users, -1)
        station[user] = zone // zones
        return Service(received, station, optimal, loss)

    def _choose(self, benefit: Floats, ours: Schedule, number: int) -> tuple[Any, bool, Any]:
        """The assignment of the slot with this number, whether it is optimal, and its loss."""
        return ours.assignment, ours.optimal, None


class _Scored(_AtFixedPower):
    """A function from benefits to an assignment, which is checked and set against the optimum."""

    def __init__(self, own: Callable[[Floats], Any], policy: Policy, rules: dict[str, Any]) -> None:
        super().__init__(policy, rules)
        self._own = own

    def _choose(self, benefit: Floats, ours: Schedule, number: int) -> tuple[Any, bool, Any]:
        rules = self._rules
        assignment = checked_assignment(
            self._own(benefit.copy()),
            benefit.shape,
            blanking=rules["blanking"],
            benefit=benefit,
            limits=checked_limits(rules.get("max_zones"), rules.get("max_users"), benefit.shape),
            name=f"In slot {number}, the method's assignment",
        )
        value = math.fsum(benefits_of(benefit, assignment).flat)
        # If the search was stopped, the loss is against its bound, and so never understated.
        loss = max(share_lost(value, ours.value if ours.optimal else ours.bound), 0.0)
        return assignment, loss <= max(rules.get("rel_gap", 0), _NO_LOSS), loss


class _RoundRobin:
    """Each station gives the slot to whichever of its own users has had the fewest zones.

    That user takes every zone that it may, and the next in line takes the rest.
    """

    def __init__(self, channel: Channel, rules: dict[str, Any]) -> None:
        self._rules = {**rules, "method": "uncoordinated"}
        # A station that nobody joined takes a user here, and keeps it.
        home = channel.strongest_station()
        taken = schedule(channel.first.rates, home=home, **self._rules).station
        self._home = np.where(taken >= 0, taken, home)
        self._zones = np.zeros(len(home))

    def __call__(self, benefit: Floats) -> Schedule:
        urgency = np.empty(len(benefit))
        urgency[np.argsort(self._zones, kind="stable")] = np.arange(len(benefit), 0, -1)
        queue = np.where(benefit > -np.inf, urgency[:, None, None], -np.inf)
        plan = schedule(queue, home=self._home, **self._rules)
        self._zones += np.bincount(plan.assignment.ravel() + 1, minlength=len(benefit) + 1)[1:]
        return plan


def at_fixed_power(
    method: Any,
    fraction: float,
    channel: Channel,
    policy: Policy,
    rules: dict[str, Any],
) -> Scheduler:
    if callable(method):
        return _Scored(method, policy, rules)
    if not isinstance(method, str) or method not in FIXED_POWER_METHODS:
        raise ValueError(
            f"method is {method!r}: at fixed power, choose from "
            f"{', '.join(FIXED_POWER_METHODS)}, or give a function."
        )
    if method == ROUND_ROBIN:
        return _Scored(_RoundRobin(channel, rules), policy, rules)
    home = channel.strongest_station() if method == "uncoordinated" else None
    return _AtFixedPower(policy, {**rules, "method": method, "fraction": fraction, "home": home})


def share_lost(value: float, best: float) -> float:
    """Of `best`; or of `value` if that is larger in size, as negative benefits allow."""
    return 0.0 if value == best else (best - value) / max(abs(best), abs(value))

"""Who schedules a simulation's slots at fixed power: our methods, round robin, or the user's."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from fastclique.radio._checks import Floats
from fastclique.results import Schedule
from fastclique.scheduling import METHODS, schedule, score_schedule
from fastclique.studies._policies import Policy
from fastclique.studies._slots import Channel, Ledger, Service, Slot

ROUND_ROBIN = "round-robin"
FIXED_POWER_METHODS = (*METHODS, ROUND_ROBIN)

Scheduler = Callable[[Slot, Ledger], Service]


class _AtFixedPower:
    """`rules` are options of `schedule`. With `own`, its assignments are scored instead."""

    def __init__(
        self, policy: Policy, rules: dict[str, Any], own: Callable[[Floats], Any] | None = None
    ) -> None:
        self._policy, self._rules, self._own = policy, rules, own
        self._last: Schedule | None = None

    def __call__(self, slot: Slot, ledger: Ledger) -> Service:
        benefit, loss = self._policy.benefit(slot.rates, ledger), None
        if self._own is None:
            plan = schedule(benefit, start=self._last, **self._rules)
        else:
            assignment = self._own(benefit.copy())
            with naming_the_slot(ledger):
                plan = score_schedule(assignment, benefit, start=self._last, **self._rules)
            loss = 0.0 if plan.optimal else share_lost(plan.value, plan.bound)
        self._last = plan
        user, users = plan.assignment.ravel(), len(benefit)
        zone = np.flatnonzero(user >= 0)
        user = user[zone]
        received: Any = np.bincount(user, slot.rates.reshape(users, -1)[user, zone], users)
        return Service(received, plan.station, plan.optimal, loss)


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
        return _AtFixedPower(policy, rules, method)
    if not isinstance(method, str) or method not in FIXED_POWER_METHODS:
        raise ValueError(
            f"method is {method!r}: at fixed power, choose from "
            f"{', '.join(FIXED_POWER_METHODS)}, or give a function."
        )
    if method == ROUND_ROBIN:
        return _AtFixedPower(policy, rules, _RoundRobin(channel, rules))
    home = channel.strongest_station() if method == "uncoordinated" else None
    return _AtFixedPower(policy, {**rules, "method": method, "fraction": fraction, "home": home})


@contextlib.contextmanager
def naming_the_slot(ledger: Ledger) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise type(error)(f"In slot {ledger.slots}: {error}") from None


def share_lost(value: float, best: float) -> float:
    """Of `best`; or of `value` if that is larger in size, as negative benefits allow."""
    return 0.0 if value == best else (best - value) / max(abs(best), abs(value))

"""Who schedules a simulation's slots under power control, and which options go with that."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from fastclique.power.joint import PowerSchedule, score_schedule_with_power
from fastclique.power.joint import _checks as joint
from fastclique.power.joint._problem import Problem
from fastclique.power.joint._solve import solve, solve_slot
from fastclique.radio._checks import Floats
from fastclique.studies._policies import Policy
from fastclique.studies._schedulers import naming_the_slot, share_lost
from fastclique.studies._slots import Ledger, Service, Slot

LEVELS, POWER_METHODS = joint.LEVELS, joint.METHODS


def check_power_options(
    power_control: Any, method: Any, station_power: Any, network: Any, limits: Mapping[str, Any]
) -> None:
    """Refuse what would be ignored. In `limits`, one that was not given is None."""
    named = method if isinstance(method, str) else None
    if power_control is None:
        if station_power is not None:
            raise ValueError('station_power=... needs power_control="continuous" or "on-off".')
        if named in POWER_METHODS and named != "optimal":
            raise ValueError(f'method is {method!r}, which needs power_control="continuous".')
        return
    if not isinstance(power_control, str) or power_control not in LEVELS:
        raise ValueError(f"power_control is {power_control!r}: choose 'continuous' or 'on-off'.")
    if named not in POWER_METHODS and not callable(method):
        raise ValueError(
            f"method is {method!r}: with power control, choose from {', '.join(POWER_METHODS)}."
        )
    if network is None:
        raise ValueError(
            "Power control needs gains, power and noise: ready rates or benefits do not say how "
            "they change with the powers."
        )
    for name, value in limits.items():
        if value is not None:
            raise ValueError(f"{name}=... holds only at fixed power: leave out power_control=....")


class WithPower:
    """The search of `schedule_with_power`, from the last slot's users and powers.

    `rules` are that function's `levels` and `station_power`, and `search` its other options.
    """

    def __init__(
        self,
        first: Slot,
        policy: Policy,
        cap: float | None,
        rules: dict[str, Any],
        search: dict[str, Any],
    ) -> None:
        checked = joint.checked_problem(first.source, None, **rules)
        usual = joint.Options()._asdict()
        self._options = joint.checked_options(checked, **(usual | search))
        budget = rules["station_power"]
        self._rules: dict[str, Any] = {
            "on_off": checked.on_off,
            "station_power": None if budget is None else _each_station(budget, first),
            "max_efficiency": cap,
        }
        self._policy = policy
        self._last: PowerSchedule | None = None
        self._slot: Slot | None = None

    def __call__(self, slot: Slot, ledger: Ledger) -> Service:
        plan = self.plan(slot, self._policy.weights(slot.rates, ledger))
        return Service(plan.rates, plan.station, plan.optimal, None)

    def plan(self, slot: Slot, weights: Floats) -> PowerSchedule:
        self._last = self._solve(slot, weights)
        return self._last

    def _solve(self, slot: Slot, weights: Floats) -> PowerSchedule:
        net, options = slot.source, self._options
        if self._slot is None or slot.gain is not self._slot.gain:
            radio = slot.gain, net.power, net.noise, net.sinr_gap
            self._slot, self._problem = slot, Problem(*radio, weights, **self._rules)
            problem = self._problem
        else:  # a steady channel
            problem = self._problem.with_weights(weights)
        if options == joint.Options("local"):
            return solve_slot(problem, self._last)
        # The published baselines start from full power: they can never light a silent zone again.
        start = None if options.method in ("wmmse", "fp") else self._last
        return solve(problem, options._replace(start=start))


class OwnPowers:
    """The user's function from a network and weights to users and powers, beside our search."""

    def __init__(
        self, own: Callable[..., Any], ours: WithPower, policy: Policy, rules: dict[str, Any]
    ) -> None:
        self._own, self._ours, self._policy, self._rules = own, ours, policy, rules

    def __call__(self, slot: Slot, ledger: Ledger) -> Service:
        network, weights = slot.network(), self._policy.weights(slot.rates, ledger)
        answer = self._own(network, weights.copy())
        if isinstance(answer, PowerSchedule):
            answer = answer.assignment, answer.power
        with naming_the_slot(ledger):
            if not isinstance(answer, tuple) or len(answer) != 2:
                raise ValueError("with power control, method must return (assignment, power).")
            only_check: dict[str, Any] = {"method": "local", "time_limit": 0, **self._rules}
            users, power = answer
            theirs = score_schedule_with_power(users, power, network, weights=weights, **only_check)
        loss = share_lost(theirs.value, self._ours.plan(slot, weights).value)
        return Service(theirs.rates, theirs.station, theirs.optimal, loss)


def _each_station(budget: Any, slot: Slot) -> Floats:
    return np.full(slot.source.stations, budget, float)

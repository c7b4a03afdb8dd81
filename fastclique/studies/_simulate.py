"""Many slots in a row, each scheduled on benefits that depend on what users have had so far."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fastclique._arguments import flag
from fastclique.errors import SearchInterrupted
from fastclique.radio import Network, _checks
from fastclique.radio._checks import Floats, Seed
from fastclique.studies._policies import Policy, Rule, name_of
from fastclique.studies._power_control import OwnPowers, WithPower, check_power_options
from fastclique.studies._schedulers import Scheduler, at_fixed_power
from fastclique.studies._slots import Channel, Ledger
from fastclique.studies.plots._units import zone_width_hz


@dataclass(frozen=True, repr=False, eq=False)
class Simulation:
    """What each user received over many slots. Rates are in bit/s/Hz, summed over a user's zones.

    Attributes:
        throughput: (U,) each user's mean rate.
        handovers: How often a user was served by another station than the one before.
        slots: The number of slots.
        optimal_slots: How many of them had a schedule that was proved optimal.
        policy, method: The names of the policy and of the scheduling method.
        history: (slots, U) each user's rate in each slot, if it was asked for.
        power_control: "continuous", "on-off", or None for fixed power.
        slot_loss: (slots,) the share of each slot's optimum that round robin, or a method of your
            own, lost. For other methods it is None.
        zone_hz: The width of one zone, if it is known. A rate times this is in bit/s.

    >>> run = fc.simulate([[[4.0]], [[2.0]]], slots=100)
    >>> run
    Simulation(100 slots, fair, sum_rate=3, jain=0.900, percentile5=1.05, 0 handovers)
    >>> run.throughput
    array([2., 1.])
    """

    throughput: Floats
    handovers: int
    slots: int
    optimal_slots: int
    policy: str
    method: str
    # Older pickles lack later fields, and so find these defaults on the class.
    history: Floats | None = None
    power_control: str | None = None
    slot_loss: Floats | None = None
    zone_hz: float | None = None

    @property
    def sum_rate(self) -> float:
        """The users' throughputs together."""
        return float(self.throughput.sum())

    @property
    def geometric_mean(self) -> float:
        """Of the throughputs: what proportional fairness maximises. 0 if a user had nothing."""
        return float(np.exp(np.log(self.throughput).mean())) if self.throughput.all() else 0.0

    @property
    def jain(self) -> float:
        """Jain's index: 1 if all throughputs are equal, down to 1/U if one user has everything."""
        if not self.throughput.any():
            return 1.0
        share = self.throughput / self.throughput.max()
        return float(share.mean() ** 2 / np.square(share).mean())

    @property
    def percentile5(self) -> float:
        """The throughput that all but 5% of the users reach: the cell edge's."""
        return float(np.percentile(self.throughput, 5))

    @property
    def loss(self) -> float | None:
        """The mean of `slot_loss`: 0.02 says that the method fell 2% short of the optimum."""
        return None if self.slot_loss is None else float(self.slot_loss.mean())

    def to_dict(self) -> dict[str, Any]:
        """All but `history`, `slot_loss` and `zone_hz`, as plain Python values, ready for JSON."""
        figures = ("sum_rate", "geometric_mean", "jain", "percentile5", "loss", "handovers")
        run = ("slots", "optimal_slots", "policy", "method", "power_control")
        plain = {name: getattr(self, name) for name in (*figures, *run)}
        return {"throughput": self.throughput.tolist(), **plain}

    def __repr__(self) -> str:
        power = f"{self.power_control} power, " if self.power_control else ""
        loss = "" if self.loss is None else f", loss={self.loss:.2%}"
        return (
            f"Simulation({self.slots} slots, {self.policy}, {power}sum_rate={self.sum_rate:.4g}, "
            f"jain={self.jain:.3f}, percentile5={self.percentile5:.3g}, "
            f"{self.handovers} handovers{loss})"
        )


def simulate(
    network: Network | Sequence[Network] | ArrayLike,
    slots: int | None = None,
    *,
    policy: str | Rule = "fair",
    weights: ArrayLike | None = None,
    window: float = 50.0,
    handover_penalty: float = 0.0,
    max_efficiency: float | None = None,
    doppler_hz: ArrayLike | None = None,
    doppler_spectrum: str = "clarke",
    slot_s: float = 1e-3,
    seed: Seed = 0,
    method: str | Callable[..., Any] | None = None,
    fraction: float = 0.3,
    blanking: bool = False,
    max_zones: ArrayLike | None = None,
    max_users: ArrayLike | None = None,
    power_control: str | None = None,
    station_power: ArrayLike | None = None,
    time_limit: float | None = None,
    rel_gap: float | None = None,
    history: bool = False,
    progress: Callable[[int, int], object] | None = None,
) -> Simulation:
    """Schedule slot after slot, each warm-started from the last, and report what users received.

    Args:
        network: A `Network`, or a list with one for each slot; or rates in bit/s/Hz, as (U, B, Z)
            or, slot by slot, as (N, U, B, Z). A rate of -inf forbids its association.
        slots: How many to run: by default 1,000, or N.
        policy: "fair" (proportional fairness: rate / average), "sum-rate", or a function from the
            (U, B, Z) rates and the (U,) positive average throughputs to (U, B, Z) benefits.
        weights: (U,) each user's priority, which multiplies the policy's benefits.
        window: The memory of the average, in slots: average += (rate − average) / window.
        handover_penalty: The share of a benefit that is discounted if it needs a handover, such
            as 0.2. It steers the schedule, and takes nothing from the throughput.
        max_efficiency: A cap on each zone's rate in bit/s/Hz, as the best modulation sets.
        doppler_hz, doppler_spectrum, slot_s, seed: With a Doppler shift the channel fades as in
            `fading_gains`. By default it stays as given.
        method: One of `schedule`'s, by default "optimal"; "round-robin"; or your own function from
            (U, B, Z) benefits to a (B, Z) assignment. The last two are checked in every slot, and
            their `loss` is measured. With "uncoordinated" and "round-robin", the baselines, each
            user joins its strongest station.
        fraction, blanking, max_zones, max_users, time_limit, rel_gap: See `schedule`. They hold
            in each slot.
        power_control: "continuous" or "on-off" chooses the powers too, by `schedule_with_power`.
            `method` is then one of that function's, by default "local"; or your own function from
            the slot's `Network` and (U,) weights to `(assignment, power)`, whose `loss` is measured
            against "local". A policy must multiply each user's rates by one weight. `max_zones`
            and `max_users` are refused.
        station_power: With power control, each station's total power in watts.
        history: Whether to keep each user's rate in each slot.
        progress: Called after each slot with the number done and the total.

    Raises:
        SearchInterrupted: On Ctrl-C. Its `result` covers the slots that were finished.

    >>> net = fc.hex_network(users=12, stations=3, zones=4)
    >>> fair = fc.simulate(net, slots=100, doppler_hz=10.0)
    >>> selfish = fc.simulate(net, slots=100, doppler_hz=10.0, policy="sum-rate")
    >>> fair.jain > selfish.jain and fair.sum_rate < selfish.sum_rate
    True
    >>> fc.simulate(net, slots=100, power_control="on-off").percentile5 > fair.percentile5
    True
    """
    blanking, history = flag("blanking", blanking), flag("history", history)
    penalty = _checks.not_negative("handover_penalty", handover_penalty)
    cap = None if max_efficiency is None else _checks.positive("max_efficiency", max_efficiency)
    if method is None:
        method = "optimal" if power_control is None else "local"
    limits = {"max_zones": max_zones, "max_users": max_users}
    fading: dict[str, Any] | None = None
    if doppler_hz is not None:
        fading = {"doppler_hz": doppler_hz, "doppler_spectrum": doppler_spectrum}
        fading |= {"slot_s": slot_s, "seed": seed}
    elif doppler_spectrum != "clarke":
        raise ValueError(f"doppler_spectrum is {doppler_spectrum!r}, which needs doppler_hz=....")
    channel = Channel(_source(network, power_control), slots, fading, cap)
    check_power_options(power_control, method, station_power, channel.first.source, limits)
    weigh = Policy(policy, weights, penalty, len(channel.first.rates))
    ledger = Ledger(channel.first.rates, window, channel.count if history else None)

    search = _given(time_limit=time_limit, rel_gap=rel_gap)
    serve: Scheduler
    if power_control is None:
        rules = {"blanking": blanking, **_given(**limits), **search}
        serve = at_fixed_power(method, fraction, channel, weigh, rules)
    else:
        rules = {"levels": power_control, "station_power": station_power}
        search["method"] = "local" if callable(method) else method
        serve = ours = WithPower(channel.first, weigh, cap, rules, search)
        if callable(method):
            if penalty or cap:
                raise ValueError(
                    "A method of your own for power control is given only weights: leave out "
                    "handover_penalty and max_efficiency."
                )
            serve = OwnPowers(method, ours, weigh, rules)

    def report() -> Simulation:
        return Simulation(
            ledger.total / ledger.slots,
            *(ledger.handovers, ledger.slots, ledger.optimal_slots, weigh.name, name_of(method)),
            history=None if ledger.history is None else ledger.history[: ledger.slots],
            power_control=power_control,
            slot_loss=np.array(ledger.losses) if ledger.losses else None,
            zone_hz=zone_width_hz(channel.first.source),
        )

    try:
        for slot in channel:
            ledger.record(serve(slot, ledger))
            if progress is not None:
                progress(ledger.slots, channel.count)
    except KeyboardInterrupt:
        raise SearchInterrupted(report() if ledger.slots else None) from None
    return report()


def _source(given: Any, power_control: str | None) -> Any:
    """What a file's reader gave stands for its rates, but power control needs its gains."""
    if power_control is None:
        return given
    return getattr(given, "networks", None) or getattr(given, "network", None) or given


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}

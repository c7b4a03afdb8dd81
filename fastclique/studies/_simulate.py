"""Many slots in a row, each scheduled on benefits that depend on what users have had so far."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastclique._arguments import flag
from fastclique.errors import SearchInterrupted
from fastclique.radio import Network, _checks
from fastclique.radio._checks import Floats, Seed
from fastclique.scheduling import schedule
from fastclique.studies._slots import Ledger, offered_rates, strongest_station

Policy = Callable[[Floats, Floats], ArrayLike]

POLICIES: dict[str, Policy] = {
    "fair": lambda rates, average: rates * (1 / average)[:, None, None],
    "sum-rate": lambda rates, average: rates,
}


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
    history: Floats | None = None

    @property
    def sum_rate(self) -> float:
        """The users' throughputs together."""
        return float(self.throughput.sum())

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

    def to_dict(self) -> dict[str, Any]:
        """Every figure but the history, as plain Python values, ready for JSON."""
        figures = ("sum_rate", "jain", "percentile5", "handovers", "slots", "optimal_slots")
        plain = {name: getattr(self, name) for name in (*figures, "policy", "method")}
        return {"throughput": self.throughput.tolist(), **plain}

    def __repr__(self) -> str:
        return (
            f"Simulation({self.slots} slots, {self.policy}, sum_rate={self.sum_rate:.4g}, "
            f"jain={self.jain:.3f}, percentile5={self.percentile5:.3g}, {self.handovers} handovers)"
        )


def simulate(
    network: Network | ArrayLike,
    slots: int | None = None,
    *,
    policy: str | Policy = "fair",
    window: float = 50.0,
    handover_penalty: float = 0.0,
    max_efficiency: float | None = None,
    doppler_hz: ArrayLike | None = None,
    slot_s: float = 1e-3,
    seed: Seed = 0,
    method: str = "optimal",
    fraction: float = 0.3,
    blanking: bool = False,
    time_limit: float | None = None,
    history: bool = False,
    progress: Callable[[int, int], object] | None = None,
) -> Simulation:
    """Schedule slot after slot, each warm-started from the last, and report what users received.

    Args:
        network: A `Network`; or rates in bit/s/Hz, as (U, B, Z) or, slot by slot, as (N, U, B, Z).
            A rate of -inf forbids its association.
        slots: How many to run: by default 1,000, or N.
        policy: "fair" (proportional fairness: rate / average), "sum-rate", or a function from the
            (U, B, Z) rates and the (U,) positive average throughputs to (U, B, Z) benefits.
        window: The memory of the average, in slots: average += (rate − average) / window.
        handover_penalty: The share of a benefit that is discounted if it needs a handover, such
            as 0.2. It steers the schedule, and takes nothing from the throughput.
        max_efficiency: A cap on each zone's rate in bit/s/Hz, as the best modulation sets.
        doppler_hz, slot_s, seed: With a Doppler shift the channel fades as in `fading_gains`.
            By default it stays as given.
        method, fraction, blanking, time_limit: See `schedule`; the limit is for each slot. With
            "uncoordinated", the baseline, each user joins its strongest station.
        history: Whether to keep each user's rate in each slot.
        progress: Called after each slot with the number done and the total.

    Raises:
        SearchInterrupted: On Ctrl-C. Its `result` covers the slots that were finished.

    >>> net = fc.hex_network(users=12, stations=3, zones=4)
    >>> fair = fc.simulate(net, slots=100, doppler_hz=10.0)
    >>> selfish = fc.simulate(net, slots=100, doppler_hz=10.0, policy="sum-rate")
    >>> fair.jain > selfish.jain and fair.sum_rate < selfish.sum_rate
    True
    """
    blanking, history = flag("blanking", blanking), flag("history", history)
    name, weigh = _choose_policy(policy)
    penalty = _checks.not_negative("handover_penalty", handover_penalty)
    cap = np.inf if max_efficiency is None else _checks.positive("max_efficiency", max_efficiency)
    slots, offers = offered_rates(network, slots, doppler_hz, slot_s, seed)
    first = next(offers)
    ledger = Ledger(np.minimum(first, cap), window, slots if history else None)
    options: dict[str, Any] = {"method": method, "fraction": fraction, "blanking": blanking}
    if method == "uncoordinated":
        options["home"] = strongest_station(network, first)

    plan = None
    try:
        for rates in itertools.islice(itertools.chain([first], offers), slots):
            if max_efficiency is not None:
                rates = np.minimum(rates, cap)
            benefit = np.asarray(weigh(rates, ledger.average))
            if penalty:
                benefit = _discount_handovers(benefit, ledger.station, penalty)
            plan = schedule(benefit, start=plan, time_limit=time_limit, **options)
            ledger.record(plan, rates)
            if progress is not None:
                progress(ledger.slots, slots)
    except KeyboardInterrupt:
        raise SearchInterrupted(_report(ledger, name, method) if ledger.slots else None) from None
    return _report(ledger, name, method)


def _report(ledger: Ledger, policy: str, method: str) -> Simulation:
    history = None if ledger.history is None else ledger.history[: ledger.slots]
    counts = ledger.handovers, ledger.slots, ledger.optimal_slots
    return Simulation(ledger.total / ledger.slots, *counts, policy, method, history)


def _choose_policy(policy: str | Policy) -> tuple[str, Policy]:
    if isinstance(policy, str) and policy in POLICIES:
        return policy, POLICIES[policy]
    if not callable(policy):
        raise ValueError(f"policy is {policy!r}: choose 'fair' or 'sum-rate', or give a function.")

    def weigh(rates: Floats, average: Floats) -> Floats:
        """The user's function sees copies, with a rate of zero where one is forbidden."""
        benefit = _checks.numbers("The policy's result", policy(rates.clip(min=0), average.copy()))
        if benefit.shape != rates.shape:
            raise ValueError(
                f"The policy returned shape {benefit.shape}: it must match the rates, "
                f"{rates.shape}. To weigh each user, use weight[:, None, None]."
            )
        return np.where(np.isinf(rates), -np.inf, benefit)

    return getattr(policy, "__name__", type(policy).__name__), weigh


def _discount_handovers(benefit: Floats, station: NDArray[np.int64], penalty: float) -> Floats:
    moves = (station[:, None] >= 0) & (station[:, None] != np.arange(benefit.shape[1]))
    size = np.abs(benefit, out=np.zeros(benefit.shape), where=np.isfinite(benefit))
    return benefit - (penalty * moves)[:, :, None] * size

"""The two ends of a simulation: the rates that each slot offers, and the record of what it gave."""

import itertools
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastclique.radio import Network, _checks, fading_gains, rates
from fastclique.radio._checks import Floats, Seed
from fastclique.results import Schedule

_LEAST_AVERAGE = 1e-9  # of the users' mean at the start, so that a weight is always finite


def offered_rates(
    network: Network | ArrayLike,
    slots: int | None,
    doppler_hz: ArrayLike | None,
    slot_s: float,
    seed: Seed,
) -> tuple[int, Iterator[Floats]]:
    """The number of slots, and (U, B, Z) rates for at least that many."""
    wanted = 1000 if slots is None else _checks.count("slots", slots)
    if doppler_hz is not None:
        if not isinstance(network, Network):
            raise ValueError("Ready rates cannot fade: give gains, or leave out doppler_hz=....")
        gains = fading_gains(network, doppler_hz, slot_s=slot_s, seed=seed)
        return wanted, (rates(g, network.power, network.noise, network.sinr_gap) for g in gains)
    given = network.rates() if isinstance(network, Network) else _ready_rates(network)
    if given.ndim == 3:
        return wanted, itertools.repeat(given)
    if slots is not None and wanted > len(given):
        raise ValueError(f"slots is {slots}, but the rates cover only {len(given)}.")
    return len(given) if slots is None else wanted, iter(given)


def _ready_rates(value: ArrayLike) -> Floats:
    given = _checks.numbers("network", value)
    if given.ndim not in (3, 4) or not given.size:
        raise ValueError(
            f"network has shape {given.shape}: give a Network, or rates as (users, stations, "
            "zones) or (slots, users, stations, zones)."
        )
    valid = (np.isfinite(given) & (given >= 0)) | (given == -np.inf)
    _checks.require("rates", given, valid, "finite and not negative, or -inf to forbid it")
    return given


def strongest_station(network: Network | ArrayLike, first_rates: Floats) -> NDArray[np.int64]:
    """(U,) each user's home in the baseline. Without gains, the first slot's rates decide."""
    if isinstance(network, Network):
        return network.strongest_station()
    closed = np.isinf(first_rates).all(axis=2)
    return np.where(closed, -1, first_rates.clip(min=0).sum(axis=2)).argmax(axis=1)


class Ledger:
    """Each user's running average, total and latest station."""

    def __init__(self, first_rates: Floats, window: float, history_slots: int | None) -> None:
        self._window = _checks.finite("window", window)
        if self._window < 1:
            raise ValueError(f"window is {window}: it must be at least 1 slot.")
        users, stations, _ = first_rates.shape
        # Starting from an even share of each user's best station keeps the transient short.
        share = first_rates.clip(min=0).sum(axis=2).max(axis=1) * min(1, stations / users)
        self._floor = _LEAST_AVERAGE * (share.mean() or 1.0)
        self.average = np.maximum(share, self._floor)
        self.total = np.zeros(users)
        self.station = np.full(users, -1)
        self.history = None if history_slots is None else np.empty((history_slots, users))
        self.slots = self.handovers = self.optimal_slots = 0

    def record(self, plan: Schedule, slot_rates: Floats) -> None:
        """Add one slot. A user who fills a zone at a rate of zero is not served by it."""
        user = plan.assignment.ravel()
        zone = np.flatnonzero(user >= 0)
        user = user[zone]
        users = len(slot_rates)
        received = np.bincount(user, slot_rates.reshape(users, -1)[user, zone], users)

        station = np.where(received > 0, plan.station, self.station)
        moved = int(np.count_nonzero((station != self.station) & (self.station >= 0)))
        average = np.maximum(self.average + (received - self.average) / self._window, self._floor)
        # No call comes after this one, so Ctrl-C cannot leave a slot half recorded.
        self.optimal_slots += plan.optimal
        self.station, self.average = station, average
        self.handovers += moved
        self.total += received
        if self.history is not None:
            self.history[self.slots] = received
        self.slots += 1

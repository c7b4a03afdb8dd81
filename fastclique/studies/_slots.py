"""The two ends of a simulation: the rates that each slot offers, and the record of what it gave."""

import dataclasses
import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastclique.radio import Network, _checks, fading_gains, rates
from fastclique.radio._checks import Floats

_LEAST_AVERAGE = 1e-9  # of the users' mean at the start, so that a weight is always finite


class Slot(NamedTuple):
    """(U, B, Z) rates at full power; unless they came ready, the network and its gains now."""

    rates: Floats
    source: Any = None
    gain: Any = None

    def network(self) -> Network:
        steady = self.gain is self.source.gain
        return self.source if steady else dataclasses.replace(self.source, gain=self.gain)


class Service(NamedTuple):
    """One slot's outcome: each user's rate and station, and how good the schedule was."""

    received: Floats
    station: NDArray[np.int64]
    optimal: bool
    loss: float | None


class Channel:
    """The `count` slots of a run, to go through once. `fading` holds options of `fading_gains`."""

    def __init__(
        self, source: Any, slots: int | None, fading: dict[str, Any] | None, cap: float | None
    ) -> None:
        available, offers = _offers(source, fading)
        self.count = (available or 1000) if slots is None else _checks.count("slots", slots)
        if available and self.count > available:
            raise ValueError(f"slots is {slots}, but the rates cover only {available}.")
        first = next(offers)
        self._home = _strongest_station(first)
        offers = itertools.chain([first], offers)
        if cap is not None:
            offers = (slot._replace(rates=np.minimum(slot.rates, cap)) for slot in offers)
        self.first, self._rest = next(offers), offers

    def __iter__(self) -> Iterator[Slot]:
        return itertools.islice(itertools.chain([self.first], self._rest), self.count)

    def strongest_station(self) -> NDArray[np.int64]:
        """(U,) each user's home in the baselines, which the first slot decides."""
        return self._home


def _offers(source: Any, fading: dict[str, Any] | None) -> tuple[int | None, Iterator[Slot]]:
    """How many slots there are, if they end, and the slots."""
    if isinstance(source, Network):
        if fading is None:
            return None, itertools.repeat(Slot(source.rates(), source, source.gain))
        link = source.power, source.noise, source.sinr_gap
        return None, (Slot(rates(g, *link), source, g) for g in fading_gains(source, **fading))
    if isinstance(source, list | tuple) and any(isinstance(each, Network) for each in source):
        _check_networks(source, fading)
        return len(source), (Slot(each.rates(), each, each.gain) for each in source)
    if fading is not None:
        raise ValueError("Ready rates cannot fade: give gains, or leave out doppler_hz=....")
    given = _ready_rates(source)
    if given.ndim == 3:
        return None, itertools.repeat(Slot(given))
    return len(given), map(Slot, given)


def _check_networks(networks: Any, fading: dict[str, Any] | None) -> None:
    if fading is not None:
        raise ValueError("Each slot has its own gains already: leave out doppler_hz=....")
    for slot, each in enumerate(networks):
        if not isinstance(each, Network):
            raise ValueError(f"network[{slot}] is a {type(each).__name__} among Networks.")
        if each.gain.shape != networks[0].gain.shape:
            raise ValueError(f"network[{slot}] is {each}, but the first is {networks[0]}.")


def _ready_rates(value: Any) -> Floats:
    given = _checks.numbers("network", value)
    if given.ndim not in (3, 4) or not given.size:
        raise ValueError(
            f"network has shape {given.shape}: give a Network, or rates as (users, stations, "
            "zones) or (slots, users, stations, zones)."
        )
    valid = (np.isfinite(given) & (given >= 0)) | (given == -np.inf)
    _checks.require("rates", given, valid, "finite and not negative, or -inf to forbid it")
    return given


def _strongest_station(slot: Slot) -> NDArray[np.int64]:
    if slot.source is not None:
        return slot.source.strongest_station()
    closed = np.isinf(slot.rates).all(axis=2)
    return np.where(closed, -1, slot.rates.clip(min=0).sum(axis=2)).argmax(axis=1)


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
        self.losses: list[float] = []
        self.slots = self.handovers = self.optimal_slots = 0

    def record(self, service: Service) -> None:
        """Add one slot. A user who fills a zone at a rate of zero is not served by it."""
        received, serving, optimal, loss = service
        station = np.where(received > 0, serving, self.station)
        moved = int(np.count_nonzero((station != self.station) & (self.station >= 0)))
        average = np.maximum(self.average + (received - self.average) / self._window, self._floor)
        # No call comes after this one, so Ctrl-C cannot leave a slot half recorded.
        self.optimal_slots += optimal
        self.station, self.average = station, average
        self.handovers += moved
        self.total += received
        if self.history is not None:
            self.history[self.slots] = received
        if loss is not None:
            self.losses += [loss]
        self.slots += 1

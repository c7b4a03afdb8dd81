"""Rates in bit/s/Hz of one zone, or in Mbit/s."""

from typing import Any, NamedTuple

from fastclique.radio import Network

RATE_UNITS = ("bit/s/Hz", "Mbit/s")


class Unit(NamedTuple):
    """A rate in bit/s/Hz, times `factor`, is in the unit `name`."""

    name: str
    factor: float

    @property
    def summed(self) -> str:
        """For the axis of a total. Divided by the number of zones, it would be an efficiency."""
        return self.name if self.name == "Mbit/s" else f"{self.name}, summed over zones"


def zone_width_hz(network: Any) -> float | None:
    known = isinstance(network, Network) and network.bandwidth_hz
    return network.bandwidth_hz / network.zones if known else None


def checked_unit(rate_unit: str, zone_hz: float | None) -> Unit:
    if not isinstance(rate_unit, str) or rate_unit not in RATE_UNITS:
        raise ValueError(f"rate_unit is {rate_unit!r}: choose {' or '.join(RATE_UNITS)}.")
    if rate_unit == "bit/s/Hz":
        return Unit(rate_unit, 1.0)
    if zone_hz is None:
        raise ValueError("Mbit/s needs the bandwidth, and here is no network with a bandwidth_hz.")
    return Unit(rate_unit, zone_hz / 1e6)

"""What shades a frame's cells: each zone's rate, benefit or power."""

from typing import Any, NamedTuple

import numpy as np

from fastclique.power import PowerSchedule
from fastclique.radio import Network, _checks, rates
from fastclique.radio._checks import Floats
from fastclique.studies.plots._units import checked_unit, zone_width_hz

_RANGE_DB = 10, 30  # the least and the most. Weaker zones share the lightest shade.


class Shading(NamedTuple):
    """(B, Z) values for each of the frames that share a colour bar, and that bar's ends."""

    frames: list[Floats]
    label: str
    low: float
    high: float
    clipped: bool = False


def has_powers(plan: Any) -> bool:
    return isinstance(plan, PowerSchedule)


def network_of(source: Any) -> Network | None:
    return source if isinstance(source, Network) else getattr(source, "network", None)


def choose_shading(
    plans: list[Any], source: Any, shade: str | None, rate_unit: str
) -> Shading | None:
    """None if nothing is known but the users."""
    if shade not in (None, "rate", "power"):
        raise ValueError(f"shade is {shade!r}: choose 'rate' or 'power'.")
    network = network_of(source)
    unit = checked_unit(rate_unit, zone_width_hz(network))
    if shade == "power" or (shade is None and any(map(has_powers, plans))):
        return _by_power(plans, network)
    if source is None:
        if shade == "rate":
            raise ValueError("shade='rate' needs the network or the benefits that were scheduled.")
        return None
    frames = [earned(plan, source) * unit.factor for plan in plans]
    label = f"Rate in the zone ({unit.name})" if network else "Benefit"
    return Shading(frames, label, min(np.min(frames), 0), max(np.max(frames), 0))


def earned(plan: Any, source: Any) -> Floats:
    """(B, Z) each zone's rate or benefit, at the plan's own powers; 0 if it is empty."""
    network = network_of(source)
    if has_powers(plan):
        if network is None:
            raise ValueError("The rates of a schedule with powers need its Network.")
        values = rates(network.gain, plan.power, network.noise, network.sinr_gap)
    else:
        values = source.rates() if isinstance(source, Network) else benefits_of(source)
    taken = np.take_along_axis(values, plan.assignment[None], axis=0)[0]
    return np.where(plan.assignment >= 0, taken, 0.0)


def benefits_of(source: Any) -> Floats:
    return _checks.numbers("network", getattr(source, "array", source))


def _by_power(plans: list[Any], network: Network | None) -> Shading:
    if network is None and not all(map(has_powers, plans)):
        raise ValueError("The powers of a schedule at fixed power are its Network's: give that.")
    full: Any = network and network.power
    watts = np.array([plan.power if has_powers(plan) else full for plan in plans])
    lit = watts > 0
    dbm = 10 * np.log10(np.where(lit, watts, watts.max() or 1e-3)) + 30
    high, spread = dbm.max(), np.ptp(dbm)
    low = high - np.clip(spread, *_RANGE_DB)
    return Shading(list(dbm), "Power in the zone (dBm)", low, high, bool(spread > _RANGE_DB[1]))

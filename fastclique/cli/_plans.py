"""A schedule in words, for the commands that make or score one."""

from typing import Any

import numpy as np

import fastclique as fc
from fastclique.cli._output import console
from fastclique.files import _schedules
from fastclique.studies.plots._shading import earned, has_powers
from fastclique.studies.plots._units import zone_width_hz


def print_frame(plan: Any, source: fc.NamedBenefit) -> None:
    """A line for each user at each station, so that it fits a terminal at any number of zones."""
    from rich.table import Table

    users, stations, zones = (
        [name if name.isprintable() else repr(name) for name in _schedules.labels(source, *axis)]
        for axis in zip(("user", "station", "zone"), source.array.shape, strict=True)
    )
    powered, worth = has_powers(plan), earned(plan, source)
    table = Table(box=None, pad_edge=False)
    for title in ("Station", "User", "Zones", *["Power, dBm"] * powered):
        table.add_column(title, overflow="fold")
    table.add_column("Benefit" if source.network is None else "Rate", justify="right")
    for b, frame in enumerate(plan.assignment):
        for u in dict.fromkeys(frame.tolist()):
            held = np.flatnonzero(frame == u)
            names = "all" if len(held) == len(zones) > 1 else ", ".join(zones[z] for z in held)
            if u < 0:
                table.add_row(stations[b], "(silent)" if powered else "(empty)", names)
            else:
                power = [_in_dbm(plan.power[b, held])] if powered else []
                table.add_row(stations[b], users[u], names, *power, f"{worth[b, held].sum():#.4g}")
    console().print(table)


def _in_dbm(watts: Any) -> str:
    """Each zone's power, or just one if all are the same."""
    with np.errstate(divide="ignore"):
        levels = [f"{level:z.1f}" for level in 10 * np.log10(watts) + 30]
    return levels[0] if len(set(levels)) == 1 else ", ".join(levels)


def print_value(plan: Any, source: fc.NamedBenefit, verdict: str, *, weighted: bool) -> None:
    users, stations, zones = source.array.shape
    served = np.count_nonzero(plan.station >= 0)
    print(f"\nUsers: {users}, of whom {served} served. Stations: {stations}. Zones: {zones}.")
    if zone_hz := zone_width_hz(source.network):
        total = earned(plan, source).sum() * zone_hz / 1e6
        print(f"Throughput: {total:.6g} Mbit/s, in zones of {zone_hz / 1e6:.4g} MHz.")
    what = "Total benefit" if source.network is None else "Sum rate"
    what = f"Weighted {what.lower()}" if weighted else what
    print(f"{what}: {amount(plan.value, source)}. {verdict}".rstrip())


def amount(value: float, source: fc.NamedBenefit) -> str:
    return f"{value:.9g}{'' if source.network is None else ' bit/s/Hz'}"

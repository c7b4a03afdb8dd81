"""`fastclique schedule`: the best schedule for a network or for benefits in a file."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

import fastclique as fc
from fastclique._saving import checked_suffix
from fastclique.cli._file_options import NETWORK_HELP, with_file_options
from fastclique.cli._output import JsonFlag, check_destination, console, note, print_json
from fastclique.cli._search import TimeLimit, not_negative, searched
from fastclique.files import _networks, _schedules
from fastclique.files._links import Links
from fastclique.scheduling import METHODS
from fastclique.studies import plots

_STATUS = {
    "optimal": "Proved optimal.",
    "heuristic": "A heuristic's schedule.",
    "time_limit": "Stopped at the time limit.",
    "interrupted": "Interrupted.",
}


def _one_of_the_methods(method: str) -> str:
    if method not in METHODS:
        raise typer.BadParameter(f"{method!r} is not one of {', '.join(METHODS)}.")
    return method


def _a_fraction(fraction: float) -> float:
    if not 0 < fraction <= 1:
        raise typer.BadParameter(f"{fraction} is not above 0 and at most 1.")
    return fraction


@with_file_options
def schedule(
    network: Annotated[Path, typer.Argument(metavar="NETWORK", help=NETWORK_HELP)],
    *,
    method: Annotated[
        str,
        typer.Option(metavar="NAME", callback=_one_of_the_methods, help=f"{', '.join(METHODS)}."),
    ] = "optimal",
    fraction: Annotated[
        float, typer.Option(metavar="P", callback=_a_fraction, help="The share that top searches.")
    ] = 0.3,
    blanking: Annotated[bool, typer.Option("--blanking", help="Let zones stay empty.")] = False,
    time_limit: TimeLimit = None,
    rel_gap: Annotated[
        float, typer.Option(metavar="GAP", callback=not_negative, help="Stop this near the bound.")
    ] = 1e-9,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save it as .csv, .json, .npz or .mat.")
    ] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw it, as .png say.")] = None,
    json: JsonFlag = False,
    file_options: dict[str, Any],
) -> None:
    """Schedule a network, or ready benefits, from a file."""
    if output:
        checked_suffix(output, _schedules.SUFFIXES)
    if plot:
        plots.check_picture(plot)
    for destination in filter(None, (output, plot)):
        check_destination(destination, source=network)
    benefit = _read(network, file_options, blanking=blanking)
    options = {"method": method, "fraction": fraction, "time_limit": time_limit, "rel_gap": rel_gap}
    radio = benefit.network if method == "uncoordinated" else None
    home = radio.strongest_station() if radio else None
    with searched(fc.schedule, benefit.array, blanking=blanking, home=home, **options) as plan:
        try:  # The answer is printed even if a file fails, and saved even if a pipe is closed.
            _save(plan, benefit, output, plot)
        finally:
            if json:
                print_json(_schedules.saved_fields(plan, benefit))
            else:
                _print_frame(plan, benefit)
                _print_summary(plan, benefit)


def _read(path: Path, file_options: dict[str, Any], *, blanking: bool) -> fc.NamedBenefit:
    links, network = _networks.read_links(path, file_options)
    if not blanking:
        _check_fillable(links)
    return _networks.as_benefit(path, links, network)


def _check_fillable(links: Links) -> None:
    """Say what keeps the frame from being filled, in the file's names and before Numba loads."""
    users, stations, _ = links.values.shape
    heard = links.heard()
    unheard = np.count_nonzero(~heard.any(axis=1))
    hint = f"No user hears {unheard} of the stations: --drop-unheard leaves those out."
    remedy = f"Pass --blanking to leave zones empty. {hint if unheard else ''}".strip()
    if users < stations:
        raise fc.InfeasibleError(
            f"{users} user{'s' * (users != 1)} cannot fill {stations} stations: each station needs "
            f"a user of its own. {remedy} If an array's axes are in another order, pass --axes."
        )
    if links.unit == "benefit" and not heard.all():
        b, z = np.argwhere(~heard)[0]
        station = links.station_names[b] if links.station_names else int(b)
        zone = links.zone_names[z] if links.zone_names else int(z)
        raise fc.InfeasibleError(
            f"No user has a benefit in zone {zone!r} of station {station!r}. {remedy}"
        )
    if unheard:
        note(f"Warning: {hint} As it is, each takes up a user at a rate of 0.")


def _save(
    plan: fc.Schedule, benefit: fc.NamedBenefit, output: Path | None, plot: Path | None
) -> None:
    if output:
        fc.write_schedule(plan, output, source=benefit)
        note(f"Saved {output}.")
    if plot:
        plots.save_schedule_picture(plot, plan, benefit)
        note(f"Saved {plot}.")


def _print_frame(plan: fc.Schedule, benefit: fc.NamedBenefit) -> None:
    """A line for each user at each station, so that it fits a terminal at any number of zones."""
    from rich.table import Table

    users, stations, zones = (
        [name if name.isprintable() else repr(name) for name in _schedules.labels(benefit, *axis)]
        for axis in zip(("user", "station", "zone"), benefit.array.shape, strict=True)
    )
    table = Table(box=None, pad_edge=False)
    for title in ("Station", "User", "Zones"):
        table.add_column(title, overflow="fold")
    table.add_column("Benefit" if benefit.network is None else "Rate", justify="right")
    for b, frame in enumerate(plan.assignment):
        for u in dict.fromkeys(frame.tolist()):
            held = np.flatnonzero(frame == u)
            total = f"{benefit.array[u, b, held].sum():#.4g}" if u >= 0 else ""
            names = "all" if len(held) == len(zones) > 1 else ", ".join(zones[z] for z in held)
            table.add_row(stations[b], users[u] if u >= 0 else "(empty)", names, total)
    console().print(table)


def _print_summary(plan: fc.Schedule, benefit: fc.NamedBenefit) -> None:
    users, stations, zones = benefit.array.shape
    served = np.count_nonzero(plan.station >= 0)
    what, unit = ("Total benefit", "") if benefit.network is None else ("Sum rate", " bit/s/Hz")
    print(f"\nUsers: {users}, of whom {served} served. Stations: {stations}. Zones: {zones}.")
    print(f"{what}: {plan.value:.9g}{unit}. {_STATUS[plan.status]}")
    if plan.bound - plan.value > 1e-9 * abs(plan.bound):
        gap = (plan.bound - plan.value) / max(abs(plan.bound), abs(plan.value))
        print(f"Bound: {plan.bound:.9g}{unit}. The optimum is within {100 * gap:.2g}%.")

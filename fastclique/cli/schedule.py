"""`fastclique schedule`: the best schedule for a network or for benefits in a file."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

import fastclique as fc
from fastclique._saving import checked_suffix
from fastclique.cli import _options as flags
from fastclique.cli._file_options import NETWORK_HELP, with_file_options
from fastclique.cli._output import JsonFlag, check_destination, note, print_json
from fastclique.cli._plans import amount, print_frame, print_value
from fastclique.cli._search import TimeLimit, searched
from fastclique.files import _networks, _schedules
from fastclique.files._links import Links
from fastclique.power.joint import schedule_with_power
from fastclique.scheduling import METHODS
from fastclique.studies._power_control import POWER_METHODS, check_power_options
from fastclique.studies._schedulers import share_lost

_STATUS = {
    "optimal": "Proved optimal.",
    "heuristic": "A heuristic's schedule.",
    "time_limit": "Stopped at the time limit.",
    "interrupted": "Interrupted.",
}
_METHODS = (
    f"{', '.join(METHODS)}; or with power control {', '.join(POWER_METHODS)}. "
    "The first of each is the default."
)


def _one_of_the_methods(method: str | None) -> str | None:
    known = dict.fromkeys((*METHODS, *POWER_METHODS))
    if method is not None and method not in known:
        raise typer.BadParameter(f"{method!r} is not one of {', '.join(known)}.")
    return method


@with_file_options
def schedule(
    network: Annotated[Path, typer.Argument(metavar="NETWORK", help=NETWORK_HELP)],
    *,
    method: Annotated[
        str | None, typer.Option(metavar="NAME", callback=_one_of_the_methods, help=_METHODS)
    ] = None,
    fraction: flags.Fraction = 0.3,
    time_limit: TimeLimit = None,
    rel_gap: flags.RelGap = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save it as .csv, .json, .npz or .mat.")
    ] = None,
    json: JsonFlag = False,
    power_control: flags.PowerControl = None,
    station_power: flags.StationPower = None,
    weights: flags.Weights = None,
    blanking: flags.Blanking = False,
    max_zones: flags.MaxZones = None,
    max_users: flags.MaxUsers = None,
    plot: flags.Plot = None,
    rate_unit: flags.RateUnit = "bit/s/Hz",
    width_in: flags.Width = None,
    file_options: dict[str, Any],
) -> None:
    """Schedule a network, or ready benefits, from a file."""
    if output:
        checked_suffix(output, _schedules.SUFFIXES)
        check_destination(output, source=network)
    picture = flags.Picture(plot, rate_unit, width_in)
    picture.check(network)
    source = _read(network, file_options, full=not blanking and power_control is None)
    picture.check_bandwidth(source.network)
    method = method or ("optimal" if power_control is None else "auto")
    limits = {"max_zones": max_zones, "max_users": max_users}
    check_power_options(power_control, method, station_power, source.network, limits)

    options = flags.numbers_for(source, weights=weights, station_power=station_power, **limits)
    options |= {"method": method, "time_limit": time_limit}
    if rel_gap is not None:
        options["rel_gap"] = rel_gap
    search: Any
    if power_control is None:
        radio = source.network if method == "uncoordinated" else None
        home = radio.strongest_station() if radio else None
        search = searched(
            fc.schedule, source.array, fraction=fraction, blanking=blanking, home=home, **options
        )
    else:
        search = searched(schedule_with_power, source.network, levels=power_control, **options)
    with search as plan:
        try:  # The answer is printed even if a file fails, and saved even if a pipe is closed.
            if output:
                fc.write_schedule(plan, output, source=source)
                note(f"Saved {output}.")
            picture.save(fc.save_schedule_picture, plan, source)
        finally:
            if json:
                print_json(_schedules.saved_fields(plan, source))
            else:
                _print(plan, source, weighted=weights is not None)


def _read(path: Path, file_options: dict[str, Any], *, full: bool) -> fc.NamedBenefit:
    links, network = _networks.read_links(path, file_options)
    if full:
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


def _print(plan: Any, source: fc.NamedBenefit, *, weighted: bool) -> None:
    print_frame(plan, source)
    print_value(plan, source, _STATUS[plan.status], weighted=weighted)
    if plan.bound - plan.value > 1e-9 * abs(plan.bound):
        gap = 100 * share_lost(plan.value, plan.bound)
        print(f"Bound: {amount(plan.bound, source)}. The optimum is within {gap:.2g}%.")

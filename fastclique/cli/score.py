"""`fastclique score`: somebody's own schedule, checked and set against the best there is."""

from pathlib import Path
from typing import Annotated, Any

import typer

import fastclique as fc
from fastclique.cli import _options as flags
from fastclique.cli._file_options import NETWORK_HELP, with_file_options
from fastclique.cli._output import JsonFlag, print_json
from fastclique.cli._plans import amount, print_value
from fastclique.cli._search import TimeLimit, searched
from fastclique.files import _schedules
from fastclique.power.joint import score_schedule_with_power
from fastclique.studies._power_control import check_power_options
from fastclique.studies._schedulers import share_lost

_ASSIGNMENT = "Each zone's user, and perhaps its power: what schedule saves, or an array."
_METHOD = "With powers, the search for the bound: auto (the default), local or optimal."


@with_file_options
def score(
    network: Annotated[Path, typer.Argument(metavar="NETWORK", help=NETWORK_HELP)],
    assignment: Annotated[Path, typer.Argument(metavar="ASSIGNMENT", help=_ASSIGNMENT)],
    *,
    method: Annotated[str | None, typer.Option(metavar="NAME", help=_METHOD)] = None,
    count_from: Annotated[
        int | None, typer.Option(metavar="0|1", help="The number of the assignment's first user.")
    ] = None,
    time_limit: TimeLimit = None,
    rel_gap: flags.RelGap = None,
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
    """Check a schedule of your own, with or without powers, and say how far it is from the best."""
    picture = flags.Picture(plot, rate_unit, width_in)
    picture.check(network, assignment)
    source = fc.read_benefit(network, **file_options)
    picture.check_bandwidth(source.network)
    users, power = fc.read_assignment(assignment, source, count_from=count_from)
    levels = power_control or (None if power is None else "continuous")
    if levels is None and method not in (None, "optimal"):
        raise ValueError(f"--method {method} needs powers: without them the optimum is proved.")
    method = method or ("optimal" if levels is None else "auto")
    limits = {"max_zones": max_zones, "max_users": max_users}
    check_power_options(levels, method, station_power, source.network, limits)

    options = flags.numbers_for(source, weights=weights, station_power=station_power, **limits)
    options["time_limit"] = time_limit
    if rel_gap is not None:
        options["rel_gap"] = rel_gap
    search: Any
    if levels is None:
        search = searched(fc.score_schedule, users, source.array, blanking=blanking, **options)
    else:
        radio: Any = source.network
        power = radio.power * (users >= 0) if power is None else power
        options |= {"levels": levels, "method": method}
        search = searched(score_schedule_with_power, users, power, radio, **options)
    with search as plan:
        loss = share_lost(plan.value, plan.bound)
        try:  # The answer is printed even if the picture fails.
            picture.save(fc.save_schedule_picture, plan, source)
        finally:
            if json:
                print_json(_schedules.saved_fields(plan, source) | {"loss": loss})
            else:
                print("The schedule keeps every rule.")
                print_value(plan, source, "", weighted=weights is not None)
                print(_verdict(plan, source, loss, exact=levels is None and not rel_gap))


def _verdict(plan: Any, source: fc.NamedBenefit, loss: float, *, exact: bool) -> str:
    best = amount(plan.bound, source)
    if plan.optimal:
        return "Proved optimal." if exact else f"Proved optimal, to within {100 * loss:.2g}%."
    if exact and plan.status == "heuristic":
        return f"Optimum: {best}. The schedule loses {100 * loss:.3g}%."
    return f"Bound: {best}. The schedule loses at most {100 * loss:.3g}%."

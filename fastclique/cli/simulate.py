"""`fastclique simulate`: many slots in a row, and what each user received."""

import functools
from pathlib import Path
from typing import Annotated, Any

import typer

import fastclique as fc
from fastclique.cli import _options as flags
from fastclique.cli._file_options import NETWORK_HELP, with_file_options
from fastclique.cli._guard import INTERRUPTED
from fastclique.cli._output import JsonFlag, check_destination, console, note, print_json
from fastclique.cli._progress import progress_bars
from fastclique.files._csv import write_csv
from fastclique.studies._power_control import POWER_METHODS
from fastclique.studies._schedulers import FIXED_POWER_METHODS
from fastclique.studies.plots._units import checked_unit

BASELINE, FIXED_POWER = "uncoordinated", "fixed-power"

Runs = dict[str, fc.Simulation]

_METHODS = (
    f"{', '.join(FIXED_POWER_METHODS)}; or with power control {', '.join(POWER_METHODS)}. "
    "By default optimal, or local."
)
_RATES = {
    "Sum rate": "sum_rate",
    "Geometric mean": "geometric_mean",
    "5th percentile": "percentile5",
}


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


@with_file_options
def simulate(
    network: Annotated[
        Path | None, typer.Argument(metavar="NETWORK", help=f"{NETWORK_HELP} By default, Munich.")
    ] = None,
    *,
    slots: Annotated[int | None, _option("N", "By default 1,000, or all of the file's.")] = None,
    policy: Annotated[str, _option("fair|sum-rate", "What each slot maximises.")] = "fair",
    window: Annotated[float, _option("SLOTS", "The memory of each user's average.")] = 50,
    handover_penalty: Annotated[float, _option("SHARE", "Discount on changing station.")] = 0,
    max_efficiency: Annotated[float | None, _option("RATE", "A zone's cap, in bit/s/Hz.")] = None,
    doppler_hz: Annotated[float | None, _option("HZ", "Let the channel fade this fast.")] = None,
    doppler_spectrum: Annotated[str, _option("clarke|sui", "Moving or fixed users.")] = "clarke",
    slot_s: Annotated[float, _option("SECONDS", "The length of a slot, for fading.")] = 1e-3,
    seed: Annotated[int, _option("N", "The seed of the fading.")] = 0,
    method: Annotated[str | None, _option("NAME", _METHODS)] = None,
    fraction: flags.Fraction = 0.3,
    time_limit: Annotated[float | None, _option("SECONDS", "The limit for each slot.")] = None,
    rel_gap: flags.RelGap = None,
    baseline: Annotated[
        bool,
        typer.Option("--baseline", help="Compare with no coordination, and with fixed power."),
    ] = False,
    output: Annotated[Path | None, _option("FILE", "Save each user's throughput as .csv.")] = None,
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
    """Schedule many slots in a row, and report each user's throughput."""
    if output:
        if output.suffix.lower() != ".csv":
            raise ValueError(f"{output}: the throughputs are saved as a table, so end it in .csv.")
        check_destination(output, source=network)
    picture = flags.Picture(plot, rate_unit, width_in)
    picture.check(network)
    source = _read(network, file_options)
    networks = source.networks or source.network
    picture.check_bandwidth(source.networks[0] if source.networks else source.network)
    options = {
        **{"slots": slots, "policy": policy, "window": window, "seed": seed, "slot_s": slot_s},
        **{"handover_penalty": handover_penalty, "max_efficiency": max_efficiency},
        **{"doppler_hz": doppler_hz, "fraction": fraction, "blanking": blanking},
        **{"time_limit": time_limit, "rel_gap": rel_gap, "doppler_spectrum": doppler_spectrum},
        **flags.numbers_for(source, weights=weights, max_zones=max_zones, max_users=max_users),
    }
    asked = {"method": method, "power_control": power_control}
    asked |= flags.numbers_for(source, station_power=station_power)
    variants = {power_control or method or "optimal": options | asked}
    if baseline:
        options["blanking"] |= source.array.shape[-3] < source.array.shape[-2]
        if power_control:
            variants[FIXED_POWER] = options
        variants.setdefault(BASELINE, options | {"method": BASELINE})

    runs, finished = _run(networks or source.array, variants)
    try:  # The answer is printed even if a file fails.
        if output:
            _save(runs, source.user_names, output)
        picture.save(fc.save_throughput_picture, runs)
    finally:
        if json:
            _print_json(runs, source.user_names)
        else:
            _print_table(runs, rate_unit)
    if not finished:
        raise typer.Exit(INTERRUPTED)


def _read(path: Path | None, file_options: dict[str, Any]) -> fc.NamedBenefit:
    if path is not None:
        return fc.read_slots(path, **file_options)
    if file_options:
        raise ValueError("The options for reading a file need a NETWORK to read.")
    munich = fc.example_network()
    return fc.NamedBenefit(munich.rates(), network=munich)


def _run(source: Any, variants: dict[str, dict[str, Any]]) -> tuple[Runs, bool]:
    """A run for each set of options, and whether all of them finished."""
    runs: Runs = {}
    with progress_bars("slots") as show:
        for name, options in variants.items():
            try:
                runs[name] = fc.simulate(source, progress=functools.partial(show, name), **options)
            except fc.SearchInterrupted as stop:
                if stop.result is not None:
                    runs[name] = stop.result
                if not runs:
                    raise
                break
        else:
            return runs, True
    note("Interrupted: these are the slots that were finished.")
    return runs, False


def _save(runs: Runs, names: tuple[str, ...] | None, output: Path) -> None:
    rows = enumerate(zip(*(run.throughput for run in runs.values()), strict=True))
    header = ["user", *(f"throughput_{name}" for name in runs)]
    write_csv(output, header, ([names[u] if names else u, *row] for u, row in rows))
    note(f"Saved {output}.")


def _print_json(runs: Runs, names: tuple[str, ...] | None) -> None:
    (_, fields), *others = ((name, run.to_dict()) for name, run in runs.items())
    if names:
        fields["user_names"] = names
    keys = {BASELINE: "baseline", FIXED_POWER: "fixed_power"}
    print_json(fields | {keys[name]: other for name, other in others})


def _print_table(runs: Runs, rate_unit: str) -> None:
    from rich.table import Table

    first, each = next(iter(runs.values())), runs.values()
    table = Table(f"Users: {len(first.throughput)}. Policy: {first.policy}.", box=None)
    table.pad_edge = False
    for name in runs:
        table.add_column(name, justify="right")
    table.add_row("Slots", *(f"{run.slots:,}" for run in each))
    table.add_row("Slots proved optimal", *(f"{run.optimal_slots:,}" for run in each))
    if first.loss is not None:
        table.add_row("Mean loss to the optimum", f"{first.loss:.2%}")
    unit = checked_unit(rate_unit, first.zone_hz)
    for title, name in _RATES.items():
        rates = (f"{getattr(run, name) * unit.factor:#.5g}" for run in each)
        table.add_row(f"{title}, {unit.name}", *rates)
    table.add_row("Jain's index", *(f"{run.jain:.4f}" for run in each))
    table.add_row("Handovers", *(f"{run.handovers:,}" for run in each))
    console().print(table)

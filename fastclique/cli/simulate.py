"""`fastclique simulate`: many slots in a row, and what each user received."""

import functools
from pathlib import Path
from typing import Annotated, Any

import typer

import fastclique as fc
from fastclique.cli._file_options import NETWORK_HELP, with_file_options
from fastclique.cli._guard import INTERRUPTED
from fastclique.cli._output import JsonFlag, check_destination, console, note, print_json
from fastclique.cli._progress import progress_bars
from fastclique.files._csv import write_csv
from fastclique.scheduling import METHODS
from fastclique.studies.plots import check_picture

BASELINE = "uncoordinated"

Runs = dict[str, fc.Simulation]

_FIGURES = {
    "Slots": "{0.slots:,}",
    "Slots proved optimal": "{0.optimal_slots:,}",
    "Sum rate, bit/s/Hz": "{0.sum_rate:#.5g}",
    "5th percentile, bit/s/Hz": "{0.percentile5:#.4g}",
    "Jain's index": "{0.jain:.4f}",
    "Handovers": "{0.handovers:,}",
}


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


@with_file_options
def simulate(
    network: Annotated[
        Path | None, typer.Argument(metavar="NETWORK", help=f"{NETWORK_HELP} By default, Munich.")
    ] = None,
    *,
    slots: Annotated[int, _option("N", "How many slots to schedule.")] = 1000,
    policy: Annotated[str, _option("fair|sum-rate", "What each slot maximises.")] = "fair",
    window: Annotated[float, _option("SLOTS", "The memory of each user's average.")] = 50,
    handover_penalty: Annotated[float, _option("SHARE", "Discount on changing station.")] = 0,
    max_efficiency: Annotated[float | None, _option("RATE", "A zone's cap, in bit/s/Hz.")] = None,
    doppler_hz: Annotated[float | None, _option("HZ", "Let the channel fade this fast.")] = None,
    slot_s: Annotated[float, _option("SECONDS", "The length of a slot, for fading.")] = 1e-3,
    seed: Annotated[int, _option("N", "The seed of the fading.")] = 0,
    method: Annotated[str, _option("NAME", f"{', '.join(METHODS)}.")] = "optimal",
    fraction: Annotated[float, _option("P", "The share that top searches.")] = 0.3,
    blanking: Annotated[bool, typer.Option("--blanking", help="Let zones stay empty.")] = False,
    time_limit: Annotated[float | None, _option("SECONDS", "The limit for each slot.")] = None,
    baseline: Annotated[
        bool, typer.Option("--baseline", help="Compare with stations that schedule alone.")
    ] = False,
    output: Annotated[Path | None, _option("FILE", "Save each user's throughput as .csv.")] = None,
    plot: Annotated[Path | None, _option("FILE", "Draw the throughputs, as .png say.")] = None,
    json: JsonFlag = False,
    file_options: dict[str, Any],
) -> None:
    """Schedule many slots in a row, and report each user's throughput."""
    if output and output.suffix.lower() != ".csv":
        raise ValueError(f"{output}: the throughputs are saved as a table, so end it in .csv.")
    if plot:
        check_picture(plot)
    for destination in filter(None, (output, plot)):
        check_destination(destination, source=network)
    source, names = _read(network, file_options)
    options = {
        **{"policy": policy, "window": window, "handover_penalty": handover_penalty},
        **{"max_efficiency": max_efficiency, "doppler_hz": doppler_hz, "slot_s": slot_s},
        **{"seed": seed, "fraction": fraction, "blanking": blanking, "time_limit": time_limit},
    }
    methods = [method, BASELINE] if baseline and method != BASELINE else [method]
    runs, finished = _run(source, slots, methods, options)
    try:  # The answer is printed even if a file fails.
        _save(runs, names, output, plot)
    finally:
        if json:
            _print_json(runs, names)
        else:
            _print_table(runs)
    if not finished:
        raise typer.Exit(INTERRUPTED)


def _read(path: Path | None, file_options: dict[str, Any]) -> tuple[Any, tuple[str, ...] | None]:
    """A network or ready rates, and the users' names."""
    if path is None:
        if file_options:
            raise ValueError("The options for reading a file need a NETWORK to read.")
        return fc.example_network(), None
    benefit = fc.read_benefit(path, **file_options)
    return benefit.network or benefit.array, benefit.user_names


def _run(source: Any, slots: int, methods: list[str], options: dict[str, Any]) -> tuple[Runs, bool]:
    """A run for each method, and whether all of them finished."""
    runs: Runs = {}
    try:
        with progress_bars("slots") as show:
            for method in methods:
                progress = functools.partial(show, method)
                runs[method] = fc.simulate(
                    source, slots, method=method, progress=progress, **options
                )
    except fc.SearchInterrupted as stop:
        if stop.result is not None:
            runs[stop.result.method] = stop.result
        if not runs:
            raise
        note("Interrupted: these are the slots that were finished.")
        return runs, False
    return runs, True


def _save(
    runs: Runs, names: tuple[str, ...] | None, output: Path | None, plot: Path | None
) -> None:
    throughputs = {method: run.throughput for method, run in runs.items()}
    if output:
        rows = enumerate(zip(*throughputs.values(), strict=True))
        header = ["user", *(f"throughput_{method}" for method in runs)]
        write_csv(output, header, ([names[u] if names else u, *row] for u, row in rows))
        note(f"Saved {output}.")
    if plot:
        fc.save_throughput_picture(plot, throughputs)
        note(f"Saved {plot}.")


def _print_json(runs: Runs, names: tuple[str, ...] | None) -> None:
    fields, *others = (run.to_dict() for run in runs.values())
    if names:
        fields["user_names"] = names
    if others:
        fields["baseline"] = others[0]
    print_json(fields)


def _print_table(runs: Runs) -> None:
    from rich.table import Table

    first = next(iter(runs.values()))
    table = Table(f"Users: {len(first.throughput)}. Policy: {first.policy}.", box=None)
    table.pad_edge = False
    for method in runs:
        table.add_column(method, justify="right")
    for title, template in _FIGURES.items():
        table.add_row(title, *map(template.format, runs.values()))
    console().print(table)

"""`fastclique demo`: the paper's three schedulers on a ray-traced city."""

import math
import statistics
import time
from pathlib import Path
from typing import Annotated, Any

import typer

import fastclique as fc
from fastclique.cli._output import JsonFlag, check_destination, console, note, print_json
from fastclique.studies import plots

_ALGORITHMS = {"optimal": "OPT-SHD", "greedy": "HEU-SHD", "top": "p-SHD, p = 0.3"}
_ROUTES = {"optimal": "by zone prices", "clique": "on the bitset graph"}
_MUNICH_USERS = (25, 100)
_PAPER_SIZE = {"users": 5, "stations": 3, "zones": 4}
_TIMING_SECONDS = 0.02


def demo(
    *,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw Munich's schedule, as .png say.")
    ] = None,
    json: JsonFlag = False,
) -> None:
    """Schedule ray-traced Munich with each of the paper's algorithms."""
    if plot:
        plots.check_picture(plot)
        check_destination(plot)
    network = fc.example_network()
    rates = network.rates()
    munich = [row for users in _MUNICH_USERS for row in _compare(rates[:users], _ALGORITHMS)]
    drop = _compare(fc.hex_network(*_PAPER_SIZE.values(), seed=0).rates(), _ROUTES)
    agree = math.isclose(drop[0]["value"], drop[1]["value"], rel_tol=1e-9)
    if json:
        print_json({"munich": munich, "paper_drop": drop, "routes_agree": agree})
    else:
        _print_munich(network, munich)
        _print_drop(drop, agree)
    if plot:
        plots.save_schedule_picture(plot, fc.schedule(rates), network)
        note(f"Saved {plot}.")


def _compare(rates: Any, methods: dict[str, str]) -> list[dict[str, Any]]:
    """A row for each method. `gap` is its distance from the lowest bound that any of them gives."""
    plans = {method: fc.schedule(rates, method=method) for method in methods}
    bound = min(plan.bound for plan in plans.values())
    return [
        {
            "users": len(rates),
            "method": method,
            **plan.to_dict(),
            "gap": 1 - plan.value / bound,
            "seconds": _seconds(rates, method),
        }
        for method, plan in plans.items()
    ]


def _seconds(rates: Any, method: str) -> float:
    """The median time of a call, once its kernels are loaded."""
    times: list[float] = []
    while sum(times) < _TIMING_SECONDS and len(times) < 101:
        started = time.perf_counter()
        fc.schedule(rates, method=method)
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def _duration(seconds: float) -> str:
    return f"{seconds * 1e6:.0f} µs" if seconds < 1e-3 else f"{seconds * 1e3:.1f} ms"


def _print_munich(network: fc.Network, rows: list[dict[str, Any]]) -> None:
    from rich.table import Table

    print(f"Central Munich, ray-traced: {network.stations} stations of {network.zones} zones each.")
    print("Sum rates are in bit/s/Hz. Map data © OpenStreetMap contributors.\n")
    table = Table(box=None, pad_edge=False)
    for title in ("Users", "Method", "Algorithm", "Sum rate", "Below bound", "Time", "Proved"):
        table.add_column(title, justify="left" if title in ("Method", "Algorithm") else "right")
    for row in rows:
        table.add_row(
            str(row["users"]),
            row["method"],
            _ALGORITHMS[row["method"]],
            f"{row['value']:.4f}",
            f"{row['gap']:.3%}",
            _duration(row["seconds"]),
            "optimal" if row["optimal"] else "-",
        )
    console().print(table)


def _print_drop(rows: list[dict[str, Any]], agree: bool) -> None:
    size = ", ".join(f"{count} {name}" for name, count in _PAPER_SIZE.items())
    print(f"\nA drop of the paper's size ({size}), by both exact routes:")
    for row in rows:
        route = f"{row['method']}, {_ROUTES[row['method']]}"
        print(f"  {route:<30}{row['value']:.9f} bit/s/Hz in {_duration(row['seconds'])}")
    print("Both routes agree." if agree else "The routes DISAGREE, which is a fault in fastclique.")

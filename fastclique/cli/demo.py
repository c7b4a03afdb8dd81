"""`fastclique demo`: what coordination and power control gain in a ray-traced city."""

import dataclasses
import functools
import math
import statistics
import time
from collections.abc import Callable, Iterable
from typing import Any

import fastclique as fc
from fastclique.cli import _options as flags
from fastclique.cli._output import JsonFlag, console, print_json
from fastclique.power.joint import schedule_with_power

_ALGORITHMS = {"optimal": "OPT-SHD", "greedy": "HEU-SHD", "top": "p-SHD, p = 0.3"}
_ROUTES = {"optimal": "by zone prices", "clique": "on the bitset graph"}
_STEPS = {
    "uncoordinated": "No coordination",
    "optimal": "The paper's optimum",
    "continuous": "Power control",
}
_MUNICH_USERS = (25, 100)
_PAPER_SIZE = {"users": 5, "stations": 3, "zones": 4}
_TIMING_SECONDS = 0.02


def demo(
    *,
    json: JsonFlag = False,
    plot: flags.Plot = None,
    rate_unit: flags.RateUnit = "bit/s/Hz",
    width_in: flags.Width = None,
) -> None:
    """Schedule ray-traced Munich: uncoordinated, by the paper's optimum, and with power control."""
    picture = flags.Picture(plot, rate_unit, width_in)
    picture.check()
    network = fc.example_network()
    rates = network.rates()
    timed = {users: _steps(_first_users(network, users)) for users in _MUNICH_USERS}
    steps = [row for users in timed for row in _step_rows(users, timed[users])]
    munich = [row for users in _MUNICH_USERS for row in _compare(rates[:users], _ALGORITHMS)]
    drop = _compare(fc.hex_network(*_PAPER_SIZE.values(), seed=0).rates(), _ROUTES)
    agree = math.isclose(drop[0]["value"], drop[1]["value"], rel_tol=1e-9)
    if json:
        print_json({"gains": steps, "munich": munich, "paper_drop": drop, "routes_agree": agree})
    else:
        _print_steps(network, steps)
        _print_munich(munich)
        _print_drop(drop, agree)
    plans = {_STEPS[name]: plan for name, (plan, _) in timed[network.users].items()}
    picture.save(fc.save_schedule_picture, plans, network)


def _first_users(network: fc.Network, users: int) -> fc.Network:
    return dataclasses.replace(network, gain=network.gain[:users], user_xy=None)


def _steps(network: fc.Network) -> dict[str, tuple[Any, float]]:
    """The schedule and the seconds of each step from no coordination to power control."""
    rates, home = network.rates(), network.strongest_station()
    solvers: dict[str, Callable[[], Any]] = {
        "uncoordinated": functools.partial(fc.schedule, rates, method="uncoordinated", home=home),
        "optimal": functools.partial(fc.schedule, rates),
        "continuous": functools.partial(schedule_with_power, network),
    }
    return {name: (solve(), _seconds(solve)) for name, solve in solvers.items()}


def _step_rows(users: int, steps: dict[str, tuple[Any, float]]) -> list[dict[str, Any]]:
    alone = steps["uncoordinated"][0].value
    return [
        {"users": users, "method": name, **plan.to_dict()}
        | {"gain": plan.value / alone - 1, "seconds": seconds}
        for name, (plan, seconds) in steps.items()
    ]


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
            "seconds": _seconds(functools.partial(fc.schedule, rates, method=method)),
        }
        for method, plan in plans.items()
    ]


def _seconds(solve: Callable[[], Any]) -> float:
    """The median time of a call, once its kernels are loaded."""
    times: list[float] = []
    while sum(times) < _TIMING_SECONDS and len(times) < 101:
        started = time.perf_counter()
        solve()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def _duration(seconds: float) -> str:
    return f"{seconds * 1e6:.0f} µs" if seconds < 1e-3 else f"{seconds * 1e3:.1f} ms"


def _print_steps(network: fc.Network, rows: list[dict[str, Any]]) -> None:
    print(f"Central Munich, ray-traced: {network.stations} stations of {network.zones} zones each.")
    print("Sum rates are in bit/s/Hz. Map data © OpenStreetMap contributors.\n")
    _print_table(
        {
            "Users": str(row["users"]),
            "Method": _STEPS[row["method"]],
            "Sum rate": f"{row['value']:.1f}",
            "Gain": "" if row["method"] == "uncoordinated" else f"{row['gain']:+.1%}",
            "Silent zones": str(sum(zones.count(-1) for zones in row["assignment"])),
            "Time": _duration(row["seconds"]),
            "Proved": _proved(row),
        }
        for row in rows
    )


def _proved(row: dict[str, Any]) -> str:
    if row["method"] == "uncoordinated":
        return "-"
    return "optimal" if row["optimal"] else f"within {1 - row['value'] / row['bound']:.1%}"


def _print_munich(rows: list[dict[str, Any]]) -> None:
    print("\nThe paper's three algorithms, all at full power:")
    _print_table(
        {
            "Users": str(row["users"]),
            "Method": row["method"],
            "Algorithm": _ALGORITHMS[row["method"]],
            "Sum rate": f"{row['value']:.4f}",
            "Below bound": f"{row['gap']:.3%}",
            "Time": _duration(row["seconds"]),
            "Proved": "optimal" if row["optimal"] else "-",
        }
        for row in rows
    )


def _print_table(rows: Iterable[dict[str, str]]) -> None:
    from rich.table import Table

    first, *rest = rows
    table = Table(box=None, pad_edge=False)
    for title in first:
        table.add_column(title, justify="left" if title in ("Method", "Algorithm") else "right")
    for row in (first, *rest):
        table.add_row(*row.values())
    console().print(table)


def _print_drop(rows: list[dict[str, Any]], agree: bool) -> None:
    size = ", ".join(f"{count} {name}" for name, count in _PAPER_SIZE.items())
    print(f"\nA drop of the paper's size ({size}), by both exact routes:")
    for row in rows:
        route = f"{row['method']}, {_ROUTES[row['method']]}"
        print(f"  {route:<30}{row['value']:.9f} bit/s/Hz in {_duration(row['seconds'])}")
    print("Both routes agree." if agree else "The routes DISAGREE, which is a fault in fastclique.")

"""Pictures of a network, of its frame and of its users' throughputs, all readable in greyscale.

Matplotlib is optional, so it is imported only when something is drawn.
"""

import importlib.util
import math
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fastclique._saving import FilePath, atomic_write
from fastclique.radio import Network, _checks
from fastclique.results import Schedule

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

__all__ = [
    "plot_frame",
    "plot_network",
    "plot_throughput",
    "save_schedule_picture",
    "save_throughput_picture",
]

_SUFFIXES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg", ".tif", ".tiff", ".webp")
_MOST_NAMED_ROWS = 160  # A saved frame grows until this many stations can show their users.
_VERDICTS = {
    "optimal": "proved optimal",
    "heuristic": "from a heuristic",
    "time_limit": "stopped at the time limit",
    "interrupted": "interrupted",
}


def plot_network(
    network: Network, plan: Schedule | None = None, *, ax: "Axes | None" = None
) -> "Axes":
    """Draw the map of stations and users, in metres, on `ax` or on a new figure.

    Args:
        network: It needs `user_xy` and `station_xy`.
        plan: Adds a link from each served user to its station, thicker for more zones.

    >>> net = fc.example_network()
    >>> fc.plot_network(net, fc.schedule(net.rates(), method="greedy")).get_xlabel()
    'x (m)'
    """
    if not isinstance(network, Network):
        raise ValueError(f"network must be a Network, not {type(network).__name__}.")
    if not _has_positions(network):
        raise ValueError(
            "A map needs positions: give the Network user_xy and station_xy, or use plot_frame."
        )
    if plan is not None:
        _check_plan(plan, network.gain)
    ax = _axes(ax)
    from fastclique.studies._pictures.map import draw_map

    draw_map(ax, network, plan)
    return ax


def plot_frame(plan: Schedule, network: Any = None, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the frame as a station × zone grid, on `ax` or on a new figure.

    Each cell names its user, where there is room, and empty zones are hatched.

    Args:
        network: What was scheduled. A `Network` gives its names, and shades each cell by its rate
            in bit/s/Hz. (U, B, Z) benefits, or a `NamedBenefit`, shade it by its benefit.

    >>> benefit = np.arange(12.0).reshape(3, 2, 2)
    >>> fc.plot_frame(fc.schedule(benefit), benefit).get_ylabel()
    'Station'
    """
    values = _values(network)
    _check_plan(plan, values)
    ax = _axes(ax)
    from fastclique.studies._pictures.frame import draw_frame

    quantity = "Rate (bit/s/Hz)" if _network_of(network) else "Benefit"
    draw_frame(ax, plan, values, quantity, network)
    return ax


def plot_throughput(throughput: Any, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the share of users at or below each throughput, on `ax` or on a new figure.

    Args:
        throughput: A `Simulation`, (U,) rates in bit/s/Hz, or a mapping from names to either,
            which are drawn as one curve each.

    >>> fc.plot_throughput({"fair": [1.0, 1.2, 0.9], "sum rate": [0.0, 3.5, 0.1]}).get_xlabel()
    'Throughput of a user (bit/s/Hz)'
    """
    named = throughput if isinstance(throughput, Mapping) else {"": throughput}
    if not named:
        raise ValueError("throughput is an empty mapping: there is nothing to draw.")
    curves = {str(name): _rates_of_users(run) for name, run in named.items()}
    ax = _axes(ax)
    from fastclique.studies._pictures.throughput import draw_distributions

    draw_distributions(ax, curves)
    return ax


def save_schedule_picture(path: FilePath, plan: Schedule, network: Any = None) -> None:
    """Save the frame, beside the map if there are positions. The suffix gives the format.

    `network` is as for `plot_frame`.

    >>> net = fc.hex_network(users=12, stations=3, zones=4)
    >>> fc.save_schedule_picture("plan.png", fc.schedule(net.rates()), net)
    """
    check_picture(path)
    _check_plan(plan, None)
    radio = _network_of(network)
    stations, zones = plan.assignment.shape
    width, height = np.clip([2.6 + 0.45 * zones, 1.6 + 0.35 * stations], [5.4, 2.8], [11, 8])
    legible = 1.8 + 0.11 * stations if stations <= _MOST_NAMED_ROWS else 0
    if radio and _has_positions(radio):
        figure = _figure(7 + width, max(6.2, legible))
        map_axes, frame_axes = figure.subplots(1, 2, width_ratios=[7, width - 1.6])
        plot_network(radio, plan, ax=map_axes)
    else:
        figure = _figure(width, max(height, legible))
        frame_axes = figure.subplots()
    plot_frame(plan, network, ax=frame_axes)
    figure.suptitle(_title(plan, radio))
    _save(figure, path)


def save_throughput_picture(path: FilePath, throughput: Any) -> None:
    """Save what `plot_throughput` draws. The suffix gives the format.

    >>> fc.save_throughput_picture("throughput.png", [0.4, 1.0, 2.5])
    """
    check_picture(path)
    curves = len(throughput) if isinstance(throughput, Mapping) else 1
    figure = _figure(6.4, 4.1 + 0.22 * curves)  # Each has a line in the legend.
    plot_throughput(throughput, ax=figure.subplots())
    _save(figure, path)


def check_picture(path: FilePath) -> None:
    """Refuse a picture that could not be saved, so that a command can do so before its work."""
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise ValueError(
            f"Cannot tell which format {path} should have: end its name in {', '.join(_SUFFIXES)}."
        )
    _require_matplotlib()


def _title(plan: Schedule, network: Network | None) -> str:
    """A network may have been scheduled by other benefits than its rates."""
    total = f"Total benefit {plan.value:,.6g}"
    if network:
        used = np.nonzero(plan.assignment >= 0)
        if math.isclose(network.rates()[plan.assignment[used], *used].sum(), plan.value):
            total = f"Sum rate {plan.value:,.6g} bit/s/Hz"
    served = np.count_nonzero(plan.station >= 0)
    return f"{total}, {_VERDICTS[plan.status]}\nUsers served: {served:,} of {len(plan.station):,}"


def _require_matplotlib() -> None:
    if importlib.util.find_spec("matplotlib") is None:
        raise ImportError(
            "Pictures need Matplotlib: run `pip install matplotlib`, or install fastclique with "
            "its plot extra."
        )


def _axes(ax: "Axes | None") -> "Axes":
    if ax is not None:
        return ax
    _require_matplotlib()
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def _figure(width: float, height: float) -> "Figure":
    """A figure outside pyplot: it needs no display, and is freed like any other object."""
    from matplotlib.figure import Figure

    return Figure((width, height), layout="constrained")


def _save(figure: "Figure", path: FilePath) -> None:
    with atomic_write(path) as file:
        figure.savefig(file, format=Path(path).suffix[1:].lower(), dpi=130)


def _has_positions(network: Network) -> bool:
    return network.user_xy is not None and network.station_xy is not None


def _network_of(source: Any) -> Network | None:
    return source if isinstance(source, Network) else getattr(source, "network", None)


def _values(source: Any) -> np.ndarray | None:
    if isinstance(source, Network):
        return source.rates()
    return None if source is None else _checks.numbers("network", getattr(source, "array", source))


def _check_plan(plan: Schedule, links: np.ndarray | None) -> None:
    if not isinstance(plan, Schedule):
        raise ValueError(f"plan must be a Schedule, not {type(plan).__name__}.")
    planned = (len(plan.station), *plan.assignment.shape)
    if links is not None and links.shape != planned:
        raise ValueError(f"network has shape {links.shape}, but plan was made for {planned}.")


def _rates_of_users(run: Any) -> np.ndarray:
    rates = _checks.numbers("throughput", getattr(run, "throughput", run))
    if rates.ndim != 1 or not rates.size or not np.isfinite(rates).all():
        raise ValueError(
            f"throughput must hold one finite rate for each user. It has shape {rates.shape}, with "
            f"{np.count_nonzero(~np.isfinite(rates))} values that are not finite."
        )
    return rates

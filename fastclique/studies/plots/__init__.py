"""Pictures of a network, of its frame and of its users' throughputs, all readable in greyscale.

Matplotlib is optional, so the modules that draw are imported only when something is drawn.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from fastclique._arguments import flag
from fastclique._saving import FilePath
from fastclique.power import PowerSchedule
from fastclique.radio import Network, _checks
from fastclique.results import Schedule
from fastclique.studies.plots import _print
from fastclique.studies.plots._print import check_picture, checked_width, printed
from fastclique.studies.plots._shading import benefits_of, choose_shading, network_of
from fastclique.studies.plots._units import Unit, checked_unit, zone_width_hz

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = [
    "plot_frame",
    "plot_network",
    "plot_throughput",
    "save_figure",
    "save_schedule_picture",
    "save_throughput_picture",
]

Plan = Schedule | PowerSchedule

_COLUMN_ZONES, _COLUMN_STATIONS = 12, 36  # the most that fit a column, the latter under a map
_VERDICTS = {
    "optimal": "proved optimal",
    "heuristic": "from a heuristic",
    "time_limit": "stopped at the time limit",
    "interrupted": "interrupted",
}


def plot_network(network: Network, plan: Plan | None = None, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the map of stations and users, in metres, on `ax` or on a new figure.

    A sector is a wedge that opens the way it faces.

    Args:
        network: It needs `user_xy` and `station_xy`.
        plan: Adds a link from each served user to its station, thicker for more zones. If the
            layout wraps around, the link runs to the station's nearest copy.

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
        _check_plan(plan, network)
    ax = _axes(ax)
    from fastclique.studies.plots._map import add_map_legend, draw_map

    draw_map(ax, network, plan)
    add_map_legend([ax], ax)
    return ax


def plot_frame(
    plan: Plan,
    network: Any = None,
    *,
    shade: str | None = None,
    rate_unit: str = "bit/s/Hz",
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the frame as a station × zone grid, on `ax` or on a new figure.

    Each cell names its user, where there is room, and empty or silent zones are hatched.

    Args:
        network: What was scheduled: a `Network`, (U, B, Z) benefits or a `NamedBenefit`. It gives
            the names, and the rates or benefits.
        shade: "rate" shades each cell by its rate or benefit, and "power" by its power in dBm,
            which is the default for a `PowerSchedule`.
        rate_unit: "bit/s/Hz", or "Mbit/s" if the network has a `bandwidth_hz`.

    >>> benefit = np.arange(12.0).reshape(3, 2, 2)
    >>> fc.plot_frame(fc.schedule(benefit), benefit).get_ylabel()
    'Station'
    """
    _check_plan(plan, network)
    shading = choose_shading([plan], network, shade, rate_unit)
    ax = _axes(ax)
    from fastclique.studies.plots._frame import add_colour_bar, draw_frame, empty_key

    add_colour_bar(draw_frame(ax, plan, network, shading), [ax], shading)
    if keys := empty_key([plan]):
        place: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0}
        ax.legend(handles=keys, frameon=False, fontsize="small", **place)
    return ax


def plot_throughput(
    throughput: Any, *, rate_unit: str = "bit/s/Hz", ax: "Axes | None" = None
) -> "Axes":
    """Draw the share of users at or below each throughput, on `ax` or on a new figure.

    Args:
        throughput: A `Simulation`, (U,) rates in bit/s/Hz, or a mapping from names to either,
            which are drawn as one curve each.
        rate_unit: "bit/s/Hz", or "Mbit/s" for simulations of networks with a `bandwidth_hz`.

    >>> fc.plot_throughput({"fair": [1.0, 1.2, 0.9], "sum rate": [0.0, 3.5, 0.1]}).get_xlabel()
    'Throughput of a user (bit/s/Hz, summed over zones)'
    """
    curves, unit = _curves_of(throughput, rate_unit)
    ax = _axes(ax)
    from fastclique.studies.plots._throughput import draw_distributions

    draw_distributions(ax, curves, unit)
    return ax


def save_schedule_picture(
    path: FilePath,
    plan: Plan | Mapping[str, Plan],
    network: Any = None,
    *,
    shade: str | None = None,
    rate_unit: str = "bit/s/Hz",
    width_in: float | None = None,
    title: bool = False,
) -> None:
    """Save the frame, with the map if there are positions, ready for print.

    Args:
        path: Its suffix gives the format.
        plan: A schedule; or a mapping from names to schedules, which are drawn side by side.
        network, shade, rate_unit: As for `plot_frame`.
        width_in: In inches. By default a journal's column, 3.5; or two columns, 7.16, for several
            schedules or a frame too large for one.
        title: Whether to write a single schedule's value and status above it, as for a slide.

    >>> net = fc.hex_network(users=12, stations=3, zones=4)
    >>> fc.save_schedule_picture("plan.pdf", fc.schedule(net.rates()), net, rate_unit="Mbit/s")
    """
    check_picture(path)
    named = {str(k): each for k, each in plan.items()} if isinstance(plan, Mapping) else {"": plan}
    plans, title, radio = list(named.values()), flag("title", title), network_of(network)
    for each in plans:
        _check_plan(each, network)
    if len({each.assignment.shape for each in plans}) != 1:
        raise ValueError("plan must hold one schedule or more, all with frames of one shape.")
    shading = choose_shading(plans, network, shade, rate_unit)
    unit, mapped = checked_unit(rate_unit, zone_width_hz(radio)), _has_positions(radio)
    stations, zones = plans[0].assignment.shape
    large = len(plans) > 1 or zones > _COLUMN_ZONES or (mapped and stations > _COLUMN_STATIONS)
    width = checked_width(width_in, _print.PAGE_IN if large else _print.COLUMN_IN)
    from fastclique.studies.plots import _sheets

    with printed(path) as figure:
        if isinstance(plan, Mapping):
            _sheets.side_by_side(figure, width, named, network, shading, unit, mapped=mapped)
            return
        _sheets.one_schedule(figure, width, plan, network, shading, mapped=mapped)
        if title:
            served = f"{np.count_nonzero(plan.station >= 0):,} of {len(plan.station):,}"
            verdict = f"{_sheets.total(plan, network, unit)}, {_VERDICTS[plan.status]}"
            figure.suptitle(f"{verdict}\nUsers served: {served}", fontsize="medium")


def save_throughput_picture(
    path: FilePath, throughput: Any, *, rate_unit: str = "bit/s/Hz", width_in: float | None = None
) -> None:
    """Save what `plot_throughput` draws, ready for print. The suffix gives the format.

    `width_in` is in inches: by default a journal's column, 3.5.

    >>> fc.save_throughput_picture("throughput.pdf", [0.4, 1.0, 2.5])
    """
    check_picture(path)
    width = checked_width(width_in)
    curves = len(throughput) if isinstance(throughput, Mapping) else 1
    with printed(path) as figure:
        figure.set_size_inches(width, 1.2 + 0.33 * width + 0.15 * curves)
        plot_throughput(throughput, rate_unit=rate_unit, ax=figure.subplots())


def save_figure(path: FilePath, figure: Any) -> None:
    """Save a figure of your own for print: with TrueType fonts embedded, or at 300 dots an inch.

    Args:
        path: Its suffix gives the format.
        figure: A Matplotlib figure, or axes such as `plot_frame` returns. It keeps its size.

    >>> ax = fc.plot_throughput([0.4, 1.0, 2.5])
    >>> _ = ax.set_xlim(0, 3)
    >>> fc.save_figure("mine.pdf", ax)
    """
    check_picture(path)
    from matplotlib.figure import Figure

    whole = getattr(getattr(figure, "figure", None), "figure", None)  # Axes may be in a subfigure.
    if not isinstance(whole, Figure):
        raise ValueError(
            f"figure must be a Matplotlib figure or axes, not {type(figure).__name__}."
        )
    _print.save(path, whole)


def _axes(ax: "Axes | None") -> "Axes":
    if ax is not None:
        return ax
    _print.require_matplotlib()
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def _has_positions(network: Network | None) -> bool:
    return network is not None and network.user_xy is not None and network.station_xy is not None


def _check_plan(plan: Any, source: Any) -> None:
    if not isinstance(plan, Plan):
        raise ValueError(f"plan must be a Schedule or a PowerSchedule, not {type(plan).__name__}.")
    planned = (len(plan.station), *plan.assignment.shape)
    if source is not None:
        shape = (source.gain if isinstance(source, Network) else benefits_of(source)).shape
        if shape != planned:
            raise ValueError(f"network has shape {shape}, but plan was made for {planned}.")


def _curves_of(throughput: Any, rate_unit: str) -> tuple[dict[str, np.ndarray], Unit]:
    named = throughput if isinstance(throughput, Mapping) else {"": throughput}
    if not named:
        raise ValueError("throughput is an empty mapping: there is nothing to draw.")
    curves = {}
    for name, run in named.items():
        unit = checked_unit(rate_unit, getattr(run, "zone_hz", None))
        curves[str(name)] = _rates_of_users(run) * unit.factor
    return curves, unit


def _rates_of_users(run: Any) -> np.ndarray:
    rates = _checks.numbers("throughput", getattr(run, "throughput", run))
    if rates.ndim != 1 or not rates.size or not np.isfinite(rates).all():
        raise ValueError(
            f"throughput must hold one finite rate for each user. It has shape {rates.shape}, with "
            f"{np.count_nonzero(~np.isfinite(rates))} values that are not finite."
        )
    return rates

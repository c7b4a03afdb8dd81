"""The paper's figures in Matplotlib. Every curve has its own marker and dash, for greyscale."""

import itertools
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from fastclique.studies._paper import power
from fastclique.studies._paper.experiments import EXPERIMENTS, Experiment, curves, levels_db
from fastclique.studies._paper.graph import Example
from fastclique.studies._sweep import Sweep
from fastclique.studies.plots._curves import STYLES, draw_staggered
from fastclique.studies.plots._print import WIDE_IN
from fastclique.studies.plots._throughput import draw_distribution
from fastclique.studies.plots._units import checked_unit

_AXES = {"users": "Users, U", "zones": "Zones per station, Z", "fraction": "Fraction searched, p"}
_NAMES = {
    "optimal": "Optimal (OPT-SHD)",
    "greedy": "Greedy (HEU-SHD)",
    "top": "Top (p-SHD)",
    "uncoordinated": "Uncoordinated",
    "continuous": "Power control",
    "on-off": "On-off power control",
    "wmmse": "WMMSE",
}
_STYLE_OF = {
    "optimal": 0,
    "greedy": 1,
    "continuous": 1,
    "on-off": 2,
    "wmmse": 3,
    "uncoordinated": 5,
}
_FIRST_TOP_STYLE = 2
_LINEAR_BELOW = 0.01  # percent; losses span four decades, and some are exactly zero


def results_figure(
    figure: Figure, width: float, number: int, sweep: Sweep, rate_unit: str, bandwidth_hz: float
) -> None:
    """A column of panels for each level of shadowing, over one legend."""
    levels, rows = levels_db(sweep), 2 if number in EXPERIMENTS else 1
    figure.set_size_inches(width, 0.8 + rows * min(1.15 * width / len(levels), 0.5 * width, 2.2))
    panels = figure.subplots(rows, len(levels), sharex=True, sharey="row", squeeze=False)
    units = [checked_unit(rate_unit, bandwidth_hz / point["zones"]) for point in sweep.points]
    if number == power.GAIN:
        _gains(panels[0], sweep)
    elif number == power.FAIRNESS:
        _distributions(panels[0], sweep, units[0])
    else:
        _rates_and_losses(panels, EXPERIMENTS[number], sweep, units)
    for ax, level in zip(panels[0], levels, strict=True):
        above = {"xy": (0.5, 1), "xycoords": "axes fraction", "textcoords": "offset points"}
        ax.annotate(
            f"Shadowing σ = {level:g} dB", xytext=(0, 3), ha="center", size="small", **above
        )
    for ax in panels.flat:
        ax.set_axisbelow(True)
        ax.grid(color="0.9")
    figure.align_ylabels()
    figure.legend(
        *panels[0, 0].get_legend_handles_labels(),
        loc="outside upper center",
        ncols=2 if width < WIDE_IN else 3 + (len(panels[0, 0].lines) == 4),
        frameon=False,
        handlelength=3.5,
        columnspacing=1.2,
        labelspacing=0.3,
    )


def _rates_and_losses(panels: Any, experiment: Experiment, sweep: Sweep, units: list[Any]) -> None:
    """Where curves coincide, the markers of rates take turns, and those of losses nest."""
    x, factors = np.array(experiment.values), [unit.factor for unit in units]
    tops = {name: turn for turn, name in enumerate(experiment.tops, _FIRST_TOP_STYLE)}
    sizes = np.linspace(7.5, 2.5, len(experiment.methods))
    for method, size in zip(experiment.methods, sizes, strict=True):
        turn = (_STYLE_OF | tops)[method]
        style = {"label": _label(method), **STYLES[turn]}
        rates = curves(experiment, sweep, method) * factors[: len(x)]
        for ax, (mean, *interval) in zip(panels[0], rates, strict=True):
            _band(ax, x, interval, style)
            draw_staggered(ax, x, mean, turn, along=x, markers=2, markersize=4, **style)
        if method != "optimal":
            losses = curves(experiment, sweep, f"{method}_loss")
            _add_curves(panels[1], x, losses, {"markersize": size, **style})
    for ax in panels[1]:
        ax.set_yscale("symlog", linthresh=_LINEAR_BELOW, linscale=0.6)
        ax.yaxis.set_major_formatter(FuncFormatter(lambda loss, _: f"{loss:g}"))
        _label_x(ax, experiment)
    worst = max(ax.dataLim.y1 for ax in panels[1])
    panels[1, 0].set_ylim(-_LINEAR_BELOW / 4, 2 * max(worst, 1.0))
    panels[0, 0].set_ylabel(f"Sum rate ({units[0].summed})".replace(", ", ",\n"))
    panels[1, 0].set_ylabel(f"Loss to the optimum (%),\nlinear below {_LINEAR_BELOW}")


def _gains(row: Any, sweep: Sweep) -> None:
    methods = (*power.SEARCHES, "uncoordinated")
    for method, size in zip(methods, (6, 5, 4, 4), strict=True):
        style = {"label": _label(method), "markersize": size, **STYLES[_STYLE_OF[method]]}
        gains = curves(power.NETWORKS, sweep, f"{method}_gain")
        _add_curves(row, power.NETWORKS.values, gains, style)
    for ax in row:
        _label_x(ax, power.NETWORKS)
    row[0].set_ylabel("Gain in sum rate over the\nfixed-power optimum (%)")


def _distributions(row: Any, sweep: Sweep, unit: Any) -> None:
    throughputs = power.throughputs(sweep) * unit.factor
    for ax, runs in zip(row, throughputs, strict=True):
        for scheme, rates in zip(power.SCHEMES, runs, strict=True):
            label = "Optimal at fixed power" if scheme == "optimal" else _label(scheme)
            draw_distribution(ax, rates, label, {"markersize": 4, **STYLES[_STYLE_OF[scheme]]})
    row[0].set_xlim(0, np.percentile(throughputs, 95) or 1)  # The weak users are the point.
    row[0].set_ylabel("Users at or below it")
    row[0].figure.supxlabel(f"Throughput of a user ({unit.summed})", size="medium")


def _label(method: str) -> str:
    return _NAMES.get(method) or f"Top, p = {method.removeprefix('top_')} (p-SHD)"


def _add_curves(row: Any, x: Any, levels: Any, style: dict[str, Any]) -> None:
    for ax, (mean, *interval) in zip(row, levels, strict=True):
        _band(ax, x, interval, style)
        ax.plot(x, mean, fillstyle="none", **style)


def _band(ax: Axes, x: Any, interval: Any, style: dict[str, Any]) -> None:
    ax.fill_between(x, *interval, color=style["color"], alpha=0.09, linewidth=0)


def _label_x(ax: Axes, experiment: Experiment) -> None:
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10], min_n_ticks=4))
    ax.set_xlabel(_AXES[experiment.axis])


def graph_figure(figure: Figure, width: float, graph: Example) -> None:
    """Vertices on a circle, with the members of a clique side by side."""
    figure.set_size_inches(width, 0.7 * width + 0.6)
    ax = figure.subplots()
    names = [name for clique in graph.cliques for name in clique]
    angles = np.pi / 2 + 2 * np.pi * (np.arange(len(names)) + 0.5) / len(names)
    place = dict(zip(names, np.column_stack([np.cos(angles), np.sin(angles)]), strict=True))

    def add_edges(edges: Any, **style: Any) -> None:
        ax.add_collection(LineCollection([[place[a], place[b]] for a, b in edges], **style))

    others = set(graph.edges)
    for clique, dash, colour in zip(graph.cliques, ("-", "--"), ("black", "#0072b2"), strict=True):
        edges = list(itertools.combinations(clique, 2))
        label = f"Clique {{{', '.join(clique)}}}"
        add_edges(edges, linestyle=dash, color=colour, linewidth=1.5, label=label)
        others -= set(edges)
    add_edges(sorted(others), linestyle=":", color="0.4", linewidth=0.9, label="Other edges")
    ring = {"boxstyle": "circle,pad=0.4", "facecolor": "white", "linewidth": 0.7}
    for name, (x, y) in place.items():
        ax.text(x, y, name, ha="center", va="center", bbox=ring)

    ax.set(xlim=(-1.15, 1.15), ylim=(-1.12, 1.12), aspect="equal")
    ax.set_axis_off()
    figure.legend(loc="outside lower center", frameon=False, handlelength=3)

"""The paper's figures in Matplotlib. Every curve has its own marker and dash, for greyscale."""

import itertools
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from fastclique._saving import atomic_write
from fastclique.studies._paper.experiments import EXPERIMENTS, Experiment, curves, levels_db
from fastclique.studies._paper.graph import Example
from fastclique.studies._sweep import Sweep

_AXES = {"users": "Users, U", "zones": "Zones per station, Z", "fraction": "Fraction searched, p"}
_NAMES = {
    "optimal": "Optimal (OPT-SHD)",
    "greedy": "Greedy (HEU-SHD)",
    "top": "Top (p-SHD)",
    "uncoordinated": "Uncoordinated",
}
_STYLES: dict[str, dict[str, Any]] = {
    "optimal": {"color": "black", "linestyle": "-", "marker": "o", "markersize": 9},
    "greedy": {"color": "#0072b2", "linestyle": "--", "marker": "x"},
    "uncoordinated": {"color": "#666666", "linestyle": ":", "marker": "s"},
}
_TOP_STYLES: list[dict[str, Any]] = [
    {"color": "#d55e00", "linestyle": "-.", "marker": "^"},
    {"color": "#007a59", "linestyle": (0, (6, 2, 1, 2, 1, 2)), "marker": "v"},
    {"color": "#a04a80", "linestyle": (0, (9, 3)), "marker": "D"},
]
_LINEAR_BELOW = 0.01  # percent; losses span four decades, and some are exactly zero


def save(path: Path, figure: Figure) -> None:
    with atomic_write(path) as file:
        figure.savefig(file, format=path.suffix[1:], dpi=110)


def curves_figure(number: int, sweep: Sweep) -> Figure:
    """Sum rates above their losses, in a column for each level of shadowing."""
    experiment, levels = EXPERIMENTS[number], levels_db(sweep)
    figure = Figure(figsize=(max(7.5, 4.6 * len(levels)), 7.2), layout="constrained")
    above, below = figure.subplots(2, len(levels), sharex=True, sharey="row", squeeze=False)
    styles = _STYLES | dict(zip(experiment.tops, _TOP_STYLES, strict=False))
    for method in experiment.methods:
        style = {"label": _label(method), "fillstyle": "none", "linewidth": 1.3, **styles[method]}
        _add_curves(above, experiment, curves(experiment, sweep, method), style)
        if method != "optimal":
            _add_curves(below, experiment, curves(experiment, sweep, f"{method}_loss"), style)

    for rates, losses, level in zip(above, below, levels, strict=True):
        rates.set_title(f"Shadowing σ = {level:g} dB")
        for ax in (rates, losses):
            ax.set_axisbelow(True)
            ax.grid(color="0.9")
        _label_losses(losses, experiment)
    above[0].set_ylabel("Sum rate (bit/s/Hz)")
    below[0].set_ylabel(f"Loss against the optimum (%)\nlinear below {_LINEAR_BELOW}")
    sizes = ", ".join(f"{count} {noun}" for noun, count in experiment.fixed.items())
    figure.suptitle(f"Figure {number}: {sizes}; {len(sweep.seeds):,} paired drops, 95% bands")
    columns = 4 if len(experiment.methods) == 4 else 3
    figure.legend(
        *above[0].get_legend_handles_labels(),
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        handlelength=3,
    )
    return figure


def _label(method: str) -> str:
    return _NAMES.get(method) or f"Top, p = {method.removeprefix('top_')} (p-SHD)"


def _add_curves(row: Any, experiment: Experiment, levels: Any, style: dict[str, Any]) -> None:
    for ax, (mean, low, high) in zip(row, levels, strict=True):
        ax.fill_between(experiment.values, low, high, color=style["color"], alpha=0.09, linewidth=0)
        ax.plot(experiment.values, mean, **style)


def _label_losses(ax: Axes, experiment: Experiment) -> None:
    ax.set_yscale("symlog", linthresh=_LINEAR_BELOW, linscale=0.6)
    ax.set_ylim(-_LINEAR_BELOW / 5, 2 * max(ax.get_ylim()[1], 1.0))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda loss, _: f"{loss:g}"))
    ax.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10], min_n_ticks=4))
    ax.set_xlabel(_AXES[experiment.axis])


def graph_figure(graph: Example) -> Figure:
    """Vertices on a circle, with the members of a clique side by side."""
    figure = Figure(figsize=(6.4, 6.2), layout="constrained")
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
        add_edges(edges, linestyle=dash, color=colour, linewidth=2.2, label=label)
        others -= set(edges)
    add_edges(sorted(others), linestyle=":", color="0.4", linewidth=1.2, label="Other edges")
    ring = {"boxstyle": "circle,pad=0.4", "facecolor": "white"}
    for name, (x, y) in place.items():
        ax.text(x, y, name, ha="center", va="center", fontsize=12, bbox=ring)

    ax.set(xlim=(-1.15, 1.15), ylim=(-1.1, 1.1), aspect="equal")
    ax.set_axis_off()
    ax.set_title(
        "Figure 3: the scheduling graph for U = B = Z = 2\n"
        "A vertex's digits are its user, station and zone"
    )
    figure.legend(loc="outside lower center", frameon=False, handlelength=3)
    return figure

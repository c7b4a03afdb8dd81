"""The distribution of throughput over users."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from fastclique.studies.plots._curves import STYLES, draw_staggered
from fastclique.studies.plots._units import Unit

_CURVE = "throughput"
_LEGEND_CHARACTERS = 54  # what fits in a column


def draw_distribution(
    ax: Axes, rates: Any, label: str, style: dict[str, Any] | None = None
) -> None:
    """Curves differ in their dashes and markers, also from those that an earlier call drew."""
    turn = sum(line.get_gid() == _CURVE for line in ax.lines)
    x = np.repeat(np.sort(rates), 2)
    y = np.repeat(np.linspace(0, 1, len(rates) + 1), 2)[1:-1]
    style = style or STYLES[turn % len(STYLES)]
    draw_staggered(ax, x, y, turn, along=y, label=label, gid=_CURVE, **style)
    ax.update_datalim([(0, 0)])
    ax.set_ylim(0, 1.02)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(visible=True, color="0.9")


def draw_distributions(ax: Axes, curves: dict[str, np.ndarray], unit: Unit) -> None:
    for name, rates in curves.items():
        summary = f"mean {rates.mean():.3g}, 5th percentile {np.percentile(rates, 5):.3g}"
        label = f"{name}: {summary}" if name else summary.capitalize()
        if len(label) > _LEGEND_CHARACTERS:
            label = f"{textwrap.fill(name, _LEGEND_CHARACTERS)}:\n{summary}"
        draw_distribution(ax, rates, label.replace("$", r"\$"))
    ax.set(xlabel=f"Throughput of a user ({unit.summed})", ylabel="Users at or below it")
    legend = ax.legend(loc="lower right", bbox_to_anchor=(1, 1), frameon=False, handlelength=3)
    legend.borderaxespad = 0.2

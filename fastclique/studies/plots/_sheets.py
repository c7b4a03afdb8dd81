"""Whole figures of schedules: where their maps and frames go."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from fastclique.studies.plots._frame import add_colour_bar, draw_frame, empty_key
from fastclique.studies.plots._map import add_map_legend, draw_map
from fastclique.studies.plots._print import WIDE_IN
from fastclique.studies.plots._shading import Shading, earned, has_powers, network_of
from fastclique.studies.plots._units import Unit

_ROW_IN = 0.115  # room for a user's name
_MOST_NAMED_ROWS = 160  # A frame grows until this many stations can show their users.


def one_schedule(
    figure: Figure, width: float, plan: Any, source: Any, shading: Shading | None, *, mapped: bool
) -> None:
    """The map above the frame, or beside it on a wide figure."""
    height = _frame_height(plan) + 0.5
    if not mapped:
        figure.set_size_inches(width, height)
        parts: Any = None, figure
    elif width < WIDE_IN:
        figure.set_size_inches(width, width + height)
        parts = figure.subfigures(2, height_ratios=[width, height])
    else:
        figure.set_size_inches(width, max(0.52 * width, height))
        parts = figure.subfigures(1, 2, width_ratios=[0.58, 0.42])
    map_part, frame_part = parts
    if mapped:
        ax = map_part.subplots()
        draw_map(ax, network_of(source), plan)
        add_map_legend([ax], map_part)
    ax = frame_part.subplots()
    image = draw_frame(ax, plan, source, shading)
    add_colour_bar(image, [ax], shading)
    if keys := empty_key([plan]):
        frame_part.legend(handles=keys, loc="outside upper center", frameon=False)


def side_by_side(
    figure: Figure,
    width: float,
    plans: dict[str, Any],
    source: Any,
    shading: Shading | None,
    unit: Unit,
    *,
    mapped: bool,
) -> None:
    """A column for each plan, named at its foot, with common scales."""
    first = next(iter(plans.values()))
    heights = [_frame_height(first)]
    if mapped:
        heights.insert(0, _aspect(network_of(source)) * (width - 1.3) / len(plans))
    figure.set_size_inches(width, sum(heights) + 0.45 * len(heights) + 0.45)
    *maps, frames = figure.subplots(
        len(heights), len(plans), squeeze=False, sharex="row", sharey="row", height_ratios=heights
    )
    for column, (name, plan) in enumerate(plans.items()):
        if mapped:
            draw_map(maps[0][column], network_of(source), plan, named=False)
            maps[0][column].set_adjustable("box")
        image = draw_frame(frames[column], plan, source, shading, column)
        caption = f"Zone\n{name}\n{total(plan, source, unit)}"
        frames[column].set_xlabel(caption, parse_math=False, linespacing=1.4)
    for row in (*maps, frames):
        for ax in row[1:]:
            ax.set_ylabel("")
    add_colour_bar(image, list(frames), shading)
    add_map_legend([*maps[0]] if mapped else [], figure, empty_key(list(plans.values())))


def total(plan: Any, source: Any, unit: Unit) -> str:
    """A network may have been scheduled by other benefits than its rates."""
    if network_of(source) and math.isclose(earned(plan, source).sum(), plan.value):
        return f"Sum rate {plan.value * unit.factor:,.5g} {unit.name}"
    return f"{'Weighted sum rate' if has_powers(plan) else 'Total benefit'} {plan.value:,.5g}"


def _aspect(network: Any) -> float:
    """A map's height over its width, within reason."""
    across, up = np.ptp(np.vstack([network.user_xy, network.station_xy]), axis=0)
    return float(np.clip(up / across, 0.4, 1.3)) if across else 1.0


def _frame_height(plan: Any) -> float:
    stations = len(plan.assignment)
    legible = _ROW_IN * stations if stations <= _MOST_NAMED_ROWS else 0
    return max(float(np.clip(0.25 * stations, 1.3, 2.0 if legible else 6.0)), legible)

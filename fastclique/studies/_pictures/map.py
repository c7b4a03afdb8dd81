"""The map: stations, users, and the links of a schedule."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from fastclique.results import Schedule
from fastclique.studies._pictures.labels import Label, PointLabels, names

_BLUE = "#1f6fb2"
_MOST_LABELS = 100
_LEGEND_INCHES = 4.8
_STATION_STYLE = {"fontsize": 9, "fontweight": "bold"}
_USER_STYLE = {"fontsize": 7, "fontstyle": "italic", "color": "#17527f"}


def draw_map(ax: Axes, network: Any, plan: Schedule | None) -> None:
    users, stations = network.user_xy, network.station_xy
    served = np.ones(len(users), bool) if plan is None else plan.station >= 0
    user_size = np.clip(70 / len(users) ** 0.5, 1.5, 5)
    station_size = np.clip(60 / len(stations) ** 0.5, 3.5, 10)

    _dots(ax, stations, "Station", station_size, marker="^", color="black", zorder=3)
    kind = "User" if plan is None else "Served user"
    _dots(ax, users[served], kind, user_size + 1.5, marker="o", color=_BLUE, mec="w", zorder=4)
    _dots(ax, users[~served], "Not served", user_size, marker="o", color="0.55", mfc="none")
    links = np.empty((0, 2, 2)) if plan is None else _draw_links(ax, network, plan)

    labels: list[Label] = []
    markers: list[tuple[float, float, float]] = []
    groups: list[tuple[Any, ...]] = [
        (stations, names(network, "station", len(stations)), station_size, _STATION_STYLE),
        (users[served], np.array(names(network, "user", len(users)))[served], 6, _USER_STYLE),
    ]
    for points, texts, size, style in groups:
        if max(len(stations), len(points)) <= _MOST_LABELS:
            labels += [Label(text, x, y, style) for text, (x, y) in zip(texts, points, strict=True)]
        markers += [(x, y, size / 2) for x, y in points]
    if len(users) <= 3 * _MOST_LABELS:
        markers += [(x, y, user_size / 2) for x, y in users[~served]]
    along = np.linspace(links[:, 0], links[:, 1], 60).reshape(-1, 2)
    ax.add_artist(PointLabels(labels, np.array(markers), along))

    ax.set(xlabel="x (m)", ylabel="y (m)")
    ax.ticklabel_format(style="plain", useOffset=False)  # Map coordinates run to millions.
    ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.07)
    ax.legend(
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=4 if ax.bbox.width > _LEGEND_INCHES * ax.figure.dpi else 2,
        frameon=False,
        fontsize="small",
        columnspacing=1.0,
        handletextpad=0.4,
    )


def _dots(ax: Axes, points: np.ndarray, label: str, size: float, **style: Any) -> None:
    if len(points):
        ax.plot(*points.T, linestyle="none", label=label, markersize=size, mew=0.7, **style)


def _draw_links(ax: Axes, network: Any, plan: Schedule) -> np.ndarray:
    """Return the (served, 2, 2) ends of the links."""
    served, zones = np.unique(plan.assignment[plan.assignment >= 0], return_counts=True)
    ends = np.stack([network.user_xy[served], network.station_xy[plan.station[served]]], axis=1)
    if len(served):
        widths = (0.5 + 2 * zones / network.zones) * min(1, 8 / network.stations**0.5)
        label = "Link (thicker: more zones)" if network.zones > 1 else "Link"
        ax.add_collection(LineCollection(list(ends), lw=widths, color="#6fa8d6", label=label))
    return ends

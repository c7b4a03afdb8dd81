"""The map: stations or their sectors, users, and the links of a schedule."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.path import Path

from fastclique.radio._checks import Floats
from fastclique.radio._layout import offsets_m
from fastclique.studies.plots._labels import Label, PointLabels, names
from fastclique.studies.plots._shading import has_powers

_BLUE, _LINK = "#1f6fb2", "#5b9bd0"
_MOST_LABELS = 100
_STATION_STYLE = {"fontsize": "small", "fontweight": "bold"}
_COPY_STYLE = {**_STATION_STYLE, "color": "0.4"}
_USER_STYLE = {"fontsize": "x-small", "fontstyle": "italic", "color": "#17527f"}
_FULL_SIZE_IN = 6.0  # On a narrower map the markers shrink.
_KEY_EMS = 10  # the width of an entry in the legend
_SECTOR_DEG = 80  # a wedge's opening, which leaves gaps between the three of a site


def draw_map(ax: Axes, network: Any, plan: Any, *, named: bool = True) -> None:
    users, stations = network.user_xy, network.station_xy
    served = np.ones(len(users), bool) if plan is None else plan.station >= 0
    scale = min(1, ax.bbox.width / ax.figure.dpi / _FULL_SIZE_IN) ** 0.6
    user_size = scale * np.clip(70 / len(users) ** 0.5, 2, 5)
    station_size = scale * np.clip(60 / len(stations) ** 0.5, 3.5, 10)
    if network.station_azimuth_deg is not None:
        station_size *= 1.8  # A wedge is one of three around its site.

    links = np.empty((0, 2, 2)) if plan is None else _draw_links(ax, network, plan, scale)
    everyone, (copied, copies) = np.arange(len(stations)), _copies(network, plan, links)
    kind = "Station" if network.station_azimuth_deg is None else "Sector"
    silent = (plan.assignment < 0).all(axis=1) if has_powers(plan) else everyone < 0
    for mask, name, fill in ((~silent, kind, "black"), (silent, f"Silent {kind.lower()}", "0.75")):
        _draw_stations(ax, network, everyone[mask], stations[mask], name, station_size, fill)
    kind = "User" if plan is None else "Served user"
    _dots(ax, users[served], kind, 1.3 * user_size, marker="o", color=_BLUE, mec="w", zorder=4)
    _dots(ax, users[~served], "Not served", user_size, marker="o", color="0.5", mfc="none")
    _draw_stations(ax, network, copied, copies, "Its copy, wrapped around", station_size, "white")

    if named:
        groups = [
            ("station", everyone, stations, station_size, _STATION_STYLE),
            ("station", copied, copies, station_size, _COPY_STYLE),
            ("user", np.flatnonzero(served), users[served], 1.2 * user_size, _USER_STYLE),
        ]
        few = len(users) <= 3 * _MOST_LABELS
        _add_labels(ax, network, groups, users[~served & few], user_size, links)
    ax.set(xlabel="x (m)", ylabel="y (m)")
    ax.ticklabel_format(style="plain", useOffset=False)  # Map coordinates run to millions.
    ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.07)


def add_map_legend(maps: list[Axes], holder: Any, more: Sequence[Any] = ()) -> None:
    """One legend for these maps, above `holder`: their axes, or a figure."""
    drawn = {each.get_label(): each for ax in maps for each in ax.get_legend_handles_labels()[0]}
    keys = [*map(_key, drawn.values()), *more]
    ems = holder.bbox.width / holder.figure.dpi * 72 / rcParams["font.size"]
    place: dict[str, Any] = {"loc": "outside upper center"}
    if isinstance(holder, Axes):
        place = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "fontsize": "small"}
    if keys:
        columns = max(2, int(ems / _KEY_EMS - 0.4))
        spacing = {"columnspacing": 1.0, "handletextpad": 0.4, "labelspacing": 0.3}
        holder.legend(handles=keys, ncols=columns, frameon=False, **spacing, **place)


def _key(drawn: Any) -> Any:
    """Left alone, a link would be as thick as the first, and a wedge too large for its line."""
    if isinstance(drawn, LineCollection):
        return Line2D([], [], color=_LINK, label=drawn.get_label())
    if isinstance(drawn.get_marker(), Path):
        style = {"mfc": drawn.get_mfc(), "mec": "black", "mew": 0.5, "linestyle": "none"}
        wedge = Path.wedge(-_SECTOR_DEG / 2, _SECTOR_DEG / 2)
        return Line2D([], [], marker=wedge, markersize=9, label=drawn.get_label(), **style)
    return drawn


def _dots(ax: Axes, points: Floats, label: str, size: float, **style: Any) -> None:
    if len(points):
        ax.plot(*points.T, linestyle="none", label=label, markersize=size, mew=0.5, **style)


def _draw_stations(
    ax: Axes, network: Any, which: Any, points: Floats, label: str, size: float, fill: str
) -> None:
    """Triangles; or for sectors, wedges that open the way they face."""
    style = {"color": "black", "mfc": fill, "zorder": 3}
    if network.station_azimuth_deg is None:
        _dots(ax, points, label, size, marker="^", **style)
        return
    facing = network.station_azimuth_deg[which]
    for turn, azimuth in enumerate(np.unique(facing)):
        wedge = Path.wedge(azimuth - _SECTOR_DEG / 2, azimuth + _SECTOR_DEG / 2)
        reach = np.abs(wedge.vertices).max()  # Matplotlib scales a marker by this.
        name = "_" if turn else label
        _dots(ax, points[facing == azimuth], name, size * reach, marker=wedge, **style)


def _draw_links(ax: Axes, network: Any, plan: Any, scale: float) -> Floats:
    """Return the (served, 2, 2) ends of the links: a user, and its station's nearest copy."""
    served, zones = np.unique(plan.assignment[plan.assignment >= 0], return_counts=True)
    users, stations = network.user_xy[served], network.station_xy[plan.station[served]]
    if network.wrap_m is not None and len(served):
        nearest = offsets_m(users - stations, np.zeros((1, 2)), network.wrap_m)[0][:, 0]
        wrapped = ~np.isclose(nearest, users - stations).all(axis=1, keepdims=True)
        stations = np.where(wrapped, users - nearest, stations)
    ends = np.stack([users, stations], axis=1)
    if len(served):
        widths = (0.7 + 1.8 * zones / network.zones) * min(1, 8 / network.stations**0.5) * scale
        label = "Link (thicker: more zones)" if network.zones > 1 else "Link"
        ax.add_collection(LineCollection(list(ends), lw=widths, color=_LINK, label=label))
    return ends


def _copies(network: Any, plan: Any, links: Floats) -> tuple[Any, Floats]:
    """The stations at whose copies links end, and where those stand."""
    station = np.empty(0, int) if plan is None else plan.station[plan.station >= 0]
    moved = (links[:, 1] != network.station_xy[station]).any(axis=1)
    rows = np.unique(np.column_stack([station, links[:, 1].round(3)])[moved], axis=0)
    return rows[:, 0].astype(int), rows[:, 1:]


def _add_labels(
    ax: Axes, network: Any, groups: list[Any], others: Floats, other_size: float, links: Floats
) -> None:
    labels: list[Label] = []
    markers: list[tuple[float, float, float]] = []
    for axis, which, points, size, style in groups:
        if max(network.stations, len(points)) <= _MOST_LABELS:
            texts = names(network, axis, getattr(network, f"{axis}s"))
            facing = network.station_azimuth_deg if axis == "station" else None
            labels += [
                Label(texts[i], x, y, style, None if facing is None else facing[i])
                for i, (x, y) in zip(which, points, strict=True)
            ]
        markers += [(x, y, size / 2) for x, y in points]
    markers += [(x, y, other_size / 2) for x, y in others]
    along = np.linspace(links[:, 0], links[:, 1], 60).reshape(-1, 2)
    ax.add_artist(PointLabels(labels, np.array(markers), along))

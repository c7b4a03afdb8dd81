"""The frame: a row for each station, a column for each zone, and a user in each cell."""

from itertools import groupby
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap
from matplotlib.image import AxesImage
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from fastclique.studies.plots._labels import CellLabels, Label, names
from fastclique.studies.plots._shading import Shading, has_powers

# The light part only, so that black text can be read on every cell.
_SHADES = ListedColormap(colormaps["Blues"](np.linspace(0.03, 0.56, 128)))
_EMPTY: dict[str, Any] = {"fc": "white", "ec": "0.4", "hatch": "/////"}
_MOST_OUTLINED = 100
_SQUARE = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])


def draw_frame(
    ax: Axes, plan: Any, source: Any, shading: Shading | None, which: int = 0
) -> AxesImage:
    """`which` is the plan's place among those of the shading."""
    frame = plan.assignment
    stations, zones = frame.shape
    empty = frame < 0
    if shading is None:
        shade, low, high = _turns(frame), 0.0, _turns(frame).max()
    else:
        shade, low, high = shading.frames[which], shading.low, shading.high
    image = ax.imshow(
        np.ma.masked_where(empty, shade),
        cmap=_SHADES,
        vmin=low,
        vmax=high if high > low else low + 1,
        aspect="auto",
        interpolation="nearest",
    )
    if empty.any():
        cells = np.argwhere(empty)[:, None, ::-1] + _SQUARE
        ax.add_collection(PolyCollection(list(cells), lw=0, **_EMPTY))
    if max(stations, zones) <= _MOST_OUTLINED:
        _outline(ax, frame)
    _name_users(ax, frame, names(source, "user", len(plan.station)))

    _name_ticks(ax.yaxis, names(source, "station", stations))
    zone_names = names(source, "zone", zones)
    _name_ticks(ax.xaxis, zone_names)
    ax.tick_params("x", labelrotation=90 if max(map(len, zone_names)) > 3 else 0)
    ax.set(xlabel="Zone", ylabel="Station", xlim=(-0.5, zones - 0.5), ylim=(stations - 0.5, -0.5))
    return image


def add_colour_bar(image: AxesImage, axes: list[Axes], shading: Shading | None) -> None:
    if shading is not None:
        ends: Any = "min" if shading.clipped else "neither"
        axes[0].figure.colorbar(
            image, ax=axes, label=shading.label, aspect=30, pad=0.03 / len(axes), extend=ends
        )


def empty_key(plans: list[Any]) -> list[Patch]:
    """The legend's entry for hatched cells, if there are any."""
    hatched = [plan for plan in plans if (plan.assignment < 0).any()]
    label = "Silent zone" if all(map(has_powers, hatched)) else "Empty zone"
    return [Patch(label=label, lw=0.5, **_EMPTY)] if hatched else []


def _turns(frame: np.ndarray) -> np.ndarray:
    """Each user's rank among those of its station, so that users there differ in shade."""
    return np.array([np.unique(row, return_inverse=True)[1] for row in frame])


def _outline(ax: Axes, frame: np.ndarray) -> None:
    """A line between stations, and wherever the user changes."""
    stations, zones = frame.shape
    rows = [[(-0.5, b - 0.5), (zones - 0.5, b - 0.5)] for b in range(1, stations)]
    changes = np.argwhere(frame[:, 1:] != frame[:, :-1])
    walls = [[(z + 0.5, b - 0.5), (z + 0.5, b + 0.5)] for b, z in changes]
    ax.add_collection(LineCollection(rows + walls, color="0.25", lw=0.4))


def _name_users(ax: Axes, frame: np.ndarray, users: list[str]) -> None:
    """Neighbouring zones of one user share a label."""
    labels, widths = [], []
    for b, row in enumerate(frame.tolist()):
        start = 0
        for u, run in groupby(row):
            width = len(list(run))
            if u >= 0:
                labels.append(Label(users[u], start + (width - 1) / 2, b, {"fontsize": "small"}))
                widths.append(width)
            start += width
    ax.add_artist(CellLabels(labels, widths))


class _RoomyTicks(MaxNLocator):
    """A tick at every whole number if their names have room, and otherwise at fewer."""

    def __call__(self) -> Any:
        axis: Any = self.axis
        room = axis.get_tick_space() * 1.8
        self.set_params(nbins=max(int(room), 1))
        return super().__call__()


def _name_ticks(axis: Axis, texts: list[str]) -> None:
    def name(place: float, _: Any) -> str:
        return texts[int(place)].replace("$", r"\$") if 0 <= place < len(texts) else ""

    axis.set_major_locator(_RoomyTicks(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(name))
    axis.set_tick_params(labelsize="small")

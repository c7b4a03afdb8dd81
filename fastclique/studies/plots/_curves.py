"""Curves that can be told apart in grey, even where they lie on top of each other."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

STYLES: list[dict[str, Any]] = [
    {"color": "black", "linestyle": "-", "marker": "o"},
    {"color": "#0072b2", "linestyle": "--", "marker": "s"},
    {"color": "#c44e00", "linestyle": "-.", "marker": "^"},
    {"color": "#007a59", "linestyle": (0, (6, 2, 1, 2, 1, 2)), "marker": "v"},
    {"color": "#a04a80", "linestyle": (0, (9, 3)), "marker": "D"},
    {"color": "#5c5c5c", "linestyle": ":", "marker": "X"},
    {"color": "#7a6200", "linestyle": (0, (3, 1)), "marker": "P"},
]


def draw_staggered(
    ax: Axes, x: Any, y: Any, turn: int, *, along: Any, markers: int = 4, **style: Any
) -> None:
    """A line whose markers only name it: each `turn` has them in other places.

    They are evenly spaced in `along`, which is x or y and must never fall.
    """
    phase = (turn * 3 % len(STYLES) + 0.5) / len(STYLES)  # far apart, also for a few curves
    marked = along[0] + (along[-1] - along[0]) * (np.arange(markers) + phase) / markers
    places = np.searchsorted(along, marked, "right")
    x, y = (np.insert(np.asarray(v, float), places, np.interp(marked, along, v)) for v in (x, y))
    every = (places + np.arange(markers)).tolist()
    ax.plot(x, y, markevery=every, markerfacecolor="white", **style)

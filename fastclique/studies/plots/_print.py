"""Figures for print: as wide as a journal's column, with small type and fonts that are embedded."""

import contextlib
import importlib.util
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fastclique._saving import FilePath, atomic_write
from fastclique.radio import _checks

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLUMN_IN, PAGE_IN = 3.5, 7.16  # one and two columns of IEEE's journals
WIDE_IN = 5.0  # From here on, panels stand side by side.
SUFFIXES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg", ".tif", ".tiff", ".webp")

_DPI = 300
_TRUETYPE: dict[Any, Any] = {"pdf.fonttype": 42, "ps.fonttype": 42}  # Publishers refuse Type 3.
_STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.linewidth": 0.6,
    "axes.labelpad": 2.5,
    "grid.linewidth": 0.5,
    "hatch.linewidth": 0.5,
    "lines.linewidth": 1.0,
    "lines.markersize": 4.5,
    "lines.markeredgewidth": 0.7,
    "legend.fontsize": 7,
    "savefig.bbox": "standard",  # "tight" would change the width.
    **{f"{axis}tick.labelsize": 7 for axis in "xy"},
    **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
    **{f"{axis}tick.major.pad": 2 for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
}


def check_picture(path: FilePath) -> None:
    """Refuse a picture that could not be saved, so that a command can do so before its work."""
    if Path(path).suffix.lower() not in SUFFIXES:
        raise ValueError(
            f"Cannot tell which format {path} should have: end its name in {', '.join(SUFFIXES)}."
        )
    require_matplotlib()


def require_matplotlib() -> None:
    if importlib.util.find_spec("matplotlib") is None:
        raise ImportError(
            "Pictures need Matplotlib: run `pip install matplotlib`, or install fastclique with "
            "its plot extra."
        )


def checked_width(width_in: float | None, usual: float = COLUMN_IN) -> float:
    width = usual if width_in is None else _checks.positive("width_in", width_in)
    if not 2 <= width <= 30:
        raise ValueError(f"width_in is {width:g}: it must be in inches, from 2 to 30.")
    return width


@contextlib.contextmanager
def printed(path: FilePath) -> Iterator["Figure"]:
    """A figure to size and draw on, which is then saved.

    It lives outside pyplot: it needs no display, and is freed like any other object.
    """
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context(_STYLE):
        figure = Figure(layout="constrained")
        yield figure
        save(path, figure)


def save(path: FilePath, figure: "Figure") -> None:
    from matplotlib import rc_context

    with rc_context(_TRUETYPE), atomic_write(path) as file:
        figure.savefig(file, format=Path(path).suffix[1:].lower(), dpi=_DPI)

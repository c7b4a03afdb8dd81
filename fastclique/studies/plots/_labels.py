"""Labels that never overlap. Room is judged at each drawing, so it holds at any size or zoom."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

_LONGEST_NAME = 18
_SMALLEST_POINTS = 5.5
_SIDES = np.array([(0, 1), (1, 0), (-1, 0), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])


class Label(NamedTuple):
    """A name at a point in data coordinates. `style` holds properties of Matplotlib's `Text`.

    A label beside a point may stand on any side, or only at about the angle `facing_deg`.
    """

    name: str
    x: float
    y: float
    style: dict[str, Any]
    facing_deg: float | None = None


def names(source: Any, axis: str, count: int) -> list[str]:
    """Names of users, stations or zones, or else indices: short enough to show, yet distinct."""
    given = getattr(source, f"{axis}_names", None) or range(count)
    short = [_shortened(" ".join(str(name).split())) for name in given]
    uses = Counter(short)
    return [name if uses[name] == 1 else f"{name} [{i}]" for i, name in enumerate(short)]


def _shortened(name: str) -> str:
    """Names often differ only at their ends, so the middle goes."""
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[: half - 1]}…{name[-half:]}"


class _Labels(Artist):
    def __init__(self, labels: Sequence[Label]) -> None:
        super().__init__()
        self.labels = labels
        self.set(zorder=5, in_layout=False)

    def placed(self, renderer: Any) -> Iterator[Text]:
        """The labels that have room, positioned in pixels."""
        raise NotImplementedError

    def draw(self, renderer: Any) -> None:
        for text in self.placed(renderer) if self.get_visible() else ():
            text.draw(renderer)

    def _centred(self, label: Label) -> Text:
        x, y = self.get_transform().transform((label.x, label.y))
        text = Text(x, y, label.name, ha="center", va="center", parse_math=False, **label.style)
        text.set(figure=self.figure, transform=IdentityTransform())
        return text

    def _inside(self, box: Any) -> bool:
        view = self.axes.bbox  # type: ignore[union-attr]
        return bool((box.min >= view.min).all() and (box.max <= view.max).all())


class CellLabels(_Labels):
    """Each label lies in a cell one unit high and of its own width, and shrinks or turns to fit."""

    def __init__(self, labels: Sequence[Label], widths: Sequence[int]) -> None:
        super().__init__(labels)
        self._widths = widths

    def placed(self, renderer: Any) -> Iterator[Text]:
        unit = np.abs(np.subtract(*self.get_transform().transform([(1, 1), (0, 0)])))
        smallest = renderer.points_to_pixels(_SMALLEST_POINTS)
        for label, width in zip(self.labels, self._widths, strict=True):
            room = 0.94 * unit * (width, 1)
            if room.min() < smallest:
                continue
            text = self._centred(label)
            size = np.maximum(text.get_window_extent(renderer).size, 1)
            for rotation, extent in ((0, size), (90, size[::-1])):
                points = float(text.get_fontsize()) * min(*(room / extent), 1)
                if points >= _SMALLEST_POINTS:
                    text.set(fontsize=points, rotation=rotation)
                    if self._inside(text.get_window_extent(renderer)):
                        yield text
                    break


class PointLabels(_Labels):
    """Each label stands beside its point, clear of every marker and of the labels before it.

    Args:
        markers: (n, 3): x and y in data coordinates, and the radius in points. The first rows
            are those of the labels.
        lines: (m, 2) points along lines, which a label avoids if it can.
    """

    def __init__(self, labels: Sequence[Label], markers: np.ndarray, lines: np.ndarray) -> None:
        super().__init__(labels)
        self._markers, self._lines = markers, lines

    def placed(self, renderer: Any) -> Iterator[Text]:
        centres = self.get_transform().transform(self._markers[:, :2])
        reaches = np.repeat(self._markers[:, 2:] * renderer.points_to_pixels(1.0), 2, axis=1)
        lines = self.get_transform().transform(self._lines)
        for index, label in enumerate(self.labels):
            text = self._centred(label)
            half = np.add(text.get_window_extent(renderer).size, renderer.points_to_pixels(1)) / 2
            spots = centres[index] + _sides(label.facing_deg) * (reaches[index] + half) * 1.01
            for spot in sorted(spots, key=lambda spot: _hits(spot, half, lines)):
                text.set_position(tuple(spot))
                clear = not _hits(spot, half + reaches, centres)
                if clear and self._inside(text.get_window_extent(renderer)):
                    centres, reaches = np.vstack([centres, spot]), np.vstack([reaches, half])
                    yield text
                    break


def _sides(facing_deg: float | None) -> np.ndarray:
    """Where a label may stand, in units of the distance at which it just clears its marker."""
    if facing_deg is None:
        return _SIDES
    angles = np.radians(facing_deg + np.array([0, 18, -18, 36, -36]))
    ways = np.column_stack([np.cos(angles), np.sin(angles)])
    near = ways / np.abs(ways).max(axis=1, keepdims=True)
    return np.vstack([near, 1.4 * near[:3]])


def _hits(spot: np.ndarray, reach: np.ndarray, points: np.ndarray) -> int:
    return int(np.count_nonzero((np.abs(points - spot) < reach).all(axis=1)))

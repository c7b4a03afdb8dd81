"""Hexagonal layouts of any number of cells, each of which tiles the plane and so can wrap around.

Sites are points i·(1, 0) + j·(½, √3/2), in units of the spacing. Copies of a layout of B cells sit
on a sublattice of index B. We take the sublattice whose copies lie farthest apart, then from each
of its B classes of sites the one nearest the centre.
"""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastclique.radio._checks import Floats

_AXES = np.array([[1.0, 0.0], [0.5, math.sqrt(3) / 2]])
_CENTRES = np.array([[0, 0], [1 / 2, 0], [1 / 3, 1 / 3]]) @ _AXES  # a site, an edge, a corner
_EVERY_OTHER_CORNER = np.array([[1, 1], [-2, 1], [1, -2]]) / 3 @ _AXES


class Layout(NamedTuple):
    sites: Floats  # (B, 2), from the centre outwards
    colour: NDArray[np.int64]  # (B,) of 0, 1 and 2; neighbours differ
    period: Floats  # (2, 2), the shortest two shifts that repeat the layout


@functools.lru_cache(maxsize=64)
def hex_layout(stations: int) -> Layout:
    """The layout of this many cells, with sites one unit apart."""
    width, skew, height = max(_sublattices(stations), key=lambda form: _separation(*form))
    reach = np.arange(-math.isqrt(stations) - 2, math.isqrt(stations) + 3)
    i, j = (axis.ravel() for axis in np.meshgrid(reach, reach))
    classes = (j % height) * width + (i - j // height * skew) % width
    points = np.column_stack([i, j]) @ _AXES

    choices = (_nearest_of_each_class(points - centre, classes) for centre in _CENTRES)
    chosen = min(choices, key=lambda choice: round(points[choice].var(axis=0).sum(), 9))
    sites = points[chosen] - points[chosen].mean(axis=0)
    return Layout(sites, (i - j)[chosen] % 3, _period(width, skew, height))


def _sublattices(index: int) -> list[tuple[int, int, int]]:
    """Every sublattice of this index, as the one spanned by (width, 0) and (skew, height)."""
    widths = [width for width in range(1, index + 1) if index % width == 0]
    return [(width, skew, index // width) for width in widths for skew in range(width)]


def _period(width: int, skew: int, height: int) -> Floats:
    """A sublattice's shortest basis, by Lagrange's reduction."""
    short, long = np.array([[width, 0], [skew, height]]) @ _AXES
    while True:
        long = long - round(long @ short / (short @ short)) * short
        if long @ long > short @ short - 0.5:  # squared lengths are whole numbers
            return np.array([short, long])
        short, long = long, short


def _separation(width: int, skew: int, height: int) -> tuple[int, int]:
    short, long = _period(width, skew, height)
    return round(short @ short), -round(long @ long)


def _nearest_of_each_class(points: Floats, classes: NDArray[np.int64]) -> NDArray[np.int64]:
    radius, angle = np.hypot(*points.T).round(9), np.arctan2(*points.round(9).T)
    outwards = np.lexsort((angle, radius))
    return outwards[np.sort(np.unique(classes[outwards], return_index=True)[1])]


def scatter_users(
    users: int, station_xy: Floats, spacing_m: float, rng: np.random.Generator
) -> Floats:
    """(U, 2) points uniform over the stations' hexagons, each of which is three rhombuses."""
    cell, rhombus = rng.integers(len(station_xy), size=users), rng.integers(3, size=users)
    along, across = rng.random((2, users, 1))
    offset = along * _EVERY_OTHER_CORNER[rhombus] + across * _EVERY_OTHER_CORNER[rhombus - 1]
    return station_xy[cell] + spacing_m * offset


def offsets_m(user_xy: Floats, site_xy: Floats, period: Floats | None) -> tuple[Floats, Floats]:
    """(U, S, 2) ways from each site, or from its nearest copy, to each user; and their lengths."""
    offset = user_xy[:, None] - site_xy
    if period is None:
        return offset, np.hypot(offset[..., 0], offset[..., 1])
    # With a shortest basis, the nearest copy is a corner of the parallelogram around the point.
    # Not matrix products: BLAS may round differently with another number of threads.
    copies = np.floor(np.einsum("usi,ij->usj", offset, np.linalg.inv(period)))
    offset -= np.einsum("usi,ij->usj", copies, period)
    nearest, least = offset.copy(), np.linalg.norm(offset, axis=2)
    for corner in (*period, period.sum(axis=0)):
        other = offset - corner
        length = np.linalg.norm(other, axis=2)
        closer = length < least
        nearest[closer], least[closer] = other[closer], length[closer]
    return nearest, least

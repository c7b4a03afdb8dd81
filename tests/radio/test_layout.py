import itertools

import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import cdist, pdist, squareform

import fastclique as fc
from fastclique.radio._layout import hex_layout, offsets_m


def distances_m(*arguments):
    offset, distance = offsets_m(*arguments)
    np.testing.assert_allclose(np.linalg.norm(offset, axis=2), distance)
    return distance


def neighbours(sites):
    return np.isclose(squareform(pdist(sites)), 1)


@pytest.mark.parametrize("stations", [*range(2, 40), 57, 101, 300])
def test_any_number_of_stations_forms_a_compact_grid_that_tiles_the_plane(stations):
    sites, colour, period = hex_layout(stations)
    assert sites.shape == (stations, 2)
    assert neighbours(sites).any(axis=1).all()
    assert np.hypot(*sites.T).max() < 0.65 * np.sqrt(stations) + 0.3
    assert not (neighbours(sites) & (colour[:, None] == colour)).any()
    assert abs(np.linalg.det(period)) == pytest.approx(stations * np.sqrt(3) / 2)
    assert (distances_m(sites, sites, period) + np.eye(stations)).min() == pytest.approx(1)


@pytest.mark.parametrize(
    ("stations", "borders"), [(3, 3), (4, 5), (7, 12), (9, 16), (19, 42), (21, 46)]
)
def test_the_usual_layouts_have_their_usual_shapes(stations, borders):
    assert neighbours(hex_layout(stations).sites).sum() == 2 * borders


@pytest.mark.parametrize("stations", [1, 2, 3, 4, 5, 9, 10, 21])
def test_wrapping_finds_the_nearest_copy_of_each_station(stations):
    sites, _, period = hex_layout(stations)
    users = np.random.default_rng(0).uniform(-3, 3, (200, 2))
    shifts = np.array(list(itertools.product(range(-8, 9), repeat=2))) @ period
    nearest = np.min([cdist(users, sites + shift) for shift in shifts], axis=0)
    np.testing.assert_allclose(distances_m(users, sites, period), nearest)


def test_with_wrapping_every_cell_hears_the_same_surroundings():
    sites = fc.hex_network(1, 21).station_xy
    options = {"user_xy": sites + np.array([70, 40]), "shadowing_db": 0, "fading": False}
    wrapped, plain = (fc.hex_network(wrap=wrap, **options).sinr().max((1, 2)) for wrap in (1, 0))
    assert np.ptp(wrapped) < 1e-9 * wrapped[0] < np.ptp(plain)
    assert (wrapped <= plain).all()


def test_users_are_uniform_over_the_hexagons():
    net = fc.hex_network(30_000, 4, 1, fading=False, spacing_m=200)
    cell = cdist(net.user_xy, net.station_xy).argmin(axis=1)
    offset = net.user_xy - net.station_xy[cell]
    sides = np.exp(1j * np.pi / 3 * np.arange(6))
    reach = (offset @ np.array([sides.real, sides.imag])).max(axis=1) / 100
    slices = np.floor(np.arctan2(*offset.T) / (np.pi / 6)).astype(int) % 12
    assert reach.max() <= 1
    assert stats.kstest(reach**2, "uniform").pvalue > 0.01  # area grows as the square
    assert stats.chisquare(np.bincount(cell * 12 + slices)).pvalue > 0.01

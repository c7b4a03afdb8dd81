import dataclasses
import itertools
import re
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

import fastclique as fc
from fastclique.studies import plots


def axes(width=6.4, height=4.8):
    return FigureCanvasAgg(Figure((width, height), layout="constrained")).figure.subplots()


def labels_drawn(ax):
    """Each label's text and its box in pixels."""
    ax.figure.canvas.draw()
    renderer = ax.figure.canvas.get_renderer()
    (labels,) = ax.artists
    return [(text.get_text(), text.get_window_extent(renderer)) for text in labels.placed(renderer)]


def overlapping(boxes):
    return [pair for pair in itertools.combinations(boxes, 2) if pair[0].overlaps(pair[1])]


def plan_of(users, assignment):
    prices = np.zeros(np.shape(assignment))
    return fc.Schedule._of(users, assignment, value=1, bound=2, prices=prices, status="heuristic")


@pytest.fixture(scope="module")
def munich():
    network = fc.example_network()
    return network, fc.schedule(network.rates(), method="greedy")


@pytest.fixture(scope="module")
def small():
    network = fc.hex_network(users=3, stations=2, zones=3)
    return network, plan_of(3, [[0, 0, 2], [1, -1, 1]])


def test_the_map_links_each_served_user_to_its_station(munich):
    network, plan = munich
    ax = axes()
    assert plots.plot_network(network, plan, ax=ax) is ax
    served = plan.station >= 0
    ends = np.stack([network.user_xy[served], network.station_xy[plan.station[served]]], axis=1)
    np.testing.assert_array_equal(ax.collections[0].get_segments(), ends)
    assert [len(line.get_xdata()) for line in ax.lines] == [21, served.sum(), (~served).sum()]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("x (m)", "y (m)")


@pytest.mark.parametrize(("inches", "least"), [(4, 10), (9, 45)])
def test_labels_on_the_map_never_overlap_at_any_size(munich, inches, least):
    drawn = labels_drawn(plots.plot_network(*munich, ax=axes(inches, inches)))
    assert len(drawn) >= least
    assert not overlapping([box for _, box in drawn])


def test_a_map_without_a_plan_has_every_user_and_no_link(small):
    ax = plots.plot_network(small[0], ax=axes())
    assert not ax.collections
    assert sorted(text for text, _ in labels_drawn(ax)) == ["0", "0", "1", "1", "2"]


def test_the_frame_shades_each_zone_by_its_rate_and_hatches_empty_ones(small):
    network, plan = small
    ax = plots.plot_frame(plan, network, ax=axes())
    shades = ax.images[0].get_array()
    assert shades[0, 2] == network.rates()[2, 0, 2]
    assert shades.mask.tolist() == [[False] * 3, [False, True, False]]
    assert [text for text, _ in labels_drawn(ax)] == ["0", "2", "1", "1"]
    assert ax.images[0].colorbar.ax.get_ylabel() == "Rate in the zone (bit/s/Hz)"
    assert [text.get_text() for text in ax.get_legend().texts] == ["Empty zone"]
    assert not ax.get_title()


def test_names_are_shown_as_typed_and_long_ones_stay_distinct(small):
    users = ("$\\nope{$", "the handset number 1 of the north", "the handset number 2 of the north")
    benefit = fc.NamedBenefit(np.ones((3, 2, 3)), users, ("$\\no$", "Zoo"), ("a", "b", "c"))
    ax = plots.plot_frame(small[1], benefit, ax=axes())
    texts = {text for text, _ in labels_drawn(ax)}
    assert len(texts) == 3
    assert users[0] in texts
    assert "Zoo" in [tick.get_text() for tick in ax.get_yticklabels()]


def test_a_huge_frame_drops_the_labels_that_have_no_room():
    ax = plots.plot_frame(plan_of(3000, np.arange(3000).reshape(300, 10)), ax=axes())
    assert labels_drawn(ax) == []
    ticks = [tick.get_window_extent() for tick in ax.get_yticklabels() if tick.get_text()]
    assert len(ticks) > 5
    assert not overlapping(ticks)


def test_throughput_curves_are_distributions_that_differ_without_colour():
    ax = plots.plot_throughput({"fair": [3.0, 1.0]}, ax=axes())
    plots.plot_throughput(SimpleNamespace(throughput=np.array([0.0, 4.0])), ax=ax)
    first, second = ax.lines
    corners = np.delete(first.get_xydata(), first.get_markevery(), axis=0)
    assert corners.tolist() == [[1, 0], [1, 0.5], [3, 0.5], [3, 1]]
    assert (np.diff(first.get_xydata(), axis=0).prod(axis=1) == 0).all()  # Markers bend no step.
    assert first.get_linestyle() != second.get_linestyle()
    assert first.get_label() == "fair: mean 2, 5th percentile 1.1"
    assert "bit/s/Hz, summed over zones" in ax.get_xlabel()


def test_curves_that_coincide_have_their_markers_in_different_places():
    ax = plots.plot_throughput({name: [1.0, 2.0, 4.0] for name in "abcdefg"}, ax=axes())
    heights = np.sort([line.get_ydata()[i] for line in ax.lines for i in line.get_markevery()])
    assert len({line.get_marker() for line in ax.lines}) == 7
    assert np.diff(heights).min() > 0.03


def test_rates_are_shown_in_mbit_s_where_the_bandwidth_is_known(small):
    network, plan = small
    ax = plots.plot_frame(plan, network, rate_unit="Mbit/s", ax=axes())
    assert ax.images[0].get_array()[0, 2] == pytest.approx(network.rates()[2, 0, 2] * 10 / 3)
    run = fc.simulate(network, 3)
    ax = plots.plot_throughput(run, rate_unit="Mbit/s", ax=axes())
    assert ax.lines[0].get_xdata().max() == pytest.approx(run.throughput.max() * 10 / 3)
    assert ax.get_xlabel() == "Throughput of a user (Mbit/s)"


def test_a_schedule_with_powers_is_shaded_by_them_or_by_its_own_rates():
    network = fc.hex_network(6, 4, 3, seed=1)
    plan = fc.schedule_with_power(network, method="local")
    lit = plan.assignment >= 0
    assert not lit.all()
    ax = plots.plot_frame(plan, ax=axes())
    dbm = ax.images[0].get_array()
    np.testing.assert_allclose(10 ** (dbm[lit] / 10) / 1000, plan.power[lit])
    assert (dbm.mask == ~lit).all() and ax.get_legend().texts[0].get_text() == "Silent zone"
    rates = plots.plot_frame(plan, network, shade="rate", ax=axes()).images[0].get_array()
    assert rates.sum() == pytest.approx(plan.value)


def test_a_wrapped_link_ends_at_the_nearest_copy_of_its_station():
    network = fc.hex_network(7, 7, 1, wrap=True)
    ax = plots.plot_network(network, plan_of(7, np.arange(7)[:, None]), ax=axes())
    users, ends = np.swapaxes(ax.collections[0].get_segments(), 0, 1)
    shifts = np.array(list(itertools.product(range(-2, 3), repeat=2))) @ network.wrap_m
    copies = network.station_xy + shifts[:, None]
    nearest = copies[np.linalg.norm(copies - users, axis=2).argmin(axis=0), range(7)]
    np.testing.assert_allclose(ends, nearest, atol=1e-6)
    moved = ~np.isclose(nearest, network.station_xy).all(axis=1)
    (drawn,) = (line for line in ax.lines if "copy" in line.get_label())
    np.testing.assert_allclose(drawn.get_xydata(), nearest[moved], atol=1e-3)
    assert 0 < moved.sum() < 7


def test_a_sector_and_its_name_lie_the_way_that_it_faces():
    network = fc.hex_network(2, 9, 1, sectors=3, model="uma")
    ax = plots.plot_network(network, ax=axes())

    def degrees(way):
        return np.degrees(np.arctan2(way[1], way[0])) % 360

    wedges = [line.get_marker().vertices[:-3].mean(axis=0) for line in ax.lines[:3]]
    assert list(map(degrees, wedges)) == pytest.approx([30, 150, 270], abs=8)
    for name, box in labels_drawn(ax)[:9]:
        way = box.get_points().mean(axis=0) - ax.transData.transform(network.station_xy[int(name)])
        assert degrees(way) == pytest.approx(network.station_azimuth_deg[int(name)], abs=40)


def test_without_axes_a_new_figure_is_made():
    figure = plots.plot_throughput([1.0]).figure
    assert pyplot.fignum_exists(figure.number)
    pyplot.close(figure)


def test_a_png_is_a_column_wide_at_300_dpi_and_matplotlib_is_left_as_it_was(tmp_path):
    before = pyplot.get_fignums(), dict(pyplot.rcParams)
    plots.save_throughput_picture(tmp_path / "a.PNG", [0.0, 0.0])
    with Image.open(tmp_path / "a.PNG") as picture:
        assert (picture.width, round(picture.info["dpi"][0])) == (1050, 300)
    assert (pyplot.get_fignums(), dict(pyplot.rcParams)) == before


def test_a_pdf_embeds_truetype_fonts_also_for_a_figure_of_the_user_s(tmp_path):
    plots.save_throughput_picture(tmp_path / "ours.pdf", [1.0], width_in=5)
    plots.save_figure(tmp_path / "own.pdf", plots.plot_throughput([1.0], ax=axes(5, 3)))
    for name in ("ours.pdf", "own.pdf"):
        content = (tmp_path / name).read_bytes()
        assert b"/FontFile2" in content and b"/Type3" not in content
        assert b"/MediaBox [ 0 0 360 " in content


def test_a_saved_schedule_has_a_map_only_if_there_are_positions(tmp_path, small):
    network, path = small[0], tmp_path / "plan.svg"
    plan = fc.schedule(network.rates(), method="greedy")
    plots.save_schedule_picture(path, plan, network)
    assert "x (m)" in path.read_text()
    assert "Sum rate" not in path.read_text()
    plans = {"Greedy": plan, "Mine": small[1]}
    plots.save_schedule_picture(path, plans, dataclasses.replace(network, user_xy=None))
    assert "x (m)" not in path.read_text()
    assert re.search("Greedy.*Sum rate.*Mine.*Total benefit", path.read_text(), re.DOTALL)


def test_a_frame_that_is_wholly_empty_is_drawn(tmp_path, small):
    empty = plan_of(3, np.full((2, 3), -1))
    plots.save_schedule_picture(tmp_path / "plan.svg", empty, small[0], title=True, width_in=7)
    assert "Users served: 0 of 3" in (tmp_path / "plan.svg").read_text()


def test_a_missing_matplotlib_is_named_with_the_remedy(tmp_path, monkeypatch, small):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        plots.plot_frame(small[1])
    with pytest.raises(ImportError, match="pip install matplotlib"):
        plots.save_schedule_picture(tmp_path / "plan.png", small[1])


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda net, plan: plots.plot_network(plan, net), "must be a Network"),
        (lambda net, plan: plots.plot_frame(net, plan.assignment), "must be a Schedule"),
        (lambda net, plan: plots.plot_network(fc.Network(net.gain, 1, 1)), "needs positions"),
        (lambda net, plan: plots.plot_network(fc.hex_network(4, 2, 3), plan), "was made for"),
        (lambda net, plan: plots.plot_throughput([1, np.nan]), "1 values that are not finite"),
        (lambda net, plan: plots.plot_throughput({}), "nothing to draw"),
        (lambda net, plan: plots.plot_throughput([1], rate_unit="Mbit/s"), "needs the bandwidth"),
        (lambda net, plan: plots.plot_frame(plan, net, rate_unit="kbps"), "rate_unit is 'kbps'"),
        (lambda net, plan: plots.plot_frame(plan, shade="power"), "its Network's"),
        (lambda net, plan: plots.save_schedule_picture("a.png", {}), "one schedule or more"),
        (lambda net, plan: plots.save_schedule_picture("a.png", plan, width_in=90), "in inches"),
        (lambda net, plan: plots.save_figure("a.png", plan), "Matplotlib figure"),
        (lambda net, plan: plots.save_schedule_picture("plan.txt", plan), r"name in \.png"),
    ],
)
def test_bad_arguments_are_named(small, draw, message):
    with pytest.raises(ValueError, match=message):
        draw(*small)

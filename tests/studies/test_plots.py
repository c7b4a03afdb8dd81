import dataclasses
import itertools
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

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
    assert ax.images[0].colorbar.ax.get_ylabel() == "Rate (bit/s/Hz)"
    assert "hatched: empty" in ax.get_title()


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
    assert first.get_xydata().tolist() == [[1, 0], [1, 0.5], [3, 1]]
    assert first.get_linestyle() != second.get_linestyle()
    assert first.get_label() == "fair: mean 2, 5th percentile 1.1"
    assert "bit/s/Hz" in ax.get_xlabel()


def test_without_axes_a_new_figure_is_made():
    figure = plots.plot_throughput([1.0]).figure
    assert pyplot.fignum_exists(figure.number)
    pyplot.close(figure)


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_the_suffix_chooses_the_format_and_no_figure_stays_open(tmp_path, name, start):
    before = pyplot.get_fignums()
    plots.save_throughput_picture(tmp_path / name, [0.0, 0.0])
    assert (tmp_path / name).read_bytes().startswith(start)
    assert pyplot.get_fignums() == before


def test_a_saved_schedule_has_a_map_only_if_there_are_positions(tmp_path, small):
    network, path = small[0], tmp_path / "plan.svg"
    plan = fc.schedule(network.rates(), method="greedy")
    plots.save_schedule_picture(path, plan, network)
    assert "x (m)" in path.read_text()
    assert "Sum rate" in path.read_text()
    plots.save_schedule_picture(path, small[1], dataclasses.replace(network, user_xy=None))
    assert "x (m)" not in path.read_text()
    assert "Total benefit" in path.read_text()


def test_a_frame_that_is_wholly_empty_is_drawn(tmp_path, small):
    plots.save_schedule_picture(tmp_path / "plan.svg", plan_of(3, np.full((2, 3), -1)), small[0])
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
        (lambda net, plan: plots.save_schedule_picture("plan.txt", plan), r"name in \.png"),
    ],
)
def test_bad_arguments_are_named(small, draw, message):
    with pytest.raises(ValueError, match=message):
        draw(*small)

import csv
import itertools

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import fastclique as fc
from fastclique.studies._paper import draw

DROPS = 6


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper") / "new" / "folder"
    return folder, fc.paper_figures(folder, drops=DROPS, format="svg")


def table(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_every_figure_comes_with_its_table_and_nothing_is_left_over(study):
    names = {f"figure{n}.{suffix}" for n in range(3, 8) for suffix in ("svg", "csv")}
    assert {file.name for file in study[0].iterdir()} == {*names, "claims.md"}
    assert all('width="252pt"' in file.read_text() for file in study[0].glob("*.svg"))  # 3.5 in


def test_figure_3_has_the_papers_two_cliques(study):
    members = {}
    for row in table(study[0] / "figure3.csv"):
        members.setdefault(row["clique"], set()).update([row["vertex"], row["neighbour"]])
    assert members.keys() == {"", "1", "2"}
    assert members["1"] == {"111", "112", "221", "222"}
    assert members["2"] == {"121", "122", "211", "212"}


@pytest.mark.parametrize(
    ("number", "axis", "value", "size", "method", "options"),
    [
        (4, "users", "3", (3, 3, 4), "greedy", {"method": "greedy"}),
        (5, "zones", "8", (5, 3, 8), "blanking", {"blanking": True}),
        (6, "fraction", "0.15", (5, 4, 4), "top", {"method": "top", "fraction": 0.15}),
        (7, "users", "25", (25, 21, 5), "top_0.07", {"method": "top", "fraction": 0.07}),
    ],
)
def test_a_row_is_the_paired_mean_of_the_papers_drops(
    study, number, axis, value, size, method, options
):
    folder, sweeps = study
    drops = [fc.hex_network(*size, shadowing_db=12, seed=s).rates() for s in sweeps[number].seeds]
    rate = np.array([fc.schedule(rates, **options).value for rates in drops])
    loss = 100 - 100 * rate / [fc.schedule(rates).value for rates in drops]
    rows = table(folder / f"figure{number}.csv")
    (row,) = (
        r for r in rows if (r["method"], r["shadowing_db"], r[axis]) == (method, "12.0", value)
    )
    for name, sample in (("sum_rate", rate), ("loss_percent", loss)):
        half = stats.t.ppf(0.975, DROPS - 1) * stats.sem(sample)
        written = [float(row[name + end]) for end in ("_low", "", "_high")]
        np.testing.assert_allclose(written, sample.mean() + half * np.r_[-1, 0, 1], atol=1e-9)


def test_in_every_drop_the_methods_rank_as_they_must(study):
    for sweep in study[1].values():
        value = sweep.results
        tops = [name for name in value if f"{name}_bare" in value]
        for name in ("greedy", "uncoordinated", *tops):
            assert (value[f"{name}_loss"] > -1e-6).all()
        for name in ("optimal", "idle", *(f"{top}_bare" for top in tops)):
            assert (value[name] < value["blanking"] + 1e-5).all()


def test_the_claims_quote_the_measurements(study):
    folder, sweeps = study
    (row,) = (
        line for line in (folder / "claims.md").read_text().splitlines() if "wins at U = 25" in line
    )
    shares = sweeps[7].mean("blanking_wins")[[point["users"] == 25 for point in sweeps[7].points]]
    assert [float(cell.split()[0]) for cell in row.split("|")[4:6]] == shares.round(1).tolist()


def test_curves_differ_without_colour_and_axes_have_units(study):
    draw.results_figure(figure := Figure(layout="constrained"), 3.5, 7, study[1][7], "bit/s/Hz", 1)
    above, _, below, _ = figure.axes
    assert not figure.get_suptitle() and not any(ax.get_title() for ax in figure.axes)
    markers = [line.get_marker() for line in above.lines]
    assert len(set(markers)) == len(markers) == len(above.collections) == 6
    assert "summed over zones" in above.get_ylabel() and "%" in below.get_ylabel()
    np.testing.assert_equal(below.lines[0].get_ydata(), study[1][7].mean("greedy_loss")[:7])


def test_mbit_s_follow_the_width_of_a_zone_as_the_zones_multiply(study):
    draw.results_figure(figure := Figure(layout="constrained"), 3.5, 5, study[1][5], "Mbit/s", 1e7)
    drawn, mean = figure.axes[0].lines[0].get_ydata(), study[1][5].mean("optimal")
    assert drawn[[0, -1]] == pytest.approx([mean[0] * 10, mean[7] * 10 / 12])


def test_the_figures_on_power_control_are_those_of_the_library_on_the_same_drops(tmp_path):
    sweeps = fc.paper_figures(tmp_path, drops=2, only=[8, 9], shadowing_db=[8], format="svg")
    names = {f"figure{n}.{suffix}" for n in (8, 9) for suffix in ("svg", "csv")}
    assert {file.name for file in tmp_path.iterdir()} == {*names, "claims.md"}
    nets = {s: fc.hex_network(100, 21, 5, shadowing_db=8, seed=s) for s in sweeps[8].seeds}
    gains = [
        fc.schedule_with_power(net, method="local").value / fc.schedule(net.rates()).value - 1
        for net in nets.values()
    ]
    row = table(tmp_path / "figure8.csv")[6]
    assert (row["method"], row["users"]) == ("continuous", "100")
    assert float(row["gain_percent"]) == pytest.approx(100 * np.mean(gains))

    fixed = [fc.simulate(net, 100, doppler_hz=10, seed=s).throughput for s, net in nets.items()]
    rows = [row for row in table(tmp_path / "figure9.csv") if row["percentile"] == "5"]
    edge = {row["method"]: float(row["throughput"]) for row in rows}
    assert edge["optimal"] == pytest.approx(np.percentile(fixed, 5))
    assert edge["continuous"] > edge["on-off"] > edge["optimal"] > edge["uncoordinated"]
    assert "Gain in 5th percentile, on-off" in (tmp_path / "claims.md").read_text()


def test_an_interrupted_study_resumes_on_workers_but_not_with_another_channel(study, tmp_path):
    def press_ctrl_c(done, total):
        if next(calls) == 9:
            raise KeyboardInterrupt

    calls, options = itertools.count(), {"drops": DROPS, "only": [5]}
    with pytest.raises(KeyboardInterrupt):
        fc.paper_figures(tmp_path, progress=press_ctrl_c, **options)
    with pytest.raises(ValueError, match=r"other parameters.*model was 'unset' and is now 'uma'"):
        fc.paper_figures(tmp_path, channel={"model": "uma"}, **options)
    counts = []
    fc.paper_figures(tmp_path, workers=2, progress=lambda done, _: counts.append(done), **options)
    assert counts[0] == 9
    assert table(tmp_path / "figure5.csv") == table(study[0] / "figure5.csv")


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"drops": 1}, "drops is 1"),
        ({"only": [2]}, r"only is \[2\]"),
        ({"shadowing_db": []}, "shadowing_db is empty"),
        ({"shadowing_db": [-1]}, "shadowing_db is -1"),
        ({"format": "gif"}, "format is 'gif'"),
        ({"channel": {"users": 9}}, "channel is.*carrier_hz"),
        ({"channel": {"model": "hata"}}, "model is 'hata'"),
        ({"rate_unit": "kbps"}, "rate_unit is 'kbps'"),
        ({"width_in": 0}, "width_in is 0"),
        ({"workers": 0}, "workers is 0"),
    ],
)
def test_bad_options_are_refused_before_anything_is_saved(tmp_path, fault, message):
    with pytest.raises(ValueError, match=message):
        fc.paper_figures(tmp_path, **fault)
    assert not list(tmp_path.iterdir())

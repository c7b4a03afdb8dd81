import csv
import pickle

import numpy as np
import pytest
from scipy import stats

import fastclique as fc
from tests.studies.trials import noisy


def test_a_dict_of_lists_is_tried_in_every_combination():
    sweep = fc.monte_carlo(lambda a, b, seed: 10 * a + b, {"a": [1, 2], "b": range(2)}, drops=2)
    assert sweep.points == [{"a": a, "b": b} for a in (1, 2) for b in (0, 1)]
    assert sweep.results["value"].tolist() == [[10, 10], [11, 11], [20, 20], [21, 21]]


def test_a_drop_has_one_seed_at_every_point_and_in_a_sweep_of_any_length():
    short, long = (fc.monte_carlo(noisy, {"level": [0, 5]}, n, seed=7) for n in (3, 500))
    assert short.seeds == long.seeds[:3]
    assert long.results["x"][1, 321] == noisy(5, long.seeds[321])["x"]
    np.testing.assert_allclose(np.diff(long.results["x"], axis=0), 5)
    assert len({*long.seeds, *fc.monte_carlo(noisy, [{"level": 0}], 500, seed=8).seeds}) == 1000


def test_intervals_are_students():
    sweep = fc.monte_carlo(noisy, {"level": [0, 5]}, 7)
    expected = stats.ttest_1samp(sweep.results["x"], 0, axis=1).confidence_interval(0.9)
    np.testing.assert_allclose(sweep.interval("x", 0.9), expected)
    assert np.isnan(fc.monte_carlo(noisy, {"level": [0]}, 1).interval("x")).all()


def test_the_table_holds_each_mean_and_interval_in_full(tmp_path):
    sweep = pickle.loads(pickle.dumps(fc.monte_carlo(noisy, {"level": [0, 5]}, 7)))
    sweep.to_csv(tmp_path / "sweep.csv")
    header, *_, last = csv.reader((tmp_path / "sweep.csv").read_text().splitlines())
    assert (header, last[:2]) == (["level", "result", "mean", "low", "high"], ["5", "x"])
    assert [float(x) for x in last[2:]] == [x[1] for x in (sweep.mean("x"), *sweep.interval("x"))]


def test_a_result_that_a_point_leaves_out_is_nan():
    sweep = fc.monte_carlo(lambda name, seed: {name: 1}, {"name": ["a", "b"]}, 2)
    np.testing.assert_equal(sweep.mean("a"), [1, np.nan])


def test_progress_counts_drops_up_to_the_total():
    seen = []
    fc.monte_carlo(noisy, {"level": [0, 1]}, 3, batch=2, progress=lambda *now: seen.append(now))
    assert seen == [(0, 6), (2, 6), (3, 6), (5, 6), (6, 6)]


def test_an_error_in_the_trial_says_how_to_repeat_it():
    with pytest.raises(ZeroDivisionError) as error:
        fc.monte_carlo(lambda x, seed: 1 / x, {"x": [1, 0]})
    assert "{'x': 0} and seed=" in error.value.__notes__[0]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"trial": 3}, "trial is 3"),
        ({"trial": lambda level, seed: [1, 2]}, "returned a list"),
        ({"trial": lambda level, seed: 1, "workers": 2}, "cannot be sent to another process"),
        ({"points": {"level": 3}}, "put its values in a list"),
        ({"points": {"level": []}}, "not empty"),
        ({"points": [1, 2]}, "list of dicts"),
        ({"points": {"seed": [1]}}, "cannot set 'seed'"),
        ({"drops": 0}, "drops is 0"),
        ({"seed": -1}, "seed is -1"),
        ({"batch": 0}, "batch is 0"),
        ({"workers": 0}, "workers is 0"),
        ({"executor": 2}, "executor is 2"),
        ({"cluster": "locale"}, "cluster is 'locale'"),
    ],
)
def test_bad_options_are_refused_by_name(fault, message):
    with pytest.raises(ValueError, match=message):
        fc.monte_carlo(**{"trial": noisy, "points": {"level": [0]}, **fault})

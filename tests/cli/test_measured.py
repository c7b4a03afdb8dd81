"""Published measurements, read as they stand and checked by an independent route."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import fastclique as fc

NOISE_DBM = -95
WIFI = "ujiindoorloc_validation_building0_floor1.csv"
POWDER = "powder_462mhz_single_tx_2022-11-23.csv"
# For each table: its options, its stations as a regular expression, and its marker.
TABLES = {
    WIFI: ({"station_columns": "WAP*"}, "^WAP", 100),
    POWDER: ({"ignore_columns": "timestamp,*_x,*_y,*_coord"}, "-b210$|-comp$|_rss$", -101),
}


def plain_rates(levels_dbm, marker):
    received = np.where(levels_dbm == marker, 0, 10 ** (levels_dbm / 10))
    interference = received @ (1 - np.eye(received.shape[1]))
    return np.log2(1 + received / (10 ** (NOISE_DBM / 10) + interference))


def highs(rate, blanking):
    """The optimum with one zone: each station takes a user, and no user takes two stations."""
    users, stations = rate.shape
    by_station = sparse.kron(np.ones((1, users)), sparse.eye(stations))
    by_user = sparse.kron(sparse.eye(users), np.ones((1, stations)))
    result = milp(
        -rate.ravel(),
        constraints=[
            LinearConstraint(by_station, 1 - blanking, 1),
            LinearConstraint(by_user, 0, 1),
        ],
        integrality=1,
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0},
    )
    return -result.fun


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        (WIFI, ["--drop-unheard"]),
        (WIFI, ["--blanking"]),
        (POWDER, []),
        (POWDER, ["--drop-unheard"]),
    ],
)
def test_a_measured_table_schedules_with_options_only_and_agrees_with_highs(run, data, name, flags):
    path = data / "radio" / "measured" / name
    options, pattern, marker = TABLES[name]
    [(option, titles)] = options.items()
    result = run(
        *("schedule", path, "--json", "--unit", "rsrp_dbm", "--noise-dbm", NOISE_DBM, *flags),
        *("--time-limit", 60),
        *("--not-heard", marker, "--" + option.replace("_", "-"), titles),
    )
    levels = pd.read_csv(path).filter(regex=pattern)
    if "--drop-unheard" in flags:
        levels = levels.loc[:, (levels != marker).any()]
    optimum = highs(plain_rates(levels.to_numpy(), marker), "--blanking" in flags)
    plan = json.loads(result.out)
    assert (plan["optimal"], plan["station_names"]) == (True, list(levels))
    assert plan["value"] == pytest.approx(optimum, rel=1e-7)


@pytest.mark.parametrize("name", TABLES)
def test_a_measured_table_s_marker_and_other_columns_are_never_taken_for_signals(data, name):
    path = data / "radio" / "measured" / name
    options, _, marker = TABLES[name]
    with pytest.raises(fc.FormatError, match=f"not_heard={marker};"):
        fc.read_network(path, unit="rsrp_dbm", noise_dbm=NOISE_DBM, **options)
    with pytest.raises(fc.FormatError, match="may not be stations"):
        fc.read_network(path, unit="rsrp_dbm", noise_dbm=NOISE_DBM, not_heard=marker)

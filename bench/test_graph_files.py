"""`read_graph` on a million edges, against `numpy.loadtxt` on the same lines.

We also check the file and build the graph; `loadtxt` only makes an array.
"""

import gzip
import statistics
from typing import NamedTuple

import numpy as np
import pytest

import fastclique as fc
from bench.timing import duration, timed, times

VERTICES, EDGES = 100_000, 1_000_000
MTX = "%%MatrixMarket matrix coordinate {} symmetric\n" + f"{VERTICES} {VERTICES} {EDGES}\n"


class Form(NamedTuple):
    suffix: str
    header: str
    line: str
    loadtxt: dict


FORMS = {
    "DIMACS": Form(".clq", f"p edge {VERTICES} {EDGES}\n", "e {} {}\n", {"usecols": (1, 2)}),
    "DIMACS, gzipped": Form(
        ".clq.gz", f"p edge {VERTICES} {EDGES}\n", "e {} {}\n", {"usecols": (1, 2)}
    ),
    "Matrix Market": Form(".mtx", MTX.format("pattern"), "{} {}\n", {}),
    "Matrix Market, real": Form(".mtx", MTX.format("real"), "{} {} {:.15e}\n", {"dtype": float}),
    "Edge list": Form(".txt", "", "{} {}\n", {}),
    "Edge list, CSV": Form(".csv", "source,target\n", "{},{}\n", {"delimiter": ","}),
    "Edge list, floats": Form(".txt", "", "{:.18e} {:.18e}\n", {"dtype": float}),
    "Edge list, names": Form(".txt", "", "v{} v{}\n", {"dtype": str}),
}


@pytest.fixture(scope="module")
def edges():
    """Distinct edges in random order, numbered from 1, the larger end first."""
    rng = np.random.default_rng(0)
    pairs = np.unique(np.sort(rng.integers(1, VERTICES + 1, (EDGES + EDGES // 10, 2))), axis=0)
    return rng.permutation(pairs[pairs[:, 0] < pairs[:, 1]])[:EDGES, ::-1]


def in_order(pairs):
    return np.sort(pairs.max(axis=1) * 2**32 + pairs.min(axis=1))


def compare(benchmark, report, quick, name, path, edges, peer_path, **loadtxt):
    graph = fc.read_graph(path, file_labels=True)
    numbers = np.array([int(str(label).lstrip("v")) for label in graph.labels.tolist()])
    found = numbers[graph._storage.edges()]
    np.testing.assert_array_equal(in_order(found), in_order(edges))

    runs = [
        (timed(fc.read_graph, path)[1], timed(np.loadtxt, peer_path, **loadtxt)[1])
        for _ in range(1 if quick else 3)
    ]
    ours, peer = map(statistics.median, zip(*runs, strict=True))
    benchmark.pedantic(fc.read_graph, (path,), rounds=1)
    row = {"Format": name, "read_graph": duration(ours), "loadtxt": duration(peer)}
    report("Reading a million edges", {**row, "Ours / loadtxt": times(ours / peer), "Limit": "3×"})


@pytest.mark.parametrize("name", FORMS)
def test_reading_against_loadtxt(benchmark, report, quick, tmp_path, edges, name):
    if quick and name != "DIMACS":
        pytest.skip("not in the quick subset")
    form = FORMS[name]
    values = np.random.default_rng(1).uniform(1, 2, EDGES).tolist()
    text = (form.header + "".join(map(form.line.format, *edges.T.tolist(), values))).encode()
    path = tmp_path / f"graph{form.suffix}"
    path.write_bytes(gzip.compress(text, 1) if form.suffix.endswith(".gz") else text)
    loadtxt = {"dtype": np.int64, "skiprows": form.header.count("\n"), **form.loadtxt}
    compare(benchmark, report, quick, name, path, edges, path, **loadtxt)


def test_reading_metis_against_loadtxt(benchmark, report, quick, tmp_path, edges):
    """`loadtxt` cannot read ragged lines, so it gets the same numbers in two columns."""
    if quick:
        pytest.skip("not in the quick subset")
    tails, heads = np.concatenate([edges, edges[:, ::-1]]).T
    lists = np.split(heads[np.argsort(tails)], np.cumsum(np.bincount(tails)[1:-1]))
    lines = [f"{VERTICES} {EDGES}", *(" ".join(map(str, each.tolist())) for each in lists)]
    path, columns = tmp_path / "graph.metis", tmp_path / "columns.txt"
    path.write_text("\n".join(lines) + "\n")
    columns.write_text("".join(map("{} {}\n".format, *edges.T.tolist())))
    compare(benchmark, report, quick, "METIS", path, edges, columns, dtype=np.int64)

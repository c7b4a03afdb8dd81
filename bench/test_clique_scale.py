"""The clique engine on two threads, on very large sparse graphs, and under a time limit."""

import statistics
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.sparse import coo_array

import fastclique as fc
from bench.clique_graphs import heavy_tailed_edges, random_graph
from bench.timing import duration, timed, times

LONG_SEARCHES = [(250, 0.9, "integer"), (350, 0.7, "unit"), (900, 0.5, "float")]
SHORTER_SEARCHES = [(230, 0.95, "integer"), (200, 0.9, "unit"), (300, 0.8, "float")]
DEGREE_LAWS = [(2.5, "integer"), (2.5, "unit"), (2.3, "integer")]


@pytest.fixture(scope="module", autouse=True)
def compiled():
    fc.max_weight_clique(random_graph(200, 0.9, "integer"))
    fc.max_weight_clique(random_graph(3000, 0.003, "integer"))


@pytest.mark.parametrize("case", LONG_SEARCHES, ids=str)
def test_two_workers(benchmark, report, quick, case):
    """The runs alternate, so that a machine whose speed drifts treats all alike.

    Two unrelated searches at once show what a second thread can give on this machine.
    """
    if quick and case != LONG_SEARCHES[1]:
        pytest.skip("not in the quick subset")
    graph, runs, pairs = random_graph(*case), {1: [], 2: []}, []

    def one_round():
        for workers, results in runs.items():
            results.append(timed(fc.max_weight_clique, graph, workers=workers))
        with ThreadPoolExecutor(2) as pool:
            pairs.append(timed(lambda: list(pool.map(fc.max_weight_clique, [graph, graph])))[1])

    benchmark.pedantic(one_round, rounds=1 if quick else 5)
    assert len({(found.weight, found.status) for found, _ in runs[1] + runs[2]}) == 1
    one, two = (statistics.median(seconds for _, seconds in each) for each in runs.values())
    row = {"Graph": "random {}, {}, {}".format(*case), "One worker": duration(one)}
    row |= {"Two": duration(two), "Ratio": times(one / two), "Target": "1.7×"}
    row["Two unrelated searches"] = times(2 * one / statistics.median(pairs))
    report("Cliques: threads", row)


@pytest.mark.parametrize("case", LONG_SEARCHES + SHORTER_SEARCHES, ids=str)
def test_early_stops(benchmark, report, quick, case):
    if quick and case != SHORTER_SEARCHES[0]:
        pytest.skip("not in the quick subset")
    graph = random_graph(*case)
    best = benchmark.pedantic(fc.max_weight_clique, [graph], rounds=1)
    limit = benchmark.stats["min"] / 10
    early, seconds = timed(fc.max_weight_clique, graph, time_limit=limit)
    first = fc.max_weight_clique(graph, time_limit=0)
    assert early.weight <= best.weight <= early.bound <= first.bound
    row = {"Graph": "random {}, {}, {}".format(*case), "Limit": duration(limit)}
    row["Returned after"] = duration(seconds)
    row["Weight over optimum"] = f"{early.weight / best.weight:.4f}"
    row["First bound over optimum"] = f"{first.bound / best.weight:.2f}"
    row["Bound over optimum"] = f"{early.bound / best.weight:.2f}"
    report("Cliques: stopped at a tenth of the proof's time", row)


def symmetric_csr(n, edges):
    tails, heads = np.concatenate([edges, edges[:, ::-1]]).T
    return coo_array((np.ones(len(tails), bool), (tails, heads)), (n, n)).tocsr()


@pytest.mark.parametrize(("exponent", "kind"), DEGREE_LAWS)
def test_large_sparse_graphs(benchmark, report, quick, exponent, kind):
    if quick and (exponent, kind) != DEGREE_LAWS[0]:
        pytest.skip("not in the quick subset")
    sizes = [100_000] if quick else [100_000, 1_000_000]
    results = benchmark.pedantic(lambda: [measure(n, exponent, kind) for n in sizes], rounds=1)
    for n, (edges, ours, peer, peak) in zip(sizes, results, strict=True):
        row = {"Vertices": f"{n:,}", "Edges": f"{edges:,}", "Degree law": f"{exponent}, {kind}"}
        row |= {"Build and solve": duration(ours), "SciPy's CSR": duration(peer)}
        row |= {"Ours over SciPy's": times(ours / peer), "Peak with input": f"{peak / 1e6:.0f} MB"}
        row["Target"] = "at most 10×, 2 GB"
        if n > sizes[0]:
            growth = np.divide((ours, peer, peak), results[0][1:])
            row["Growth: ours, SciPy's, memory"] = ", ".join(map(times, growth))
        report("Cliques: heavy-tailed sparse graphs", row)


def measure(n, exponent, kind):
    """The edges of one graph, our seconds and SciPy's, and our peak in bytes."""
    edges = heavy_tailed_edges(n, 10 * n, exponent)
    weights = np.random.default_rng(1).integers(1, 201 if kind == "integer" else 2, n)

    def build_and_solve():
        return fc.max_weight_clique(fc.Graph.from_edges(n, edges, weights=weights))

    ours = peer = np.inf
    for _ in range(2):
        (best, mine), (matrix, theirs) = timed(build_and_solve), timed(symmetric_csr, n, edges)
        ours, peer = min(ours, mine), min(peer, theirs)
    among = matrix[best.vertices][:, best.vertices].toarray()
    assert best.optimal and (among | np.eye(len(among), dtype=bool)).all()

    tracemalloc.start()
    build_and_solve()
    peak = tracemalloc.get_traced_memory()[1] + edges.nbytes
    tracemalloc.stop()
    return len(edges), ours, peer, peak

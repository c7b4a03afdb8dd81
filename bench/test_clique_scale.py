"""The clique engine on two threads, on very large sparse graphs, and under a time limit."""

import tracemalloc

import numpy as np
import pytest
from scipy.sparse import coo_array

import fastclique as fc
from bench.clique_graphs import heavy_tailed_edges, random_graph
from bench.timing import duration, timed, times

LONG_SEARCHES = [(250, 0.9, "integer"), (350, 0.7, "unit"), (850, 0.5, "float")]


@pytest.fixture(scope="module", autouse=True)
def compiled():
    fc.max_weight_clique(random_graph(300, 0.9, "integer"), time_limit=None, size=5)
    for _ in range(4):  # a limit can run out during a compile, so this takes several calls
        fc.max_weight_clique(random_graph(300, 0.9, "integer"), time_limit=0.15)
    fc.max_weight_clique(random_graph(3000, 0.003, "integer"))


@pytest.mark.parametrize("case", LONG_SEARCHES, ids=str)
def test_two_workers_and_early_stops(benchmark, report, quick, case):
    if quick and case != LONG_SEARCHES[1]:
        pytest.skip("not in the quick subset")
    graph, name = random_graph(*case), "random {}, {}, {}".format(*case)
    best = benchmark.pedantic(fc.max_weight_clique, [graph], rounds=1 if quick else 2)
    one = benchmark.stats["min"]
    pairs = [timed(fc.max_weight_clique, graph, workers=2) for _ in range(1 if quick else 2)]
    two = min(seconds for _, seconds in pairs)
    assert all(found.optimal and found.weight == best.weight for found, _ in pairs)
    row = {"Graph": name, "One worker": duration(one), "Two": duration(two)}
    report("Cliques: threads", {**row, "Ratio": times(one / two), "Target": "1.7×"})

    early, seconds = timed(fc.max_weight_clique, graph, time_limit=one / 10)
    assert early.weight <= best.weight <= early.bound
    row = {"Graph": name, "Limit": duration(one / 10), "Returned after": duration(seconds)}
    row["Weight over optimum"] = f"{early.weight / best.weight:.4f}"
    row["Bound over optimum"] = f"{early.bound / best.weight:.2f}"
    report("Cliques: stopped at a tenth of the proof's time", row)


def symmetric_csr(n, edges):
    tails, heads = np.concatenate([edges, edges[:, ::-1]]).T
    return coo_array((np.ones(len(tails), bool), (tails, heads)), (n, n)).tocsr()


@pytest.mark.parametrize("n", [100_000, 1_000_000])
@pytest.mark.parametrize(("exponent", "kind"), [(2.5, "integer"), (2.5, "unit"), (2.3, "integer")])
def test_large_sparse_graphs(benchmark, report, quick, n, exponent, kind):
    if quick and (n, exponent, kind) != (100_000, 2.5, "integer"):
        pytest.skip("not in the quick subset")
    edges = heavy_tailed_edges(n, 10 * n, exponent)
    weights = np.random.default_rng(1).integers(1, 201 if kind == "integer" else 2, n)

    def build_and_solve():
        return fc.max_weight_clique(fc.Graph.from_edges(n, edges, weights=weights))

    best = benchmark.pedantic(build_and_solve, rounds=2)
    (matrix, first), (_, second) = (timed(symmetric_csr, n, edges) for _ in range(2))
    ours, peer = benchmark.stats["min"], min(first, second)
    among = matrix[best.vertices][:, best.vertices].toarray()
    assert best.optimal and (among | np.eye(len(among), dtype=bool)).all()

    tracemalloc.start()
    build_and_solve()
    peak = tracemalloc.get_traced_memory()[1] + edges.nbytes
    tracemalloc.stop()
    row = {"Vertices": f"{n:,}", "Edges": f"{len(edges):,}", "Degree law": f"{exponent}, {kind}"}
    row |= {"Clique": str(len(best.vertices)), "Build and solve": duration(ours)}
    row |= {"SciPy's CSR": duration(peer), "Ours over SciPy's": times(ours / peer)}
    row |= {"Peak with input": f"{peak / 1e6:.0f} MB", "Target": "at most 10×, 2 GB"}
    report("Cliques: heavy-tailed sparse graphs", row)

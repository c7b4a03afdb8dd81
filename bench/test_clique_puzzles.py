"""Unweighted graphs: those with a hidden partition, and the usual ones against MoMC."""

import numpy as np
import pytest

import fastclique as fc
from bench import clique_peers as peers
from bench.clique_graphs import random_graph
from bench.graph_families import constraints, labels
from bench.independent_peers import highs_by_edges
from bench.timing import duration, timed, times

LIMIT = 5.0
PUBLISHED = {"frb30-15-1": 30, "gen400_p0.9_55": 55}
USUAL = ["brock200_1", "p_hat300-3", "p_hat700-2", "san400_0.7_1", (400, 0.5), (200, 0.9)]


@pytest.fixture(scope="module")
def allowance():
    """Two solves by HiGHS of `labels(600)`, which stands for the speed of the machine."""
    return 2 * highs_by_edges(labels(600, 0), 60).seconds


@pytest.fixture
def compare(tmp_path):
    """Our answer, our time to read and solve, and the cells of a row."""

    def run(name, graph):
        path = peers.write_dimacs(tmp_path / "graph.clq", graph, None)
        runs = [timed(lambda: fc.max_weight_clique(fc.read_graph(path))) for _ in range(2)]
        best, ours = min(runs, key=lambda each: each[1])
        members = np.subtract(best.vertices, fc.read_graph(path).labels[0])
        assert (
            best.optimal and 2 * graph.subgraph(members).edge_count == best.weight**2 - best.weight
        )
        row = {"Graph": name, "fastclique": duration(ours)}
        if (peer := peers.momc(path, LIMIT)) is not None:
            assert peer.weight in (None, best.weight)
            over = "over " if peer.weight is None else ""
            row |= {
                "MoMC": over + duration(peer.seconds),
                "Ratio": over + times(peer.seconds / ours),
            }
        return best, ours, row

    return run


def published(request, name):
    path = request.getfixturevalue("data") / "graphs" / f"{name}.clq.gz"
    if not path.exists():
        pytest.skip(f"needs {path.name}")
    graph = fc.read_graph(path)
    return fc.Graph(graph.adjacency)


@pytest.mark.parametrize("case", [*range(8), *PUBLISHED])
def test_hidden_partitions(compare, allowance, report, quick, request, case):
    """A clique of `constraints` has one value of each variable at most, and one has them all."""
    if quick and case != 0:
        pytest.skip("not in the quick subset")
    if case in PUBLISHED:
        best, ours, row = compare(case, published(request, case))
    else:
        best, ours, row = compare(f"constraints(30, 15), seed {case}", constraints(30, 15, case))
    row["Two HiGHS solves of labels(600)"] = duration(allowance)
    report("Cliques: hidden partitions, read and solved", row)
    assert best.weight == PUBLISHED.get(case, 30) and ours <= allowance


@pytest.mark.parametrize("case", USUAL, ids=str)
def test_other_unweighted_graphs(compare, report, quick, request, case):
    if quick:
        pytest.skip("not in the quick subset")
    if isinstance(case, str):
        *_, row = compare(case, published(request, case))
    else:
        *_, row = compare("random {}, {}".format(*case), random_graph(*case, "unit"))
    report("Cliques: other unweighted graphs, read and solved", row)

"""Independent sets of sparse graphs, and the cliques that reduce to them, against their peers."""

import tracemalloc
from functools import cache
from itertools import product
from statistics import geometric_mean

import numpy as np
import pytest

import fastclique as fc
from bench import clique_peers
from bench import graph_families as families
from bench import independent_peers as peers
from bench.timing import duration, timed, times

LIMIT = 10.0  # seconds, for each run of a peer
CONFLICTS = {
    "disks": lambda n, seed: families.disks(n, 8, seed),
    "labels": lambda n, seed: families.labels(n // 4, seed),
    "links": families.links,
}


def fastest(search, graph, repeats=3, **options):
    """Compiling, if there is any, falls in a run that is not the fastest."""
    return min((timed(search, graph, **options) for _ in range(repeats)), key=lambda run: run[1])


def check(graph, best, *answers):
    """Our set is real, and every peer's set and bound agree with ours."""
    chosen = graph.subgraph(best.vertices)
    assert (chosen.edge_count, chosen.weights.sum()) == (0, best.weight)
    for answer in filter(None, answers):
        assert answer.weight <= best.bound and best.weight <= answer.bound


def against(answer, seconds):
    if answer is None:
        return "not run"
    over = "" if answer.proved else "over "
    return f"{over}{duration(answer.seconds)} ({over}{times(answer.seconds / seconds)})"


@cache
def highs(family, n, seed):
    """The faster of its two formulations."""
    graph = CONFLICTS[family](n, seed)
    strong = peers.highs_by_cliques(graph, LIMIT)
    plain = peers.highs_by_edges(graph, strong.seconds)
    return plain if plain.proved and plain.seconds < strong.seconds else strong


def test_matching_graphs_take_half_the_time_of_numpy_and_highs(report, quick):
    cases = product([1000, 2000, 5000], [0.3, 0.6, 0.85, 0.95], [0.04, 0.06])
    ratios = []
    for seed, (n, outliers, tolerance) in enumerate(list(cases)[: 8 if quick else None]):
        graph = families.matches(n, outliers, seed, tolerance)
        best, seconds = fastest(fc.max_weight_clique, graph)
        bits = np.unpackbits(graph.adjacency.view(np.uint8), axis=1, count=n, bitorder="little")
        peer = peers.numpy_and_highs(bits.view(bool), LIMIT)
        if peer.seconds < 0.1:
            peer = min(peer, peers.numpy_and_highs(bits.view(bool), LIMIT), key=lambda a: a.seconds)
        row = {"Matches": f"{n:,}", "Outliers": f"{outliers:.0%}", "Tolerance": f"{tolerance}"}
        row |= {"Clique": f"{best.weight:,}", "fastclique": duration(seconds)}
        report("Matching graphs", row | {"NumPy and HiGHS": against(peer, seconds)})
        check(graph.complement(), best, peer)
        assert best.optimal
        ratios.append(peer.seconds / seconds)
    assert min(ratios) >= 2


def test_conflict_graphs_take_a_tenth_of_the_time_of_highs(report, quick, tmp_path):
    title, ratios = "Independent sets of conflict graphs; HiGHS on its faster formulation", []
    sizes = [(2000, 0)] if quick else [(2000, 0), (2000, 1), (3500, 2), (5000, 0), (5000, 1)]
    for family, (n, seed) in product(CONFLICTS, sizes):
        graph = CONFLICTS[family](n, seed)
        best, seconds = fastest(fc.max_weight_independent_set, graph)
        peer, kamis = highs(family, n, seed), peers.kamis(graph, tmp_path, LIMIT)
        row = {"Graph": f"{family}, {graph.n:,} vertices, seed {seed}"}
        row |= {"fastclique": duration(seconds), "HiGHS": against(peer, seconds)}
        report(title, row | {"KaMIS": against(kamis, seconds)})
        check(graph, best, peer, kamis)
        assert best.optimal
        ratios.append(peer.seconds / seconds)
    report(title, {"Graph": "geometric mean", "HiGHS": times(geometric_mean(ratios))})
    assert geometric_mean(ratios) >= 10 and min(ratios) >= 1


@pytest.mark.parametrize("family", CONFLICTS)
def test_large_conflict_graphs_have_a_small_gap_in_linear_memory(family, report, quick, tmp_path):
    if quick:
        pytest.skip("not in the quick subset")
    graph, allowed = CONFLICTS[family](100_000, 0), 10 * highs(family, 5000, 0).seconds
    best, seconds = fastest(fc.max_weight_independent_set, graph, 2, time_limit=allowed)
    bytes_each = [
        peak_bytes(each) / each.edge_count for each in (CONFLICTS[family](25_000, 0), graph)
    ]
    kamis, gap = peers.kamis(graph, tmp_path, LIMIT), best.bound / best.weight - 1
    row = {"Graph": family, "Edges": f"{graph.edge_count:,}", "Gap": f"{gap:.2%}"}
    row |= {"fastclique": duration(seconds), "Allowed": duration(allowed)}
    row |= {"Bytes an edge, at 25,000 and 100,000": "{:.0f}, {:.0f}".format(*bytes_each)}
    report("Conflict graphs of 100,000 vertices", row | {"KaMIS": against(kamis, seconds)})
    check(graph, best, kamis)
    assert gap < 0.01 and bytes_each[1] < 1.5 * bytes_each[0]


def peak_bytes(graph):
    tracemalloc.start()
    fc.max_weight_independent_set(graph, time_limit=LIMIT)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


@pytest.mark.parametrize(("n", "degree"), [(2000, 16), (1500, 24), (800, 40)])
def test_crowded_disks_are_no_slower_than_highs(n, degree, report, quick, tmp_path):
    if quick:
        pytest.skip("not in the quick subset")
    graph = families.disks(n, degree, seed=0)
    best, seconds = fastest(fc.max_weight_independent_set, graph, 2, time_limit=LIMIT)
    peer, kamis = peers.highs_by_cliques(graph, LIMIT), peers.kamis(graph, tmp_path, LIMIT / 2)
    row = {"Graph": f"{n:,} disks of degree {degree}", "fastclique": duration(seconds)}
    row |= {"HiGHS": against(peer, seconds), "KaMIS": against(kamis, seconds)}
    report("Conflict graphs that need more than reductions", row)
    check(graph, best, peer, kamis)
    assert best.optimal and seconds <= peer.seconds


def test_steiner_graphs_are_level_with_trimble_or_proved(report, quick, tmp_path):
    title, graph = "Graphs of Steiner triple systems (MANN)", families.steiner(27, weighted=True)
    best, seconds = fastest(fc.max_weight_clique, graph)
    path = clique_peers.write_dimacs(tmp_path / "steiner.clq", graph, graph.weights)
    run, peer = clique_peers.trimble(path, LIMIT), peers.highs_by_cliques(graph.complement(), LIMIT)
    trimble = run and peers.Answer(run.weight or 0, run.weight or np.inf, run.seconds)
    row = {"Graph": "27 points, weighted", "Optimum": f"{best.weight:,}"}
    row |= {"fastclique": duration(seconds), "Trimble": against(trimble, seconds)}
    report(title, row | {"HiGHS": against(peer, seconds)})
    check(graph.complement(), best, peer, trimble)
    assert best.optimal and (trimble is None or seconds <= trimble.seconds)
    if not quick:
        graph = families.steiner(45)
        best, seconds = timed(fc.max_weight_clique, graph, time_limit=60)
        row = {"Graph": "45 points", "Optimum": f"{best.weight:,}", "fastclique": duration(seconds)}
        report(title, row)
        check(graph.complement(), best)
        assert (best.weight, best.optimal) == (345, True)  # the known optimum of MANN_a45

"""Counting and listing maximal cliques, against igraph's `maximal_cliques`."""

import igraph
import networkx as nx
import pytest

import fastclique as fc
from bench.timing import duration, timed, times

GRAPHS = {
    "karate club": nx.karate_club_graph,
    "random, 100 vertices, density 0.7": lambda: nx.gnp_random_graph(100, 0.7, seed=0),
    "random, 300 vertices, density 0.4": lambda: nx.gnp_random_graph(300, 0.4, seed=0),
    "random, 2,000 vertices, density 0.05": lambda: nx.fast_gnp_random_graph(2000, 0.05, seed=0),
    "11 parts of 3 vertices": lambda: nx.complete_multipartite_graph(*[3] * 11),
    "disks, 10,000 vertices": lambda: nx.random_geometric_graph(10_000, 0.03, seed=0),
    "power law, 50,000 vertices": lambda: nx.powerlaw_cluster_graph(50_000, 5, 0.5, seed=0),
}
CALLS = {
    "count_cliques": fc.count_cliques,
    "find_clique_blocks": lambda graph: sum(map(len, fc.find_clique_blocks(graph))),
    "find_cliques": lambda graph: sum(1 for _ in fc.find_cliques(graph)),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_maximal_cliques_against_igraph(report, quick, name):
    if quick and name != "11 parts of 3 vertices":
        pytest.skip("not in the quick subset")
    source = GRAPHS[name]()
    ours = fc.Graph.from_edges(len(source), list(source.edges))
    theirs = igraph.Graph(len(source), list(source.edges))
    expected = sorted(map(sorted, theirs.maximal_cliques()))
    assert sorted(clique.vertices for clique in fc.find_cliques(ours)) == expected
    count, rounds = len(expected), range(50 if len(expected) < 1000 else 2)
    del source, expected

    peer = min(timed(theirs.maximal_cliques)[1] for _ in rounds)
    row = {"Graph": name, "Maximal cliques": f"{count:,}", "igraph": duration(peer)}
    for column, call in CALLS.items():
        answers, seconds = zip(*(timed(call, ours) for _ in rounds), strict=True)
        assert set(answers) == {count}
        row[column] = times(peer / min(seconds))
    report("Maximal cliques: igraph's time over ours (target: above 1× to count or in blocks)", row)

import itertools
import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fastclique as fc
from fastclique.clique._listing import ranking

KINDS = [
    st.just(1),
    st.integers(-3, 9),
    st.integers(-(2**63), 2**63 - 1),
    st.sampled_from([0.1, 0.2, 0.3, 0.7, 0.0]),
    st.floats(-1e300, 1e300),
    st.sampled_from([0.4, 0.1, 1e18, -1e18, 5e-324]),
]


@st.composite
def problems(draw):
    n = draw(st.integers(1, 8))
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    joined = np.triu(rng.random((n, n)) < rng.choice([0.2, 0.5, 0.9]), 1)
    weights = draw(st.lists(draw(st.sampled_from(KINDS)), min_size=n, max_size=n))
    return fc.Graph.from_edges(n, np.argwhere(joined), weights), draw(st.none() | st.integers(0, 4))


def brute_force(graph, size):
    """Each wanted clique with its weight, and the weight of the heaviest clique of all."""
    edges, weights = set(map(tuple, graph.edges().tolist())), graph.weights.tolist()
    cliques = {
        members: type(weights[0])(sum(Fraction(weights[v]) for v in members))
        for count in (range(graph.n + 1) if size is None else [size])
        for members in itertools.combinations(range(graph.n), count)
        if edges.issuperset(itertools.combinations(members, 2))
    }
    wanted = {c: w for c, w in cliques.items() if not any(set(c) < set(d) for d in cliques)}
    return wanted, max(cliques.values(), default=None)


def pairs(cliques):
    return sorted((tuple(clique.vertices), clique.weight) for clique in cliques)


@given(problem=problems(), place=st.integers(0, 99), nudge=st.booleans())
def test_exactly_the_cliques_from_the_least_weight_up_are_listed(backend, problem, place, nudge):
    graph, size = problem
    wanted, best = brute_force(graph, size)
    listed = list(fc.find_cliques(graph, size=size))
    assert pairs(listed) == sorted(wanted.items())
    assert all(clique.bound >= best and not clique.optimal for clique in listed)
    assert fc.count_cliques(graph, size=size) == len(wanted)
    least = [*wanted.values(), 0][place % (len(wanted) + 1)]
    least = math.nextafter(least, math.inf) if nudge else least
    heavy = sorted(pair for pair in wanted.items() if pair[1] >= least)
    assert pairs(fc.find_cliques(graph, min_weight=least, size=size)) == heavy
    assert fc.count_cliques(graph, min_weight=least, size=size) == len(heavy)


@given(problem=problems(), count=st.integers(0, 6))
def test_the_heaviest_cliques_come_first_and_only_the_best_is_optimal(backend, problem, count):
    graph, size = problem
    wanted, best = brute_force(graph, size)
    ranked = fc.heaviest_cliques(graph, count=count, size=size)
    assert [clique.weight for clique in ranked] == sorted(wanted.values(), reverse=True)[:count]
    assert len(dict(pairs(ranked))) == len(ranked) and set(pairs(ranked)) <= set(wanted.items())
    assert all(clique.bound >= best for clique in ranked)
    assert all(clique.weight == best for clique in ranked if clique.optimal)
    if ranked and graph.weights.min() >= 0:
        assert ranked[0].optimal


def hub(n):
    """Neighbourhoods that pass a word's end on both sides of their root."""
    graph = nx.complete_bipartite_graph(n, n + 2)
    graph.add_edges_from(nx.gnm_random_graph(2 * n + 2, n, seed=n).edges)
    graph.add_nodes_from(range(2 * n + 2, 3 * n))
    return graph


@pytest.mark.parametrize(
    "graph",
    [
        *(hub(n) for n in (63, 64, 65)),
        *(nx.complement(nx.gnm_random_graph(n, 9, seed=n)) for n in (63, 64, 65, 128, 129)),
        nx.powerlaw_cluster_graph(2000, 4, 0.6, seed=0),
        nx.gnp_random_graph(70, 0.6, seed=0),
    ],
    ids=str,
)
def test_larger_graphs_agree_with_networkx(graph, monkeypatch):
    weights = np.random.default_rng(0).integers(1, 50, len(graph))
    expected = sorted((tuple(sorted(c)), weights[c].sum()) for c in nx.find_cliques(graph))
    by_label = dict(enumerate(weights))
    assert pairs(fc.find_cliques(graph, by_label)) == expected
    assert fc.count_cliques(graph, size=3) == sum(nx.triangles(graph).values()) // 3
    heaviest = sorted((weight for _, weight in expected), reverse=True)
    for work in (0, 10**12):
        monkeypatch.setattr(ranking, "_OWN_WORK", work)
        for count in (1, 40):
            ranked = fc.heaviest_cliques(graph, by_label, count=count)
            assert [clique.weight for clique in ranked] == heaviest[:count]


def test_answers_are_in_the_graphs_own_labels(backend):
    graph = nx.Graph([("ann", "bob"), ("bob", (1, 2))])
    weights = {"ann": 1, "bob": 2, (1, 2): 5}
    assert [c.vertices for c in fc.heaviest_cliques(graph, weights)] == [
        ["bob", (1, 2)],
        ["ann", "bob"],
    ]
    assert [c.vertices for c in fc.find_cliques(graph, weights, min_weight=4)] == [["bob", (1, 2)]]


def test_the_first_of_astronomically_many_cliques_come_at_once():
    graph = nx.complete_multipartite_graph(*[3] * 60)
    first = list(itertools.islice(fc.find_cliques(graph), 10_000))
    assert len({tuple(clique.vertices) for clique in first}) == 10_000
    assert [clique.weight for clique in fc.heaviest_cliques(graph, count=3)] == [60] * 3


def test_an_early_stop_keeps_the_best_so_far_and_a_valid_bound(monkeypatch):
    graph = fc.as_graph(nx.gnp_random_graph(300, 0.9, seed=0))
    stopped = fc.heaviest_cliques(graph, count=2, time_limit=0)
    assert [clique.status for clique in stopped] == ["time_limit"] * 2
    assert stopped[0].bound > 60

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(ranking.Watch, "report", interrupt)
    with pytest.raises(fc.SearchInterrupted) as stop:
        fc.heaviest_cliques(graph, count=2)
    assert pairs(stop.value.result) == pairs(stopped)


def test_a_graph_without_vertices_has_no_maximal_clique(backend):
    empty = fc.Graph.from_edges(0, [])
    assert list(fc.find_cliques(empty)) == fc.heaviest_cliques(empty) == []
    assert (fc.count_cliques(empty), fc.count_cliques(empty, size=0)) == (0, 1)


@pytest.mark.parametrize(
    ("call", "fault"),
    [
        (fc.find_cliques, {"min_weight": math.nan}),
        (fc.find_cliques, {"min_weight": "3"}),
        (fc.find_clique_blocks, {"size": -1}),
        (fc.count_cliques, {"size": 1.5}),
        (fc.heaviest_cliques, {"count": -1}),
        (fc.heaviest_cliques, {"time_limit": -1}),
    ],
)
def test_a_bad_argument_is_named_at_the_call(call, fault):
    with pytest.raises(ValueError, match=next(iter(fault))):
        call(np.ones((2, 2)), **fault)

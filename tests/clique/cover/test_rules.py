"""Each reduction keeps the optimum, and a heaviest set of what is left lifts to a heaviest set."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fastclique as fc
from bench import graph_families
from fastclique._graphs.graph import graph_of
from fastclique.clique._cover.crown import crown
from fastclique.clique._cover.reduction import BOLD, GENTLE, Reduction, Rules
from fastclique.reference.independent import Conflicts
from tests.clique.cover.helpers import finish, graphs, lists, optimum, random_graph, weigh

NO_STRUCTIONS = Rules(0, 1)


def assert_keeps_optimum(graph, reduction, best):
    left = graph_of(*reduction.remainder())
    weight, members = optimum(left)
    lifted, claimed = reduction.completed(reduction.live()[list(members)])
    assert reduction.ws.certain + weight == claimed == weigh(graph, lifted) == best
    assert reduction.ws.total == sum(left.weights.tolist())
    assert best <= reduction.quick_bound() <= reduction.ws.certain + reduction.ws.total < 2**63


@settings(max_examples=150)
@given(graphs(), st.sampled_from([NO_STRUCTIONS, GENTLE, BOLD]))
def test_every_single_step_of_the_kernel_keeps_the_optimum(graph, rules):
    reduction, (best, _), changes = Reduction(*lists(graph), rules), optimum(graph), 0
    while not reduction.advance(1):
        if reduction.ws.trail_top > changes:
            changes = reduction.ws.trail_top
            assert_keeps_optimum(graph, reduction, best)


@settings(max_examples=60)
@given(graphs(least=18, most=26, degrees=(6, 9, 12)), st.sampled_from([2, 12]))
def test_structions_on_trial_keep_the_optimum_whether_they_stand_or_not(graph, growth):
    reduction, (best, _) = Reduction(*lists(graph), GENTLE), optimum(graph)
    reduction.advance(10**9)
    left, reduction.ws.growth = reduction.ws.left, growth
    while not reduction.advance(40_000):
        assert_keeps_optimum(graph, reduction, best)
    assert_keeps_optimum(graph, reduction, best)
    assert reduction.ws.left <= left


# The weights of new vertices and the edges among them; which are tied to the same two vertices
# of a graph that no rule reduces; the rules; and the most new vertices that may be left.
GADGETS = {
    "a heavy vertex": ([25], [], [0], NO_STRUCTIONS, -2),
    "a dominated vertex": ([5, 5], [(0, 1)], [0, 1], NO_STRUCTIONS, 1),
    "a light leaf": ([1, 9], [(0, 1)], [1], NO_STRUCTIONS, 1),
    "a simplicial vertex": ([1, 4, 6], [(0, 1), (0, 2), (1, 2)], [1, 2], NO_STRUCTIONS, 1),
    "twins": ([3, 4], [], [0, 1], NO_STRUCTIONS, 1),
    "a fold": ([10], [], [0], GENTLE, -1),
}


@pytest.mark.parametrize("name", GADGETS)
def test_the_kernel_applies_each_rule(name):
    weights, edges, tied, rules, most = GADGETS[name]
    frame = nx.dodecahedral_graph()
    assert not frame.has_edge(0, 15)
    edges = [*frame.edges, *(20 + np.array(edges)), *((20 + v, u) for v in tied for u in (0, 15))]
    graph = fc.Graph.from_edges(20 + len(weights), edges, [10] * 20 + weights)
    reduction = Reduction(*lists(graph), rules)
    while reduction.ws.left > 20 + most:
        assert not reduction.advance(1)
    assert_keeps_optimum(graph, reduction, optimum(graph)[0])


def test_a_struction_reduces_a_graph_that_no_other_rule_does():
    graph = graph_families.steiner(9).complement()
    gentle, bold = Reduction(*lists(graph), GENTLE), Reduction(*lists(graph), BOLD)
    assert gentle.advance(10**9) and bold.advance(10**9)
    assert bold.ws.left < gentle.ws.left == graph.n


@pytest.mark.parametrize("rule", ["outweigh", "replace", "transfer", "merge_twin", "struction"])
def test_each_rule_of_the_twin_keeps_the_optimum(rule):
    applied = []

    @given(graphs(most=12))
    def check(graph):
        twin = Conflicts.of(graph)
        applied.append(any(getattr(twin, rule)(v) for v in range(graph.n)))
        names = list(twin.weights)
        edges = [(i, names.index(u)) for i, v in enumerate(names) for u in twin.adjacent[v]]
        weight, members = optimum(fc.Graph.from_edges(len(names), edges, [*twin.weights.values()]))
        lifted = twin.lift({names[i] for i in members})
        assert twin.certain + weight == weigh(graph, lifted) == optimum(graph)[0]
        assert twin.bound() >= weight

    check()
    assert sum(applied) >= 5


@given(graphs())
def test_a_crown_is_part_of_a_heaviest_set(graph):
    taken = finish(crown(*lists(graph))).tolist()
    near = {*taken, *(u for v in taken for u in graph.neighbours(v).tolist())}
    kept = np.array([v for v in range(graph.n) if v not in near], int)
    rest = graph_of(graph._storage.subgraph(kept), graph.weights[kept])
    assert weigh(graph, taken) + optimum(rest)[0] == optimum(graph)[0]


@given(graphs())
def test_the_crown_of_a_bipartite_graph_is_a_heaviest_set(graph):
    graph = graph.without_edges([edge for edge in graph.edges() if edge.sum() % 2 == 0])
    assert weigh(graph, finish(crown(*lists(graph)))) == optimum(graph)[0]


def test_the_leaves_of_a_hub_take_linear_work():
    n = 50_000
    star = fc.Graph.from_edges(n, np.c_[np.zeros(n, int), np.arange(n)], [2 * n] + [1] * (n - 1))
    reduction = Reduction(*lists(star), BOLD)
    assert reduction.advance(200 * n)
    assert (reduction.ws.left, reduction.ws.certain) == (0, 2 * n)


def test_tables_grow_when_structions_need_room():
    graph = random_graph(1500, 4, 100, seed=0)
    reduction = Reduction(*lists(graph), Rules(12, -3))
    limit = reduction.ws.vertex_limit
    reduction.advance(30_000_000)
    members, weight = reduction.completed(reduction.greedy_order())
    assert reduction.ws.vertex_limit > limit
    assert weigh(graph, members) == weight

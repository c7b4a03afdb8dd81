"""Each method on its own: a good set from another would hide a bound that prunes too much."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fastclique as fc
from bench import graph_families
from fastclique.clique._cover import shrinking, solve, tree
from fastclique.clique._cover.components import connected_parts
from fastclique.clique._cover.crowded import as_clique
from fastclique.clique._cover.goal import Goal
from fastclique.clique._cover.local import LocalSearch
from fastclique.clique._cover.pricing import Pricing
from fastclique.clique._cover.reduction import Rules
from fastclique.reference.independent import max_weight_independent_set
from tests.clique.cover.helpers import graphs, lists, optimum, random_graph, weigh


def open_goal(graph, floor=0):
    return Goal(sum(graph.weights.tolist()), floor)


def largest_part(graph):
    kept = connected_parts(lists(graph)[0])[-1]
    part = graph.subgraph(kept)
    return fc.Graph(part.adjacency, part.weights)


def follow(graph, goal, steps, best):
    """At every pause the set is real and the bound valid, and in the end they meet."""
    ceiling, checked = goal.ceiling, None
    for _ in goal.pursue(steps):
        assert goal.weight <= best <= goal.ceiling <= ceiling
        if goal.members is not checked:
            assert weigh(graph, goal.members) == goal.weight
        ceiling, checked = goal.ceiling, goal.members
    assert goal.is_met
    assert goal.record == max(best, goal.floor)


def by_engine(graph):
    goal = open_goal(graph)
    for _ in as_clique(goal, *lists(graph), 1):
        pass
    return weigh(graph, goal.members)


@settings(max_examples=60)
@given(graphs(30, 70, (4, 6, 9)), st.sampled_from([1, 1, 3]), st.sampled_from([None, -1, 0]))
def test_branching_finds_the_optimum_and_bounds_it_at_every_pause(graph, workers, shortfall):
    graph = largest_part(graph)
    best = by_engine(graph)
    goal = open_goal(graph, 0 if shortfall is None else best + shortfall)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tree, "SLICE", 2000 * workers**2)
        follow(graph, goal, tree.branch_and_reduce(goal, *lists(graph), workers), best)


@pytest.mark.parametrize("seed", range(8))
def test_parts_that_a_branch_leaves_add_up_while_the_floor_rises(seed, monkeypatch):
    blobs = [random_graph(25, 7, 30, (seed, i)) for i in range(4)]
    edges = [blob.edges() + 25 * i for i, blob in enumerate(blobs)]
    spokes = np.c_[np.full(25, 100), np.arange(0, 100, 4)]
    weights = np.concatenate([*(blob.weights for blob in blobs), [60]])
    graph = largest_part(fc.Graph.from_edges(101, np.concatenate([*edges, spokes]), weights))
    goal, best = open_goal(graph), max_weight_independent_set(graph).weight
    monkeypatch.setattr(tree, "SLICE", 1000)

    def rising():
        for work in tree.branch_and_reduce(goal, *lists(graph), 1):
            yield work
            goal.floor = min(goal.floor + best // 40, best - 1)

    follow(graph, goal, rising(), best)


def test_the_bound_falls_as_branches_close(monkeypatch):
    graph = graph_families.steiner(27).complement()
    goal = open_goal(graph)
    monkeypatch.setattr(tree, "SLICE", 200_000)
    bounds = {goal.ceiling for _ in tree.branch_and_reduce(goal, *lists(graph), 1)}
    assert len(bounds) > 8
    assert min(bounds) == goal.weight == 126


@given(graphs())
def test_prices_bound_every_set_and_strike_out_no_vertex_of_the_heaviest(graph):
    (best, members), goal, pricing = optimum(graph), open_goal(graph), Pricing(*lists(graph))
    for _ in pricing.run(goal):
        assert goal.ceiling >= best
    assert goal.ceiling >= best
    assert pricing.useful(best - 1)[list(members)].all()


def test_prices_come_within_a_few_percent_on_disks():
    graph = graph_families.disks(1000, 12, seed=0)
    best = fc.max_weight_independent_set(graph).weight
    goal = open_goal(graph, best)
    for _ in Pricing(*lists(graph)).run(goal):
        pass
    assert best <= goal.ceiling < 1.02 * best


@given(graphs())
def test_local_search_finds_the_optimum_of_a_small_graph(graph):
    goal = open_goal(graph)
    for _ in LocalSearch(goal, *lists(graph), np.arange(graph.n)).run(1_000_000):
        pass
    assert weigh(graph, goal.members) == goal.weight == optimum(graph)[0]


@settings(max_examples=40)
@given(graphs(20, 50, (3, 5, 8)), st.sampled_from([2, 40]))
def test_branching_on_prices_finds_the_optimum_without_help(graph, deepest):
    goal, best = open_goal(graph), by_engine(graph)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shrinking, "BOLD", Rules(0, 1))
        patch.setattr(shrinking, "_GROWTHS", ())
        for name, value in {"_SMALL_PART": 0, "_LOCAL_WORK": 0, "_DEEPEST": deepest}.items():
            patch.setattr(solve, name, value)
        follow(graph, goal, solve.solve(goal, *lists(graph), solve.Nesting(1, 0, 0, True)), best)


@settings(max_examples=25)
@given(st.lists(graphs(40, 110, (5, 7, 12)), min_size=1, max_size=3))
def test_the_whole_method_adds_up_the_optima_of_the_parts(parts):
    parts = [part.with_weights(part.weights // 4 + 1) for part in parts]
    starts = np.cumsum([0, *(part.n for part in parts)])
    edges = np.concatenate([part.edges() + at for part, at in zip(parts, starts, strict=False)])
    graph = fc.Graph.from_edges(starts[-1], edges, np.concatenate([p.weights for p in parts]))
    goal = open_goal(graph)
    follow(
        graph, goal, solve.solve(goal, *lists(graph), solve.Nesting(1)), sum(map(by_engine, parts))
    )

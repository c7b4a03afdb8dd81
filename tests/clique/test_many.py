import signal
import threading

import networkx as nx
import numpy as np
import pytest

import fastclique as fc
from fastclique.clique import _many
from tests.clique.engine_helpers import random_matrix


def mixture():
    rng = np.random.default_rng(0)
    graphs = []
    for seed, n in enumerate([*rng.integers(12, 30, 280), 70, 70, 130, 300]):
        weights = [None, rng.integers(-3, 9, n), rng.normal(size=n) ** 5][seed % 3]
        graphs.append(fc.as_graph(random_matrix(n, min(0.6, 15 / n), seed), weights))
    return graphs


@pytest.mark.parametrize("size", [None, 0, 2])
def test_each_answer_is_that_of_a_single_call_on_any_workers(backend, size):
    graphs = mixture()[-20 if backend == "reference" else 0 :]
    expected = [fc.max_weight_clique(graph, size=size) for graph in graphs]
    for workers in (1, 3):
        assert fc.max_weight_clique_many(iter(graphs), size=size, workers=workers) == expected


def test_graphs_and_weights_come_in_any_form():
    path = nx.path_graph("abc")
    nx.set_node_attributes(path, {"a": 1, "b": 1, "c": 4}, "score")
    assert fc.max_weight_clique_many([path, path], "score")[1].vertices == ["b", "c"]
    stack, weights = np.ones((2, 3, 3)), np.array([[1, 2, 3], [1, -1, 1]])
    assert [best.weight for best in fc.max_weight_clique_many(stack, weights)] == [6, 2]
    assert [best.weight for best in fc.max_weight_clique_many([[], [], path], 1)] == [0, 0, 2]
    assert fc.max_weight_clique_many([], workers=2) == []


def test_the_time_limit_is_for_each_graph():
    hard, easy = random_matrix(400, 0.9, 0), random_matrix(20, 0.5, 0)
    found = fc.max_weight_clique_many([hard, easy, hard], time_limit=0.01, workers=2)
    assert [best.status for best in found] == ["time_limit", "optimal", "time_limit"]


@pytest.mark.parametrize("workers", [1, 2])
def test_an_error_names_the_first_graph_that_has_one(workers):
    full, empty = np.ones((3, 3)), np.zeros((70, 70))
    with pytest.raises(fc.InfeasibleError, match=r"graphs\[1\]: .*no clique of 3"):
        fc.max_weight_clique_many([full, empty, np.eye(3), empty], size=3, workers=workers)
    with pytest.raises(ValueError, match=r"graphs\[1\]: weights must have shape \(3,\)"):
        fc.max_weight_clique_many([full, full], [[1, 2, 3], [1]], workers=workers)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([nx.path_graph(3)], "For one graph, use max_weight_clique"),
        ([fc.Graph.from_edges(1, [])], "For one graph"),
        ([np.ones((3, 3))], r"graphs\[0\]: An adjacency matrix must be square"),
        ([np.ones((2, 3, 3)), [1, 2, 3]], "weights has 3 entries for 2 graphs"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        fc.max_weight_clique_many(*arguments)


def test_ctrl_c_stops_the_other_threads_in_the_middle_of_their_searches(monkeypatch):
    threads, has_begun, answer = threading.active_count(), threading.Event(), _many.answer

    def press_once_another_searches(*arguments):
        if threading.current_thread() is threading.main_thread():
            assert has_begun.wait(60)
            signal.raise_signal(signal.SIGINT)
        has_begun.set()
        return answer(*arguments)

    monkeypatch.setattr(_many, "answer", press_once_another_searches)
    with pytest.raises(KeyboardInterrupt) as stop:
        fc.max_weight_clique_many([random_matrix(500, 0.9, 0)] * 4, workers=2)
    assert type(stop.value) is KeyboardInterrupt and threading.active_count() == threads

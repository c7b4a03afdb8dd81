import inspect
import warnings

import networkx as nx
import numpy as np
import pytest
from networkx.algorithms.tests import test_max_weight_clique as theirs

from _fastclique_networkx import backend_info
from fastclique.clique._networkx_backend import interface

THEIR_TESTS = [name for name in vars(theirs.TestMaximumWeightClique) if name.startswith("test")]


@pytest.fixture
def preferred(monkeypatch):
    """Make NetworkX send its plain calls to us. The list gains an item at each."""
    calls, solve = [], interface.max_weight_clique

    def counted(*arguments, **options):
        calls.append(arguments)
        return solve(*arguments, **options)

    monkeypatch.setattr(interface, "max_weight_clique", counted)
    monkeypatch.setattr(interface, "should_run", lambda *_: True)
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["fastclique"])
    return calls


def weighted_path(*weights):
    graph = nx.path_graph("abc")
    nx.set_node_attributes(graph, dict(zip("abc", weights, strict=True)), "weight")
    return graph


@pytest.mark.parametrize("name", THEIR_TESTS)
def test_networkx_s_own_tests_pass_on_our_solver(backend, preferred, name):
    getattr(theirs.TestMaximumWeightClique(), name)()
    assert preferred


def test_the_answer_is_networkx_s_pair_of_nodes_and_a_plain_integer():
    graph = weighted_path(np.int8(100), np.uint64(100), 1)
    nodes, weight = nx.max_weight_clique(graph, backend="fastclique", workers=2)
    assert (nodes, weight, type(weight)) == (["a", "b"], 200, int)


def test_no_attribute_means_ones_even_when_the_nodes_have_weights():
    assert nx.max_weight_clique(weighted_path(5, 6, 7), None, backend="fastclique")[1] == 2


def test_a_weight_changed_in_place_is_seen_at_the_next_call_without_a_warning():
    graph = weighted_path(5, 1, 2)
    assert nx.max_weight_clique(graph, backend="fastclique") == (["a", "b"], 6)
    graph.nodes["c"]["weight"] = 9
    with warnings.catch_warnings(action="error"):
        assert nx.max_weight_clique(graph, backend="fastclique") == (["b", "c"], 10)


def test_a_view_of_a_graph_is_solved_as_it_appears():
    view = weighted_path(5, 1, 2).subgraph("bc")
    assert nx.max_weight_clique(view, backend="fastclique") == (["b", "c"], 3)


def test_float_weights_are_refused_as_in_networkx_with_a_pointer_to_our_own_call():
    with pytest.raises(ValueError, match=r"fastclique\.max_weight_clique takes floats"):
        nx.max_weight_clique(weighted_path(1, 2.5, 3), backend="fastclique")


@pytest.mark.parametrize("heavy", [2**62, 2**70])
def test_sums_beyond_64_bits_are_handed_back_to_networkx(preferred, heavy):
    assert nx.max_weight_clique(weighted_path(heavy, heavy, 1))[1] == 2 * heavy
    assert preferred


def test_a_graph_pickled_by_networkx_3_2_has_no_cache_and_is_solved():
    graph = weighted_path(5, 1, 2)
    del graph.__networkx_cache__
    assert nx.max_weight_clique(graph, backend="fastclique") == (["a", "b"], 6)


def test_under_a_priority_only_graphs_that_repay_loading_come_to_us(monkeypatch):
    monkeypatch.setattr(interface, "max_weight_clique", lambda *_, **__: "ours")
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["fastclique"])
    assert nx.max_weight_clique(nx.karate_club_graph(), None)[1] == 5
    assert nx.max_weight_clique(G=nx.complete_graph(50), weight=None) == "ours"
    assert nx.max_weight_clique(nx.karate_club_graph(), None, backend="fastclique") == "ours"


def test_the_back_end_s_description_names_the_parameters_that_it_adds():
    ours, own = (inspect.signature(each.max_weight_clique).parameters for each in (interface, nx))
    described = backend_info()["functions"]["max_weight_clique"]["additional_parameters"]
    assert {line.split()[0] for line in described} == ours.keys() - own.keys()


def test_networkx_finds_the_description():
    assert nx.utils.backends.backend_info["fastclique"]["functions"] == backend_info()["functions"]

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fastclique as fc
from fastclique._graphs.storage import store_edges
from fastclique.files.graphs import _edges

N = 9
arc_lists = st.lists(st.tuples(*[st.integers(0, N - 1)] * 2), min_size=1, max_size=60)


@pytest.fixture(autouse=True)
def count_even_few_edges(monkeypatch):
    monkeypatch.setattr(_edges, "_worth_counting", lambda *_: True)


@given(arc_lists)
def test_counting_gives_the_edges_that_sorting_gives(arcs):
    counted, expected = (store(N, *np.array(arcs).T) for store in (_edges.stored, store_edges))
    for vertex in range(N):
        assert counted.neighbours(vertex).tolist() == expected.neighbours(vertex).tolist()


@given(arc_lists)
def test_arcs_are_stored_only_if_each_has_its_reverse(arcs):
    both = {*arcs, *(arc[::-1] for arc in arcs)}
    storage = _edges.stored_symmetric(N, *np.array([*arcs, *both]).T.copy(), fc.FormatError)
    assert storage.edges().tolist() == sorted([u, v] for u, v in both if u < v)
    if lone := {arc for arc in arcs if arc[::-1] not in arcs}:
        with pytest.raises(fc.FormatError) as refusal:
            _edges.stored_symmetric(N, *np.array(arcs).T.copy(), fc.FormatError)
        assert refusal.value.args == min(lone)

import gzip

import pytest

import fastclique as fc

PATH = "p edge 3 2\nn 1 99\ne 1 2\ne 2 3\n"


@pytest.mark.parametrize(
    "weights",
    [
        "5\n6\n7",
        "5 6 7\n",
        "# note\nweight\n5\n\n6\n7\n",
        "1 5\n2 6\n3 7\n",
        "3\t7\n1\t5\n2\t6\n1\t5\n",
        "vertex,weight\n1,5\n2,6\n3,7\n",
        "Weight,note,Node ID\n7,x,3\n5,y,1\n6,,2\n",
        "5 #first\n6\n7 %last\n",
        "n 1 5\nn 2 6\nn 3 7\n",
        "1;5\r\n2;6\r\n3;7\r\n".encode("utf-16"),
        gzip.compress(b"5\n6\n7\n"),
    ],
)
def test_a_second_file_replaces_the_graph_s_own_weights(read, weights):
    found = read(PATH, weights=weights).weights
    assert (found.tolist(), found.dtype) == ([5, 6, 7], "int64")


@pytest.mark.parametrize(
    "weights",
    [
        "1.5\n-2\n1e2\n",
        "1;1,5\n2;\N{MINUS SIGN}2\n3;100\n",
        "1 1,5\n2 -2\n3 100\n",
        "weight\n1,5\n-2,0\n100,0\n",
    ],
)
def test_floats_and_decimal_commas_are_not_truncated(read, weights):
    assert read(PATH, weights=weights).weights.tolist() == [1.5, -2, 100]


@pytest.mark.parametrize(
    ("edges", "weights", "expected"),
    [
        ("0 1\n1 2\n", "5\n6\n7\n", {0: 5, 1: 6, 2: 7}),
        ("1 2\n2 3\n", "5\n6\n7\n", {1: 5, 2: 6, 3: 7}),
        ("0 2\n", "5\n6\n7\n", {0: 5, 1: 6, 2: 7}),
        ("0 1\n", ",0\n0,5\n1,6\n", {0: 5, 1: 6}),
        ("4 9\n", "9 5\n1 6\n4 7\n", {1: 6, 4: 7, 9: 5}),
        ("ann bob\n", "name,weight\ncy,5\nbob,6\nann,7\n", {"ann": 7, "bob": 6, "cy": 5}),
    ],
)
def test_weights_follow_an_edge_list_s_labels_and_add_lone_vertices(read, edges, weights, expected):
    graph = read(edges, weights=weights)
    assert dict(zip(graph.labels.tolist(), graph.weights.tolist(), strict=True)) == expected
    assert graph.edges().tolist() == read(edges).edges().tolist()


@pytest.mark.parametrize(
    ("graph", "weights", "message"),
    [
        (PATH, "5\n6\n", "holds 2 weights, for 3 vertices"),
        (PATH, "", "holds 0 weights"),
        (PATH, "0 5\n1 6\n2 7\n", "line 1: vertex '0' is out of range"),
        (PATH, "1 5\n2 6\n", "no weight for vertex 3"),
        (PATH, "1 5\n2 6\n3 7\n1 8\n", "line 4: vertex 1 weighs 8 here, but 5 on line 1"),
        (PATH, "vertex,weight\n1,\n2,\n3,\n", "line 2: weight '' is not"),
        (PATH, "5\nnan\n7\n", "line 2: weight 'nan'"),
        (PATH, "1 5\n2\n3 7\n", "line 2: every line must hold"),
        (PATH, "1;1,250\n2;6\n3;7\n", "line 1: the comma in '1,250' could mark"),
        (PATH, "1;1,200.5\n2;6\n3;7\n", "line 1: weight '1,200.5' is not"),
        (PATH, "5\n#N/A\n6\n7\n", "line 2: #N/A shows that a spreadsheet's formula failed"),
        ("ann bob\n", "ann,5\nbob,6\nTotal,11\n", "line 3: 'Total' has no edge, and may be a sum"),
        ("ann bob\n", "ann,5\nbob,6\nBob,7\n", "line 3: 'Bob' has no edge, and may stand for"),
        ("0 1\n", "0\n5\n6\n", "does not show whose they are"),
        ("1 2\n", "5\n6\n7\n", "does not show whose they are"),
        ("ann bob\n", "5\n6\n", "does not show whose they are"),
    ],
)
def test_a_fault_names_the_weights_file_and_the_cause(read, graph, weights, message):
    with pytest.raises(fc.FormatError, match=rf"weights\.txt.*{message}"):
        read(graph, weights=weights)

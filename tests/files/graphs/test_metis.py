import pytest

import fastclique as fc


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("4 2\n3\n\n1 4\n3\n", [1, 1, 1, 1]),
        ("% note\n\n4 2 0\n3\n\n% between\n4\t1 \n3", [1, 1, 1, 1]),
        ("4 2\n3 3 1\n\n1 4\n3\n", [1, 1, 1, 1]),
        ("4 2 1\n3 9\n\n1 9 4 9\n3 9\n", [1, 1, 1, 1]),
        ("4 2 10\n5 3\n6\n\n7 1 4\n8 3\n", [5, 6, 7, 8]),
        ("4 2 011 1\n5 3 9\n6\n7 1 9 4 9\n8.5 3 9\n", [5, 6, 7, 8.5]),
        ("4 2 110\n2 5 3\n2 6\n2 7 1 4\n2 8 3\n", [5, 6, 7, 8]),
    ],
)
def test_each_format_code_gives_its_edges_and_weights(read, text, weights):
    graph = read(text, "a.graph")
    assert (graph.edges().tolist(), graph.weights.tolist()) == ([[1, 3], [3, 4]], weights)


def test_blank_lines_of_lone_vertices_may_be_missing_from_the_end(read):
    assert repr(read("4 1\n2\n1\n", format="metis")) == "Graph(4 vertices, 1 edge)"


def test_blank_lines_are_not_vertices_if_the_other_lines_are_enough(read):
    assert read("2 1\n\n2\n\n1\n\n", "a.metis").edges().tolist() == [[1, 2]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3 2\n2\n1 4\n2\n", "line 3: vertex 4 is out of range"),
        ("3 2\n1\n0 2\n1\n", "line 3: vertex 0 is out of range"),
        ("3 2\n2\n1 3\n", "line 3: the file ends here, before the line of vertex 3"),
        ("4 2\n2\n1\n", "line 3: the file ends here, after 1 of the 2 edges"),
        ("3 1 10\n5 2\n6 1\n", "line 3: the file ends here, after 2 of the 3 vertices"),
        ("3 2\n2 3\n1\n2\n", r"line 2: vertex 1 lists 3, but vertex 3 \(line 4\) does not"),
        ("2 1\n2\n1\n1\n", "line 4: the header declares only 2 vertices"),
        ("2 1 1\n2 5\n1\n", "line 3: each neighbour must be followed"),
        ("2 1 12\n", "line 1: the METIS format code"),
        ("2 1 10 2\n1 1 2\n1 1 1\n", "line 1: each vertex has several weights"),
        ("2\n", "line 1: a METIS header must read"),
        ("% nothing\n", "no METIS header"),
    ],
)
def test_a_fault_is_an_error_with_its_line(read, text, message):
    with pytest.raises(fc.FormatError, match=message):
        read(text, "a.graph")


@pytest.mark.parametrize(
    "text", ["3 3\n2 3\n1 3\n1 2\n", "3 2\n2\n1 3\n2\n", "3 1 10\n4 2\n5 1\n6\n"]
)
def test_metis_under_another_suffix_is_not_taken_for_a_list_of_edges(read, text):
    with pytest.raises(fc.FormatError, match='format="metis"'):
        read(text, "a.txt")

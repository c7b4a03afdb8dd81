import itertools

import numpy as np
import pytest

import fastclique as fc

pytestmark = pytest.mark.filterwarnings("error")

EDGES = [[1, 2], [1, 3], [2, 3], [3, 4]]


def binary(n, edges, preamble=""):
    preamble = f"c made by a test\np edge {n} {len(edges)}\n{preamble}".encode()
    rows = [bytearray(v // 8 + 1) for v in range(n)]
    for low, high in edges:
        rows[high - 1][(low - 1) // 8] |= 0x80 >> (low - 1) % 8
    return b"%d\n" % len(preamble) + preamble + b"".join(rows)


@pytest.mark.parametrize(
    "text",
    [
        "p edge 5 4\ne 1 2\ne 1 3\ne 2 3\ne 3 4",
        "p col 5 4\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n",
        "c a # b\nc\n\ncomment\n  p\tedge  5 4 \n\ne\t2\t1\nc e 4 5\ne 1 3 % why\ne 2 3\ne 3 4\n\n",
        "P EDGE 5 4\nE 1 2\nE 1 3\nE 2 3\nE 3 4\n",
        "p edge 5 6\ne 1 2\ne 1 2\ne 1 3\ne 2 3\ne 3 4\ne 5 5\n",
        "p edge 5 4\ne 1 2\ne 2 1\ne 1 3\ne 3 1\ne 2 3\ne 3 2\ne 3 4\ne 4 3\n",
        "p edge 5 8\ne 1 2\ne 2 1\ne 1 3\ne 3 1\ne 2 3\ne 3 2\ne 3 4\ne 4 3\n",
        "p edge 5 4\ne 1 2 9\ne 1 3 9\ne 2 3 0.5\ne 3 4 9\n",
        "p edge 5 4\nd 2 L2\nv 7 9\nx SEED 1\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n",
    ],
)
def test_ordinary_variations_give_the_same_graph(read, text):
    graph = read(text)
    assert (graph.edges().tolist(), graph.weights.tolist()) == (EDGES, [1] * 5)


@pytest.mark.parametrize(
    ("lines", "weights"),
    [
        ("n 2 7\nn 2 7\n", [1, 7, 1]),
        ("v 1 -4\nv 3 +2\n", [-4, 1, 2]),
        ("n 1 1.9\nn 3 2\n", [1.9, 1.0, 2.0]),
        ("n 1 1e3\n", [1000.0, 1.0, 1.0]),
        (f"n 3 {2**63 - 1}\nn 1 {2**60 + 1}\n", [2**60 + 1, 1, 2**63 - 1]),
    ],
)
def test_weights_keep_their_exact_values_and_kind(read, lines, weights):
    found = read(f"p edge 3 1\n{lines}e 1 2\n").weights.tolist()
    assert (found, type(found[0])) == (weights, type(weights[0]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p edge 3 2\ne 1 2\ne 2 4\n", "line 3: vertex 4 is out of range"),
        ("p edge 3 1\n\ne 0 2\n", "line 3: vertex 0 is out of range"),
        ("p edge 3 1\ne -1 2\n", "line 2: vertex -1 is out of range"),
        (f"p edge 3 1\ne 1 {2**64 + 2}\n", "line 2: vertex 18446744073709551618 is out"),
        ("p edge 3 1\ne 1 2.5\n", "line 2: '2.5' is not a vertex number"),
        ("p edge 3 3\ne 1 2\ne 2 3\n", "line 3: the file ends here, after 2 of the 3 edges"),
        ("p edge 3 2\ne 1 2\ne 2", "line 3: an edge must read"),
        ("p edge 3 1\nn 4 1\ne 1 2\n", "line 2: vertex 4 is out of range"),
        ("p edge 3 0\nn 1\n", "line 2: a weight must read"),
        ("p edge 3 0\nn 1 nan\n", "line 2: weight 'nan' is not a finite"),
        ("p edge 3 0\nn 1 1.5\nn 2 1_0\n", "line 3: word 3 must be a finite"),
        ("p edge 3 0\nn 1 1,5\n", "line 2: weight '1,5' is not a finite"),
        (f"p edge 3 0\nn 1 {2**63}\n", "line 2: weight 9223372036854775808 overflows"),
        ("p edge 3 0\nn 1 5\nn 1 6\n", "line 2: vertex 1 weighs 5 here, but 6 on line 3"),
        ("p edge 3 0\np edge 4 0\n", "line 2: a second 'p' line"),
        ("p edge 3\n", "line 1: the header must read"),
        ("p edge -3 0\n", "line 1: the header has '-3'"),
        ("p edge 3 1\n1 2\n", "line 2: a DIMACS line must begin with"),
        ("c only a comment\n", "has no 'p edge"),
        ("", "has no 'p edge"),
    ],
)
def test_a_fault_is_an_error_with_its_line(read, text, message):
    with pytest.raises(fc.FormatError, match=message):
        read(text, "graph.clq")


def test_no_cut_of_a_file_is_read_in_silence(read):
    edges = "".join(f"e {u} {v}\n" for u, v in itertools.combinations(range(9, 13), 2))
    text = f"c cut me\np edge 12 6\nn 12 45\n{edges}"
    for length in range(len(text) - 1):
        with pytest.raises((fc.FormatError, UserWarning)):
            read(text[:length], "graph.clq")


def test_a_file_that_stops_among_its_weights_draws_a_warning(read):
    with pytest.warns(UserWarning, match="weights for only 3 of its 5 vertices"):
        graph = read("p edge 5 1\ne 1 2\nn 1 4\nn 2 5\nn 3 6\n")
    assert graph.weights.tolist() == [4, 5, 6, 1, 1]


def test_more_edges_than_declared_are_all_read_with_a_warning(read):
    with pytest.warns(UserWarning, match="declares 1 edges but holds 2"):
        assert read("p edge 3 1\ne 1 2\ne 2 3\n").edge_count == 2


@pytest.mark.parametrize("n", [0, 1, 8, 9, 63, 64, 65, 129])
def test_the_binary_format_gives_the_edges_that_were_packed(read, n):
    edges = (np.argwhere(np.triu(np.random.default_rng(n).random((n, n)) < 0.4, 1)) + 1).tolist()
    assert read(binary(n, edges)).edges().tolist() == edges


def test_a_binary_preamble_may_hold_weights(read):
    assert read(binary(5, EDGES, "n 4 9\n")).weights.tolist() == [1, 1, 1, 9, 1]


def test_a_binary_file_of_the_wrong_length_is_refused(read):
    whole = binary(5, EDGES)
    for length in range(len(whole)):
        with pytest.raises(fc.FormatError, match=r"truncated|preamble"):
            read(whole[:length], "graph.clq.b")
    with pytest.raises(fc.FormatError, match="damaged: 5 vertices take 5 bytes"):
        read(whole + b"\1")

import io

import networkx as nx
import numpy as np
import pytest

import fastclique as fc

EDGES = [[0, 5], [0, 70], [5, 70]]


def pairs(graph):
    return sorted(map(sorted, graph.edges().tolist()))


@pytest.mark.parametrize(
    "text",
    [
        "0 5\n0 70\n5 70",
        "# FromNodeId\tToNodeId\n% more\n\n0\t5\n70\t0\n5  70 # last\n5 0\n5 5\n",
        "0,5\n0, 70\n5 ,70\n",
        "0;5;1,5\n0;70;2,5\n5;70;1\n",
        "0 5 0.5 1999\n0 70 2 2001\n5 70 1 2003\n",
        "Source,Target\n0,5\n0,70\n,\n5,70,\n",
        "sep=;\nu;v\n0;5\n0;70\n5;70\n",
        "My graph\n\nleft right\n0 5\n0 70\n5 70\n",
        "km,target,source\n9,5,0\n9,70,0\n9,70,5\n",
        "id,source,target\n1,0,5\n2,0,70\n3,5,70\n",
        ",a,b\n0,0,5\n1,0,70\n2,5,70\n",
        ",0,1\n0,0,5\n1,0,70\n2,5,70\n",
        '"0","5"\n"0","70"\n"5","70"\n',
        b'# \x81\x90 in no encoding\n0 5\n0 70 \n"5" 70\n',
        "id,a,b\n1,0,5\n2,0,70\n3,5,70\n",
        '"V1" "V2"\n"1" 0 5\n"2" 0 70\n"3" 5 70\n',
        '"to" "from"\n"1" 0 5\n"2" 0 70\n"3" 5 70\n',
        "source,target,km\n0,5,#N/A\n0,70,2\n5,70,#DIV/0!\n",
        "0.0 5.0\n0.0 7e1\n5.0 70\n",
    ],
)
def test_ordinary_variations_give_the_same_graph_in_the_file_s_numbers(read, text):
    graph = read(text)
    assert (graph.labels.tolist(), graph.edges().tolist()) == ([0, 5, 70], EDGES)


def test_what_numpy_and_networkx_write_is_read(read):
    graph = nx.Graph(EDGES)
    graph.edges[0, 5].update(weight=2, colour="dark red")
    files = io.BytesIO(), io.BytesIO()
    np.savetxt(files[0], EDGES)
    nx.write_edgelist(graph, files[1])
    assert [pairs(read(file.getvalue())) for file in files] == [EDGES, EDGES]


def test_huge_vertex_numbers_stay_exact_and_take_no_room(read):
    graph = read(f"{2**63 - 1} {2**63 - 2}\n{10**12} {2**63 - 1}\n")
    assert graph.labels.tolist() == [10**12, 2**63 - 2, 2**63 - 1]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("ann bob\nbob cy\n", ["ann", "bob", "cy"]),
        ("ann,bob,0.5\nbob,cy,2\n", ["ann", "bob", "cy"]),
        ("kind,from,to\nx,ann,bob\ny,bob,cy\n", ["ann", "bob", "cy"]),
        ("New York,São Paulo\nSão Paulo,Le Mans\n", ["New York", "São Paulo", "Le Mans"]),
        ("Gate 1\tGate 2\nGate 2\tGate 3\n", ["Gate 1", "Gate 2", "Gate 3"]),
        ('"a, b" c#\nc# "d e"\n', ["a, b", "c#", "d e"]),
        ("e p\np c\n", ["e", "p", "c"]),
    ],
)
def test_names_become_the_labels(read, text, names):
    assert read(text).edges().tolist() == [names[:2], names[1:]]


def test_numbers_can_be_read_as_names(read):
    assert read("07 7\n7 -1\n", format="named-edges").labels.tolist() == ["07", "7", "-1"]


@pytest.mark.parametrize(
    ("text", "first", "rest"),
    [
        ("3 2\n1 2\n1 3\n", [2, 3], [[1, 2], [1, 3]]),
        ("boss staff\nann bob\n", ["boss", "staff"], [["ann", "bob"]]),
    ],
)
def test_a_first_line_that_may_be_a_header_is_left_to_the_user(read, text, first, rest):
    with pytest.raises(fc.FormatError, match=r"line 1: .*header=True"):
        read(text)
    assert pairs(read(text, header=True)) == rest
    assert pairs(read(text, header=False)) == [*rest, first]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n2 3\n3", "line 3: an edge needs two vertices"),
        ("1,2,5\n2,,5\n", "line 2: an edge needs two vertices"),
        ("1 2\n2 3\n3 x\n", "line 3: 'x' is not a vertex number"),
        ("1 2\n2 -3\n", "line 2: '-3' is not a vertex number"),
        ("1 2\n2 3.5\n", "line 2: '3.5' is not a vertex number"),
        ("1 2\n2 3 4 5\n", "line 2: this line has 4 columns"),
        ("New York Boston\nBoston Salem\n", "line 1: .* more than two names"),
        ('"ann,bob\nbob,cy\n', "line 1: the quotes do not pair up"),
        ("0 1 1\n1 0 0\n1 0 0\n", "line 1: these 3 columns look like a matrix"),
        ("ann,#rain\n#rain,#sun\nbob,#rain\n", "line 2: this could be a comment or an edge"),
        ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", "line 2: these 3 columns look like a matrix"),
        ("from to\n1 4 5\n2 5 6\n", "line 1: one column has no title"),
        ("# nothing\n", "is empty"),
    ],
)
def test_a_fault_is_an_error_with_its_line(read, text, message):
    with pytest.raises(fc.FormatError, match=message):
        read(text)


@pytest.mark.parametrize("row", ["#DIV/0!,2", "#N/A\t#N/A", '"#REF!",2', "a,#NAME?"])
def test_a_failed_formula_is_not_taken_for_a_comment_or_a_name(read, row):
    with pytest.raises(fc.FormatError, match=r"line 3: #.* formula failed"):
        read(f"source,target\na,c\n{row}\nb,c\n")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("spelling", ["Zoe\u0308", "\u200bZoë"])
@pytest.mark.parametrize("quote", ["", '"'])
def test_names_that_look_the_same_are_one_vertex(read, spelling, quote):
    graph = read(
        f"Zoë,bob\nbob,{quote}cy{quote}\n{spelling},cy\n", weights=f"{spelling},5\nbob,6\ncy,7"
    )
    assert (graph.labels.tolist(), graph.weights.tolist()) == (["Zoë", "bob", "cy"], [5, 6, 7])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("spelling", ["LE MANS", "Le Mans.", "Le  Mans", "Ｌe Mans"])
def test_similar_names_stay_apart_with_a_warning(read, spelling):
    text = f"from,to\nLe Mans,Metz\n{spelling},Metz\n"
    with pytest.warns(UserWarning, match="both 'Le Mans' and .* two vertices"):
        assert read(text).n == 3
    assert read(text, format="named-edges").n == 3


def test_tuples_that_networkx_writes_are_not_cut_at_their_commas(read):
    grid, files = nx.grid_2d_graph(2, 3), (io.BytesIO(), io.BytesIO())
    nx.write_edgelist(grid, files[0])
    nx.write_edgelist(grid, files[1], delimiter="\t")
    with pytest.raises(fc.FormatError, match=r"line 1: '\(0' seems to be part of a name"):
        read(files[0].getvalue())
    assert pairs(read(files[1].getvalue())) == sorted(sorted(map(str, e)) for e in grid.edges)

"""What a graph file says of itself is honoured or checked."""

import logging

import pytest

import fastclique as fc

pytestmark = pytest.mark.filterwarnings("error")

PATH = "1 2\n2 3\n"
PAW = [[1, 2], [1, 3], [2, 3], [3, 4]]


@pytest.mark.parametrize(
    ("head", "options"),
    [
        ("% sym unweighted\n% 2 5 5\n", {}),
        ("% 2 5 5\n", {}),
        ("% 5 5 2\n", {}),
        ("# 5 2\n", {}),
        ("# Undirected graph\n# Nodes: 5 Edges: 2\n# FromNodeId\tToNodeId\n", {}),
        ("# A graph with 5 vertices and 2 edges\n", {}),
        ("# n=5, m=2\n", {}),
        ("# number of nodes = 5\n", {}),
        ("5 2\n", {"header": True}),
        ("2 5\n", {"header": True}),
        ("5 5 2\n", {}),
        ("5\n", {}),
        ("Nodes: 5\nEdges: 2\n", {}),
        ("c 5 vertices\n", {}),
        ("5\n2\n", {}),
        ("dl n=5 format=edgelist1 data:\n", {}),
        ("DL N = 5\nFORMAT = NODELIST1\nDATA:\n", {}),
        ("p tw 5 2\n", {}),
        ("*Vertices 5\n*Edges\n", {}),
    ],
)
def test_declared_vertices_without_edges_are_kept(read, head, options):
    graph = read(head + PATH, **options)
    assert (graph.labels.tolist(), graph.edges().tolist()) == ([1, 2, 3, 4, 5], [[1, 2], [2, 3]])


def test_a_declared_size_counts_from_0_if_the_edges_or_the_caller_do(read):
    assert read("4\n4\n0 1\n1 2\n0 2\n2 3\n").labels.tolist() == [0, 1, 2, 3]
    assert read("# Nodes: 5\n" + PATH, count_from=0).labels.tolist() == [0, 1, 2, 3, 4]
    assert repr(read("# Nodes: 3 Edges: 0\n")) == "Graph(3 vertices, 0 edges)"


def test_a_comment_at_the_end_counts_too(read):
    assert read(PATH + "# 5 vertices\n").n == 5


@pytest.mark.parametrize(("head", "warning"), [("5 3", "2 of the 3 edges"), ("1 9", "speaks of 1")])
def test_a_header_that_the_caller_skips_is_still_checked(read, head, warning):
    with pytest.warns(UserWarning, match=warning):
        assert read(f"{head}\n{PATH}", header=True).edge_count == 2


def test_an_id_that_may_be_a_vertex_is_pointed_out(read):
    with pytest.warns(UserWarning, match='or columns="1,2" if column 3'):
        read("id,friend,since\n1,2,2001\n2,3,2002\n")


def test_counts_may_stand_over_weighted_edges(read):
    assert read("5 2\n1 2 7\n2 3 9\n").n == 5


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("# Nodes: 3 Edges: 7\n" + PATH, "after 2 of the 7 edges"),
        ("# Nodes: 2\n" + PATH, "speaks of 2 vertices, but its edges show 3"),
        ("# Nodes: 4\n10 20\n20 30\n", "speaks of 4 vertices"),
        ("# 4 nodes\nann bob\nbob cy\n", "speaks of 4 vertices"),
        ("# sampled from 1,000 nodes\n" + PATH, "speaks of 1,000 vertices"),
        ("% asym unweighted\n" + PATH, "directed.*symmetrize=True"),
        ("from,to,weight\n1,2,5\n2,3,6\n", "edges have weights and its vertices have none"),
    ],
)
def test_what_cannot_be_honoured_is_pointed_out(read, text, warning):
    with pytest.warns(UserWarning, match=warning):
        assert read(text).n == 3


@pytest.mark.parametrize("comment", ["# 7 9", "# nodes 1 to 3 are towns", "# not bipartite"])
def test_other_comments_declare_nothing(read, comment):
    assert read(f"{comment}\n{PATH}").n == 3


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("5\n3\n" + PATH, {}, "after 2 of the 3 edges"),
        ("2\n" + PATH, {}, "line 1: this is no edge"),
        ("3 3 2\n1 2 1\n2 3 1\n", {}, "could be an edge, or the numbers"),
        ("# Nodes: 99999999999\n" + PATH, {}, "beyond the limit"),
        ("dl n=2 format=edgelist1 data:\n" + PATH, {}, "line 3: vertex '3' is out of range"),
        ("dl nr=2 nc=3 format=edgelist2 data:\n" + PATH, {}, "DL is read if"),
        (",a,b,c\na,0,1,1\nb,1,0,1\nx,1,1,0\n", {}, "same names as its columns"),
        (",a,b,c\na,0,1,1\nb,1,0,n/a\nc,1,1,0\n", {}, "line 3: the entry 'n/a'"),
        ("id,name,a,b,c\n1,a,0,1,1\n2,b,1,0,1\n3,c,1,1,0\n", {}, "same names as its columns"),
        ("p tw 3 3\n" + PATH, {}, "after 2 of the 3 edges"),
    ],
)
def test_a_header_that_the_edges_contradict_is_an_error(read, text, options, message):
    with pytest.raises(fc.FormatError, match=message):
        read(text, **options)


def test_konect_numbers_each_side_from_1(read):
    graph = read("% bip unweighted\n% 5 3 3\n1 2\n1 3\n2 3\n2 1\n3 3\n")
    assert (graph.n, graph.edges().tolist()) == (6, [[1, 5], [1, 6], [2, 4], [2, 6], [3, 6]])
    assert read("% bip unweighted\n% 1 3 4\n1 1\n").edges().tolist() == [[1, 4]]
    assert read("% bip unweighted\n% 1 3 4\n1 1\n").n == 7


@pytest.mark.parametrize("head", ["# a bipartite graph\n", "user_id item_id\n"])
def test_two_sides_that_may_share_numbers_are_left_to_the_user(read, head):
    with pytest.raises(fc.FormatError, match=r'format="bipartite".*format="edges"'):
        read(head + PATH)
    assert read(head + PATH, format="bipartite").edges().tolist() == [[1, 4], [2, 5]]
    assert read(head + PATH, format="edges").edges().tolist() == [[1, 2], [2, 3]]


@pytest.mark.parametrize(
    "head",
    [
        "t,i,j",
        "# t,i,j",
        "when,person_a,person_b",
        "timestamp,caller,callee",
        "z,u,v",
        "time,source,target\ns,id,id",
        "t,i,j\n(s),(id),(id)",
    ],
)
def test_titles_choose_the_two_columns(read, head):
    assert read(f"{head}\n20,1,2\n40,2,3\n60,1,3\n").edges().tolist() == PAW[:3]


def test_titles_are_found_over_names_too(read):
    assert read("t,i,j\n20,ann,bob\n40,bob,cy\n").labels.tolist() == ["ann", "bob", "cy"]


@pytest.mark.parametrize("head", ["", "p,q,r\n"])
def test_a_first_column_that_may_be_times_is_pointed_out(read, head):
    text = f"{head}20,1,2\n40,2,3\n60,1,3\n"
    with pytest.warns(UserWarning, match=r'columns="1,2".*columns="2,3"'):
        assert read(text).n == 5
    assert read(text, columns="q,r" if head else (2, 3)).edges().tolist() == PAW[:3]
    with pytest.raises(fc.FormatError, match="columns is '1,9'"):
        read(text, columns="1,9")


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("c a triangle and a tail\np tw 4 4\n1 2\n2 3\n1 3\n3 4\n", "a.gr"),
        ("p sp 4 8\n" + "".join(f"a {u} {v} 7\na {v} {u} 7\n" for u, v in PAW), "a.gr"),
        ("p edge 4 4\nf 1 2 3\ne 1 2\ne 2 3\ne 1 3\ne 3 4\nf 4 1\n", "a.col"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n% 4 4 4\n2 1\n3 1\n3 2\n4 3\n", "a"),
        (
            "%%MatrixMarket matrix coordinate real general\n%4 4 4\n2 1 1\n3 1 1\n3 2 1\n4 3 1\n",
            "a",
        ),
        ("1 2 3\n2 3\n3 4\n", "a.adjlist"),
        ("1 -- 2\n1 -- 3\n2 -- 3\n3 -- 4\n", "a"),
        ("1: 2, 3\n2: 1, 3\n3: 1, 2, 4\n4: 3\n", "a.adj"),
        ("dl n=4\ndata:\n0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", "a"),
        ("*Vertices 4\n*Edgeslist\n1 2 3\n3 2 4\n", "a.net"),
        ("% a paw\n*Network paw\n*Vertices 4\n*Arcs\n1 2\n2 1\n*Edges\n1 3 2.5\n2 3\n3 4\n", "a"),
        ("*Vertices 4\n*Matrix\n0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", "a.net"),
        (",1,2,3,4\n1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0\n", "a.csv"),
    ],
)
def test_ordinary_files_of_one_graph_agree(read, text, name):
    assert read(text, name).edges().tolist() == PAW


def test_the_suffix_tells_lists_of_neighbours_from_weighted_edges(read):
    text = "1 2 3\n2 3 4\n3 4 5\n"
    assert (read(text, "a.adjlist").edge_count, read(text, "a.edges").edge_count) == (6, 3)


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c,d\na,0,1,1,0\nb,1,0,1,0\nc,1,1,0,1\nd,0,0,1,0\n",
        "name;a;b;c;d\na;;0,5;1;\nb;0,5;;1;\nc;1;1;;1\nd;;;1;\n",
        '"a" "b" "c" "d"\n"a" 0 1 1 0\n"b" 1 0 1 0\n"c" 1 1 0 1\n"d" 0 0 1 0\n',
        ",D,A,B,C\na,0,0,1,1\nb,0,1,0,1\nc,1,1,1,0\nd,0,0,0,1\n",
        "d,c,b,a,\n0,1,1,0,a\n0,1,0,1,b\n1,0,1,1,c\n0,1,0,0,d\n",
        "a,b,name,c,d\n0,1,a,1,0\n1,0,b,1,0\n1,1,c,0,1\n0,0,d,1,0\n",
        "a,b,c,d\n0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n",
        ",a,b,c,d\na,False,True,True,False\nb,,,True,\nc,,,,True\nd,,,,False\n",
        "dl n=4 format=edgelist1\nlabels embedded:\ndata:\na b\na c\nb c\nc d\n",
        "dl n=4 format=edgelist1\nlabels:\na,b,c,d\ndata:\n1 2\n1 3\n2 3\n3 4 1\n1 4 0\n",
    ],
)
def test_a_matrix_or_list_keeps_its_names(read, text):
    assert ["".join(edge) for edge in read(text).edges()] == ["ab", "ac", "bc", "cd"]


@pytest.mark.parametrize("titles", ["a,b,c,d,e", "V1,V2,V3,V4,V5", "node1,node2,node3,node4,node5"])
def test_titles_in_a_series_do_not_name_the_ends_of_edges(read, titles):
    cut = f"{titles}\n0,1,1,0,0\n1,0,1,0,0\n1,1,0,1,0\n0,0,1,0,1\n"
    graph = read(cut + "0,0,0,1,0\n")
    assert (list(graph.labels), graph.edge_count) == (titles.split(","), 5)
    if titles.startswith("node"):
        with pytest.warns(UserWarning, match='format="matrix"'):
            assert read(cut).edges().tolist() == [[0, 1]]
    else:
        with pytest.raises(fc.FormatError, match="look like a matrix"):
            read(cut)


@pytest.mark.parametrize("ends", ["source,target", "a,b"])
def test_a_series_beside_the_ends_leaves_them_named(read, ends):
    graph = read(f"{ends},f1,f2,f3,f4\n1,2,0,0,0,0\n2,3,0,0,0,0\n")
    assert graph.edges().tolist() == [[1, 2], [2, 3]]


@pytest.mark.parametrize("head", ["", "4\n"])
def test_a_bare_matrix_counts_from_0(read, head):
    text = f"{head}0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n"
    assert read(text.removeprefix(head), "a.adj").edge_count == 4
    assert (read(text).edges() + 1).tolist() == read(text, count_from=1).edges().tolist() == PAW


def test_weighted_edges_among_few_names_are_no_matrix(read):
    assert read("a,b,c\nb,c,1\nc,a,1\n").edge_count == 3
    assert read("a,b,1\nb,c,1\na,c,1\n").edge_count == 3


def test_three_rows_of_three_may_be_a_matrix_or_edges(read):
    text = "0 1 1\n1 0 0\n1 0 0\n"
    assert (read(text, format="matrix").n, read(text, columns="1,2").n) == (3, 2)


@pytest.mark.parametrize("name", ["a.tgf", "a.lgl", "a.dot"])
def test_the_suffix_of_another_format_is_not_passed_over(read, name):
    with pytest.raises(fc.FormatError, match=r'Convert it.*format="edges"'):
        read(PATH, name)


def test_one_line_says_how_the_file_was_read(read, caplog):
    with caplog.at_level(logging.INFO, "fastclique.files"):
        read("# Nodes: 5\nt,i,j\n20,1,2\n", "a.csv")
    (line,) = caplog.messages
    assert line.endswith(
        "a.csv as a list of edges, between columns 'i' and 'j'; its other columns left out; "
        "5 vertices as declared, numbered from 1 (for 0, pass count_from=0)."
    )

import csv
import gzip
import subprocess
import sys

import pytest

import fastclique as fc

TEXTS = {
    "a.clq": "c Größe\np edge 3 2\ne 1 2\ne 2 3\n",
    "a.graph": "% Größe\n3 2\n2\n1 3\n2\n",
    "a.mtx": "%%MatrixMarket matrix coordinate pattern symmetric\n% Größe\n3 3 2\n2 1\n3 2\n",
    "a.txt": "# Größe\n1 2\n2 3\n",
}
SAVES = {
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "marked": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "unmarked utf-16": lambda text: text.encode("utf-16-be"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "dos": lambda text: text.replace("\n", "\f\n", 1).encode() + b"\x1a",
    "no-break spaces": lambda text: text.replace(" ", "\N{NO-BREAK SPACE}").encode(),
}

# The cap is set after the imports, and leaves far less room than the files claim.
CAPPED = """
import resource, sys
import fastclique as fc
fc.read_graph(sys.argv[1])
with open("/proc/self/statm") as usage:
    cap = int(usage.read().split()[0]) * resource.getpagesize() + 150 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in sys.argv[2:]:
    try:
        print(fc.read_graph(path))
    except fc.FormatError as error:
        print(error)
"""


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("save", SAVES)
@pytest.mark.parametrize("name", TEXTS)
def test_every_text_format_reads_the_same_however_it_was_saved(read, name, save):
    suffix = ".GZ" if save == "gzip" else ""
    assert read(SAVES[save](TEXTS[name]), name + suffix).edges().tolist() == [[1, 2], [2, 3]]


@pytest.mark.parametrize("name", ["a.clq", "a.mtx"])
def test_the_content_decides_the_format_before_the_suffix(read, name):
    assert read(TEXTS[name], "misnamed.graph").edges().tolist() == [[1, 2], [2, 3]]


def test_vertices_count_from_zero_unless_the_file_s_labels_are_asked_for(tmp_path):
    (tmp_path / "a.clq").write_text(TEXTS["a.clq"])
    (tmp_path / "weights").write_text("3 9\n1 1\n2 1\n")
    graph = fc.read_graph(tmp_path / "a.clq", weights=tmp_path / "weights")
    assert fc.max_weight_clique(graph).vertices == [1, 2]


def test_names_in_a_code_page_take_the_encoding_option(read):
    text = "Юг Север\nЮг Запад\n".encode("cp1251")
    assert read(text, encoding="cp1251").labels.tolist() == ["Юг", "Север", "Запад"]
    with pytest.warns(UnicodeWarning, match="encoding="):
        read(text)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(TEXTS["a.clq"].encode())[:-9], "truncated gzip"),
        (b"PK\x03\x04\0\0", "a zip archive"),
        ('<?xml version="1.0"?>\n<html>', "XML"),
        ('<?xml version="1.0"?>\n<html>'.encode("utf-8-sig"), "XML"),
        ("graph G {\na -- b\nb -- c\n}\n", "DOT"),
        (b"\1\2\0\0\0\0\3\4", "neither text nor"),
    ],
)
def test_a_file_of_another_kind_is_named_for_what_it_is(read, content, message):
    with pytest.raises(fc.FormatError, match=message):
        read(content)


def test_a_control_character_is_damage_and_not_a_space(read):
    with pytest.raises(fc.FormatError, match="line 2: the control character"):
        read("0 2\n1\x1b 3\n")


def test_bad_options_are_named(read):
    with pytest.raises(ValueError, match="format must be one of dimacs"):
        read("1 2\n", format="dot")
    with pytest.raises(ValueError, match="weights must be a file's path"):
        fc.read_graph("a.clq", weights=[1, 2])
    with pytest.raises(ValueError, match="header=True applies only to edge lists"):
        read(TEXTS["a.clq"], header=True)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on the address space")
def test_huge_claims_are_refused_under_a_memory_cap(tmp_path):
    mtx = b"%%MatrixMarket matrix "
    files = {
        "warm.clq": (b"p edge 2 1\ne 1 2\n", ""),
        "vertices.clq": (b"p edge 1000000000000 0\n", "beyond the limit of 50,000,000"),
        "edges.clq": (b"p edge 3 1000000000000\ne 1 2\n", "truncated"),
        "vertices.graph": (b"1000000000000 0\n", "beyond the limit of 50,000,000"),
        "lines.graph": (b"40000000 0 10\n1\n", "truncated"),
        "vertices.mtx": (mtx + b"coordinate real general\n1000000000000 1000000000000 0", "limit"),
        "dense.mtx": (mtx + b"array real general\n1000000 1000000\n1\n", "truncated"),
        "vertices.b": (b"17\np edge 1000000 0\n", "limit, 65,536"),
        "rows.b": (b"15\np edge 65000 0\n", "truncated"),
        "labels.txt": (b"1 1000000000000\n", "Graph(2 vertices, 1 edge)"),
        "sparse.clq": (b"p edge 1000000 1\ne 1 2\n", "Graph(1,000,000 vertices, 1 edge)"),
        "bomb.gz": (gzip.compress(bytes(2**22), 1) * 257, "limit of 1,024 MiB"),
    }
    for name, (content, _) in files.items():
        (tmp_path / name).write_bytes(content)
    command = [sys.executable, "-c", CAPPED, *(tmp_path / name for name in files)]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    for line, (_, expected) in zip(printed.splitlines(), list(files.values())[1:], strict=True):
        assert expected in line


@pytest.mark.filterwarnings("error")
def test_the_published_graphs_have_their_published_sizes(data):
    for row in csv.DictReader((data / "graphs/optima.csv").read_text().splitlines()):
        graph = fc.read_graph(data / "graphs" / row["file"])
        assert (graph.n, graph.edge_count) == (int(row["vertices"]), int(row["edges"]))


@pytest.mark.parametrize(
    ("name", "n", "edges", "weight"),
    [
        ("keller4.clq.b", 171, 9435, 11),
        ("weight_nodes.graph", 6, 7, 5),
        ("soc-dolphins.mtx", 62, 159, 5),
    ],
)
def test_each_format_s_sample_has_its_known_heaviest_clique(data, name, n, edges, weight):
    graph = fc.read_graph(data / "graphs/formats" / name)
    assert (graph.n, graph.edge_count, fc.max_weight_clique(graph).weight) == (n, edges, weight)

"""Files as other libraries write them, and archives."""

import bz2
import io
import json
import lzma
import tarfile
import zipfile

import h5py
import igraph
import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat

import fastclique as fc
from tests.files.test_matlab import save_v73

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

WEIGHTS = {"Zoë": 2, "Ann Lee": 1.5, "cy": 4, "lone": 9}
EDGES = [["Zoë", "Ann Lee"], ["Ann Lee", "cy"]]
MATRIX = np.array([[0, 1, 0, 0], [1, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 0]])
WRITERS = {
    "graphml": nx.write_graphml,
    "gml": nx.write_gml,
    "gexf": nx.write_gexf,
    "json": lambda graph, path: path.write_text(
        json.dumps(nx.node_link_data(graph, edges="links"))
    ),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "graph"


def named(kind=nx.Graph, attribute="weight"):
    graph = kind()
    graph.add_nodes_from((name, {attribute: weight}) for name, weight in WEIGHTS.items())
    graph.add_edges_from(EDGES)
    return graph


def check(graph):
    assert dict(zip(graph.labels.tolist(), graph.weights.tolist(), strict=True)) == WEIGHTS
    assert graph.edges().tolist() == EDGES


@pytest.mark.parametrize("format", WRITERS)
def test_what_networkx_writes_keeps_its_names_and_weights(path, format):
    WRITERS[format](named(), path)
    check(fc.read_graph(path))
    WRITERS[format](named(nx.DiGraph, "size"), path)
    with pytest.raises(fc.FormatError, match=r"\(Zoë, Ann Lee\) but not.*symmetrize=True"):
        fc.read_graph(path)
    check(fc.read_graph(path, symmetrize=True, weight_attribute="size"))
    with pytest.raises(fc.FormatError, match=r"no vertex has the attribute 'mass'.*'size'"):
        fc.read_graph(path, symmetrize=True, weight_attribute="mass")


@pytest.mark.parametrize("format", ["graphml", "gml"])
def test_what_igraph_writes_keeps_its_names_and_weights(path, format):
    attributes = {"name": list(WEIGHTS), "weight": list(WEIGHTS.values())}
    igraph.Graph(4, [(0, 1), (1, 2), (1, 2)], vertex_attrs=attributes).write(str(path), format)
    check(fc.read_graph(path))


def test_pajek_keeps_names_and_weights_that_are_saved_as_text(path):
    graph = named()
    nx.set_node_attributes(graph, {name: str(weight) for name, weight in WEIGHTS.items()}, "weight")
    nx.write_pajek(graph, path)
    check(fc.read_graph(path))


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("a.g6", lambda graph, path: nx.write_graph6(graph, path, header=False)),
        ("a", nx.write_graph6),
        ("a", nx.write_sparse6),
        ("a", nx.write_adjlist),
        ("a", nx.write_multiline_adjlist),
        ("a", nx.write_pajek),
        *(("a", write) for write in WRITERS.values()),
    ],
)
def test_numbered_vertices_keep_their_numbers(tmp_path, name, write):
    graph = nx.gnp_random_graph(70, 0.04, seed=0)
    write(graph, tmp_path / name)
    read = fc.read_graph(tmp_path / name)
    assert (read.labels.tolist(), read.edges().tolist()) == (
        list(graph),
        sorted(map(list, graph.edges)),
    )


def test_weights_that_are_missing_on_edges_or_under_another_name_are_pointed_out(path):
    nx.write_graphml(nx.karate_club_graph(), path)
    with pytest.warns(UserWarning, match="edges have weights"):
        assert fc.read_graph(path).weights.sum() == 34
    nx.write_graphml(named(attribute="node_weight"), path)
    with pytest.warns(UserWarning, match="weight_attribute=.*'node_weight'"):
        fc.read_graph(path)
    graph = named()
    del graph.nodes["cy"]["weight"]
    nx.write_graphml(graph, path)
    with pytest.raises(fc.FormatError, match="vertex 'cy' has no weight"):
        fc.read_graph(path)


def test_a_second_file_weighs_named_vertices_in_order_or_by_name(path, table):
    nx.write_gml(named(attribute="size"), path)
    for text in ("2\n1.5\n4\n9\n", "lone,9\ncy,4\nAnn Lee,1.5\nZoë,2\n"):
        check(fc.read_graph(path, weights=table(text)))


def graphml(body, doctype=""):
    return (
        f'<?xml version="1.0"?>{doctype}<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
        '<key id="w" for="node" attr.name="weight" attr.type="long"><default>7</default></key>'
        f"{body}</graphml>"
    )


def test_a_default_weight_is_honoured_and_large_ones_stay_exact(table):
    text = graphml(
        f'<graph><node id="a"/><node id="b"><data key="w">{2**62 + 1}</data></node></graph>'
    )
    assert fc.read_graph(table(text)).weights.tolist() == [7, 2**62 + 1]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("entity", ['"text"', 'SYSTEM "other.txt"'])
def test_an_xml_entity_is_never_expanded(table, entity, encoding):
    text = graphml('<graph><node id="&e;"/></graph>', f"<!DOCTYPE graphml [<!ENTITY e {entity}>]>")
    with pytest.raises(fc.FormatError, match="XML entity 'e'"):
        fc.read_graph(table(text.encode(encoding)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (graphml("<graph/><graph/>"), "2 graphs"),
        (graphml("<graph>"), "damaged"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "undefined target"),
        (">>graph6<<Bw\nBw\n", "2 graphs"),
        (">>sparse6<<:~~?~~~~~\n", "limit"),
        ("[[1, 2]]", "JSON, but"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: vertex '3' is out of range"),
        ("*Vertices 2\n*Edges\n1 2\n*Vertices 3\n", "line 4: .* a second graph's"),
        (",a,b\na,0,x\nb,1,0\n", "'x' is not a finite number"),
    ],
)
def test_a_fault_is_an_error_that_names_it(table, content, message):
    with pytest.raises(fc.FormatError, match=message):
        fc.read_graph(table(content), format="matrix" if content[0] == "," else None)


def save_sparse_v73(path, matrix):
    def edit(file):
        group = file.create_group("A")
        group.attrs.update(MATLAB_class=np.bytes_("double"), MATLAB_sparse=matrix.shape[0])
        group.update(data=matrix.data, ir=matrix.indices, jc=matrix.indptr)

    save_v73(path, {}, edit)


def save_hdf5(path):
    with h5py.File(path, "w") as file:
        file["run/adjacency"] = MATRIX


@pytest.mark.parametrize(
    ("name", "save", "first"),
    [
        ("a.npy", lambda path: np.save(path, MATRIX.astype(bool)), 0),
        ("a.npy", lambda path: np.save(path, np.triu(MATRIX) * 0.5), 0),
        ("a.npz", lambda path: np.savez(path, G=MATRIX, seed=3), 0),
        ("a.npz", lambda path: np.savez(path, edge_index=MATRIX.nonzero(), num_nodes=4), 0),
        ("a.npz", lambda path: sparse.save_npz(path, sparse.csr_array(MATRIX)), 0),
        ("a.npz", lambda path: sparse.save_npz(path, sparse.coo_array(MATRIX)), 0),
        ("a.h5", save_hdf5, 0),
        ("a.mat", lambda path: savemat(path, {"M": MATRIX}), 1),
        ("a.mat", lambda path: savemat(path, {"Problem": {"A": sparse.csc_array(MATRIX > 0)}}), 1),
        ("a.mat", lambda path: savemat(path, {"edges": [[1, 2], [2, 3]], "n": 4}), 1),
        ("a.mat", lambda path: save_sparse_v73(path, sparse.csc_array(MATRIX)), 1),
    ],
)
def test_a_saved_matrix_is_numbered_as_its_language_does(tmp_path, name, save, first):
    save(tmp_path / name)
    graph = fc.read_graph(tmp_path / name, file_labels=True)
    assert (graph.n, (graph.edges() - first).tolist()) == (4, [[0, 1], [1, 2]])


def test_weights_and_names_stand_beside_a_matrix(npz, tmp_path):
    arrays = {"A": MATRIX, "weights": list(WEIGHTS.values()), "names": list(WEIGHTS)}
    check(fc.read_graph(npz(**arrays)))
    savemat(tmp_path / "a.mat", arrays)
    check(fc.read_graph(tmp_path / "a.mat"))


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"P": MATRIX, "Q": MATRIX}, "'P', 'Q'. Name the graph with variable="),
        ({"A": np.ones((3, 4))}, "is square"),
        ({"A": MATRIX * np.nan}, "NaN"),
        ({"A": MATRIX + np.eye(4, k=3)}, r"\(0, 3\) but not"),
        ({"edges": [[0, 1], [1, 2], [0, 2]], "weights": [1, 2, 3]}, "as many weights as edges"),
        (
            {"format": b"csr", "shape": [2, 2], "data": [1], "indices": [9], "indptr": [0, 1, 1]},
            "damaged",
        ),
    ],
)
def test_a_doubtful_file_of_arrays_is_refused(npz, arrays, message):
    with pytest.raises(fc.FormatError, match=message):
        fc.read_graph(npz(**arrays))


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def tarred(members):
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w:bz2") as archive:
        for name, text in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text))
    return content.getvalue()


METIS = b"3 2\n2\n1 3\n2\n"
PACKED = {
    "a.graph.bz2": bz2.compress(METIS),
    "a.graph.xz": lzma.compress(METIS),
    "a.zip": zipped(**{"x/a.graph": METIS, "readme.html": "", "__MACOSX/x/._a.graph": ""}),
    "a.tar.bz2": tarred({"x/a.graph": METIS, "x/README.x": b"", "x/meta.x": b""}),
}


@pytest.mark.parametrize("name", PACKED)
def test_an_archive_is_read_by_the_suffix_inside_it_unless_it_is_cut(table, name):
    assert fc.read_graph(table(PACKED[name], name)).edges().tolist() == [[0, 1], [1, 2]]
    with pytest.raises(fc.FormatError, match="damaged or truncated"):
        fc.read_graph(table(PACKED[name][:-9], name))


def test_of_several_files_in_an_archive_one_must_be_chosen(table):
    path = table(zipped(a="1 2\n", b="user,station,benefit\nann,A,3\n"))
    with pytest.raises(fc.FormatError, match=r"'a', 'b'.*member="):
        fc.read_graph(path)
    assert (fc.read_graph(path, member="a").n, fc.read_benefit(path, member="b").array) == (2, 3)


@pytest.mark.parametrize("pack", [bz2.compress, lzma.compress, lambda text: zipped(a=text)])
def test_the_limit_on_size_holds_after_unpacking(table, monkeypatch, pack):
    monkeypatch.setattr("fastclique.files.graphs._read.MAX_BYTES", 1 << 20)
    with pytest.raises(fc.FormatError, match="limit of 1 MiB"):
        fc.read_graph(table(pack(b"\n" * (2**20 + 1))))

"""Fuzz the graph readers: every input must give a sound graph or our own error.

    pip install atheris
    python fuzz/graphs.py CORPUS_FOLDER -max_total_time=600 -max_len=400

An input is a byte of options, a graph file and, after a form feed, perhaps a file of weights.
"""

import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any
from unittest import mock

import atheris

with atheris.instrument_imports(include=["fastclique"]):
    import fastclique as fc
    from fastclique import _backend
    from fastclique.files.graphs import _edge_list, _lines, _networkx, _sections, _weights  # noqa: F401
    from fastclique.files.graphs._read import FORMATS

SEEDS = [
    b"\0c note\np edge 4 2\nn 1 5\nn 2 1.5\ne 1 2\ne 2 3\n",
    b"\x0017\np edge 3 1\nn 1 2\n\0\x80\0",
    bytes([FORMATS.index("metis") + 1]) + b"% note\n3 2 11\n5 2 1\n6 1 1 3 1\n7 2 1\n\f4\n5\n6\n",
    b"\0%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 0.5\n2 1 -1\n",
    b"\0%%MatrixMarket matrix array integer symmetric\n2 2\n0\n1\n0\n",
    b"\0# note\n0 1\n1 2 \n\f0 5\n1 6\n2 7.5\n",
    b"\0source,target,weight\n1,2,3\n2,3,4\n\f1,5\n2,6\n3,7\n",
    b'\0a;b\nb;"c d"\n\fname;weight\na;1,5\nb;2\nc d;3\n',
    b'\0"a" "b"\n"1" 4 5\n"2" 5 6\n',
    b"\0,a,b,c\n0,0,1,0\n1,1,0,1\n2,0,2,5\n\fweight\n1,5\n2\n3\n",
    b"\0a\tb\t1\nb\tc\t2\n",
    b"\0% bip unweighted\n% 2 2 3\n1 1\n2 3\n",
    b"\0# Nodes: 5 Edges: 2\nt,i,j\n9,1,2\n8,2,3\n",
    b"\x004\n2\n0 1\n1 2\n",
    b"\0p tw 3 2\n1 2\n2 3\n",
    b"\0,a,b\na,0,1\nb,1,0\n\f1\n2\n",
    b"\0#x\n# GMT \na 1\nb {}\nb 0\n",
    b"\0dl n=3 format=el1\nlabels:\na,b,c\ndata:\n1 2\n",
    b'\0*Vertices 2\n1 "a" 0 0 box weight 2\n2 b weight 1\n*Edges\n1 2\n*Matrix\n0 1 1 0\n',
    b'\0graph [ node [ id 1 label "a" weight 2 ] edge [ source 1 target 1 ] ]',
    b'\0<graphml><graph><node id="a"/><edge source="a" target="b"/></graph></graphml>',
    b'\0{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2}]}',
    b"\0>>sparse6<<:Fa@x^\n",
]


def outcome(path: Path, **options: Any) -> Any:
    try:
        graph = fc.read_graph(path, **options)
    except fc.FormatError:
        return None
    assert len(graph.edges()) == graph.edge_count
    return graph.labels.tolist(), graph.weights.tolist(), graph.edges().tolist()


def check(data: bytes, folder: Path) -> None:
    """The compiled shortcuts must also agree with reading line by line in plain Python."""
    choice = data[0] if data else 0
    content, has_weights, weights = data[1:].partition(b"\f")
    (folder / "graph").write_bytes(content)
    (folder / "weights").write_bytes(weights)
    format = (None, *FORMATS)[choice % 32] if choice % 32 <= len(FORMATS) else None
    options = {
        "format": format,
        "weights": folder / "weights" if has_weights else None,
        "header": (None, True, False, None)[choice // 32 % 4] if "edges" in str(format) else None,
        "symmetrize": bool(choice & 128),
    }
    fast = outcome(folder / "graph", **options)
    with (
        mock.patch.object(_backend, "use_reference", True),
        mock.patch.object(_edge_list, "_scanned_numbers", lambda *_: None),
        mock.patch.object(_edge_list, "_scanned_names", lambda *_: None),
        mock.patch.object(_weights, "_scanned", lambda *_: None),
    ):
        slow = outcome(folder / "graph", **options)
    assert fast == slow, (fast, slow)


def main() -> None:
    warnings.simplefilter("ignore", UserWarning)
    warnings.simplefilter("ignore", UnicodeWarning)
    warnings.simplefilter("error", RuntimeWarning)
    # Larger graphs are valid, and would only slow the search.
    _lines.MAX_VERTICES = _networkx._MAX_SPARSE6_VERTICES = 10_000
    corpus = Path(sys.argv[1])
    if not corpus.is_file():
        corpus.mkdir(parents=True, exist_ok=True)
        for number, seed in enumerate(SEEDS):
            (corpus / f"seed{number}").write_bytes(seed)
    with tempfile.TemporaryDirectory() as folder:
        atheris.Setup(sys.argv, lambda data: check(data, Path(folder)))
        atheris.Fuzz()


if __name__ == "__main__":
    main()

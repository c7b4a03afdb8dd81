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
    from fastclique.files.graphs import _edge_list, _lines, _weights
    from fastclique.files.graphs._read import FORMATS

SEEDS = [
    b"\0c note\np edge 4 2\nn 1 5\nn 2 1.5\ne 1 2\ne 2 3\n",
    b"\x0017\np edge 3 1\nn 1 2\n\0\x80\0",
    b"\3% note\n3 2 11\n5 2 1\n6 1 1 3 1\n7 2 1\n\f4\n5\n6\n",
    b"\0%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 0.5\n2 1 -1\n",
    b"\0%%MatrixMarket matrix array integer symmetric\n2 2\n0\n1\n0\n",
    b"\0# note\n0 1\n1 2 \n\f0 5\n1 6\n2 7.5\n",
    b"\0source,target,weight\n1,2,3\n2,3,4\n\f1,5\n2,6\n3,7\n",
    b'\0a;b\nb;"c d"\n\fname;weight\na;1,5\nb;2\nc d;3\n',
    b'\0"a" "b"\n"1" 4 5\n"2" 5 6\n',
    b"\0,a,b,c\n0,0,1,0\n1,1,0,1\n2,0,2,5\n\fweight\n1,5\n2\n3\n",
    b"\0a\tb\t1\nb\tc\t2\n",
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
    format = (None, *FORMATS, None)[choice % 8]
    options = {
        "format": format,
        "weights": folder / "weights" if has_weights else None,
        "header": (None, True, False, None)[choice // 8 % 4] if "edges" in str(format) else None,
        "symmetrize": bool(choice & 32),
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
    _lines.MAX_VERTICES = 10_000  # Larger graphs are valid, and would only slow the search.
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

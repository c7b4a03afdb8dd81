"""`read_graph`: tell a file's format, and hand it to that format's reader."""

import os
import re
from pathlib import Path

import numpy as np

from fastclique.clique._graph import Graph, graph_of
from fastclique.errors import FormatError
from fastclique.files._io import FilePath
from fastclique.files.graphs._dimacs import BINARY_START, read_binary_dimacs, read_dimacs
from fastclique.files.graphs._edge_list import read_edge_list
from fastclique.files.graphs._lines import plain_text, read_content
from fastclique.files.graphs._matrix_market import BANNER_START, read_matrix_market
from fastclique.files.graphs._metis import read_metis
from fastclique.files.graphs._table import Table
from fastclique.files.graphs._weights import with_weights_from

FORMATS = ("dimacs", "dimacs-binary", "metis", "mtx", "edges", "named-edges")

_EDGE_LISTS = ("edges", "named-edges")
_SUFFIXES = {
    **dict.fromkeys((".clq", ".wclq", ".col", ".dimacs", ".grf", ".mis"), "dimacs"),
    **dict.fromkeys((".graph", ".metis"), "metis"),
    ".mtx": "mtx",
}
_SNIFFED_BYTES = 1 << 16
_DIMACS_LINE = re.compile(rb"(?im)^[ \t]*(p[ \t]+[a-z]+[ \t]+\d+|e[ \t]+\d+)[ \t]+\d+[ \t]*$")
_OTHER_FILES = {
    rb"PK\x03\x04": "a zip archive or a workbook",
    rb"BZh\d1AY": "packed with bzip2",
    rb"\xfd7zXZ": "packed with xz",
    rb"\x93NUMPY": "a NumPy array",
    rb"\s*<": "XML or HTML",
    rb"\s*[{[]": "JSON",
    rb"\s*(Creator .*\s+)?graph\s*\[": "GML",
    rb"\s*(strict )?(di)?graph\b.*\{": "Graphviz's DOT",
    rb"(?i)\s*\*(vertices|network) ": "a Pajek file",
}


def read_graph(
    path: FilePath,
    *,
    format: str | None = None,
    weights: FilePath | None = None,
    file_labels: bool = False,
    header: bool | None = None,
    symmetrize: bool = False,
    encoding: str | None = None,
) -> Graph:
    r"""Read a graph file, gzipped or not. Its `.weights` are the file's, or else ones.

    Args:
        path: DIMACS (text or binary), METIS, Matrix Market, or a list of edges.
        format: "dimacs", "dimacs-binary", "metis", "mtx", "edges" or "named-edges". By default
            the content decides, and then the suffix.
        weights: A second file, with a weight on each line, or a vertex and its weight.
        file_labels: Label the vertices 1 to n, as the file does, instead of 0 to n - 1. The
            numbers or names in an edge list are always its labels.
        header: Whether the first line of an edge list is a header, where that is in doubt.
        symmetrize: Make each entry of an asymmetric Matrix Market file an undirected edge.
        encoding: The encoding of the names in an edge list, if it is not Unicode.

    Raises:
        FormatError: The file is damaged, ambiguous or beyond a limit. The message gives the line.

    >>> from pathlib import Path
    >>> _ = Path("path.clq").write_text("p edge 3 2\nn 3 5\ne 1 2\ne 2 3\n")
    >>> fc.read_graph("path.clq").weights
    array([1, 1, 5])
    >>> fc.max_weight_clique(fc.read_graph("path.clq", file_labels=True)).vertices
    [2, 3]
    """
    if format not in (None, *FORMATS):
        raise ValueError(f"format must be one of {', '.join(FORMATS)}, not {format!r}.")
    if not isinstance(weights, str | os.PathLike | None):
        raise ValueError("weights must be a file's path. For numbers, use graph.with_weights.")
    data, format = _content(path, format, encoding)
    if header is not None and format not in _EDGE_LISTS:
        raise ValueError(f"header={header} applies only to edge lists, and {path} is {format}.")
    graph = _parse(data, path, format, header, symmetrize)

    closed = format not in _EDGE_LISTS
    as_in_file = graph
    if closed and (file_labels or weights is not None):
        as_in_file = graph_of(graph._storage, graph.weights, np.arange(1, graph.n + 1))
    if weights is not None:
        table = Table(plain_text(read_content(weights), weights, encoding), weights)
        as_in_file = with_weights_from(table, as_in_file, closed=closed)
        graph = graph.with_weights(as_in_file.weights) if closed else as_in_file
    return as_in_file if file_labels else graph


def _content(path: FilePath, format: str | None, encoding: str | None) -> tuple[bytes, str]:
    """The file's bytes, as `plain_text` unless they are binary, and its format."""
    data = read_content(path)
    if format == "dimacs-binary" or (format is None and _is_binary_dimacs(data, path)):
        return data, "dimacs-binary"
    if format is None:
        _refuse_other_files(data, path)
    text = plain_text(data, path, encoding)
    return text, format or _text_format(text, path)


def _parse(
    text: bytes, path: FilePath, format: str, header: bool | None, symmetrize: bool
) -> Graph:
    if format == "dimacs-binary":
        return read_binary_dimacs(text, path)
    if format == "dimacs":
        return read_dimacs(text, path)
    if format == "metis":
        return read_metis(text, path)
    if format == "mtx":
        return read_matrix_market(text, path, symmetrize=symmetrize)
    return read_edge_list(text, path, named=format == "named-edges", header=header)


def _is_binary_dimacs(data: bytes, path: FilePath) -> bool:
    return bool(BINARY_START.match(data)) or _suffix(path) == ".b"


def _text_format(text: bytes, path: FilePath) -> str:
    _refuse_other_files(text, path)
    if BANNER_START.match(text):
        return "mtx"
    by_suffix = _SUFFIXES.get(_suffix(path), "edges")
    if by_suffix == "dimacs":
        return by_suffix
    found = _DIMACS_LINE.findall(text, 0, _SNIFFED_BYTES)
    # One line such as "e 1 2" may be a weighted edge between the names "e" and "1".
    is_dimacs = len(found) > 1 or any(line[:1] in b"pP" for line in found)
    return "dimacs" if is_dimacs else by_suffix


def _suffix(path: FilePath) -> str:
    return Path(Path(path).name.lower().removesuffix(".gz")).suffix


def _refuse_other_files(data: bytes, path: FilePath) -> None:
    for start, kind in _OTHER_FILES.items():
        if re.match(start, data[:_SNIFFED_BYTES]):
            raise FormatError(
                f"{path} seems to be {kind}. The formats are DIMACS, METIS, Matrix Market and edge "
                'lists, plain or gzipped. If it is a list of edges, pass format="edges".'
            )

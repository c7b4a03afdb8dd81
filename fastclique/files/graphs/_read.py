"""`read_graph`: tell a file's format, and hand it to that format's reader."""

import importlib
import os
from collections.abc import Sequence

import numpy as np

from fastclique._arguments import flag
from fastclique._graphs.graph import Graph, graph_of
from fastclique._saving import FilePath
from fastclique.files import _formats
from fastclique.files._io import opened
from fastclique.files._messages import remark
from fastclique.files.graphs._lines import MAX_BYTES, plain_text
from fastclique.files.graphs._request import Request
from fastclique.files.graphs._table import Table
from fastclique.files.graphs._weights import with_weights_from

FORMATS = sorted(
    (name for name, each in _formats.GRAPHS.items() if each.graph),
    key=lambda name: ("dimacs" not in name, name),
)

# An option that has no effect shows that the file is not what the caller takes it for.
_APPLIES_TO = {
    "header": ("edge lists", "_edge_list"),
    "columns": ("edge lists", "_edge_list"),
    "variable": ("files of arrays", "read_arrays"),
    "weight_attribute": ("formats with named attributes", "_networkx read_arrays read_pajek"),
    "count_from": ("edge lists and matrices", "_edge_list _matrices"),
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
    columns: str | Sequence[str | int] | None = None,
    count_from: int | None = None,
    weight_attribute: str | None = None,
    variable: str | None = None,
    member: str | None = None,
) -> Graph:
    r"""Read a graph file, packed or not. Its `.weights` are the file's vertex weights, or ones.

    Args:
        path: DIMACS, METIS, Matrix Market, GraphML, GML, GEXF, Pajek, graph6, a list of edges or
            of neighbours, or a matrix as text, .npy, .npz or .mat.
            docs/graph-files.md lists them.
        format: Such as "dimacs", "metis", "edges", "named-edges", "adjlist" or "matrix". By
            default the content decides, and then the suffix.
        weights: A second file, with a weight on each line, or a vertex and its weight.
        file_labels: Label the vertices 1 to n where the file numbers them so, instead of 0 to
            n - 1. Names, and the numbers in a list of edges, are always the labels.
        header: Whether the first line of an edge list is a header, where that is in doubt.
        symmetrize: Make each arc of a directed graph or asymmetric matrix an undirected edge.
        encoding: The encoding of the names in the file, if it is not Unicode.
        columns: The two columns of an edge list that hold the vertices: titles, or places from 1.
        count_from: 0 or 1, the first vertex of a matrix, or of an edge list that declares its size.
        weight_attribute: The vertex attribute, or the variable, that holds the weights.
        variable: The variable of a .npz, .mat or .h5 file that holds the graph.
        member: The file to read, in a .zip or .tar archive that holds several.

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
    if count_from not in (None, 0, 1):
        raise ValueError(f"count_from is {count_from!r}: it must be 0 or 1.")
    file_labels = flag("file_labels", file_labels)
    with opened(path, member, MAX_BYTES) as source:
        request = Request(
            source=source,
            format=format,
            has_weights_file=weights is not None,
            header=None if header is None else flag("header", header),
            symmetrize=flag("symmetrize", symmetrize),
            encoding=encoding,
            columns=columns,
            variable=variable,
            weight_attribute=weight_attribute,
            count_from=count_from,
        )
        graph = _parse(request)
        if weights is None and (graph.weights != 1).any():
            remark("with vertex weights")

    as_in_file = graph
    if graph._labels is None and (file_labels or weights is not None):
        as_in_file = graph_of(graph._storage, graph.weights, np.arange(1, graph.n + 1))
    if weights is not None:
        with opened(weights, limit=MAX_BYTES) as source:
            table = Table(plain_text(source.read(), encoding))
            as_in_file = with_weights_from(table, as_in_file, closed=request.closed)
        graph = graph.with_weights(as_in_file.weights) if graph._labels is None else as_in_file
    return as_in_file if file_labels else graph


def _parse(request: Request) -> Graph:
    """A reader leaves the labels out if, and only if, the file numbers its vertices 1 to n."""
    name = request.format or _formats.guess(request.source, graph=True)
    found = _formats.FORMATS[name]
    module, reader = found.graph.split(".")
    for option, (files, readers) in _APPLIES_TO.items():
        value = getattr(request, option)
        if value is not None and not {module, reader} & set(readers.split()):
            problem = f"{option}={value} applies only to {files}"
            raise ValueError(f"{problem}, and this is {found.title}.")
    if module != "_edge_list":  # That may yet turn out to be a matrix.
        remark(found.title, first=True)
    return getattr(importlib.import_module(f"{__package__}.{module}"), reader)(request)

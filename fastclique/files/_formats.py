"""Every format that is read or recognised, and the one rule that tells them apart."""

import importlib
import re
from pathlib import PurePath
from typing import Any, NamedTuple

from fastclique.errors import FormatError
from fastclique.files._io import Source, marked_encoding


class Format(NamedTuple):
    """A signature is sought in a file's first bytes. `graph` names a reader in `graphs/`."""

    title: str
    signature: bytes = b""
    suffixes: str = ""
    graph: str = ""
    advice: str = ""  # what to do with a format that is only recognised


_ARRAYS, _EDGES = "_matrices.read_arrays", "_edge_list.read_edge_list"
_MATLAB = rb"(?s)\A.{124}(\x00%bIM|%b\x00MI)"
_CONVERT = "Convert it to GraphML or to a list of edges."

BINARY = {
    "npy": Format("a NumPy array", rb"\A\x93NUMPY", ".npy", _ARRAYS),
    "xlsx": Format("a workbook", b"", ".xlsx"),
    "npz": Format("a NumPy archive", b"", ".npz", _ARRAYS),
    "mat5": Format("a MATLAB file", _MATLAB % (b"\1", b"\1"), ".mat", _ARRAYS),
    "mat73": Format("a MATLAB 7.3 file", _MATLAB % (b"\2", b"\2"), "", _ARRAYS),
    "hdf5": Format("an HDF5 file", rb"(?s)\A(.{512}|.{1024})?\x89HDF", ".h5 .hdf5", _ARRAYS),
    "xls": Format(
        "an .xls or password-protected workbook",
        rb"\A\xd0\xcf\x11\xe0",
        advice="Save it as plain .xlsx or CSV.",
    ),
    "ods": Format("an OpenDocument file", advice="Save it as .xlsx or CSV."),
    "octave": Format(
        "in Octave's own format", rb"\A(# Created by Octave|Octave-1-)", advice="Use save -v7."
    ),
    "parquet": Format("a Parquet table", rb"\APAR1", advice="Save it as CSV."),
    "pickle": Format(
        "a pickle, which could run code", rb"\A\x80[\2-\5]", advice="Save it with numpy.savez."
    ),
    "zstd": Format(
        "packed with Zstandard or 7-Zip", rb"\A(\(\xb5/\xfd|7z\xbc)", advice="Unpack it."
    ),
}
GRAPHS = {
    "dimacs-binary": Format(
        "binary DIMACS", rb"\A *\d{1,9}[ \r]*\n[cp]\s", ".b", "_dimacs.read_binary_dimacs"
    ),
    "mtx": Format(
        "Matrix Market", rb"(?i)\A\s*%+ *MatrixMarket", ".mtx", "_matrix_market.read_matrix_market"
    ),
    "graphml": Format("GraphML", rb"(?s)\A\s*(?=<).*?<graphml\b", ".graphml", "_networkx.graphml"),
    "gexf": Format("GEXF", rb"(?s)\A\s*(?=<).*?<gexf\b", ".gexf", "_networkx.gexf"),
    "gml": Format(
        "GML", rb"\A(\s*(#|Creator\b|Version\b).*\n)*\s*graph\s*\[", ".gml", "_networkx.gml"
    ),
    "graph6": Format(
        "graph6", rb"\A>>(graph|sparse)6<<", ".g6 .s6 .graph6 .sparse6", "_networkx.graph6"
    ),
    "json": Format("node-link JSON", rb"\A\s*[{[]", ".json", "_networkx.node_link"),
    "pajek": Format(
        "Pajek",
        rb"(?i)\A(\s*%.*\n)*\s*\*(vertices|network)\b",
        ".paj .pajek",
        "_sections.read_pajek",
    ),
    "dl": Format("UCINET's DL", rb"(?is)\A\s*dl[\s,].*?\bdata\s*:", ".dl", "_sections.read_dl"),
    "xml": Format("XML or HTML, but not GraphML or GEXF", rb"\A\s*<", advice=_CONVERT),
    "dot": Format(
        "Graphviz's DOT", rb"\A\s*(strict )?(di)?graph\b.*\s*\{", ".dot .gv", advice=_CONVERT
    ),
    # One line such as "e 1 2" may be a weighted edge between the names "e" and "1".
    "dimacs": Format(
        "DIMACS",
        rb"(?im)^[ \t]*(p[ \t]+[a-z]+([ \t]+\d+){2,3}|e([ \t]+\d+){2}\s+e([ \t]+\d+){2})[ \t]*$",
        ".clq .wclq .col .dimacs .grf .mis",
        "_dimacs.read_dimacs",
    ),
    "metis": Format("METIS", b"", ".graph .metis", "_metis.read_metis"),
    "adjlist": Format(
        "lists of neighbours",
        rb"\A#.*\n# GMT ",  # as NetworkX begins them
        ".adjlist .adj .multiline_adjlist",
        "_sections.read_neighbours",
    ),
    "matrix": Format("an adjacency matrix", graph="_matrices.read_text_matrix"),
    "edges": Format("a list of edges", graph=_EDGES),
    "named-edges": Format("a list of edges", graph=_EDGES),
    "bipartite": Format("a list of edges", graph=_EDGES),
    "other": Format(
        "in a format that is not read", b"", ".tgf .lgl .gw .leda .gdf .hgr .d6", advice=_CONVERT
    ),
}
FORMATS = BINARY | GRAPHS | {"text": Format("a text table")}

_HEAD_BYTES = 1 << 16


def guess(source: Source, *, graph: bool = False) -> str:
    """The content decides, then the suffix. Anything else is a table, or a list of edges."""
    head = source.head(_HEAD_BYTES)
    if not head and not graph:
        raise FormatError("the file is empty.")
    others = GRAPHS if graph else {}
    text = head.decode(marked_encoding(head) or "utf-8", "ignore").replace("\xa0", " ")
    lines = text.replace("\r\n", "\n").replace("\r", "\n").encode(errors="ignore")
    name = source.zipped or _signed(BINARY, head) or _signed(others, lines)
    if name is None:
        suffix = PurePath(source.name).suffix.lower()
        fitting = (
            key for key, each in (BINARY | others).items() if suffix in each.suffixes.split()
        )
        name = next(fitting, "edges" if graph else "text")
        if name in BINARY:
            raise FormatError(f"the file is damaged, or is not {BINARY[name].title}.")
    found = FORMATS[name]
    if found.advice or (graph and not found.graph):
        escape = ' If it is a list of edges, pass format="edges".' * (name in GRAPHS)
        raise FormatError(f"the file is {found.title}. {found.advice or _CONVERT}{escape}")
    return name


def _signed(formats: dict[str, Format], head: bytes) -> str | None:
    found = (
        key for key, each in formats.items() if each.signature and re.search(each.signature, head)
    )
    return next(found, None)


def optional_module(name: str, purpose: str) -> Any:
    """A library that only some formats need."""
    try:
        return importlib.import_module(name)
    except ImportError:
        raise ImportError(f"{purpose} needs {name}. Run: pip install {name}") from None

"""The formats that NetworkX parses: GraphML, GEXF, GML, graph6 and node-link JSON."""

import contextlib
import io
import json
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

import numpy as np

from fastclique._graphs.graph import Graph, graph_of
from fastclique.errors import FormatError
from fastclique.files._io import decode, marked_encoding
from fastclique.files._limits import MAX_TABLE_BYTES, check_bytes
from fastclique.files._messages import caution, damaged, listed, quoted, remark
from fastclique.files._names import visible
from fastclique.files.graphs._edges import stored
from fastclique.files.graphs._request import Request, as_labels
from fastclique.files.graphs._table import is_number
from fastclique.files.graphs._words import number_in

_MAX_SPARSE6_VERTICES = 1_000_000  # A few bytes can claim them, and NetworkX makes each a dict.
_DRAWING = ("x", "y", "z", "r", "g", "b", "id", "label", "name")


@contextlib.contextmanager
def _parsing(request: Request) -> Iterator[Any]:
    import networkx

    check_bytes("the file", request.source.size(), MAX_TABLE_BYTES)
    with damaged("the file"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="networkx")  # It remarks on ports and key types.
        yield networkx


def graphml(request: Request) -> Graph:
    with _parsing(request) as networkx:
        return _converted(networkx.read_graphml(io.BytesIO(_checked_xml(request))), request)


def gexf(request: Request) -> Graph:
    with _parsing(request) as networkx:
        # NetworkX calls an attribute whole if its first value is, and then cannot read it back.
        whole, xml = rb'(<attribute [^>]*type=")(long|integer)"', _checked_xml(request)
        mended = re.sub(whole, rb'\1string"', xml)
        return _converted(networkx.read_gexf(io.BytesIO(mended)), request)


def gml(request: Request) -> Graph:
    """An edge may repeat, which NetworkX allows only in a multigraph."""
    with _parsing(request) as networkx:
        text = visible(decode(request.text))
        text = re.sub(r"(?m)^\s*graph\s*\[", r"\g<0> multigraph 1 ", text, count=1)
        return _converted(networkx.parse_gml(text, label="id"), request)


def node_link(request: Request) -> Graph:
    with _parsing(request) as networkx:
        fields = json.loads(visible(decode(request.text)))
        if not isinstance(fields, dict) or "nodes" not in fields:
            raise FormatError("the file is JSON, but it lacks the 'nodes' of a node-link graph.")
        graph = networkx.node_link_graph(fields, edges="links" if "links" in fields else "edges")
        if len(graph) != len(fields["nodes"]):
            raise ValueError("the edges name other vertices than the nodes do")
        return _converted(graph, request)


def graph6(request: Request) -> Graph:
    with _parsing(request) as networkx:
        lines = re.sub(rb">>(graph|sparse)6<<", b"", request.text).split()
        if len(lines) != 1:
            raise FormatError(f"it holds {len(lines):,} graphs, one a line. Save one by itself.")
        (code,) = lines
        if not re.fullmatch(rb":?[?-~]+", code):
            raise ValueError("it has a character outside the code")
        if not code.startswith(b":"):
            return _converted(networkx.from_graph6_bytes(code), request)
        n, _ = networkx.readwrite.graph6.data_to_n([byte - 63 for byte in code[1:9]])
        if n > _MAX_SPARSE6_VERTICES:
            raise FormatError(
                f"{n:,} vertices are beyond sparse6's limit, {_MAX_SPARSE6_VERTICES:,}."
            )
        return _converted(networkx.from_sparse6_bytes(code), request)


def _checked_xml(request: Request) -> bytes:
    """One graph, and no entities: they can expand without bound, or name other files."""
    data = request.source.read()
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", data)
    encoding = marked_encoding(data, request.encoding) or (declared and declared[1].decode())
    text = decode(data, encoding=None if encoding in (None, "UTF-8", "utf-8") else encoding)
    data = re.sub(r"\A\s*<\?xml[^>]*>", "", text).encode()

    def refuse(name: str, *_: Any) -> None:
        raise FormatError(f"it declares the XML entity {quoted(name)}, and none is ever expanded.")

    tags: Counter[str] = Counter()
    parser = expat.ParserCreate()
    parser.EntityDeclHandler = refuse
    parser.StartElementHandler = lambda tag, _: tags.update([tag.rpartition(":")[2]])
    with damaged("the XML"):
        parser.Parse(data, True)
    if tags["graph"] > 1:
        raise FormatError(f"it holds {tags['graph']} graphs, or nested ones. Save one by itself.")
    return data


def _converted(graph: Any, request: Request) -> Graph:
    defaults = graph.graph.get("node_default", {})
    attributes = [defaults | own for _, own in graph.nodes(data=True)]
    labels = vertex_labels(list(graph), attributes)
    weights = vertex_weights(attributes, labels, request)
    if weights is None and len({repr(w) for *_, w in graph.edges(data="weight", default=1)}) > 1:
        request.skip_edge_weights(warn=True)
    places = {vertex: place for place, vertex in enumerate(graph)}
    ends = np.array([(places[u], places[v]) for u, v in graph.edges()], np.int64).reshape(-1, 2).T
    if graph.is_directed():
        return request.undirected(len(graph), ends, labels).with_weights(weights)
    return graph_of(stored(len(graph), *ends), weights, labels)


def vertex_labels(ids: list[Any], attributes: list[dict[str, Any]]) -> Any:
    """The ids, unless they merely count the vertices and each vertex has a name of its own."""
    if ids and all(re.fullmatch(r"n?\d+", str(each)) for each in ids):
        for key in ("name", "label", "Label"):
            names = [str(each[key]) for each in attributes if each.get(key) not in (None, "")]
            if len(set(names)) == len(ids) and names != list(map(str, ids)):
                remark(f"vertices named by their {quoted(key)}")
                return as_labels(names)
    return as_labels(ids)


def vertex_weights(attributes: list[dict[str, Any]], labels: Any, request: Request) -> Any:
    """The attribute that was asked for, or else "weight" if the vertices have it."""
    wanted = request.weight_attribute or "weight"
    keys = list(dict.fromkeys(key for each in attributes for key in each))
    key = wanted if wanted in keys else next((k for k in keys if k.lower() == wanted.lower()), None)
    if key is None and request.weight_attribute:
        raise FormatError(f"no vertex has the attribute {quoted(wanted)}, only {listed(keys)}.")
    if request.has_weights_file:
        return None
    if key is None:
        first = attributes[0].items() if attributes else ()
        others = [k for k, value in first if is_number(str(value)) and k not in _DRAWING]
        if others:
            say = caution if any("weight" in other.lower() for other in others) else remark
            say(f"each vertex weighs 1, unless weight_attribute=... names one of {listed(others)}")
        return None
    weights = [number_in(str(each.get(key)).encode()) for each in attributes]
    if None in weights:
        place = weights.index(None)
        own, vertex = attributes[place], quoted(str(labels[place]))
        found = f"the {key} {quoted(str(own[key]))}" if key in own else f"no {key}"
        raise FormatError(f"vertex {vertex} has {found}: each needs a finite number.")
    return weights

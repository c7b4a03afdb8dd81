"""Lists of neighbours, and the two formats whose sections may be those, edges or a matrix.

NetworkX's Pajek parser takes `*Edgeslist` for `*Edges`, and merges vertices that share a label.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import count, pairwise

import numpy as np

from fastclique._graphs.graph import Graph, graph_of
from fastclique.errors import FormatError
from fastclique.files._messages import caution, damaged, line_error, quoted, remark
from fastclique.files.graphs._edges import stored
from fastclique.files.graphs._lines import vertex_count
from fastclique.files.graphs._matrices import matrix_of, read_text_matrix, without_names
from fastclique.files.graphs._networkx import vertex_labels, vertex_weights
from fastclique.files.graphs._request import Request, as_labels
from fastclique.files.graphs._table import Row, is_number, vertex_number

Place = Callable[[str, int], int]  # from a word and its line to the vertex, counted from 0

_WORD = re.compile(r'"([^"]*)"|([^\s,;]+)')
_DL_STYLES = {"edgelist": "edges", "el": "edges", "nodelist": "lists", "nl": "lists"}


def read_neighbours(request: Request) -> Graph:
    """A vertex, perhaps a colon, and its neighbours; or NetworkX's form with a line for each."""
    text = re.sub(r"(?m)^([^\s:]+)[ \t]*(:|->)(?=\s|$)", r"\1 ", request.table.decoded)
    rows = _rows(re.sub(r"(?m)(\s#\s|\{['\"}]).*", "", text))
    if re.search(r"\{['\"}]", text):
        rows = _gathered(rows)
    if not rows:
        raise FormatError("the file is empty: it holds no graph.")
    size = len(rows)
    if size > 2 and all(len(cells) == size and {*cells} <= {"0", "1"} for _, cells in rows):
        remark("each line a row of an adjacency matrix")
        return read_text_matrix(request)
    places: dict[str, int] = defaultdict(count().__next__)
    ends = _arcs(rows, "lists", lambda word, _: places[word])
    labels, request.closed = as_labels(list(places)), False
    if isinstance(labels, np.ndarray):
        labels, ranks = np.unique(labels, return_inverse=True)
        ends = ranks[ends]
    elif fraction := next((name for name in labels if re.fullmatch(r"-?\d*\.\d+", name)), None):
        caution(f'{fraction} was read as a vertex. If it weighs an edge, pass format="edges".')
    first = [vertex_number(cell) for cell in rows[0].cells]
    may_be_counts = len(first) == 2 and first[0] == size - 1
    if may_be_counts and len({row.cells[0] for row in rows}) < size and request.format is None:
        remedy = 'Remove it, or pass format="metis" or format="adjlist".'
        raise rows[0].error(f"this may be counts. {remedy}")
    return graph_of(stored(len(labels), *ends), labels=labels)


def _gathered(rows: list[Row]) -> list[Row]:
    """A vertex and its degree, then that many lines with a neighbour each."""
    lists, rest = [], iter(rows)
    for line, cells in rest:
        with damaged(f"the list that begins on line {line}"):
            vertex, degree = cells
            lists.append(Row(line, [vertex, *(next(rest).cells[0] for _ in range(int(degree)))]))
    return lists


def read_pajek(request: Request) -> Graph:
    sections: list[tuple[Row, list[Row]]] = []
    for row in _rows(request.table.decoded):
        if row.cells[0].startswith("*"):
            sections.append((Row(row.line, [cell.lower() for cell in row.cells]), []))
        elif sections:
            sections[-1][1].append(row)
    sections = [each for each in sections if each[0].cells[0] != "*network"]
    if not sections or not re.match(r"\*vertices \d{1,18}( |$)", " ".join(sections[0][0].cells)):
        raise FormatError("a Pajek file must begin with '*Vertices' and their number.")
    (line, (_, size, *_)), described = sections[0]
    n = vertex_count(int(size), line)
    place = _numbered(n)
    edges, arcs = ([np.empty((2, 0), np.int64)] for _ in range(2))
    skipping = False  # A project's partitions and vectors each have a *Vertices of their own.
    for (line, (name, *_)), rows in sections[1:]:
        if name == "*matrix":
            arcs.append(_matrix(rows, n))
        elif name in ("*edges", "*arcs", "*edgeslist", "*arcslist"):
            style = "lists" if name.endswith("list") else "edges"
            (arcs if "arcs" in name else edges).append(_arcs(rows, style, place))
        elif name not in ("*partition", "*vector") and not (skipping and name == "*vertices"):
            raise line_error(line, f"the section {quoted(name)} is unknown, or a second graph's.")
        skipping = name in ("*partition", "*vector")
    ends = np.hstack([*edges, *(each[::-1] for each in edges), *arcs])
    if not described:
        return request.undirected(n, ends)
    attributes = {place(cells[0], line): _pajek_attributes(cells) for line, cells in described}
    each_vertex = [attributes.get(vertex, {}) for vertex in range(n)]
    labels = vertex_labels(list(range(1, n + 1)), each_vertex)
    weights = vertex_weights(each_vertex, labels, request)
    return request.undirected(n, ends, labels).with_weights(weights)


def _pajek_attributes(cells: list[str]) -> dict[str, str]:
    """A number and a label, then a position and a shape, then names and their values."""
    pairs = pairwise(cells[2:])
    named = {key: value for key, value in pairs if not is_number(key) and is_number(value)}
    return named | {"label": "".join(cells[1:2])}


def read_dl(request: Request) -> Graph:
    """Like a list of edges, and unlike a matrix, its lists may give an edge one way only."""
    text = request.table.decoded
    found = re.match(r"(?is)\s*dl\b(.*?)(?:\blabels\s*:(.*?))?\bdata\s*:", text)
    settings = found[1].lower() if found else ""
    sizes = {key: int(n) for key, n in re.findall(r"\b(n|nr|nc|nm)\s*=?\s*(\d{1,18})", settings)}
    form = re.search(r"format\s*=?\s*([a-z]+)(\d?)", settings)
    style = _DL_STYLES.get(form[1], form[1]) if form else "fullmatrix"
    plain = sizes.keys() - {"nm"} == {"n"} and sizes.get("nm", 1) == 1 and "absent" not in settings
    if not found or not plain or style not in ("edges", "lists", "fullmatrix", "fm"):
        raise FormatError(
            "DL is read if it has 'dl n=...', one edgelist1, nodelist1 or fullmatrix, and 'data:'."
        )
    n, embedded = vertex_count(sizes["n"], 1), "embedded" in found[0].lower()
    given = re.sub(r"(?i)labels\s+embedded:?", "", found[2] or "")
    names = [cell for row in _rows(given) for cell in row.cells]
    rows = _rows("\n" * found[0].count("\n") + text[found.end() :])
    if style in ("fullmatrix", "fm"):
        if embedded and rows:
            names, rows = rows[0].cells, without_names(rows[1:])
        ends = _matrix(rows, n)
    else:
        places = defaultdict(count(len(names)).__next__, zip(names, count()))
        rows = [row for row in rows if style == "lists" or row.cells[2:3] not in (["0"], ["0.0"])]
        ends = _arcs(rows, style, (lambda word, _: places[word]) if embedded else _numbered(n))
        names, ends = list(places), np.hstack([ends, ends[::-1]])
    if names and not n == len(names) == len(set(names)):
        raise FormatError(f"it declares {n:,} vertices, and names {len(set(names)):,}.")
    return request.undirected(n, ends, as_labels(names) if names else None, matrix=True)


def _rows(text: str) -> list[Row]:
    lines = enumerate(map(str.strip, text.split("\n")), start=1)
    rows = (
        Row(number, [inside or bare for inside, bare in _WORD.findall(line)])
        for number, line in lines
        if not line.startswith(("#", "%"))
    )
    return [row for row in rows if row.cells]


def _numbered(n: int) -> Place:
    def place(word: str, line: int) -> int:
        if not 1 <= (number := vertex_number(word) or 0) <= n:
            problem = f"vertex {quoted(word)} is out of range: the vertices are 1 to {n}."
            raise line_error(line, problem)
        return number - 1

    return place


def _arcs(rows: Iterable[Row], style: str, place: Place) -> np.ndarray:
    """The (2, m) ends. After the two vertices of one of the "edges", anything may follow."""
    arcs: list[tuple[int, int]] = []
    for line, cells in rows:
        if style == "edges" and len(cells) < 2:
            raise line_error(line, "an edge needs two vertices. Is the file truncated?")
        tail = place(cells[0], line)
        arcs += ((tail, place(word, line)) for word in cells[1 : 2 if style == "edges" else None])
    return np.array(arcs, np.int64).reshape(-1, 2).T


def _matrix(rows: list[Row], n: int) -> np.ndarray:
    """A row of the matrix may run over several lines."""
    if (entries := sum(len(row.cells) for row in rows)) != n * n:
        raise FormatError(f"its matrix has {entries:,} entries, and {n:,} vertices need {n * n:,}.")
    return np.array(matrix_of(rows).reshape(n, n).nonzero())

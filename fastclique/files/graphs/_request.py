"""What every graph reader is given: the file, the caller's options, and the rules they share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fastclique._graphs.graph import Graph, graph_of
from fastclique.errors import FormatError
from fastclique.files._io import Source
from fastclique.files._messages import caution, remark
from fastclique.files.graphs._edges import stored, stored_symmetric
from fastclique.files.graphs._lines import plain_text
from fastclique.files.graphs._table import Table


@dataclass(kw_only=True)
class Request:
    """`read_graph` explains the options. `format` is None unless the caller named one."""

    source: Source
    format: str | None
    has_weights_file: bool
    header: bool | None
    symmetrize: bool
    encoding: str | None
    columns: str | Sequence[str | int] | None
    variable: str | None
    weight_attribute: str | None
    count_from: int | None
    closed: bool = True  # whether the file shows every vertex, even one without edges

    @cached_property
    def text(self) -> bytes:
        return plain_text(self.source.read(), self.encoding)

    @cached_property
    def table(self) -> Table:
        return Table(self.text)

    def skip_edge_weights(self, *, warn: bool) -> None:
        """Say that they are left out, and `warn` if the caller may have been counting on them."""
        remark("its edge weights left out")
        if warn and not self.has_weights_file:
            caution(
                "its edges have weights and its vertices have none, so each vertex weighs 1: a "
                "clique's weight is that of its vertices. To weigh them, pass weights=..."
            )

    def undirected(
        self, n: int, arcs: Any, labels: Any = None, *, matrix: bool = False, lines: Any = None
    ) -> Graph:
        """Arcs must each have a reverse, but a matrix may be saved as one of its triangles."""
        tails, heads = arcs
        if self.symmetrize:
            remark("each arc taken for an edge")
        if self.symmetrize or (matrix and ((tails <= heads).all() or (tails >= heads).all())):
            return graph_of(stored(n, tails, heads), labels=labels)

        def one_way(tail: int, head: int) -> FormatError:
            u, v = (tail + 1, head + 1) if labels is None else (labels[tail], labels[head])
            problem = (
                f"it has ({u}, {v}) but not ({v}, {u}), so its graph is directed. Pass "
                "symmetrize=True to make every arc an edge."
            )
            place = ((tails == tail) & (heads == head)).argmax()
            return FormatError(problem) if lines is None else lines.error(place, problem)

        return graph_of(stored_symmetric(n, tails, heads, one_way), labels=labels)


def as_labels(names: Sequence[Any]) -> Any:
    """Names that are all plain whole numbers become numbers, as they do in a list of edges."""
    texts = list(map(str, names))
    if all(text.isdecimal() and len(text) < 19 and str(int(text)) == text for text in texts):
        return np.array(list(map(int, texts)), np.int64)
    return texts

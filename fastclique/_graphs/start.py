"""The check of a clique, or an independent set, that a caller gives a search to start from."""

from typing import Any

import numpy as np

from fastclique._graphs.graph import Graph
from fastclique.results import Clique


def checked_start(graph: Graph, start: Any, size: int | None, independent: bool) -> np.ndarray:
    """Its vertex numbers, in rising order."""
    members = graph._chosen("start", start.vertices if isinstance(start, Clique) else start)
    among = graph._storage.subgraph(members)
    faulty = among.degrees() != (0 if independent else len(members) - 1)
    if faulty.any():
        first = int(faulty.argmax())
        others = among.neighbours(first)
        if not independent:
            others = np.setdiff1d(np.arange(len(members)), [first, *others])
        one, other = graph._named(members[[first, others[0]]]).tolist()
        kind, verb = ("an independent set", "are") if independent else ("a clique", "are not")
        raise ValueError(f"start is not {kind}: vertices {one!r} and {other!r} {verb} adjacent.")
    if size not in (None, len(members)):
        raise ValueError(f"size is {size}, but start has {len(members)} vertices.")
    return members

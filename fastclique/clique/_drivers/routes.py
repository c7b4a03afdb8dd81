"""Send a graph to the kind of search that `_choice` picks for it."""

import numpy as np

from fastclique._graphs.storage import Storage
from fastclique.clique import _choice
from fastclique.clique._drivers.cores import search_lists
from fastclique.clique._drivers.race import race
from fastclique.clique._drivers.state import Search, Slices, Subgraph
from fastclique.clique._kernels.words import LOWEST


def route(
    search: Search, edges: Storage, weights: np.ndarray, usable: np.ndarray, independent: bool
) -> Slices:
    """Search the usable vertices for a clique, or an independent set, that beats the record."""
    if search.size is None:  # something to return, should time run out during a long set-up
        heaviest = np.argmax(np.where(usable, weights, 0), keepdims=True)
        search.offer(heaviest, weights[heaviest].item())
    if independent:
        edges = edges.complement()
    if _choice.suits_lists(edges):
        yield from search_lists(search, edges.lists(), weights, usable)
    else:
        whole = Subgraph(edges.bit_rows().rows, weights, np.arange(len(edges)))
        yield from race(search, (yield from whole.narrowed(usable)), LOWEST)

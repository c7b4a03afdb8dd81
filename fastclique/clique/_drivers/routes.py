"""Send a graph to the kind of search that `_choice` picks for it."""

import numpy as np

from fastclique import _clock
from fastclique._graphs.storage import BitRows, NeighbourLists, Storage
from fastclique.clique import _choice
from fastclique.clique._cover.planted import peel
from fastclique.clique._drivers.cores import search_lists
from fastclique.clique._drivers.race import race
from fastclique.clique._drivers.state import Search, Slices, Subgraph
from fastclique.clique._kernels.words import LOWEST
from fastclique.clique._sum_limits import any_sum_fits


def route(
    search: Search, edges: Storage, weights: np.ndarray, usable: np.ndarray, independent: bool
) -> Slices:
    """Search the usable vertices for a clique, or an independent set, that beats the record."""
    if search.size is None:  # something to return, should time run out during a long set-up
        heaviest = np.argmax(np.where(usable, weights, 0), keepdims=True)
        search.offer(heaviest, weights[heaviest].item())
    if independent and _choice.suits_reductions(edges, search.size):
        kept = np.flatnonzero(usable)
        conflicts = edges.lists() if usable.all() else edges.lists().subgraph(kept)
        yield from _reduce(search, conflicts, weights[kept], kept)
        return
    if independent:
        edges = edges.complement()
    if _choice.suits_lists(edges):
        yield from search_lists(search, edges.lists(), weights, usable)
    else:
        whole = Subgraph(edges.bit_rows().rows, weights, np.arange(len(edges)))
        yield from _search_rows(search, (yield from whole.narrowed(usable)))


def _search_rows(search: Search, graph: Subgraph) -> Slices:
    sums_fit = any_sum_fits(graph.weights, None)  # the engine adds up only a clique's weights
    if sums_fit and _choice.suits_peeling(len(graph), search.size):
        graph = yield from graph.narrowed((yield from peel(search, graph)))
    edges = BitRows(graph.rows)
    is_reducible = sums_fit and _choice.suits_reductions(edges, search.size, independent=False)
    if not is_reducible or _choice.races_on(len(graph)):
        for _ in race(search, graph, LOWEST):
            if is_reducible and not _choice.races_on(len(graph), search.work, search.work_left):
                break
            yield
        else:
            return
    yield from _reduce(search, edges.complement().lists(), graph.weights, graph.labels)


def _reduce(
    search: Search, conflicts: NeighbourLists, weights: np.ndarray, labels: np.ndarray
) -> Slices:
    with _clock.paused():
        from fastclique.clique._cover.entry import cover

    return cover(search, conflicts, weights, labels)

"""Hand a part with many edges to the clique engine, whose bounds are the better there."""

import numpy as np

from fastclique._graphs.storage import NeighbourLists
from fastclique.clique._cover.goal import Goal, Steps
from fastclique.clique._drivers.race import race
from fastclique.clique._drivers.state import Search, Subgraph


def as_clique(goal: Goal, graph: NeighbourLists, weights: np.ndarray, workers: int) -> Steps:
    """Meet the goal by a search of the complement."""
    complement = Subgraph(graph.complement().rows, weights, np.arange(len(graph)))
    with Search(None, workers, goal.ceiling) as search:

        def share_finds() -> None:
            if search.record > goal.record and (members := search.best()) is not None:
                goal.offer(members, search.record)
            search.raise_record(goal.record)

        share_finds()
        reported = 0
        for _ in race(search, complement, 0):
            share_finds()
            goal.limit(search.ceiling)
            yield search.work - reported
            reported = search.work
            share_finds()
        share_finds()
        goal.limit(0)

"""The solver for sparse graphs, as a method of the engine's `Search`."""

import numpy as np

from fastclique._graphs.storage import NeighbourLists
from fastclique.clique._cover.goal import Goal
from fastclique.clique._cover.solve import Nesting, solve
from fastclique.clique._drivers.state import Search, Slices


def cover(
    search: Search, conflicts: NeighbourLists, weights: np.ndarray, labels: np.ndarray
) -> Slices:
    """Look for an independent set that beats the record, and offer it as `labels` names it.

    The weights are positive, with a sum that fits int64. No other vertex could beat the record.
    """
    unit = int(np.gcd.reduce(weights)) or 1  # in whole units, bounds round down further
    weights = weights // unit
    goal = Goal(int(weights.sum()), max(search.record, 0) // unit)
    for _ in goal.pursue(solve(goal, conflicts, weights, Nesting(search.workers))):
        if goal.weight * unit > search.record:
            search.offer(labels[goal.members], goal.weight * unit)
            search.forget_finders()
        search.ceiling = min(search.ceiling, max(goal.ceiling * unit, search.record))
        yield

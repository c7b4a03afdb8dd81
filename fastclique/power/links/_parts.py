"""Bounds for many links. Removing a link never hurts the others, so the optimum of all of them is
at most the sum of the optima of any groups that they are split into.

The functions are generators, which yield after each slice of work.
"""

import itertools
from collections.abc import Callable, Generator, Iterator

import numpy as np
from numpy.typing import NDArray

from fastclique.power.links._checks import NOTHING, Problems, over_noise
from fastclique.power.links._results import Floats, LinkPowers

Solver = Callable[[Problems], Generator[None, None, LinkPowers | None]]

_FIRST_SIZE, _MORE_SIZE = 6, 4
_LARGEST_SHARE = 0.75  # a larger group takes nearly as long as all the links do
_ENTRIES_A_SLICE = 500_000


def bounds_by_parts(problem: Problems, solve: Solver) -> Iterator[tuple[float, Floats] | None]:
    """For ever larger groups, yield a bound and the groups' powers, as parts of the caps."""
    links = len(problem.gains)
    harm = np.log1p(over_noise(problem))
    caps = np.broadcast_to(problem.max_power, links)
    solved: dict[bytes, LinkPowers] = {}
    for size in range(_FIRST_SIZE, int(_LARGEST_SHARE * links) + 1, _MORE_SIZE):
        bound, power = 0.0, np.zeros(links)
        for group in (yield from _groups(harm + harm.T, size)):
            found = solved.get(group.tobytes()) or (yield from solve(_only(problem, group)))
            if found is None:
                return
            solved[group.tobytes()] = found
            bound += found.bound
            power[group] = found.power
        yield bound * (1 + 1e-12), np.divide(power, caps, out=power, where=caps > 0)


def _groups(coupling: Floats, size: int) -> Generator[None, None, list[NDArray[np.intp]]]:
    """Join the two groups that touch most for their sizes, while any that touch fit in `size`."""
    links = len(coupling)
    label, members = np.arange(links), np.ones(links)
    np.fill_diagonal(coupling, 0.0)
    closeness = coupling.copy()
    for merges in itertools.count(1):
        i, j = divmod(int(closeness.argmax()), links)
        if closeness[i, j] <= 0:
            break
        label[label == j] = i
        members[i] += members[j]
        joined = coupling[i] + coupling[j]
        joined[[i, j]] = 0.0
        coupling[i] = coupling[:, i] = joined
        fits = members + members[i] <= size
        closeness[i] = closeness[:, i] = fits * joined / np.sqrt(members * members[i])
        coupling[j] = coupling[:, j] = closeness[j] = closeness[:, j] = 0.0
        if merges % (1 + _ENTRIES_A_SLICE // (links * links + 20_000)) == 0:
            yield
    return [np.flatnonzero(label == each) for each in np.unique(label)]


def _only(problem: Problems, group: NDArray[np.intp]) -> Problems:
    noise, cap, weights, rate = (row[group] if row.size > 1 else row for row in problem[1:5])
    gains = np.ascontiguousarray(problem.gains[np.ix_(group, group)])
    return Problems(gains, noise, cap, weights, rate, NOTHING, problem.sinr_gap)

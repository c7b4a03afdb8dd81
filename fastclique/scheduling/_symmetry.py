"""Stations or users with the same benefits, which a search need not tell apart.

Stations and users are numbered as a decision's partners are: station b, or `stations + u`.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from fastclique.scheduling._checks import Benefit

Decision = tuple[int, int, bool]  # a user, its partner, and whether they are together


class Symmetry:
    """Compares benefits only on demand, and only where a checksum already agrees."""

    def __init__(self, benefit: Benefit) -> None:
        self._benefit, self._stations = benefit, benefit.shape[1]
        self._sums: list[int] = []
        self._twins: dict[int, list[int]] = {}

    def apart(self, path: Sequence[Decision], user: int, partner: int) -> list[Decision]:
        """The decisions that part a pair, and every pair that looks the same after `path`.

        A schedule that has such a pair together has a mirror image, of the same value, that has
        this pair together; and the other branch holds that.
        """
        stations = self._stations
        ours, theirs = self._twins_of(stations + user), self._twins_of(partner)
        if len(ours) == len(theirs) == 1:
            return [(user, partner, False)]
        history = defaultdict(set)
        for u, other, together in path:
            history[stations + u].add((other, together))
            history[other].add((stations + u, together))
        ours = [twin for twin in ours if history[twin] == history[stations + user]]
        theirs = [twin for twin in theirs if history[twin] == history[partner]]
        return [(one - stations, other, False) for one in ours for other in theirs if one != other]

    def _twins_of(self, row: int) -> list[int]:
        if row not in self._twins:
            if not self._sums:
                sums = self._benefit.view(np.uint64).sum(axis=2)
                self._sums = sums.sum(axis=0).tolist() + sums.sum(axis=1).tolist()
            twins = [other for other, summed in enumerate(self._sums) if summed == self._sums[row]]
            if len(twins) > 1:
                own, kind = self._pattern(row), row < self._stations
                twins = [other for other in twins if (other < self._stations) == kind]
                twins = [other for other in twins if self._pattern(other) == own]
            self._twins |= dict.fromkeys(twins, twins)
        return self._twins[row]

    def _pattern(self, row: int) -> bytes:
        """A station's zones may come in any order."""
        if row >= self._stations:
            return self._benefit[row - self._stations].tobytes()
        return b"".join(sorted(zone.tobytes() for zone in self._benefit[:, row].T))

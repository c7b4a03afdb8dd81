"""What a search knows about one graph, and how it passes that to the search around it."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

Steps = Iterator[int]  # a search in progress, which yields the work that it has just done

SLICE = 8_000_000  # the most work between two yields, about
NOBODY = np.empty(0, np.int64)


@dataclass
class Goal:
    """A search may end once no set can be heavier than `record`."""

    ceiling: int  # no independent set is heavier
    floor: int = 0  # only a heavier one is of any use to the caller; it never falls
    weight: int = 0
    members: np.ndarray = field(default_factory=NOBODY.copy)

    @property
    def record(self) -> int:
        return max(self.floor, self.weight)

    @property
    def is_met(self) -> bool:
        return self.ceiling <= self.record

    def offer(self, members: np.ndarray, weight: int) -> None:
        if weight > self.weight:
            self.members, self.weight = members, weight

    def limit(self, bound: int) -> None:
        """No set is heavier than both this bound and the record."""
        self.ceiling = min(self.ceiling, max(bound, self.record))

    def pursue(self, steps: Steps) -> Steps:
        """These steps, until the goal is met."""
        while not self.is_met and (work := next(steps, None)) is not None:
            yield work

"""What `schedule_many` returns. Pickles name `restore`, so it must stay here."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from fastclique._record import ASSIGNMENT, BOUND, FIELDS, OUTCOME, PROVED, ROWS, UNPROVED, VALUE
from fastclique.results import Schedule, _frozen

Records = NDArray[np.float64]


class Schedules(Sequence[Schedule]):
    """Records become schedules on access, since that takes the GIL and a small solve's time."""

    def __init__(self, records: Records, shape: tuple[int, ...], made: dict[int, Schedule]) -> None:
        self._records, self._shape, self._made = records, shape, made
        for i, plan in made.items():
            records[i] = plan._record
            records[i, OUTCOME] = PROVED if plan.optimal else UNPROVED

    @cached_property
    def assignment(self) -> NDArray[np.int64]:
        """(N, B, Z): the user of each zone, -1 if the zone is empty."""
        rows = self._records[:, FIELDS:].reshape(len(self), ROWS, *self._shape[1:])
        return _frozen(rows[:, ASSIGNMENT].astype(np.int64))

    @cached_property
    def value(self) -> NDArray[np.float64]:
        """(N,): each schedule's total benefit."""
        return _frozen(self._records[:, VALUE].copy())

    @cached_property
    def bound(self) -> NDArray[np.float64]:
        """(N,): no schedule of that problem is worth more."""
        return _frozen(self._records[:, BOUND].copy())

    @cached_property
    def optimal(self) -> NDArray[np.bool_]:
        """(N,): whether the bound is within `rel_gap` of the value."""
        return _frozen(self._records[:, OUTCOME] == PROVED)

    def __len__(self) -> int:
        return len(self._records)

    @overload
    def __getitem__(self, index: int) -> Schedule: ...
    @overload
    def __getitem__(self, index: slice) -> list[Schedule]: ...
    def __getitem__(self, index: int | slice) -> Schedule | list[Schedule]:
        i = range(len(self))[index]
        if isinstance(i, range):
            return [self[each] for each in i]
        return self._made.get(i) or Schedule(
            self._records[i], self._shape, "optimal" if self.optimal[i] else "heuristic"
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        return restore, (list(self), self._shape)

    def __repr__(self) -> str:
        return f"<{len(self)} schedules of the shape {self._shape}>"


def restore(plans: list[Schedule], shape: tuple[int, ...]) -> Schedules:
    """A pickle holds the schedules themselves, and so shares their format and its version."""
    records = np.empty((len(plans), FIELDS + ROWS * shape[1] * shape[2]))
    return Schedules(records, shape, dict(enumerate(plans)))

"""What the solvers return. The kernels and their twins share these types."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastclique._record import ASSIGNMENT, BOUND, BRANCHES, FIELDS, PRICES, ROWS, VALUE

__all__ = ["Clique", "Schedule"]

Status = Literal["optimal", "time_limit", "heuristic", "interrupted"]

_PICKLE_VERSION = 1


@dataclass(frozen=True, repr=False)
class Clique:
    """A clique, or an independent set, with the bound that proves how good it is.

    Attributes:
        vertices: Vertex numbers in rising order, or the graph's own labels if it has them.
        weight: Their total weight: an `int` for integer weights, else a `float`.
        bound: No clique weighs more. It is valid after an early stop too.
        status: "optimal", "time_limit", or "interrupted" after Ctrl-C.

    >>> fc.max_weight_clique(fc.Graph.from_edges(3, [(0, 1)]), weights=[2, 2, 3])
    Clique(2 vertices, weight=4, optimal)
    """

    vertices: list[Any]
    weight: int | float
    bound: int | float
    status: Status

    @property
    def optimal(self) -> bool:
        """Whether the search proved that no clique is heavier."""
        return self.status == "optimal"

    def __repr__(self) -> str:
        count = "1 vertex" if len(self.vertices) == 1 else f"{len(self.vertices)} vertices"
        bound = "" if self.optimal else f"bound={self.bound}, "
        return f"Clique({count}, weight={self.weight}, {bound}{self.status})"


class Schedule:
    """A user for each zone of each station, with the bound that proves how good that is.

    `schedule` makes these. They are frozen, and their arrays are read-only.

    >>> plan = fc.schedule([[[3.0, 1.0], [2.0, 2.0]], [[1.0, 1.0], [1.0, 0.0]]])
    >>> plan
    Schedule(2 users on 2 stations × 2 zones, value=6, optimal)
    >>> plan.assignment.tolist(), plan.station.tolist()
    ([[1, 1], [0, 0]], [1, 0])
    """

    # Fields are unpacked on demand: a small solve costs less than making three arrays.
    __slots__ = ("_assignment", "_record", "_shape", "_station", "_status")
    _assignment: NDArray[np.int64]
    _station: NDArray[np.int64]

    def __init__(self, record: NDArray[np.float64], shape: tuple[int, ...], status: Status) -> None:
        self._record = record
        self._shape = shape
        self._status = status

    @classmethod
    def _of(
        cls,
        users: int,
        assignment: ArrayLike,
        *,
        value: float,
        bound: float,
        prices: ArrayLike,
        status: Status,
        branches: int = 0,
    ) -> "Schedule":
        record = np.zeros(FIELDS + ROWS * np.size(assignment))
        record[VALUE], record[BOUND], record[BRANCHES] = value, bound, branches
        rows = record[FIELDS:].reshape(ROWS, -1)
        rows[PRICES], rows[ASSIGNMENT] = np.ravel(prices), np.ravel(assignment)
        return cls(record, (users, *np.shape(assignment)), status)

    @property
    def assignment(self) -> NDArray[np.int64]:
        """(B, Z): the user of each zone, -1 if the zone is empty."""
        if not hasattr(self, "_assignment"):
            self._assignment = _frozen(self._frame(ASSIGNMENT).astype(np.int64))
        return self._assignment

    @property
    def station(self) -> NDArray[np.int64]:
        """(U,): the station of each user, -1 if the user is not served."""
        if not hasattr(self, "_station"):
            station = np.full(self._shape[0] + 1, -1)  # empty zones write to the extra place
            station[self.assignment] = np.arange(self._shape[1])[:, None]
            self._station = _frozen(station[:-1])
        return self._station

    @property
    def value(self) -> float:
        """The total benefit, in the benefits' own unit."""
        return self._record.item(VALUE)

    @property
    def bound(self) -> float:
        """No schedule is worth more. Valid for every method and after every early stop."""
        return self._record.item(BOUND)

    @property
    def optimal(self) -> bool:
        """Whether the bound is within `rel_gap` of the value."""
        return self._status == "optimal"

    @property
    def status(self) -> Status:
        """One of "optimal", "time_limit", "heuristic", or "interrupted" after Ctrl-C."""
        return self._status

    @property
    def prices(self) -> NDArray[np.float64]:
        """(B, Z): zone prices, from which anyone can work out a bound (docs/method.md)."""
        return _frozen(self._frame(PRICES))

    @property
    def branches(self) -> int:
        """How often the "optimal" search had to branch. At 0, `prices` alone prove `bound`."""
        return int(self._record.item(BRANCHES))

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain Python values, ready for JSON."""
        return {
            "assignment": self.assignment.tolist(),
            "station": self.station.tolist(),
            "value": self.value,
            "bound": self.bound,
            "optimal": self.optimal,
            "status": self.status,
            "prices": self.prices.tolist(),
            "branches": self.branches,
        }

    def _frame(self, which: int) -> NDArray[np.float64]:
        return self._record[FIELDS:].reshape(ROWS, *self._shape[1:])[which]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedule) and self.to_dict() == other.to_dict()

    def __getstate__(self) -> dict[str, Any]:
        return {"version": _PICKLE_VERSION, **self.to_dict()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] > _PICKLE_VERSION:
            raise ValueError(
                f"This Schedule was pickled in format {state['version']}, and this fastclique "
                f"reads up to {_PICKLE_VERSION}. Upgrade fastclique."
            )
        fields = {name: state[name] for name in ("value", "bound", "prices", "status", "branches")}
        plan = self._of(len(state["station"]), state["assignment"], **fields)
        self._record, self._shape, self._status = plan._record, plan._shape, plan._status

    def __repr__(self) -> str:
        users, stations, zones = (
            f"{count} {name}{'s' * (count != 1)}"
            for count, name in zip(self._shape, ("user", "station", "zone"), strict=True)
        )
        bound = "" if self.optimal else f"bound={self.bound:.6g}, "
        return (
            f"Schedule({users} on {stations} × {zones}, "
            f"value={self.value:.6g}, {bound}{self.status})"
        )


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array

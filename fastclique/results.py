"""What the solvers return. The kernels and their twins share these types."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastclique._record import ASSIGNMENT, BOUND, BRANCHES, FIELDS, PRICES, ROWS, VALUE

__all__ = ["Clique", "Schedule"]

Status = Literal["optimal", "time_limit", "heuristic", "interrupted", "listed"]

_PICKLE_VERSION = 2  # which added the fields of limits
_FIELDS = ("assignment", "value", "bound", "prices", "status", "branches")
_LIMIT_FIELDS = ("max_zones", "max_users", "station_prices")


@dataclass(frozen=True, repr=False)
class Clique:
    """A clique, or an independent set, with the bound that proves how good it is.

    Attributes:
        vertices: Vertex numbers in rising order, or the graph's own labels if it has them.
        weight: Their total weight: an `int` for integer weights, else a `float`.
        bound: No clique weighs more. It is valid after an early stop too.
        status: "optimal", "time_limit", or "interrupted" after Ctrl-C. "listed" is a clique from
            `find_cliques` or `heaviest_cliques`, with no claim to be the heaviest.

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
    __slots__ = ("_assignment", "_limits", "_record", "_shape", "_station", "_status")
    _limits: dict[str, Any]  # the fields of limits, set only if there are any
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
        max_zones: ArrayLike | None = None,
        max_users: ArrayLike | None = None,
        station_prices: ArrayLike | None = None,
    ) -> "Schedule":
        record = np.zeros(FIELDS + ROWS * np.size(assignment))
        record[VALUE], record[BOUND], record[BRANCHES] = value, bound, branches
        rows = record[FIELDS:].reshape(ROWS, -1)
        rows[PRICES], rows[ASSIGNMENT] = np.ravel(prices), np.ravel(assignment)
        plan = cls(record, (users, *np.shape(assignment)), status)
        if max_zones is not None or max_users is not None:
            given = max_zones, max_users, station_prices
            plan._limits = {
                name: _frozen(np.array(field, kind).ravel())
                for name, field, kind in zip(_LIMIT_FIELDS, given, (int, int, float), strict=True)
                if field is not None
            }
        return plan

    def _with(self, **changes: Any) -> "Schedule":
        """A schedule that differs from this one in these arguments of `_of`."""
        fields = {name: getattr(self, name) for name in (*_FIELDS, *_LIMIT_FIELDS)}
        return self._of(self._shape[0], **(fields | changes))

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

    @property
    def max_zones(self) -> NDArray[np.int64] | None:
        """(U,): the most zones that each user was allowed, capped at Z; or None."""
        return self._limit("max_zones")

    @property
    def max_users(self) -> NDArray[np.int64] | None:
        """(B,): the most users that each station was allowed, capped at Z; or None."""
        return self._limit("max_users")

    @property
    def station_prices(self) -> NDArray[np.float64]:
        """(B,): the price of a place among a station's `max_users` (docs/limits.md), or zeros."""
        prices = self._limit("station_prices")
        return _frozen(np.zeros(self._shape[1])) if prices is None else prices

    def _limit(self, name: str) -> Any:
        return getattr(self, "_limits", {}).get(name)

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain Python values, ready for JSON.

        `max_zones`, `max_users` and `station_prices` are there only if a limit was set.
        """
        limits = {name: getattr(self, name) for name in _LIMIT_FIELDS if hasattr(self, "_limits")}
        return {
            "assignment": self.assignment.tolist(),
            "station": self.station.tolist(),
            "value": self.value,
            "bound": self.bound,
            "optimal": self.optimal,
            "status": self.status,
            "prices": self.prices.tolist(),
            "branches": self.branches,
            **{name: None if each is None else each.tolist() for name, each in limits.items()},
        }

    def _frame(self, which: int) -> NDArray[np.float64]:
        return self._record[FIELDS:].reshape(ROWS, *self._shape[1:])[which]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedule) and self.to_dict() == other.to_dict()

    def __getstate__(self) -> dict[str, Any]:
        return {"version": _PICKLE_VERSION if hasattr(self, "_limits") else 1, **self.to_dict()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] > _PICKLE_VERSION:
            raise ValueError(
                f"This Schedule was pickled in format {state['version']}, and this fastclique "
                f"reads up to {_PICKLE_VERSION}. Upgrade fastclique."
            )
        fields = {name: state[name] for name in (*_FIELDS, *_LIMIT_FIELDS) if name in state}
        plan = self._of(len(state["station"]), **fields)
        for name in self.__slots__:
            if hasattr(plan, name):
                setattr(self, name, getattr(plan, name))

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

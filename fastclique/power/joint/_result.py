"""What `schedule_with_power` returns."""

from dataclasses import dataclass, fields
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from fastclique.results import Status

_PICKLE_VERSION = 1


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class PowerSchedule:
    """A user and a power for each zone of each station, with the bound on how good that is.

    It keeps read-only copies of its arrays, which may be given as lists.

    Attributes:
        assignment: (B, Z): the user of each zone, -1 if the zone is silent.
        power: (B, Z): transmit powers in watts, 0 where silent.
        rates: (U,): each user's rate in bit/s/Hz, summed over its zones.
        value: The weighted sum of `rates`.
        bound: No choice of users and powers is worth more. It is valid for every method and
            after every early stop.
        status: "optimal", "time_limit", "heuristic", or "interrupted" after Ctrl-C.

    >>> net = fc.Network([[[15.0], [14.0]], [[14.0], [15.0]]], power=1.0, noise=1.0)
    >>> plan = fc.schedule_with_power(net, weights=[2, 1], method="local")
    >>> plan.assignment.tolist(), plan.power.tolist(), plan.station.tolist(), plan.value
    ([[0], [-1]], [[1.0], [0.0]], [0, -1], 8.0)
    """

    assignment: NDArray[np.int64]
    power: NDArray[np.float64]
    rates: NDArray[np.float64]
    value: float
    bound: float
    status: Status

    def __post_init__(self) -> None:
        for name, kind in (("assignment", np.int64), ("power", float), ("rates", float)):
            array = np.array(getattr(self, name), kind)
            array.flags.writeable = False
            object.__setattr__(self, name, array)
        for name in ("value", "bound"):
            object.__setattr__(self, name, float(getattr(self, name)))
        shapes = self.assignment.shape, self.power.shape, self.rates.shape
        if len(shapes[0]) != 2 or shapes[0] != shapes[1] or len(shapes[2]) != 1:
            raise ValueError(
                f"assignment, power and rates have the shapes {shapes}: they must be (stations, "
                "zones), (stations, zones) and (users,)."
            )
        if self.status not in get_args(Status):
            raise ValueError(f"status is {self.status!r}: it must be one of {get_args(Status)}.")

    @property
    def station(self) -> NDArray[np.int64]:
        """(U,): the station of each user, -1 if the user is not served."""
        station = np.full(len(self.rates) + 1, -1)  # silent zones write to the extra place
        station[self.assignment] = np.arange(len(self.assignment))[:, None]
        station.flags.writeable = False
        return station[:-1]

    @property
    def optimal(self) -> bool:
        """Whether the bound is within `rel_gap` of the value."""
        return self.status == "optimal"

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain Python values, ready for JSON."""
        return {
            "assignment": self.assignment.tolist(),
            "power": self.power.tolist(),
            "station": self.station.tolist(),
            "rates": self.rates.tolist(),
            "value": self.value,
            "bound": self.bound,
            "optimal": self.optimal,
            "status": self.status,
        }

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PowerSchedule) and self.to_dict() == other.to_dict()

    def __getstate__(self) -> dict[str, Any]:
        return {"version": _PICKLE_VERSION, **self.to_dict()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] > _PICKLE_VERSION:
            raise ValueError(
                f"This PowerSchedule was pickled in format {state['version']}, and this "
                f"fastclique reads up to {_PICKLE_VERSION}. Upgrade fastclique."
            )
        vars(self).update({field.name: state[field.name] for field in fields(self)})
        self.__post_init__()

    def __repr__(self) -> str:
        sizes = zip((len(self.rates), *self.power.shape), ("user", "station", "zone"), strict=True)
        users, stations, zones = (f"{count} {name}{'s' * (count != 1)}" for count, name in sizes)
        bound = "" if self.optimal else f"bound={self.bound:.6g}, "
        return (
            f"PowerSchedule({users} on {stations} × {zones}, {np.sum(self.assignment < 0)} silent, "
            f"value={self.value:.6g}, {bound}{self.status})"
        )

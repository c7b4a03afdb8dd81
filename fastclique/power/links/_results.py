"""What `power_control` and `power_control_many` return."""

from collections.abc import Sequence
from typing import Any, cast, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastclique.power.links._kernels.layout import (
    BOUND,
    FIELDS,
    ITERATIONS,
    OPTIMAL,
    STATUS,
    STATUSES,
    VALUE,
)
from fastclique.results import Status

Floats = NDArray[np.float64]

_PICKLE_VERSION = 1
_KEYWORDS = ("power", "rates", "value", "bound", "status", "iterations")


class LinkPowers:
    """A power for each link, with the bound that proves how good they are.

    `power_control` makes these. They are frozen, and their arrays are read-only.

    >>> links = fc.LinkPowers(power=[1, 0], rates=[2, 0], value=2, bound=2, status="optimal")
    >>> links
    LinkPowers(1 of 2 links on, value=2, optimal)
    >>> links.to_dict()["power"]
    [1.0, 0.0]
    """

    # Fields are unpacked on demand: a small solve costs little more than making them would.
    __slots__ = ("_record",)
    _record: Floats

    def __init__(
        self,
        *,
        power: ArrayLike,
        rates: ArrayLike,
        value: float,
        bound: float,
        status: Status,
        iterations: int = 0,
    ) -> None:
        power, rates = np.asarray(power, np.float64), np.asarray(rates, np.float64)
        if power.ndim != 1 or not power.size or rates.shape != power.shape:
            raise ValueError(
                f"power has shape {power.shape} and rates {rates.shape}: each needs one number "
                "for each link."
            )
        if status not in STATUSES:
            raise ValueError(f"status is {status!r}: it must be one of {', '.join(STATUSES)}.")
        fields = [value, bound, iterations, STATUSES.index(status)]
        self._record = np.concatenate([np.array(fields, np.float64), power, rates])

    @property
    def power(self) -> Floats:
        """(K,): each link's power, in the unit of `max_power`."""
        return _half(self._record, 0)

    @property
    def rates(self) -> Floats:
        """(K,): each link's rate in bit/s/Hz, without its weight."""
        return _half(self._record, 1)

    @property
    def value(self) -> float:
        """The weighted sum of the rates."""
        return self._record.item(VALUE)

    @property
    def bound(self) -> float:
        """No powers are worth more. Valid for every method and after every early stop."""
        return self._record.item(BOUND)

    @property
    def optimal(self) -> bool:
        """Whether the bound is within `rel_gap` of the value."""
        return self._record.item(STATUS) == OPTIMAL

    @property
    def status(self) -> Status:
        """One of "optimal", "time_limit", "heuristic", or "interrupted" after Ctrl-C."""
        return cast(Status, STATUSES[int(self._record.item(STATUS))])

    @property
    def iterations(self) -> int:
        """The updates that "wmmse" or "fp" made, or the boxes that another method bounded."""
        return int(self._record.item(ITERATIONS))

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain Python values, ready for JSON."""
        return {
            "power": self.power.tolist(),
            "rates": self.rates.tolist(),
            "value": self.value,
            "bound": self.bound,
            "optimal": self.optimal,
            "status": self.status,
            "iterations": self.iterations,
        }

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LinkPowers) and self.to_dict() == other.to_dict()

    def __getstate__(self) -> dict[str, Any]:
        return {"version": _PICKLE_VERSION, **self.to_dict()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        _check_version(self, state)
        self._record = LinkPowers(**{name: state[name] for name in _KEYWORDS})._record

    def __repr__(self) -> str:
        power = self.power
        links = f"{np.count_nonzero(power)} of {power.size} link{'s' * (power.size != 1)} on"
        bound = "" if self.optimal else f"bound={self.bound:.6g}, "
        return f"LinkPowers({links}, value={self.value:.6g}, {bound}{self.status})"


def from_record(record: Floats) -> LinkPowers:
    links = object.__new__(LinkPowers)
    links._record = record
    return links


class LinkPowersBatch(Sequence[LinkPowers]):
    """The results of N problems: a sequence of `LinkPowers`, and their fields as stacked arrays.

    `power_control_many` makes these. The arrays are read-only.

    >>> many = fc.power_control_many([[[3.0]], [[7.0]]], 1.0)
    >>> many.power.shape, many.value.round(9).tolist()
    ((2, 1), [2.0, 3.0])
    >>> many[1]
    LinkPowers(1 of 1 link on, value=3, optimal)
    """

    __slots__ = ("_records",)

    def __init__(self, records: Floats) -> None:
        self._records = records

    @property
    def power(self) -> Floats:
        """(N, K): the powers."""
        return _half(self._records, 0)

    @property
    def rates(self) -> Floats:
        """(N, K): the rates."""
        return _half(self._records, 1)

    @property
    def value(self) -> Floats:
        """(N,): the weighted sums of the rates."""
        return _frozen(self._records[:, VALUE])

    @property
    def bound(self) -> Floats:
        """(N,): the bounds."""
        return _frozen(self._records[:, BOUND])

    @property
    def optimal(self) -> NDArray[np.bool_]:
        """(N,): whether each bound is within `rel_gap` of its value."""
        return _frozen(self._records[:, STATUS] == OPTIMAL)

    @property
    def status(self) -> NDArray[np.str_]:
        """(N,): the statuses."""
        return _frozen(np.array(STATUSES)[self._records[:, STATUS].astype(np.int64)])

    @property
    def iterations(self) -> NDArray[np.int64]:
        """(N,): the updates or boxes that each problem took."""
        return _frozen(self._records[:, ITERATIONS].astype(np.int64))

    def __len__(self) -> int:
        return len(self._records)

    @overload
    def __getitem__(self, index: int) -> LinkPowers: ...
    @overload
    def __getitem__(self, index: slice) -> "LinkPowersBatch": ...
    def __getitem__(self, index: int | slice) -> "LinkPowers | LinkPowersBatch":
        if isinstance(index, slice):
            return LinkPowersBatch(self._records[index])
        return from_record(self._records[range(len(self))[index]])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __getstate__(self) -> dict[str, Any]:
        return {"version": _PICKLE_VERSION, **{name: getattr(self, name) for name in _KEYWORDS}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        _check_version(self, state)
        status = [STATUSES.index(each) for each in state["status"]]
        fields = [state["value"], state["bound"], state["iterations"], status]
        self._records = np.column_stack([*fields, state["power"], state["rates"]])

    def __repr__(self) -> str:
        problems, links = self.power.shape
        return (
            f"LinkPowersBatch({problems} problem{'s' * (problems != 1)} of {links} "
            f"link{'s' * (links != 1)}, {self.optimal.sum()} optimal)"
        )


def _check_version(result: object, state: dict[str, Any]) -> None:
    if state["version"] > _PICKLE_VERSION:
        raise ValueError(
            f"This {type(result).__name__} was pickled in format {state['version']}, and this "
            f"fastclique reads up to {_PICKLE_VERSION}. Upgrade fastclique."
        )


def _half(records: Floats, which: int) -> Floats:
    links = (records.shape[-1] - FIELDS) // 2
    return _frozen(records[..., FIELDS + which * links : FIELDS + (which + 1) * links])


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array

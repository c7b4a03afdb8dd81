"""Schedules to files and back."""

import contextlib
import itertools
from collections.abc import Iterator, Sequence
from typing import Any, get_args

import numpy as np

from fastclique._saving import KIND, VERSION, FilePath, atomic_write, checked_suffix, write_arrays
from fastclique.errors import FormatError
from fastclique.files import _io
from fastclique.files._arrays.variables import Variables, in_memory, open_variables
from fastclique.files._csv import write_csv
from fastclique.files._formats import guess
from fastclique.files._links import Floats, Names
from fastclique.files._messages import damaged
from fastclique.files._networks import NamedBenefit
from fastclique.power import LinkPowers, PowerSchedule
from fastclique.radio import Network
from fastclique.results import Schedule, Status
from fastclique.scheduling._assignment import checked_assignment
from fastclique.scheduling._limits import checked_limits

SUFFIXES = (".csv", ".json", ".npz", ".mat")

Source = NamedBenefit | Network | None
Result = Schedule | PowerSchedule | LinkPowers


def write_schedule(plan: Result, path: FilePath, *, source: Source = None) -> None:
    """Save a `Schedule`, `PowerSchedule` or `LinkPowers` as .csv, .json, .npz or .mat, atomically.

    The CSV has a row for each zone, or link, and is meant for people. The others hold all of
    `plan`, with indices from 0, and `read_schedule` reads them back.

    Args:
        source: What was scheduled, from `read_benefit` or `read_network`. Its names are kept.

    >>> benefit = fc.NamedBenefit(np.array([[[3.0, 1.0]], [[2.0, 4.0]]]), ("ann", "bob"), ("A",))
    >>> fc.write_schedule(fc.schedule(benefit), "plan.csv", source=benefit)
    >>> from pathlib import Path
    >>> print(Path("plan.csv").read_text(), end="")
    station,zone,user,benefit
    A,0,ann,3.0
    A,1,bob,4.0
    """
    suffix = checked_suffix(path, SUFFIXES)
    fields = saved_fields(plan, source)
    if suffix in (".npz", ".mat"):
        write_arrays(path, fields)
    elif suffix == ".csv":
        header, *rows = _rows(plan, source)
        write_csv(path, header, rows)
    else:
        with atomic_write(path) as file:
            file.write(f"{_io.strict_json(fields)}\n".encode())


def read_schedule(path: FilePath) -> Any:
    """Read back what `write_schedule` saved as .json, .npz or .mat, say as a warm start.

    It is of the class that was saved. Its value, bound and status are the file's word: only
    its form is checked again.

    >>> plan = fc.schedule(np.array([[[3.0, 1.0]], [[2.0, 4.0]]]))
    >>> fc.write_schedule(plan, "plan.json")
    >>> fc.read_schedule("plan.json") == plan
    True
    """
    with _io.opened(path) as file, saved_variables(file, guess(file)) as saved:
        if saved is None:
            raise FormatError("a schedule is read back from .json, .npz or .mat, and this is none.")
        if KIND not in saved:
            raise FormatError("the file is not a schedule that fastclique saved.")
        kind, version = saved.stamp("schedule", "link_powers")
        with damaged("the saved schedule"):
            if kind == "link_powers":
                return _link_powers(saved)
            return _schedule(saved, has_power=version != 1 and "power" in saved)


@contextlib.contextmanager
def saved_variables(file: _io.Source, kind: str) -> Iterator[Variables | None]:
    """The named arrays of any file that has them, JSON included; or None for a table."""
    import json

    if kind not in ("text", "xlsx"):
        with open_variables(file, kind) as variables:
            yield variables
    elif kind == "text" and file.head(400).lstrip(b"\xef\xbb\xbf\xfe\xff\0 \t\r\n")[:1] in b"{[":
        with damaged("the JSON"):
            fields = json.loads(_io.decode(file.read()))
        fields = fields if isinstance(fields, dict) else {"assignment": fields}
        # JSON has no infinity.
        yield in_memory(fields | ({"bound": np.inf} if fields.get("bound", 0) is None else {}))
    else:
        yield None


def saved_fields(plan: Result, source: Source) -> dict[str, Any]:
    """What is saved, and printed as JSON, under the first version that can hold it."""
    if not isinstance(plan, Result):
        raise ValueError(
            f"plan must be a Schedule, PowerSchedule or LinkPowers, not {type(plan).__name__}."
        )
    fields = plan.to_dict()
    if isinstance(plan, LinkPowers):
        if source is not None:
            raise ValueError("source names users, and LinkPowers has none: leave it out.")
        return {KIND: "link_powers", VERSION: 1, **fields}
    planned = (len(plan.station), *plan.assignment.shape)
    if source is not None and shape_of(source) != planned:
        raise ValueError(f"source has shape {shape_of(source)}, but plan was made for {planned}.")
    names = {f"{axis}_names": _names(source, axis) for axis in ("user", "station", "zone")}
    version = 2 if "power" in fields or "station_prices" in fields else 1
    return {KIND: "schedule", VERSION: version, **fields, **names}


def labels(source: Source, axis: str, size: int) -> tuple[str, ...]:
    """The names along one axis, or else its indices."""
    return _names(source, axis) or tuple(map(str, range(size)))


def _names(source: Source, axis: str) -> Names:
    names = getattr(source, f"{axis}_names", None)
    return None if names is None else tuple(map(str, names))


def shape_of(source: Source) -> tuple[int, ...]:
    """(U, B, Z)."""
    if not isinstance(source, NamedBenefit | Network):
        raise ValueError(f"source must be a NamedBenefit or Network, not {type(source).__name__}.")
    return np.shape(source.gain if isinstance(source, Network) else source.array)


def _rows(plan: Result, source: Source) -> Iterator[Sequence[Any]]:
    if isinstance(plan, LinkPowers):
        yield ["link", "power", "rate"]
        yield from zip(itertools.count(), plan.power.tolist(), plan.rates.tolist())
        return
    users = labels(source, "user", len(plan.station))
    stations = labels(source, "station", plan.assignment.shape[0])
    zones = labels(source, "zone", plan.assignment.shape[1])
    # A network may have been scheduled by other benefits than its rates.
    benefit = source.array if isinstance(source, NamedBenefit) else None
    power = plan.power if isinstance(plan, PowerSchedule) else None
    last = ["power"] if power is not None else [] if benefit is None else ["benefit"]
    yield ["station", "zone", "user", *last]
    for (b, z), u in np.ndenumerate(plan.assignment):
        row: list[Any] = [stations[b], zones[z], users[u] if u >= 0 else ""]
        if power is not None:
            row.append(float(power[b, z]))
        elif benefit is not None:
            row.append(float(benefit[u, b, z]) if u >= 0 else "")
        yield row


def _outcome(saved: Variables) -> dict[str, Any]:
    """What every kind of result has."""
    value, bound, status = map(saved.scalar, ("value", "bound", "status"))
    if status not in get_args(Status) or status == "listed":
        raise ValueError("its status is unknown")
    if not np.isfinite(value) or np.isnan(bound):
        raise ValueError("its value or its bound is not a number")
    return {"value": float(value), "bound": float(bound), "status": status}


def _power_and_rates(saved: Variables) -> tuple[Floats, Floats]:
    """MATLAB gives every vector two axes, so each is flattened here and below."""
    power, rates = saved.reals("power"), saved.reals("rates").ravel()
    if not all((np.isfinite(each) & (each >= 0)).all() for each in (power, rates)):
        raise ValueError("a power or a rate is negative, or not a number")
    return power, rates


def _link_powers(saved: Variables) -> LinkPowers:
    power, rates = _power_and_rates(saved)
    iterations = int(saved.scalar("iterations"))
    return LinkPowers(power=power.ravel(), rates=rates, iterations=iterations, **_outcome(saved))


def _schedule(saved: Variables, *, has_power: bool) -> Schedule | PowerSchedule:
    frame, station = saved.reals("assignment"), saved.reals("station").ravel()
    fields, shape = _outcome(saved), (len(station), *frame.shape)
    names = [name for name in ("max_zones", "max_users", "station_prices") if name in saved]
    given: dict[str, Any] = {name: saved.reals(name).ravel() for name in names}
    limits = checked_limits(given.get("max_zones"), given.get("max_users"), shape)
    fields["assignment"] = checked_assignment(frame, shape, blanking=True, limits=limits)
    plan: Schedule | PowerSchedule
    if has_power:
        power, rates = _power_and_rates(saved)
        plan = PowerSchedule(power=power, rates=rates, **fields)
    else:
        prices, branches = saved.reals("prices"), int(saved.scalar("branches"))
        stations = len(given.get("station_prices", frame))
        if not frame.size or prices.shape != frame.shape or stations != len(frame):
            raise ValueError("its prices do not fit its stations and zones")
        plan = Schedule._of(shape[0], **fields, **given, prices=prices, branches=branches)
    if not np.array_equal(station, plan.station):
        raise ValueError("assignment and station disagree")
    return plan

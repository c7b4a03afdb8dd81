"""Schedules to files and back."""

from collections.abc import Iterator, Mapping
from typing import IO, Any, get_args

import numpy as np

from fastclique.errors import FormatError
from fastclique.files import _saved
from fastclique.files._csv import write_csv
from fastclique.files._formats import Format, damaged, opened
from fastclique.files._io import FilePath, atomic_write, decode, read_stream, strict_json
from fastclique.files._limits import MAX_TABLE_BYTES
from fastclique.files._links import Names
from fastclique.files._networks import NamedBenefit
from fastclique.radio import Network
from fastclique.results import Schedule, Status

SUFFIXES = (".csv", ".json", ".npz", ".mat")

_FIELDS = ("assignment", "station", "value", "bound", "status", "prices", "branches")

Source = NamedBenefit | Network | None


def write_schedule(plan: Schedule, path: FilePath, *, source: Source = None) -> None:
    """Save a schedule as .csv, .json, .npz or .mat, atomically.

    The CSV has a row for each zone and is meant for people. The others hold all of `plan`, with
    indices from 0, and `read_schedule` reads them back.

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
    suffix = _saved.checked_suffix(path, SUFFIXES)
    fields = saved_fields(plan, source)
    if suffix in (".npz", ".mat"):
        _saved.write_arrays(path, fields)
    elif suffix == ".csv":
        header, *rows = _rows(plan, source)
        write_csv(path, header, rows)
    else:
        with atomic_write(path) as file:
            file.write(f"{strict_json(fields)}\n".encode())


def read_schedule(path: FilePath) -> Schedule:
    """Read back a schedule that was saved as .json, .npz or .mat, say as a warm start.

    Its value, bound and status are the file's word: only the frame is checked again.

    >>> plan = fc.schedule(np.array([[[3.0, 1.0]], [[2.0, 4.0]]]))
    >>> fc.write_schedule(plan, "plan.json")
    >>> fc.read_schedule("plan.json") == plan
    True
    """
    with opened(path) as (stream, kind):
        fields = _read_json(stream, path) if kind == "text" else _read_arrays(stream, kind)
        if _saved.KIND not in fields:
            raise FormatError("the file is not a schedule that fastclique saved.")
        _saved.check_stamp("schedule", fields[_saved.KIND], fields.get(_saved.VERSION))
        if missing := [name for name in _FIELDS if name not in fields]:
            raise FormatError(f"the saved schedule lacks {', '.join(missing)}.")
        with damaged("the saved schedule"):
            return _schedule(fields)


def saved_fields(plan: Schedule, source: Source) -> dict[str, Any]:
    """What a saved schedule holds, which is also what the command line prints as JSON."""
    if not isinstance(plan, Schedule):
        raise ValueError(f"plan must be a Schedule, not {type(plan).__name__}.")
    _check_source(plan, source)
    names = {f"{axis}_names": _names(source, axis) for axis in ("user", "station", "zone")}
    return _saved.stamp("schedule") | plan.to_dict() | names


def labels(source: Source, axis: str, size: int) -> tuple[str, ...]:
    """The names along one axis, or else its indices."""
    return _names(source, axis) or tuple(map(str, range(size)))


def _names(source: Source, axis: str) -> Names:
    names = getattr(source, f"{axis}_names", None)
    return None if names is None else tuple(map(str, names))


def _check_source(plan: Schedule, source: Source) -> None:
    if source is None:
        return
    if not isinstance(source, NamedBenefit | Network):
        raise ValueError(f"source must be a NamedBenefit or Network, not {type(source).__name__}.")
    shape = np.shape(source.gain if isinstance(source, Network) else source.array)
    planned = (len(plan.station), *plan.assignment.shape)
    if shape != planned:
        raise ValueError(f"source has shape {shape}, but plan was made for {planned}.")


def _rows(plan: Schedule, source: Source) -> Iterator[list[Any]]:
    users = labels(source, "user", len(plan.station))
    stations = labels(source, "station", plan.assignment.shape[0])
    zones = labels(source, "zone", plan.assignment.shape[1])
    # A network may have been scheduled by other benefits than its rates.
    benefit = source.array if isinstance(source, NamedBenefit) else None
    yield ["station", "zone", "user", *([] if benefit is None else ["benefit"])]
    for (b, z), u in np.ndenumerate(plan.assignment):
        row = [stations[b], zones[z], users[u] if u >= 0 else ""]
        yield row if benefit is None else [*row, float(benefit[u, b, z]) if u >= 0 else ""]


def _read_json(stream: IO[bytes], path: FilePath) -> Mapping[str, Any]:
    import json

    text = decode(read_stream(stream, path, limit=MAX_TABLE_BYTES), path)
    if not text.lstrip().startswith("{"):
        raise FormatError("a schedule is read back from .json, .npz or .mat, and this is none.")
    with damaged("the JSON"):
        return json.loads(text)


def _read_arrays(stream: IO[bytes], kind: Format) -> Mapping[str, Any]:
    from fastclique.files._arrays.variables import open_variables

    if kind == "xlsx":
        return {}
    with open_variables(stream, kind) as variables:
        wanted = [name for name in (_saved.KIND, _saved.VERSION, *_FIELDS) if name in variables]
        arrays = ("assignment", "station", "prices")
        return {
            name: variables.numbers(name) if name in arrays else variables.scalar(name)
            for name in wanted
        }


def _schedule(fields: Mapping[str, Any]) -> Schedule:
    assignment, station = np.asarray(fields["assignment"], float), np.ravel(fields["station"])
    prices = np.asarray(fields["prices"], float)
    if assignment.ndim != 2 or not assignment.size or prices.shape != assignment.shape:
        raise ValueError("assignment and prices must both be stations by zones")
    if not np.isin(assignment, np.arange(-1, len(station))).all():
        raise ValueError("assignment holds a user who does not exist")
    if fields["status"] not in get_args(Status):
        raise ValueError("its status is unknown")
    bound = np.inf if fields["bound"] is None else float(fields["bound"])  # JSON has no infinity.
    if not np.isfinite(float(fields["value"])) or np.isnan(bound):
        raise ValueError("its value or its bound is not a number")
    plan = Schedule._of(
        len(station),
        assignment,
        value=float(fields["value"]),
        bound=bound,
        prices=prices,
        status=fields["status"],
        branches=int(fields["branches"]),
    )
    stations, _ = used = np.nonzero(plan.assignment >= 0)
    if (station[plan.assignment[used]] != stations).any() or (station != plan.station).any():
        raise ValueError("assignment and station disagree")
    return plan

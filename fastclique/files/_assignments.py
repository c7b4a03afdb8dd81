"""A scheduler's own assignment, and its powers, from a file."""

import re
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from fastclique._saving import KIND, FilePath
from fastclique.errors import FormatError
from fastclique.files._arrays.variables import BARE, Variables
from fastclique.files._formats import guess
from fastclique.files._io import opened
from fastclique.files._links import Floats, from_dbm
from fastclique.files._messages import listed, quoted, remark
from fastclique.files._names import tidy_name
from fastclique.files._options import Options
from fastclique.files._schedules import Source, labels, saved_variables, shape_of

if TYPE_CHECKING:
    from fastclique.files._tables.header import Table

Ints = NDArray[np.int64]
Frame = tuple[Ints, Floats | None]

_AXES = ("user", "station", "zone")
_MOST = {"user": 2**53, "station": 10_000, "zone": 10_000}  # where no source gives the sizes


def read_assignment(
    path: FilePath, source: Source = None, *, count_from: int | None = None
) -> Frame:
    """Read each zone's user, as (B, Z) indices with -1 for none, and (B, Z) watts or None.

    Only the form is checked: `score_schedule` checks the rules.

    Args:
        path: Arrays named `assignment` and perhaps `power`, in .npy, .npz, .mat, .h5 or .json; or
            a table with the columns station, zone, user and perhaps power or power_dbm.
        source: What was scheduled, from `read_benefit` or `read_network`. A table uses its names.
        count_from: 1 if the file's numbers count from 1, with 0 for no user. The default is 0,
            but a MATLAB file that could mean either is refused.

    >>> from pathlib import Path
    >>> _ = Path("mine.csv").write_text("station,zone,user\\n0,0,2\\n0,1,\\n1,0,0\\n1,1,0")
    >>> assignment, power = fc.read_assignment("mine.csv")
    >>> assignment.tolist(), power
    ([[2, -1], [0, 0]], None)
    """
    if count_from not in (None, 0, 1):
        raise ValueError(f"count_from is {count_from!r}: it must be 0 or 1.")
    with opened(path) as file:
        kind = guess(file)
        with saved_variables(file, kind) as variables:
            if variables is not None:
                return _from_arrays(variables, source, count_from)
        from fastclique.files._tables import open_table

        remark("a table of assignments")
        return _from_table(open_table(file, kind, Options()), source, count_from or 0)


def _from_arrays(variables: Variables, source: Source, first: int | None) -> Frame:
    found = variables.called(("assignment", BARE))
    if len(found) != 1:
        raise FormatError(f"no one variable is named assignment. It holds {listed(variables)}.")
    users = variables.reals(found[0])
    if users.ndim not in (1, 2) or not (np.abs(users) < 2**53).all() or (users % 1).any():
        raise FormatError(f"{found[0]} must be stations × zones, with a user's number in each.")
    users = users.reshape(len(users), -1).astype(np.int64)
    if first is None and variables.matlab and KIND not in variables and (users >= 0).all():
        if source is None or users.max(initial=0) != shape_of(source)[0]:
            raise FormatError(
                "its users may count from 1, as in MATLAB, or from 0. Pass count_from=1 or "
                "count_from=0."
            )
        first = 1
    remark(f"an assignment whose users count from {first or 0}")
    given = variables.called(("power", "power_dbm"))
    if len(given) > 1:
        raise FormatError(f"{listed(given)} both give the power: keep one.")
    power = variables.reals(given[0]) if given else None
    if power is not None:
        if power.shape != users.shape and (power.shape, 1) != (users.shape[:1], users.shape[1]):
            raise FormatError(f"{given[0]} has shape {power.shape}, and {found[0]} {users.shape}.")
        power = power.reshape(users.shape)
        power = from_dbm(power) if given[0].lower().endswith("dbm") else power
    return np.where(users == -1, -1, users - (first or 0)), power


def _from_table(table: "Table", source: Source, first: int) -> Frame:
    """A zone that has no row, or no user in its row, is empty."""
    columns = {name: table.find(name, Options()) for name in (*_AXES, "power", "power_dbm")}
    if columns["user"] is None or columns["station"] is None:
        raise FormatError(f"it needs the titles station and user, and has {listed(table.titles)}.")
    users, stations, zones = (_indices(table, columns[key], key, source, first) for key in _AXES)
    shape = shape_of(source)[1:] if source else (stations.max() + 1, zones.max() + 1)
    if columns["zone"] is None and shape[1] > 1:
        raise FormatError(f"it has no zone column, and each station has {shape[1]} zones.")
    places = np.ravel_multi_index((stations, zones), shape)
    _, firsts, which = np.unique(places, return_index=True, return_inverse=True)
    if len(firsts) < len(places):
        row = int((firsts[which] != np.arange(len(places))).argmax())
        lines = table.rows[firsts[which[row]]][0], table.rows[row][0]
        raise FormatError("line {} and line {} give the same zone of a station.".format(*lines))
    assignment, power = np.full(shape, -1), None
    assignment.flat[places] = users
    for title, unit in (("power_dbm", "rsrp_dbm"), ("power", "gain")):
        if (column := columns[title]) is not None:
            values = table.numbers(column, unit, Options())
            blank = np.array([not cell for cell in table.column(column)])
            if odd := np.flatnonzero(~(values < np.inf) | (blank & (users >= 0))).tolist():
                raise FormatError(f"{table.place(odd[0], column)} needs a finite number.")
            power = np.zeros(shape)
            power.flat[places] = values if title == "power" else from_dbm(values)
    return assignment, power


def _indices(table: "Table", column: int | None, axis: str, source: Source, first: int) -> Ints:
    """By name where the source has names, which may be numbers, and otherwise by number."""
    if column is None:
        return np.zeros(len(table.rows), np.int64)
    size = shape_of(source)[_AXES.index(axis)] if source else _MOST[axis]
    is_named = getattr(source, f"{axis}_names", None) is not None
    names = labels(source, axis, size) if is_named else ()
    known = {tidy_name(name): index for index, name in enumerate(names)}
    known = {f"'{name}": index for name, index in known.items()} | known  # as we write =A1
    indices = []
    for row, cell in enumerate(table.column(column)):
        whole = re.fullmatch(r"([0-9]{1,18})(\.0*)?", cell)
        index = known.get(tidy_name(cell), known.get(whole[1]) if whole else None)
        if whole and not is_named:
            index = int(whole[1]) - first
        if index is None and axis == "user" and cell in ("", "-1", "-1.0"):
            index = -1
        if index is None or not -(axis == "user") <= index < size:
            numbered = f"they count from {first}, or as count_from=... says"
            rule = f"they are {listed(names)}" if is_named else numbered
            place = table.place(row, column)
            raise FormatError(f"{place} is {quoted(cell)}, which is no {axis}: {rule}.")
        indices.append(index)
    return np.array(indices, np.int64)

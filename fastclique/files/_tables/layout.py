"""Which columns hold what. A long table has a `station` column; any other table is wide."""

import fnmatch
import re
import warnings
from collections.abc import Sequence
from typing import NamedTuple

from fastclique.errors import FormatError
from fastclique.files import _options
from fastclique.files._links import UNITS, listed, quoted
from fastclique.files._options import Options
from fastclique.files._tables.cells import looks_numeric, title_key
from fastclique.files._tables.header import USER_TITLE, Table

_STATION_TITLE = re.compile(r"(station|basestation|bs|cell|site|sector|ap|[eg]nb)(s|id|name)?")
_NO_STATION = re.compile(
    r"(.*[\W_])?(x|y|z|lat|lon|lng|long|latitude|longitude|alt|altitude|height|coord|easting"
    r"|northing|time|timestamp|date|floor|index|id|speed|distance|noise|power|weight|priority"
    r"|total|sum|mean|average|max|min|all|sinr|snr|rsrq|pci|azimuth|heading|accuracy|\w*position"
    r"|(building|space|user|ue|phone|device|cell)id)([\W_]+(m|km|s|deg|dbm))?\W*",
    re.IGNORECASE,
)


class Layout(NamedTuple):
    """Column indices. A wide table has no `station`, and each of its `values` is a station."""

    unit: str
    user: int | None
    station: int | None
    zone: int | None
    values: list[int]


def choose_columns(table: Table, options: Options) -> Layout:
    """The layout, if the titles and the options leave no doubt of it."""
    user, station, zone = (table.find(key, options) for key in ("user", "station", "zone"))
    units = [options.unit] if options.unit else UNITS
    found = {unit: index for unit in units if (index := table.find(unit, options)) is not None}
    if station is None and not found.keys() - {"h"}:  # A station may well be called H.
        return _wide(table, user, zone, options)
    options.refuse(_options.WIDE_OPTIONS, "a long table")
    if user is None or station is None or not found:
        lacking = "user" if user is None else "station" if station is None else options.unit
        raise FormatError(
            f"no column is titled {lacking or 'benefit, gain, gain_db, pathloss_db or rsrp_dbm'}. "
            f"There are {listed(table.titles)}. "
            f'Name the right one, as in fields={{"{lacking or "rsrp_dbm"}": "TITLE"}}.'
        )
    if len(found) > 1:
        raise FormatError(
            f'the table has both {" and ".join(found)}. Choose one, as in unit="{min(found)}".'
        )
    [(unit, values)] = found.items()
    if len({user, station, zone, values}) < 4:
        raise FormatError("the options name one column for two fields.")
    return Layout(unit, user, station, zone, [values])


def _wide(table: Table, user: int | None, zone: int | None, options: Options) -> Layout:
    if options.unit is None:
        raise FormatError(
            "there is no station column, so this is a wide table, with a column for each station. "
            'Say what it holds, as in unit="rsrp_dbm" (or benefit, gain, gain_db, pathloss_db). '
            f"A long table needs the titles user and station; these are {listed(table.titles)}."
        )
    ignored = _select(table, options.ignore_columns)
    chosen = options.station_columns is not None
    selected = _select(table, options.station_columns) if chosen else set(range(len(table.titles)))
    used = [index for index, title in enumerate(table.titles) if title or any(table.column(index))]
    free = [index for index in used if index not in ignored and index != zone]
    if user is None and free and _holds_names(table, free[0], options):
        user = free[0]
        _check_not_transposed(table.titles[user])
    stations = [index for index in free if index in selected and index != user]
    if stations and stations[0] == 0 and not table.titles[0] and _counts_up(table.column(0)):
        del stations[0]  # the index that pandas writes
    if not chosen:
        stations = _without_remarks(table, stations, options)
    if not stations:
        raise FormatError(f"none of the columns {listed(table.titles)} is left to be a station.")
    _check_titles(table, stations)
    if not chosen:
        _check_all_are_stations(table, stations, named=user is not None)
    return Layout(options.unit, user, None, zone, stations)


def _holds_names(table: Table, index: int, options: Options) -> bool:
    title, cells = table.titles[index], table.column(index)
    if not title or USER_TITLE.fullmatch(title_key(title)):
        return True
    # One word all the way down is more likely an undeclared marker.
    return all(cells) and _is_text(cells, options) and len(set(cells)) >= min(2, len(cells))


def _check_not_transposed(title: str) -> None:
    if _STATION_TITLE.fullmatch(title_key(title)):
        raise FormatError(
            f"column {quoted(title)} seems to name stations, but a wide table has a row for each "
            f'user. Transpose it or, if these are the users, pass fields={{"user": "{title}"}}.'
        )


def _is_text(cells: list[str], options: Options) -> bool:
    """Whether a column has words, and no number or declared marker."""
    markers = {str(marker).casefold() for marker in options.markers}
    values = (looks_numeric(cell) or cell.casefold() in markers for cell in cells if cell)
    return any(cells) and not any(values)


def _without_remarks(table: Table, columns: list[int], options: Options) -> list[int]:
    """Words with no digit among them cannot be signals, however badly those are spelled."""
    remarks = [
        index
        for index in columns
        if _is_text(cells := table.column(index), options)
        and not any(cell.startswith("=") or any(map(str.isdigit, cell)) for cell in cells)
    ]
    if remarks:
        titles = listed(table.titles[index] for index in remarks)
        warnings.warn(f"Columns of text are not taken for stations: {titles}.", stacklevel=2)
    return sorted(set(columns) - set(remarks))


def _counts_up(cells: list[str]) -> bool:
    if not all(cell.isdecimal() and len(cell) < 19 for cell in cells):
        return False
    numbers = list(map(int, cells))
    return numbers == sorted(set(numbers))


def _check_titles(table: Table, stations: list[int]) -> None:
    seen = set()
    for index in stations:
        title = table.titles[index]
        if not title:
            raise FormatError(f"column {index + 1} has values but no title.")
        if title in seen:
            raise FormatError(
                f"two columns are titled {quoted(title)}: stations must differ. To give zones, "
                "add a zone column, with a row for each user and zone."
            )
        seen.add(title)


def _check_all_are_stations(table: Table, stations: list[int], *, named: bool) -> None:
    """Positions, times and user numbers would pass for signals."""
    titles = [table.titles[index] for index in stations]
    if doubtful := [title for title in titles if _NO_STATION.fullmatch(title)]:
        raise FormatError(
            f"{listed(doubtful)} may not be stations. Leave columns out with ignore_columns=..., "
            'or choose the stations with station_columns=... ("*" takes them all).'
        )
    if not named and _may_number_users(table, stations):
        raise FormatError(
            f"column {quoted(titles[0])} may hold the users' numbers. If so, pass "
            f'fields={{"user": "{titles[0]}"}}; if it is a station, pass station_columns="*".'
        )


def _may_number_users(table: Table, stations: list[int]) -> bool:
    """Distinct whole numbers that count up, or that are unlike the columns beside them."""
    first = table.column(stations[0])
    if len(first) < 2 or len(set(first)) < len(first) or not all(map(str.isdecimal, first)):
        return False
    rising = len(first) > 2 and _counts_up(first)
    title, *other_titles = (table.titles[index] for index in stations)
    if len(series := set(map(_series, other_titles))) == 1 and series != {None}:
        return series != {_series(title)} or (rising and _consecutive(first))
    others = (cell for index in stations[1:] for cell in table.column(index))
    return rising or not all(cell.isdecimal() for cell in others if cell)


def _series(title: str) -> str | None:
    """What the titles A and B have in common, or AP1 and AP2."""
    stem = title.rstrip("0123456789")
    if stem == title:
        return "a letter" if len(title) == 1 else None
    return stem or None


def _consecutive(rising: list[str]) -> bool:
    return int(rising[-1]) - int(rising[0]) < len(rising)


def _select(table: Table, patterns: str | Sequence[str] | None) -> set[int]:
    if isinstance(patterns, str):
        patterns = [patterns] if patterns in table.titles else patterns.split(",")
    return {index for pattern in patterns or () for index in _matches(table, str(pattern).strip())}


def _matches(table: Table, pattern: str) -> Sequence[int]:
    """The columns of a title, of a pattern with * or ?, or of a range FIRST:LAST."""
    titles = table.titles
    if pattern not in titles and ("*" in pattern or "?" in pattern):
        glob = pattern.casefold().replace("[", "[[]")
        found = [i for i, title in enumerate(titles) if fnmatch.fnmatchcase(title.casefold(), glob)]
    else:
        found = table.matching(pattern)
    if not found and pattern.count(":") == 1:
        first, last = (table.matching(end.strip()) for end in pattern.split(":"))
        if first and last:
            return range(min(first + last), max(first + last) + 1)
    if not found:
        raise table.lacks(pattern)
    return found

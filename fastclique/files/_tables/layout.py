"""Which columns hold what. A long table has a `station` column; any other table is wide."""

import fnmatch
import re
from collections.abc import Sequence
from typing import NamedTuple

from fastclique.errors import FormatError
from fastclique.files._links import UNITS
from fastclique.files._markers import check_sign, check_unit
from fastclique.files._messages import caution, listed, quoted, remark
from fastclique.files._names import USER_TITLE, title_key
from fastclique.files._options import WIDE_OPTIONS, Options
from fastclique.files._tables.cells import looks_numeric, read_numbers
from fastclique.files._tables.header import Table
from fastclique.files._tables.two_rows import stations_and_zones

LEVELS = ("noise_dbm", "power_dbm")

_TIME_TITLE = re.compile(r"(slot|time|timestamp|t|tti|snapshot|subframe)(m?s|sec|id|no|index)?")
_SUMMARY_WORD = re.compile(
    r"\b(best|worst|serving|strongest|weakest|max(imum)?|min(imum)?|avg|average|mean|median"
    r"|total|sum|std|diff|delta|margin|count|sinr|snr|rsrq|cqi|throughput|interference)\b"
)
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
    slot: int | None
    levels: dict[str, int]  # the columns of noise and power
    station_titles: Sequence[str] = ()
    zone_titles: Sequence[str] | None = None


def choose_columns(table: Table, options: Options) -> Layout:
    """The layout, if the titles and the options leave no doubt of it."""
    user, station, zone = (table.find(key, options) for key in ("user", "station", "zone"))
    units = [options.unit] if options.unit else UNITS
    found = {unit: index for unit in units if (index := table.find(unit, options)) is not None}
    times = [i for i, title in enumerate(table.titles) if _TIME_TITLE.fullmatch(title_key(title))]
    times = [index for index in times if index not in (user, station, zone)]
    slot = table.find("slot", options) if "slot" in options.fields else next(iter(times), None)
    levels = {name: index for name in LEVELS if (index := table.find(name, options)) is not None}
    if station is None and not found.keys() - {"h"}:  # A station may well be called H.
        return _wide(table, Layout("", user, None, zone, [], slot, levels), options)
    options.refuse(WIDE_OPTIONS, "a long table")
    if user is None or station is None or not found:
        _explain_loss(table, options)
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
    remark(f"a link on each row, {quoted(table.titles[values])} taken for {unit}")
    _check_units(table, [values], unit, options)
    return Layout(unit, user, station, zone, [values], slot, levels)


def _explain_loss(table: Table, options: Options) -> None:
    """A column of path losses that states no unit may well hold their negatives."""
    for index, title in enumerate(table.titles):
        is_loss = re.fullmatch(r"(path|coupling)?loss|pl", title_key(title))
        cells = list(filter(looks_numeric, table.column(index))) if is_loss else []
        if cells and options.unit is None:
            check_sign(read_numbers(cells, "pathloss_db", str, options), "pathloss_db", title)
            raise FormatError(
                f"{quoted(title)} states no unit. If it is in dB, pass "
                f'fields={{"pathloss_db": "{title}"}}.'
            )


def _check_units(table: Table, columns: list[int], unit: str, options: Options) -> None:
    """One warning will do for all the columns that state the same."""
    labels = [" ".join(filter(None, pair)) for pair in table.pairs] or table.titles
    if not options.trust_values:
        any(check_unit(labels[index], unit) for index in columns)


def _wide(table: Table, found: Layout, options: Options) -> Layout:
    user, zone, slot = found.user, found.zone, found.slot
    groups = {title_key(upper) for upper, _ in table.pairs}
    stated = [unit for unit in UNITS if title_key(unit) in groups and unit != "h"]
    unit = options.unit or (stated[0] if len(stated) == 1 else None)
    if unit is None:
        raise FormatError(
            "there is no station column, so this is a wide table, with a column for each station. "
            'Say what it holds, as in unit="rsrp_dbm" (or benefit, gain, gain_db, pathloss_db). '
            f"A long table needs the titles user and station; these are {listed(table.titles)}."
        )
    ignored = _select(table, options.ignore_columns)
    chosen = options.station_columns is not None
    selected = _select(table, options.station_columns) if chosen else set(range(len(table.titles)))
    used = [index for index, title in enumerate(table.titles) if title or any(table.column(index))]
    keys = [table.column(index) for index in (user, zone) if index is not None]
    users_recur = user is not None and len(set(zip(*keys, strict=True))) < len(table.rows)
    slot = slot if options.asks_for_slots or users_recur else None
    noise = found.levels.get("noise_dbm")
    levels = {} if noise is None or noise in ignored else {"noise_dbm": noise}
    free = [index for index in used if index not in {*ignored, zone, slot, noise}]
    if unit in stated and not chosen:
        selected = {i for i in free if title_key(table.pairs[i][0]) == title_key(unit)}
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
    remark(f"a column for each station, taken for {unit}")
    _check_units(table, stations, unit, options)
    titles: Sequence[str] = [table.titles[index] for index in stations]
    zones = None
    if table.pairs and any(table.titles[i] != table.pairs[i][0] for i in stations):
        pairs = [table.pairs[index] for index in stations]
        titles, zones = stations_and_zones(pairs, table.pairs[0], options.axes)
    if zones and zone is not None:
        raise FormatError("both its titles and a column give zones: keep one of them.")
    return Layout(unit, user, None, zone, stations, slot, levels, titles, zones)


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
    markers = options.marker_words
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
        caution(f"columns of text are not taken for stations: {titles}.")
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


def no_station(doubt: str) -> FormatError:
    return FormatError(
        f"{doubt}. Leave columns out with ignore_columns=..., or choose the stations with "
        'station_columns=... ("*" takes them all).'
    )


def _check_all_are_stations(table: Table, stations: list[int], *, named: bool) -> None:
    """Positions, times and user numbers would pass for signals."""
    titles = [table.titles[index] for index in stations]
    words = [
        {*_SUMMARY_WORD.findall(re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", title).lower())}
        for title in titles
    ]
    shared = set.intersection(*words)
    pairs = zip(titles, words, strict=True)
    doubtful = [title for title, own in pairs if own - shared or _NO_STATION.fullmatch(title)]
    if doubtful:
        raise no_station(f"{listed(doubtful)} may not be stations")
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
    if len(series := set(map(series_of, other_titles))) == 1 and series != {None}:
        is_consecutive = rising and int(first[-1]) - int(first[0]) < len(first)
        return series != {series_of(title)} or is_consecutive
    others = (cell for index in stations[1:] for cell in table.column(index))
    return rising or not all(cell.isdecimal() for cell in others if cell)


def series_of(title: str) -> str | None:
    """What the titles A and B have in common, or AP1 and AP2."""
    stem = title.rstrip("0123456789")
    if stem == title:
        return "a letter" if len(title) == 1 else None
    return stem or None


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

"""From the rows of a table to a (slot, user, station, zone) array."""

import math
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fastclique.errors import FormatError
from fastclique.files._limits import check_entries
from fastclique.files._links import IN_DECIBELS, NOT_HEARD, Floats, Links, Names
from fastclique.files._markers import check_values
from fastclique.files._messages import caution, quoted, remark
from fastclique.files._names import SHEET_ERROR, is_summary, likeness, stated_counts, tidy_name
from fastclique.files._options import Options
from fastclique.files._tables.cells import UNSAVED_FORMULA, looks_numeric, read_numbers
from fastclique.files._tables.header import Table
from fastclique.files._tables.layout import Layout, no_station, series_of

Indices = NDArray[np.intp]

_WHOLE = re.compile(r"([+-]?[0-9]{1,18})([.,]0+)?")


def fill(table: Table, layout: Layout, options: Options) -> Links:
    """Each row holds one link of a long table, or one link for each station of a wide one."""
    _check_complete(table, layout)
    if not options.trust_values:
        _check_commented_out(table)
    users, user_names = _index(table, layout.user, "user", options)
    zones, zone_names = _index(table, layout.zone, "zone", options)
    stations, station_names = _index(table, layout.station, "station", options)
    if layout.user is None:
        users = np.arange(len(table.rows))[:, None]
    if layout.station is None:
        stations, station_names = _across(layout.station_titles)
    if layout.zone_titles:
        zones, zone_names = _across(layout.zone_titles)
    shape = (int(users.max()) + 1, int(stations.max()) + 1, int(zones.max()) + 1)
    check_entries("users × stations × zones", shape)
    values = _values(table, layout, options)
    if (values == NOT_HEARD[layout.unit]).all():
        raise FormatError("no user hears any station: the table has no values.")
    places = np.ravel_multi_index((users, stations, zones), shape)
    slots, slot_names = _slots(table, layout, places, values, options)
    whole = (int(slots.max()) + 1, *shape)
    check_entries("slots × users × stations × zones", whole)
    places = places + slots * math.prod(shape)
    _check_repeats(table, layout, places, values)
    if layout.station is None and not options.trust_values:
        _warn_of_bare_names(table, layout)
        if options.station_columns is None:
            _check_summaries(table, layout, values)
    grid = np.full(whole, NOT_HEARD[layout.unit])
    grid.reshape(-1)[places] = values
    links = Links(grid, layout.unit, user_names, station_names, zone_names, slot_names, in_dbm=True)
    _heed_notes(table.notes, links)
    owners = {"noise": (users, shape[:1]), "power": (stations * shape[2] + zones, shape[1:])}
    if "rsrp" in layout.unit and "power_dbm" not in options.fields:
        del owners["power"]  # Received power needs none.
    for name in owners if layout.unit != "benefit" else ():
        option, convert = IN_DECIBELS[name]
        if option in layout.levels and getattr(options, option) is None:
            levels = _levels(table, layout.levels[option], *owners[name], options)
            links.extras[name] = convert(levels)
    return links


def _across(titles: Sequence[str]) -> tuple[Indices, Names]:
    """Each column's index on an axis, and the names."""
    position = {name: index for index, name in enumerate(dict.fromkeys(titles))}
    return np.array([[position[title] for title in titles]]), tuple(position)


def _slots(
    table: Table, layout: Layout, places: Indices, values: Floats, options: Options
) -> tuple[Indices, Names]:
    """Times part the rows into slots if links recur. A survey's may only say when it came by."""
    asked = options.asks_for_slots
    if layout.slot is not None and not asked:
        earlier, later = _repeats(places)
        asked = bool(len(later) if options.every_slot else (values[earlier] != values[later]).any())
    if layout.slot is None or not asked:
        return _index(table, None, "time", options)
    slots, names = _index(table, layout.slot, "time", options)
    assert names is not None
    remark(f"a slot for each {quoted(table.titles[layout.slot])}")
    words = [name for name in names if not looks_numeric(name) or not re.search("[0-9]", name)]
    if len(words) == len(names):
        return slots, names
    if words:
        place = table.place(int((slots == names.index(words[0])).argmax()), layout.slot)
        raise FormatError(f"{place} is {quoted(words[0])}, while other times are numbers.")
    times = read_numbers(names, "gain_db", str, Options())
    _, firsts, ranks = np.unique(times, return_index=True, return_inverse=True)
    return ranks[slots], tuple(names[first] for first in firsts)


def _levels(
    table: Table, column: int, owners: Indices, shape: tuple[int, ...], options: Options
) -> Floats:
    """The dBm of each user, or of each station's zones. The rows of each must agree."""
    given = table.numbers(column, "rsrp_dbm", Options(decimal=options.decimal))
    levels, owners = np.full(shape, -np.inf), owners[:, 0]
    np.maximum.at(levels.reshape(-1), owners, given)
    taken = levels.reshape(-1)[owners]
    if (odd := ~np.isfinite(taken) | (np.isfinite(given) & (given != taken))).any():
        kind = "user" if len(shape) == 1 else "station and zone"
        place = table.place(int(odd.argmax()), column)
        raise FormatError(f"{place} is missing, or unlike another row's for that {kind}.")
    return np.where(np.isfinite(levels), levels, levels.max(axis=-1, keepdims=True))


def _heed_notes(notes: list[str], links: Links) -> None:
    """Above the titles, "noise_dbm = -95" is taken, and "40 users" is checked."""
    sizes = dict(zip(("users", "stations", "zones"), links.values.shape[1:], strict=True))
    for note in notes:
        for name, (option, convert) in IN_DECIBELS.items():
            found = re.search(rf"(?i)\b{option} *[:=] *(-?[0-9]+(\.[0-9]+)?)(?!\S| +[0-9])", note)
            if found and links.unit != "benefit":
                links.extras[name] = convert(np.array(float(found[1])))
        for noun, size in stated_counts(note, {noun: noun for noun in sizes})[0].items():
            if size != sizes[noun]:
                caution(f"it speaks of {size:,} {noun}, but its rows give {sizes[noun]:,}.")


def _check_summaries(table: Table, layout: Layout, values: Floats) -> None:
    """Whatever its title, a column that is worked out from the others is no station."""
    titles = [table.titles[column] for column in layout.values]
    series = set(map(series_of, titles))
    if min(values.shape) < 3 or layout.zone_titles or (len(series) == 1 and series != {None}):
        return

    def tied(extreme: Floats) -> NDArray[np.bool_]:
        reached = values == extreme[:, None]
        return reached & (reached.sum(axis=1, keepdims=True) > 1)

    with np.errstate(all="ignore"):
        total = values.sum(axis=1, keepdims=True)
        matches = {
            "highest": tied(values.max(axis=1)),
            "lowest": tied(values.min(axis=1)) & (values != NOT_HEARD[layout.unit]),
            "mean": np.isclose(values, total / len(titles), rtol=1e-3, atol=0) & np.isfinite(total),
            "sum": np.isclose(2 * values, total, rtol=1e-6, atol=0) & np.isfinite(total),
        }
    for kind, match in matches.items():
        if len(columns := np.flatnonzero(match.all(axis=0))) == 1:
            doubt = no_station(f"{quoted(titles[columns[0]])} is always the {kind} of the others")
            if layout.unit != "benefit":
                raise doubt
            caution(str(doubt))  # Small made-up benefits may be so by chance.


def _check_complete(table: Table, layout: Layout) -> None:
    """A row that is cut short may have lost any of its cells, not just the last."""
    needed = max(layout.values) + 1
    for line, cells in table.rows:
        if len(cells) < needed:
            raise FormatError(
                f"line {line} has {len(cells)} of {len(table.titles)} cells. Remove it if it is a "
                "note, or else complete it: a link that is not heard may have an empty cell."
            )


def _check_commented_out(table: Table) -> None:
    firsts = ((line, cells[0]) for line, cells in table.rows)
    marked = [line for line, cell in firsts if cell[:1] == "#" and not SHEET_ERROR.match(cell)]
    if 0 < len(marked) < len(table.rows):
        raise FormatError(
            f"line {marked[0]} begins with #, so it may be data or a comment. Remove it or, if "
            "the # is part of a name, pass trust_values=True."
        )


def _warn_of_bare_names(table: Table, layout: Layout) -> None:
    """A spreadsheet pads a footnote with empty cells, which makes it look like a user."""
    bare = [line for line, cells in table.rows if not any(cells[each] for each in layout.values)]
    if bare:
        more = f" (and {len(bare) - 1} more)" if len(bare) > 1 else ""
        caution(
            f"Line {bare[0]}{more} has no values, and was read as a user who hears no station. "
            "Remove it if it is a note, or else pass trust_values=True."
        )


def _values(table: Table, layout: Layout, options: Options) -> Floats:
    """The values as (rows, value columns)."""
    columns = layout.values

    def locate(index: int) -> str:
        row, position = divmod(index, len(columns))
        return table.place(row, columns[position])

    cells = [row[column] for _, row in table.rows for column in columns]
    values = read_numbers(cells, layout.unit, locate, options, european=table.european)
    name = None if layout.station is None else table.titles[columns[0]]
    check_values(values, layout.unit, locate, name, trust=options.trust_values)
    return values.reshape(len(table.rows), len(columns))


def _index(table: Table, column: int | None, axis: str, options: Options) -> tuple[Indices, Names]:
    """A column of each row's index on an axis, and the names: rising if numbers, else as met."""
    if column is None:
        return np.zeros((len(table.rows), 1), np.intp), None
    cells = table.column(column)
    names: dict[str, tuple[str, str]] = {}  # by key: the name, and the cell that first had it
    keys = {}
    for cell in dict.fromkeys(cells):
        name = _name(cell)
        if problem := _odd_name(name, axis, trust=options.trust_values):
            raise FormatError(f"{table.place(cells.index(cell), column)} {problem}")
        keys[cell] = name if options.similar_names == "keep" else _loose(name)
        first, first_cell = names.setdefault(keys[cell], (name, cell))
        if first != name and options.similar_names is None:
            lines = [table.rows[cells.index(each)][0] for each in (first_cell, cell)]
            raise FormatError(
                f"{quoted(first)} on line {lines[0]} and {quoted(name)} on line {lines[1]} may be "
                f'one {axis} or two. Pass similar_names="merge" or similar_names="keep".'
            )
    order = list(names)
    if all(map(_WHOLE.fullmatch, order)):
        order.sort(key=lambda key: int(_loose(key)))
    position = {key: index for index, key in enumerate(order)}
    indices = np.fromiter((position[keys[cell]] for cell in cells), np.intp, len(cells))
    return indices[:, None], tuple(names[key][0] for key in order)


def _name(cell: str) -> str:
    """A column of whole numbers may have been saved as floats, so 7.0 is 7."""
    name = tidy_name(cell)
    return name.removesuffix(".0") if _WHOLE.fullmatch(name) else name


def _loose(name: str) -> str:
    """What "UE1" and "ue1" have in common, or "7", "07" and "7.0"."""
    whole = _WHOLE.fullmatch(name)
    return str(int(whole[1])) if whole else likeness(name)


def _odd_name(name: str, axis: str, *, trust: bool) -> str | None:
    if not name:
        return f"is empty: every row needs its {axis}. Fill it, or remove a row of notes or units."
    if name == "=?":
        return UNSAVED_FORMULA
    if SHEET_ERROR.fullmatch(name):
        return f"is {name}, where a spreadsheet's formula failed. Put the {axis} in its place."
    if not trust and is_summary(name):
        return (
            f"is {quoted(name)}, so that row looks like a summary. Remove it or, if that is a real "
            f"{axis}, pass trust_values=True."
        )
    if not trust and name.casefold() == axis:
        return (
            f"is {quoted(name)}, so that row looks like titles. Give their line with "
            f"header_line=... or, if that is a real {axis}, pass trust_values=True."
        )
    return None


def _repeats(places: Indices) -> tuple[Indices, Indices]:
    """Pairs of rows that give the same links."""
    order = np.argsort(places[:, 0], kind="stable")
    repeats = np.flatnonzero(np.diff(places[order, 0]) == 0)
    return order[repeats], order[repeats + 1]


def _check_repeats(table: Table, layout: Layout, places: Indices, values: Floats) -> None:
    earlier, later = _repeats(places)
    clashes = np.argwhere(values[earlier] != values[later])
    if not len(clashes):
        return
    pair, position = clashes[0]
    column = layout.values[position]
    (line, cells), (other_line, other) = table.rows[earlier[pair]], table.rows[later[pair]]
    station = table.titles[column] if layout.station is None else cells[layout.station]
    user = "" if layout.user is None else cells[layout.user]
    hint = ' If a column tells zones apart, name it, as in fields={"zone": "TITLE"}.'
    raise FormatError(
        f"line {line} and line {other_line} give user {quoted(user)} at station {quoted(station)} "
        f"different values: {quoted(cells[column])} and {quoted(other[column])}. Keep one of them."
        + (hint if layout.zone is None and len(table.titles) > len(layout.values) + 2 else "")
    )

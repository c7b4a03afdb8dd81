"""Titles in two rows: units under names, or a name over each group of columns."""

import re
from collections.abc import Sequence
from itertools import accumulate, zip_longest
from typing import Any

from fastclique.errors import FormatError
from fastclique.files._names import UNIT_CELL, USER_TITLE, title_key
from fastclique.files._tables.cells import looks_numeric

Cells = Sequence[str]
Pair = tuple[str, str]  # a column's upper and lower title

_ZONE = re.compile(r"(zone|z|p?rb|rbg|subband|band|subcarrier|channel|ch|freq\w*?)\d*")
_CORNERS = ("", "station", "zone")


def follows(upper: Cells, lower: Cells, firsts: Cells, markers: set[str]) -> bool:
    """Whether `lower` is a second row of titles. `firsts` begin the rows under it."""
    if markers & {cell.casefold() for cell in lower}:
        return False
    if all(map(UNIT_CELL.fullmatch, lower)) and any(map(str.isalpha, "".join(lower))):
        return True
    corner, named = title_key(lower[0]), bool(firsts) and all(firsts)
    if not named or not (corner in _CORNERS or USER_TITLE.fullmatch(corner)):
        return False
    pairs = paired(upper, lower)[1:]
    groups = [group for group, title in pairs if title]
    if len(set(groups)) < len(groups) and len(set(pairs)) == len(pairs):
        numbers = list(filter(looks_numeric, lower))  # Without a corner, they may be a user's.
        return bool(corner) or not numbers or len(set(numbers)) < len(numbers)
    has_users = USER_TITLE.fullmatch(title_key(upper[0])) or not any(map(looks_numeric, firsts))
    return bool(has_users) and not corner and not any(map(looks_numeric, lower))


def precedes(upper: Cells, lower: Cells) -> bool:
    """Whether titles that repeat, or are bare units, need the row above them."""
    pairs = [pair for pair in paired(upper, lower) if pair[1]]
    if any(group and title_key(title) in ("db", "dbm") for group, title in pairs):
        return any(upper[1:])
    return len({title for _, title in pairs}) < len(pairs) == len(set(pairs))


def paired(upper: Cells, lower: Cells) -> list[Pair]:
    """A title over several columns is saved in the first of them only."""
    columns = zip_longest(upper, lower, fillvalue="")
    first = next(columns)
    rest = accumulate(columns, lambda last, own: (own[0] or (last[0] if own[1] else ""), own[1]))
    return [first, *rest]


def merged(pairs: list[Pair], known: set[str]) -> list[str]:
    """One title for each column."""

    def title(upper: str, lower: str) -> str:
        both = f"{upper} {lower}".strip()
        if title_key(both) in known:
            return both
        if title_key(lower) in known:
            return lower
        in_decibels = title_key(upper) in known and "db" in lower.lower()
        is_unit = UNIT_CELL.fullmatch(lower) and not in_decibels
        return upper if upper and is_unit else both

    titles = [title(*pair) for pair in pairs]
    corners, rest = {title_key(cell) for cell in pairs[0]}, set(pairs[1:])
    if {"station", "zone"} <= corners:  # These name the rows, and not the column.
        titles[0] = ""
    elif {"station", "zone"} & corners and len(rest) > len({group for group, _ in rest}):
        titles[0] = next((cell for cell in pairs[0] if title_key(cell) not in _CORNERS), "")
    return titles


def stations_and_zones(pairs: list[Pair], corner: Pair, axes: Any) -> tuple[Cells, Cells | None]:
    """The station and the zone, if any, of each of these columns of a wide table."""
    rows = [list(row) for row in zip(*pairs, strict=True)]
    distinct = [len(set(row)) for row in rows]
    joined = [" ".join(pair).strip() for pair in pairs]
    kinds = [title_key(cell) for cell in corner] if axes is None else re.findall(r"\w+", str(axes))
    if axes is not None and (len(kinds) != 2 or "station" not in kinds or {*kinds} - {*_CORNERS}):
        raise ValueError(
            f'axes is {axes!r}: for two rows of titles, give a pair like "station,zone".'
        )
    if kinds == ["station", "station"]:
        return joined, None
    for level in (1, 0):
        by_words = axes is None and all(_ZONE.fullmatch(title_key(cell)) for cell in rows[level])
        if kinds[level] == "zone" or (by_words and distinct[level] < len(pairs)):
            return rows[1 - level], rows[level]
    for level in (1, 0):
        if distinct[level] == 1 and distinct[1 - level] == len(pairs) and all(rows[1 - level]):
            return rows[1 - level], None
    if max(distinct) < len(pairs):
        raise FormatError(
            'its titles have two rows. If the second gives zones, pass axes="station,zone"; if '
            'each column is a station or sector, pass axes="station,station".'
        )
    return joined, None

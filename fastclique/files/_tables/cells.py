"""Reading one cell: titles, names and numbers, however they are spelled."""

import contextlib
import math
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from fastclique.errors import FormatError
from fastclique.files._links import NOT_HEARD, Floats
from fastclique.files._markers import Locate, apply_markers
from fastclique.files._messages import quoted
from fastclique.files._options import Options

Row = tuple[int, Sequence[str]]  # a line number, and the trimmed cells of that line

UNSAVED_FORMULA = (
    "is a formula whose result is not saved, or saved as a stand-in 0. Recalculate and save it in "
    "a spreadsheet or, if 0 is its result, pass trust_values=True."
)

_DASHES = dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013\u2014"), "-")
_SUFFIXES = {"gain_db": "db", "pathloss_db": "db", "rsrp_dbm": "dbm"}

_PLAIN = re.compile(r"[+-]?(([0-9]+([.,][0-9]*)?|[.,][0-9]+)(e[+-]?[0-9]+)?|inf|infinity|nan)")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([., '’])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]+)?")
# 1,234 and 1.234 are each a thousand-odd in one country and one-odd in another.
TWO_READINGS = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")


def looks_numeric(cell: str) -> bool:
    """Whether a cell is a number in some spelling."""
    text = _tidy(cell).removesuffix("dbm").removesuffix("db").rstrip()
    return bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))


def _tidy(cell: str) -> str:
    if not cell.isascii():
        # NFKC alone would turn 10³ into 103.
        if any(char.isdigit() and not char.isdecimal() for char in cell):
            return cell
        cell = unicodedata.normalize("NFKC", cell).translate(_DASHES).replace("∞", "inf")
    return cell.lower().removeprefix("'")


def read_numbers(
    cells: Sequence[str], unit: str, locate: Locate, options: Options, *, european: bool = False
) -> Floats:
    """The value of each cell. Empty cells and declared markers are links that are not heard.

    `european` says that the table has semicolons, so that a point may group thousands.
    """
    markers = [_tidy(str(marker).strip()) for marker in options.markers]
    values = None if european or options.decimal == "," else _read_plain(cells)
    if values is None:
        suffix = _SUFFIXES.get(unit, "")
        texts = {cell: _tidy(cell).removesuffix(suffix).rstrip() or cell for cell in set(cells)}
        # Nobody has thousands of decibels.
        decimal = options.decimal or (".," if suffix else _decimal_mark(texts, european))
        known = {
            cell: NOT_HEARD[unit] if not text or text in markers else _number(text, decimal)
            for cell, text in texts.items()
        }
        if None in known.values():
            index = next(index for index, cell in enumerate(cells) if known[cell] is None)
            raise _no_number(locate(index), cells[index])
        values = np.fromiter(map(known.__getitem__, cells), float, len(cells))
    numbers = [_number(marker, options.decimal or ".,") for marker in markers]
    apply_markers(values, unit, [number for number in numbers if number is not None])
    return values


def _read_plain(cells: Sequence[str]) -> Floats | None:
    """The quick way, for a table of nothing but finite numbers as Python writes them."""
    with contextlib.suppress(ValueError):
        values = np.fromiter(map(float, cells), float, len(cells))
        if np.isfinite(values).all() and "_" not in "".join(cells):
            return values
    return None


def _decimal_mark(texts: dict[str, str], european: bool) -> str:
    """The mark that the cells with only one reading show, or "" if they do not settle it."""
    shown = set()
    for text in texts.values():
        if TWO_READINGS.fullmatch(text):
            continue
        if grouped := _GROUPED.fullmatch(text):
            shown.add(grouped[3][0] if grouped[3] else {".": ",", ",": "."}.get(grouped[1], ""))
        elif _PLAIN.fullmatch(text):
            shown.update(mark for mark in ".," if mark in text)
    shown.discard("")
    if not shown and not european and not any("," in text for text in texts.values()):
        return "."
    return shown.pop() if len(shown) == 1 else ""


def _number(text: str, decimal: str) -> float | None:
    if doubtful := TWO_READINGS.fullmatch(text):
        mark = doubtful[1]
        return float(text.replace(mark, "." if mark in decimal else "")) if decimal else None
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    elif not _PLAIN.fullmatch(text):
        return None
    number = float(text.replace(",", "."))
    # -1e999 would overflow to the value of a link that is not heard.
    return None if math.isinf(number) and "inf" not in text else number


def _no_number(place: str, cell: str) -> FormatError:
    if TWO_READINGS.fullmatch(_tidy(cell)):
        return FormatError(
            f"{place} is {quoted(cell)}, where the mark may be decimal or may group thousands. "
            'Pass decimal="." or decimal=",".'
        )
    if cell.startswith("="):
        return FormatError(f"{place} {UNSAVED_FORMULA}")
    marker = f'"{cell}"' if len(cell) < 20 and cell.isprintable() else "..."
    return FormatError(
        f"{place} is {quoted(cell)}, which is not a number. "
        f"Correct it or, if it stands for a link that is not heard, pass not_heard={marker}."
    )

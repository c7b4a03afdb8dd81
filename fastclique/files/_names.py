"""Names as people type them and spreadsheets save them, for tables of links and of edges alike."""

import re
import unicodedata

# What a spreadsheet saves for a formula that failed. It begins like a comment, and is none.
SHEET_ERROR = re.compile(r"#(N/A\b|(DIV/0|NULL|NUM|REF|VALUE|SPILL|CALC|ERROR)!|NAME\?)")

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u202a\u202c\u00ad"))
_SUMMARY = re.compile(
    r"((grand |sub)?totals?|sum|mean|average|avg|median|std|all|summe|gesamt|mittelwert):?"
)


def visible(text: str) -> str:
    """Text without the characters that leave no mark, and with accents joined to their letters."""
    return text if text.isascii() else unicodedata.normalize("NFC", text.translate(_INVISIBLE))


def tidy_name(cell: str) -> str:
    """Single spaces."""
    return " ".join(cell.split())


def likeness(name: str) -> str:
    """What "UE1", "ue1" and "ue1." have in common."""
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".,;:")


def is_summary(name: str) -> bool:
    """Whether this may head a row of totals."""
    return bool(_SUMMARY.fullmatch(name.casefold()))

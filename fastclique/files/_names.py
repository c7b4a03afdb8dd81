"""Names as people type them and spreadsheets save them, for tables of links and of edges alike."""

import re
import unicodedata

# What a spreadsheet saves for a formula that failed. It begins like a comment, and is none.
SHEET_ERROR = re.compile(r"#(N/A\b|(DIV/0|NULL|NUM|REF|VALUE|SPILL|CALC|ERROR)!|NAME\?)")

USER_TITLE = re.compile(r"(user|ue)(s|id|no|nr|number|name|index)?|name|id|imsi|unnamed0")
# What a second row of titles holds: a unit, a type, or anything in brackets.
UNIT_CELL = re.compile(
    r"(?i)|[(\[].*[)\]]|[-#/]|(in )?(db[miw]?|[mk]?w|watts?|linear|k?m|m?s|sec|[kmg]?hz|deg|°"
    r"|b(it|ps)\S*hz|[kmg]b(it/|p)s)|id|name|no\.?|n[ro]|number|index|text|str(ing)?|int\w*|float\d*"
)

_FILLERS = re.compile(r"\b(a|and|the|of|with|has|number|num|total|graph|network|(un)?directed)\b")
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


def title_key(title: str) -> str:
    """What is left of a title without case, spaces and punctuation: "RSRP (dBm)" is rsrp_dbm."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", title).casefold()))


def stated_counts(comment: str, nouns: dict[str, str]) -> tuple[dict[str, int], bool]:
    """Counts such as "5 users" or "users: 5", by their noun's key, and whether more is said."""
    noun, number = "|".join(nouns.values()), r"[0-9]{1,3}(?:,[0-9]{3}){1,5}|[0-9]{1,18}"
    pattern = rf"\b(?:({noun})\b *[:=]? *({number})|({number}) +({noun})(?! *[:=]))\b"
    counts = {}
    text = comment.lower().replace("_", " ").replace("\t", " ")
    for found in re.finditer(pattern, text):
        word = f"{found[1] or found[4]}="
        key = next(key for key, each in nouns.items() if re.match(rf"({each})=", word))
        counts[key] = int((found[2] or found[3]).replace(",", ""))
    rest = _FILLERS.sub("", re.sub(pattern, "", text))
    return counts, any(map(str.isalnum, rest))


def likeness(name: str) -> str:
    """What "UE1", "ue1" and "ue1." have in common."""
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".,;:")


def is_summary(name: str) -> bool:
    """Whether this may head a row of totals."""
    return bool(_SUMMARY.fullmatch(name.casefold()))

"""A flag's number for each user or station: one for all, a list, or a file."""

import csv
from collections import Counter
from pathlib import Path

from fastclique.files._io import decode, opened

_MOST_BYTES = 1 << 26


def read_numbers(flag: str, text: str, member: str, names: tuple[str, ...]) -> list[float]:
    """A number for each of `names`. A file's lines are numbers in order, or `name,number`."""
    cells = text.split(",")
    if all(map(_is_number, cells)):
        numbers = [_number(cell) for cell in cells] * (len(names) if len(cells) == 1 else 1)
    elif Path(text).exists():
        numbers = _from_file(flag, Path(text), member, names)
    else:
        raise ValueError(f"{flag} {text}: that is no number, no list such as 1,2,3, and no file.")
    if len(numbers) != len(names):
        raise ValueError(
            f"{flag} has {len(numbers)} numbers, but there are {len(names)} {member}s."
        )
    return numbers


def _from_file(flag: str, path: Path, member: str, names: tuple[str, ...]) -> list[float]:
    with opened(path, limit=_MOST_BYTES) as source:
        lines = decode(source.read()).splitlines()
    try:
        rows = [(n, row) for n, row in enumerate(csv.reader(lines), 1) if "".join(row).strip()]
    except csv.Error as error:
        raise ValueError(f"{flag} {path}: {error}.") from None
    title = rows[0][1][-1].strip() if rows else ""
    if title[:1].isalpha() and not _is_number(title):
        del rows[0]
    for n, row in rows:
        if len(row) > 2 or len(row) != len(rows[0][1]) or not _is_number(row[-1]):
            raise ValueError(
                f"{flag} {path}, line {n}: every line must be a number, or every line "
                f"{member},number."
            )
    if not rows or len(rows[0][1]) == 1:
        return [_number(row[0]) for _, row in rows]
    counts = Counter(row[0].strip() for _, row in rows)
    known = set(names)
    for name in (*counts, *names):
        if name not in known:
            raise ValueError(f"{flag} {path}: the network has no {member} {name!r}.")
        if counts[name] != 1:
            raise ValueError(f"{flag} {path}: {member} {name!r} has {counts[name]} lines, not one.")
    given = {row[0].strip(): _number(row[1]) for _, row in rows}
    return [given[name] for name in names]


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def _number(text: str) -> float:
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number

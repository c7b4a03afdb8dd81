"""A sweep's saved results, in JSON Lines: a header that names the study, then a line a batch.

Lines are only ever appended, so a crash can damage the last one alone, which is then dropped.
"""

import json
import math
import os
from pathlib import Path
from typing import Any, NamedTuple, Self

from fastclique._saving import FilePath, atomic_write
from fastclique.errors import FormatError

FORMAT, VERSION = "fastclique-sweep", 1
_GROWING = (".Network", ".NamedBenefit", ".Simulation")  # An older file lacks their newer fields.


class Batch(NamedTuple):
    """The results of consecutive drops at one point."""

    point: int
    first_drop: int
    outcomes: list[dict[str, float]]


class Journal:
    """Opens or starts the file of one study. `batches` are those that it already holds."""

    def __init__(
        self, path: FilePath, study: dict[str, Any], trial: Any, check_trial: bool
    ) -> None:
        self._path, self._study = Path(path), study
        if not self._path.exists() or self._path.stat().st_size == 0:
            with atomic_write(path) as file:
                file.write(_line({"format": FORMAT, "version": VERSION, "trial": trial, **study}))
        content = self._path.read_bytes()
        first, *lines = content.split(b"\n")
        header = self._header(first)
        self._refuse(_difference({key: header.get(key) for key in study}, study))
        if check_trial:
            self._refuse(_difference(header.get("trial"), trial, "trial"), harmless=True)
        unfinished = lines.pop() if lines else b""
        self.batches = [self._batch(line, n) for n, line in enumerate(lines, 2) if line.strip()]
        self._file = self._path.open("ab")
        self._file.truncate(len(content) - len(unfinished))
        if b"\n" not in content:
            self._file.write(b"\n")

    def append(self, batch: Batch) -> None:
        results = [
            {name: x if math.isfinite(x) else str(x) for name, x in outcome.items()}
            for outcome in batch.outcomes
        ]
        self._file.write(
            _line({"point": batch.point, "drop": batch.first_drop, "results": results})
        )
        self._file.flush()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._file:
            self._file.flush()
            os.fsync(self._file.fileno())

    def _header(self, line: bytes) -> dict[str, Any]:
        try:
            header = json.loads(line.decode("utf-8-sig"))
        except (ValueError, RecursionError):
            header = None
        if not isinstance(header, dict) or header.get("format") != FORMAT:
            raise FormatError(f"{self._path} is not a saved sweep in UTF-8. Save somewhere else.")
        if header.get("version") != VERSION:
            raise FormatError(
                f"{self._path} is a sweep of version {header.get('version')!r}, and this release "
                f"reads version {VERSION}. Upgrade fastclique."
            )
        return header

    def _refuse(self, difference: str | None, *, harmless: bool = False) -> None:
        if difference:
            hint = " If that changes no result, pass check_trial=False." if harmless else ""
            raise ValueError(
                f"{self._path} was saved with other parameters: {difference}. "
                f"To start afresh, delete it or save somewhere else.{hint}"
            )

    def _batch(self, line: bytes, number: int) -> Batch:
        try:
            entry = json.loads(line)
            point, drop = entry["point"], entry["drop"]
            outcomes = [{name: float(x) for name, x in each.items()} for each in entry["results"]]
            if (
                type(point) is type(drop) is int
                and 0 <= point < len(self._study["points"])
                and 0 <= drop <= self._study["drops"] - len(outcomes)
            ):
                return Batch(point, drop, outcomes)
        except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
            pass
        raise FormatError(
            f"{self._path}, line {number} is damaged. Delete that line to redo its drops."
        )


def _line(fields: dict[str, Any]) -> bytes:
    return json.dumps(fields, separators=(",", ":"), allow_nan=False).encode() + b"\n"


def _difference(saved: Any, now: Any, place: str = "") -> str | None:
    """The first place where two descriptions differ, in words."""
    if isinstance(saved, list) and isinstance(now, list):
        if len(saved) != len(now):
            return f"{place} had {len(saved)} entries and now has {len(now)}"
        saved, now = dict(enumerate(saved)), dict(enumerate(now))
    if not (isinstance(saved, dict) and isinstance(now, dict)):
        return None if saved == now else f"{place} was {saved!r} and is now {now!r}"
    for key in saved if place.endswith(_GROWING) else {**now, **saved}:
        inner = f"{place}[{key}]" if isinstance(key, int) else f"{place}.{key}".lstrip(".")
        if found := _difference(saved.get(key, "unset"), now.get(key, "unset"), inner):
            return found
    return None

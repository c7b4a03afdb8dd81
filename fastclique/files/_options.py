"""The options of `read_network` and `read_benefit`, checked."""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fastclique._arguments import flag
from fastclique.errors import FormatError
from fastclique.files._links import UNITS

WIDE_OPTIONS = ("station_columns", "ignore_columns")
TABLE_OPTIONS = ("header_line", "header_rows", "time", "decimal", "similar_names", *WIDE_OPTIONS)
RADIO_OPTIONS = ("noise_dbm", "power_dbm", "sinr_gap_db")

_MAX_DB = 1000


@dataclass(kw_only=True)
class Options:
    """docs/files.md says what each one means."""

    noise_dbm: Any = None
    power_dbm: Any = None
    sinr_gap_db: float | None = None
    zones: int | None = None
    slot: int | None = None
    time: float | str | None = None
    member: str | None = None
    unit: str | None = None
    fields: Mapping[str, str] = field(default_factory=dict)
    not_heard: Any = None
    trust_values: bool = False
    drop_unheard: bool = False
    axes: str | Sequence[str | int] | None = None
    power_axes: str | Sequence[str] | None = None
    station_columns: str | Sequence[str] | None = None
    ignore_columns: str | Sequence[str] | None = None
    header_line: int | None = None
    header_rows: int | None = None
    decimal: str | None = None
    similar_names: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    every_slot: bool = False  # not an option: whether the caller takes several slots

    def __post_init__(self) -> None:
        for name in RADIO_OPTIONS:
            setattr(self, name, _decibels(name, getattr(self, name)))
        self.trust_values = flag("trust_values", self.trust_values)
        self.drop_unheard = flag("drop_unheard", self.drop_unheard)
        _check_count("slot", self.slot, least=0)
        if self.slot is not None and self.time is not None:
            raise ValueError("slot and time each choose one slot: give only one of them.")
        _check_choice("header_rows", self.header_rows, (1, 2))
        _check_count("zones", self.zones, least=1)
        _check_count("header_line", self.header_line, least=0)
        _check_choice("unit", self.unit, UNITS)
        _check_choice("decimal", self.decimal, (".", ","))
        _check_choice("similar_names", self.similar_names, ("merge", "keep"))
        self.fields = _checked_fields(self.fields)
        self.unit = _one_unit(self.unit, self.fields)

    @classmethod
    def of(cls, keywords: Mapping[str, Any], *, every_slot: bool = False) -> "Options":
        """The options that a public call was given."""
        known = list(cls.__dataclass_fields__)[:-1]
        for name in keywords:
            if name not in known:
                raise TypeError(f"There is no option {name!r}, only {', '.join(known)}.")
        return cls(**keywords, every_slot=every_slot)

    @property
    def markers(self) -> list[Any]:
        """The "not heard" markers, however many were given."""
        if isinstance(self.not_heard, Iterable) and not isinstance(self.not_heard, str):
            return list(self.not_heard)
        return [] if self.not_heard is None else [self.not_heard]

    @property
    def marker_words(self) -> set[str]:
        """The same, to be compared with cells in any letter case."""
        return {str(marker).casefold() for marker in self.markers}

    @property
    def asks_for_slots(self) -> bool:
        """Whether the caller says that the file has slots."""
        return self.slot is not None or self.time is not None or "slot" in self.fields

    def refuse(self, names: Iterable[str], content: str) -> None:
        """An option that has no effect shows that the file is not what the user takes it for."""
        for name in names:
            if getattr(self, name) is not None:
                raise FormatError(f"{name}=... does not apply to {content}: leave it out.")

    def allow_fields(self, allowed: Sequence[str], content: str) -> None:
        """Refuse a field that this kind of file does not have."""
        for name in self.fields:
            if name not in allowed:
                raise FormatError(f"{content} has no field {name!r}, only {', '.join(allowed)}.")


def _decibels(name: str, value: Any) -> Any:
    """One level, an array of them, or a mapping from names, as a pandas Series is."""
    keys = list(value.keys()) if hasattr(value, "keys") else []
    if keys and (isinstance(value, Mapping) or any(isinstance(key, str) for key in keys)):
        return {str(key): _decibels(name, level) for key, level in value.items()}
    if value is None:
        return None
    levels = np.asarray(float(value) if isinstance(value, numbers.Real) else value)
    silent = name == "power_dbm" and levels.ndim > 0  # -inf switches a station or zone off.
    if levels.dtype.kind not in "iuf" or not np.all(
        (abs(levels) <= _MAX_DB) | (silent & (levels == -np.inf))
    ):
        raise ValueError(f"{name} is {value!r}: it must be a number from -{_MAX_DB} to {_MAX_DB}.")
    return levels


def _check_count(name: str, value: Any, *, least: int) -> None:
    if value is not None and not (isinstance(value, numbers.Integral) and int(value) >= least):
        raise ValueError(f"{name} is {value!r}: it must be a whole number from {least} up.")


def _check_choice(name: str, value: Any, choices: Sequence[Any]) -> None:
    if value is not None and value not in choices:
        raise ValueError(f"{name} is {value!r}: it must be one of {', '.join(map(repr, choices))}.")


def _checked_fields(fields: Any) -> dict[str, str]:
    fields = {} if fields is None else fields
    if not isinstance(fields, Mapping) or not all(
        isinstance(name, str) for pair in fields.items() for name in pair
    ):
        raise ValueError(f"fields is {fields!r}: it must map our names to those in the file.")
    return dict(fields)


def _one_unit(unit: str | None, fields: Mapping[str, str]) -> str | None:
    """Naming the variable or column of a unit chooses that unit."""
    named = [name for name in UNITS if name in fields or name == unit]
    if len(named) > 1:
        raise ValueError(f"The options ask for both {named[0]} and {named[1]}: choose one.")
    return named[0] if named else None

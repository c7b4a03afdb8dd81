"""Finding the links, and the rest of a network, among named arrays."""

import contextlib
import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from fastclique._saving import KIND
from fastclique.errors import FormatError
from fastclique.files._arrays import axes
from fastclique.files._arrays.variables import BARE, Variables
from fastclique.files._links import IN_DECIBELS, UNITS, Links, Names
from fastclique.files._markers import apply_markers, check_unit, check_values
from fastclique.files._messages import caution, listed, quoted, remark
from fastclique.files._options import RADIO_OPTIONS, TABLE_OPTIONS, Options

_NAMES = ("user_names", "station_names", "zone_names")
_DETAILS = ("user_xy", "station_xy", "mean_gain", "bandwidth_hz", "station_azimuth_deg", "wrap_m")
_COUNTED = ("users ues rx", "stations bs tx", "zones rbs")
FIELDS = (*UNITS, *IN_DECIBELS, *RADIO_OPTIONS, *_NAMES, *_DETAILS)


def read_arrays(variables: Variables, options: Options) -> Links:
    """The links of some named arrays, and whatever else they say of the network."""
    options.refuse((*TABLE_OPTIONS, "encoding", "sheet"), "an array file")
    options.allow_fields(FIELDS, "an array file")
    if KIND in variables:
        variables.stamp("network")
        options = dataclasses.replace(options, trust_values=True)  # We write no markers.
    return _Reader(variables, options).links()


@dataclasses.dataclass
class _Reader:
    """Finds our fields among a file's variables."""

    variables: Variables
    options: Options
    structure: str = ""  # such as "net.": the other fields are looked for beside the links

    def links(self) -> Links:
        name, unit = self._find_links()
        self.structure = name[: name.rfind(".") + 1]
        links = self._values(name, unit)
        shape = links.values.shape[1:]
        links.user_names, links.station_names, links.zone_names = map(self._names, _NAMES, shape)
        for nouns, size in zip(_COUNTED, shape, strict=True):
            self._check_count(nouns.split(), size)
        if links.unit != "benefit":
            links.in_dbm = any(map(self._find, ("power_dbm", "noise_dbm")))
            links.extras = self._radio() | self._details(shape)
        return links

    def _stated(self, name: str, keys: Sequence[str], *, beside: bool = False) -> str | None:
        """The text of an HDF5 attribute of this variable, or of a variable `beside` it."""
        places = [f"{name}.", f"{name}_", *[self.structure] * beside]
        spellings = (place + key for place in places for key in keys)
        for found in (each for text in spellings for each in self.variables.matching(text)):
            with contextlib.suppress(FormatError):
                text = ",".join(self.variables.names(found))
                if any(map(str.isalpha, text)):
                    return text
        return None

    def _check_unit(self, name: str, field: str, *, beside: bool = False) -> None:
        stated = self._stated(name, ("unit", "units"), beside=beside)
        if not self.options.trust_values:
            check_unit(name if stated is None else f"{name} ({stated})", field)

    def _check_count(self, nouns: list[str], size: int) -> None:
        for name in self.variables.called([n + noun for n in ("n_", "num_") for noun in nouns]):
            with contextlib.suppress(FormatError):
                if self.variables.scalar(name) != size and self.options.axes is None:
                    caution(
                        f"{name} is not {size}, the number of {nouns[0]} read. If the axes are "
                        f"in another order, pass axes=..."
                    )

    def _axes(self, name: str) -> Any:
        """The option, or else what the file says of its axes."""
        keys = ("axes", "dims", "dimension_labels")
        if self.options.axes is None and (stated := self._stated(name, keys, beside=True)):
            with contextlib.suppress(ValueError):
                if {"user", "station"} <= set(axes.parse("axes", stated)):
                    self.options.axes = stated  # The power follows it too.
            if self.options.axes is None:
                caution(f"it calls its axes {quoted(stated)}. Say which is which with axes=...")
        return self.options.axes

    def _find(self, field: str) -> str | None:
        """The variable that holds a field. Letter case counts only where it tells two apart."""
        given = self.options.fields.get(field)
        if given is None:
            taken = self.options.fields.values()
            found = [n for n in self.variables.matching(self.structure + field) if n not in taken]
        else:
            found = self.variables.matching(given)
        if len(found) > 1 or (given is not None and not found):
            raise self._unclear(f"no one variable is named {quoted(given or field)}", field)
        return found[0] if found else None

    def _unclear(self, problem: str, field: str) -> FormatError:
        return FormatError(
            f"{problem}. It holds {listed(self.variables)}. "
            f'Name the right one, as in fields={{"{field}": "NAME"}}.'
        )

    def _find_links(self) -> tuple[str, str | None]:
        unit = self.options.unit
        if unit and unit in self.options.fields and (name := self._find(unit)):
            return name, unit
        if list(self.variables) == [BARE]:
            return BARE, unit
        found = [
            (name, last)
            for name in self.variables
            if (last := name.rpartition(".")[2].lower()) in ((unit,) if unit else UNITS)
            and name not in self.options.fields.values()
        ]
        if len(found) == 1:
            return found[0]
        if found:
            raise self._unclear(f"{listed(dict(found))} could each be the links", found[0][1])
        sionna = self.variables.called(axes.SIONNA_NAMES)
        if len(sionna) == 1 and unit in (None, "h"):
            return sionna[0], "h"
        if unit and len(self.variables) == 1:
            return next(iter(self.variables)), unit
        raise self._unclear(f"no variable is named {unit or 'gain, h or benefit'}", unit or "gain")

    def _values(self, name: str, unit: str | None) -> Links:
        stored = self.variables.numbers(name)
        # A marker such as -99.9 must be rounded as the file rounded it.
        markers = [_as_stored(marker, stored.dtype) for marker in self.options.markers]
        matlab = self.variables.matlab
        values = axes.arrange(name, stored, self._axes(name), matlab=matlab)
        values = np.ascontiguousarray(values, complex if values.dtype.kind == "c" else float)
        values = values if values.flags.writeable else values.copy()
        unit = unit or self._bare_unit(values)
        if values.dtype.kind == "c" and unit not in ("gain", "h"):
            raise FormatError(f"{name} is complex, so it cannot be {unit}. Channels are named h.")

        def locate(index: int) -> str:
            first = int(len(values) == 1)
            place = ", ".join(map(str, np.unravel_index(index, values.shape)[first:]))
            return f"{name}[{place}] ({'slot, ' * (1 - first)}user, station, zone, from 0)"

        remark(f"the values are {unit}" + f", from {quoted(name)}" * (name not in (unit, BARE)))
        apply_markers(values, unit, markers)
        title = None if name == BARE else name
        check_values(values, unit, locate, title, trust=self.options.trust_values)
        self._check_unit(name, unit, beside=True)
        return Links(values, unit, matlab=matlab)

    def _bare_unit(self, values: np.ndarray) -> str:
        """A .npy names nothing: only gains have a use for power and noise."""
        if values.dtype.kind == "c":
            return "h"
        if self.options.noise_dbm is not None or self.options.power_dbm is not None:
            return "gain"
        if 0 < values.max() < 1e-3 or values.max() < 0:
            caution(
                "the array was read as ready benefits, but looks like gains or levels. "
                'Say which it is, as in unit="benefit" or unit="gain".'
            )
        return "benefit"

    def _names(self, field: str, size: int) -> Names:
        name = self._find(field)
        if name is None:
            return None
        names = self.variables.names(name)
        if len(names) != size:
            raise FormatError(
                f"{name} holds {len(names)} names, but that axis has {size} entries. "
                "If the axes are in another order, pass axes=..."
            )
        if len(set(names)) < size:
            raise FormatError(f"{name} holds a name twice: names must differ.")
        return names

    def _radio(self) -> dict[str, Any]:
        """Power, noise and SINR gap, linear, unless an option takes their place."""
        radio = {}
        for field, (decibel_field, convert) in IN_DECIBELS.items():
            if getattr(self.options, decibel_field) is not None:
                continue
            spellings = [each for each in (field, decibel_field) if each in self.options.fields]
            tried = spellings or (field, decibel_field)
            present = {each: name for each in tried if (name := self._find(each))}
            if len(present) > 1:
                raise self._unclear(f"{listed(present.values())} both give the {field}", field)
            for spelling, name in present.items():
                value = self.variables.reals(name)
                radio[field] = value if spelling == field else convert(value)
                if (radio[field] < 0).any():
                    problem = f"{name} is negative, so it is no linear {field}; it may be in dB"
                    raise self._unclear(problem, decibel_field)
                self._check_unit(name, spelling)
        return radio

    def _details(self, shape: tuple[int, ...]) -> dict[str, Any]:
        """Positions and the like. Their shapes also show up axes that are in another order."""
        users, stations, _ = shape
        needed = [(users, 2), (stations, 2), (users, stations), (), (stations,), (2, 2)]
        details = {}
        for field, size in zip(_DETAILS, needed, strict=True):
            name = self._find(field) or (self._find("bs_xy") if field == "station_xy" else None)
            if name is None:
                continue
            value = self.variables.reals(name)
            is_vector = value.size == np.prod(size) == max(value.shape, default=1)
            if value.shape == size or (is_vector and len(size) < 2):
                details[field] = value.reshape(size)
            elif value.T.shape == size:
                details[field] = value.T
            else:
                caution(
                    f"{name} is left out: its shape {value.shape} does not fit {users} users and "
                    f"{stations} stations. If the axes are in another order, pass axes=..."
                )
        return details


def _as_stored(marker: Any, dtype: np.dtype) -> float:
    try:
        number = float(marker)
    except (TypeError, ValueError):
        raise ValueError(f"not_heard is {marker!r}: an array's marker must be a number.") from None
    with np.errstate(over="ignore"):
        return float(np.finfo(dtype).dtype.type(number)) if dtype.kind in "fc" else number

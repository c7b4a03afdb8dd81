"""Links from named arrays: .npz, .npy and MATLAB's .mat."""

import dataclasses
import warnings
from typing import IO, Any

import numpy as np

from fastclique.errors import FormatError
from fastclique.files import _options, _saved
from fastclique.files._arrays import axes
from fastclique.files._arrays.variables import BARE, Variables, open_variables
from fastclique.files._formats import Format
from fastclique.files._links import UNITS, Links, Names, from_db, from_dbm, listed, quoted
from fastclique.files._markers import apply_markers, check_values
from fastclique.files._options import Options

_NAMES = ("user_names", "station_names", "zone_names")
_IN_DECIBELS = {
    "power": ("power_dbm", from_dbm),
    "noise": ("noise_dbm", from_dbm),
    "sinr_gap": ("sinr_gap_db", from_db),
}
_SIONNA_NAMES = ("cfr", "h_freq")
_DETAILS = ("user_xy", "station_xy", "mean_gain", "bandwidth_hz")
_FIELDS = (*UNITS, *_IN_DECIBELS, *_options.RADIO_OPTIONS, *_NAMES, *_DETAILS)


def read_arrays(stream: IO[bytes], kind: Format, options: Options) -> Links:
    """The links of an array file, and whatever else it says of the network."""
    foreign = (*_options.TABLE_OPTIONS, *_options.TEXT_OPTIONS, *_options.WORKBOOK_OPTIONS)
    options.refuse(foreign, "an array file")
    options.allow_fields(_FIELDS, "an array file")
    with open_variables(stream, kind) as variables:
        if _saved.KIND in variables:
            version = variables.scalar(_saved.VERSION) if _saved.VERSION in variables else None
            _saved.check_stamp("network", variables.scalar(_saved.KIND), version)
            options = dataclasses.replace(options, trust_values=True)  # We write no markers.
        return _Reader(variables, options).links()


class _Reader:
    """Finds our fields among a file's variables."""

    def __init__(self, variables: Variables, options: Options) -> None:
        self._variables, self._options = variables, options
        self._structure = ""  # such as "net.": the other fields are looked for beside the links

    def links(self) -> Links:
        name, unit = self._find_links()
        self._structure = name[: name.rfind(".") + 1]
        links = self._values(name, unit)
        names = map(self._names, _NAMES, links.values.shape)
        links.user_names, links.station_names, links.zone_names = names
        if links.unit != "benefit":
            links.extras = self._radio(links.values.shape) | self._details(links.values.shape)
        return links

    def _find(self, field: str) -> str | None:
        """The variable that holds a field. Letter case counts only where it tells two apart."""
        given = self._options.fields.get(field)
        if given is None:
            taken = self._options.fields.values()
            found = [n for n in self._variables.matching(self._structure + field) if n not in taken]
        else:
            found = self._variables.matching(given)
        if len(found) > 1 or (given is not None and not found):
            raise self._unclear(f"no one variable is named {quoted(given or field)}", field)
        return found[0] if found else None

    def _unclear(self, problem: str, field: str) -> FormatError:
        return FormatError(
            f"{problem}. The file holds {listed(self._variables)}. "
            f'Name the right one, as in fields={{"{field}": "NAME"}}.'
        )

    def _find_links(self) -> tuple[str, str | None]:
        unit = self._options.unit
        if unit and unit in self._options.fields and (name := self._find(unit)):
            return name, unit
        if list(self._variables) == [BARE]:
            return BARE, unit
        found = [
            (name, last)
            for name in self._variables
            if (last := name.rpartition(".")[2].lower()) in ((unit,) if unit else UNITS)
            and name not in self._options.fields.values()
        ]
        if len(found) == 1:
            return found[0]
        if found:
            raise self._unclear(f"{listed(dict(found))} could each be the links", found[0][1])
        sionna = [name for name in _SIONNA_NAMES if name in self._variables]
        if len(sionna) == 1 and unit in (None, "h"):
            return sionna[0], "h"
        if unit and len(self._variables) == 1:
            return next(iter(self._variables)), unit
        raise self._unclear(f"no variable is named {unit or 'gain, h or benefit'}", unit or "gain")

    def _values(self, name: str, unit: str | None) -> Links:
        stored = self._variables.numbers(name)
        # A marker such as -99.9 must be rounded as the file rounded it.
        markers = [_as_stored(marker, stored.dtype) for marker in self._options.markers]
        matlab = self._variables.matlab
        values = axes.arrange(name, stored, self._options.axes, matlab=matlab)
        values = np.ascontiguousarray(values, complex if values.dtype.kind == "c" else float)
        values = values if values.flags.writeable else values.copy()
        unit = unit or self._bare_unit(values)
        if values.dtype.kind == "c" and unit not in ("gain", "h"):
            raise FormatError(f"{name} is complex, so it cannot be {unit}. Channels are named h.")

        def locate(index: int) -> str:
            u, b, z = np.unravel_index(index, values.shape)
            return f"{name}[{u}, {b}, {z}] (user, station, zone, from 0)"

        apply_markers(values, unit, markers)
        check_values(values, unit, locate, trust=self._options.trust_values)
        return Links(values, unit)

    def _bare_unit(self, values: np.ndarray) -> str:
        """A .npy names nothing: only gains have a use for power and noise."""
        if values.dtype.kind == "c":
            return "h"
        if self._options.noise_dbm is not None or self._options.power_dbm is not None:
            return "gain"
        if 0 < values.max() < 1e-3 or values.max() < 0:
            warnings.warn(
                "The array was read as ready benefits, but looks like gains or levels. "
                'Say which it is, as in unit="benefit" or unit="gain".',
                stacklevel=2,
            )
        return "benefit"

    def _names(self, field: str, size: int) -> Names:
        name = self._find(field)
        if name is None:
            return None
        names = self._variables.names(name)
        if len(names) != size:
            raise FormatError(
                f"{name} holds {len(names)} names, but that axis has {size} entries. "
                "If the axes are in another order, pass axes=..."
            )
        if len(set(names)) < size:
            raise FormatError(f"{name} holds a name twice: names must differ.")
        return names

    def _radio(self, shape: tuple[int, ...]) -> dict[str, Any]:
        """Power, noise and SINR gap, linear, unless an option takes their place."""
        radio = {}
        for field, (decibel_field, convert) in _IN_DECIBELS.items():
            if getattr(self._options, decibel_field) is not None:
                continue
            spellings = [each for each in (field, decibel_field) if each in self._options.fields]
            found = {each: self._find(each) for each in spellings or (field, decibel_field)}
            present = {each: name for each, name in found.items() if name}
            if len(present) > 1:
                raise self._unclear(f"{listed(present.values())} both give the {field}", field)
            for spelling, name in present.items():
                value = self._variables.reals(name)
                radio[field] = value if spelling == field else convert(value)
                if (radio[field] < 0).any():
                    problem = f"{name} is negative, so it is no linear {field}; it may be in dB"
                    raise self._unclear(problem, decibel_field)
        if "power" in radio:
            matlab = self._variables.matlab
            radio["power"] = axes.arrange_power(radio["power"], shape, self._options, matlab=matlab)
        else:
            self._options.refuse(["power_axes"], "a power that is not from the file")
        return radio

    def _details(self, shape: tuple[int, ...]) -> dict[str, Any]:
        """Positions and the like. Their shapes also show up axes that are in another order."""
        users, stations, _ = shape
        needed = [(users, 2), (stations, 2), (users, stations), ()]
        details = {}
        for field, size in zip(_DETAILS, needed, strict=True):
            name = self._find(field) or (self._find("bs_xy") if field == "station_xy" else None)
            if name is None:
                continue
            value = self._variables.reals(name)
            if value.shape == size or value.size == 1 == np.prod(size):
                details[field] = value.reshape(size)
            elif value.T.shape == size:
                details[field] = value.T
            else:
                warnings.warn(
                    f"{name} is left out: its shape {value.shape} does not fit {users} users and "
                    f"{stations} stations. If the axes are in another order, pass axes=...",
                    stacklevel=2,
                )
        return details


def _as_stored(marker: Any, dtype: np.dtype) -> float:
    try:
        number = float(marker)
    except (TypeError, ValueError):
        raise ValueError(f"not_heard is {marker!r}: an array's marker must be a number.") from None
    with np.errstate(over="ignore"):
        return float(np.finfo(dtype).dtype.type(number)) if dtype.kind in "fc" else number

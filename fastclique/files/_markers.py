"""Values that are not what they are taken for: markers of "not heard", or in another unit."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastclique.errors import FormatError
from fastclique.files._links import NOT_HEARD, Floats
from fastclique.files._messages import caution, quoted

Locate = Callable[[int], str]  # from a flat index to the place in the file

# For each unit: the level in dB that no real link reaches, and the lead over the next
# strongest link that marks out a whole number near zero or above.
_CEILING_AND_LEAD = {"rsrp_dbm": (0, 20), "pathloss_db": (0, 40), "gain_db": (100, 40)}
_HARMLESS_DB = -250  # A floor this low is silence, whether or not it is meant as a marker.
_LEAST_LOSS_DB = 30
_STATED = re.compile(
    r"(?:[(\[_] *(?i:(m?w))|(?:(?<![a-zA-Z])|(?=dB))(?i:(db[mw]?|linear))) *[)\]]?$"
)
_RATIO = re.compile(r"(?i)(?<![a-z])(sinr|snr|rsrq|cqi)(?![a-z])")
_LINEAR_MARKERS = (100, 255, 999, 9999, 32767, 65535, 99999, 999999)


def apply_markers(values: NDArray[Any], unit: str, markers: list[float]) -> None:
    """Silence, in place, the links that hold a declared marker."""
    for marker in markers:
        values[np.isnan(values) if np.isnan(marker) else values == marker] = NOT_HEARD[unit]


def check_values(
    values: NDArray[Any], unit: str, locate: Locate, name: str | None, *, trust: bool
) -> None:
    """Refuse what is no value of this unit and, unless `trust`, what looks like a marker."""
    flat = values.reshape(-1)
    _refuse_invalid(flat, unit, locate)
    if trust or unit == "h" or flat.dtype.kind == "c":
        return
    heard = flat[flat != NOT_HEARD[unit]]
    if not heard.size:
        return
    if unit in ("pathloss_db", "gain_db"):
        check_sign(heard, unit, name)
    suspect = _odd_level(heard, unit) if unit in _CEILING_AND_LEAD else _odd_number(heard, unit)
    if suspect is None:
        return
    value, reason = suspect
    message = (
        f"{locate(int(np.argmax(flat == value)))} is {value:.15g}, {reason}. If that stands for a "
        f"link that is not heard, pass not_heard={value:.15g}; if it is a real {unit}, "
        "pass trust_values=True."
    )
    if unit != "benefit":
        raise FormatError(message)
    caution(message)  # Any finite number is a benefit.


def check_sign(levels: Floats, unit: str, name: str | None) -> None:
    """Tools disagree on the sign of a path loss. `name` is the variable's, or the column's."""
    is_loss = unit == "pathloss_db"
    if (levels < 0 if is_loss else levels > _LEAST_LOSS_DB).all():
        other = "gain_db" if is_loss else "pathloss_db"
        finding = "negative, so they are gains" if is_loss else "positive, so they are path losses"
        option = f'unit="{other}"' if name is None else f'fields={{"{other}": "{name}"}}'
        raise FormatError(
            f"the values of {name or unit} are all {finding} in dB. To read them so, pass "
            f"{option}; otherwise check their sign and unit, or pass trust_values=True."
        )


def check_unit(label: str, field: str) -> bool:
    """Warn, and say so, if a label states another unit or quantity than the field it fills."""
    found = _STATED.search(label)
    stated = found and (found[1] or found[2]).lower()
    linear = ("linear",) if field in ("gain", "h") else ("w", "linear")
    fitting = {"db": ("db",), "dbm": ("dbm", "db")}.get(field.rpartition("_")[2], linear)
    ratio = None if field.startswith("sinr_gap") else _RATIO.search(label)
    if clash := field != "benefit" and bool(ratio or (stated and stated not in fitting)):
        caution(
            f"{quoted(label)} says {ratio[0] if ratio else stated}, but was read as {field}. Name "
            "what it holds with unit=... or fields=..., convert it, or pass trust_values=True."
        )
    return clash


def _refuse_invalid(flat: NDArray[Any], unit: str, locate: Locate) -> None:
    invalid = ~np.isfinite(flat) & (flat != NOT_HEARD[unit])
    if unit in ("gain", "rsrp_w") and flat.dtype.kind != "c":
        invalid |= flat < 0
    if not invalid.any():
        return
    index = int(invalid.argmax())
    value = "NaN" if np.isnan(flat[index]) else f"{flat[index]:.15g}"
    negative, in_db = np.isfinite(flat[index]), "gain_db" if unit == "gain" else "rsrp_dbm"
    raise FormatError(
        f"{locate(index)} is {value}, which is no {unit}. "
        + (f"That is linear and not negative: in dB, its name is {in_db}. " if negative else "")
        + f"If that stands for a link that is not heard, pass not_heard={value}."
    )


def _odd_level(heard: Floats, unit: str) -> tuple[float, str] | None:
    sign = -1 if unit == "pathloss_db" else 1
    levels, counts = np.unique(sign * heard, return_counts=True)
    ceiling, lead = _CEILING_AND_LEAD[unit]
    strongest, weakest = levels[-1], levels[0]
    if strongest >= ceiling:
        hint = ", as are all the values: check their sign and unit" if weakest >= ceiling else ""
        return sign * strongest, f"stronger than any real link{hint}"
    stands_out = len(levels) > 1 and strongest - levels[-2] > lead
    if stands_out and strongest >= -1 and strongest.is_integer():
        return sign * strongest, "far stronger than every other link"
    if weakest <= -999 and weakest.is_integer():
        return sign * weakest, "weaker than any real link"
    audible = levels > _HARMLESS_DB
    levels, counts = levels[audible], counts[audible]
    if len(levels) >= 8:  # Fewer distinct values are a made-up example, not a measurement.
        runner_up, most = np.sort(counts)[-2:]
        if most >= max(8, 5 * runner_up, heard.size / 20):
            return sign * levels[counts.argmax()], f"as are {most / heard.size:.0%} of the values"
    return None


def _odd_number(heard: Floats, unit: str) -> tuple[float, str] | None:
    extreme = max(heard.min(), heard.max(), key=abs)
    if abs(extreme) not in _LINEAR_MARKERS:
        return None
    others = np.abs(heard[heard != extreme])
    if others.size and abs(extreme) / (1e5 if unit != "benefit" else 40) > others.max():
        return extreme, "far from every other value"
    return None

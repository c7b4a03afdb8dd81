"""Putting an array's axes in the order (user, station, zone)."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastclique.errors import FormatError
from fastclique.files._links import Floats
from fastclique.files._options import Options

Order = list[str | int]  # for each axis its name, or the one index to keep

_AXES = ("user", "station", "zone")
_SPELLINGS = {
    spelling: axis
    for axis, others in zip(_AXES, ("u ue rx", "b s bs tx", "z frequency"), strict=True)
    for spelling in (axis, f"{axis}s", *others.split())
}
# Sionna RT: receiver, its antenna, transmitter, its antenna, time, frequency.
_SIONNA: Order = ["user", 0, "station", 0, 0, "zone"]


def arrange(name: str, array: NDArray[Any], axes: Any, *, matlab: bool) -> NDArray[Any]:
    """A (U, B, Z) view of the links."""
    if not array.size:
        raise FormatError(f"{name} is empty: its shape is {array.shape}.")
    order = _usual_order(name, array) if axes is None else _parse("axes", axes, _AXES)
    if "user" not in order or "station" not in order:
        raise ValueError(f"axes is {axes!r}: it must name both user and station.")
    missing = order[array.ndim :]
    # MATLAB drops every trailing axis of length one.
    if array.ndim > len(order) or (missing and not matlab and missing != ["zone"]):
        raise FormatError(f"{name} has shape {array.shape}, but axes=... names {len(order)} axes.")
    return _reorder(name, array.reshape(array.shape + (1,) * len(missing)), order, _AXES)


def arrange_power(power: Floats, shape: Sequence[int], options: Options, *, matlab: bool) -> Floats:
    """(B, Z) or (B, 1) powers for links of this shape, if there is only one way to read them."""
    _, stations, zones = shape
    if options.power_axes is not None:
        order = _parse("power_axes", options.power_axes, _AXES[1:])
        fitted = power if power.ndim == len(order) else power.squeeze()
        readings = (
            [_reorder("power", fitted, order, _AXES[1:])] if fitted.ndim == len(order) else []
        )
    else:
        readings = _power_readings(power, options.axes, matlab)
    fits = [each for each in readings if len(each) in (1, stations) and each.size]
    # Gains without zones take their zones from the power, but only if nothing else fits.
    exact = [each for each in fits if each.shape[1] in (1, zones)]
    explicit = options.power_axes is not None
    fits = exact or [
        each for each in fits if zones == 1 and (explicit or len(each) == stations > 1)
    ]
    problem = (
        f"power has shape {power.shape}, and the links have {stations} stations × {zones} zones"
    )
    if not fits:
        raise FormatError(
            f"{problem}. If the axes are in another order, say so, as in "
            'axes="station,user,zone" or power_axes="zone,station".'
        )
    one_way, other_way = np.broadcast_arrays(fits[0], fits[-1])
    if not np.array_equal(one_way, other_way, equal_nan=True):
        choices = ("station", "zone") if 1 in fits[0].shape else ("station,zone", "zone,station")
        raise FormatError(
            f"{problem}, so it can be read in two ways. "
            f'Pass power_axes="{choices[0]}" or power_axes="{choices[1]}".'
        )
    return np.broadcast_to(fits[0], (stations, fits[0].shape[1]))


def _power_readings(power: Floats, axes: Any, matlab: bool) -> list[Floats]:
    """The (stations, zones) arrays that `power` could stand for."""
    if power.size == 1:
        return [power.reshape(1, 1)]
    order = _AXES if axes is None else _parse("axes", axes, _AXES)
    if power.ndim == len(order) > 2 and power.shape[order.index("user")] == 1:
        return [arrange("power", power, order, matlab=matlab)[0]]  # shaped to multiply the gains
    # A MATLAB file has no plain vectors, so a row may be one.
    if power.ndim == 1 or (matlab and power.shape == (1, power.size)):
        return [power.reshape(-1, 1), power.reshape(1, -1)]
    if power.ndim != 2:
        return []
    if "zone" in order and order.index("zone") < order.index("station"):
        return [power, power.T]
    return [power]


def _usual_order(name: str, array: NDArray[Any]) -> Order:
    if array.ndim in (2, 3):
        return list(_AXES)
    if array.ndim != len(_SIONNA):
        raise FormatError(
            f"{name} has shape {array.shape}, and needs the axes user, station and zone. Name each "
            'axis or give an index for it, as in axes="0,user,station,zone".'
        )
    if any(size > 1 for size, axis in zip(array.shape, _SIONNA, strict=True) if axis == 0):
        raise FormatError(
            f"{name} has shape {array.shape}: a Sionna response with several antennas or times. "
            'Combine them first, or pick one of each, as in axes="user,0,station,0,0,zone".'
        )
    return _SIONNA


def _parse(option: str, axes: Any, allowed: Sequence[str]) -> Order:
    if isinstance(axes, str):
        text = axes.lower().strip("()[] ")
        words = list(text) if re.fullmatch("[ubsz]{2,3}", text) and text != "bs" else [text]
    else:
        words = [str(axis).lower() for axis in axes] if isinstance(axes, Sequence) else []
    words = re.split(r"[,\s]+", ",".join(words))
    order: Order = [int(word) if word.isdecimal() else _SPELLINGS.get(word, "") for word in words]
    named = [axis for axis in order if isinstance(axis, str)]
    if len(set(named) & set(allowed)) < len(named):
        raise ValueError(
            f"{option} is {axes!r}: it must list the array's axes in order, with commas between. "
            f"Each is one of {', '.join(allowed)}, used once, or the index to keep, from 0."
        )
    return order


def _reorder(name: str, array: NDArray[Any], order: Order, wanted: Sequence[str]) -> NDArray[Any]:
    for size, axis in zip(array.shape, order, strict=True):
        if isinstance(axis, int) and axis >= size:
            raise FormatError(f"{name} has shape {array.shape}, so it has no index {axis} there.")
    array = array[(*(axis if isinstance(axis, int) else slice(None) for axis in order), ...)]
    named = [axis for axis in order if isinstance(axis, str)]
    absent = [axis for axis in wanted if axis not in named]
    array = array.reshape(array.shape + (1,) * len(absent))
    return array.transpose([(named + absent).index(axis) for axis in wanted])

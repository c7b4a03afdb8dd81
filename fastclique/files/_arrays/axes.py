"""Putting an array's axes in the order (slot, user, station, zone)."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastclique.errors import FormatError
from fastclique.files._links import Floats
from fastclique.files._messages import caution, remark
from fastclique.files._options import Options

Order = list[str | int]  # for each axis its name, or the one index to keep

SIONNA_NAMES = ("cfr", "h_freq")

_AXES = ("slot", "user", "station", "zone")
_OTHER_SPELLINGS = {
    "slot": "t n time batch",
    "user": "u ue rx receiver y x",
    "station": "b s bs tx transmitter",
    "zone": "z frequency subcarrier rb",
    "mean": "",
}
_SPELLINGS = {
    word + plural: axis
    for axis, others in _OTHER_SPELLINGS.items()
    for word in (axis, *others.split())
    for plural in ("", "s")
}
_USUAL: dict[int, Order] = {
    2: ["user", "station"],
    3: ["user", "station", "zone"],
    4: ["slot", "user", "station", "zone"],
    # Sionna RT: receiver, its antenna, transmitter, its antenna, time, frequency.
    6: ["user", 0, "station", 0, "slot", "zone"],
    # Sionna PHY puts a batch first, and its times are the symbols of one slot.
    7: ["slot", "user", 0, "station", 0, "mean", "zone"],
}
_MAP_NAME = re.compile(r"path_gain|rss|(.*_)?map")


def arrange(name: str, array: NDArray[Any], axes: Any, *, matlab: bool) -> NDArray[Any]:
    """The links as (T, U, B, Z)."""
    if not array.size:
        raise FormatError(f"{name} is empty: its shape is {array.shape}.")
    order = _usual_order(name, array.shape, matlab) if axes is None else parse("axes", axes)
    if "user" not in order or "station" not in order:
        raise ValueError(f"axes is {axes!r}: it must name both user and station.")
    missing = order[array.ndim :]
    # MATLAB drops every trailing axis of length one.
    if array.ndim > len(order) or (missing and not matlab and missing != ["zone"]):
        raise FormatError(f"{name} has shape {array.shape}, but axes=... names {len(order)} axes.")
    remark(f"with the axes {','.join(map(str, order))}")
    array = array.reshape(array.shape + (1,) * len(missing))
    symbols = _reorder(name, array, order, (*_AXES, "mean"))
    if symbols.shape[-1] == 1:
        return symbols[..., 0]
    if array.dtype.kind != "c":
        raise FormatError(f"{name} is real, and only complex channels are averaged over an axis.")
    remark(f"each gain the mean of {symbols.shape[-1]}")
    with np.errstate(all="ignore"):
        return np.sqrt(np.square(np.abs(symbols), dtype=float).mean(axis=-1)).astype(complex)


def arrange_power(power: Floats, shape: Sequence[int], options: Options, *, matlab: bool) -> Floats:
    """(B, Z) or (B, 1) powers for links of this shape, if there is only one way to read them."""
    stations, zones = shape[-2:]
    if options.power_axes is not None:
        order = parse("power_axes", options.power_axes, _AXES[2:])
        fitted = power if power.ndim == len(order) else power.squeeze()
        is_whole = fitted.ndim == len(order)
        readings = [_reorder("power", fitted, order, _AXES[2:])] if is_whole else []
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
    order = _USUAL.get(power.ndim, _USUAL[3]) if axes is None else parse("axes", axes)
    if power.ndim == len(order) > 2:  # shaped to multiply the gains
        spread = _reorder("power", power, order, (*_AXES[2:], "user", "slot", "mean"))
        return [spread[:, :, 0, 0, 0]] if spread.shape[2:] == (1, 1, 1) else []
    # A MATLAB file has no plain vectors, so a row may be one.
    if power.ndim == 1 or (matlab and power.shape == (1, power.size)):
        return [power.reshape(-1, 1), power.reshape(1, -1)]
    if power.ndim != 2:
        return []
    if "zone" in order and order.index("zone") < order.index("station"):
        return [power, power.T]
    return [power]


def _usual_order(name: str, shape: tuple[int, ...], matlab: bool) -> Order:
    """The variable's name may say whose layout it has, and otherwise the number of axes does."""
    kind, order = name.rpartition(".")[2].lower(), _USUAL.get(len(shape))
    if len(shape) == 3 and _MAP_NAME.fullmatch(kind):
        raise FormatError(
            f"{name} has shape {shape}. If it is a radio map, whose every cell is to be a user, "
            'pass axes="station,y,x"; if it is links, pass axes="user,station,zone".'
        )
    if matlab and kind in SIONNA_NAMES and 2 < len(shape) < 6:
        order = _USUAL[3] if len(shape) == 3 and shape[1] > 1 else _USUAL[6]
        if len(order) == 3:
            caution(
                f'{name} was read with axes="user,station,zone". Pass that if it is right, or '
                'axes="user,0,station" if MATLAB dropped the last axes of Sionna\'s six.'
            )
    if order is None:
        raise FormatError(
            f"{name} has shape {shape}, and needs the axes user, station and zone. Name each "
            'axis or give an index for it, as in axes="0,user,station,zone".'
        )
    if any(size > 1 for size, axis in zip(shape, order, strict=False) if axis == 0):
        raise FormatError(
            f"{name} has shape {shape}: a Sionna response with several antennas. Combine them "
            f'first, or pick one of each, as in axes="{",".join(map(str, order))}".'
        )
    return order


def parse(option: str, axes: Any, allowed: Sequence[str] = (*_AXES, "mean")) -> Order:
    """Several axes may together number the users, as a map's do, or the slots."""
    if isinstance(axes, str):
        text = axes.lower().strip("()[] ")
        words = list(text) if re.fullmatch("[tn]?[ubsz]{2,3}", text) and text != "bs" else [text]
    else:
        words = [str(axis).lower() for axis in axes] if isinstance(axes, Sequence) else []
    words = re.split(r"[,\s]+", ",".join(words))
    order: Order = [int(word) if word.isdecimal() else _SPELLINGS.get(word, "") for word in words]
    unknown = any(isinstance(axis, str) and axis not in allowed for axis in order)
    if unknown or order.count("station") > 1 or order.count("zone") > 1:
        raise ValueError(
            f"{option} is {axes!r}: it must list the array's axes in order, with commas between. "
            f"Each is one of {', '.join(allowed)}, or the index to keep, from 0."
        )
    return order


def _reorder(name: str, array: NDArray[Any], order: Order, wanted: Sequence[str]) -> NDArray[Any]:
    for size, axis in zip(array.shape, order, strict=True):
        if isinstance(axis, int) and axis >= size:
            raise FormatError(f"{name} has shape {array.shape}, so it has no index {axis} there.")
    array = array[(*(axis if isinstance(axis, int) else slice(None) for axis in order), ...)]
    named = [axis for axis in order if isinstance(axis, str)]
    groups = [[place for place, axis in enumerate(named) if axis == each] for each in wanted]
    shape = [math.prod(array.shape[place] for place in group) for group in groups]
    return array.transpose([place for group in groups for place in group]).reshape(shape)

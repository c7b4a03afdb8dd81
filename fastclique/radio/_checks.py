"""Argument checks. Each returns the value in its working type, or says what is wrong with it."""

import math
import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastclique._arguments import warn

Floats = NDArray[np.float64]
Seed = int | np.random.SeedSequence | np.random.Generator | None


def numbers(name: str, value: ArrayLike, *, allow_complex: bool = False) -> NDArray[Any]:
    """A C-ordered, aligned float64 or complex128 array; the caller's own if it is one."""
    if type(value) is not np.ndarray and np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries: give them values with .filled().")
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O":
            array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be a rectangular array of numbers: {error}") from None
    kind = array.dtype.kind
    if kind not in ("biufc" if allow_complex else "biuf"):
        wanted = "numbers" if allow_complex else "real numbers"
        raise ValueError(f"{name} must hold {wanted}, not {array.dtype.name}.")
    array = np.asarray(array, np.complex128 if kind == "c" else np.float64, order="C")
    return array if array.flags.aligned else array.copy()


def require(name: str, array: NDArray[Any], valid: NDArray[np.bool_], rule: str) -> None:
    """Name the first entry that is not `valid`, and the rule that it breaks."""
    if not valid.all():
        index = np.unravel_index(valid.argmin(), valid.shape)
        place = f"[{', '.join(map(str, index))}]" if index else ""
        value = "NaN" if np.isnan(array[index]) else array[index]
        raise ValueError(f"{name}{place} is {value}: it must be {rule}.")


def linear(name: str, array: NDArray[Any]) -> None:
    """Refuse what cannot be a power or a power ratio."""
    require(name, array, np.isfinite(array), "finite")
    if array.dtype.kind != "c":
        require(name, array, array >= 0, "linear and not negative; convert dB by 10 ** (x / 10)")


def finite(name: str, value: Any) -> float:
    if not isinstance(value, float):
        array = numbers(name, np.nan if value is None else value)
        if array.size != 1:
            raise ValueError(f"{name} must be one number, not an array of shape {array.shape}.")
        if value is None:
            raise ValueError(f"{name} is None: it must be a number.")
        value = array.item()
    if not math.isfinite(value):
        raise ValueError(f"{name} is {'NaN' if math.isnan(value) else value}: it must be finite.")
    return float(value)


def positive(name: str, value: Any) -> float:
    number = finite(name, value)
    if number <= 0:
        raise ValueError(f"{name} is {number:g}: it must be positive.")
    return number


def not_negative(name: str, value: Any) -> float:
    number = finite(name, value)
    if number < 0:
        raise ValueError(f"{name} is {number:g}: it must not be negative.")
    return number


def count(name: str, value: Any, least: int = 1) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise ValueError(f"{name} is {value!r}: it must be a whole number.") from None
    if number < least:
        raise ValueError(f"{name} is {number}: it must be at least {least}.")
    return number


def noises(value: ArrayLike, users: int) -> float | Floats:
    """One noise power for all, or (U,) with each user's own."""
    if isinstance(value, float) or value is None or (noise := numbers("noise", value)).size == 1:
        return positive("noise", value)
    if noise.shape not in ((users,), (users, 1), (users, 1, 1)):
        raise ValueError(
            f"noise has shape {noise.shape}: it must be one number, or one for each of "
            f"{users} users."
        )
    noise = noise.reshape(users)
    require("noise", noise, np.isfinite(noise) & (noise > 0), "finite and positive, in watts")
    return noise


def generator(seed: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError(
            f"seed is {seed!r}: it must be a whole number from 0 up, a NumPy Generator, or None."
        ) from None


def positions(name: str, value: ArrayLike, rows: int | None = None) -> Floats:
    array = numbers(name, value)
    if array.ndim != 2 or array.shape[1] != 2 or not array.size or rows not in (None, len(array)):
        raise ValueError(
            f"{name} has shape {array.shape}: it must be ({rows or 'n'}, 2), x and y in metres."
        )
    require(name, array, np.isfinite(array), "finite")
    return array


def gains(value: ArrayLike) -> NDArray[Any]:
    """Gains or complex channels of the right shape. Their values are left to `linear`."""
    gain = numbers("gain", value, allow_complex=True)
    if gain.ndim != 3 or not gain.size:
        hint = " For one zone, pass gain[:, :, None]." if gain.ndim == 2 else ""
        raise ValueError(
            f"gain has shape {gain.shape}: it must have three axes (users, stations, zones), "
            f"none of them empty.{hint}"
        )
    return gain


def powers(value: ArrayLike, shape: tuple[int, ...]) -> Floats:
    """Powers spread over (stations, zones). Their values are left to `linear`."""
    power = numbers("power", value)
    if power.shape == shape:
        return power
    if power.shape == shape[:1] == shape[1:] and (power != power[0]).any():
        warn(
            f"power has {len(power)} entries, and there are as many stations as zones: it is taken "
            "as one power for each zone. For one a station, pass power[:, None]; for one a zone, "
            "power[None, :]."
        )
    spread = np.empty(shape)
    try:
        spread[...] = power
    except ValueError:
        hint = " For one power a station, pass power[:, None]." if power.shape == shape[:1] else ""
        raise ValueError(
            f"power has shape {power.shape}: "
            f"it must broadcast to (stations, zones) = {shape}.{hint}"
        ) from None
    return spread

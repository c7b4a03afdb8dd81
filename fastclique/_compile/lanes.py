"""Eight numbers as one value, for loops that the compiler cannot vectorise by itself.

Lanes take the usual operators, among themselves or with a scalar, and comparing them gives a
mask. LLVM maps them to whatever registers the processor has. Each function here says what it
means in NumPy, which is also what runs with the JIT off; `emit.py` says the same in LLVM.

Every processor rounds these operations alike, unless a step asks for `fastmath={"contract"}`.
"""

import operator
from typing import Any

import numpy as np
from numba import types

from fastclique._compile import emit
from fastclique._compile.emit import FLOATS, INTEGERS, LANES, MASK, compiled_as, define_operator

__all__ = ["LANES"]

Lanes = Any
Mask = Any


def padded(count: int) -> int:
    """The length of a row of `count` entries that `load` and `store` can run through."""
    return -(-count // LANES) * LANES


@compiled_as(FLOATS, emit.spread)
def spread(value: float) -> Lanes:
    """`value` in every lane."""
    return np.full(LANES, value)


@compiled_as(FLOATS, emit.load)
def load(row: Any, start: int) -> Lanes:
    return row[start : start + LANES].reshape(LANES).copy()


@compiled_as(types.none, emit.store)
def store(row: Any, start: int, lanes: Lanes) -> None:
    row[start : start + LANES] = lanes


@compiled_as(FLOATS, emit.load_some)
def load_some(row: Any, start: int, count: int, rest: float) -> Lanes:
    """Up to `count` floats from `start` on. Lanes beyond those hold `rest`, and read no memory."""
    return np.array([row[start + lane] if lane < count else rest for lane in range(LANES)])


@compiled_as(types.none, emit.store_some)
def store_some(row: Any, start: int, count: int, lanes: Lanes) -> None:
    """Write up to `count` lanes from `start` on."""
    for lane in range(min(count, LANES)):
        row[start + lane] = lanes[lane]


@compiled_as(types.none, emit.prefetch)
def prefetch(row: Any, index: int) -> None:
    """Start to bring an entry into the cache. An index beyond the row is harmless."""


@compiled_as(FLOATS, emit.where)
def where(mask: Mask, chosen: Lanes, other: Lanes) -> Lanes:
    return np.where(mask, chosen, other)


@compiled_as(FLOATS, emit.extreme(">"))
def larger(left: Lanes, right: Lanes) -> Lanes:
    return np.where(left > right, left, right)


@compiled_as(FLOATS, emit.extreme("<"))
def smaller(left: Lanes, right: Lanes) -> Lanes:
    return np.where(left < right, left, right)


@compiled_as(types.float64, emit.fold(emit.extreme(">")))
def greatest(lanes: Lanes) -> float:
    return float(lanes.max())


@compiled_as(types.float64, emit.fold(emit.extreme("<")))
def least(lanes: Lanes) -> float:
    return float(lanes.min())


@compiled_as(types.float64, emit.fold(lambda site, left, right: site.builder.fadd(left, right)))
def total(lanes: Lanes) -> float:
    return float(lanes.sum())


@compiled_as(types.float64, lambda site, lanes, lane: site.builder.extract_element(lanes, lane))
def pick(lanes: Lanes, lane: int) -> float:
    return float(lanes[lane])


@compiled_as(types.int64, emit.bits)
def bits(mask: Mask) -> int:
    """A mask as a number, with lane 0 in the lowest bit."""
    return sum(1 << lane for lane in range(LANES) if mask[lane])


@compiled_as(types.int64, emit.first)
def first(mask: Mask) -> int:
    """The lowest lane that is set, or LANES."""
    return [*mask, True].index(True)


@compiled_as(INTEGERS, lambda site, floats: site.builder.bitcast(floats, INTEGERS.vector))
def to_bits(floats: Lanes) -> Lanes:
    return floats.view(np.int64)


@compiled_as(FLOATS, lambda site, integers: site.builder.bitcast(integers, FLOATS.vector))
def from_bits(integers: Lanes) -> Lanes:
    return integers.view(np.float64)


@compiled_as(FLOATS, emit.to_float)
def to_float(integers: Lanes) -> Lanes:
    """For integers below 2⁵¹ in size."""
    return integers.astype(np.float64)


for _name in ("add", "sub", "mul"):
    define_operator(getattr(operator, _name), FLOATS, FLOATS, f"f{_name}")
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
    define_operator(getattr(operator, _name), FLOATS, MASK, "fcmp_ordered", _sign)
for _name, _instruction in {"add": "add", "sub": "sub", "lshift": "shl", "rshift": "ashr"}.items():
    define_operator(getattr(operator, _name), INTEGERS, INTEGERS, _instruction)
define_operator(operator.and_, INTEGERS, INTEGERS, "and_")
define_operator(operator.ne, FLOATS, MASK, "fcmp_unordered", "!=")
define_operator(operator.truediv, FLOATS, FLOATS, "fdiv")
define_operator(operator.and_, MASK, MASK, "and_")
define_operator(operator.or_, MASK, MASK, "or_")

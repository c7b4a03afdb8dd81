"""Eight numbers as one value, for loops that the compiler cannot vectorise by itself.

Lanes take the usual operators, among themselves or with a scalar, and LLVM maps them to whatever
registers the processor has. Each function here says what it means in NumPy, which is also what
runs with the JIT off; the second half of the file says the same in LLVM.
"""

import inspect
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

LANES = 8
Lanes = Any


def spread(value: float) -> Lanes:
    """`value` in every lane."""
    return np.full(LANES, value)


def load(array: Any, start: int, count: int) -> Lanes:
    """Up to `count` floats from `start` on. Lanes beyond those hold 0, and read no memory."""
    return np.array([array[start + lane] if lane < count else 0.0 for lane in range(LANES)])


def store(array: Any, start: int, count: int, lanes: Lanes) -> None:
    """Write up to `count` lanes from `start` on."""
    for lane in range(min(count, LANES)):
        array[start + lane] = lanes[lane]


def prefetch(array: Any, index: int) -> None:
    """Start to bring an entry into the cache. An index beyond the array is harmless."""


def to_bits(floats: Lanes) -> Lanes:
    return floats.view(np.int64)


def from_bits(integers: Lanes) -> Lanes:
    return integers.view(np.float64)


def to_float(integers: Lanes) -> Lanes:
    return integers.astype(np.float64)


class _LanesType(types.Type):
    def __init__(self, name: str, element: Any) -> None:
        super().__init__(name)
        self.vector = ir.VectorType(element, LANES)


register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.vector))
_FLOATS, _INTEGERS = _LanesType("floats", ir.DoubleType()), _LanesType("integers", ir.IntType(64))
_INT32 = ir.IntType(32)


def _compile_as(function: Any, result: Any, emit: Callable[..., Any]) -> None:
    """Calls become `emit(builder, *arguments)`, with each array as the address of its data."""

    def typer(*_: Any) -> Any:
        return result

    typer.pysig = inspect.signature(function)  # type: ignore[attr-defined]
    type_callable(function)(lambda _context: typer)

    @lower_builtin(function, types.VarArg(types.Any))
    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        values = [
            context.make_array(kind)(context, builder, arg).data
            if isinstance(kind, types.Array)
            else arg
            for kind, arg in zip(signature.args, args, strict=True)
        ]
        value = emit(builder, *values)
        return context.get_dummy_value() if result is types.none else value


def _define_operator(symbol: Any, kind: Any, scalar: Any, instruction: str, *flags: str) -> None:
    pairs = [(kind, kind), (kind, scalar), (scalar, kind)]

    def typer(left: Any, right: Any) -> Any:
        return kind if (types.unliteral(left), types.unliteral(right)) in pairs else None

    def lower(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return getattr(builder, instruction)(*(_spread(builder, arg) for arg in args), flags=flags)

    type_callable(symbol)(lambda _context: typer)
    for pair in pairs:
        lower_builtin(symbol, *pair)(lower)


def _spread(builder: Any, value: Any) -> Any:
    if isinstance(value.type, ir.VectorType):
        return value
    vector = ir.VectorType(value.type, LANES)(None)
    first = builder.insert_element(vector, value, _INT32(0))
    return builder.shuffle_vector(first, vector, ir.VectorType(_INT32, LANES)(None))


def _call(builder: Any, name: str, result: Any, *args: Any) -> Any:
    kind = ir.FunctionType(result, [arg.type for arg in args])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)


def _place(builder: Any, data: Any, start: Any, count: Any) -> tuple[Any, Any, Any]:
    """The address, alignment and mask of an access."""
    address = builder.bitcast(builder.gep(data, [start]), _FLOATS.vector.as_pointer())
    mask = builder.icmp_signed("<", _INTEGERS.vector(list(range(LANES))), _spread(builder, count))
    return address, _INT32(8), mask


def _load(builder: Any, *where: Any) -> Any:
    zeros = _FLOATS.vector(None)
    return _call(builder, "llvm.masked.load.v8f64.p0", zeros.type, *_place(builder, *where), zeros)


def _store(builder: Any, data: Any, start: Any, count: Any, lanes: Any) -> None:
    place = _place(builder, data, start, count)
    _call(builder, "llvm.masked.store.v8f64.p0", ir.VoidType(), lanes, *place)


def _prefetch(builder: Any, data: Any, index: Any) -> None:
    to_read, nearest_cache, of_data = _INT32(0), _INT32(3), _INT32(1)
    address = builder.gep(data, [index])
    _call(builder, "llvm.prefetch.p0", ir.VoidType(), address, to_read, nearest_cache, of_data)


_compile_as(spread, _FLOATS, _spread)
_compile_as(load, _FLOATS, _load)
_compile_as(store, types.none, _store)
_compile_as(prefetch, types.none, _prefetch)
_compile_as(to_bits, _INTEGERS, lambda builder, lanes: builder.bitcast(lanes, _INTEGERS.vector))
_compile_as(from_bits, _FLOATS, lambda builder, lanes: builder.bitcast(lanes, _FLOATS.vector))
_compile_as(to_float, _FLOATS, lambda builder, lanes: builder.sitofp(lanes, _FLOATS.vector))
_define_operator(operator.add, _FLOATS, types.float64, "fadd", "contract")
_define_operator(operator.sub, _FLOATS, types.float64, "fsub", "contract")
_define_operator(operator.mul, _FLOATS, types.float64, "fmul", "contract")
_define_operator(operator.truediv, _FLOATS, types.float64, "fdiv")
_define_operator(operator.add, _INTEGERS, types.int64, "add")
_define_operator(operator.sub, _INTEGERS, types.int64, "sub")
_define_operator(operator.lshift, _INTEGERS, types.int64, "shl")
_define_operator(operator.rshift, _INTEGERS, types.int64, "ashr")
_define_operator(operator.or_, _INTEGERS, types.int64, "or_")

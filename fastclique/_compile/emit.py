"""The LLVM instructions behind `lanes.py`."""

import inspect
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from fastclique._compile.internals import processor_features
from fastclique._compile.struct import element, tagged

LANES = 8

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Emitter = Callable[..., Any]
_INT32, _WORD = ir.IntType(32), ir.IntType(64)


class _LanesType(types.Type):
    def __init__(self, scalar: Any, held: Any) -> None:
        super().__init__(f"lanes({scalar})")
        self.scalar, self.vector = scalar, ir.VectorType(held, LANES)


register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.vector))
FLOATS = _LanesType(types.float64, ir.DoubleType())
INTEGERS = _LanesType(types.int64, _WORD)
MASK = _LanesType(types.boolean, ir.IntType(1))


class _Site(NamedTuple):
    """Where a call is being compiled, and the types of its arguments."""

    context: Any
    builder: Any
    kinds: Any


def compiled_as(result: Any, emitter: _Emitter) -> Callable[[_Function], _Function]:
    """In compiled code, calls of this function become `emitter(site, *arguments)`."""

    def decorate(function: _Function) -> _Function:
        def typer(*_: Any) -> Any:
            return result

        def lower(context: Any, builder: Any, call: Any, args: Any) -> Any:
            value = emitter(_Site(context, builder, call.args), *args)
            return context.get_dummy_value() if result is types.none else value

        typer.pysig = inspect.signature(function)  # type: ignore[attr-defined]
        type_callable(function)(lambda _context: typer)
        lower_builtin(function, types.VarArg(types.Any))(lower)
        return function

    return decorate


def define_operator(symbol: Any, kind: Any, result: Any, name: str, *head: str) -> None:
    """`symbol` becomes the instruction `name`, between two lanes or lanes and a scalar."""
    pairs = [(kind, kind), (kind, kind.scalar), (kind.scalar, kind)]

    def typer(left: Any, right: Any) -> Any:
        return result if (types.unliteral(left), types.unliteral(right)) in pairs else None

    def lower(context: Any, builder: Any, call: Any, args: Any) -> Any:
        site = _Site(context, builder, call.args)
        return getattr(builder, name)(*head, *(spread(site, arg) for arg in args))

    type_callable(symbol)(lambda _context: typer)
    for pair in pairs:
        lower_builtin(symbol, *pair)(lower)


def spread(site: _Site, value: Any) -> Any:
    if isinstance(value.type, ir.VectorType):
        return value
    vector = ir.VectorType(value.type, LANES)(None)
    lowest = site.builder.insert_element(vector, value, _INT32(0))
    return site.builder.shuffle_vector(lowest, vector, ir.VectorType(_INT32, LANES)(None))


def load(site: _Site, row: Any, start: Any) -> Any:
    return _of_floats(site.builder.load(_address(site, row, start, _WORD(LANES)), align=8))


def store(site: _Site, row: Any, start: Any, lanes: Any) -> None:
    address = _address(site, row, start, _WORD(LANES))
    _of_floats(site.builder.store(spread(site, lanes), address, align=8))


def load_some(site: _Site, row: Any, start: Any, count: Any, rest: Any) -> Any:
    builder = site.builder

    def masked() -> Any:
        place = _masked(site, row, start, count)
        name = "llvm.masked.load.v8f64.p0"
        return _of_floats(_call(site, name, FLOATS.vector, *place, spread(site, rest)))

    if _has_masks(site):
        return masked()
    lanes = cgutils.alloca_once(builder, FLOATS.vector)
    with builder.if_else(builder.icmp_signed(">=", count, _WORD(LANES))) as (whole, part):
        with whole:
            builder.store(load(site, row, start), lanes)
        with part:
            builder.store(masked(), lanes)
    return builder.load(lanes)


def store_some(site: _Site, row: Any, start: Any, count: Any, lanes: Any) -> None:
    builder, lanes = site.builder, spread(site, lanes)
    if _has_masks(site):
        place = _masked(site, row, start, count)
        _of_floats(_call(site, "llvm.masked.store.v8f64.p0", ir.VoidType(), lanes, *place))
        return
    with builder.if_else(builder.icmp_signed(">=", count, _WORD(LANES))) as (whole, part):
        with whole:
            store(site, row, start, lanes)
        with part, builder.if_then(builder.icmp_signed(">", count, _WORD(0))):
            _store_in_pieces(site, _address(site, row, start, count), count, lanes)


def _store_in_pieces(site: _Site, address: Any, count: Any, lanes: Any) -> None:
    """Four lanes, two and one, as the bits of `count` say: AVX2's masked store is slow on AMD."""
    builder = site.builder
    address = builder.bitcast(address, ir.DoubleType().as_pointer())
    for width in (4, 2, 1):
        low, high = (
            builder.shuffle_vector(
                lanes, lanes, ir.VectorType(_INT32, width)([*range(i, i + width)])
            )
            for i in (0, width)
        )
        written = builder.and_(count, _WORD(width))
        wanted = builder.icmp_signed("!=", written, _WORD(0))
        with builder.if_then(wanted):
            _of_floats(builder.store(low, builder.bitcast(address, low.type.as_pointer()), align=8))
        lanes, address = builder.select(wanted, high, low), builder.gep(address, [written])


def _has_masks(site: _Site) -> bool:
    """Whether the processor has AVX-512, with which a masked access costs no more than another."""
    return "+avx512f" in processor_features(site.context)


def prefetch(site: _Site, row: Any, index: Any) -> None:
    to_read, nearest_cache, of_data = _INT32(0), _INT32(3), _INT32(1)
    data = element(site.context, site.builder, site.kinds[0], row, _WORD(0), 0)
    address = site.builder.gep(data, [index])
    _call(site, "llvm.prefetch.p0", ir.VoidType(), address, to_read, nearest_cache, of_data)


def where(site: _Site, mask: Any, chosen: Any, other: Any) -> Any:
    return site.builder.select(mask, spread(site, chosen), spread(site, other))


def extreme(sign: str) -> _Emitter:
    def emitter(site: _Site, *pair: Any) -> Any:
        left, right = (spread(site, value) for value in pair)
        return site.builder.select(site.builder.fcmp_ordered(sign, left, right), left, right)

    return emitter


def fold(combine: _Emitter) -> _Emitter:
    """Combine the halves, then the quarters, then the eighths."""

    def emitter(site: _Site, lanes: Any) -> Any:
        for distance in (4, 2, 1):
            order = ir.VectorType(_INT32, LANES)([lane ^ distance for lane in range(LANES)])
            lanes = combine(site, lanes, site.builder.shuffle_vector(lanes, lanes, order))
        return site.builder.extract_element(lanes, _INT32(0))

    return emitter


def to_float(site: _Site, integers: Any) -> Any:
    """Only AVX-512 converts in one instruction. The last bits of 1.5 · 2⁵² count in ones."""
    offset = FLOATS.vector([1.5 * 2.0**52] * LANES)
    moved = site.builder.add(integers, site.builder.bitcast(offset, INTEGERS.vector))
    return site.builder.fsub(site.builder.bitcast(moved, FLOATS.vector), offset)


def bits(site: _Site, mask: Any) -> Any:
    return site.builder.zext(site.builder.bitcast(mask, ir.IntType(LANES)), _WORD)


def first(site: _Site, mask: Any) -> Any:
    never_zero = site.builder.or_(bits(site, mask), _WORD(1 << LANES))
    return site.builder.cttz(never_zero, cgutils.true_bit)


def _of_floats(access: Any) -> Any:
    return tagged(access, types.float64)


def _call(site: _Site, name: str, result: Any, *args: Any) -> Any:
    kind = ir.FunctionType(result, [arg.type for arg in args])
    return site.builder.call(cgutils.get_or_insert_function(site.builder.module, kind, name), args)


def _address(site: _Site, row: Any, start: Any, count: Any) -> Any:
    address = element(site.context, site.builder, site.kinds[0], row, start, count)
    return site.builder.bitcast(address, FLOATS.vector.as_pointer())


def _masked(site: _Site, row: Any, start: Any, count: Any) -> tuple[Any, Any, Any]:
    """The address, alignment and mask of an access to the first `count` lanes."""
    builder = site.builder
    mask = builder.icmp_signed("<", INTEGERS.vector(list(range(LANES))), spread(site, count))
    used = builder.select(builder.icmp_signed("<", count, _WORD(LANES)), count, _WORD(LANES))
    return _address(site, row, start, used), _INT32(8), mask

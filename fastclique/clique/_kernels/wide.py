"""Sets of up to 256 vertices as single values, which stay in registers and need no loops.

With the JIT off they are Python's integers. In a table, set i takes four words from `4 * i` on.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import models, register_model

from fastclique._compile.emit import compiled_as
from fastclique._compile.struct import element, tagged

MOST_VERTICES, MOST_WORDS = 256, 4

_WORD, _BITS = ir.IntType(64), ir.IntType(MOST_VERTICES)


class _WideType(types.Type):
    pass


_WIDE = _WideType("set of 256")
register_model(_WideType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _BITS))


def _address(site: Any, table: Any, index: Any) -> Any:
    start = site.builder.mul(index, _WORD(MOST_WORDS))
    address = element(site.context, site.builder, site.kinds[0], table, start, MOST_WORDS)
    return site.builder.bitcast(address, _BITS.as_pointer())


def _emit_get(site: Any, table: Any, index: Any) -> Any:
    return tagged(site.builder.load(_address(site, table, index), align=8), types.int64)


@compiled_as(_WIDE, _emit_get)
def get(table: Any, index: int) -> int:
    return int.from_bytes(table[MOST_WORDS * index :][:MOST_WORDS].tobytes(), "little")


def _emit_put(site: Any, table: Any, index: Any, vertices: Any) -> None:
    tagged(site.builder.store(vertices, _address(site, table, index), align=8), types.int64)


@compiled_as(types.none, _emit_put)
def put(table: Any, index: int, vertices: int) -> None:
    words = memoryview(vertices.to_bytes(8 * MOST_WORDS, "little")).cast("q")
    table[MOST_WORDS * index :][:MOST_WORDS] = words


def _emit_below(site: Any, count: Any) -> Any:
    builder = site.builder
    some = builder.not_(builder.shl(_BITS(-1), builder.zext(count, _BITS)))
    return builder.select(builder.icmp_signed("<", count, _WORD(MOST_VERTICES)), some, _BITS(-1))


@compiled_as(_WIDE, _emit_below)
def below(count: int) -> int:
    """The first `count` vertices."""
    return (1 << int(count)) - 1


@compiled_as(_WIDE, lambda site, left, right: site.builder.and_(left, right))
def both(left: int, right: int) -> int:
    return left & right


@compiled_as(_WIDE, lambda site, left, right: site.builder.and_(left, site.builder.not_(right)))
def minus(left: int, right: int) -> int:
    return left & ~right


@compiled_as(_WIDE, lambda site, x: site.builder.and_(x, site.builder.sub(x, _BITS(1))))
def without_first(vertices: int) -> int:
    return vertices & (vertices - 1)


@compiled_as(types.boolean, lambda site, x: site.builder.icmp_unsigned("!=", x, _BITS(0)))
def has_any(vertices: int) -> bool:
    return vertices != 0


@compiled_as(
    types.int64, lambda site, x: site.builder.trunc(site.builder.cttz(x, ir.IntType(1)(1)), _WORD)
)
def first(vertices: int) -> int:
    """The lowest vertex of a set that has any."""
    return (vertices & -vertices).bit_length() - 1


@compiled_as(types.int64, lambda site, x: site.builder.trunc(site.builder.ctpop(x), _WORD))
def count(vertices: int) -> int:
    return vertices.bit_count()

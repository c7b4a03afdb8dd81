"""Operations on int64 words, and on tables of them, that Numba has no way to say.

Each is defined in plain Python, which is what runs with the JIT off, and again as portable LLVM
vectors, which are split to fit whatever registers the processor has.
"""

import threading
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from fastclique._compile.emit import compiled_as
from fastclique._compile.struct import TableType, element, tagged

LOWEST, HIGHEST = -(2**63), 2**63 - 1
VECTOR = 8  # words in one vector
NARROW = 4  # a set of up to this many words can live in registers
GROUP = 16  # colour classes that are examined at once

_WORD = ir.IntType(64)
_TABLE = TableType(types.int64, 1)
_ATOMIC = threading.Lock()


def _address(site: Any, table: Any, start: Any, lanes: int) -> Any:
    """Every table that is passed here holds int64."""
    start = _WORD(start) if isinstance(start, int) else start
    return element(site.context, site.builder, _TABLE, table, start, lanes)


def _load(site: Any, table: Any, start: Any, lanes: int) -> Any:
    kind = ir.VectorType(_WORD, lanes).as_pointer()
    address = site.builder.bitcast(_address(site, table, start, lanes), kind)
    return tagged(site.builder.load(address, align=8), types.int64)


def _store(site: Any, table: Any, start: Any, vector: Any) -> None:
    address = _address(site, table, start, vector.type.count)
    address = site.builder.bitcast(address, vector.type.as_pointer())
    tagged(site.builder.store(vector, address, align=8), types.int64)


def _spread(site: Any, word: Any, lanes: int) -> Any:
    vector = ir.VectorType(_WORD, lanes)(None)
    first = site.builder.insert_element(vector, word, _WORD(0))
    return site.builder.shuffle_vector(first, vector, ir.VectorType(ir.IntType(32), lanes)(None))


def _call(site: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    function = cgutils.get_or_insert_function(site.builder.module, kind, f"llvm.{name}")
    return site.builder.call(function, arguments)


def _where(site: Any, vector: Any, sign: str, number: int) -> Any:
    """The lanes that compare so with a number, as the low bits of a word."""
    lanes = vector.type.count
    flags = site.builder.icmp_signed(sign, vector, vector.type([number] * lanes))
    packed = site.builder.bitcast(flags, ir.IntType(lanes))
    return packed if lanes == 64 else site.builder.zext(packed, _WORD)


def _pick(site: Any, mask: Any, vector: Any, rest: int) -> Any:
    """Without AVX-512, testing each lane's bit is much quicker than casting the word to flags."""
    bits = vector.type([1 << lane for lane in range(64)])
    flags = site.builder.icmp_signed("==", site.builder.and_(_spread(site, mask, 64), bits), bits)
    return site.builder.select(flags, vector, vector.type([rest] * 64))


def _packed(flags: np.ndarray) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little", signed=True)


def _flags(mask: int) -> np.ndarray:
    return (mask >> np.arange(64)) & 1 == 1


@compiled_as(
    types.int64, lambda site, v: site.builder.shl(_WORD(1), site.builder.and_(v, _WORD(63)))
)
def bit(vertex: int) -> int:
    """A vertex's bit, within its word."""
    return LOWEST if vertex & 63 == 63 else 1 << (int(vertex) & 63)


@compiled_as(types.int64, lambda site, x: site.builder.and_(x, site.builder.sub(x, _WORD(1))))
def without_lowest(word: int) -> int:
    return 0 if word == LOWEST else word & (word - 1)


@compiled_as(types.int64, lambda site, *pair: _call(site, "ssub.sat.i64", _WORD, *pair))
def clipped_difference(left: int, right: int) -> int:
    """`left - right`, held between LOWEST and HIGHEST."""
    return min(max(int(left) - int(right), LOWEST), HIGHEST)


def _emit_part(site: Any, table: Any, start: Any) -> Any:
    size = site.builder.sub(site.builder.extract_value(table, 2), start)
    return cgutils.pack_struct(site.builder, [_address(site, table, start, 0), size, size])


@compiled_as(_TABLE, _emit_part)
def part(table: Any, start: int) -> Any:
    return table[start:]


def _emit_scratch(site: Any, spare: Any, words: Any) -> Any:
    builder = site.builder
    room = builder.bitcast(
        cgutils.alloca_once(builder, ir.ArrayType(_WORD, NARROW)), _WORD.as_pointer()
    )
    data = builder.select(
        builder.icmp_signed("<=", words, _WORD(NARROW)), room, builder.extract_value(spare, 0)
    )
    return cgutils.pack_struct(builder, [data, words, words])


@compiled_as(_TABLE, _emit_scratch)
def scratch(spare: Any, words: int) -> Any:
    """Room for a set until the caller returns: registers if it is narrow, or else `spare`."""
    return spare


def _emit_meet(site: Any, out: Any, left: Any, right: Any, flip: Any, start: Any) -> Any:
    other = site.builder.xor(_load(site, right, start, VECTOR), _spread(site, flip, VECTOR))
    both = site.builder.and_(_load(site, left, start, VECTOR), other)
    _store(site, out, start, both)
    return _where(site, both, "!=", 0)


@compiled_as(types.int64, _emit_meet)
def meet(out: Any, left: Any, right: Any, flip: int, start: int) -> int:
    """Store one vector of `left & (right ^ flip)`, and tell which of its words are not zero."""
    span = slice(start, start + VECTOR)
    out[span] = left[span] & (right[span] ^ flip)
    return _packed(out[span] != 0) & 0xFF


@compiled_as(
    types.none, lambda site, out, source, i: _store(site, out, i, _load(site, source, i, 64))
)
def copy_block(out: Any, source: Any, start: int) -> None:
    """Copy the values of one word's 64 vertices."""
    out[start : start + 64] = source[start : start + 64]


def _emit_count(site: Any, table: Any, start: Any) -> Any:
    builder, vector = site.builder, _load(site, table, start, VECTOR)
    counts = _call(site, f"ctpop.v{VECTOR}i64", vector.type, vector)
    octets = builder.trunc(counts, ir.VectorType(ir.IntType(8), VECTOR))  # these add up at once
    return _call(site, f"vector.reduce.add.v{VECTOR}i64", _WORD, builder.zext(octets, vector.type))


@compiled_as(types.int64, _emit_count)
def count_vector(table: Any, start: int) -> int:
    """The set bits of one vector."""
    return int(np.bitwise_count(table[start : start + VECTOR].view(np.uint64)).sum())


def _emit_column(site: Any, table: Any, start: Any, mask: Any) -> Any:
    hits = site.builder.and_(_load(site, table, start, 64), _spread(site, mask, 64))
    return _where(site, hits, "!=", 0)


@compiled_as(types.int64, _emit_column)
def column(table: Any, start: int, mask: int) -> int:
    """Which of 64 words meet the mask: one column of a matrix of bits, as a word."""
    return _packed(table[start : start + 64] & mask != 0)


def _emit_add(site: Any, table: Any, start: Any, mask: Any, amount: Any) -> None:
    amounts = _pick(site, mask, _spread(site, amount, 64), 0)
    _store(site, table, start, site.builder.add(_load(site, table, start, 64), amounts))


@compiled_as(types.none, _emit_add)
def add_where(table: Any, start: int, mask: int, amount: int) -> None:
    """Add to those of 64 values that the mask picks."""
    table[start : start + 64][_flags(mask)] += amount


def _emit_max(site: Any, table: Any, start: Any, mask: Any) -> Any:
    picked = _pick(site, mask, _load(site, table, start, 64), LOWEST)
    return _call(site, "vector.reduce.smax.v64i64", _WORD, picked)


@compiled_as(types.int64, _emit_max)
def max_where(table: Any, start: int, mask: int) -> int:
    """The largest of those of 64 values that the mask picks, or LOWEST."""
    return table[start : start + 64][_flags(mask)].max(initial=LOWEST)


def _emit_keep(site: Any, out: Any, source: Any, start: Any, mask: Any) -> None:
    kept = site.builder.and_(_load(site, source, start, GROUP), _spread(site, mask, GROUP))
    _store(site, out, start, kept)


@compiled_as(types.none, _emit_keep)
def keep_group(out: Any, source: Any, start: int, mask: int) -> None:
    """Copy one GROUP of words, with only the bits of the mask."""
    out[start : start + GROUP] = source[start : start + GROUP] & mask


def _emit_scarce(site: Any, members: Any, start: Any, stride: Any, alive: Any, words: Any) -> Any:
    builder, zero = site.builder, ir.VectorType(_WORD, GROUP)(None)
    counts = cgutils.alloca_once_value(builder, zero)
    with cgutils.for_range(builder, words) as loop:
        group = _load(site, members, builder.add(start, builder.mul(loop.index, stride)), GROUP)
        word = tagged(builder.load(_address(site, alive, loop.index, 1)), types.int64)
        living = builder.and_(group, _spread(site, word, GROUP))
        more = _call(site, f"ctpop.v{GROUP}i64", zero.type, living)
        builder.store(builder.add(builder.load(counts), more), counts)
    return cgutils.pack_array(
        builder, [_where(site, builder.load(counts), "==", n) for n in (0, 1)]
    )


@compiled_as(types.UniTuple(types.int64, 2), _emit_scarce)
def scarce(members: Any, start: int, stride: int, alive: Any, words: int) -> tuple[int, int]:
    """Which of a GROUP of classes have no member alive, and which have exactly one.

    Word `i` of the group's class `c` is `members[start + i * stride + c]`.
    """
    living = [members[start + i * stride :][:GROUP] & alive[i] for i in range(words)]
    counts = np.bitwise_count(np.array(living).view(np.uint64)).sum(axis=0)
    return _packed(counts == 0) & 0xFFFF, _packed(counts == 1) & 0xFFFF


def _emit_peek(site: Any, table: Any, index: Any) -> Any:
    return site.builder.load_atomic(_address(site, table, index, 1), "acquire", 8)


@compiled_as(types.int64, _emit_peek)
def peek(table: Any, index: int) -> int:
    """Read what other threads write. A plain read would be hoisted out of its loop."""
    return table[index]


def _emit_update(operation: str) -> Any:
    return lambda site, table, index, value: site.builder.atomic_rmw(
        operation, _address(site, table, index, 1), value, "acq_rel"
    )


@compiled_as(types.int64, _emit_update("max"))
def raise_to(table: Any, index: int, value: int) -> int:
    """Make a shared number at least `value`, and return what it was."""
    with _ATOMIC:
        old, table[index] = table[index], max(table[index], value)
    return old


@compiled_as(types.int64, _emit_update("add"))
def advance(table: Any, index: int, amount: int) -> int:
    """Add to a shared number, and return what it was."""
    with _ATOMIC:
        old, table[index] = table[index], table[index] + amount
    return old

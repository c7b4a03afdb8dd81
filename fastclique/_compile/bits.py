"""Single instructions on 64-bit words. Each also runs as plain Python, with the JIT off."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload


def lowest_bit(word: Any) -> int:
    """The position of the lowest set bit of a word that is not zero."""
    return (int(word) & -int(word)).bit_length() - 1


def highest_bit(word: Any) -> int:
    """The position of the highest set bit of a word that is not zero."""
    return int(word).bit_length() - 1


def popcount(word: Any) -> int:
    """The number of set bits."""
    return int(word).bit_count()


def _compile_as(function: Callable[[Any], int], emit: Callable[[Any, Any], Any]) -> None:
    @intrinsic
    def instruction(_context: Any, _word: Any) -> Any:
        return types.int64(types.uint64), lambda _c, builder, _s, args: emit(builder, args[0])

    overload(function, strict=False, inline="always")(lambda word: lambda word: instruction(word))


_NEVER_ZERO = ir.Constant(ir.IntType(1), 1)
_compile_as(lowest_bit, lambda builder, word: builder.cttz(word, _NEVER_ZERO))
_compile_as(
    highest_bit, lambda builder, word: builder.xor(builder.ctlz(word, _NEVER_ZERO), word.type(63))
)
_compile_as(popcount, lambda builder, word: builder.ctpop(word))

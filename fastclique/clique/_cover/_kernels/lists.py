"""What the kernels on a graph that never changes share."""

from numba import types

from fastclique._compile import readonly, step

LISTS = (readonly(types.int64, 1), readonly(types.int32, 1))  # `indptr` and `indices`


@step(forceinline=True)
def next_random(state: int) -> int:
    """Park and Miller's generator, on 1 to 2**31 - 2."""
    return state * 48271 % 2147483647

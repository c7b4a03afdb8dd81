"""Structs whose many tables come from one block, since making each would outlast a small search."""

import math

import numpy as np

from fastclique._compile.struct import Struct
from fastclique.clique._kernels.words import VECTOR


class Carved(Struct):
    def carve(self, **shapes: int | tuple[int, int]) -> None:
        """Make these int64 tables, of zeros, each starting on a cache line."""
        sizes = [
            math.prod(shape) if isinstance(shape, tuple) else shape for shape in shapes.values()
        ]
        block = np.zeros(sum(sizes) + VECTOR * (len(sizes) + 1), np.int64)
        address, header, tables = block.ctypes.data, self._header.data, vars(self)
        start, fields = -address // 8 % VECTOR, self._type.fields
        for (name, shape), size in zip(shapes.items(), sizes, strict=True):
            table, slot = block[start : start + size], fields[name][0]
            tables[name] = table = table.reshape(shape) if isinstance(shape, tuple) else table
            header[slot], header[slot + 1] = address + 8 * start, table.shape[-1]
            header[slot + 2] = size
            start += -(-size // VECTOR) * VECTOR

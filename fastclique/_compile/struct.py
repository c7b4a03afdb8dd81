"""Work spaces: many named numbers and tables, which reach a kernel as one integer.

Passing thirty arrays would cost more than a small solve. A `Struct` keeps its numbers, and the
addresses of its tables, in one header; compiled code reads and writes them by name, as in C.

A table is indexed like an array of one or two axes, but a negative index does not count from the
end. Indices are checked under `NUMBA_BOUNDSCHECK=1`. With the JIT off, tables are NumPy arrays.
"""

import math
import operator
from typing import Annotated, Any, ClassVar, Self, get_type_hints

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
)

from fastclique._compile import internals

_WORD = ir.IntType(64)
_LINE_BYTES = 64
_SLOTS = 3  # of the header, for each field: a number, or a table's address, width and size


class TableType(types.Type):
    def __init__(self, dtype: Any, axes: int) -> None:
        self.dtype, self.axes = dtype, axes
        super().__init__(f"table({dtype}, {axes})")


Floats = Annotated[Any, TableType(types.float64, 1)]
FloatRows = Annotated[Any, TableType(types.float64, 2)]
Ints = Annotated[Any, TableType(types.int64, 1)]
IntRows = Annotated[Any, TableType(types.int64, 2)]
FlagRows = Annotated[Any, TableType(types.uint8, 2)]


class _StructType(types.Type):
    def __init__(self, name: str, fields: dict[str, tuple[int, Any]]) -> None:
        self.fields = fields
        super().__init__(name)


class Struct:
    """Subclasses annotate their fields: `int`, `float`, or a table type. Numbers start at 0."""

    _type: ClassVar[_StructType]

    def __init_subclass__(cls) -> None:
        numbers = {int: types.int64, float: types.float64}
        hints = get_type_hints(cls, include_extras=True)
        del hints["_type"]
        fields = {
            name: (_SLOTS * i, numbers.get(hint) or hint.__metadata__[0])
            for i, (name, hint) in enumerate(hints.items())
        }
        cls._type = _StructType(f"{cls.__module__}.{cls.__name__}", fields)

    def __init__(self) -> None:
        header = np.zeros(_SLOTS * len(self._type.fields), np.int64)
        handle = self if numba.config.DISABLE_JIT else header.ctypes.data
        vars(self).update(_header=header, handle=handle)

    def __setattr__(self, name: str, value: Any) -> None:
        slot, kind = self._type.fields[name]
        if isinstance(kind, TableType):
            self._header[slot : slot + _SLOTS] = value.ctypes.data, value.shape[-1], value.size
            vars(self)[name] = value
        else:
            self._header.view(kind.name)[slot] = value

    def __getattr__(self, name: str) -> Any:
        if name not in self._type.fields:
            raise AttributeError(name)
        slot, kind = self._type.fields[name]
        return self._header.view(kind.name).item(slot)

    def allocate(self, **shapes: int | tuple[int, int]) -> Self:
        """Make these tables, of zeros, each starting on a cache line. Old contents are kept."""
        for name, shape in shapes.items():
            dtype = np.dtype(self._type.fields[name][1].dtype.name)
            size = dtype.itemsize * (math.prod(shape) if isinstance(shape, tuple) else shape)
            memory = np.zeros(size + _LINE_BYTES, np.uint8)
            start = -memory.ctypes.data % _LINE_BYTES
            table = memory[start : start + size].view(dtype).reshape(shape)
            if (old := vars(self).get(name)) is not None:
                table[tuple(map(slice, old.shape))] = old
            setattr(self, name, table)
        return self

    def allocate_groups(self, groups: dict[str, int | tuple[int, int]]) -> None:
        """`allocate`, where each key names the tables of one shape, parted by spaces."""
        self.allocate(**{name: shape for names, shape in groups.items() for name in names.split()})

    def nbytes(self) -> int:
        return sum(part.nbytes for part in vars(self).values() if isinstance(part, np.ndarray))

    @classmethod
    def opener(cls) -> Any:
        """The function that, in a kernel, turns a `handle` back into its struct."""
        if numba.config.DISABLE_JIT:
            return lambda handle: handle

        def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            return builder.inttoptr(args[0], _WORD.as_pointer())

        return intrinsic(lambda _context, handle: (cls._type(types.int64), emit))


def borrow(array: Any, start: int, rows: int, width: int) -> Any:
    """Part of a C-ordered float array, from flat place `start` on, as a table of two axes."""
    return array.reshape(-1)[start : start + rows * width].reshape(rows, width)


def element(context: Any, builder: Any, kind: Any, table: Any, index: Any, count: Any = 1) -> Any:
    """The address of `count` entries of a table or a flat array, checked if that is asked for."""
    if isinstance(kind, types.Array):
        array = cgutils.create_struct_proxy(kind)(context, builder, table)
        data, size = array.data, array.nitems
    else:
        data, _, size = cgutils.unpack_tuple(builder, table, _SLOTS)
    if internals.checks_bounds(context):
        _check(context, builder, index, _WORD(count) if isinstance(count, int) else count, size)
    return builder.gep(data, [index], inbounds=True)


def tagged(access: Any, name: object) -> Any:
    """Tell LLVM that this access overlaps none under another name, so values stay in registers."""
    module = access.module
    kind = module.add_metadata([str(name), module.add_metadata(["fastclique"]), _WORD(0)])
    access.set_metadata("tbaa", module.add_metadata([kind, kind, _WORD(0)]))
    return access


def _check(context: Any, builder: Any, index: Any, count: Any, size: Any) -> None:
    beyond = builder.icmp_signed(">", builder.add(index, count), size)
    with cgutils.if_unlikely(
        builder, builder.or_(builder.icmp_signed("<", index, _WORD(0)), beyond)
    ):
        internals.raise_index_error(context, builder)


@register_model(TableType)
class _TableModel(models.StructModel):
    def __init__(self, manager: Any, kind: TableType) -> None:
        data = types.CPointer(kind.dtype)
        super().__init__(
            manager, kind, [("data", data), ("width", types.int64), ("size", types.int64)]
        )


register_model(_StructType)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, _WORD.as_pointer())
)


@infer_getattr
class _Fields(internals.AttributeTemplate):
    key = _StructType

    def generic_resolve(self, struct: _StructType, name: str) -> Any:
        return struct.fields[name][1] if name in struct.fields else None


def _slots(context: Any, builder: Any, struct: _StructType, header: Any, name: str) -> list[Any]:
    slot, kind = struct.fields[name]
    held = context.get_value_type(kind)
    parts = held.elements if isinstance(kind, TableType) else [held]
    places = (builder.gep(header, [_WORD(slot + i)], inbounds=True) for i in range(len(parts)))
    return [
        builder.bitcast(place, part.as_pointer()) for place, part in zip(places, parts, strict=True)
    ]


@lower_getattr_generic(_StructType)
def _get_field(context: Any, builder: Any, struct: Any, header: Any, name: str) -> Any:
    slots = _slots(context, builder, struct, header, name)
    parts = [tagged(builder.load(slot), f".{name}") for slot in slots]
    return parts[0] if len(parts) == 1 else cgutils.pack_struct(builder, parts)


@lower_setattr_generic(_StructType)
def _set_field(context: Any, builder: Any, call: Any, args: Any, name: str) -> None:
    struct, given = call.args
    slots = _slots(context, builder, struct, args[0], name)
    value = context.cast(builder, args[1], given, struct.fields[name][1])
    parts = [value] if len(slots) == 1 else cgutils.unpack_tuple(builder, value, _SLOTS)
    for slot, part in zip(slots, parts, strict=True):
        tagged(builder.store(part, slot), f".{name}")


def _type_get(table: Any, index: Any) -> Any:
    if not isinstance(table, TableType) or not isinstance(index, types.Integer):
        return None
    item = table.dtype if table.axes == 1 else TableType(table.dtype, 1)
    return types.none(table, types.int64).replace(return_type=item)


def _type_set(table: Any, index: Any, _value: Any) -> Any:
    if not isinstance(table, TableType) or not isinstance(index, types.Integer) or table.axes > 1:
        return None
    return types.none(table, types.int64, table.dtype)


type_callable(operator.getitem)(lambda _context: _type_get)
type_callable(operator.setitem)(lambda _context: _type_set)


@lower_builtin(operator.getitem, TableType, types.Integer)
def _get(context: Any, builder: Any, call: Any, args: Any) -> Any:
    kind, (table, index) = call.args[0], args
    if kind.axes == 1:
        return tagged(builder.load(element(context, builder, kind, table, index)), kind.dtype)
    width = builder.extract_value(table, 1)
    data = element(context, builder, kind, table, builder.mul(index, width), width)
    return cgutils.pack_struct(builder, [data, width, width])


@lower_builtin(operator.setitem, TableType, types.Integer, types.Any)
def _set(context: Any, builder: Any, call: Any, args: Any) -> Any:
    kind, (table, index, value) = call.args[0], args
    tagged(builder.store(value, element(context, builder, kind, table, index)), kind.dtype)
    return context.get_dummy_value()


@type_callable(borrow)
def _type_borrow(_context: Any) -> Any:
    return lambda array, start, rows, width: TableType(types.float64, 2)


@lower_builtin(borrow, types.Array, types.Integer, types.Integer, types.Integer)
def _borrow(context: Any, builder: Any, call: Any, args: Any) -> Any:
    array, start, rows, width = args
    size = builder.mul(rows, width)
    data = element(context, builder, call.args[0], array, start, size)
    return cgutils.pack_struct(builder, [data, width, size])

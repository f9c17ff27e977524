"""Teaches Numba the states and arrays of `state`."""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
)

from hbmols.native.state import Layout
from hbmols.native.target import target

WORD = ir.IntType(64)
ADDRESS = ir.IntType(8).as_pointer()
_NUMBERS = {
    "int": types.int64,
    "float": types.float64,
    "bool": types.boolean,
    "fixed": types.boolean,
}


class StateType(types.Type):
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.fields = {name: (slot, kind) for name, slot, kind in layout[2]}
        super().__init__(f"{layout[1]}{hash(layout) % 10**9}")

    @property
    def key(self) -> Layout:
        return self.layout


class RowsType(types.Type):
    """A pointer and a shape. The items are numbers or states."""

    def __init__(self, dtype: Any, ndim: int) -> None:
        self.dtype, self.ndim = dtype, ndim
        super().__init__(f"Rows({dtype}, {ndim})")


class RoutineType(types.Type):
    def __init__(self) -> None:
        super().__init__("Routine")


@register_model(StateType)
@register_model(RoutineType)
class _PointerModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, ADDRESS)


@register_model(RowsType)
class _RowsModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: RowsType) -> None:
        super().__init__(manager, kind, ir.LiteralStructType([ADDRESS, *[WORD] * kind.ndim]))


def numba_type(kind: Layout) -> Any:
    if kind[0] == "array":
        return RowsType(getattr(types, kind[1]), kind[2])
    if kind[0] == "states":
        return RowsType(StateType(kind[1]), 1)
    if kind[0] == "state":
        return StateType(kind)
    return RoutineType() if kind[0] == "routine" else _NUMBERS[kind[0]]


def widened(dtype: Any) -> Any:
    """The type that an item has once it is read. One integer type spares mixed-sign surprises."""
    if isinstance(dtype, types.Integer):
        return types.int64
    return types.float64 if isinstance(dtype, types.Float) else dtype


def tag(builder: Any, access: Any, kind: object) -> Any:
    """Promise LLVM that accesses of different kinds never overlap."""
    module = builder.module
    node = module.add_metadata([str(kind), module.add_metadata(["hbmols"]), WORD(0)])
    access.set_metadata("tbaa", module.add_metadata([node, node, WORD(0)]))
    return access


def word_at(builder: Any, state: Any, slot: int, kind: Any) -> Any:
    return builder.bitcast(builder.gep(state, [WORD(8 * slot)]), kind.as_pointer())


def item_at(
    context: Any, builder: Any, kind: RowsType, rows: Any, index: Any, count: int = 1
) -> Any:
    """The address of `count` items, or of a row, from `index` on."""
    if target().check_bounds:
        length = builder.extract_value(rows, 1)
        before = builder.icmp_signed("<", index, WORD(0))
        after = builder.icmp_signed(">", builder.add(index, WORD(count)), length)
        with builder.if_then(builder.or_(before, after), likely=False):
            message = f"index %lld is outside %lld items in {builder.function.name[:90]}\n"
            cgutils.printf(builder, message, index, length)
            flush = ir.FunctionType(ir.IntType(32), [ADDRESS])
            builder.call(
                cgutils.get_or_insert_function(builder.module, flush, "fflush"), [ADDRESS(None)]
            )
            abort = ir.FunctionType(ir.VoidType(), [])
            builder.call(cgutils.get_or_insert_function(builder.module, abort, "abort"), [])
    for axis in range(1, kind.ndim):
        index = builder.mul(index, builder.extract_value(rows, 1 + axis), flags=["nsw"])
    items = builder.bitcast(
        builder.extract_value(rows, 0), context.get_data_type(kind.dtype).as_pointer()
    )
    return builder.gep(items, [index], inbounds=True)


@infer_getattr
class _Fields(AttributeTemplate):
    key = StateType

    def generic_resolve(self, state: StateType, name: str) -> Any:
        return numba_type(state.fields[name][1]) if name in state.fields else None


@lower_getattr_generic(StateType)
def _get_field(context: Any, builder: Any, owner: StateType, state: Any, name: str) -> Any:
    slot, kind = owner.fields[name]
    if kind[0] == "fixed":
        return context.get_constant(types.boolean, kind[1])
    held = context.get_value_type(numba_type(kind))
    if kind[0] in _NUMBERS:
        word = builder.load(word_at(builder, state, slot, WORD if kind[0] == "bool" else held))
        tag(builder, word, (owner.layout[1], name))
        return builder.trunc(word, held) if kind[0] == "bool" else word

    def constant(offset: int, part: Any) -> Any:
        word = builder.load(word_at(builder, state, slot + offset, part))
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
        return word

    if not isinstance(held, ir.LiteralStructType):
        return constant(0, held)
    return cgutils.make_anonymous_struct(
        builder, [constant(*part) for part in enumerate(held.elements)]
    )


@lower_setattr_generic(StateType)
def _set_field(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    owner, given = signature.args
    slot, kind = owner.fields[name]
    if kind[0] not in ("int", "float", "bool"):
        raise TypeError(f"compiled code cannot replace the field {name}")
    value = context.cast(builder, args[1], given, _NUMBERS[kind[0]])
    value = builder.zext(value, WORD) if kind[0] == "bool" else value
    tag(
        builder,
        builder.store(value, word_at(builder, args[0], slot, value.type)),
        (owner.layout[1], name),
    )


def _indexed(rows: Any, index: Any) -> Any:
    """The type of rows[index], if that is one of ours."""
    indices = index if isinstance(index, types.BaseTuple) else [index]
    if not isinstance(rows, RowsType) or not all(isinstance(i, types.Integer) for i in indices):
        return None
    left = rows.ndim - len(indices)
    return RowsType(rows.dtype, left) if left > 0 else widened(rows.dtype) if left == 0 else None


def _descend(context: Any, builder: Any, signature: Any, args: Any) -> tuple[Any, Any]:
    """The address of rows[index], and the rows that begin there."""
    (kind, given), (rows, index) = signature.args[:2], args[:2]
    many = isinstance(given, types.BaseTuple)
    indices = (
        zip(cgutils.unpack_tuple(builder, index), given, strict=True) if many else [(index, given)]
    )
    for value, value_type in indices:
        address = item_at(
            context, builder, kind, rows, context.cast(builder, value, value_type, types.int64)
        )
        shape = [builder.extract_value(rows, 1 + axis) for axis in range(1, kind.ndim)]
        rows = cgutils.make_anonymous_struct(builder, [builder.bitcast(address, ADDRESS), *shape])
        kind = RowsType(kind.dtype, kind.ndim - 1)
    return address, rows


type_callable(operator.getitem)(lambda context: lambda rows, index: _indexed(rows, index))
type_callable(operator.setitem)(
    lambda context: (
        lambda rows, index, value: (
            types.none if isinstance(_indexed(rows, index), types.Number) else None
        )
    )
)
type_callable(len)(lambda context: lambda rows: types.int64 if isinstance(rows, RowsType) else None)


@lower_builtin(operator.getitem, RowsType, types.Any)
def _get_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    address, rows = _descend(context, builder, signature, args)
    if isinstance(signature.return_type, RowsType):
        return rows
    dtype = signature.args[0].dtype
    item = tag(builder, builder.load(address), dtype)
    if dtype == types.uint64:  # ours stay below 2^63
        return item
    return context.cast(builder, item, dtype, signature.return_type)


@lower_builtin(operator.setitem, RowsType, types.Any, types.Any)
def _set_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    address, _ = _descend(context, builder, signature, args)
    dtype = signature.args[0].dtype
    tag(
        builder,
        builder.store(context.cast(builder, args[2], signature.args[2], dtype), address),
        dtype,
    )
    return context.get_dummy_value()


@lower_builtin(len, RowsType)
def _length(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.extract_value(args[0], 1)

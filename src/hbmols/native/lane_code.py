"""The machine code of the primitives in `lanes`. No other module speaks of LLVM's vectors."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from hbmols.native import lanes
from hbmols.native.state_code import ADDRESS, WORD, RowsType, item_at, tag, widened, word_at
from hbmols.native.target import vector_bytes

_INDEX = ir.IntType(32)


class LanesType(types.Type):
    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(f"Lanes({dtype}, {count})")


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: LanesType) -> None:
        element = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, kind.count))


class Emitter:
    """One call of a primitive, and the steps that the primitives share."""

    def __init__(self, context: Any, builder: Any, signature: Any, args: Any) -> None:
        self.context, self.builder, self.args = context, builder, args
        self.types, self.result = signature.args, signature.return_type

    def integer(self, place: int) -> Any:
        return self.context.cast(self.builder, self.args[place], self.types[place], types.int64)

    def repeat(self, value: Any, count: int) -> Any:
        first = self.builder.insert_element(
            ir.VectorType(value.type, count)(None), value, _INDEX(0)
        )
        return self.builder.shuffle_vector(first, first, ir.VectorType(_INDEX, count)(None))

    def operand(self, place: int, kind: LanesType) -> Any:
        """An argument as lanes: a number goes into every lane."""
        if isinstance(self.types[place], LanesType):
            return self.args[place]
        value = self.context.cast(self.builder, self.args[place], self.types[place], kind.dtype)
        return self.repeat(value, kind.count)

    def address(self, index: Any, count: int, held: Any) -> Any:
        """Where `count` items of the first argument are, as a pointer to `held`."""
        item = item_at(self.context, self.builder, self.types[0], self.args[0], index, count)
        return self.builder.bitcast(item, held.as_pointer())

    def read(self, index: Any, count: int, held: Any) -> Any:
        dtype = self.types[0].dtype
        value = self.builder.load(self.address(index, count, held), align=dtype.bitwidth // 8)
        return tag(self.builder, value, dtype)

    def compare(self, symbol: str, dtype: Any, a: Any, b: Any) -> Any:
        if isinstance(dtype, types.Float):
            return self.builder.fcmp_ordered(symbol, a, b)
        return (self.builder.icmp_signed if dtype.signed else self.builder.icmp_unsigned)(
            symbol, a, b
        )

    def converted(self, place: int, dtype: Any) -> Any:
        values, given, builder = self.args[place], self.types[place], self.builder
        wanted = self.context.get_value_type(LanesType(dtype, given.count))
        if isinstance(given.dtype, types.Float):
            narrower = dtype.bitwidth < given.dtype.bitwidth
            return (builder.fptrunc if narrower else builder.fpext)(values, wanted)
        if isinstance(dtype, types.Float):
            return (builder.sitofp if given.dtype.signed else builder.uitofp)(values, wanted)
        if dtype.bitwidth < given.dtype.bitwidth:
            return builder.trunc(values, wanted)
        return (builder.sext if given.dtype.signed else builder.zext)(values, wanted)


def primitive(function: Any, typer: Callable[..., Any], *accepted: Any) -> Callable[..., Any]:
    """Give a function a result type, and machine code for the accepted argument types."""

    def register(emit: Callable[[Emitter], Any]) -> Callable[[Emitter], Any]:
        def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            value = emit(Emitter(context, builder, signature, args))
            return context.get_dummy_value() if signature.return_type == types.none else value

        type_callable(function)(lambda context: typer)
        for kinds in accepted or [(types.VarArg(types.Any),)]:
            lower_builtin(function, *kinds)(lower)
        return emit

    return register


def _native(row: RowsType) -> LanesType:
    return LanesType(row.dtype, 8 * vector_bytes() // row.dtype.bitwidth)


def _common(a: Any, b: Any) -> LanesType | None:
    """The type of two operands, of which one may be a number."""
    if isinstance(a, LanesType) and (a == b or isinstance(b, types.Number)):
        return a
    return b if isinstance(b, LanesType) and isinstance(a, types.Number) else None


_OPERANDS = ((LanesType, LanesType), (LanesType, types.Number), (types.Number, LanesType))


def _arithmetic(functions: tuple[Any, ...], on_integers: str, on_floats: str) -> None:
    def emit(e: Emitter) -> Any:
        name = on_floats if isinstance(e.result.dtype, types.Float) else on_integers
        return getattr(e.builder, name)(e.operand(0, e.result), e.operand(1, e.result))

    for function in functions:
        primitive(function, _common, *_OPERANDS)(emit)


def _comparison(function: Any, symbol: str) -> None:
    def typer(a: Any, b: Any) -> LanesType | None:
        kind = _common(a, b)
        return kind and LanesType(types.boolean, kind.count)

    @primitive(function, typer, *_OPERANDS)
    def emit(e: Emitter) -> Any:
        kind: Any = _common(*e.types)
        return e.compare(symbol, kind.dtype, e.operand(0, kind), e.operand(1, kind))


def _extreme(function: Any, symbol: str) -> None:
    @primitive(function, _common)
    def emit(e: Emitter) -> Any:
        a, b = e.operand(0, e.result), e.operand(1, e.result)
        return e.builder.select(e.compare(symbol, e.result.dtype, a, b), a, b)


_arithmetic((operator.add, operator.iadd), "add", "fadd")
_arithmetic((operator.sub, operator.isub), "sub", "fsub")
_arithmetic((operator.mul, operator.imul), "mul", "fmul")
_arithmetic((operator.and_, operator.iand), "and_", "")
_arithmetic((operator.or_, operator.ior), "or_", "")
for _name, _symbol in {
    "lt": "<",
    "le": "<=",
    "eq": "==",
    "ne": "!=",
    "ge": ">=",
    "gt": ">",
}.items():
    _comparison(getattr(operator, _name), _symbol)
_extreme(lanes.maximum, ">")
_extreme(lanes.minimum, "<")


@primitive(lanes.width, lambda row: types.int64)
def _width(e: Emitter) -> Any:
    return WORD(_native(e.types[0]).count)


@primitive(lanes.load, lambda row, at: _native(row))
@primitive(lanes.load_like, lambda row, at, like: LanesType(row.dtype, like.count))
def _load(e: Emitter) -> Any:
    return e.read(e.integer(1), e.result.count, e.context.get_value_type(e.result))


@primitive(lanes.store, lambda row, at, values: types.none)
def _store(e: Emitter) -> None:
    dtype = e.types[0].dtype
    values = e.converted(2, dtype)
    address = e.address(e.integer(1), e.types[2].count, values.type)
    tag(e.builder, e.builder.store(values, address, align=dtype.bitwidth // 8), dtype)


@primitive(lanes.splat, lambda row, value: _native(row))
def _splat(e: Emitter) -> Any:
    return e.operand(1, e.result)


@primitive(lanes.splat_pair, lambda row, index: _native(row))
def _splat_pair(e: Emitter) -> Any:
    size = max(32, e.result.dtype.bitwidth)
    word = e.read(e.builder.shl(e.integer(1), WORD(1)), 2, ir.IntType(size))
    return e.builder.bitcast(
        e.repeat(word, 8 * vector_bytes() // size), e.context.get_value_type(e.result)
    )


@primitive(lanes.numbers, _native)
def _numbers(e: Emitter) -> Any:
    return e.context.get_value_type(e.result)(list(range(e.result.count)))


@primitive(lanes.gather, lambda row, indices: LanesType(row.dtype, indices.count))
def _gather(e: Emitter) -> Any:
    values = e.context.get_value_type(e.result)(None)
    for lane in range(e.result.count):
        index = e.builder.zext(e.builder.extract_element(e.args[1], _INDEX(lane)), WORD)
        values = e.builder.insert_element(
            values, e.read(index, 1, values.type.element), _INDEX(lane)
        )
    return values


@primitive(lanes.convert, lambda values, row: LanesType(row.dtype, values.count))
def _convert(e: Emitter) -> Any:
    return e.converted(0, e.result.dtype)


@primitive(lanes.where, lambda mask, a, b: _common(a, b))
def _where(e: Emitter) -> Any:
    return e.builder.select(e.args[0], e.operand(1, e.result), e.operand(2, e.result))


@primitive(lanes.smallest, lambda values: widened(values.dtype))
def _smallest(e: Emitter) -> Any:
    values, dtype, count = e.args[0], e.types[0].dtype, e.types[0].count
    while count := count // 2:
        halves = (ir.VectorType(_INDEX, count)(list(range(at, at + count))) for at in (0, count))
        a, b = [e.builder.shuffle_vector(values, values, half) for half in halves]
        values = e.builder.select(e.compare("<", dtype, a, b), a, b)
    return e.context.cast(e.builder, e.builder.extract_element(values, _INDEX(0)), dtype, e.result)


@primitive(lanes.bits, lambda mask: types.int64)
def _bits(e: Emitter) -> Any:
    return e.builder.zext(e.builder.bitcast(e.args[0], ir.IntType(e.types[0].count)), WORD)


@primitive(lanes.mask, lambda row, chosen: LanesType(types.boolean, _native(row).count))
def _mask(e: Emitter) -> Any:
    chosen = e.builder.trunc(e.integer(1), ir.IntType(e.result.count))
    return e.builder.bitcast(chosen, e.context.get_value_type(e.result))


@primitive(lanes.lowest_bit, lambda mask: types.int64)
def _lowest_bit(e: Emitter) -> Any:
    return e.builder.cttz(e.integer(0), cgutils.true_bit)


@primitive(lanes.scramble, lambda counter: types.int64)
def _scramble(e: Emitter) -> Any:
    builder = e.builder
    word = e.integer(0)
    for factor, shift in (
        (0x9E3779B97F4A7C15, 30),
        (0xBF58476D1CE4E5B9, 27),
        (0x94D049BB133111EB, 31),
    ):
        word = builder.mul(word, WORD(factor))
        word = builder.xor(word, builder.lshr(word, WORD(shift)))
    return builder.lshr(word, WORD(11))


@primitive(lanes.copy, lambda source, target: types.none if source == target else None)
def _copy(e: Emitter) -> None:
    builder, (source, target) = e.builder, e.args
    count = builder.extract_value(source, 1)
    item_at(
        e.context, builder, e.types[1], target, builder.sub(count, WORD(1))
    )  # checks the bounds
    addresses = builder.extract_value(target, 0), builder.extract_value(source, 0)
    cgutils.raw_memmove(builder, *addresses, count, e.types[0].dtype.bitwidth // 8)


@primitive(lanes.offset, lambda part, whole: types.int64 if part == whole else None)
def _offset(e: Emitter) -> Any:
    part, whole = (e.builder.ptrtoint(e.builder.extract_value(row, 0), WORD) for row in e.args)
    size = e.types[0].dtype.bitwidth // 8
    return e.builder.ashr(e.builder.sub(part, whole), WORD(size.bit_length() - 1))


@primitive(lanes.call, lambda routine, first, second, third: types.int64)
def _call(e: Emitter) -> Any:
    function = ir.FunctionType(WORD, [ADDRESS, WORD, WORD, WORD]).as_pointer()
    code = e.builder.load(word_at(e.builder, e.args[0], 0, function))
    state = e.builder.load(word_at(e.builder, e.args[0], 1, ADDRESS))
    return e.builder.call(code, [state, e.integer(1), e.integer(2), e.integer(3)])

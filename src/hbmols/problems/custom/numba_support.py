"""What compiled functions need from Numba. Importing this imports Numba."""

import operator
from typing import Any

import numpy as np
from numba import literal_unroll, types
from numba.core.errors import TypingError
from numba.extending import intrinsic, overload, register_jitable

from hbmols.problems.custom.function import CONSTRAINTS

_NUMBER = types.Integer | types.Float | types.Boolean


@intrinsic
def pointer(typing: Any, address: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.inttoptr(args[0], context.get_value_type(types.voidptr))

    return types.voidptr(address), emit


@intrinsic
def keep_alive(typing: Any, array: Any) -> Any:
    """Numba frees an array after its last use, and this is one."""
    return types.none(array), lambda context, *_: context.get_dummy_value()


def _items(values: Any) -> Any:
    """Something to loop over, from a number, a tuple, a list or an array."""
    return np.ravel(values)


@overload(_items, strict=False)
def _compiled_items(values: Any) -> Any:
    if isinstance(values, types.DictType | types.LiteralStrKeyDict):
        raise TypingError("the function returns a dict")
    if isinstance(values, types.Optional | types.NoneType):
        raise TypingError("the function returns None")
    if isinstance(values, _NUMBER):
        return lambda values: (values,)
    if isinstance(values, types.Array):
        return lambda values: values.ravel()
    if isinstance(values, types.UniTuple | types.List):
        return lambda values: values

    def as_floats(values: Any) -> Any:
        floats, count = np.empty(len(values)), 0
        for value in literal_unroll(values):
            floats[count] = value
            count += 1  # noqa: SIM113 (an unrolled loop cannot enumerate)
        return floats

    return as_floats


@register_jitable
def write_values(values: Any, outcome: Any, count: int) -> int:
    """Write the first `count` of the returned values. Returns how many there are."""
    seen = 0
    for value in _items(values):
        if seen < count:
            outcome[seen] = value
        seen += 1
    return seen


@register_jitable
def write_constraints(values: Any, skipped: int, outcome: Any, violation: int, listed: int) -> int:
    """Add the values after the first `skipped` to an outcome that has `listed` constraints.

    Returns how many it has then. NaN stays NaN.
    """
    for seen, value in enumerate(_items(values)):
        if seen >= skipped:
            outcome[violation] += 0.0 if value <= 0 else value
            if listed < CONSTRAINTS:
                outcome[violation + 1 + listed] = value
            else:  # the last place holds the worst of the rest
                outcome[violation + CONSTRAINTS] = max(outcome[violation + CONSTRAINTS], value)
            listed += 1
    return listed


@overload(operator.matmul, strict=False)
@overload(np.dot, strict=False)
def _product_with_integers(a: Any, b: Any) -> Any:
    """Numba multiplies through BLAS, which has no integers, and `weights @ x` is common."""
    if not all(
        isinstance(side, types.Array) and isinstance(side.dtype, types.Integer | types.Float)
        for side in (a, b)
    ):
        return None
    if isinstance(a.dtype, types.Float) and a.dtype == b.dtype:
        return None
    dtype = np.result_type(str(a.dtype), str(b.dtype)).type

    def inner(a: Any, b: Any) -> Any:
        if len(a) != len(b):
            raise ValueError("the lengths differ")
        total = dtype(0)
        for i in range(len(a)):
            total += a[i] * b[i]
        return dtype(total)

    def rows(a: Any, b: Any) -> Any:
        products = np.empty(len(a), dtype)
        for i in range(len(a)):
            products[i] = a[i] @ b
        return products

    return {(1, 1): inner, (2, 1): rows, (1, 2): lambda a, b: b.T @ a}.get((a.ndim, b.ndim))

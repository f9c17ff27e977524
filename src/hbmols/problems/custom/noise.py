"""Tells whether a function gives one solution two answers."""

import inspect
from types import CodeType
from typing import Any

import numpy as np

from hbmols.problems.numbers import Floats

# Past this share of a value, a difference is not rounding, even in a batch of 32-bit floats.
_ROUNDING = 1e-6
_DRAWING = frozenset(
    [
        "random",
        "default_rng",
        "normal",
        "standard_normal",
        "gauss",
        "uniform",
        "rand",
        "randn",
        "randint",
        "integers",
        "exponential",
        "poisson",
        "binomial",
        "lognormal",
        "rvs",
    ]
)


def differ(first: Floats, second: Floats, batch: bool = False) -> bool:
    """Whether two outcomes of a solution do, where both are known."""
    known = np.isfinite(first) & np.isfinite(second)
    first, second = first[known], second[known]
    # A value near 0 may be the difference of large ones, and carry their rounding.
    sizes = np.maximum(abs(first), abs(first).max(initial=0) * (1 if batch else _ROUNDING))
    return bool((abs(first - second) > _ROUNDING * sizes).any())


def may_draw(function: Any) -> bool:
    """Whether its code, or that of its module that it calls, names a way to draw random numbers.

    That is worth a second call.
    """
    function = getattr(function, "func", function)  # of a partial
    function = function if hasattr(function, "__code__") else function.__call__
    if not hasattr(function, "__code__"):
        return False
    scope, waiting, seen = function.__globals__, [function.__code__], set[CodeType]()
    while waiting:
        seen.add(code := waiting.pop())
        if _DRAWING.intersection(code.co_names):
            return True
        called = filter(inspect.isfunction, map(scope.get, code.co_names))
        inner = [*code.co_consts, *(one.__code__ for one in called if one.__globals__ is scope)]
        waiting += set(filter(inspect.iscode, inner)) - seen
    return False

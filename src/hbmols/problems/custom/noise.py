"""Tells whether a function gives one solution two answers."""

import inspect
from typing import Any

import numpy as np

from hbmols.problems.numbers import Floats

# Past this share of a solution's largest value, a difference is not the rounding of a batch.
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


def differ(first: Floats, second: Floats) -> bool:
    """Whether two outcomes of a solution do, where both are known."""
    known = np.isfinite(first) & np.isfinite(second)
    first, second = first[known], second[known]
    return bool((abs(first - second) > _ROUNDING * abs(first).max(initial=0)).any())


def may_draw(function: Any) -> bool:
    """Whether its own code names a way to draw random numbers, which is worth a second call."""
    function = getattr(function, "func", function)  # of a partial
    code = getattr(function, "__code__", None) or getattr(function.__call__, "__code__", None)
    waiting = [code] if code else []
    while waiting:
        if _DRAWING.intersection((code := waiting.pop()).co_names):
            return True
        waiting += filter(inspect.iscode, code.co_consts)
    return False

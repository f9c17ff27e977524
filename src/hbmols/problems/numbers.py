"""Checks on users' arrays, and their conversion to whole ticks."""

import math
from collections.abc import Sequence
from decimal import Decimal
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hbmols import limits
from hbmols.errors import InputError

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# Ticks a unit: decimal places, and the minutes and seconds of an hour or a day.
_SCALES = (1, 10, 60, 100, 600, 1_000, 1_440, 3_600, 10_000, 86_400, 100_000, 1_000_000)
ROUNDED = "Values with more than six decimals were rounded to six."


def checked_number(name: str, value: object, *, signed: bool = False) -> float:
    """One number, within the range that `check_range` allows."""
    # A large shop has millions of times, and testing for a `Real` is slow.
    if (type(value) is int or type(value) is float) and 0 <= value < limits.VALUE:
        return float(value)
    if not isinstance(value, int | float | Real | Decimal) or value != value:
        raise InputError(f"{name} is {value!r:.60}: a number is needed.")
    if not -limits.VALUE < value < limits.VALUE:  # type: ignore[operator]
        raise InputError(f"{name} is past the limit of 2^53, about 9e15.")
    if not signed and value < 0:
        raise InputError(f"{name} is {value}: it cannot be negative.")
    return float(value)


def as_numbers(name: str, values: ArrayLike, shape: Sequence[int | None]) -> Floats:
    """The values as a new array of floats. In `shape`, None stands for any length."""
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "biufO":
            raise TypeError
        array = given.astype(np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must hold numbers only, in rows of equal length.") from None
    if array.ndim != len(shape):
        raise InputError(f"{name} must have {len(shape)} dimensions, and has {array.ndim}.")
    wanted = tuple(
        has if want is None else want for has, want in zip(array.shape, shape, strict=True)
    )
    if array.shape != wanted:
        raise InputError(f"{name} must have the shape {wanted}, and has {array.shape}.")
    return array


def refuse_where(wrong: NDArray[np.bool_], name: str, values: NDArray, cause: str) -> None:
    """Raise an error that names the first wrong entry, if there is one."""
    if wrong.any():
        place = np.unravel_index(np.argmax(wrong), wrong.shape)
        raise InputError(f"{name}[{', '.join(map(str, place))}] is {values[place]:g}: {cause}.")


def check_range(name: str, values: Floats, *, signed: bool = False) -> None:
    """Refuse NaN, numbers too large to be exact and, unless `signed`, negative numbers."""
    refuse_where(np.isnan(values), name, values, "a number is needed")
    refuse_where(abs(values) >= limits.VALUE, name, values, "the limit is 2^53, about 9e15")
    if not signed:
        refuse_where(values < 0, name, values, "it cannot be negative")


def tick_scale(*arrays: Floats) -> tuple[int, bool]:
    """The ticks a unit that make all the values whole, and whether that needs rounding."""
    fractions = np.concatenate([array[array != np.rint(array)] for array in arrays])
    for scale in _SCALES:
        ticks = np.rint(fractions * scale)
        # The tolerance covers the noise that spreadsheets leave in computed cells.
        if (abs(ticks / scale - fractions) <= 1e-10 + 1e-14 * abs(fractions)).all():
            shared = np.gcd.reduce(np.mod(ticks, scale).astype(np.int64), initial=0)
            return scale // math.gcd(scale, int(shared)), False
    return _SCALES[-1], True


def to_ticks(name: str, values: Floats, scale: int) -> Integers:
    """The values in ticks, as an array that cannot be changed."""
    ticks = np.rint(values * scale)
    cause = "with the decimals of the other values, that passes the limit of 2^53 steps"
    refuse_where(abs(ticks) >= limits.VALUE, name, values, cause)
    whole = ticks.astype(np.int64)
    whole.flags.writeable = False
    return whole


def in_units(ticks: Integers, scale: int) -> NDArray:
    """The inverse of `to_ticks`. Whole units stay integers."""
    return ticks if scale == 1 else ticks / scale

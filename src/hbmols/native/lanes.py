"""The primitives of compiled code: vectors of lanes, and a few operations on bits.

Each function is defined here in NumPy, and `lane_code` gives it the same meaning in machine code.
Lanes also have `+ - * & |` and the comparisons, with lanes of the same type or with a number.
Integer lanes wrap around. A load fills the processor's widest vector, so callers step by `width`,
and keep their results independent of it.
"""

from typing import Any

import numpy as np

from hbmols.native.state import Array, Routine
from hbmols.native.target import vector_bytes

Lanes = Any

# The widest vector of any processor. Rows are padded by it, so that a load never leaves them.
MAX_BYTES = 64


def padded(count: int, dtype: Any = np.float64) -> int:
    """The count, rounded up to whole vectors."""
    step = MAX_BYTES // np.dtype(dtype).itemsize
    return -(-count // step) * step


def width(row: Array) -> int:
    """How many of the array's items fill a vector."""
    return vector_bytes() // row.itemsize


def load(row: Array, at: int) -> Lanes:
    return row[at : at + width(row)].copy()


def load_like(row: Array, at: int, like: Lanes) -> Lanes:
    """As many items as `like` has lanes, whatever their type."""
    return row[at : at + len(like)].copy()


def store(row: Array, at: int, values: Lanes) -> None:
    """Write the lanes, converted to the row's type."""
    row[at : at + len(values)] = values


def splat(row: Array, value: float) -> Lanes:
    """The value in every lane, with the type that a load from the row has."""
    return np.full(width(row), value).astype(row.dtype)


def splat_pair(row: Array, index: int) -> Lanes:
    """Item `index` in every lane, from a row that holds each item twice.

    Processors broadcast 32 bits from memory for free, but spend a shuffle on 16.
    """
    return splat(row, row[2 * index])


def numbers(row: Array) -> Lanes:
    """0, 1, 2 and so on, with the type that a load from the row has."""
    return np.arange(width(row), dtype=row.dtype)


def gather(row: Array, indices: Lanes) -> Lanes:
    return row[indices]


def convert(values: Lanes, row: Array) -> Lanes:
    """The same number of lanes, with the row's type."""
    return values.astype(row.dtype)


def maximum(a: Lanes, b: Lanes) -> Lanes:
    return np.maximum(a, b)


def minimum(a: Lanes, b: Lanes) -> Lanes:
    return np.minimum(a, b)


def where(mask: Lanes, a: Lanes, b: Lanes) -> Lanes:
    return np.where(mask, a, b)


def smallest(values: Lanes) -> Any:
    return values.min()


def bits(mask: Lanes) -> int:
    """An integer whose bit i is set where lane i is true."""
    return sum(1 << lane for lane in np.flatnonzero(mask).tolist())


def mask(row: Array, chosen: int) -> Lanes:
    """The inverse of `bits`, with as many lanes as a load from the row has."""
    return (chosen >> np.arange(width(row)) & 1).astype(bool)


def lowest_bit(mask: int) -> int:
    """The position of the lowest set bit."""
    return int(mask & -mask).bit_length() - 1


def scramble(counter: int) -> int:
    """The top 53 bits of output `counter` of SplitMix64 (Steele, Lea and Flood, 2014)."""
    word = counter * 0x9E3779B97F4A7C15 % 2**64
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    word = (word ^ word >> 27) * 0x94D049BB133111EB % 2**64
    return (word ^ word >> 31) >> 11


def copy(source: Array, target: Array) -> None:
    """Copy a row into the start of another of the same type."""
    target[: len(source)] = source


def offset(part: Array, whole: Array) -> int:
    """The index at which a part of a row begins in it."""
    return (part.ctypes.data - whole.ctypes.data) // whole.itemsize


def call(routine: Routine, first: int, second: int, third: int) -> int:
    return routine(first, second, third)

"""What a solution can be: a permutation, a subset, bits, bounded integers, or choices."""

import operator
from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from hbmols import limits
from hbmols.errors import InputError
from hbmols.fields import Fields
from hbmols.problems.integer_rows import joined_numbers
from hbmols.problems.numbers import Integers, as_numbers, refuse_where
from hbmols.problems.order_text import format_orders, parse_integers, parse_order
from hbmols.problems.parts import (
    Part,
    bits_part,
    choices_part,
    integers_part,
    order_part,
    subset_part,
)


class Space(ABC):
    """The solutions of a problem: arrays of `size` integers."""

    size: int
    kind: ClassVar[str]  # in saved runs
    heading: ClassVar[str] = "Values"  # above a column of `format`

    def __init__(self, size: int) -> None:
        self.size = _whole("the size", size)
        limits.check_count("variables", self.size, limits.VARIABLES)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.size})"

    def in_words(self) -> str:
        return f"{type(self).__name__.lower()} of size {self.size}"

    def slices(self) -> dict[str, slice]:
        """Where each named part lies in a solution. Only a dict of spaces has any."""
        return {}

    def checked(self, solutions: ArrayLike) -> Integers:
        """One solution or several as rows of an array. Raises InputError if one does not fit."""
        try:
            rows = np.atleast_2d(solutions)
        except ValueError:
            raise InputError(f"each solution must have {self.size} numbers.") from None
        if rows.dtype != np.int64 or rows.ndim != 2:
            numbers = as_numbers("solutions", rows, (None, None))
            whole = (numbers == np.rint(numbers)) & (abs(numbers) < limits.VALUE)
            refuse_where(~whole, "solutions", numbers, "a whole number is needed")
            rows = numbers.astype(np.int64)
        if rows.shape[1] != self.size:
            raise InputError(f"a solution must have {self.size} numbers, and has {rows.shape[1]}.")
        rows = self.canonical(rows)
        self._check_values(rows)
        return rows

    def canonical(self, rows: Integers) -> Integers:
        """The one spelling of each solution, where it has several."""
        return rows

    @abstractmethod
    def _check_values(self, rows: Integers) -> None: ...

    @abstractmethod
    def sample(self, count: int, rng: np.random.Generator) -> Integers:
        """Solutions drawn uniformly, a row each."""

    @abstractmethod
    def parts(self) -> tuple[Part, ...]:
        """The stretches of a solution that vary by themselves, each with its moves."""

    def format(self, solutions: Integers) -> list[str]:
        """Each solution as a line of text."""
        return joined_numbers(solutions, " ")

    def parse(self, text: str) -> Integers:
        """The inverse of `format`, checked."""
        return self.checked(parse_integers(text, self.size))[0]

    def resembles(self, other: "Space") -> bool:
        """Whether the other's solutions mean the same here, if they are within bounds."""
        return self.size == other.size and self.heading == other.heading

    def to_data(self) -> dict[str, Any]:
        return {"kind": self.kind, "size": self.size}

    @classmethod
    def from_data(cls, data: Fields) -> "Space":
        return cls(data.count("size"))


class Permutation(Space):
    """The orders of 0 to `size` − 1."""

    kind, heading = "permutation", "Order"

    def parts(self) -> tuple[Part, ...]:
        return (order_part(self.size),)

    def format(self, solutions: Integers) -> list[str]:
        return format_orders(solutions)

    def parse(self, text: str) -> Integers:
        return parse_order(text, self.size)

    def _check_values(self, rows: Integers) -> None:
        wrong = (np.sort(rows, axis=1) != np.arange(self.size)).any(axis=1)
        if wrong.any():
            row = int(np.argmax(wrong))
            missing = np.setdiff1d(np.arange(self.size), rows[row])[0]
            raise InputError(
                f"solutions[{row}] lacks {missing}: "
                f"an order must list each of 0 to {self.size - 1} once."
            )

    def sample(self, count: int, rng: np.random.Generator) -> Integers:
        return rng.permuted(np.tile(np.arange(self.size, dtype=np.int64), (count, 1)), axis=1)


class Subset(Space):
    """Exactly `size` of the numbers 0 to `items` − 1. The function gets them in ascending order."""

    kind, heading = "subset", "Chosen"

    def __init__(self, items: int, size: int) -> None:
        super().__init__(size)
        self.items = _whole("the number of items", items)
        limits.check_count("items", self.items, limits.VARIABLES)
        if self.size > self.items:
            raise InputError(
                f"{self.size} of {self.items} items cannot be chosen. "
                "The number of items comes first."
            )

    def __repr__(self) -> str:
        return f"Subset({self.items}, {self.size})"

    def in_words(self) -> str:
        return f"{self.size} of {self.items} items"

    def parts(self) -> tuple[Part, ...]:
        return (subset_part(self.items, self.size),)

    def canonical(self, rows: Integers) -> Integers:
        return np.sort(rows, axis=1)

    def _check_values(self, rows: Integers) -> None:
        outside = (rows < 0) | (rows >= self.items)
        refuse_where(outside, "solutions", rows, f"the items run from 0 to {self.items - 1}")
        refuse_where(np.diff(rows) == 0, "solutions", rows, "that item is chosen twice")

    def sample(self, count: int, rng: np.random.Generator) -> Integers:
        rows = [rng.choice(self.items, self.size, replace=False) for _ in range(count)]
        return self.canonical(np.array(rows, np.int64).reshape(count, self.size))

    def to_data(self) -> dict[str, Any]:
        return {"kind": self.kind, "items": self.items, "size": self.size}

    @classmethod
    def from_data(cls, data: Fields) -> "Subset":
        return cls(data.count("items"), data.count("size"))


class Bounded(Space):
    """Variables that each have their own range."""

    low: Integers
    high: Integers

    def parse(self, text: str) -> Integers:
        values = parse_integers(text, self.size)
        outside = (values < self.low) | (values > self.high)
        if outside.any():
            k = int(np.argmax(outside))
            raise InputError(
                f"variable {k + 1} is {values[k]}, and must be from "
                f"{self.low[k]} to {self.high[k]}."
            )
        return values

    def _check_values(self, rows: Integers) -> None:
        outside = (rows < self.low) | (rows > self.high)
        refuse_where(outside, "solutions", rows, "that is outside the bounds of the variable")

    def sample(self, count: int, rng: np.random.Generator) -> Integers:
        return rng.integers(self.low, self.high, (count, self.size), endpoint=True)


class Binary(Bounded):
    """`size` variables that are each 0 or 1."""

    kind = "binary"

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self.low = np.zeros(self.size, np.int64)
        self.high = np.ones(self.size, np.int64)

    def parts(self) -> tuple[Part, ...]:
        return (bits_part(self.size),)


class Integer(Bounded):
    """Variables from `low` to `high`, both included.

    Each bound is a list with an entry a variable, or one number for all of them.
    """

    kind = "integer"

    def __init__(self, low: ArrayLike, high: ArrayLike) -> None:
        try:
            pair = np.broadcast_arrays(np.atleast_1d(low), np.atleast_1d(high))
        except ValueError:
            raise InputError("low and high must have the same length.") from None
        super().__init__(len(pair[0]))
        self.low, self.high = _bound("low", pair[0]), _bound("high", pair[1])
        refuse_where(self.low > self.high, "low", self.low, "that is above the upper bound")

    def __repr__(self) -> str:
        return f"Integer({self.low.tolist()}, {self.high.tolist()})"

    def parts(self) -> tuple[Part, ...]:
        return (integers_part(self.low, self.high),)

    def to_data(self) -> dict[str, Any]:
        return {"kind": self.kind, "low": self.low.tolist(), "high": self.high.tolist()}

    @classmethod
    def from_data(cls, data: Fields) -> "Integer":
        low = data.array("low", None, whole=True)
        return cls(low, data.array("high", len(low), whole=True))


class Choice(Bounded):
    """Variables that each take one of some options, numbered from 0, with no order among them.

    `options` is a count for each variable, or one count for all `size` of them.
    """

    kind = "choice"

    def __init__(self, options: ArrayLike, size: int | None = None) -> None:
        counts = _bound("options", options if np.iterable(options) else np.atleast_1d(options))
        super().__init__(len(counts) if size is None else size)
        if len(counts) not in (1, self.size):
            raise InputError(f"options has {len(counts)} counts, and the size is {self.size}.")
        wrong = (counts < 1) | (counts > limits.VARIABLES)
        refuse_where(wrong, "options", counts, f"a count is from 1 to {limits.VARIABLES:,}")
        self.options: Integers = np.resize(counts, self.size)
        self.low, self.high = np.zeros(self.size, np.int64), self.options - 1

    def __repr__(self) -> str:
        if np.ptp(self.options):
            return f"Choice({self.options.tolist()})"
        return f"Choice({self.options[0]}, size={self.size})"

    def parts(self) -> tuple[Part, ...]:
        return (choices_part(self.options),)

    def to_data(self) -> dict[str, Any]:
        return {"kind": self.kind, "options": self.options.tolist()}

    @classmethod
    def from_data(cls, data: Fields) -> "Choice":
        return cls(data.array("options", None, whole=True))


def _whole(name: str, value: Any) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be a whole number, and is {value!r}.") from None


def _bound(name: str, values: ArrayLike) -> Integers:
    bound = as_numbers(name, values, (None,))
    refuse_where(bound != np.rint(bound), name, bound, "a whole number is needed")
    refuse_where(abs(bound) > limits.VARIABLE, name, bound, f"the limit is ±{limits.VARIABLE:,}")
    return bound.astype(np.int64)

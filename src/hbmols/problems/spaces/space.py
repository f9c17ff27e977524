"""What every space answers, and what a kind of variable answers besides."""

import math
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from hbmols import limits
from hbmols.errors import InputError
from hbmols.fields import Fields
from hbmols.native.chance import Rng
from hbmols.native.state import Array, State
from hbmols.problems.integer_rows import joined_numbers
from hbmols.problems.numbers import Floats, Integers, as_numbers, refuse_where
from hbmols.problems.order_text import parse_integers

# Whose compiled routines `problems/parts.py` calls for a part.
ORDER, SUBSET, BOUNDED = range(3)
# What `advance` takes, besides 0 for the next solution.
FIRST, HIGHEST = 1, 2


class Scan(NamedTuple):
    """One way to fill a block with neighbours. It takes an anchor, and the number of a block."""

    blocks: int  # for each anchor
    complete: bool  # whether all its blocks together hold a neighbourhood, each neighbour once
    share: float  # how much of a random walk it deserves, until the search knows better
    anchors: range | None = None  # the default is every place of the solution


class Group(NamedTuple):
    """Features for the surrogate, such as "which item follows which"."""

    features: int
    # For each place, the number of a feature and its value. One of the two differs by row.
    encode: Callable[[Integers], tuple[Integers, Floats | Integers | float]]


class Parts(State):
    solution: Array
    rng: Rng
    firsts: Array  # [part], and last the size of the solution
    routines: Array  # [part]
    basic_moves: Array  # [part]
    part_at: Array  # [place]
    low: Array  # [place]
    high: Array


class Space(ABC):
    """The solutions of a problem: arrays of `size` integers."""

    size: int
    kind: ClassVar[str]  # in saved runs
    heading: ClassVar[str] = "Values"  # above a column of `format`

    def __init__(self, size: int) -> None:
        self.size = whole("the size", size)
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
    def parts(self) -> "tuple[Part, ...]":
        """The stretches of a solution that vary by themselves, each with its moves."""

    def count(self) -> float:
        """How many solutions there are. It may be infinite."""
        return math.prod(part.count() for part in self.parts())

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


class Part(Space):
    """Variables of one kind: a space by itself, or a stretch of a longer solution.

    Its methods work on a row for each of many solutions, and may change them.
    """

    low: Integers  # [place]
    high: Integers
    routines: ClassVar[int]
    move: int  # its basic move
    terms: ClassVar[Literal["pairs", "items", "values"]]  # of a function that is a sum over it

    def parts(self) -> "tuple[Part, ...]":
        return (self,)

    def joined(self, others: "Sequence[Part]") -> "Part | None":
        """It and others of its kind as one part, if that means the same."""
        return None

    @abstractmethod
    def scans(self) -> dict[int, Scan]:
        """By the style that its `propose` takes. The first makes the basic move."""

    @abstractmethod
    def neighbours(self) -> int:
        """About how many a solution has."""

    @abstractmethod
    def mutate(self, rows: Integers, rng: Generator) -> Integers:
        """Each row after one move. A move that is not possible leaves it as it is."""

    @abstractmethod
    def cross(self, rows: Integers, mates: Integers, rng: Generator) -> Integers:
        """Each row, with some of what its mate has."""

    @abstractmethod
    def every(self) -> Iterator[tuple[int, ...]]: ...

    @abstractmethod
    def features(self) -> dict[str, Group]: ...

    def distance(self, rows: Integers, row: Integers) -> Array:
        return (rows != row).sum(axis=1)

    def thin_out(self, rows: Integers, rng: Generator) -> Integers:
        """Uniform samples, made as varied as the points of a front are."""
        return rows

    def corners(self) -> Integers:
        """The lowest solution and the highest."""
        return np.array([self.low, self.high])


def whole(name: str, value: Any) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be a whole number, and is {value!r}.") from None

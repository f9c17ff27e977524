"""What a kind of variable answers for the searches."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, ClassVar, Literal, NamedTuple, cast

import numpy as np
from numpy.random import Generator

from hbmols.native.chance import Rng
from hbmols.native.state import Array, State
from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.spaces.space import Space

# Whose compiled routines `problems/parts.py` calls for a part.
ORDER, SUBSET, BOUNDED, ROUTES = range(4)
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
    entries: int = 0  # that `encode` gives for a row, if not one for each place


class Parts(State):
    solution: Array
    rng: Rng
    firsts: Array  # [part], and last the size of the solution
    routines: Array  # [part]
    basic_moves: Array  # [part]
    part_at: Array  # [place]
    low: Array  # [place]
    high: Array
    # Only with routes, by a part's first place plus a stop: where it is, and the stops that it has
    # lately stood beside, the latest first.
    places: Array
    partners: Array


class Part(Space):
    """Variables of one kind: a space by itself, or a stretch of a longer solution.

    Its methods work on a row for each of many solutions, and may change them.
    """

    low: Array  # [place]
    high: Array
    # What the terms of a function that is a sum over it belong to, if sums are sought.
    terms: ClassVar[Literal["pairs", "items", "values"] | None] = None
    numeric: ClassVar[bool] = False  # whether sums and differences of its rows make sense

    def parts(self) -> "tuple[Part, ...]":
        return (self,)

    def joined(self, others: "Sequence[Part]") -> "Part | None":
        """It and others of its kind as one part, if that means the same."""
        return None

    @abstractmethod
    def mutate(self, rows: Array, rng: Generator) -> Array:
        """Each row after one move. A move that is not possible leaves it as it is."""

    @abstractmethod
    def cross(self, rows: Array, mates: Array, rng: Generator) -> Array:
        """Each row, with some of what its mate has."""

    @abstractmethod
    def every(self) -> Iterator[tuple[Any, ...]]: ...

    def distance(self, rows: Integers, row: Integers) -> Array:
        return (rows != row).sum(axis=1)

    def thin_out(self, rows: Array, rng: Generator) -> Array:
        """Uniform samples, made as varied as the points of a front are."""
        return rows

    def corners(self) -> Array:
        """The lowest solution and the highest."""
        return np.array([self.low, self.high])

    def repaired(self, rows: Floats) -> Floats:
        """For a numeric kind: solutions near rows that arithmetic gave."""
        return rows

    def coordinates(self, rows: Array) -> Floats:
        """Points in the unit cube, which are near where solutions are alike."""
        return (rows - self.low) / np.where(self.high > self.low, self.high - self.low, 1)


class Discrete(Part):
    """A kind whose rows are integers, which compiled searches and the linear surrogate take."""

    routines: ClassVar[int]
    move: int  # its basic move

    @abstractmethod
    def scans(self) -> dict[int, Scan]:
        """By the style that its `propose` takes. The first makes the basic move."""

    @abstractmethod
    def neighbours(self) -> int:
        """About how many a solution has."""

    @abstractmethod
    def features(self) -> dict[str, Group]: ...


def discrete(parts: Iterable[Part]) -> list[Discrete]:
    """The parts, for a search that takes no reals."""
    found = list(parts)
    assert all(isinstance(part, Discrete) for part in found)
    return cast(list[Discrete], found)

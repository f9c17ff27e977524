"""A fixed number of items, out of more."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator

from hbmols import limits
from hbmols.errors import InputError
from hbmols.fields import Fields
from hbmols.native.chance import below
from hbmols.native.state import Array, compiled, inlined
from hbmols.problems import moves
from hbmols.problems.numbers import Integers, refuse_where
from hbmols.problems.spaces.part import (
    HIGHEST,
    SUBSET,
    Discrete,
    Group,
    Parts,
    Scan,
)
from hbmols.problems.spaces.space import Size, saved_size, whole


class Subset(Discrete):
    """Exactly `size` of the numbers 0 to `items` − 1. The function gets them in ascending order."""

    kind, heading, is_set = "subset", "Chosen", True
    routines, move, terms = SUBSET, moves.REPLACE, "items"

    def __init__(self, items: int, size: Size) -> None:
        super().__init__(size)
        self.items = whole("the number of items", items)
        limits.check_count("items", self.items, limits.VARIABLES)
        if self.size > self.items:
            raise InputError(
                f"{self.size} of {self.items} items cannot be chosen. "
                "The number of items comes first."
            )
        self.low = np.arange(self.size, dtype=np.int64)
        self.high = self.low + self.items - self.size

    def __repr__(self) -> str:
        return f"Subset({self.items}, {self._size_as_given})"

    def in_words(self) -> str:
        return f"{self.size} of {self.items} items"

    def canonical(self, rows: Integers) -> Integers:
        return np.sort(rows, axis=1)

    def _check_values(self, rows: Integers) -> None:
        outside = (rows < 0) | (rows >= self.items)
        refuse_where(outside, "solutions", rows, f"the items run from 0 to {self.items - 1}")
        refuse_where(np.diff(rows) == 0, "solutions", rows, "that item is chosen twice")

    def sample(self, count: int, rng: np.random.Generator) -> Integers:
        rows = [rng.choice(self.items, self.size, replace=False) for _ in range(count)]
        return self.canonical(np.array(rows, np.int64).reshape(count, self.size))

    def _fields(self) -> dict[str, Any]:
        return {"items": self.items, "size": self.size}

    @classmethod
    def from_data(cls, data: Fields) -> "Subset":
        return cls(data.count("items"), saved_size(data, data.count("size")))

    def count(self) -> float:
        count = math.comb(self.items, self.size)
        return float(count) if count.bit_length() < 1000 else math.inf

    def every(self) -> Iterator[tuple[int, ...]]:
        return itertools.combinations(range(self.items), self.size)

    def scans(self) -> dict[int, Scan]:
        return {0: Scan(max(1, self.items - self.size), True, 3)}

    def neighbours(self) -> int:
        return self.size * max(1, self.items - self.size)

    def mutate(self, rows: Integers, rng: Generator) -> Integers:
        each, (a, _) = np.arange(len(rows)), rng.integers(0, self.size, (2, len(rows)))
        if spare := self.items - self.size:
            number = rng.integers(0, spare, len(rows))
            rows[each, a] = number + (rows - self.low <= number[:, np.newaxis]).sum(axis=1)
        return np.sort(rows, axis=1)

    def cross(self, rows: Integers, mates: Integers, rng: Generator) -> Integers:
        both = np.sort(np.hstack([rows, mates]), axis=1)
        keys, twice = rng.random(both.shape), both[:, 1:] == both[:, :-1]
        keys[:, 1:][twice], keys[:, :-1][twice] = 2, -1  # what they share is kept, once
        return np.sort(
            np.take_along_axis(both, keys.argsort(axis=1)[:, : self.size], axis=1), axis=1
        )

    def features(self) -> dict[str, Group]:
        return {"item": Group(self.items, lambda rows: (rows, 1.0))}


@inlined
def shake(parts: Parts, first: int, stop: int, a: int) -> None:
    spare = parts.high[a] - parts.low[a]
    if spare:
        target = _replacing(parts.solution, first, stop, a, below(parts.rng, spare))
        moves.perform(parts.solution, moves.REPLACE, a, target)


@inlined
def randomise(parts: Parts, first: int, stop: int) -> None:
    """Selection sampling: an item is taken with the chance of places left to items left."""
    item = 0
    for place in range(first, stop):
        while below(parts.rng, parts.high[place] + stop - place - item) >= stop - place:
            item += 1
        parts.solution[place], item = item, item + 1


@inlined
def advance(parts: Parts, first: int, stop: int, restart: int) -> bool:
    subset = parts.solution
    for place in range(first, stop):
        top = subset[place + 1] - 1 if place + 1 < stop else parts.high[place]
        if not restart and subset[place] < top:
            subset[place] += 1
            return True
        subset[place] = parts.high[place] if restart == HIGHEST else parts.low[place]
    return False


@inlined
def propose(parts: Parts, first: int, stop: int, a: int, number: int) -> tuple[int, int, bool]:
    target = _replacing(parts.solution, first, stop, a, number)
    return moves.REPLACE, target, number < parts.high[a] - parts.low[a]


@compiled
def _replacing(subset: Array, first: int, stop: int, a: int, number: int) -> int:
    """The target of the move that replaces the item at place a by that one of those left out."""
    place = first
    while place < stop and subset[place] <= number + place - first:
        place += 1
    return moves.replacement(number + place - first, place - (place > a))

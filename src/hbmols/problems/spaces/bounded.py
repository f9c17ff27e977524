"""What integers, bits and choices share: each variable has its own range."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from hbmols import limits
from hbmols.errors import InputError
from hbmols.native.chance import below
from hbmols.native.state import inlined
from hbmols.problems import moves
from hbmols.problems.numbers import Integers, as_numbers, refuse_where
from hbmols.problems.spaces.part import (
    BOUNDED,
    HIGHEST,
    Discrete,
    Parts,
)

# The styles of a scan.
STEP, TRANSFER, RESET, OPTION, EXCHANGE = range(5)


class Bounded(Discrete):
    routines, move, terms = BOUNDED, moves.ASSIGN, "values"

    def parse(self, text: str) -> Integers:
        values = self.read(text)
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

    def count(self) -> float:
        return math.prod(map(float, (self.high - self.low + 1).tolist()))

    def every(self) -> Iterator[tuple[int, ...]]:
        return itertools.product(*map(range, self.low, self.high + 1))

    def neighbours(self) -> int:
        return self.size * (next(iter(self.scans().values())).blocks + 3)

    def cross(self, rows: Integers, mates: Integers, rng: Generator) -> Integers:
        draws = rng.integers(256, size=rows.shape, dtype=np.uint8)
        return np.where(draws < rng.integers(256, size=(len(rows), 1), dtype=np.uint8), mates, rows)


def whole_bound(name: str, values: ArrayLike) -> Integers:
    bound = as_numbers(name, values, (None,))
    refuse_where(bound != np.rint(bound), name, bound, "a whole number is needed")
    refuse_where(abs(bound) > limits.VARIABLE, name, bound, f"the limit is ±{limits.VARIABLE:,}")
    return bound.astype(np.int64)


@inlined
def shake(parts: Parts, a: int) -> None:
    if parts.high[a] > parts.low[a]:
        value = parts.low[a] + below(parts.rng, parts.high[a] - parts.low[a])
        parts.solution[a] = value + (value >= parts.solution[a])


@inlined
def randomise(parts: Parts, first: int, stop: int) -> None:
    for a in range(first, stop):
        parts.solution[a] = parts.low[a] + below(parts.rng, parts.high[a] - parts.low[a] + 1)


@inlined
def advance(parts: Parts, first: int, stop: int, restart: int) -> bool:
    for place in range(first, stop):
        if not restart and parts.solution[place] < parts.high[place]:
            parts.solution[place] += 1
            return True
        parts.solution[place] = parts.high[place] if restart == HIGHEST else parts.low[place]
    return False


@inlined
def propose(parts: Parts, first: int, style: int, a: int, number: int) -> tuple[int, int, bool]:
    solution, low, high, b = parts.solution, parts.low[a], parts.high[a], first + number
    if style == TRANSFER:
        return moves.TRANSFER, b, b != a and solution[a] > low and solution[b] < parts.high[b]
    if style == EXCHANGE:
        fits = solution[b] <= high and solution[a] <= parts.high[b]
        return moves.SWAP, b, b > a and solution[a] != solution[b] and fits
    if style == OPTION:
        value = number + (number >= solution[a])
    elif style == RESET:
        value = low + below(parts.rng, high - low + 1)
    elif high - low == 1:
        value = solution[a] if number else low + high - solution[a]
    else:
        value = solution[a] + (1 << (number >> 1)) * (1 - 2 * (number & 1))
    return moves.ASSIGN, value, low <= value <= high and value != solution[a]

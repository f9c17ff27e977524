"""Orders."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from hbmols.errors import InputError
from hbmols.native.chance import below, draw, uniform
from hbmols.native.state import Array, inlined
from hbmols.problems import moves
from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.order_text import format_orders, parse_order
from hbmols.problems.spaces.part import (
    ORDER,
    Discrete,
    Group,
    Parts,
    Scan,
)
from hbmols.problems.spaces.space import Size

# The styles of a scan. NEAR is added to draw a place close to the anchor.
INSERTION, SWAP, REVERSAL, NEAR = 0, 1, 2, 16
_STAGES = 5


class Permutation(Discrete):
    """The orders of 0 to `size` − 1."""

    kind, heading = "permutation", "Order"
    routines, move, terms = ORDER, moves.INSERT, "pairs"

    def __init__(self, size: Size) -> None:
        super().__init__(size)
        self.low, self.high = np.zeros(self.size, np.int64), np.full(self.size, self.size - 1)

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

    def count(self) -> float:
        return math.prod(map(float, range(1, self.size + 1)))

    def every(self) -> Iterator[tuple[int, ...]]:
        return itertools.permutations(range(self.size))

    def corners(self) -> Integers:
        return np.array([np.arange(self.size), np.arange(self.size)[::-1]])

    def coordinates(self, rows: Array) -> Floats:
        return rows.argsort(axis=1) / self.size

    def scans(self) -> dict[int, Scan]:
        styles, far, near = (
            (INSERTION, SWAP, REVERSAL),
            Scan(self.size, True, 1),
            Scan(1, False, 0.5),
        )
        return dict.fromkeys(styles, far) | {NEAR + style: near for style in styles}

    def neighbours(self) -> int:
        return self.size**2

    def mutate(self, rows: Integers, rng: Generator) -> Integers:
        """Swap the ends of a stretch, reverse it, or rotate it, which moves one item or a few."""
        count, size = rows.shape
        a, b = rng.integers(0, size, (2, count))
        far = np.asarray(1 + min(12, size) * rng.random(count) ** 2, np.int64)
        near = a + rng.choice((-1, 1), count) * far
        b = np.where((rng.random(count) < 0.25) & (near >= 0) & (near < size), near, b)
        low, high = np.minimum(a, b)[:, np.newaxis], np.maximum(a, b)[:, np.newaxis]
        style, place = rng.random((count, 1)), np.arange(size)
        turn = rng.choice((-3, -2, -1, -1, -1, -1, 1, 1, 1, 1, 2, 3), (count, 1))
        source = np.where(
            style < 0.5, low + (place - low + turn) % (high - low + 1), low + high - place
        )
        changed = np.where(
            style < 0.75, (low <= place) & (place <= high), (place == low) | (place == high)
        )
        return np.take_along_axis(rows, np.where(changed, source, place), axis=1)

    def cross(self, rows: Integers, mates: Integers, rng: Generator) -> Integers:
        """The items of a stretch take the order that they have in the mate."""
        count, size = rows.shape
        (low, high), place = np.sort(rng.integers(0, size, (2, count, 1)), axis=0), np.arange(size)
        ranks = np.take_along_axis(mates.argsort(axis=1), rows, axis=1)
        keys = np.where((low <= place) & (place <= high), low + ranks / size, place)
        return np.take_along_axis(rows, keys.argsort(axis=1), axis=1)

    def features(self) -> dict[str, Group]:
        size, place = self.size, np.arange(self.size)
        lateness, stage = np.linspace(-1, 1, size), place * _STAGES // size

        def neighbours(rows: Integers) -> tuple[Integers, float]:
            before = np.roll(rows, 1, axis=1)
            return np.minimum(rows, before) * size + np.maximum(rows, before), 1.0

        return {
            "neighbours": Group(size**2, neighbours),
            "successor": Group(size**2, lambda rows: (np.roll(rows, 1, axis=1) * size + rows, 1.0)),
            "lateness": Group(size, lambda rows: (rows, lateness)),
            "stage": Group(size * _STAGES, lambda rows: (rows * _STAGES + stage, 1.0)),
            "place": Group(size**2, lambda rows: (rows * size + place, 1.0)),
        }


@inlined
def shake(parts: Parts, first: int, stop: int, a: int) -> None:
    kind, size = parts.basic_moves[parts.part_at[a]], stop - first
    if size > 1:
        b = first + below(parts.rng, size)
        # Moving an item one place back is the same as moving the one before it forward.
        while b == a or (kind == moves.INSERT and b == a - 1):
            a, b = first + below(parts.rng, size), first + below(parts.rng, size)
        moves.perform(parts.solution, kind, a, b)


@inlined
def randomise(parts: Parts, first: int, stop: int) -> None:
    for place in range(first, stop):
        draw(parts.rng, parts.solution, place, stop)


@inlined
def advance(parts: Parts, first: int, stop: int, restart: int) -> bool:
    if not restart and next_order(parts.solution, first, stop):
        return True
    for place in range(first, stop):
        parts.solution[place] = place - first
    return False


@inlined
def next_order(order: Array, first: int, stop: int) -> bool:
    """Go to the next in lexicographic order, if there is one. Items may be equal."""
    pivot = larger = stop - 1
    while pivot > first and order[pivot - 1] >= order[pivot]:
        pivot -= 1
    if pivot == first:
        return False
    while order[larger] <= order[pivot - 1]:
        larger -= 1
    moves.perform(order, moves.SWAP, pivot - 1, larger)
    moves.perform(order, moves.REVERSE, pivot, stop - 1)
    return True


@inlined
def propose(
    parts: Parts, first: int, stop: int, style: int, a: int, number: int
) -> tuple[int, int, bool]:
    b, plain = first + number, style % NEAR
    kind = moves.INSERT if plain == INSERTION else moves.SWAP if plain == SWAP else moves.REVERSE
    if style >= NEAR:
        distance = 1 + int(min(12, stop - first) * uniform(parts.rng) ** 2)
        b = a + distance if below(parts.rng, 2) else a - distance
        return kind, b, first <= b < stop
    if style == INSERTION:
        return kind, b, b != a and b != a - 1
    return kind, b, b > a + style  # a shorter one is a move of the style before

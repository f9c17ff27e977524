"""Whole amounts within bounds, and bits, which are amounts from 0 to 1."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from hbmols.fields import Fields
from hbmols.problems.numbers import Floats, Integers, refuse_where
from hbmols.problems.spaces.bounded import RESET, STEP, TRANSFER, Bounded, whole_bound
from hbmols.problems.spaces.part import (
    Group,
    Part,
    Scan,
)
from hbmols.problems.spaces.space import Size, broadcast, saved_size

_LEVELS = 16


class Amounts(Bounded):
    def mutate(self, rows: Integers, rng: Generator) -> Integers:
        count, low, high = len(rows), self.low, self.high
        each, _, style = np.arange(count), rng.integers(0, self.size, (2, count)), rng.random(count)
        # As many moves go up as down, however few variables have room for that.
        up, down = _off_bound(rows, high, rng), _off_bound(rows, low, rng)
        a = np.where(rng.random(count) < 0.5, up, down)
        length = np.power((high - low)[a] + 1.0, rng.random(count) ** 1.5).astype(np.int64)
        trades = style < 0.4
        rows[each, up] = np.minimum(rows[each, up] + length * (trades | (a == up)), high[up])
        rows[each, down] = np.maximum(rows[each, down] - length * (trades | (a != up)), low[down])
        return rows

    def thin_out(self, rows: Integers, rng: Generator) -> Integers:
        """Uniform bits are half ones. Give each row its own share."""
        bias = rng.uniform(-0.8, 0.8, (len(rows), 1))
        pushed = rng.random(rows.shape) < abs(bias)
        return np.where(pushed, np.where(bias > 0, self.high, self.low), rows)

    def features(self) -> dict[str, Group]:
        size, place, low, span = self.size, np.arange(self.size), self.low, self.high - self.low
        unit = 1 / np.maximum(span, 1)
        groups = {
            "amount": Group(size, lambda rows: (place, (rows - low) * unit)),
            "total": Group(1, lambda rows: (0 * place, (rows - low) * unit)),
        }
        if span.max() > 1:
            groups["square"] = Group(size, lambda rows: (place, (2 * (rows - low) * unit - 1) ** 2))
            groups["level"] = Group(
                size * _LEVELS,
                lambda rows: (place * _LEVELS + (rows - low) * _LEVELS // (span + 1), 1.0),
            )
        return groups


class Binary(Amounts):
    """`size` variables that are each 0 or 1."""

    kind = "binary"

    def __init__(self, size: Size) -> None:
        super().__init__(size)
        self.low = np.zeros(self.size, np.int64)
        self.high = np.ones(self.size, np.int64)

    def joined(self, others: Sequence[Part]) -> Part:
        return Binary(sum(part.size for part in (self, *others)))

    def scans(self) -> dict[int, Scan]:
        return {STEP: Scan(1, True, 1), TRANSFER: Scan(self.size, True, 1)}


class Integer(Amounts):
    """Variables from `low` to `high`, both included.

    Each bound is an array with an entry a variable, or one number for all `size` of them.
    """

    kind, numeric = "integer", True

    def __init__(self, low: ArrayLike, high: ArrayLike, size: Size | None = None) -> None:
        size, (low, high) = broadcast(size, "bounds", low=low, high=high)
        super().__init__(size)
        self.low, self.high = whole_bound("low", low), whole_bound("high", high)
        refuse_where(self.low > self.high, "low", self.low, "that is above the upper bound")

    def __repr__(self) -> str:
        return f"Integer({self.argument(self.low).tolist()}, {self.argument(self.high).tolist()})"

    def _fields(self) -> dict[str, Any]:
        return {"low": self.low.tolist(), "high": self.high.tolist()}

    @classmethod
    def from_data(cls, data: Fields) -> "Integer":
        low = data.array("low", None, whole=True)
        high, size = data.array("high", len(low), whole=True), saved_size(data, len(low))
        return cls(low.reshape(size), high.reshape(size))

    def joined(self, others: Sequence[Part]) -> Part:
        return Integer(*np.hstack([part.corners() for part in (self, *others)]))

    def repaired(self, rows: Floats) -> Floats:
        return np.rint(rows).clip(self.low, self.high)

    def scans(self) -> dict[int, Scan]:
        steps = 2 * max(1, int((self.high - self.low).max()).bit_length())
        scans = {STEP: Scan(steps, True, 2), RESET: Scan(1, False, 1)}
        return scans | {TRANSFER: Scan(self.size, True, 1)}


def _off_bound(rows: Integers, bound: Integers, rng: Generator) -> Integers:
    """For each row, a random place that is not at its bound, if it has one."""
    each, places = np.arange(len(rows)), rng.integers(0, len(bound), (len(rows), 4))
    room = rows[each[:, np.newaxis], places] != bound[places]
    chosen, unlucky = places[each, room.argmax(axis=1)], ~room.any(axis=1)
    room = rows[unlucky] != bound
    chosen[unlucky] = (rng.random(room.shape, np.float32) + room).argmax(axis=1)
    return chosen

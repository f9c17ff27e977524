"""Reals that sum to 1."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator

from hbmols.errors import InputError
from hbmols.fields import Fields
from hbmols.native.state import Array
from hbmols.problems.numbers import Floats, refuse_where
from hbmols.problems.spaces.real import Reals, step_lengths
from hbmols.problems.spaces.space import Size, saved_size, whole

# How far off 1 the sum of shares that a user gives may be.
_TOLERANCE = 1e-6


class Shares(Reals):
    """`size` reals from 0 up that sum to 1, of which `at_most` are not 0."""

    kind, heading = "shares", "Shares"

    def __init__(self, size: Size, at_most: int | None = None) -> None:
        super().__init__(size)
        self.at_most = self.size if at_most is None else min(whole("at_most", at_most), self.size)
        if self.at_most < 1:
            raise InputError(f"at_most is {at_most}, and shares that sum to 1 need at least 1.")
        self.low, self.high = np.zeros(self.size), np.ones(self.size)

    def __repr__(self) -> str:
        limit = f", at_most={self.at_most}" if self.at_most < self.size else ""
        return f"Shares({self._size_as_given}{limit})"

    def in_words(self) -> str:
        limit = f", at most {self.at_most} in use" if self.at_most < self.size else ""
        return f"{self.size} share{'s' * (self.size > 1)}{limit}"

    def _check_values(self, rows: Array) -> None:
        refuse_where(rows < 0, "solutions", rows, "a share cannot be negative")
        sums, used = rows.sum(axis=1), np.count_nonzero(rows, axis=1)
        refuse_where(abs(sums - 1) > _TOLERANCE, "the sum of solutions", sums, "it must be 1")
        cause = f"the limit is {self.at_most}"
        refuse_where(used > self.at_most, "the number of shares above 0 in solutions", used, cause)

    def _fields(self) -> dict[str, Any]:
        return {"size": self.size, "at_most": self.at_most}

    @classmethod
    def from_data(cls, data: Fields) -> "Shares":
        return cls(saved_size(data, data.count("size")), data.count("at_most"))

    def count(self) -> float:
        return math.inf if self.at_most > 1 else float(self.size)

    def every(self) -> Iterator[tuple[Any, ...]]:
        return (tuple(np.eye(1, self.size, place)[0]) for place in range(self.size))

    def corners(self) -> Array:
        return np.vstack([np.eye(1, self.size), np.eye(1, self.size, self.size - 1)])

    def sample(self, count: int, rng: Generator) -> Array:
        rows = rng.exponential(size=(count, self.size))
        rows[:, self.at_most :] = 0
        return self.repaired(rng.permuted(rows, axis=1))

    def thin_out(self, rows: Array, rng: Generator) -> Array:
        """Uniform shares are all small. Let a few take most in some rows."""
        return self.repaired(rows ** rng.uniform(1, 4, (len(rows), 1)))

    def repaired(self, rows: Floats) -> Floats:
        """The largest stay, in their proportions."""
        rows = np.maximum(rows, 0) + 0.0
        if (dropped := self.size - self.at_most) > 0:
            np.put_along_axis(rows, rows.argpartition(dropped - 1, axis=1)[:, :dropped], 0, axis=1)
        rows[~rows.any(axis=1), 0] = 1
        return rows / rows.sum(axis=1, keepdims=True)

    def mutate(self, rows: Array, rng: Generator) -> Array:
        """One that is in use gives another some or all of its share."""
        count, each, used = len(rows), np.arange(len(rows)), rows > 0
        giver = (rng.random(rows.shape) + used).argmax(axis=1)
        keys = rng.random(rows.shape) + used * (rng.random((count, 1)) < 0.5)
        keys[each, giver] = -1
        taker = keys.argmax(axis=1)
        full = ~used[each, taker] & (used.sum(axis=1) >= self.at_most)
        some = np.minimum(rows[each, giver], step_lengths(count, rng) * rng.random(count))
        amount = np.where(full | (rng.random(count) < 0.15), rows[each, giver], some)
        rows[each, giver] -= amount
        rows[each, taker] += amount
        return self.repaired(rows)

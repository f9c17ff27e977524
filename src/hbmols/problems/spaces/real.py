"""Real variables within bounds."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from hbmols import limits
from hbmols.errors import InputError, quoted
from hbmols.fields import Fields
from hbmols.native.state import Array
from hbmols.problems.numbers import Floats, as_numbers, refuse_where
from hbmols.problems.spaces.part import Part
from hbmols.problems.spaces.space import Size, broadcast, saved_size

# A step is a variable's range times 10 to a power, most often near the first of these.
_LONGEST_STEP, _SHORTEST_STEP = -0.3, -3.5
# This share of the moves draws the variable anew, since a step seldom reaches a far valley.
_RESET_SHARE = 0.25
# A range must hold so many floats that no search runs out of them.
_FEWEST_FLOATS = 1e6


class Reals(Part):
    """What `Real` and `Shares` have in common."""

    dtype, numeric = np.float64, True

    def cross(self, rows: Array, mates: Array, rng: Generator) -> Array:
        taken = rng.random(rows.shape) < rng.random((len(rows), 1))
        return self.repaired(np.where(taken, mates, rows))

    def _spelled(self, lines: Array) -> list[str]:
        """The shortest text that reads back as the same number."""
        return [" ".join(repr(x).removesuffix(".0") for x in line) for line in lines.tolist()]

    def read(self, text: str) -> Array:
        values = []
        for word in re.findall(r"[^\s,/\[\]]+", text):
            try:
                values.append(float(word))
            except ValueError:
                raise InputError(f"{quoted(word)} in the solution is not a number.") from None
        return np.array(values)


def step_lengths(count: int, rng: Generator) -> Floats:
    """As shares of a range, of all magnitudes."""
    return 10 ** (_LONGEST_STEP + (_SHORTEST_STEP - _LONGEST_STEP) * rng.random(count) ** 2)


class Real(Reals):
    """Real variables from `low` to `high`, both included.

    Each bound is an array with an entry a variable, or one number for all `size` of them.
    """

    kind = "real"

    def __init__(self, low: ArrayLike, high: ArrayLike, size: Size | None = None) -> None:
        size, (low, high) = broadcast(size, "bounds", low=low, high=high)
        super().__init__(size)
        self.low, self.high = _bound("low", low), _bound("high", high)
        refuse_where(self.low > self.high, "low", self.low, "that is above the upper bound")
        span = self.high - self.low
        narrow = (span > 0) & (span < _FEWEST_FLOATS * np.spacing(abs(self.high)))
        cause = "too few floats lie between the bounds. Search an offset from that value instead"
        refuse_where(narrow, "low", self.low, cause)

    def __repr__(self) -> str:
        return f"Real({self.argument(self.low).tolist()}, {self.argument(self.high).tolist()})"

    def _check_values(self, rows: Array) -> None:
        outside = (rows < self.low) | (rows > self.high)
        refuse_where(outside, "solutions", rows, "that is outside the bounds of the variable")

    def _fields(self) -> dict[str, Any]:
        return {"low": self.low.tolist(), "high": self.high.tolist()}

    @classmethod
    def from_data(cls, data: Fields) -> "Real":
        low = data.array("low", None)
        size = saved_size(data, len(low))
        return cls(low.reshape(size), data.array("high", len(low)).reshape(size))

    def joined(self, others: Sequence[Part]) -> Part:
        return Real(*np.hstack([part.corners() for part in (self, *others)]))

    def count(self) -> float:
        return math.inf if (self.high > self.low).any() else 1.0

    def every(self) -> Iterator[tuple[Any, ...]]:
        yield tuple(self.low)

    def sample(self, count: int, rng: Generator) -> Array:
        return self.repaired(rng.uniform(self.low, self.high, (count, self.size)))

    def repaired(self, rows: Floats) -> Floats:
        return rows.clip(self.low, self.high) + 0.0

    def mutate(self, rows: Array, rng: Generator) -> Array:
        count, a = len(rows), rng.integers(0, self.size, len(rows))
        steps = step_lengths(count, rng) * rng.standard_normal(count)
        each, low, high = np.arange(count), self.low[a], self.high[a]
        stepped, reset = rows[each, a] + steps * (high - low), rng.random(count) < _RESET_SHARE
        rows[each, a] = np.where(reset, rng.uniform(low, high), stepped)
        return self.repaired(rows)


def _bound(name: str, values: ArrayLike) -> Floats:
    bound = as_numbers(name, values, (None,)) + 0.0
    cause = f"a bound must be a number within ±{limits.MAGNITUDE:g}"
    refuse_where(~(abs(bound) <= limits.MAGNITUDE), name, bound, cause)
    return bound

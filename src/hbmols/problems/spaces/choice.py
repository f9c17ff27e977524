"""Options with no order among them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from hbmols import limits
from hbmols.fields import Fields
from hbmols.native.state import Array
from hbmols.problems.numbers import Floats, Integers, refuse_where
from hbmols.problems.spaces.bounded import EXCHANGE, OPTION, Bounded, whole_bound
from hbmols.problems.spaces.part import (
    Group,
    Part,
    Scan,
)
from hbmols.problems.spaces.space import Size, broadcast, saved_size

_MOST_AXES = 12


class Choice(Bounded):
    """Variables that each take one of some options, numbered from 0, with no order among them.

    `options` is a count for each variable, or one count for all `size` of them. To choose among
    given numbers or texts, use `Values`.
    """

    kind = "choice"

    def __init__(self, options: ArrayLike, size: Size | None = None) -> None:
        size, (options,) = broadcast(size, "counts", options=options)
        super().__init__(size)
        counts = whole_bound("options", options)
        wrong = (counts < 1) | (counts > limits.VARIABLES)
        refuse_where(wrong, "options", counts, f"a count is from 1 to {limits.VARIABLES:,}")
        self.options: Integers = counts
        self.low, self.high = np.zeros(self.size, np.int64), self.options - 1

    def __repr__(self) -> str:
        if np.ptp(self.options):
            counts = self.argument(self.options).tolist()
            return f"Choice({counts}: counts of options; for these as values, use Values)"
        return f"Choice({self.options[0]}, size={self._size_as_given})"

    def _fields(self) -> dict[str, Any]:
        return {"options": self.options.tolist()}

    @classmethod
    def from_data(cls, data: Fields) -> "Choice":
        options = data.array("options", None, whole=True)
        return cls(options.reshape(saved_size(data, len(options))))

    def joined(self, others: Sequence[Part]) -> Part:
        return Choice(np.concatenate([part.high + 1 for part in (self, *others)]))

    def coordinates(self, rows: Array) -> Floats:
        """A few options each get an axis, so that none lies between two others."""
        if (most := self.options.max()) > _MOST_AXES:
            return super().coordinates(rows)
        return 0.5 * (rows[..., np.newaxis] == np.arange(most)).reshape(len(rows), self.size * most)

    def scans(self) -> dict[int, Scan]:
        others = max(1, int(self.high.max()))
        return {OPTION: Scan(others, True, 2), EXCHANGE: Scan(self.size, True, 1)}

    def mutate(self, rows: Integers, rng: Generator) -> Integers:
        count, size = rows.shape
        each, (a, b) = np.arange(count), rng.integers(0, size, (2, count))
        style, span = rng.random(count), self.high
        first, second = rows[each, a], rows[each, b]
        swaps = (style < 0.3) & (first != second) & (first <= span[b]) & (second <= span[a])
        other = (first + 1 + (rng.random(count) * span[a]).astype(np.int64)) % (span[a] + 1)
        rows[each, b] = np.where(swaps, first, second)
        rows[each, a] = np.where(swaps, second, other)
        return rows

    def features(self) -> dict[str, Group]:
        size, place, most = self.size, np.arange(self.size), self.options.max()
        return {
            "option": Group(size * most, lambda rows: (place * most + rows, 1.0)),
            "uses": Group(most, lambda rows: (rows, 1.0)),
        }

"""Solutions as sparse vectors, in which many objectives are roughly linear.

Features come in groups, such as "which item follows which". The surrogate learns which groups
matter.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.spaces.part import (
    Group,
    Part,
    discrete,
)
from hbmols.search.guided.variation import stretches

# Past this many in a group, features share their numbers.
_LARGEST_GROUP = 2**17 - 1


class Features:
    def __init__(self, parts: Sequence[Part]) -> None:
        pieces, places = zip(*stretches(parts), strict=True)
        pairs = zip(discrete(pieces), places, strict=True)
        named = [(*item, at) for part, at in pairs for item in part.features().items()]
        self._groups = [(group, places) for _, group, places in named]
        counts = [min(int(group.features), _LARGEST_GROUP) for group, _ in self._groups]
        self._firsts = np.cumsum([0, *counts])
        self.count = int(self._firsts[-1])
        self.per_solution = sum(group.entries or len(at) for group, at in self._groups)
        # Parts pool their groups of one name.
        self.group_of = np.repeat(
            np.unique([name for name, _, _ in named], return_inverse=True)[1], counts
        )

    def weigh(self, solutions: Integers, weights: Floats) -> Floats:
        """The same as `self.of(solutions) @ weights`, and quicker."""
        total, taken = np.zeros((len(solutions), weights.shape[1])), None
        for (group, places), first in zip(self._groups, self._firsts, strict=False):
            if places is not taken:
                rows, taken = solutions[:, places], places
            number, values = self._encoded(group, rows)
            if number.ndim == 1:
                total += values @ weights[first + number]
            else:
                each = np.broadcast_to(values, number.shape[1])
                total += each @ weights[first:].take(number, axis=0)
        return total

    @staticmethod
    def _encoded(group: Group, rows: Integers) -> tuple[Integers, Any]:
        number, values = group.encode(rows)
        return number % _LARGEST_GROUP if group.features > _LARGEST_GROUP else number, values

    def of(self, solutions: Integers) -> sparse.csr_array:
        shape = len(solutions), self.per_solution
        numbers, values, at = np.empty(shape, np.int32), np.empty(shape), 0
        for (group, places), first in zip(self._groups, self._firsts, strict=False):
            columns = slice(at, at := at + (group.entries or len(places)))
            number, values[:, columns] = self._encoded(group, solutions[:, places])
            numbers[:, columns] = first + number
        starts = np.arange(len(solutions) + 1, dtype=np.int32) * self.per_solution
        return sparse.csr_array(
            (values.ravel(), numbers.ravel(), starts), (len(solutions), self.count)
        )

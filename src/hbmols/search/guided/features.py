"""Solutions as sparse vectors, in which many objectives are roughly linear.

Features come in groups, such as "which item follows which". The surrogate learns which groups
matter.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from hbmols.problems import moves
from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.parts import OPTION, Part
from hbmols.search.guided.variation import stretches

# Past this many in a group, features share their numbers.
_LARGEST_GROUP = 2**17 - 1
_LEVELS, _STAGES = 16, 5


class _Group(NamedTuple):
    features: int
    # For each place, the number of a feature and its value. One of the two differs by row.
    encode: Callable[[Integers], tuple[Integers, Floats | Integers | float]]


def _groups_of(part: Part) -> dict[str, _Group]:
    size, place, span = len(part.low), np.arange(len(part.low)), part.high - part.low
    if part.move == moves.REPLACE:
        return {"item": _Group(part.high[-1] + 1, lambda rows: (rows, 1.0))}
    if part.move != moves.ASSIGN:
        lateness, stage = np.linspace(-1, 1, size), place * _STAGES // size

        def neighbours(rows: Integers) -> tuple[Integers, float]:
            before = np.roll(rows, 1, axis=1)
            return np.minimum(rows, before) * size + np.maximum(rows, before), 1.0

        return {
            "neighbours": _Group(size**2, neighbours),
            "successor": _Group(
                size**2, lambda rows: (np.roll(rows, 1, axis=1) * size + rows, 1.0)
            ),
            "lateness": _Group(size, lambda rows: (rows, lateness)),
            "stage": _Group(size * _STAGES, lambda rows: (rows * _STAGES + stage, 1.0)),
            "place": _Group(size**2, lambda rows: (rows * size + place, 1.0)),
        }
    if OPTION in part.scans:
        most = span.max() + 1
        return {
            "option": _Group(size * most, lambda rows: (place * most + rows, 1.0)),
            "uses": _Group(most, lambda rows: (rows, 1.0)),
        }
    unit = 1 / np.maximum(span, 1)
    groups = {
        "amount": _Group(size, lambda rows: (place, (rows - part.low) * unit)),
        "total": _Group(1, lambda rows: (0 * place, (rows - part.low) * unit)),
    }
    if span.max() > 1:
        groups["square"] = _Group(
            size, lambda rows: (place, (2 * (rows - part.low) * unit - 1) ** 2)
        )
        groups["level"] = _Group(
            size * _LEVELS,
            lambda rows: (place * _LEVELS + (rows - part.low) * _LEVELS // (span + 1), 1.0),
        )
    return groups


class Features:
    def __init__(self, parts: Sequence[Part]) -> None:
        named = [(*item, at) for part, at in stretches(parts) for item in _groups_of(part).items()]
        self._groups = [(group, places) for _, group, places in named]
        counts = [min(int(group.features), _LARGEST_GROUP) for group, _ in self._groups]
        self._firsts = np.cumsum([0, *counts])
        self.count = int(self._firsts[-1])
        self.per_solution = sum(len(places) for _, places in self._groups)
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
                each = np.broadcast_to(values, len(places))
                total += each @ weights[first:].take(number, axis=0)
        return total

    @staticmethod
    def _encoded(group: _Group, rows: Integers) -> tuple[Integers, Any]:
        number, values = group.encode(rows)
        return number % _LARGEST_GROUP if group.features > _LARGEST_GROUP else number, values

    def of(self, solutions: Integers) -> sparse.csr_array:
        shape = len(solutions), self.per_solution
        numbers, values, at = np.empty(shape, np.int32), np.empty(shape), 0
        for (group, places), first in zip(self._groups, self._firsts, strict=False):
            columns = slice(at, at := at + len(places))
            number, values[:, columns] = self._encoded(group, solutions[:, places])
            numbers[:, columns] = first + number
        starts = np.arange(len(solutions) + 1, dtype=np.int32) * self.per_solution
        return sparse.csr_array(
            (values.ravel(), numbers.ravel(), starts), (len(solutions), self.count)
        )

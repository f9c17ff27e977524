"""Random moves and crossovers of many solutions at once, and the list of all solutions."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.random import Generator

from hbmols.native.state import Array
from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.spaces.part import Part

_SHORT = 4


def stretches(parts: Sequence[Part]) -> list[tuple[Part, Integers]]:
    """Each part with its places. Short ones of a kind count as one, which spares NumPy calls."""
    groups: dict[object, list[tuple[Part, Integers]]] = {}
    for part, end in zip(parts, np.cumsum([part.size for part in parts]), strict=True):
        key = type(part) if part.size < _SHORT and part.joined([]) else end
        groups.setdefault(key, []).append((part, np.arange(end - part.size, end)))
    found = []
    for group in groups.values():
        (first, *others), places = zip(*group, strict=True)
        found.append((first.joined(others) if others else first, np.concatenate(places)))
    return found


class Variation:
    def __init__(self, parts: Sequence[Part], rng: Generator) -> None:
        self._stretches, self._rng = stretches(parts), rng
        self._ends = np.cumsum([len(places) for _, places in self._stretches])
        self._back = np.concatenate([places for _, places in self._stretches]).argsort()

    def mutate(self, rows: Array) -> Array:
        if len(self._stretches) == 1:
            return self._stretches[0][0].mutate(rows.copy(), self._rng)
        rows, draws = rows.copy(), self._rng.integers(0, self._ends[-1], len(rows))
        which = np.searchsorted(self._ends, draws, "right")
        for index in np.unique(which):
            (part, places), chosen = self._stretches[index], np.flatnonzero(which == index)
            cells = np.ix_(chosen, places)
            rows[cells] = part.mutate(_own(part, rows[cells]), self._rng)
        return rows

    def cross(self, rows: Array, mates: Array) -> Array:
        crossed = [
            part.cross(_own(part, rows[:, at]), _own(part, mates[:, at]), self._rng)
            for part, at in self._stretches
        ]
        return np.hstack(crossed)[:, self._back]

    def thin_out(self, rows: Array) -> Array:
        for part, at in self._stretches:
            rows[:, at] = part.thin_out(_own(part, rows[:, at]), self._rng)
        return rows

    def repaired(self, rows: Floats) -> Floats:
        for part, at in self._stretches:
            rows[:, at] = part.repaired(rows[:, at])
        return rows

    def coordinates(self, rows: Array) -> Floats:
        return np.hstack(
            [part.coordinates(_own(part, rows[:, at])) for part, at in self._stretches]
        )

    def distance(self, rows: Integers, row: Integers) -> Array:
        return np.sum([part.distance(rows[:, at], row[at]) for part, at in self._stretches], axis=0)

    def corners(self) -> Array:
        return np.hstack([part.corners() for part, _ in self._stretches])[:, self._back]


def _own(part: Part, columns: Array) -> Array:
    """Beside reals, integers are held as floats."""
    return columns.astype(part.dtype, copy=False)


def every_solution(parts: Sequence[Part]) -> Iterator[tuple[float, ...]]:
    if len(parts) == 1:
        return parts[0].every()
    return (sum(pieces, ()) for pieces in itertools.product(*(p.every() for p in parts)))

"""Random moves and crossovers of many solutions at once, and the list of all solutions."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.random import Generator

from hbmols.problems import moves
from hbmols.problems.numbers import Integers
from hbmols.problems.parts import OPTION, Part

_SHORT = 4


def stretches(parts: Sequence[Part]) -> list[tuple[Part, Integers]]:
    """Each part with its places. Short ones of a kind count as one, which spares NumPy calls."""
    groups: dict[object, list[tuple[Part, Integers]]] = {}
    for part, end in zip(parts, np.cumsum([len(part.low) for part in parts]), strict=True):
        short = part.move == moves.ASSIGN and len(part.low) < _SHORT
        key = tuple(part.scans) if short else end
        groups.setdefault(key, []).append((part, np.arange(end - len(part.low), end)))
    found = []
    for group in groups.values():
        low, high, places = map(
            np.concatenate, zip(*((p.low, p.high, at) for p, at in group), strict=True)
        )
        found.append((group[0][0]._replace(low=low, high=high), places))
    return found


class Variation:
    def __init__(self, parts: Sequence[Part], rng: Generator) -> None:
        self._stretches, self._rng = stretches(parts), rng
        self._ends = np.cumsum([len(places) for _, places in self._stretches])
        self._back = np.concatenate([places for _, places in self._stretches]).argsort()

    def mutate(self, rows: Integers) -> Integers:
        """Each row after one move. A move that is not possible leaves it as it is."""
        if len(self._stretches) == 1:
            return _mutate(self._stretches[0][0], rows.copy(), self._rng)
        rows = rows.copy()
        which = np.searchsorted(
            self._ends, self._rng.integers(0, self._ends[-1], len(rows)), "right"
        )
        for index in np.unique(which):
            (part, places), chosen = self._stretches[index], np.flatnonzero(which == index)
            cells = np.ix_(chosen, places)
            rows[cells] = _mutate(part, rows[cells], self._rng)
        return rows

    def cross(self, rows: Integers, mates: Integers) -> Integers:
        """Each row, with some of what its mate has."""
        return np.hstack(
            [_cross(part, rows[:, at], mates[:, at], self._rng) for part, at in self._stretches]
        )[:, self._back]

    def thin_out(self, rows: Integers) -> Integers:
        """Uniform bits are half ones. Give each row its own share, as the front's points have."""
        for part, places in self._stretches:
            if part.move == moves.ASSIGN and OPTION not in part.scans:
                bias = self._rng.uniform(-0.8, 0.8, (len(rows), 1))
                pushed = self._rng.random(rows[:, places].shape) < abs(bias)
                bound = np.where(bias > 0, part.high, part.low)
                rows[:, places] = np.where(pushed, bound, rows[:, places])
        return rows

    def corners(self) -> Integers:
        """The lowest solution and the highest."""
        pairs = (
            (part.low, part.high)
            if part.move in (moves.ASSIGN, moves.REPLACE)
            else (np.arange(len(part.low)), np.arange(len(part.low))[::-1])
            for part, _ in self._stretches
        )
        return np.hstack([np.array(pair) for pair in pairs])[:, self._back]


def _mutate(part: Part, rows: Integers, rng: Generator) -> Integers:
    count, size = rows.shape
    each, (a, b) = np.arange(count), rng.integers(0, size, (2, count))
    if part.move == moves.REPLACE:
        if spare := part.high[0]:
            number = rng.integers(0, spare, count)
            rows[each, a] = number + (rows - part.low <= number[:, np.newaxis]).sum(axis=1)
        return np.sort(rows, axis=1)
    if part.move != moves.ASSIGN:
        return _reorder(rows, a, b, rng)
    style, span = rng.random(count), part.high - part.low
    if OPTION in part.scans:
        first, second = rows[each, a], rows[each, b]
        swaps = (style < 0.3) & (first != second) & (first <= span[b]) & (second <= span[a])
        other = (first + 1 + (rng.random(count) * span[a]).astype(np.int64)) % (span[a] + 1)
        rows[each, b] = np.where(swaps, first, second)
        rows[each, a] = np.where(swaps, second, other)
        return rows
    # As many moves go up as down, however few variables have room for that.
    up, down = _off_bound(rows, part.high, rng), _off_bound(rows, part.low, rng)
    a = np.where(rng.random(count) < 0.5, up, down)
    length = np.power(span[a] + 1.0, rng.random(count) ** 1.5).astype(np.int64)
    trades = style < 0.4
    rows[each, up] = np.minimum(rows[each, up] + length * (trades | (a == up)), part.high[up])
    rows[each, down] = np.maximum(rows[each, down] - length * (trades | (a != up)), part.low[down])
    return rows


def _off_bound(rows: Integers, bound: Integers, rng: Generator) -> Integers:
    """For each row, a random place that is not at its bound, if it has one."""
    each, places = np.arange(len(rows)), rng.integers(0, len(bound), (len(rows), 4))
    room = rows[each[:, np.newaxis], places] != bound[places]
    chosen, unlucky = places[each, room.argmax(axis=1)], ~room.any(axis=1)
    room = rows[unlucky] != bound
    chosen[unlucky] = (rng.random(room.shape, np.float32) + room).argmax(axis=1)
    return chosen


def _reorder(rows: Integers, a: Integers, b: Integers, rng: Generator) -> Integers:
    """Swap the ends of a stretch, reverse it, or rotate it, which moves one item or a few."""
    count, size = rows.shape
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


def _cross(part: Part, rows: Integers, mates: Integers, rng: Generator) -> Integers:
    count, size = rows.shape
    if part.move == moves.ASSIGN:
        return np.where(
            rng.integers(256, size=rows.shape, dtype=np.uint8)
            < rng.integers(256, size=(count, 1), dtype=np.uint8),
            mates,
            rows,
        )
    if part.move == moves.REPLACE:
        both = np.sort(np.hstack([rows, mates]), axis=1)
        keys, twice = rng.random(both.shape), both[:, 1:] == both[:, :-1]
        keys[:, 1:][twice], keys[:, :-1][twice] = 2, -1  # what they share is kept, once
        return np.sort(np.take_along_axis(both, keys.argsort(axis=1)[:, :size], axis=1), axis=1)
    # The items of a stretch take the order that they have in the mate.
    (low, high), place = np.sort(rng.integers(0, size, (2, count, 1)), axis=0), np.arange(size)
    ranks = np.take_along_axis(mates.argsort(axis=1), rows, axis=1)
    keys = np.where((low <= place) & (place <= high), low + ranks / size, place)
    return np.take_along_axis(rows, keys.argsort(axis=1), axis=1)


def every_solution(parts: Sequence[Part]) -> Iterator[tuple[int, ...]]:
    if len(parts) == 1:
        return _every(parts[0])
    return (sum(pieces, ()) for pieces in itertools.product(*map(_every, parts)))


def _every(part: Part) -> Iterator[tuple[int, ...]]:
    if part.move == moves.ASSIGN:
        return itertools.product(*map(range, part.low, part.high + 1))
    if part.move == moves.REPLACE:
        return itertools.combinations(range(part.high[-1] + 1), len(part.low))
    return itertools.permutations(range(len(part.low)))

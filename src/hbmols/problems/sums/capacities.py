"""Finds rows that fill up as variables rise, from the total or the worst of their excesses."""

import bisect
from collections.abc import Callable

import numpy as np

from hbmols.native.state import Array
from hbmols.problems.sums.gradients import Gradients
from hbmols.problems.sums.options import Options
from hbmols.problems.sums.prober import NoSum, Reason, agree, is_additive
from hbmols.problems.sums.program import Rows, holds, joined

# The rows are complete after so many fillings in a row that the function allows too.
_FILLINGS = 40
_TRIALS = 6
# Pieces to try in search of one row, and such searches that may fail besides one for each row.
_MOST_ATTEMPTS, _MOST_MISSES = 8, 1


def border(options: Options, order: Array, is_beyond: Callable[[Array], bool]) -> Array:
    """Raise the variables in that order. Gives the last solution within, and the first beyond."""
    ranks = np.argsort(order)

    def filled(count: int) -> Array:
        return np.where(ranks < count, options.high, options.low)[np.newaxis]

    count = bisect.bisect(range(len(order)), False, key=lambda count: is_beyond(filled(count)))
    return np.vstack([filled(count - 1), filled(count)])


class Capacities:
    """Each row is probed where it alone is far exceeded: among its own heaviest items."""

    def __init__(self, gradients: Gradients, column: int, rng: np.random.Generator) -> None:
        self._gradients, self._options, self._column = gradients, gradients.options, column
        self._rng, self._size = rng, len(self._options.low)

    def rows(self) -> Rows:
        options, rng = self._options, self._rng
        if not any(self._is_flat_at_the_top() for _ in range(_TRIALS)):
            raise NoSum(Reason.CONSTRAINTS)
        self._total = self._loads(self._gradients.piece(options.high, self._column))
        rows, fillings, misses = Rows(np.empty((len(options), 0)), np.empty(0), np.empty(0)), 0, 0
        while fillings < _FILLINGS:
            # What is light in the rows so far leaves room to meet another.
            known = self._loads(rows)
            order = np.argsort(known * rng.uniform(0, 4) * (fillings % 2) + rng.random(self._size))
            fillings += 1
            if self._violation(full := self._fullest(rows, order))[0] > 1e-9:
                row, fillings = self._row_near(full[0], rows), 0
                rows, misses = (rows, misses + 1) if row is None else (joined([rows, row]), misses)
            if misses > _MOST_MISSES + len(rows.low):
                raise NoSum(Reason.CONSTRAINTS)
        return rows

    def _is_flat_at_the_top(self) -> bool:
        """A curved function never is, and one of flat pieces is so away from their edges."""
        four = np.tile(self._options.high, (4, 1))
        for some, place in zip(([1, 3], [2, 3]), self._rng.permutation(self._size), strict=False):
            four[some, place] = self._options.low[place]
        return bool(is_additive(self._violation(four)[:, np.newaxis])[0])

    def _row_near(self, start: Array, rows: Rows) -> Rows | None:
        """Two solutions must give the same piece, and it must hold up to the border."""
        options, column, known = self._options, self._column, self._loads(rows)
        # Items that are light in the other rows keep those from being exceeded too.
        others = 0.4 * known + 0.7 * self._total
        piece = self._gradients.piece(start, column)
        for _ in range(_MOST_ATTEMPTS):
            order = np.argsort(others - self._loads(piece) + 0.15 * self._rng.random(self._size))
            rises, nearest = self._rises(piece), self._first_beyond(order, 1e-9)
            piece = self._gradients.piece(self._first_beyond(order, 1.5 * rises.max())[0], column)
            if not agree(self._rises(piece), rises, rises.max()).all():
                continue
            excess = piece.entries[options.of(nearest[0])].sum(axis=0) - piece.high
            if agree(excess, self._violation(nearest), rises.sum())[0]:
                is_known = any(np.allclose(other, rises[:, 0]) for other in self._rises(rows).T)
                return None if is_known else piece
            piece = self._gradients.piece(nearest[0], column)  # it was the total of several rows
        return None

    def _violation(self, solutions: Array) -> Array:
        return self._gradients.prober.values(solutions)[:, self._column]

    def _first_beyond(self, order: Array, depth: float) -> Array:
        return border(self._options, order, lambda row: self._violation(row)[0] > depth)[1:]

    def _fullest(self, rows: Rows, order: Array) -> Array:
        if not len(rows.low):
            return self._first_beyond(order, 1e-9)
        options = self._options
        return border(options, order, lambda row: not holds(options, rows, row)[0])[:1]

    def _rises(self, rows: Rows) -> Array:
        options = self._options
        return rows.entries[options.of(options.high)] - rows.entries[options.of(options.low)]

    def _loads(self, rows: Rows) -> Array:
        """Each variable's, as the mean of the rows. Their own mean is about 1."""
        rises = self._rises(rows)
        return (rises / np.maximum(abs(rises).mean(0), 1e-300)).sum(1) / max(1, len(rows.low))

"""Finds the rows behind one number that adds up many constraints, or gives the worst of them."""

import bisect

import numpy as np

from hbmols.native.state import Array
from hbmols.problems.sums.gradients import Gradients, Samples
from hbmols.problems.sums.prober import NoSum, agree, is_additive
from hbmols.problems.sums.program import Rows, joined
from hbmols.problems.sums.set_rows import Violation, conflict_rows, covering_rows

# The rows are complete after so many fillings in a row that the function allows too.
_FILLINGS = 24
_MOST_MISSES, _MOST_OPTIONS = 8, 64


def rows_in_total(
    gradients: Gradients, samples: Samples, column: int, rng: np.random.Generator
) -> Rows:
    """Of that column of the values."""
    options, prober = gradients.options, gradients.prober

    def violation(solutions: Array) -> Array:
        return prober.values(solutions)[:, column]

    if options.subsets:
        raise NoSum
    spans = options.high - options.low
    empty, full = violation(np.array([options.low, options.high]))
    bits = not options.low.any() and (options.high == 1).all()
    if bits and empty > 0:
        rows = covering_rows(violation, len(spans), exactly=full > 0, require=prober.require)
    elif empty > 0 and spans.max() < _MOST_OPTIONS:
        # All variables take one option, such as all jobs one machine, which alone is overloaded.
        bases = [np.minimum(options.low + step, options.high) for step in range(spans.max() + 1)]
        prober.require(len(bases) * len(options))
        rows = joined([_piece(gradients, base, column) for base in bases])
    elif empty > 0 or full <= 0:
        raise NoSum
    elif bits and _fails_by_a_pair(violation, rng.permutation(len(spans))):
        rows = conflict_rows(violation, len(spans))
    else:
        rows = _capacities(gradients, violation, column, rng)
    if (_holds(gradients, rows, samples.solutions) != (samples.values[:, column] <= 1e-9)).any():
        raise NoSum
    return rows


def _piece(gradients: Gradients, base: Array, column: int) -> Rows:
    """The violation is convex, so each of its flat pieces bounds the feasible solutions."""
    constants, terms = gradients.at(base)
    return Rows(terms[:, [column]], np.array([-np.inf]), -constants[[column]])


def _holds(gradients: Gradients, rows: Rows, solutions: Array) -> Array:
    sums = np.array([rows.entries[row].sum(axis=0) for row in gradients.options.of(solutions)])
    margin = 1e-9 * abs(rows.entries).max(axis=0, initial=0)
    return np.all((rows.low - margin <= sums) & (sums <= rows.high + margin), axis=1)


def _fails_by_a_pair(violation: Violation, order: Array) -> bool:
    """Whether the item that first breaks a constraint does so with one other item alone."""

    def breaks(items: Array) -> bool:
        return bool(violation(np.bincount(items, minlength=len(order))[np.newaxis])[0] > 0)

    last = bisect.bisect(range(len(order)), False, key=lambda at: breaks(order[: at + 1]))
    other = bisect.bisect(range(last), False, key=lambda at: breaks(order[np.r_[: at + 1, last]]))
    return other < last and breaks(order[[other, last]])


def _capacities(
    gradients: Gradients, violation: Violation, column: int, rng: np.random.Generator
) -> Rows:
    """Rows that fill up as variables rise. Each is probed where it alone is far exceeded."""
    options, size = gradients.options, len(gradients.options.low)
    lowest, highest = options.of(options.low), options.of(options.high)

    def filled(order: Array, count: int) -> Array:
        return np.where(np.argsort(order) < count, options.high, options.low)

    def first_beyond(order: Array, depth: float) -> Array:
        def is_beyond(count: int) -> bool:
            return bool(violation(filled(order, count)[np.newaxis])[0] > depth)

        return filled(order, bisect.bisect(range(size), False, key=is_beyond))

    def loads(rows: Rows) -> Array:
        """[variable, row], each row with a mean of 1."""
        rises = rows.entries[highest] - rows.entries[lowest]
        return rises / np.maximum(abs(rises).mean(axis=0), 1e-300)

    order = rng.permutation(size)
    corners = [filled(some, size - count) for some, count in ((order, 0), (order, 1))]
    corners += [filled(np.roll(order, 1), size - 1), filled(order, size - 2)]
    if not is_additive(violation(np.array(corners))[:, np.newaxis])[0]:
        raise NoSum
    rows, misses, fillings = Rows(np.empty((len(options), 0)), np.empty(0), np.empty(0)), 0, 0
    while fillings < _FILLINGS:
        # What is light in the rows so far leaves room to meet another.
        known = loads(rows).mean(axis=1) if len(rows.low) else np.zeros(size)
        order = np.argsort(known * rng.uniform(0, 4) * (fillings % 2 == 0) + rng.random(size))
        fitting = bisect.bisect(
            range(1, size + 1),
            False,
            key=lambda count, order=order: (
                not _holds(gradients, rows, filled(order, count)[None])[0]
            ),
        )
        fillings += 1
        if violation(filled(order, fitting)[np.newaxis])[0] <= 1e-9:
            continue
        piece = _piece(gradients, first_beyond(order, 1e-9), column)
        while True:  # until two solutions give the same piece, which shows that no bend is near
            rises, before = piece.entries[highest, 0] - piece.entries[lowest, 0], piece
            order = np.argsort(known - loads(piece)[:, 0] + 0.3 * rng.random(size))
            piece = _piece(gradients, first_beyond(order, 1.5 * rises.max()), column)
            same = agree(np.diff(piece.entries[:, 0]), np.diff(before.entries[:, 0]), rises.max())
            if same[np.diff(options.variables) == 0].all():
                break
            misses += 1
            if misses > _MOST_MISSES + 3 * len(rows.low):
                raise NoSum
        if _holds(gradients, joined([rows, piece]), first_beyond(order, 1e-9)[np.newaxis])[0]:
            raise NoSum
        rows, fillings = joined([rows, piece]), 0
    return rows

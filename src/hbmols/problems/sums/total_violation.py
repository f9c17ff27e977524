"""Finds the rows behind one number that adds up many constraints, or gives the worst of them."""

import bisect

import numpy as np

from hbmols.native.state import Array
from hbmols.problems.sums.capacities import Capacities
from hbmols.problems.sums.gradients import Gradients, Samples
from hbmols.problems.sums.prober import NoSum, Reason
from hbmols.problems.sums.program import Rows, holds, joined
from hbmols.problems.sums.set_rows import Violation, conflict_rows, covering_rows

_MOST_OPTIONS = 64


def rows_in_total(
    gradients: Gradients, samples: Samples, column: int, rng: np.random.Generator
) -> Rows:
    """Of that column of the values."""
    options, prober = gradients.options, gradients.prober

    def violation(solutions: Array) -> Array:
        return prober.values(solutions)[:, column]

    if options.subsets:
        raise NoSum(Reason.CONSTRAINTS)
    spans = options.high - options.low
    empty, full = violation(np.array([options.low, options.high]))
    bits = not options.low.any() and (options.high == 1).all()
    if bits and empty > 0:
        rows = covering_rows(violation, len(spans), exactly=full > 0, require=prober.require)
    elif empty > 0 and spans.max() < _MOST_OPTIONS:
        # All variables take one option, such as all jobs one machine, which alone is overloaded.
        bases = [np.minimum(options.low + step, options.high) for step in range(spans.max() + 1)]
        prober.require(len(bases) * len(options))
        rows = joined([gradients.piece(base, column) for base in bases])
    elif empty > 0 or full <= 0:
        raise NoSum(Reason.CONSTRAINTS)
    elif bits and _fails_by_a_pair(violation, rng.permutation(len(spans))):
        rows = conflict_rows(violation, len(spans))
    else:
        rows = Capacities(gradients, column, rng).rows()
    if (holds(options, rows, samples.solutions) != (samples.values[:, column] <= 1e-9)).any():
        raise NoSum(Reason.CONSTRAINTS)
    return rows


def _fails_by_a_pair(violation: Violation, order: Array) -> bool:
    """Whether the item that first breaks a constraint does so with one other item alone."""

    def breaks(items: Array) -> bool:
        return bool(violation(np.bincount(items, minlength=len(order))[np.newaxis])[0] > 0)

    last = bisect.bisect(range(len(order)), False, key=lambda at: breaks(order[: at + 1]))
    other = bisect.bisect(range(last), False, key=lambda at: breaks(order[np.r_[: at + 1, last]]))
    return other < last and breaks(order[[other, last]])

"""Finds the rows behind the values of constraints: sums, perhaps inside max(0, ...) or abs."""

import numpy as np

from hbmols.native.state import Array
from hbmols.problems.sums.capacities import border
from hbmols.problems.sums.gradients import Gradients, Samples
from hbmols.problems.sums.prober import NoSum, Reason, agree, sizes_of
from hbmols.problems.sums.program import Rows, joined
from hbmols.problems.sums.total_violation import rows_in_total

_MOST_BASES, _MOST_TOTALS, _BORDERS = 24, 4, 3


def constraint_rows(
    gradients: Gradients, samples: Samples, base: Array, rng: np.random.Generator
) -> Rows:
    """A bend hides the terms on its flat side, so each constraint is probed where it is worst."""
    first, options = gradients.prober.objectives, gradients.options
    samples = _with_borders(gradients, samples, rng)
    values = samples.values[:, first:]
    if np.isnan(values).any():
        raise NoSum(Reason.CONSTRAINTS)
    count = values.shape[1]
    rows = Rows(np.zeros((len(options), count)), np.full(count, -np.inf), np.zeros(count))
    unknown, untried = np.ones(count, bool), values == values.max(axis=0)
    for _ in range(_MOST_BASES):
        constants, terms = (found[..., first:] for found in gradients.at(base))
        sums = constants + np.array([terms[row].sum(0) for row in options.of(samples.solutions)])
        fits, widths = _fit(sums, values)
        new = fits & unknown & ~np.isnan(terms).any(axis=0)
        rows.entries[:, new], rows.high[new] = terms[:, new], -constants[new]
        rows.low[new] = -constants[new] - widths[new]
        unknown &= ~new
        untried[(samples.solutions == base).all(axis=1)] = False
        votes = untried[:, unknown].sum(axis=1)
        if not votes.any():
            break
        base = samples.solutions[votes.argmax()]
    if unknown.sum() > _MOST_TOTALS:
        raise NoSum(Reason.CONSTRAINTS)
    totals = (first + np.flatnonzero(unknown)).tolist()
    return joined([rows, *(rows_in_total(gradients, samples, total, rng) for total in totals)])


def _with_borders(gradients: Gradients, samples: Samples, rng: np.random.Generator) -> Samples:
    """A total of several rows differs from one row only where some hold and others do not."""
    prober, options = gradients.prober, gradients.options
    values = samples.values[:, prober.objectives :]
    cut_off = (values >= 0).all() and (values == 0).all(axis=1).any()
    if options.subsets or not 0 < prober.constraints <= _MOST_TOTALS or not cut_off:
        return samples

    def is_infeasible(solution: Array) -> bool:
        return bool((prober.values(solution, extreme=True)[0, prober.objectives :] > 0).any())

    orders = (rng.permutation(len(options.low)) for _ in range(_BORDERS))
    more = np.vstack([border(options, order, is_infeasible) for order in orders])
    return Samples(*map(np.vstack, zip(samples, (more, prober.values(more)), strict=True)))


def _fit(sums: Array, values: Array) -> tuple[Array, Array]:
    """For each column, whether the values are s or max(s, −s − w), perhaps cut off at 0, and w.

    They are then 0 or less where the sum s is between −w and 0.
    """
    sizes, lowest = sizes_of(values) + sizes_of(sums), sums.argmin(axis=0)[np.newaxis]

    def match(bent: Array) -> Array:
        return np.all(agree(bent, values, sizes), 0) | np.all(agree(bent.clip(0), values, sizes), 0)

    one_sided, widths = match(sums), -np.take_along_axis(sums + values, lowest, axis=0)[0]
    two_sided = match(np.maximum(sums, -sums - widths)) & (widths >= -1e-9 * sizes)
    return one_sided | two_sided, np.where(one_sided, np.inf, widths.clip(0))

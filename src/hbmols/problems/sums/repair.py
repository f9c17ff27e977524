"""Probes options that break a constraint, without showing the function an infeasible solution."""

import numpy as np

from hbmols.native.state import Array
from hbmols.problems.sums.gradients import Gradients
from hbmols.problems.sums.options import Options
from hbmols.problems.sums.prober import NoSum, Reason, sizes_of
from hbmols.problems.sums.program import Rows, holds

_MOST_STEPS = 16


def completed_terms(
    gradients: Gradients, base: Array, rows: Rows, terms: Array, unknown: list[int]
) -> Array:
    """The terms of options that break a row in the base, from solutions that are repaired."""
    options, prober, terms = gradients.options, gradients.prober, terms.copy()
    if options.subsets:
        raise NoSum(Reason.NO_VALUE)
    costs = prober.values(base[np.newaxis])[0, : prober.objectives]
    while unknown:
        for option in unknown:
            prober.require(1, under_way=True)
            chosen = _repaired(options, rows, options.of(base), option, ~np.isnan(terms[:, 0]))
            if chosen is not None:
                values = prober.values(options.values[chosen][np.newaxis])[0, : len(costs)]
                terms[option] = values - costs - np.nansum(terms[chosen], axis=0)
        left = [option for option in unknown if np.isnan(terms[option, 0])]
        if left == unknown:
            raise NoSum(Reason.NO_VALUE)
        unknown = left
    return terms


def _repaired(
    options: Options, rows: Rows, chosen: Array, option: int, usable: Array
) -> Array | None:
    """Take the option, and then usable ones that mend what it broke."""
    variables, scales = options.variables, np.maximum(sizes_of(rows.entries), 1e-300)
    for _ in range(_MOST_STEPS):
        chosen[variables[option]], usable = option, usable & (variables != variables[option])
        if holds(options, rows, options.values[chosen][np.newaxis])[0]:
            return chosen
        sums = rows.entries[chosen].sum(axis=0) + rows.entries - rows.entries[chosen[variables]]
        excess = np.maximum(sums - rows.high, rows.low - sums).clip(0) / scales
        broken = excess[option] > 0
        helps = usable & (excess[:, broken].sum(axis=1) < excess[option].sum())
        if not helps.any():
            break
        option = int(np.where(helps, excess.sum(axis=1), np.inf).argmin())
    return None

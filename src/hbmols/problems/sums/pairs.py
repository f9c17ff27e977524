"""What tours and assignments share: a matrix of terms for each objective and constraint."""

import numpy as np

from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.sums.tuning import TUNING
from hbmols.problems.sums.walk import Walk, charge, is_new


class Pairs(State):
    """Terms for pairs, and their weighted sum. A constraint enters that with a multiplier."""

    walk: Walk
    terms: Array  # [first, second, sum]: the objectives, then the constraints
    constants: Array  # [sum]
    scales: Array  # [sum]: the size of a typical term
    multipliers: Array  # [sum]: those of the constraints, in units of their scales
    weights: Array  # [sum]
    weighted: Array  # [first, second]
    sums: Array  # [sum]: of the current solution
    trial: Array  # [sum]: of a neighbour
    unit: float  # the size of a typical weighted term


def new_pairs(walk: Walk, terms: Array, constants: Array, scales: Array) -> Pairs:
    return Pairs(
        walk=walk,
        terms=np.ascontiguousarray(terms),
        constants=aligned(constants, np.float64),
        scales=aligned(scales, np.float64),
        multipliers=aligned(np.full(len(scales), 0.1), np.float64),
        weights=zeros(len(scales)),
        weighted=zeros(terms.shape[:2]),
        sums=zeros(len(scales)),
        trial=zeros(len(scales)),
    )


@compiled
def weigh(pairs: Pairs) -> None:
    walk, weights, size = pairs.walk, pairs.weights, len(pairs.weighted)
    pairs.unit = 0.0
    for k in range(len(walk.weights)):
        weights[k] = walk.weights[k]
        pairs.unit += weights[k] * pairs.scales[k]
    for k in range(len(walk.weights), len(weights)):
        weights[k] = pairs.multipliers[k] * pairs.unit / pairs.scales[k]
    for first in range(size):
        for second in range(size):
            total = 0.0
            for k in range(len(weights)):
                total += weights[k] * pairs.terms[first, second, k]
            pairs.weighted[first, second] = total
    charge(walk, size * size * len(weights))


@compiled
def adjust_multipliers(pairs: Pairs) -> None:
    """Raise those of the constraints that the current solution breaks, and lower the others."""
    for k in range(len(pairs.walk.weights), len(pairs.sums)):
        factor = TUNING.multiplier_factors[0 if pairs.sums[k] > 0 else 1]
        pairs.multipliers[k] = min(max(pairs.multipliers[k] * factor, 0.003), 300.0)


@inlined
def is_wanted(pairs: Pairs, sums: Array) -> bool:
    """Whether a solution with these sums is feasible, and new to the archive."""
    walk = pairs.walk
    for k in range(len(walk.costs), len(sums)):
        if sums[k] > 1e-9 * pairs.scales[k]:
            return False
    for k in range(len(walk.costs)):
        walk.costs[k] = sums[k]
    return is_new(walk)

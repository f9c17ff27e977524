"""A cost that no assignment can beat."""

import numpy as np

from hbmols.problems.numbers import Floats, Integers

# Past this size, the linear assignments of Gilmore and Lawler's bound take too long.
_MOST_FACILITIES = 256


def lower_bounds(distance: Integers, flows: Integers) -> list[float]:
    """For each flow, Gilmore and Lawler's bound, in O(n³).

    A facility at a location costs at least what its largest flows would over the shortest distances
    from there. On a large problem, all flows are paired with all distances in that way at once.
    """
    if len(distance) > _MOST_FACILITIES:
        own, apart = np.sort(distance.diagonal()), np.sort(_off_diagonal(distance), axis=None)
        return [
            np.sort(flow.diagonal())[::-1] @ own
            + np.sort(_off_diagonal(flow), axis=None)[::-1] @ apart
            for flow in flows
        ]
    from scipy.optimize import linear_sum_assignment

    apart, found = np.sort(_off_diagonal(distance)), []
    for flow in flows:
        costs = np.sort(_off_diagonal(flow))[:, ::-1] @ apart.T
        costs += np.outer(flow.diagonal(), distance.diagonal())
        found.append(costs[linear_sum_assignment(costs)].sum())
    return found


def _off_diagonal(matrix: Integers) -> Floats:
    """Each row without its diagonal. Floats are exact here, since no cost passes 2^53."""
    size = len(matrix)
    return matrix[~np.eye(size, dtype=np.bool_)].reshape(size, size - 1).astype(np.float64)

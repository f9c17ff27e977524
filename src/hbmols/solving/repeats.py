"""The few calls that are made twice, to see whether a plain function is noisy."""

import math

import numpy as np

from hbmols.problems.custom.calls import Calls
from hbmols.problems.custom.noise import may_draw
from hbmols.search.archive_view import Points
from hbmols.search.spread import spread
from hbmols.search.stage import Budget

_FEWEST_EVALUATIONS, _POINTS = 20, 3


def repeat_a_sample(calls: Calls, budget: Budget, seed: int) -> Points | None:
    """Where the function seems to draw random numbers: the second of two calls of a sample."""
    enough = budget.evaluations is None or budget.evaluations >= _FEWEST_EVALUATIONS
    if calls.compiled or not enough or not may_draw(calls.function.objectives.function):
        return None
    sample = calls.space.sample(1, np.random.default_rng([seed, 1]))
    calls.evaluate(sample)
    return Points(calls.evaluate(sample), sample)


def repeat_points(calls: Calls, front: Points, evaluations: float = math.inf) -> None:
    """Before a front is called exact: call some of its points again, as the evaluations allow."""
    if not calls.noisy and (count := int(min(_POINTS, evaluations, len(front.costs)))):
        calls.evaluate(front.solutions[spread(front.costs, count)])

"""Finds out, by calling a function, whether it is a sum."""

import numpy as np

from hbmols.problems.spaces import Space
from hbmols.problems.sums.order_probing import order_terms
from hbmols.problems.sums.prober import Prober
from hbmols.problems.sums.terms import Terms
from hbmols.problems.sums.variable_probing import variable_terms

# Those that test a guess, besides one for each term.
_TESTING_CALLS = 80
# A first call can be this much slower than the rest.
_WARMING_UP = 100
_MOST_OPTIONS = 200_000
# The search on terms takes each value of an integer for an option of its own. Over a wider range,
# annealing's steps do better.
_WIDEST_RANGE = 100


def fewest_calls(space: Space) -> float:
    """That finding the terms takes. It is infinite for a space whose sums are not sought."""
    parts = space.parts()
    if any(part.terms is None for part in parts):
        return np.inf
    if _has_order(space):
        return space.size**2 / 2 + _TESTING_CALLS if len(parts) == 1 else np.inf
    spans = (part.high - part.low for part in parts if part.terms == "values" and part.numeric)
    if any(span.max() > _WIDEST_RANGE for span in spans):
        return np.inf
    count = sum(
        int(part.high[-1] if part.terms == "items" else (part.high - part.low).sum())
        for part in parts
    )
    return count + _TESTING_CALLS if count <= _MOST_OPTIONS else np.inf


def find_terms(prober: Prober, rng: np.random.Generator) -> Terms:
    """Raises NoSum if there are none, or if they cost too much."""
    space = prober.space
    prober.require(fewest_calls(space))
    # Any search begins with random solutions, so these two calls are not lost.
    prober.begin(space.sample(1, rng)[0])
    prober.require(fewest_calls(space) / _WARMING_UP)
    prober.values(space.sample(1, rng))
    prober.require(fewest_calls(space))
    return (order_terms if _has_order(space) else variable_terms)(prober, rng)


def _has_order(space: Space) -> bool:
    return any(part.terms == "pairs" for part in space.parts())

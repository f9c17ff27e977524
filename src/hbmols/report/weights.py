"""The point of a front that suits a user's weights."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hbmols.errors import InputError, suggest
from hbmols.problems.numbers import Floats, as_numbers

Weights = ArrayLike | Mapping[str, float]


def checked_weights(weights: Any, objectives: Sequence[str]) -> Floats:
    """A weight for each objective, from a list in their order, or a dict or Series by name."""
    if hasattr(weights, "keys"):
        named = dict(weights)
        for name in named:
            if name not in objectives:
                raise InputError(f'weights names "{name}". {suggest(str(name), objectives)}')
        for name in objectives:
            if name not in named:
                raise InputError(f'weights lacks "{name}". Give it 0 if it does not count.')
        weights = [named[name] for name in objectives]
    values = as_numbers("weights", weights, (None,))
    if len(values) != len(objectives):
        raise InputError(
            f"weights needs a number for each of {', '.join(objectives)}, and has {len(values)}."
        )
    if not (np.isfinite(values).all() and (values >= 0).all() and values.any()):
        raise InputError(
            f"weights must be finite, not negative and not all 0, and are {values.tolist()}."
        )
    return values / values.max()


def suited_point(shortfalls: Floats, weights: Floats) -> int:
    """The row whose largest weighted shortfall is least (the weighted Tchebycheff rule).

    A weighted sum would never choose from a concave part of the front. Here it only breaks ties.
    """
    weighted = shortfalls * weights
    return int(np.lexsort((shortfalls.sum(axis=1), weighted.sum(axis=1), weighted.max(axis=1)))[0])

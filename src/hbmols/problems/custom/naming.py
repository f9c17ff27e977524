"""Finds how many objectives a function has, and their labels, by calling it."""

import time
from typing import Any

import numpy as np

from hbmols.errors import InputError
from hbmols.native.state import Array
from hbmols.problems.custom import returns
from hbmols.problems.custom.function import Callee
from hbmols.problems.spaces import Space

_SAMPLES, _ATTEMPTS, _SEEKING_SECONDS = 200, 20, 0.5


def probe_names(
    objectives: Callee,
    violation: Callee | None,
    space: Space,
    *,
    constraints: int,
    batch: bool,
    skips: bool,
) -> tuple[list[str], list[str] | None]:
    """The names "f1", "f2" and so on, and the function's own labels if it has any."""
    first: Exception | None = None
    solutions, feasible = _candidates(violation, space, batch)
    for solution in solutions[:_ATTEMPTS]:
        try:
            returned = objectives(solution[np.newaxis] if batch else solution)
            values = _values(objectives.who, returned, batch)
        except Exception as error:
            if feasible and not skips:
                raise
            first = first or error
            continue
        # One infinity or NaN can stand for all the objectives.
        if len(values) == 1 and not np.isfinite(values[0]):
            continue
        count, labels = len(values) - constraints, returns.labels_of(returned)
        if count < 1:
            raise InputError(
                f"the function returned {len(values)} values, so constraints={constraints} "
                "leaves no objective."
            )
        own = [str(label) for label in labels[:count]] if labels else []
        return [f"f{k + 1}" for k in range(count)], own if len(own) == count else None
    cause = f" The first call gave {type(first).__name__}: {first}" if first else ""
    raise InputError(
        f"the function gave no values for {min(len(solutions), _ATTEMPTS)} sample solutions, so "
        f"its objectives cannot be counted. Name them in objectives=.{cause}"
    ) from first


def _values(who: str, returned: Any, batch: bool) -> list[Any]:
    if batch:
        return [column[0] for column in returns.columns(who, returned, 1)]
    return returns.numbers(who, returned)


def _candidates(violation: Callee | None, space: Space, batch: bool) -> tuple[Array, bool]:
    """Solutions to try, and whether the first is feasible."""
    solutions = space.sample(min(_SAMPLES, 10**6 // space.size), np.random.default_rng(0))
    if violation is None:
        return solutions, True
    deadline = time.perf_counter() + _SEEKING_SECONDS
    for row, solution in enumerate(solutions):
        try:
            returned = violation(solution[np.newaxis] if batch else solution)
            if all(value <= 0 for value in _values(violation.who, returned, batch)):
                return solutions[row:], True
        except Exception:  # the search meets it again, and deals with it as it was told to
            pass
        if time.perf_counter() > deadline:
            break
    return solutions, False

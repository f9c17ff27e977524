"""Takes a pymoo problem as it is. pymoo itself is never imported."""

import threading
from collections.abc import Iterable
from typing import Any

import numpy as np

from hbmols.errors import InputError
from hbmols.native.state import Array
from hbmols.problems.custom.model import Problem
from hbmols.problems.spaces import Binary, Space

# pymoo's own default for how far off an equality constraint may be.
_EQUALITY_TOLERANCE = 1e-4


def from_pymoo(
    problem: Any, space: Space, objectives: str | Iterable[str] | None = None
) -> Problem:
    """An element-wise or vectorised pymoo problem, with its constraints, over a space.

    As in pymoo, all objectives are minimised, and bits arrive as booleans.

    Args:
        problem: An instance of a subclass of pymoo's `Problem`.
        space: `Permutation(n)`, `Binary(n)` or `Integer(low, high)`.
        objectives: The objectives' names. The default is "f1", "f2" and so on.
    """
    if isinstance(problem, type) or not all(
        hasattr(problem, name) for name in ("evaluate", "n_obj", "n_var")
    ):
        raise InputError(
            f"from_pymoo needs an instance of a pymoo problem, and got {problem!r:.60}."
        )
    if isinstance(space, Space) and problem.n_var not in (-1, space.size):
        raise InputError(
            f"the pymoo problem has {problem.n_var} variables, and the space has {space.size}."
        )
    adapter = _Adapter(problem, bool if isinstance(space, Binary) else np.int64)
    return Problem(
        adapter.objectives,
        space,
        [f"f{k + 1}" for k in range(problem.n_obj)] if objectives is None else objectives,
        violation=adapter.violation if problem.n_ieq_constr or problem.n_eq_constr else None,
        name=type(problem).__name__,
    )


class _Adapter:
    """One evaluation gives both the objectives and the constraints, which are asked for next."""

    def __init__(self, problem: Any, dtype: type) -> None:
        self._problem, self._dtype = problem, dtype
        self._excess: dict[int, Array] = {}  # by thread

    def objectives(self, solution: Array) -> Array:
        rows: Array = solution.astype(self._dtype)[np.newaxis]
        values, below, equal = self._problem.evaluate(rows, return_values_of=["F", "G", "H"])
        self._excess[threading.get_ident()] = np.append(below, abs(equal) - _EQUALITY_TOLERANCE)
        return values[0]

    def violation(self, solution: Array) -> Array:
        return self._excess.pop(threading.get_ident())

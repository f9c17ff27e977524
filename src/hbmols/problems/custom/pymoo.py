"""Takes a pymoo problem as it is. pymoo itself is never imported."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from hbmols.errors import InputError, located
from hbmols.native.state import Array
from hbmols.problems.custom.model import Problem
from hbmols.problems.spaces import Binary, Choice, Integer, Space
from hbmols.problems.spaces.composite import as_space

# pymoo's own default for how far off an equality constraint may be.
_EQUALITY_TOLERANCE = 1e-4
_ON_A_GRID = (
    "hbmols searches whole numbers only. Put a real variable on a grid, such as an integer from 0 "
    "to 1000 that _evaluate divides by 1000, or keep pymoo for this problem."
)


def from_pymoo(
    problem: Any,
    space: Space | Mapping[str, Space] | None = None,
    objectives: str | Iterable[str] | None = None,
) -> Problem:
    """An element-wise or vectorised pymoo problem, with its constraints.

    As in pymoo, all objectives are minimised, and bits arrive as booleans. A vectorised problem
    gets whole batches.

    Args:
        problem: An instance of a subclass of pymoo's `Problem`.
        space: What its variables can be. A problem with `vars` needs none: each becomes a part
            under its own name, and a choice becomes the index of its option.
        objectives: The objectives' names. The default is "f1", "f2" and so on.
    """
    if isinstance(problem, type) or not all(
        hasattr(problem, name) for name in ("evaluate", "n_obj", "n_var")
    ):
        raise InputError(
            f"from_pymoo needs an instance of a pymoo problem, and got {problem!r:.60}."
        )
    variables = getattr(problem, "vars", None) or {}
    own = {str(name): _space_of(name, variable) for name, variable in variables.items()}
    space = as_space(space if space is not None else own or _declared_space(problem))
    if problem.n_var not in (-1, space.size):
        raise InputError(
            f"the pymoo problem has {problem.n_var} variables, and the space has {space.size}."
        )
    return Problem(
        _Adapter(problem, variables, space),
        space,
        [f"f{k + 1}" for k in range(problem.n_obj)] if objectives is None else objectives,
        name=type(problem).__name__,
        batch=not problem.elementwise,
        constraints=problem.n_ieq_constr + problem.n_eq_constr,
    )


def _space_of(name: str, variable: Any) -> Space:
    with located(f'the variable "{name}"'):
        if hasattr(variable, "options"):
            return Choice(len(variable.options))
        if variable.vtype is bool:
            return Binary(1)
        if variable.vtype is not int:
            raise InputError(f"it is real-valued. {_ON_A_GRID}")
        if None in variable.bounds:
            raise InputError("it needs both of its bounds.")
        return Integer(*variable.bounds)


def _declared_space(problem: Any) -> Space:
    kind = np.dtype(getattr(problem, "vtype", None) or object).kind
    if kind == "b":
        return Binary(problem.n_var)
    # pymoo declares an order as it does integers, and tells them apart only by its operators.
    spaces = (
        f"Pass a space: hbmols.Permutation({problem.n_var}) for an order, "
        f"hbmols.Binary({problem.n_var}) for bits, or hbmols.Integer(problem.xl, problem.xu)."
    )
    if kind in "iu":
        raise InputError(f"the pymoo problem does not say what its integers mean. {spaces}")
    raise InputError(
        f"the pymoo problem's variables seem real-valued. {_ON_A_GRID} If they are whole: {spaces}"
    )


class _Adapter:
    """One evaluation gives the objectives and the constraints, of a solution or of a batch."""

    def __init__(self, problem: Any, variables: Mapping[Any, Any], space: Space) -> None:
        self._problem, self._variables, self._parts = problem, variables, list(space.slices())
        self._bits = isinstance(space, Binary)

    def __call__(self, /, *whole: Array, **parts: Array) -> Array:
        given = whole[0] if whole else np.concatenate([parts[n] for n in self._parts], axis=-1)
        rows = np.atleast_2d(given)
        if self._variables:
            rows = np.array([self._by_name(row) for row in rows.tolist()])
        values, below, equal = self._problem.evaluate(
            rows.astype(bool) if self._bits and not self._variables else rows,
            return_values_of=["F", "G", "H"],
        )
        found = np.hstack([values, below, abs(equal) - _EQUALITY_TOLERANCE])
        return found[0] if given.ndim == 1 else found

    def _by_name(self, row: list[int]) -> dict[Any, Any]:
        return {
            name: variable.options[value] if hasattr(variable, "options") else variable.vtype(value)
            for (name, variable), value in zip(self._variables.items(), row, strict=True)
        }

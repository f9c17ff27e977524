"""Takes a pymoo problem as it is. pymoo itself is never imported."""

from collections.abc import Iterable, Mapping
from typing import Any, Self

import numpy as np

from hbmols.errors import InputError, located
from hbmols.native.state import Array
from hbmols.problems.custom.model import Problem
from hbmols.problems.spaces import Binary, Choice, Integer, Real, Routes, Space, Values
from hbmols.problems.spaces.composite import as_space

# pymoo's own default for how far off an equality constraint may be.
_EQUALITY_TOLERANCE = 1e-4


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
        space: What its variables can be. A problem of reals or bits needs none. Nor does one with
            `vars`: each becomes a part under its own name, and a choice becomes the index of its
            option.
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
    adapter = _Adapter(problem, variables, space)
    _check_bounds(problem, own, adapter, space)
    return _PymooProblem(
        adapter,
        space,
        [f"f{k + 1}" for k in range(problem.n_obj)] if objectives is None else objectives,
        name=type(problem).__name__,
        batch=not problem.elementwise,
        constraints=problem.n_ieq_constr + problem.n_eq_constr,
    )


class _PymooProblem(Problem):
    def prepared(self, compiling: bool = True) -> Self:
        """Numba cannot compile pymoo's own code."""
        return super().prepared(compiling=False)


def _space_of(name: str, variable: Any) -> Space:
    with located(f'the variable "{name}"'):
        if hasattr(variable, "options"):
            return Choice(len(variable.options))
        if variable.vtype is bool:
            return Binary(1)
        if any(bound is None for bound in variable.bounds):
            raise InputError("it needs both of its bounds.")
        return (Integer if variable.vtype is int else Real)(*variable.bounds)


def _kind_of(problem: Any) -> str:
    """That of NumPy's type for its variables. In pymoo they are real unless it says otherwise."""
    return np.dtype(getattr(problem, "vtype", None) or float).kind


def _declared_space(problem: Any) -> Space:
    if _kind_of(problem) == "b":
        return Binary(problem.n_var)
    if _kind_of(problem) == "f" and problem.xl is not None and problem.xu is not None:
        with located("the bounds of the pymoo problem"):
            return Real(problem.xl, problem.xu)
    # pymoo declares an order as it does integers, and tells them apart only by its operators.
    raise InputError(
        "the pymoo problem does not say what its variables mean. Pass a space: "
        f"hbmols.Permutation({problem.n_var}) for an order, hbmols.Binary({problem.n_var}) for "
        "bits, hbmols.Integer(problem.xl, problem.xu), or hbmols.Real(low, high)."
    )


def _check_bounds(problem: Any, own: dict[str, Space], adapter: "_Adapter", space: Space) -> None:
    """Refuse a space in which the problem may be undefined."""
    low, high = (adapter.flat(space.argument(row)) for row in _extremes(space))
    if problem.n_var not in (-1, len(low)):
        raise InputError(
            f"the pymoo problem has {problem.n_var} variables, and the space has {len(low)}."
        )
    allowed = (
        np.hstack([_extremes(part) for part in own.values()]) if own else (problem.xl, problem.xu)
    )
    for ours, theirs, sign, word in ((low, allowed[0], -1, "down"), (high, allowed[1], 1, "up")):
        if theirs is not None and (wider := sign * ours > sign * np.asarray(theirs, float)).any():
            k = int(wider.argmax())
            name = f'"{list(own)[k]}"' if own else k
            raise InputError(
                f"the space lets the variable {name} go {word} to {ours[k]:g}, and the pymoo "
                f"problem's bound is {np.broadcast_to(theirs, len(low))[k]:g}."
            )


def _extremes(space: Space) -> Array:
    return np.hstack([[part.low, part.high] for part in space.parts()])


class _Adapter:
    """One evaluation gives the objectives and the constraints, of a solution or of a batch."""

    def __init__(self, problem: Any, variables: Mapping[Any, Any], space: Space) -> None:
        self._problem, self._variables = problem, variables
        self._spaces = {name: part for name, (part, _) in space.named().items()} or {"": space}
        self._options: dict[str, list[Any]] = {}  # of the choices that are given as `Values`
        names = [str(name) for name in variables]
        if set(names) == set(self._spaces):
            self._spaces = {name: self._spaces[name] for name in names}
            for name, variable in zip(names, variables.values(), strict=True):
                with located(f'the variable "{name}"'):
                    self._pair(name, variable)
        elif set(names) & set(self._spaces):
            raise InputError(
                f"the space has the parts {', '.join(self._spaces):.200}, and the pymoo problem's "
                f"variables are {', '.join(names):.200}. Name each of these."
            )
        for name, part in self._spaces.items():
            unordered = isinstance(part, Values) and not part.ordered and name not in self._options
            if unordered or isinstance(part, Routes):
                raise InputError(f"a pymoo problem takes an array of numbers, not {part!r:.60}.")
        bits = all(isinstance(part, Binary) for part in self._spaces.values())
        self._bits = not variables and (bits or _kind_of(problem) == "b")

    def _pair(self, name: str, variable: Any) -> None:
        part, is_choice = self._spaces[name], hasattr(variable, "options")
        if part.is_real and (is_choice or variable.vtype is not float):
            raise InputError(f"it is not real in the pymoo problem, and its space is {part!r:.60}.")
        if is_choice and isinstance(part, Values):
            self._options[name] = options = list(variable.options)
            if others := [value for value in part.values.tolist() if value not in options]:
                raise InputError(f"{others[0]!r:.60} is none of its options, {options!r:.200}.")

    def flat(self, argument: Any) -> Array:
        """In the order of pymoo's variables."""
        parts = argument if isinstance(argument, dict) else {"": argument}
        parts = parts | {
            name: np.vectorize(options.index)(parts[name])
            for name, options in self._options.items()
        }
        rows = [
            parts[name].reshape(*parts[name].shape[: -len(space.shape)], space.size)
            for name, space in self._spaces.items()
        ]
        return np.concatenate(rows, axis=-1)

    def __call__(self, /, *whole: Array, **parts: Array) -> Array:
        given = self.flat(whole[0] if whole else parts)
        rows = np.atleast_2d(given).astype(bool if self._bits else given.dtype)
        if self._variables:
            rows = np.array([self._by_name(row) for row in rows.tolist()])
        # A wrapper such as ConstraintsAsObjective needs all three, even those that it then drops.
        out = self._problem.evaluate(
            rows, return_values_of=["F", "G", "H"], return_as_dictionary=True
        )
        found = [out["F"]]
        if self._problem.n_ieq_constr:
            found.append(out["G"])
        if self._problem.n_eq_constr:
            found.append(abs(out["H"]) - _EQUALITY_TOLERANCE)
        values = np.hstack(found)
        if given.dtype.kind == "f":
            # pymoo's operators never quite reach a bound, so its problems may give 0/0 there.
            values[np.isnan(values).any(axis=1)] = np.inf
        return values[0] if given.ndim == 1 else values

    def _by_name(self, row: list[float]) -> dict[Any, Any]:
        return {
            name: kind.options[int(value)] if hasattr(kind, "options") else kind.vtype(value)
            for (name, kind), value in zip(self._variables.items(), row, strict=True)
        }

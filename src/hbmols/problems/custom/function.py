"""Calls a user's plain functions, here or in another process, and checks what they return.

The *outcome* of a solution is a row: its costs, its violation, and then the values of its
constraints one by one, which are below 0 where there is room left. Costs that are not known are
NaN. An infinite violation marks a solution that is impossible, or whose call failed.
"""

import contextlib
import copy
import inspect
import math
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from hbmols import limits
from hbmols.errors import InputError
from hbmols.native.state import Array
from hbmols.problems.custom import returns
from hbmols.problems.custom.returns import NoValue
from hbmols.problems.numbers import Floats
from hbmols.problems.spaces import Space

# An outcome holds up to this many constraints. The last of them is the worst of all the rest.
CONSTRAINTS = 8
Named = dict[str, tuple[Space, slice]]


class Failure(NamedTuple):
    solution: str
    error: Exception


class Answer(NamedTuple):
    """Of some solutions. Where a failure is not to be skipped, the outcomes end before it."""

    outcomes: Floats
    failures: list[Failure]
    whole: bool
    seconds: float


class Callee:
    """A function, and how a solution reaches it: as one array, or as parts by name."""

    def __init__(self, who: str, function: Callable[..., Any], space: Space) -> None:
        self.who, self.function, self.space = who, function, space
        self.parts = _wanted_parts(who, function, space.named())

    def __call__(self, solutions: Array) -> Any:
        """It gets its own copy, which it may change."""
        if not self.parts:
            return self.function(self.space.argument(solutions))
        return self.function(
            **{name: part.argument(solutions[..., at]) for name, (part, at) in self.parts.items()}
        )


def _wanted_parts(who: str, function: Any, slices: Named) -> Named:
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return slices
    if not slices or any(p.kind is p.VAR_KEYWORD for p in signature.parameters.values()):
        return slices
    wanted = {name: places for name, places in slices.items() if name in signature.parameters}
    try:
        signature.bind(**(wanted or slices))
    except TypeError as error:
        raise InputError(
            f"{who} gets each part of the space under its name ({', '.join(slices):.200}), and "
            f"cannot take them: {error}. Give its parameters those names, or let it take **parts."
        ) from None
    return wanted


class Function:
    """The objectives and the constraints of a `Problem`. It can be pickled if they can."""

    def __init__(
        self,
        objectives: Callee,
        violation: Callee | None,
        names: tuple[str, ...],
        signs: tuple[int, ...],
        *,
        constraints: int,
        batch: bool,
        skips: bool,
    ) -> None:
        self.objectives, self.violation, self.names, self.signs = (
            objectives,
            violation,
            names,
            signs,
        )
        self.constraints, self.batch, self.skips = constraints, batch, skips
        self.constrained = violation is not None or constraints > 0
        self.listed = CONSTRAINTS * self.constrained  # the constraints in an outcome
        self.whole = True  # until an objective is a float
        # Whether to try the objectives of infeasible solutions too, and whether that has failed.
        self.anyway = self._undefined = False
        self.impossible = [math.nan] * len(names) + [math.inf]

    @property
    def width(self) -> int:
        return len(self.names) + 1 + self.listed

    def listing(self, count: int) -> "Function":
        """A copy whose outcomes hold that many constraints."""
        wide = copy.copy(self)
        wide.listed = count
        return wide

    def outcome(self, solution: Array) -> list[float]:
        """That of one solution, without padding. A failure is raised."""
        if self.batch:
            outcomes, failures = self._of_batch(solution[np.newaxis])
            if failures:
                raise failures[0].error
            return outcomes[0].tolist()
        try:
            return self._of_one(solution)
        except _Unusable as cause:
            raise cause.kind(f"{cause} The solution was {self.shown(solution)}.") from None

    def answer(self, solutions: Array) -> Answer:
        began, failures = time.perf_counter(), list[Failure]()
        outcomes = np.full((len(solutions), self.width), np.nan)
        outcomes[:, len(self.names)] = np.inf
        if self.batch:
            done = self._fill_by_batch(solutions, outcomes, failures) if len(solutions) else 0
        else:
            done = self._fill_singly(solutions, outcomes, failures)
        return Answer(outcomes[:done], failures, self.whole, time.perf_counter() - began)

    def forgives(self, error: Exception) -> bool:
        """Values in the wrong form are a mistake in the function, and never skipped."""
        return self.skips and (isinstance(error, NoValue) or not isinstance(error, InputError))

    def _fill_singly(self, solutions: Array, outcomes: Floats, failures: list[Failure]) -> int:
        for row, solution in enumerate(solutions):
            try:
                outcome = self.outcome(solution)
                outcomes[row, : len(outcome)] = outcome
            except Exception as error:
                failures.append(Failure(self.shown(solution), error))
                if not self.forgives(error):
                    return row
        return len(solutions)

    def _fill_by_batch(self, solutions: Array, outcomes: Floats, failures: list[Failure]) -> int:
        try:
            outcomes[:], found = self._of_batch(solutions)
        except Exception as error:
            if len(solutions) == 1 or not self.forgives(error):
                failures.append(Failure(self.shown(solutions[0]), error))
                return int(self.forgives(error))
            # An exception does not say which row it is about, so halve until it does.
            half = len(solutions) // 2
            done = self._fill_by_batch(solutions[:half], outcomes[:half], failures)
            if done == half:
                done += self._fill_by_batch(solutions[half:], outcomes[half:], failures)
            return done
        failures += found
        return len(solutions)

    def allows(self, solutions: Array) -> bool:
        """Whether `violation=`, if there is one, finds all the solutions feasible."""
        if self.violation is None or not len(solutions):
            return True
        if self.batch:
            excess = returns.columns("violation", self.violation(solutions), len(solutions))
            return all((column <= 0).all() for column in excess)
        rows = (returns.numbers("violation", self.violation(row)) for row in solutions)
        return all(value <= 0 for row in rows for value in row)

    def _of_one(self, solution: Array) -> list[float]:
        count = len(self.names)
        excess = _read("violation", self.violation(solution)) if self.violation else []
        if excess and (folded := _folded(excess, self.listed))[0]:
            if self.anyway and not self._undefined and folded[0] < math.inf:
                with self._forgiving():
                    return self._with_objectives(solution, excess)
            return [math.nan] * count + folded
        return self._with_objectives(solution, excess)

    @contextlib.contextmanager
    def _forgiving(self) -> Iterator[None]:
        try:
            with np.errstate(all="ignore"):
                yield
        except Exception:
            self._undefined = True

    def _with_objectives(self, solution: Array, excess: list[float]) -> list[float]:
        count = len(self.names)
        returned = self.objectives(solution)
        if type(returned) not in (tuple, list, np.ndarray):
            returned = returns.in_order(returned, self.names, self.constraints)
        values = _read("the function", returned)
        if len(values) != count + self.constraints:
            raise _Unusable(InputError, self._miscount(len(values)))
        return self._judged(values[:count], _folded(excess + values[count:], self.listed))

    def _judged(self, values: list[Any], folded: list[float]) -> list[float]:
        costs = [float(value) * sign for value, sign in zip(values, self.signs, strict=True)]
        for cost in costs:
            if not -limits.MAGNITUDE <= cost <= limits.MAGNITUDE:
                if folded[0]:
                    return [math.nan] * len(costs) + folded
                if math.inf in costs:
                    return self.impossible
                shown = np.array(values).tolist()
                raise _Unusable(NoValue, f"the function returned {shown}: {_cause(cost)}")
        if self.whole and not folded[0] and any(isinstance(value, float) for value in values):
            self.whole = False
        return costs + folded

    def _of_batch(self, solutions: Array) -> tuple[Floats, list[Failure]]:
        count, size = len(self.names), len(solutions)
        excess, values = np.empty((size, 0)), np.full((size, count + self.constraints), np.nan)
        if self.violation is not None:
            excess = np.array(
                returns.columns("violation", self.violation(solutions), size), float
            ).T
        asked = (excess <= 0).all(axis=1)
        values[~asked, count:] = 0
        if self.anyway and not self._undefined and not asked.all():
            with self._forgiving():
                values, asked = self._values_of_batch(solutions), np.zeros(size, bool)
        if asked.any():
            values[asked] = self._values_of_batch(solutions[asked])
        excess = np.hstack([excess, values[:, count:]])
        outcomes = batch_outcomes(values[:, :count] * self.signs, excess, self.listed)
        failures = []
        for row in np.flatnonzero(~(abs(outcomes[:, : count + 1]) <= limits.MAGNITUDE).all(1)):
            try:
                folded = _folded(excess[row].tolist(), self.listed)
                outcome = self._judged(values[row, :count].tolist(), folded)
            except _Unusable as cause:
                solution, outcome = self.shown(solutions[row]), self.impossible
                failures.append(Failure(solution, NoValue(f"{cause} The solution was {solution}.")))
            outcomes[row, : len(outcome)] = outcome
        return outcomes, failures

    def _values_of_batch(self, solutions: Array) -> Floats:
        returned = returns.in_order(self.objectives(solutions), self.names, self.constraints)
        found = returns.columns("the function", returned, len(solutions))
        if len(found) != len(self.names) + self.constraints:
            raise InputError(self._miscount(len(found)))
        self.whole &= all(column.dtype.kind != "f" for column in found[: len(self.names)])
        return np.array(found, np.float64).T

    def shown(self, solution: Array) -> str:
        return str(_as_lists(self.objectives.space.argument(solution)))

    def _miscount(self, count: int) -> str:
        more = f" and {self.constraints} constraints" if self.constraints else ""
        return (
            f"the function returned {count} values, and there are {len(self.names)} "
            f"objectives{more}."
        )


def batch_outcomes(costs: Floats, excess: Floats, listed: int) -> Floats:
    """With room for so many constraints."""
    count = costs.shape[1]
    outcomes = np.full((len(costs), count + 1 + listed), np.nan)
    outcomes[:, :count], outcomes[:, count] = costs, np.maximum(excess, 0).sum(axis=1)
    if excess.shape[1] > listed:
        excess = np.column_stack([excess[:, : listed - 1], excess[:, listed - 1 :].max(axis=1)])
    outcomes[:, count + 1 : count + 1 + excess.shape[1]] = excess
    return outcomes


def _as_lists(argument: Any) -> Any:
    if isinstance(argument, dict):
        return {name: _as_lists(part) for name, part in argument.items()}
    return list(map(_as_lists, argument)) if isinstance(argument, list) else argument.tolist()


class _Unusable(Exception):
    """Becomes an error of that kind, once the solution is added to it."""

    def __init__(self, kind: type[InputError], message: str) -> None:
        super().__init__(message)
        self.kind = kind


def _read(who: str, returned: Any) -> list[Any]:
    try:
        return returns.numbers(who, returned)
    except InputError as error:
        raise _Unusable(type(error), str(error)) from None


def _folded(excess: Sequence[float], listed: int) -> list[float]:
    """The violation, and the constraints."""
    total = 0.0
    for value in excess:
        if not value <= 0:
            total += float(value)
    if math.isnan(total):
        raise _Unusable(NoValue, f"a constraint has no value: {_cause(total)}")
    if total > limits.MAGNITUDE:
        return [math.inf]
    if len(excess) > listed:
        excess = [*excess[: listed - 1], max(excess[listed - 1 :])]
    return [total, *map(float, excess)]


def _cause(cost: float) -> str:
    if math.isnan(cost):
        return 'NaN cannot be compared. To drop such solutions, pass on_failure="skip".'
    return (
        f"the limit is ±{limits.MAGNITUDE:g}. To rule a solution out, use violation=, or return "
        "infinity in the worse direction."
    )

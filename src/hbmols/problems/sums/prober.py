"""The calls that look for a sum, and that confirm what its terms say."""

import enum
import math
from collections.abc import Callable

import numpy as np

from hbmols.native.state import Array
from hbmols.problems.custom.calls import Calls
from hbmols.problems.custom.function import CONSTRAINTS, Answer
from hbmols.problems.custom.memo import Memo, keys_of

_MOST_CONSTRAINTS = 20_000
# Calls are made in chunks of about this time, and of no more numbers than this.
_CHUNK_SECONDS, _CHUNK_NUMBERS = 0.02, 2**20


class Reason(enum.StrEnum):
    OBJECTIVES = "changes of its variables do not add up in the objectives"
    CONSTRAINTS = "its constraints are no sums"
    NO_VALUE = "it gave no value for a solution that was needed"
    SIZE = "it would have too many terms"
    BUDGET = "finding its terms would take too much of the budget"


class NoSum(Exception):
    """The function is no sum, or the budget does not allow finding out. It holds a `Reason`."""


class Prober:
    """Gives the *values* of solutions: their costs, NaN where unknown, and then every constraint.

    Args:
        report: Gets the solutions that were paid for and their outcomes, chunk by chunk.
        allows: Whether so many more calls, of so many seconds each, may be made, and whether they
            go on with work that is under way.
    """

    def __init__(
        self,
        calls: Calls,
        report: Callable[[Array, Array], None],
        allows: Callable[[float, float, bool], bool],
    ) -> None:
        self._calls, self._report, self._allows = calls, report, allows
        self.space, self.objectives = calls.space, len(calls.function.names)
        self.constraints = _MOST_CONSTRAINTS if calls.function.constrained else 0
        # Whether `violation=` keeps the plain function from some solutions.
        self.guarded = calls.function.violation is not None and not calls.compiled
        self._memo = calls.memo
        self.seconds = math.inf  # of a call, at the least

    def begin(self, solution: Array) -> None:
        """The first call, which counts the constraints."""
        if self.constraints:
            self._memo = Memo(self.space, self.objectives + 1 + self.constraints)
        values = self.values(solution[np.newaxis])[0]
        if self.constraints:
            unasked = self._calls.function.constraints * np.isnan(values[0])
            self.constraints = int(np.isfinite(values[self.objectives :]).sum() + unasked)
            wide = Memo(self.space, self.objectives + 1 + self.constraints)
            self._memo = wide if self.constraints > CONSTRAINTS else self._calls.memo
            if self._calls.compiled and self.constraints <= CONSTRAINTS:
                self.seconds = self._calls.compiled.seconds

    def require(self, count: float, under_way: bool = False) -> None:
        """Give up unless that many calls are within reach."""
        if not self._allows(count, self.seconds if self.seconds < math.inf else 0, under_way):
            raise NoSum(Reason.BUDGET)

    def values(self, solutions: Array, anyway: bool = False, extreme: bool = False) -> Array:
        """With `anyway`, also the costs of infeasible solutions. Solutions that are `extreme` are
        unlike those that a search would try, so a failure there is not raised.
        """
        found, done = [np.empty((0, self.objectives + self.constraints))], 0
        while done < len(solutions):
            rows = max(1, int(_CHUNK_SECONDS / self.seconds))
            rows = min(rows, self.rows_at_once, len(solutions) - done)
            self.require(rows, under_way=True)
            outcomes = self._outcomes(solutions[done : done + rows], anyway, extreme)
            unknown = anyway and np.isnan(outcomes[:, 0]).any()
            if unknown or np.isinf(outcomes[:, self.objectives]).any():
                raise NoSum(Reason.NO_VALUE)
            found.append(np.delete(outcomes, self.objectives, axis=1)[:, : found[0].shape[1]])
            done += rows
        return np.vstack(found)

    @property
    def rows_at_once(self) -> int:
        return max(1, _CHUNK_NUMBERS // (self.space.size + self.constraints))

    def _outcomes(self, solutions: Array, anyway: bool, extreme: bool) -> Array:
        calls = self._calls
        if calls.compiled and self.constraints <= CONSTRAINTS:
            answer = calls.compiled.answer(solutions, anyway)
            self._heed(solutions, answer, extreme)
            return answer.outcomes
        keys = keys_of(solutions)
        known = {key: self._memo.get(key) for key in keys}
        missing = {
            key: row
            for row, key in enumerate(keys)
            if (outcome := known[key]) is None or (anyway and math.isnan(outcome[0]))
        }
        if missing:
            asked = solutions[list(missing.values())]
            function = calls.function.listing(max(self.constraints, calls.function.listed))
            function.anyway = anyway
            with np.errstate(all="ignore" if extreme else None):
                wide = function.answer(asked)
            answer = wide._replace(outcomes=_narrowed(wide.outcomes, calls.function.width))
            calls.record(asked, answer, calls.memo)
            self._heed(asked, answer, extreme)
            if self._memo is not calls.memo:
                self._memo.put_all(asked, wide.outcomes)
            known.update(zip(missing, wide.outcomes, strict=True))
        return np.array([known[key] for key in keys])

    def _heed(self, solutions: Array, answer: Answer, extreme: bool) -> None:
        self.seconds = min(self.seconds, max(answer.seconds / len(solutions), 1e-7))
        self._report(solutions[: len(answer.outcomes)], answer.outcomes)
        if not extreme or self._calls.function.skips:
            self._calls.heed_failures(answer)
        if answer.failures:
            raise NoSum(Reason.NO_VALUE)


def _narrowed(outcomes: Array, width: int) -> Array:
    """The last column holds the worst of all the constraints that have no room."""
    return np.column_stack([outcomes[:, : width - 1], np.fmax.reduce(outcomes[:, width - 1 :], 1)])


def agree(first: Array, second: Array, sizes: Array) -> Array:
    """Whether they differ by no more than the rounding of sums of those sizes. NaN agrees."""
    return ~(abs(first - second) > 1e-9 * sizes)


def sizes_of(values: Array) -> Array:
    """The largest magnitude in each column."""
    return np.fmax.reduce(abs(values), axis=0, initial=0)


def is_additive(values: Array) -> Array:
    """For each column: whether two changes add up, in the rows of neither, each, and both."""
    return agree(values[0] + values[3], values[1] + values[2], sizes_of(values))

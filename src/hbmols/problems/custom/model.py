"""A problem that the user states as a function."""

import copy
import time
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from hbmols import limits
from hbmols.errors import InputError
from hbmols.native.chance import Rng
from hbmols.native.state import Array
from hbmols.problems.custom.kernel import function_kernel
from hbmols.problems.custom.outline import Outline
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.spaces import Space

_SAMPLES = 24
_SAMPLING_SECONDS = 0.5


class Problem(Outline):
    """Objectives that a Python function computes from an array of integers.

    The function is compiled if Numba can, and if the compiled form agrees with it on sample
    solutions. Otherwise it runs as plain Python, and a notice says why.

    Args:
        function: Takes a solution as a NumPy array, and returns a number for each objective.
        space: `Permutation(n)`, `Binary(n)` or `Integer(low, high)`.
        objectives: The objectives' names. The default is "f1", "f2" and so on, for as many
            values as the function returns on a first call.
        maximize: The names of the objectives in which more is better, or True for all.
        violation: Takes a solution, and returns 0 where it is feasible, or else how far off it
            is. It may return a number for each constraint; those below 0 count as 0.
        name: What outputs call the problem. The default is the function's name.

    Example:
        >>> import hbmols
        >>> def ones_and_flips(x):
        ...     return x.sum(), (x[1:] != x[:-1]).sum()
        >>> Problem(ones_and_flips, hbmols.Binary(4)).evaluate([0, 1, 1, 0])
        array([2, 2])
    """

    # The compiled form of the function, in a copy of the problem that is ready for one search.
    _compiled: Any = None

    def __init__(
        self,
        function: Callable[[Array], Any],
        space: Space,
        objectives: str | Iterable[str] | None = None,
        *,
        maximize: str | Iterable[str] | bool = (),
        violation: Callable[[Array], Any] | None = None,
        name: str | None = None,
    ) -> None:
        if not callable(function) or not (violation is None or callable(violation)):
            raise InputError("function and violation must be functions that take a solution.")
        if objectives is None:
            count = np.size(function(self._sample(space, 1)[0])) if isinstance(space, Space) else 1
            objectives = [f"f{k + 1}" for k in range(count)]
        own_name = getattr(function, "__name__", "")
        super().__init__(
            space,
            objectives,
            maximize,
            name or (own_name if own_name.isidentifier() else "problem"),
        )
        self._function, self._violation = function, violation
        self._signs = np.array(self.cost_divisors, np.float64)
        self._whole = True  # until the function returns a float

    @staticmethod
    def _sample(space: Space, count: int) -> Integers:
        return space.sample(count, np.random.default_rng(0))

    def _call(self, solution: Array) -> Floats:
        """The costs and the violation. Each function has its own copy, which it may change."""
        values = _numbers("the function", self._function(solution.astype(np.int64)), solution)
        if len(values) != len(self.objectives):
            raise InputError(
                f"the function returned {len(values)} values, and there are "
                f"{len(self.objectives)} objectives. The solution was {solution.tolist()}."
            )
        self._whole &= values.dtype.kind != "f"
        row = np.zeros(len(values) + 1)
        row[:-1] = values * self._signs
        if self._violation is not None:
            excess = _numbers("violation", self._violation(solution.astype(np.int64)), solution)
            row[-1] = np.maximum(excess, 0).sum()
        return row

    def compute_costs(self, solutions: Integers) -> Floats:
        return self.assess(solutions)[:, :-1]

    def assess(self, solutions: Integers) -> Floats:
        rows = [self._call(solution) for solution in solutions]
        return np.reshape(rows, (len(solutions), len(self.objectives) + 1))

    def _has_whole_objectives(self, costs: Floats) -> bool:
        return self._whole and bool(((costs == np.rint(costs)) & (abs(costs) < limits.VALUE)).all())

    def prepared(self) -> "Problem":
        from hbmols.problems.custom.compiled_function import NotCompiled, compile_function

        ready = copy.copy(self)
        ready._compiled, ready.notices = None, ()
        try:
            ready._compiled = compile_function(
                self._function, self._violation, self.space.size, self.cost_divisors
            )
            if disagreement := ready.disagreement(self._sample(self.space, _SAMPLES)):
                raise NotCompiled(disagreement)
        except NotCompiled as reason:
            ready._compiled = None
            ready.notices = (f"{self.name} runs as plain Python, which is slower: {reason}",)
        return ready

    def runs_in_parallel(self) -> bool:
        return self._compiled is not None

    def disagreement(self, solutions: Integers) -> str | None:
        if self._compiled is None:
            return None
        deadline = time.perf_counter() + _SAMPLING_SECONDS
        for solution in solutions:
            candidate, fast = solution.astype(np.int32), np.zeros(len(self.objectives) + 1)
            # Where the compiled form fails, the search asks the plain function.
            if self._compiled.ctypes(None, candidate.ctypes.data, fast.ctypes.data, 0):
                continue
            plain = self._call(solution)
            if not np.allclose(
                fast, plain, rtol=0 if self._whole and not plain[-1] else 1e-9, atol=0
            ):
                signs = np.append(self._signs, 1)
                shown = [
                    (row * signs)[: len(row) - (not self._violation)].tolist()
                    for row in (fast, plain)
                ]
                return (
                    f"for {solution.tolist()} it gives {shown[0]} compiled, and {shown[1]} plain. "
                    "Random numbers, integers that overflow, and float32 can do that."
                )
            if time.perf_counter() > deadline:
                break
        return None

    def new_kernel(self, meter: Meter, rng: Rng) -> Kernel:
        fast = None if self._compiled is None else self._compiled.address
        return function_kernel(
            self.space,
            len(self.objectives),
            self._violation is not None,
            self._call,
            fast,
            meter,
            rng,
        )

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_compiled": None}


def _numbers(who: str, returned: Any, solution: Array) -> Array:
    try:
        values = np.asarray(returned).ravel()
        values = (
            values.astype(np.float64)
            if values.dtype.kind == "O" and returned is not None
            else values
        )
    except (TypeError, ValueError, OverflowError):
        values = np.array([None])
    if values.dtype.kind not in "biuf":
        cause = "it must return numbers"
    elif all(-limits.MAGNITUDE <= value <= limits.MAGNITUDE for value in values.tolist()):
        return values
    elif np.isnan(values).any():
        cause = "NaN cannot be compared"
    else:
        cause = f"the limit is ±{limits.MAGNITUDE:g}. To rule a solution out, use violation="
    raise InputError(
        f"{who} returned {returned!r:.200}: {cause}. The solution was {solution.tolist()}."
    )

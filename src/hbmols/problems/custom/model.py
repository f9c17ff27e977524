"""A problem that the user states as a function."""

import copy
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Self

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, suggest
from hbmols.native.chance import Rng
from hbmols.problems.base import objective_names
from hbmols.problems.custom.calls import Calls
from hbmols.problems.custom.compiled_function import CompiledFunction
from hbmols.problems.custom.diagnosis import NotCompiled
from hbmols.problems.custom.function import Callee, Function
from hbmols.problems.custom.kernel import function_kernel
from hbmols.problems.custom.naming import probe_names
from hbmols.problems.custom.outline import Outline
from hbmols.problems.custom.plain_calls import PlainCalls
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.spaces import Space
from hbmols.problems.spaces.composite import as_space

_SAMPLES = 24
_ON_FAILURE = ("raise", "skip")


class Problem(Outline):
    """Objectives that a Python function computes from an array.

    The function is compiled if Numba can, and if the compiled form agrees with it on sample
    solutions. Otherwise it runs as plain Python, and a notice says why.

    Args:
        function: Takes a solution as a NumPy array, and returns a number for each objective. A
            dict or a Series is read by its labels. Infinity in the worse direction rules the
            solution out.
        space: A `Permutation`, `Subset`, `Binary`, `Integer`, `Choice`, `Real`, `Shares`, `Routes`
            or `Values`. Or a dict of them: then the function gets each part under its name.
        objectives: The objectives' names. Without them, the function is called once, and they are
            its labels, or else "f1", "f2" and so on.
        maximize: The names of the objectives in which more is better, or True for all.
        violation: Takes a solution, and returns 0 where it is feasible, or else how far off it
            is. It may return a number for each constraint; those below 0 count as 0. It is asked
            first, so the function may be undefined where it fails.
        name: What outputs call the problem. The default is the function's name.
        batch: Whether the function and `violation` take a row for each of many solutions, and
            return a row for each.
        constraints: How many of the function's values, at the end, are violations.
        on_failure: "skip" drops a solution that gives NaN, None or an exception.

    Example:
        >>> import hbmols
        >>> def ones_and_flips(x):
        ...     return x.sum(), (x[1:] != x[:-1]).sum()
        >>> Problem(ones_and_flips, hbmols.Binary(4)).evaluate([0, 1, 1, 0])
        array([2, 2])
    """

    def __init__(
        self,
        function: Callable[..., Any],
        space: Space | Mapping[str, Space],
        objectives: str | Iterable[str] | None = None,
        *,
        maximize: str | Iterable[str] | bool = (),
        violation: Callable[..., Any] | None = None,
        name: str | None = None,
        batch: bool = False,
        constraints: int = 0,
        on_failure: str = "raise",
    ) -> None:
        _check_arguments(function, violation, batch, constraints, on_failure)
        space = as_space(space)
        callee = Callee("the function", function, space)
        excess = None if violation is None else Callee("violation", violation, space)
        form: dict[str, Any] = {
            "constraints": int(constraints),
            "batch": bool(batch),
            "skips": on_failure == "skip",
        }
        maximize = maximize if isinstance(maximize, str | bool) else tuple(maximize)
        keys: Iterable[str] | None = None
        if objectives is None:
            numbered, keys = probe_names(callee, excess, space, **form)
            upward = () if isinstance(maximize, bool) or not maximize else objective_names(maximize)
            by_number = set(upward) & set(numbered) - set(keys or ())
            objectives = numbered if keys is None or by_number else keys
        super().__init__(space, objectives, maximize, name or _name_of(function))
        names = self.objectives if keys is None else objective_names(keys)
        self._function = Function(callee, excess, names, self.cost_divisors, **form)

    def compute_costs(self, solutions: Integers) -> Floats:
        """It asks the function alone, since the user may want to see an infeasible solution's."""
        function = copy.copy(self._function)
        function.violation = None
        answer = function.answer(solutions)
        for failure in answer.failures:
            if not function.forgives(failure.error):
                raise failure.error
        self._function.whole &= answer.whole
        costs, violations = (
            answer.outcomes[:, : len(self.objectives)],
            answer.outcomes[:, len(self.objectives)],
        )
        costs[np.isinf(violations) & np.isnan(costs[:, 0])] = np.inf
        return costs

    def _has_whole_objectives(self, costs: Floats) -> bool:
        whole = (costs == np.rint(costs)) & (abs(costs) < limits.VALUE)
        return self._function.whole and bool(whole.all())

    def prepared(self, compiling: bool = True) -> Self:
        ready = copy.copy(self)
        ready._function = function = copy.copy(self._function)
        function.anyway = False
        ready.calls, ready.notices = Calls(function, self.space), ()
        if compiling and not function.batch:
            try:
                compiled = CompiledFunction(function)
                compiled.check(self.space.sample(_SAMPLES, np.random.default_rng(0)))
                # The plain function now sees only the calls that fail.
                ready.calls.compiled, ready.calls.worked = compiled, True
            except NotCompiled as reason:
                ready.notices = (f"{self.name} runs as plain Python, which is slower: {reason}",)
        return ready

    def runs_in_parallel(self) -> bool:
        return self.calls is not None and self.calls.compiled is not None

    def new_kernel(self, meter: Meter, rng: Rng) -> Kernel:
        calls = self.calls or Calls(self._function, self.space)
        fast, plain = calls.compiled, PlainCalls(calls, self.space, meter, rng.counter)
        kernel = function_kernel(
            self.space,
            len(self.objectives),
            self._function.width,
            plain,
            fast.address if fast else None,
            fast.tolerance if fast else 0.0,
            meter,
            rng,
        )
        plain.current = kernel.current.solution
        return kernel

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "calls": None}


def _check_arguments(
    function: Any, violation: Any, batch: Any, constraints: Any, on_failure: Any
) -> None:
    if not callable(function) or not (violation is None or callable(violation)):
        raise InputError("function and violation must be functions that take a solution.")
    if not isinstance(batch, bool | np.bool_):
        raise InputError(
            f"batch must be True or False, and is {batch!r:.60}. The search sets the size."
        )
    if (
        isinstance(constraints, bool)
        or not isinstance(constraints, int | np.integer)
        or constraints < 0
    ):
        raise InputError(
            f"constraints must be how many of the function's values are violations, and is "
            f"{constraints!r:.60}. A function of their own goes in violation=."
        )
    if on_failure not in _ON_FAILURE:
        raise InputError(
            f"on_failure is {on_failure!r:.60}. {suggest(str(on_failure), _ON_FAILURE)}"
        )


def _name_of(function: Any) -> str:
    function = getattr(function, "func", function)  # of a partial
    name = getattr(function, "__name__", type(function).__name__)
    return name if isinstance(name, str) and name.isidentifier() else "problem"

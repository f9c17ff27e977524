"""Compiles a user's functions into one C function that the kernel can call on any thread."""

import time
import warnings
from typing import Any

import numpy as np

from hbmols import limits
from hbmols.native.state import Array
from hbmols.problems.custom.diagnosis import NotCompiled, reason
from hbmols.problems.custom.function import Answer, Function
from hbmols.problems.custom.jitting import Jitter, fingerprint
from hbmols.problems.custom.kernel import FAILED, UNDEFINED, WORKED
from hbmols.problems.custom.memo import packed

# By fingerprint, the newest last: the code, and the attributes that it holds copies of.
_compiled: dict[object, tuple[Any, list[tuple[Any, str, object]]]] = {}
_COMPILED_KEPT = 8
_SAMPLING_SECONDS = 0.5
_STATUSES = 3
_MARGIN = 1e-10


class CompiledFunction:
    """The C function takes (more, a solution's address, an outcome's address, `anyway`).

    With `anyway` it also tries the objectives of an infeasible solution, since they guide a search,
    and compiled code can do no harm there. It goes on to `more` rows after the first while all is
    well, and returns the last status plus `_STATUSES` times that row's number.
    """

    def __init__(self, function: Function) -> None:
        self._function, self._code = function, _cached(function)
        self.address: int = self._code.address
        # A violation up to this may be rounding, on which only the plain function can decide.
        self.tolerance = 0.0
        self.seconds = self.plain_seconds = 0.0  # of a call
        self._undefined = False  # whether the objectives of an infeasible solution have raised

    def outcome(self, solution: Array, anyway: bool = False) -> Array | None:
        """None where it fails."""
        candidate, outcome = packed(solution), np.full(self._function.width, np.nan)
        code = self._code.ctypes(0, candidate.ctypes.data, outcome.ctypes.data, anyway)
        return None if code == FAILED else outcome

    def check(self, solutions: Array) -> None:
        """Compare it with the plain function, and time both. Raises NotCompiled if they differ."""
        function, count = self._function, len(self._function.names)
        deadline, fast_times, plain_times, excess = (
            time.perf_counter() + _SAMPLING_SECONDS,
            [],
            [],
            [],
        )
        for solution in solutions:
            began = time.perf_counter()
            fast = self.outcome(solution, anyway=False)
            fast_times.append(time.perf_counter() - began)
            if fast is not None:  # where it fails, the search asks the plain function
                answer = function.answer(solution[np.newaxis])
                plain_times.append(answer.seconds)
                plain = np.full(function.width, np.inf) if answer.failures else answer.outcomes[0]
                if not _agree(fast, plain, count, function.whole):
                    raise NotCompiled(_difference(function, solution, fast, answer))
                excess += [value for value in plain[count + 1 :].tolist() if np.isfinite(value)]
            if time.perf_counter() > deadline:
                break
        if function.skips and not plain_times:
            raise NotCompiled(
                "it fails on every sample solution, so its compiled form is unchecked."
            )
        self.seconds, self.plain_seconds = (
            float(np.median(t or [0])) for t in (fast_times, plain_times)
        )
        # Sums of short decimals can land on the border, and rounding decides on which side.
        values = np.array(excess)
        if (values * 1024 % 1).any() and np.allclose(values, values.round(6), rtol=0, atol=1e-9):
            self.tolerance = min(1e-7, 1e-11 * max(1.0, abs(values).max()))

    def answer(self, solutions: Array, anyway: bool = False) -> Answer:
        """As that of the plain function, which is asked where this one fails."""
        began, failures = time.perf_counter(), []
        rows, row = packed(solutions), 0
        outcomes = np.full((len(rows), self._function.width), np.nan)
        while row < len(outcomes):
            addresses = rows[row].ctypes.data, outcomes[row].ctypes.data
            code = self._code.ctypes(
                len(rows) - row - 1, *addresses, anyway and not self._undefined
            )
            row, status = row + code // _STATUSES, code % _STATUSES
            # Numba leaks what a function holds when it raises, so once is enough.
            self._undefined |= status == UNDEFINED
            if status == FAILED:
                plain = self._function.answer(solutions[row : row + 1])
                failures += plain.failures
                if len(plain.outcomes):
                    outcomes[row] = plain.outcomes[0]
                else:
                    outcomes = outcomes[:row]
            row += 1
        if self._function.objectives.space.is_real:
            _keep_off_borders(outcomes, len(self._function.names))
        return Answer(outcomes, failures, True, time.perf_counter() - began)


def _keep_off_borders(outcomes: Array, count: int) -> None:
    """A search of reals creeps up to a border, where the plain function may round the other way."""
    room = -outcomes[:, count + 1 :]
    outcomes[:, count] += np.where((room > 0) & (room < _MARGIN), _MARGIN - room, 0).sum(axis=1)


def _agree(fast: Array, plain: Array, count: int, whole: bool) -> bool:
    if not np.isclose(fast[count], plain[count], rtol=1e-9, atol=1e-9):
        return False
    if fast[count] or plain[count]:
        return True
    return np.allclose(fast[:count], plain[:count], rtol=0 if whole else 1e-9, atol=0)


def _difference(function: Function, solution: Array, fast: Array, plain: Answer) -> str:
    signs = [*function.signs, *[1] * function.constrained]
    theirs = (
        repr(plain.failures[0].error)
        if plain.failures
        else (plain.outcomes[0, : len(signs)] * signs).tolist()
    )
    return (
        f"for {function.shown(solution):.200} it gives {(fast[: len(signs)] * signs).tolist()} "
        f"compiled, and {theirs} plain. Random numbers, ties in a sort, integers that overflow, "
        'and float32 can do that. Sort with kind="stable", and keep data in 64 bits.'
    )


def _cached(function: Function) -> Any:
    callees = [callee for callee in (function.objectives, function.violation) if callee]
    # Numba copies the data that a function reads, so the code is good only until that changes.
    key = (
        *((fingerprint(callee.function), tuple(callee.parts)) for callee in callees),
        repr(function.objectives.space.to_data()),
        function.signs,
        function.constraints,
    )
    if key in _compiled:
        code, reads = _compiled[key]
        if all(fingerprint(getattr(owner, name, None)) == was for owner, name, was in reads):
            return code
    jitter = Jitter()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            jitted = [jitter.callee(callee) for callee in callees]
            code = _compile(function, *jitted)
    except Exception as error:  # Numba raises many kinds
        raise NotCompiled(reason(jitter.refusal or error, *jitter.first_line())) from None
    # The code is kept with the functions, so that no other object can take over their ids.
    code.sources = callees
    _compiled[key] = code, jitter.reads
    if len(_compiled) > _COMPILED_KEPT:
        del _compiled[next(iter(_compiled))]
    return code


def _compile(function: Function, objectives_of: Any, violation_of: Any = None) -> Any:
    import numba

    from hbmols.problems.custom.numba_support import (
        keep_alive,
        pointer,
        write_constraints,
        write_values,
    )

    signs, largest = np.array(function.signs, np.float64), limits.MAGNITUDE
    count, own, width = len(signs), function.constraints, function.width
    separate = violation_of is not None
    violation_of = violation_of or objectives_of

    space = function.objectives.space
    size, dtype, stored = space.size, space.dtype, packed(np.zeros(1, space.dtype)).dtype.type

    @numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True)
    def call(solution: Array, outcome: Array, argument: Array, anyway: int) -> int:
        outcome[count], listed, status = 0.0, 0, WORKED
        if separate:
            for place in range(size):
                argument[place] = solution[place]
            try:
                listed = write_constraints(violation_of(argument), 0, outcome, count, 0)
            except Exception:
                return FAILED
        known = anyway != 0 or outcome[count] == 0
        if known:
            for place in range(size):  # anew, since a function may change it
                argument[place] = solution[place]
            try:
                values = objectives_of(argument)
                if write_values(values, outcome, count) != count + own:
                    return FAILED
                if own:
                    listed = write_constraints(values, count, outcome, count, listed)
            except Exception:
                known, status = False, UNDEFINED
        if np.isnan(outcome[count]) or (status == UNDEFINED and outcome[count] == 0):
            return FAILED
        impossible = outcome[count] > largest
        for k in range(count * known):
            outcome[k] *= signs[k]
            impossible |= outcome[k] == np.inf and outcome[count] == 0
            known &= abs(outcome[k]) <= largest
        if impossible:
            outcome[count] = np.inf
        if not known:
            if outcome[count] == 0:
                return FAILED
            for k in range(count):
                outcome[k] = np.nan
        return status

    def calls(more: int, solution_address: int, outcome_address: int, anyway: int) -> int:
        solutions = numba.carray(pointer(solution_address), (more + 1, size), stored)
        outcomes = numba.carray(pointer(outcome_address), (more + 1, width), np.float64)
        # The function gets a view whose references nobody counts, which makes its slices cheap.
        memory, row = np.empty(size, dtype), 0
        argument = numba.carray(pointer(memory.ctypes.data), size, dtype)
        while True:
            status = call(solutions[row], outcomes[row], argument, anyway)
            if status != WORKED or row == more:
                keep_alive(memory)
                return status + _STATUSES * row
            row += 1

    return numba.cfunc(numba.int64(*[numba.int64] * 4))(calls)

"""Compiles a user's functions into one C function that the kernel can call on any thread."""

import dis
import hashlib
import inspect
import re
import types
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from hbmols import limits

# Compiled functions by fingerprint, the newest last.
_compiled: dict[object, Any] = {}
_COMPILED_KEPT = 8
_DEEPEST_CALL = 8


class NotCompiled(Exception):
    """Says why."""


def compile_function(function: Any, violation: Any, size: int, signs: tuple[int, ...]) -> Any:
    """A Numba `cfunc` of (unused, solution's address, costs' address, unused), 0 on success."""
    for given in (function, violation):
        if given is not None and not inspect.isfunction(_plain(given)):
            kind = "method" if inspect.ismethod(given) else type(given).__name__
            raise NotCompiled(f"Numba compiles functions, and this is a {kind}.")
    # Numba copies the data that a function reads, so the code is good only until that changes.
    key = (_fingerprint(function, 0), _fingerprint(violation, 0), size, signs)
    if key not in _compiled:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                _compiled[key] = _compile(function, violation, size, np.array(signs, np.float64))
        except Exception as error:  # Numba raises many kinds
            raise NotCompiled(_reason(error)) from None
        if len(_compiled) > _COMPILED_KEPT:
            del _compiled[next(iter(_compiled))]
    return _compiled[key]


def _plain(function: Any) -> Any:
    return getattr(function, "py_func", function)


def _is_users(value: object) -> bool:
    """Whether it is a Python function that Numba does not know by itself."""
    library = str(getattr(value, "__module__", "")).partition(".")[0]
    return inspect.isfunction(_plain(value)) and library not in (
        "numpy",
        "numba",
        "scipy",
        "random",
        "heapq",
    )


def _codes(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _codes(constant)


def _outside_values(function: Any) -> dict[str, Any]:
    """The globals and the enclosing variables that the function reads."""
    names = {
        step.argval
        for code in _codes(function.__code__)
        for step in dis.get_instructions(code)
        if step.opname == "LOAD_GLOBAL"
    }
    values = {
        name: function.__globals__[name] for name in sorted(names & function.__globals__.keys())
    }
    return values | dict(inspect.getclosurevars(function).nonlocals)


def _fingerprint(value: Any, depth: int, attributes: tuple[str, ...] = ()) -> object:
    """Equal for two values only if Numba would compile the same from both."""
    if depth > _DEEPEST_CALL:
        return object()
    if _is_users(value):
        function = _plain(value)
        used = tuple(name for code in _codes(function.__code__) for name in code.co_names)
        inputs = (*_outside_values(function).items(), function.__defaults__)
        return function.__code__, _fingerprint(inputs, depth + 1, used)
    if isinstance(value, np.ndarray):
        # Numba refers to a large array where it lies, so its address counts too.
        return (
            value.dtype.str,
            value.shape,
            value.ctypes.data,
            hashlib.sha256(value.tobytes()).digest(),
        )
    if isinstance(value, tuple):
        return type(value), *(_fingerprint(item, depth, attributes) for item in value)
    if inspect.ismodule(value):
        held = tuple(vars(value)[name] for name in attributes if name in vars(value))
        return value, _fingerprint(held, depth + 2, attributes)
    if value is None or isinstance(value, int | float | complex | str | np.generic):
        return repr(value)
    return id(value) if callable(value) else object()


def _jitted(given: Any, depth: int = 0) -> Any:
    """The function, and the user's functions that it calls, compiled with bounds checks."""
    import numba

    function = _plain(given)
    if depth > _DEEPEST_CALL:
        raise NotCompiled(f"{function.__name__} calls itself, or calls go too deep.")
    values = {
        name: _jitted(value, depth + 1) if _is_users(value) else value
        for name, value in _outside_values(function).items()
    }
    enclosing = function.__code__.co_freevars
    clone = types.FunctionType(
        function.__code__,
        function.__globals__
        | {name: value for name, value in values.items() if name not in enclosing},
        function.__name__,
        function.__defaults__,
        tuple(types.CellType(values[name]) for name in enclosing),
    )
    return numba.njit(boundscheck=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)(clone)


def _compile(
    function: Any, violation: Callable[..., Any] | None, size: int, signs: np.ndarray
) -> Any:
    import numba

    from hbmols.problems.custom.numba_support import excess, pointer, write_values

    objectives_of, violation_of = _jitted(function), _jitted(violation or (lambda solution: 0))
    count, largest, constrained = len(signs), limits.MAGNITUDE, violation is not None

    def call(unused: Any, solution_address: int, costs_address: int, spare: int) -> int:
        solution = numba.carray(pointer(solution_address), size, np.int32)
        costs = numba.carray(pointer(costs_address), count + 1, np.float64)
        argument = np.empty(size, np.int64)
        try:
            for place in range(size):
                argument[place] = solution[place]
            if write_values(objectives_of(argument), costs) != count:
                return 1
            costs[count] = 0.0
            if constrained:
                for place in range(size):  # the function may have changed it
                    argument[place] = solution[place]
                costs[count] = excess(violation_of(argument))
        except Exception:
            return 1
        for k in range(count):
            costs[k] *= signs[k]
            if not abs(costs[k]) <= largest:
                return 1
        return int(not costs[count] <= largest)

    return numba.cfunc(numba.int64(numba.types.voidptr, *[numba.int64] * 3))(call)


def _reason(error: Exception) -> str:
    """The gist of Numba's long message, and the line of the user's code that it is about."""
    if isinstance(error, NotCompiled):
        return str(error)
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    lines = [
        line.strip() for line in text.splitlines() if line.strip() and "Failed in " not in line
    ]
    gist = (
        " ".join(lines[:2] if lines and lines[0].endswith(":") else lines[:1])
        or type(error).__name__
    )
    place = re.search(r'File "([^"]+)", line (\d+)', text)
    where = f" ({place[1]}, line {place[2]})" if place else ""
    return f"Numba says: {gist[:300].rstrip('.')}{where}."

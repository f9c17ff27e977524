"""Rebuilds a user's function, and all that it reads from outside, in the forms that Numba takes.

A method or a `functools.partial` becomes a function with its arguments fixed. An object becomes a
module, whose attributes Numba reads as constants.
"""

import dis
import enum
import functools
import hashlib
import inspect
import sys
import sysconfig
import types
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

import numpy as np

from hbmols.problems.custom.diagnosis import NotCompiled, refuse_outside_value
from hbmols.problems.custom.function import Callee

_DEEPEST_CALL = 12
_KNOWN_TO_NUMBA = ("numpy", "numba", "scipy", "random", "heapq")
_LIBRARIES = tuple({sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")})


def _plain(function: Any) -> Any:
    return (
        function.py_func
        if _package(type(function)) == "numba" and hasattr(function, "py_func")
        else function
    )


def _package(value: Any) -> str:
    return str(getattr(value, "__module__", "")).partition(".")[0]


def _is_installed(file: str) -> bool:
    """Libraries also come from the user's site folder, the system's, or one added at run time."""
    folders = set(PurePath(file).parts)
    return file.startswith(_LIBRARIES) or bool(folders & {"site-packages", "dist-packages"})


def _is_users(value: object) -> bool:
    """Whether it is a Python function that Numba does not know by itself."""
    return inspect.isfunction(_plain(value)) and _package(_plain(value)) not in _KNOWN_TO_NUMBA


def _codes(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _codes(constant)


def _steps(function: Any) -> Iterator[dis.Instruction]:
    for code in _codes(function.__code__):
        yield from dis.get_instructions(code)


def _outside_values(function: Any) -> dict[str, Any]:
    """The globals and the enclosing variables that the function reads."""
    names = {step.argval for step in _steps(function) if step.opname == "LOAD_GLOBAL"}
    values = {
        name: function.__globals__[name] for name in sorted(names & function.__globals__.keys())
    }
    return values | dict(inspect.getclosurevars(function).nonlocals)


def fingerprint(value: Any, depth: int = 0, attributes: tuple[str, ...] = ()) -> object:
    """Equal for two values only if Numba would compile the same from both.

    An object stands for itself alone. What was read of it is in `Jitter.reads`.
    """
    if depth > _DEEPEST_CALL:
        return object()
    if _is_users(value):
        function = _plain(value)
        used = tuple(name for code in _codes(function.__code__) for name in code.co_names)
        defaults = function.__defaults__, tuple((function.__kwdefaults__ or {}).items())
        inputs = (*_outside_values(function).items(), defaults)
        return function.__code__, fingerprint(inputs, depth + 1, used)
    if inspect.ismethod(value):
        return fingerprint((value.__func__, value.__self__), depth + 1)
    if isinstance(value, functools.partial):
        return fingerprint((value.func, value.args, tuple(value.keywords.items())), depth + 1)
    if isinstance(value, np.ndarray):
        # Numba refers to a large array where it lies, so its address counts too.
        digest = hashlib.sha256(value.tobytes()).digest()
        return value.dtype.str, value.shape, value.ctypes.data, digest
    if isinstance(value, tuple):
        return type(value), *(fingerprint(item, depth, attributes) for item in value)
    if inspect.ismodule(value):
        held = tuple(vars(value)[name] for name in attributes if name in vars(value))
        return value, fingerprint(held, depth + 3, attributes)
    if value is None or isinstance(value, int | float | complex | str | np.generic):
        return repr(value)
    return id(value)


class Jitter:
    """Converts the values of one problem."""

    def __init__(self) -> None:
        # Each attribute that Numba asked for: its owner, its name, and its fingerprint then.
        self.reads: list[tuple[Any, str, object]] = []
        self.refusal: NotCompiled | None = None  # Numba hides what is raised while it asks
        self._modules: dict[int, types.ModuleType] = {}
        self._functions: list[Any] = []
        self._packages: set[str] = set()

    def callee(self, callee: Callee) -> Any:
        """A compiled function of a whole row."""
        if not all(name.isidentifier() for name in callee.parts):
            raise NotCompiled("Name the parts as Python names its variables, without spaces.")
        function, fixed, named = self._unwrapped(callee.function)
        scope: dict[str, Any] = {"int64": np.int64}
        passed = [] if callee.parts else [callee.space.expression("row", scope)]
        for name, (part, at) in callee.parts.items():
            row = f"row[{at.start}:{at.stop}]" + ".astype(int64)" * (
                part.dtype != callee.space.dtype
            )
            passed.append(f"{name}={part.expression(row, scope)}")
        if passed == ["row"] and not (fixed or named):
            return self._function(function, 0)
        named = {name: value for name, value in named.items() if name not in callee.parts}
        return self._bound(function, fixed, named, "row", passed, 0, scope)

    def first_line(self) -> tuple[str, int]:
        """Where the user's code begins."""
        codes = [function.__code__ for function in self._functions]
        return (codes[0].co_filename, codes[0].co_firstlineno) if codes else ("the function", 1)

    def _unwrapped(self, given: Any) -> tuple[Any, tuple[Any, ...], dict[str, Any]]:
        """A function, and the arguments that it always gets."""
        if isinstance(given, functools.partial):
            function, fixed, named = self._unwrapped(given.func)
            return function, (*fixed, *given.args), named | given.keywords
        if inspect.isfunction(_plain(given)):
            self._packages.add(_package(_plain(given)))
            return _plain(given), (), {}
        if inspect.ismethod(given):
            function, fixed, named = self._unwrapped(given.__func__)
            return function, (*fixed, given.__self__), named
        if inspect.ismethod(call := given.__call__) and not isinstance(given, type):
            return self._unwrapped(call)
        raise NotCompiled(f"A {type(given).__name__} has no Python code for Numba to read.")

    def _bound(
        self,
        function: Any,
        fixed: tuple[Any, ...],
        named: dict[str, Any],
        parameters: str,
        passed: list[str],
        depth: int,
        helpers: Mapping[str, Any] = {},
    ) -> Any:
        """A lambda that passes its parameters on, after the fixed arguments."""
        scope, code = {"function": self._function(function, depth)}, function.__code__
        scope |= {name: _jit(x) if inspect.isfunction(x) else x for name, x in helpers.items()}
        for at, value in enumerate(fixed):
            name = code.co_varnames[at] if at < code.co_argcount else "args"
            scope[f"fixed{at}"] = self._value(name, value, function, depth, calls=at > 0)
        for name, value in named.items():
            scope[f"named_{name}"] = self._value(name, value, function, depth)
        arguments = [f"fixed{at}" for at in range(len(fixed))] + passed
        arguments += [f"{name}=named_{name}" for name in named]
        # Numba needs a call's keywords spelled out. The text holds names and numbers only.
        return _jit(eval(f"lambda {parameters}: function({', '.join(arguments)})", scope))

    def _function(self, function: Any, depth: int) -> Any:
        if depth > _DEEPEST_CALL:
            raise NotCompiled(f"{function.__name__} calls itself. Write it as a loop.")
        self._functions.append(function)
        values = {
            name: self._value(name, value, function, depth + 1)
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
        clone.__kwdefaults__ = function.__kwdefaults__
        return _jit(clone)

    def _value(self, name: str, value: Any, reader: Any, depth: int, calls: bool = True) -> Any:
        """With `calls`, an object that can be called is there to be called."""
        if _is_users(value):
            return self._function(_plain(value), depth)
        own = self._is_own_object(value)
        method = inspect.ismethod(value) and _is_users(value.__func__)
        if (
            method
            or isinstance(value, functools.partial)
            or (own and calls and callable(value) and not isinstance(value, type))
        ):
            function, fixed, named = self._unwrapped(value)
            signature = inspect.signature(value).parameters
            free = [name for name in signature if name not in named]
            wrapper = self._bound(
                function, fixed, named, ", ".join(free), [f"{n}={n}" for n in free], depth + 1
            )
            defaults = (signature[name].default for name in free)
            wrapper.py_func.__defaults__ = tuple(
                d for d in defaults if d is not inspect.Parameter.empty
            )
            return _jit(wrapper.py_func)
        if own:
            return self._module(value, depth)
        refuse_outside_value(name, value, *_place_of(name, [reader, *self._functions]))
        return value

    def _is_own_object(self, value: Any) -> bool:
        if isinstance(value, types.SimpleNamespace):
            return True
        kind = value if isinstance(value, type) else type(value)
        if issubclass(
            kind, tuple | list | dict | int | float | np.ndarray | enum.Enum | BaseException
        ):
            return False
        home = value if inspect.ismodule(value) else sys.modules.get(kind.__module__)
        name = getattr(home, "__name__", "__main__").partition(".")[0]
        if name in sys.stdlib_module_names or name in _KNOWN_TO_NUMBA:
            return False
        return name in self._packages or not _is_installed(str(getattr(home, "__file__", "")))

    def _module(self, owner: Any, depth: int) -> types.ModuleType:
        if id(owner) in self._modules:
            return self._modules[id(owner)]
        module = types.ModuleType(f"{type(owner).__name__}_{id(owner)}")

        def read(name: str) -> Any:
            if name.startswith("__"):
                raise AttributeError(name)
            value = getattr(owner, name)
            self.reads.append((owner, name, fingerprint(value)))
            try:
                setattr(module, name, self._value(name, value, self._functions[-1], depth + 1))
            except NotCompiled as refusal:
                self.refusal = self.refusal or refusal
                raise
            return vars(module)[name]

        vars(module)["__getattr__"] = read
        self._modules[id(owner)] = module
        return module


def _jit(function: Any) -> Any:
    import numba

    return numba.njit(boundscheck=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)(function)


def _place_of(name: str, functions: list[Any]) -> tuple[str, int]:
    """The file and the line in which a name is first read."""
    for function in functions:
        for step in _steps(function):
            if (
                step.opname.startswith("LOAD_")
                and step.argval == name
                and step.opname != "LOAD_CLOSURE"
                and step.positions
            ):
                return function.__code__.co_filename, step.positions.lineno or 0
    return functions[0].__code__.co_filename, functions[0].__code__.co_firstlineno

"""Turns the routines of a unit into an object file. Only `compiler_process` imports this."""

import ast
import importlib
import inspect
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import binding
from numba.extending import register_jitable

from hbmols.native import lane_code, state_code  # noqa: F401 (importing registers the primitives)
from hbmols.native.state import REGISTERED
from hbmols.native.target import target_machine
from hbmols.native.unit import key_of, label

# Without reference counts and division checks, the code needs nothing of Numba's runtime.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_rewrites": True}


def compile_unit(request: str, gathering: bool) -> bytes:
    """An object file that exports each routine by its name, and the label of its own key."""
    entries = ast.literal_eval(request)
    functions = [getattr(importlib.import_module(module), name) for module, name, _ in entries]
    key = key_of(request, functions)
    for function in REGISTERED:
        register_jitable(no_cfunc_wrapper=True, **_OPTIONS)(function)
    unit = binding.parse_assembly("")
    if gathering:
        from hbmols.native.gathering import gather_into  # the import itself may be what breaks

        gather_into(unit)
    for function, (_, _, layout) in zip(functions, entries, strict=True):
        signature = numba.int64(state_code.StateType(layout), *[numba.int64] * 3)
        entry = numba.cfunc(signature, **_OPTIONS)(_with_three_integers(function))
        if not gathering:
            unit.link_in(binding.parse_assembly(entry.inspect_llvm()))
        unit.get_function(entry.native_name).name = function.__name__
    for symbol in (*unit.functions, *unit.global_variables):
        if not symbol.is_declaration and symbol.name not in (name for _, name, _ in entries):
            symbol.linkage = "internal"
    _mark_inlined(unit)
    unit.link_in(binding.parse_assembly(f"@{label(key)} = constant i8 0"))

    machine = target_machine()
    # An older LLVM may need a second pass to drop the handling of an error that it has ruled out.
    for _ in range(2):
        _optimise(unit, machine)
        missing = [f.name for f in unit.functions if f.name.startswith(("numba_", "Py", "NRT_"))]
        if not missing:
            return machine.emit_object(unit)
    raise RuntimeError(f"compiled code must not raise or allocate, and this needs {missing}")


def _optimise(unit: Any, machine: Any) -> None:
    tuning = binding.create_pipeline_tuning_options(speed_level=2)
    # The loops that matter are vectorised and unrolled by hand.
    tuning.loop_vectorization = tuning.slp_vectorization = tuning.loop_unrolling = False
    builder = binding.create_pass_builder(machine, tuning)
    builder.getModulePassManager().run(unit, builder)


def _mark_inlined(unit: Any) -> None:
    """With Numba's own `forceinline`, which callees inherit, many would be compiled twice."""
    paths = ([*f.__module__.split("."), f.__name__] for f, inline in REGISTERED.items() if inline)
    mangled = tuple("_ZN" + "".join(f"{len(part)}{part}" for part in path) for path in paths)
    for function in unit.functions:
        if function.name.startswith(mangled):
            function.add_function_attribute("alwaysinline")


def _with_three_integers(function: Callable[..., Any]) -> Callable[..., Any]:
    return [
        lambda state, a, b, c: function(state),
        lambda state, a, b, c: function(state, a),
        lambda state, a, b, c: function(state, a, b),
        lambda state, a, b, c: function(state, a, b, c),
    ][len(inspect.signature(function).parameters) - 1]

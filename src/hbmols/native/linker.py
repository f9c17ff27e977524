"""Gives routines their machine code: from this process, from the cache, or from the compiler."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

from hbmols.errors import tell
from hbmols.native import cache
from hbmols.native.build import build
from hbmols.native.state import Foreign, Routine, State
from hbmols.native.target import target_machine
from hbmols.native.unit import Unit, is_code_of, unit_of

COMPILING = "Compiling the search for this processor. This takes some seconds, once."
# LLVM's loader of each unit, by key. The code lives as long as its loader.
_loaded: dict[str, Any] = {}
_lock = threading.Lock()
# How long to wait for another process's compiler, which may have been suspended.
_WAIT_SECONDS = 90


def link(*roots: Routine | State) -> None:
    """Make every routine that can be reached from the roots callable."""
    # The search is one unit and the kernel another, so that each serves all of the other kind.
    by_layer: dict[tuple[str, ...], list[Routine]] = {}
    for routine in dict.fromkeys(found for root in roots for found in _routines(root)):
        by_layer.setdefault(tuple(routine.function.__module__.split(".")[:2]), []).append(routine)
    units = {unit_of(routines): routines for routines in by_layer.values()}
    with _lock:
        if missing := sorted(unit for unit in units if not _load_cached(unit)):
            tell(COMPILING)
            _compile_once(missing)
        for unit, routines in units.items():
            for routine in routines:
                routine.cell[0] = _loaded[unit.key].get_function_address(routine.function.__name__)


def _routines(part: object) -> Iterator[Routine]:
    if isinstance(part, Routine) and not isinstance(part, Foreign):
        yield part
        yield from _routines(part.state)
    elif isinstance(part, State):
        for name in part._fields:
            yield from _routines(vars(part).get(name))


def _load_cached(unit: Unit) -> bool:
    if unit.key not in _loaded:
        for code in cache.fetch(unit.key):
            if is_code_of(unit, code):
                _load(unit, code)
                break
    return unit.key in _loaded


def _compile_once(units: list[Unit]) -> None:
    """Compile the units that no other process is compiling, and then wait for the others."""
    with ExitStack() as claims:
        _compile([unit for unit in units if claims.enter_context(cache.claim(unit.key, 0))])
    for unit in units:
        if not _load_cached(unit):
            with cache.claim(unit.key, _WAIT_SECONDS):
                _compile([unit])


def _compile(units: list[Unit]) -> None:
    if missing := [unit for unit in units if not _load_cached(unit)]:
        stored = True
        for unit, code in build(missing).items():
            stored &= cache.keep(unit.key, code)
            _load(unit, code)
        if not stored:
            tell("The compiled code could not be kept. Set HBMOLS_CACHE_DIR to a writable folder.")


def _load(unit: Unit, code: bytes) -> None:
    from llvmlite import binding

    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), target_machine())
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _loaded[unit.key] = engine

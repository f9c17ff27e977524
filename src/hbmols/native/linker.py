"""Gives routines their machine code: from this process, from the cache, or from the compiler."""

import contextlib
import hashlib
import inspect
import os
import re
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from hbmols.errors import InputError, tell
from hbmols.native import cache as disk
from hbmols.native.state import Foreign, Routine, State
from hbmols.native.target import target, target_machine

# LLVM's loader of each unit, by key. The code lives as long as its loader.
_loaded: dict[str, Any] = {}
_lock = threading.Lock()
_IMPORT = re.compile(r"^from hbmols\.([\w.]+) import (\([^)]*|.*)", re.MULTILINE)


def link(*roots: Routine | State) -> None:
    """Make every routine that can be reached from the roots callable."""
    # The search is one unit and the kernel another, so that each serves all of the other kind.
    by_layer: dict[tuple[str, ...], list[Routine]] = {}
    for routine in dict.fromkeys(found for root in roots for found in _routines(root)):
        by_layer.setdefault(tuple(routine.function.__module__.split(".")[:2]), []).append(routine)
    units = [(_key(routines), routines) for routines in by_layer.values()]
    with _lock:
        missing = {}
        for key, routines in units:
            if key not in _loaded:
                if code := disk.fetch(key):
                    _load(key, code)
                else:
                    missing[key] = _request(routines)
        if missing:
            tell("Compiling the search for this processor. This takes some seconds, once.")
            _compile(missing)
        for key, routines in units:
            for routine in routines:
                routine.cell[0] = _loaded[key].get_function_address(routine.function.__name__)


def _routines(part: object) -> Iterator[Routine]:
    if isinstance(part, Routine) and not isinstance(part, Foreign):
        yield part
        yield from _routines(part.state)
    elif isinstance(part, State):
        for name in part._fields:
            yield from _routines(vars(part).get(name))


def _request(routines: list[Routine]) -> str:
    entries = {(r.function.__module__, r.function.__name__, r.state._layout) for r in routines}
    if len({name for _, name, _ in entries}) < len(entries):
        raise ValueError("the routines that are linked together need different names")
    return repr(sorted(entries))


def _key(routines: list[Routine]) -> str:
    """A name for all that the machine code depends on."""
    import llvmlite

    sources = sorted({_source_digest(inspect.getfile(routine.function)) for routine in routines})
    facts = (_request(routines), sources, target(), llvmlite.__version__)
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:32]


@cache
def _source_digest(file: str) -> str:
    """Of the file, the compiler, and every file of the package that these import in turn."""
    package = Path(__file__).parents[1]
    waiting, sources = [Path(file), package / "native" / "compiler.py"], {}
    while waiting:
        path = waiting.pop()
        if path not in sources and path.is_file():
            sources[path] = path.read_bytes()
            for module, names in _IMPORT.findall(sources[path].decode(errors="replace")):
                base = package.joinpath(*module.split("."))
                found = [base, *(base / name for name in re.findall(r"\w+", names))]
                waiting += [one.with_suffix(".py") for one in found]
    return hashlib.sha256(b"".join(sorted(sources.values()))).hexdigest()


def _compile(requests: dict[str, str]) -> None:
    try:
        codes = _run_compilers(requests, "quick")
    except RuntimeError:
        codes = _run_compilers(requests, "plain")  # see `gathering`
    except OSError as error:
        raise InputError(
            f"the search cannot be compiled: {error}. It needs a temporary folder with some room, "
            "which the variable TMPDIR can name."
        ) from None
    stored = True
    for key, code in codes.items():
        stored &= disk.keep(key, code)
        _load(key, code)
    if not stored:
        tell("The compiled code could not be kept. Set HBMOLS_CACHE_DIR to a writable folder.")


def _run_compilers(requests: dict[str, str], way: str) -> dict[str, bytes]:
    settings = {name: value for name, value in os.environ.items() if name != "NUMBA_DISABLE_JIT"}
    # Numba would optimise each function again in every caller. The compiler does it once.
    settings.update(NUMBA_OPT="0", PYTHONPATH=os.pathsep.join(map(os.path.abspath, sys.path)))
    command = [sys.executable, "-P", "-m", "hbmols.native.compiler"]
    with contextlib.ExitStack() as cleanup:
        # Files, since a request is too long for a command line, and others may print to stdout.
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        processes = []
        for key, request in requests.items():
            (folder / key).write_text(request)
            process = subprocess.Popen(
                [*command, folder / key, way],
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                env=settings,
            )
            processes.append(cleanup.enter_context(process))
            cleanup.callback(process.kill)
        for process in processes:
            output = process.communicate()[0].decode(errors="replace")
            if process.returncode:
                raise RuntimeError(f"compilation failed:\n{output}")
        return {key: (folder / key).read_bytes() for key in requests}


def _load(key: str, code: bytes) -> None:
    from llvmlite import binding

    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), target_machine())
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _loaded[key] = engine

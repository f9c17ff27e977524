"""What is compiled as one object file, and the key that names its machine code."""

import hashlib
import inspect
import re
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from hbmols.native.state import Routine
from hbmols.native.target import target

_IMPORT = re.compile(r"^from hbmols\.([\w.]+) import (\([^)]*|.*)", re.MULTILINE)


class Unit(NamedTuple):
    key: str
    # Each routine's module, its name and the layout of its state, as a Python literal.
    request: str


def unit_of(routines: list[Routine]) -> Unit:
    entries = {(r.function.__module__, r.function.__name__, r.state._layout) for r in routines}
    if len({name for _, name, _ in entries}) < len(entries):
        raise ValueError("the routines that are linked together need different names")
    request = repr(sorted(entries))
    return Unit(key_of(request, (routine.function for routine in routines)), request)


def key_of(request: str, functions: Iterable[Callable[..., Any]]) -> str:
    """A name for all that the machine code depends on."""
    import llvmlite

    sources = sorted({_source_digest(inspect.getfile(function)) for function in functions})
    facts = (request, sources, target(), llvmlite.__version__)
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:32]


def label(key: str) -> str:
    """A symbol that the compiler puts into the code, from the key as it works that out itself."""
    return f"hbmols_unit_{key}"


def is_code_of(unit: Unit, code: bytes) -> bool:
    """LLVM's loader crashes on anything but an object file, so this is asked first."""
    return label(unit.key).encode() in code


@cache
def _source_digest(file: str) -> str:
    """Of the file, the compiler, and every file of the package that these import in turn."""
    native = Path(__file__).parent
    waiting, sources = [Path(file), native / "compiler.py", native / "gathering.py"], {}
    while waiting:
        path = waiting.pop()
        if path not in sources:
            sources[path], imported = _source(path)
            waiting += imported
    return hashlib.sha256(b"".join(sorted(sources.values()))).hexdigest()


@cache
def _source(path: Path) -> tuple[bytes, list[Path]]:
    """A file's digest and the package's files that it imports. Routines share most of them."""
    if not path.is_file():
        return b"", []
    text, package, imported = path.read_bytes(), Path(__file__).parents[1], []
    for module, names in _IMPORT.findall(text.decode(errors="replace")):
        base = package.joinpath(*module.split("."))
        found = [base / name for name in re.findall(r"\w+", names)] if base.is_dir() else [base]
        imported += [one.with_suffix(".py") for one in found]
    return hashlib.sha256(text).digest(), imported

"""Has Numba hand over the code of each function as it is, which halves the time to compile.

Left alone, it links all callees into every function, and makes machine code for each that nobody
here runs. This leans on its internals, so `build` falls back on compiling without it.
"""

from typing import Any

from numba.core import codegen, registry
from numba.core.runtime import rtsys


def gather_into(unit: Any) -> None:
    """From now on, all that Numba compiles in this process goes into that LLVM module."""

    class Library(codegen.JITCodeLibrary):
        def add_llvm_module(self, module: Any) -> None:
            unit.link_in(module)

        def finalize(self) -> None:
            self._finalized = True

        def get_pointer_to_function(self, name: str) -> int:
            self.finalize()
            return 0

    context = registry.cpu_target.target_context
    rtsys.initialize(context)  # the one thing whose machine code Numba calls itself
    generator = context.codegen()
    generator._library_class = Library
    generator.set_env = lambda name, environment: None
    _remember_signatures(registry.cpu_target.typing_context)


def _remember_signatures(context: Any) -> None:
    """Type inference asks about the same call again in each of its rounds."""
    resolve = context.resolve_function_type
    known: dict[Any, Any] = {}

    def remembering(function: Any, args: Any, keywords: Any) -> Any:
        call = function, tuple(args), tuple(dict(keywords).items())
        if call not in known:
            known[call] = resolve(function, args, keywords)
        return known[call]

    context.resolve_function_type = remembering

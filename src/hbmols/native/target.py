"""The processor that code is compiled for. Numba's own variables can name another."""

import os
from functools import cache
from typing import Any, NamedTuple

from hbmols.errors import quoted, tell


class Target(NamedTuple):
    triple: str
    cpu: str
    features: str
    check_bounds: bool

    def variables(self) -> dict[str, str]:
        """The environment in which another process has this target."""
        return {
            "NUMBA_CPU_NAME": self.cpu,
            "NUMBA_CPU_FEATURES": self.features,
            "NUMBA_BOUNDSCHECK": str(int(self.check_bounds)),
        }


@cache
def target() -> Target:
    """As in Numba, a processor's name leaves the host's features on, unless it is "generic"."""
    from llvmlite import binding

    named = os.environ.get("NUMBA_CPU_NAME", "").lower()
    # LLVM calls a processor that is newer than itself "generic" too, but knows its features.
    cpu = named or binding.get_host_cpu_name()
    features = os.environ.get("NUMBA_CPU_FEATURES")
    if features is None:
        try:
            features = "" if named == "generic" else binding.get_host_cpu_features().flatten()
        except RuntimeError:  # LLVM cannot list the features of every processor
            features = ""
    return Target(binding.get_process_triple(), cpu, features, _checks_bounds())


def _checks_bounds() -> bool:
    value = os.environ.get("NUMBA_BOUNDSCHECK") or "0"
    try:
        return int(value) != 0
    except ValueError:
        tell(f"NUMBA_BOUNDSCHECK is {quoted(value)}, so it is off. Set it to 0 or 1.")
        return False


def vector_bytes() -> int:
    features = target().features.split(",")
    return 64 if "+avx512bw" in features else 32 if "+avx2" in features else 16


def target_machine() -> Any:
    """LLVM's code generator for the target, set up for code that is loaded into this process."""
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    triple, cpu, features, _ = target()
    family = binding.Target.from_triple(triple)
    # The relocation models that LLVM's in-process loader supports.
    reloc = {"x86": "static", "ppc": "pic"}.get(family.name[:3], "default")
    return family.create_target_machine(cpu, features, 3, reloc, "jitdefault", jit=True)

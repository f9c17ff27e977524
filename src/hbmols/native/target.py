"""The processor that code is compiled for. Numba's own variables can name another."""

import os
from functools import cache
from typing import Any, NamedTuple


class Target(NamedTuple):
    triple: str
    cpu: str
    features: str
    check_bounds: bool


@cache
def target() -> Target:
    from llvmlite import binding

    cpu = os.environ.get("NUMBA_CPU_NAME") or binding.get_host_cpu_name()
    features = os.environ.get("NUMBA_CPU_FEATURES")
    if features is None:
        try:
            features = "" if cpu == "generic" else binding.get_host_cpu_features().flatten()
        except RuntimeError:  # LLVM cannot list the features of every processor
            features = ""
    check_bounds = os.environ.get("NUMBA_BOUNDSCHECK", "0") not in ("", "0")
    return Target(binding.get_process_triple(), cpu, features, check_bounds)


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

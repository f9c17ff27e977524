"""The command line: a module a command. Each parses, calls the library and prints."""

import gc
import os


def main() -> None:
    """The `hbmols` command."""
    # Nothing here multiplies large matrices, and idle BLAS threads spin on the search's cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing makes many objects and no garbage, and at the exit all memory is freed anyway.
    gc.set_threshold(200_000)
    try:
        from hbmols.cli.program import run
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    try:
        run()
    finally:
        gc.freeze()

"""The process that compiles a unit. It reads `request` in its folder, and writes `code`.

So Numba's settings here are ours alone, several units compile at once, and a search whose code is
cached never imports Numba.
"""

import gc
import os
import shutil
import sys
import threading
from pathlib import Path


def main(folder: Path, way: str) -> None:
    # On Windows, loading a library can hang while a thread waits on the standard input itself.
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_end_with_parent, args=(lifeline, folder), daemon=True).start()
    gc.disable()  # the process is short, and collecting takes a fifth of its time
    from hbmols.native.compiler import compile_unit

    request = (folder / "request").read_text("utf-8")
    (folder / "code").write_bytes(compile_unit(request, gathering=way == "quick"))
    os._exit(0)  # tearing down what Numba built takes a second


def _end_with_parent(lifeline: int, folder: Path) -> None:
    """The parent writes nothing to this pipe, and the system closes it when the parent dies."""
    os.read(lifeline, 1)
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(1)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])

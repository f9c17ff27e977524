"""The Python that child processes run on, and where they find what this process imports."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from hbmols.errors import InputError

_VERSION = "{}.{}".format(*sys.version_info)
# A Python with the same suffix can load the same extension modules.
_PROBE = "from importlib.machinery import EXTENSION_SUFFIXES as all; print(all[0])"
_PROBE_SECONDS = 60


def find_python() -> str:
    """An interpreter like this one. Where Python is embedded, `sys.executable` is its host."""
    return _find_python(sys.executable)


def child_environment() -> dict[str, str]:
    """This environment, with the folders that were added to `sys.path` at run time."""
    folders = []
    for folder in sys.path:
        with suppress(OSError, TypeError):  # the working directory is gone, or this is no path
            folders.append(str(Path(folder).absolute()))
    # The package may have come from a working directory that was left since.
    folders.append(str(Path(__file__).parents[1]))
    return os.environ | {"PYTHONPATH": os.pathsep.join(folders)}


@cache
def _find_python(executable: str | None) -> str:
    for candidate in _candidates(executable):
        if _is_like_this_one(candidate):
            return str(Path(candidate).absolute())
    raise InputError(
        f"hbmols needs to start Python {_VERSION}, and finds none: sys.executable is "
        f"{executable!r}. Set sys.executable to the path of a Python {_VERSION}, "
        "or put one on the PATH."
    )


def _candidates(executable: str | None) -> Iterator[str]:
    # Any other program is not even tried, since it might open a window or start this one again.
    if executable and "python" in Path(executable).name.lower():
        yield executable
    homes = (
        Path(prefix, folder)
        for prefix in (sys.exec_prefix, sys.base_exec_prefix)
        for folder in ("bin", "Scripts", "")
    )
    for folders in (*homes, None):
        for name in (f"python{_VERSION}", "python3", "python"):
            if found := shutil.which(name, path=folders):
                yield found


def _is_like_this_one(program: str) -> bool:
    try:
        answer = subprocess.run(
            [program, "-S", "-P", "-c", _PROBE],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_PROBE_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
    return answer.stdout.split()[-1:] == [EXTENSION_SUFFIXES[0].encode()]

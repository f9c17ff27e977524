"""The smallest unit, and a program that links it in a fresh process."""

import os
import subprocess
import sys
from pathlib import Path

from hbmols.native.state import State, compiled

_PROGRAM = """
import sys
from hbmols.native.linker import link
from hbmols.native.state import Routine
from tests.native.counter import Counter, add
{setup}
routine = Routine(add, Counter(total=40))
link(routine)
print(routine(2), "numba" in sys.modules)
"""


class Counter(State):
    total: int


@compiled
def add(counter, more):
    counter.total += more
    return counter.total


def start(cache, temporary, setup="", **more):
    folders = {"HBMOLS_CACHE_DIR": str(cache), "TMPDIR": str(temporary)}
    return subprocess.Popen(
        [sys.executable, "-c", _PROGRAM.format(setup=setup)],
        env=os.environ | folders | more,
        cwd=Path(__file__).parents[2],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def notices_of(process):
    output, notices = process.communicate()
    assert output == "42 False\n", notices
    return notices


def compiles(process):
    return "Compiling" in notices_of(process)

"""The cache of machine code, seen from fresh processes."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from hbmols import InputError
from hbmols.native.linker import link
from hbmols.native.state import Routine, State, compiled

_PROGRAM = """
import sys
from hbmols.native.linker import link
from hbmols.native.state import Routine
from tests.native.test_cache import Counter, add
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


@compiled
def never_compiled(counter):
    return counter.total


def start(cache, temporary, **more):
    folders = {"HBMOLS_CACHE_DIR": str(cache), "TMPDIR": str(temporary)}
    return subprocess.Popen(
        [sys.executable, "-c", _PROGRAM],
        env=os.environ | folders | more,
        cwd=Path(__file__).parents[2],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def compiles(process):
    output, notices = process.communicate()
    assert output == "42 False\n", notices
    return "Compiling" in notices


def test_the_cache_survives_a_race_damage_and_another_processor(tmp_path):
    cache = tmp_path / "cache"
    assert any([compiles(process) for process in [start(cache, tmp_path), start(cache, tmp_path)]])  # noqa: C419
    assert not compiles(start(cache, tmp_path))
    (file,) = cache.iterdir()
    file.write_bytes(file.read_bytes()[:-9] + b"damaged!!")
    assert compiles(start(cache, tmp_path))
    assert compiles(start(cache, tmp_path, NUMBA_CPU_NAME="generic"))
    assert not compiles(start(cache, tmp_path))


def test_a_cache_that_cannot_be_written_moves_to_the_temporary_folder(tmp_path):
    (tmp_path / "file").touch()
    assert compiles(start(tmp_path / "file" / "cache", tmp_path))
    assert not compiles(start(tmp_path / "file" / "cache", tmp_path))


def test_a_full_temporary_folder_gets_a_clear_error(monkeypatch):
    def full(*arguments, **options):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_text", full)
    with pytest.raises(InputError, match=r"cannot be compiled: .*No space left.*TMPDIR"):
        link(Routine(never_compiled, Counter(total=0)))

"""The two ways to compile, and what happens when a compiler fails or is left behind."""

import errno
import importlib
import sys
from pathlib import Path

import numpy as np
import psutil
import pytest

from hbmols import InputError
from hbmols.native import build, lanes
from hbmols.native.linker import link
from hbmols.native.state import Array, Routine, State, aligned, compiled, inlined
from hbmols.native.unit import unit_of
from tests.native.counter import Counter, add, compiles, start
from tests.study.commands import has_ended, wait_until


class Numbers(State):
    values: Array


@inlined
def capped(values, most):
    return lanes.minimum(values, most)


@compiled
def capped_sum(numbers, most):
    total = 0
    for at in range(0, len(numbers.values), lanes.width(numbers.values)):
        lanes.store(numbers.values, at, capped(lanes.load(numbers.values, at), most))
    for value in range(len(numbers.values)):
        total += max(numbers.values[value], 3)
    return total


@compiled
def misspelt(counter):
    return counter.totl


@pytest.mark.parametrize(
    "fault",
    [
        "sys.modules['hbmols.native.gathering'] = None",
        "sys.orig_argv[-1] == 'quick' or os._exit(1)",
    ],
    ids=["quick", "plain"],
)
def test_either_way_is_enough(fault, folder, at_start):
    at_start(fault)
    values = np.random.default_rng(1).integers(0, 100, 64)
    routine = Routine(capped_sum, Numbers(values=aligned(values, np.int32)))
    link(routine)
    assert routine(50) == values.clip(3, 50).sum()


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("sys.modules['numba'] = None", "import of numba halted.*pip install"),
        ("os._exit(137)", "exit code 137. If memory ran out"),
        ("os._exit(0)", "not the one asked for"),
        (
            "import pathlib; here = pathlib.Path(); "
            "(here / 'code').write_bytes((here / 'request').read_bytes()); os._exit(0)",
            "not the one asked for",
        ),
        (
            f"print(OSError.__name__ + ':', os.strerror({errno.ENOSPC}), flush=True); os._exit(1)",
            "No space left.*TMPDIR",
        ),
    ],
    ids=["no Numba", "killed", "no code", "other code", "full disk"],
)
def test_a_failed_compiler_gets_a_cure_and_leaves_nothing(fault, message, folder, at_start):
    at_start(fault)
    with pytest.raises(InputError, match=f"^the search cannot be compiled: .*{message}") as caught:
        link(Routine(add, Counter(total=0)))
    assert "\n" not in str(caught.value)
    assert list(folder.iterdir()) == list(folder.parent.rglob("request")) == []


def test_a_full_temporary_folder_gets_a_clear_error(folder, monkeypatch):
    def full(*arguments, **options):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_text", full)
    with pytest.raises(InputError, match=r"cannot be compiled: .*No space left.*TMPDIR"):
        link(Routine(add, Counter(total=0)))


def test_whoever_writes_a_kernel_sees_what_numba_says(folder, monkeypatch):
    monkeypatch.setattr(build, "_WAYS", ["plain"])
    with pytest.raises(InputError, match="TypingError") as caught:
        link(Routine(misspelt, Counter(total=0)))
    assert "return counter.totl" in caught.value.__notes__[0]


def test_code_of_a_source_that_changed_meanwhile_is_not_stored(folder, tmp_path, monkeypatch):
    source = "from hbmols.native.state import compiled\n@compiled\ndef answer(state): return {}\n"
    (tmp_path / "changing.py").write_text(source.format(1))
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(build, "_WAYS", ["quick"])
    routine = Routine(importlib.import_module("changing").answer, Counter(total=0))
    del sys.modules["changing"]
    unit = unit_of([routine])
    (tmp_path / "changing.py").write_text(source.format(22))
    with pytest.raises(InputError, match="changed or upgraded while this program ran"):
        build.build([unit])


def test_it_compiles_where_sys_executable_is_not_python(folder, tmp_path):
    assert compiles(start(folder, tmp_path, setup="sys.executable = '/bin/true'"))
    assert not compiles(start(folder, tmp_path))


def test_a_compiler_ends_with_its_parent(folder, tmp_path, at_start):
    # This one would never end by itself.
    ready = tmp_path / "ready"
    at_start(
        "import time, types; sys.modules['hbmols.native.compiler'] = types.SimpleNamespace("
        f"compile_unit=lambda *_, **__: (open({str(ready)!r}, 'w'), time.sleep(600)))"
    )
    with start(folder, tmp_path) as parent:
        try:
            wait_until(ready.exists)
            (compiler,) = psutil.Process(parent.pid).children()
        finally:
            parent.kill()
    try:
        wait_until(lambda: has_ended(compiler), 30)
    finally:
        if not has_ended(compiler):
            compiler.kill()
    assert list(tmp_path.rglob("request")) == []

"""The cache of machine code: what it keeps, whom it trusts, and what it forgets."""

import os
import time

import pytest

from hbmols.native import cache, linker
from hbmols.native.state import Routine
from hbmols.native.unit import unit_of
from tests.native.counter import Counter, add, compiles, notices_of, start

KEY, OTHER = "a" * 32, "b" * 32
DAY = 24 * 3600
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs owners and modes")


def test_the_cache_survives_a_race_damage_and_another_processor(tmp_path, at_start):
    folder, log = tmp_path / "cache", tmp_path / "compilers"
    at_start(f"open({str(log)!r}, 'a').write('x')")
    assert any([compiles(process) for process in [start(folder, tmp_path) for _ in range(3)]])  # noqa: C419
    assert not compiles(start(folder, tmp_path))
    assert log.read_text() == "x"  # the others waited for the first
    (file,) = folder.iterdir()
    file.write_bytes(file.read_bytes()[:-9] + b"damaged!!")
    assert compiles(start(folder, tmp_path))
    assert compiles(start(folder, tmp_path, NUMBA_CPU_NAME="Generic"))
    assert not compiles(start(folder, tmp_path, NUMBA_CPU_NAME="generic"))
    assert not compiles(start(folder, tmp_path))


def test_a_cache_that_cannot_be_written_moves_to_the_temporary_folder(tmp_path):
    (tmp_path / "file").touch()
    assert compiles(start(tmp_path / "file" / "cache", tmp_path))
    assert not compiles(start(tmp_path / "file" / "cache", tmp_path))


def test_an_entry_that_is_whole_but_not_the_code_is_replaced(folder, tmp_path):
    unit = unit_of([Routine(add, Counter(total=0))])
    assert cache.keep(unit.key, unit.request.encode())
    assert compiles(start(folder, tmp_path))
    assert [file.name for file in folder.iterdir()] == [unit.key]
    assert not compiles(start(folder, tmp_path))


def test_a_process_that_keeps_its_claim_only_delays_others(folder, monkeypatch):
    monkeypatch.setattr(linker, "_WAIT_SECONDS", 0.1)
    routine = Routine(add, Counter(total=1))
    with cache.claim(key := unit_of([routine]).key, 0) as first, cache.claim(key, 0) as second:
        assert (first, second) == (True, False)
        linker.link(routine)
    assert routine(2) == 3


@posix_only
@pytest.mark.parametrize("mode", [0o770, 0o707, 0o1777])
def test_a_folder_that_others_can_write_to_is_neither_read_nor_written(mode, folder, caplog):
    cache.keep(KEY, b"planted")
    folder.chmod(mode)
    assert list(cache.fetch(KEY)) == []
    with cache.claim(OTHER, 0):
        assert cache.keep(OTHER, b"ours")
        assert [file.name for file in folder.iterdir()] == [KEY]
    assert list(cache.fetch(OTHER)) == [b"ours"]
    assert caplog.text.count(f"Another user owns {folder} or can write to it") == 1


@posix_only
def test_a_folder_of_another_user_is_neither_read_nor_written(folder, monkeypatch, caplog):
    cache.keep(KEY, b"planted")
    monkeypatch.setattr(os, "geteuid", lambda: folder.stat().st_uid + 1)
    assert list(cache.fetch(KEY)) == []
    assert not cache.keep(OTHER, b"ours")  # the temporary folder seems another's too
    assert [file.name for file in folder.parent.rglob("*") if file.is_file()] == [KEY]
    assert f"Another user owns {folder}" in caplog.text


@posix_only
def test_an_entry_that_others_can_write_to_is_not_read(folder):
    cache.keep(KEY, b"code")
    (folder / KEY).chmod(0o666)
    assert list(cache.fetch(KEY)) == []


@posix_only
@pytest.mark.parametrize("variable", ["HBMOLS_CACHE_DIR", "NUMBA_CACHE_DIR"])
def test_a_new_cache_is_private_whatever_the_umask(variable, folder, monkeypatch):
    monkeypatch.delenv("HBMOLS_CACHE_DIR")
    monkeypatch.setenv(variable, str(folder / "new"))
    before = os.umask(0)
    try:
        cache.keep(KEY, b"code")
    finally:
        os.umask(before)
    (file,) = folder.rglob(KEY)
    assert (file.parent.stat().st_mode & 0o777, file.stat().st_mode & 0o777) == (0o700, 0o600)


@posix_only
def test_a_search_goes_on_without_any_private_folder(folder, tmp_path):
    folder.chmod(0o777)
    (tmp_path / f"hbmols-cache-{os.geteuid()}").symlink_to(folder)
    assert "could not be kept" in notices_of(start(folder, tmp_path))
    assert list(folder.iterdir()) == []


def test_only_our_files_that_nobody_used_for_a_month_are_pruned(folder):
    unused, used, recent, foreign = (letter * 32 for letter in "0123")
    for key in (unused, used, recent):
        cache.keep(key, b"code")
    for name in (foreign, "notes.txt", f"{KEY}.lock", f"{KEY}.{'c' * 16}"):
        (folder / name).write_text("something else")
    for file in folder.iterdir():
        then = time.time() - (29 if file.name == recent else 31) * DAY
        os.utime(file, (then, then))
    assert list(cache.fetch(used)) == [b"code"]
    cache.keep(OTHER, b"new")
    assert {file.name for file in folder.iterdir()} == {used, recent, foreign, "notes.txt", OTHER}

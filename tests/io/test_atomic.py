import errno
import os

import pytest

from hbmols.errors import InputError
from hbmols.io.atomic import check_writable, same_file, write_atomically


def test_a_check_leaves_nothing_behind(tmp_path):
    check_writable(tmp_path / "a.csv")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("name", "cause"), [("no/a.csv", "there is no folder"), ("", "a folder")])
def test_a_path_that_cannot_be_written_is_refused(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        check_writable(tmp_path / name)


def test_a_full_disk_leaves_the_older_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "a.csv"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"a\.csv: .* no space left"):
        write_atomically(path, b"new")
    assert {file.read_bytes() for file in tmp_path.iterdir()} == {b"old"}


@pytest.mark.skipif(os.name == "nt", reason="links and modes need POSIX")
def test_a_link_and_a_mode_survive(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(mode=0o600)
    link.symlink_to(real)
    write_atomically(link, b"new")
    assert (real.read_bytes(), real.stat().st_mode & 0o777) == (b"new", 0o600)
    assert link.is_symlink() and same_file(link, real) and not same_file(link, tmp_path / "other")

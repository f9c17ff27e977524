"""Keeps machine code between runs. A missing, damaged or unwritable cache only costs time."""

import contextlib
import getpass
import hashlib
import os
import stat
import tempfile
from collections.abc import Iterator
from pathlib import Path

import platformdirs

_DIGEST_BYTES = 32


def fetch(key: str) -> bytes | None:
    for folder in _folders():
        with contextlib.suppress(OSError):
            stored = (folder / key).read_bytes()
            if stored[:_DIGEST_BYTES] == _digest(key, stored[_DIGEST_BYTES:]):
                return stored[_DIGEST_BYTES:]
    return None


def keep(key: str, code: bytes) -> bool:
    """Store the code in the first folder that takes it. Returns whether one did."""
    for folder in _folders():
        partial = folder / f"{key}.{os.urandom(8).hex()}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            partial.write_bytes(_digest(key, code) + code)
            partial.replace(folder / key)
        except OSError:
            with contextlib.suppress(OSError):
                partial.unlink()
        else:
            return True
    return False


def _digest(key: str, code: bytes) -> bytes:
    return hashlib.sha256(key.encode() + code).digest()


def _folders() -> Iterator[Path]:
    if chosen := os.environ.get("HBMOLS_CACHE_DIR"):
        yield Path(chosen)
    elif chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, "hbmols")
    else:
        yield platformdirs.user_cache_path("hbmols", appauthor=False)
    if spare := _private_temporary_folder():
        yield spare


def _private_temporary_folder() -> Path | None:
    """The cache holds code that we run, so nobody else may be able to write to it."""
    try:
        user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
        folder = Path(tempfile.gettempdir(), f"hbmols-cache-{user}")
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except OSError:
        return None
    # On Windows the temporary folder is the user's own.
    private = not hasattr(os, "getuid") or (status.st_uid == user and not status.st_mode & 0o077)
    return folder if private and stat.S_ISDIR(status.st_mode) else None

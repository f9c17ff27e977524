"""Keeps machine code between runs. A missing, damaged or unwritable cache only costs time.

The cache holds code that we run, so nobody else may own its folder or files, or write to them.
"""

import getpass
import hashlib
import os
import re
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

import platformdirs

from hbmols.errors import tell

_DIGEST_BYTES = 32
_UNUSED_SECONDS = 30 * 24 * 3600
# An entry, or what a killed process left beside it.
_FILE_NAME = re.compile(r"[0-9a-f]{32}(?P<leftover>\.[0-9a-f]{16}|\.lock)?")


def fetch(key: str) -> Iterator[bytes]:
    """What each folder holds whole under the key."""
    for folder in _folders():
        if code := _read(file := folder / key):
            # Pruning goes by the time of access, which not every file system keeps by itself.
            with suppress(OSError):
                os.utime(file, ns=(time.time_ns(), file.stat().st_mtime_ns))
            yield code


def keep(key: str, code: bytes) -> bool:
    """Store the code in the first folder that takes it. Returns whether one did."""
    for folder in _folders():
        partial = folder / f"{key}.{os.urandom(8).hex()}"
        try:
            partial.touch(0o600, exist_ok=False)
            partial.write_bytes(_digest(key, code) + code)
            partial.replace(folder / key)
        except OSError:
            with suppress(OSError):
                partial.unlink()
        else:
            _prune(folder)
            return True
    return False


@contextmanager
def claim(key: str, seconds: float) -> Iterator[bool]:
    """Announce that this process makes the entry. False if another still does after the seconds.

    The system frees the claim of a process that dies. Without locks, work is merely done twice.
    """
    from filelock import FileLock, Timeout

    with ExitStack() as held:
        free = True
        for folder in _folders():
            file = folder / f"{key}.lock"
            try:
                held.enter_context(FileLock(file).acquire(timeout=seconds))
            except Timeout:
                free = False
            except (OSError, NotImplementedError):
                continue
            else:
                held.callback(_remove, file)
            break
        yield free


def _digest(key: str, code: bytes) -> bytes:
    return hashlib.sha256(key.encode() + code).digest()


def _read(file: Path) -> bytes | None:
    with suppress(OSError), file.open("rb") as stream:
        if _is_private(os.fstat(stream.fileno())):
            digest, code = stream.read(_DIGEST_BYTES), stream.read()
            if digest == _digest(file.name, code):
                return code
    return None


def _prune(folder: Path) -> None:
    """Remove what no version has used for long. A process that runs has its code in memory."""
    with suppress(OSError):
        for file in folder.iterdir():
            with suppress(OSError):
                name, status = _FILE_NAME.fullmatch(file.name), file.stat()
                unused = time.time() - max(status.st_mtime, status.st_atime) > _UNUSED_SECONDS
                # The checksum tells an entry from a user's file with a name of the same form.
                if name and unused and (name["leftover"] or _read(file)):
                    file.unlink()


def _remove(file: Path) -> None:
    with suppress(OSError):
        file.unlink()


def _folders() -> Iterator[Path]:
    """The chosen folder and then a temporary one, as far as they can be made and are private."""
    for choose in (_chosen_folder, _temporary_folder):
        try:
            folder = choose()
            folder.mkdir(0o700, parents=True, exist_ok=True)
            # A link's owner can point it elsewhere.
            private = _is_private(folder.stat()) and _may_trust_owner(folder.lstat())
        except (OSError, RuntimeError):  # the latter if the user has no home
            continue
        if private:
            yield folder
        else:
            _tell_once(
                f"Another user owns {folder} or can write to it, so compiled code is kept in a "
                "private place. Set HBMOLS_CACHE_DIR to a folder that only you can write to."
            )


def _chosen_folder() -> Path:
    if chosen := os.environ.get("HBMOLS_CACHE_DIR"):
        return Path(chosen)
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen, "hbmols")
    return platformdirs.user_cache_path("hbmols", appauthor=False)


def _temporary_folder() -> Path:
    user = os.geteuid() if hasattr(os, "geteuid") else getpass.getuser()
    return Path(tempfile.gettempdir(), f"hbmols-cache-{user}")


def _is_private(status: os.stat_result) -> bool:
    # Windows has no owners or modes to read here. Its default folders are the user's own.
    return not hasattr(os, "geteuid") or (
        status.st_uid == os.geteuid() and not status.st_mode & 0o022
    )


def _may_trust_owner(status: os.stat_result) -> bool:
    return not hasattr(os, "geteuid") or status.st_uid in (0, os.geteuid())


_tell_once = cache(tell)

"""Writing a file whole or not at all."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from hbmols.errors import InputError
from hbmols.io.text import PathLike, cause_of


def check_writable(path: PathLike) -> None:
    """Raise InputError unless `write_atomically` can be expected to work. Changes nothing."""
    try:
        probe = _beside(_target(path))
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise _unwritable(path, cause_of(error)) from None


def write_atomically(path: PathLike, data: bytes) -> None:
    """Write a file, or raise InputError and leave an older one as it was."""
    try:
        target = _target(path)
        draft = _beside(target)
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())  # some file systems report a full disk no earlier
            with suppress(OSError):
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()
    except OSError as error:
        raise _unwritable(path, cause_of(error)) from None


def same_file(first: PathLike, second: PathLike) -> bool:
    """Whether two paths name one file, which need not exist yet."""
    try:
        return Path(first).samefile(second)
    except OSError:
        return len({os.path.normcase(os.path.realpath(path)) for path in (first, second)}) == 1


def _target(path: PathLike) -> Path:
    """The file to replace. A link is followed, so that it stays a link."""
    target = Path(os.path.realpath(path))
    try:
        target.stat()  # also refuses a name that is too long, and a loop of links
    except FileNotFoundError:
        if not target.parent.is_dir():
            raise _unwritable(path, f"there is no folder {Path(path).parent}") from None
        return target
    if not target.is_file():
        raise _unwritable(path, "it is a folder" if target.is_dir() else "it is no ordinary file")
    try:
        target.open("r+b").close()
    except PermissionError:
        raise _unwritable(path, "it is read-only, or open in another program") from None
    return target


def _beside(target: Path) -> Path:
    return target.with_name(f".hbmols-{os.urandom(6).hex()}.tmp")


def _unwritable(path: PathLike, cause: str) -> InputError:
    return InputError(f"{path}: the file cannot be written: {cause}.")

"""The folder of a board. One process has it at a time, and each write is whole or not at all."""

import hashlib
import os
import re
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import filelock
import msgspec

from hbmols import limits
from hbmols.errors import InputError
from hbmols.io.atomic import write_atomically
from hbmols.io.text import PathLike, cause_of, read_bytes
from hbmols.planning.state import FORMAT, State

Kept = TypeVar("Kept")

_DIGEST = re.compile(r"[0-9a-f]{32}")
_LEFT_OVER = re.compile(r"\.hbmols-[0-9a-f]+\.tmp")  # by a process that was killed as it wrote
# A page may still ask for a front that a running search has replaced.
_GRACE_SECONDS = 60


class _Head(msgspec.Struct):
    format: int


class Folder:
    def __init__(self, path: PathLike) -> None:
        self.path = Path(path).absolute()
        self.recipe, self._state = self.path / "recipe.toml", self.path / "board.json"
        self._store, self._tidied = self.path / "store", 0.0
        # The system lifts this lock when its process ends, in whatever way.
        self._lock = filelock.FileLock(self.path / "board.lock", thread_local=False)
        try:
            self._store.mkdir(parents=True, exist_ok=True)
            self._lock.acquire(timeout=0)
        except filelock.Timeout:
            raise InputError(
                f"{path}: another board is open on this folder. Use that one, or another folder."
            ) from None
        except OSError as error:
            raise InputError(f"{path}: a board cannot be kept there: {cause_of(error)}.") from None

    def close(self) -> None:
        self._lock.release()

    def load(self) -> State:
        if not os.path.lexists(self._state):
            if any(_DIGEST.fullmatch(file.name) for file in self._store.iterdir()):
                raise InputError(f"{self._state}: the file is missing. Use another folder.")
            write_atomically(self._state, msgspec.json.encode(State(FORMAT)))
        text = read_bytes(self._state, limits.RUN_BYTES)
        if (found := _decoded(text, _Head, self._state).format) > FORMAT:
            raise InputError(
                f"{self._state}: the board is in format {found}, which is newer than this version "
                f"of hbmols reads (format {FORMAT}). Upgrade hbmols to open it."
            )
        return _decoded(text, State, self._state)

    def save(self, state: State) -> None:
        """The files that it names are there before it is, and go only after it has let go."""
        write_atomically(self._state, msgspec.json.encode(state))
        if time.time() > self._tidied + _GRACE_SECONDS:
            self._tidied = time.time()
            self._tidy(set(state.digests()))

    def put(self, content: bytes) -> str:
        """Keep bytes. Their digest is the file's name, and never anything that a user gave."""
        digest = _digest_of(content)
        write_atomically(self._store / digest, content)
        return digest

    def get(self, digest: str) -> bytes:
        if not _DIGEST.fullmatch(digest):
            raise InputError("the board has no such item.")
        content = read_bytes(self._store / digest, limits.RUN_BYTES)
        if _digest_of(content) != digest:
            raise InputError(f"{self._store / digest}: the file was changed after it was saved.")
        return content

    def put_json(self, value: Any) -> str:
        return self.put(msgspec.json.encode(value))

    def get_json(self, digest: str, kind: type[Kept]) -> Kept:
        return _decoded(self.get(digest), kind, self._store / digest)

    def _tidy(self, needed: set[str | None]) -> None:
        for file in self._store.iterdir():
            is_ours = _DIGEST.fullmatch(file.name) or _LEFT_OVER.fullmatch(file.name)
            with suppress(OSError):
                is_old = file.stat().st_mtime < time.time() - _GRACE_SECONDS
                if is_ours and is_old and file.name not in needed:
                    file.unlink()


def _digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def _decoded(text: bytes, kind: type[Kept], path: Path) -> Kept:
    try:
        return msgspec.json.decode(text, type=kind)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise InputError(f"{path}: the file is damaged: {error}. It was left as it is.") from None

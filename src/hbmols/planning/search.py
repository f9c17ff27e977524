"""A search in a process of its own, which may die at any moment without harm.

The first line to the process is a `Request`. Each further one is seconds to add, or `STOP`. It
answers with a `Report` a line, and ends as soon as its input does, and so with its parent.
"""

import subprocess
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Literal

import msgspec

from hbmols.errors import InputError
from hbmols.interpreter import child_environment, find_python
from hbmols.planning.state import Front

STOP = b"stop"
Phase = Literal["starting", "compiling", "searching", "finishing", "done", "stopped", "failed"]


class Request(msgspec.Struct):
    problem: dict[str, Any]
    initial: list[list[int]]
    seconds: float
    quoted: str | None = None
    promises: dict[str, float] = {}


class Report(msgspec.Struct):
    phase: Phase
    front: Front | None = None
    error: str | None = None


class Search:
    """`request` is made, and `found` is called, on a thread of its own."""

    def __init__(
        self,
        seconds: float,
        request: Callable[[], Request],
        found: Callable[["Search", Front], None],
    ) -> None:
        self.budget = seconds
        self.error: str | None = None
        self.phase: Phase = "starting"
        self.follows = True  # whether the plan on show is the one that it suggests
        self.fronts: set[str | None] = set()  # the digests of those that it has found
        self._since, self._asked = time.monotonic(), False
        self._writing, self._waiting = threading.Lock(), list[bytes]()
        self._process = subprocess.Popen(
            [find_python(), "-P", "-m", f"{__package__}.search_process"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={"OPENBLAS_NUM_THREADS": "1"} | child_environment(),
            start_new_session=True,  # Ctrl-C is for the board alone
        )
        self._thread = threading.Thread(target=self._run, args=(request, found), daemon=True)
        self._thread.start()

    @property
    def process_id(self) -> int:
        return self._process.pid

    @property
    def is_running(self) -> bool:
        return self.phase not in ("done", "stopped", "failed")

    @property
    def seconds(self) -> float:
        """In its present phase."""
        return time.monotonic() - self._since if self.is_running else 0

    def extend(self, seconds: float) -> bool:
        """False if it is too late for that."""
        if self.is_running and self.phase != "finishing":
            self.budget += seconds
            self._send(str(seconds).encode())
            return True
        return False

    def stop(self) -> None:
        """What it has found is still reported."""
        if self.phase == "searching":
            self._send(STOP)
        elif self.phase != "finishing":
            self.cancel()

    def cancel(self) -> None:
        """Nothing more is reported. Compiling goes on, since the next search needs the code."""
        if self.is_running:
            was, self.phase = self.phase, "stopped"
            if was == "compiling":
                self._send(STOP)
            else:
                self._process.kill()

    def close(self) -> None:
        self.cancel()
        self._process.kill()

    @property
    def has_ended(self) -> bool:
        """Whether its process has too."""
        return not self._thread.is_alive()

    def wait(self, seconds: float | None = None) -> None:
        self._thread.join(seconds)

    def _send(self, *lines: bytes) -> None:
        """Lines wait until the request is through, which can take a while."""
        with self._writing:
            self._waiting += lines
            if self._asked and (pipe := self._process.stdin):
                with suppress(OSError, ValueError):  # it has ended, which the reader tells
                    pipe.write(b"\n".join([*self._waiting, b""]))
                    pipe.flush()
                self._waiting.clear()

    def _run(
        self, request: Callable[[], Request], found: Callable[["Search", Front], None]
    ) -> None:
        process, error = self._process, "The search's process ended before its time."
        assert process.stdin and process.stdout
        try:
            with suppress(OSError, msgspec.DecodeError):  # it has died, perhaps in mid-line
                process.stdin.write(msgspec.json.encode(request()) + b"\n")
                self._asked = True
                self._send()
                for line in process.stdout:
                    report = msgspec.json.decode(line, type=Report)
                    if report.front and self.is_running:
                        found(self, report.front)
                    self._enter(report.phase, report.error)
        except InputError as fault:
            error = str(fault)
        finally:
            self._enter("failed", f"{error} What it had found is kept.")
            process.kill()
            with self._writing, suppress(OSError):
                process.stdin.close()
            process.stdout.close()
            process.wait()

    def _enter(self, phase: Phase, error: str | None) -> None:
        if self.is_running and phase != self.phase:
            self._since, self.error, self.phase = time.monotonic(), error, phase

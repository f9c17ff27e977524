"""A saved run that is written while the search runs, and that the same call goes on from."""

import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from hbmols.errors import InputError, tell
from hbmols.io.atomic import check_writable, write_atomically
from hbmols.io.run_json import dump_run, load_run
from hbmols.run import Run

INTERVAL_SECONDS = 10.0
# Saving a large run takes no more than this share of the time.
_LARGEST_SHARE = 0.1


class Checkpoint:
    def __init__(self, path: Any) -> None:
        if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() != ".json":
            raise InputError(f"checkpoint must name a .json file, and is {path!r:.200}.")
        self.path = Path(path)
        check_writable(self.path)
        self.earlier: Run | None = None
        # An empty file is what `tempfile` leaves for a name.
        if self.path.exists() and self.path.stat().st_size:
            try:
                self.earlier = load_run(self.path)
            except InputError as error:
                raise self.refusal(str(error).removeprefix(f"{self.path}: ")) from None
        self._last_look = time.perf_counter()
        self._due = self._last_look + INTERVAL_SECONDS
        self._evaluations = self._looked_at = -1
        self._failed = False

    def refusal(self, cause: object) -> InputError:
        return InputError(
            f"the checkpoint {self.path} cannot be used: {cause} It was left as it is. "
            "Name another file, or delete this one to start again."
        )

    def look(self, evaluations: int, run: Callable[[], Run]) -> None:
        """Save, if that is due, or would be before the next call of a slow function ends."""
        if evaluations == self._evaluations:
            return
        now, gap = time.perf_counter(), 0.0
        if evaluations != self._looked_at:
            gap, self._last_look, self._looked_at = now - self._last_look, now, evaluations
        if now + gap >= self._due:
            self.save(run())
            self._last_look = time.perf_counter()
            pause = (self._last_look - now) / _LARGEST_SHARE
            self._due = self._last_look + max(INTERVAL_SECONDS, pause)

    def save(self, run: Run) -> None:
        """A disk that is full is no reason to lose the run in memory too."""
        try:
            write_atomically(self.path, dump_run(run, with_tried=True))
        except InputError as error:
            if not self._failed:
                tell(f"The checkpoint was not saved: {error}")
            self._failed = True
        else:
            self._evaluations, self._failed = run.evaluations, False

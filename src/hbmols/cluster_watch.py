"""Watches a Dask cluster, so that nobody waits in silence for answers that cannot come."""

import time
from typing import Any

from hbmols.errors import tell

_CHECK_SECONDS, _REPLY_SECONDS, _WAIT_FOR_WORKERS_SECONDS = 1.0, 30.0, 120.0


class WorkersLost(RuntimeError):
    """No more answers will come."""


class ClusterWatch:
    """`waiter` is what the notices call the work, and `on_ctrl_c` what stopping it does."""

    def __init__(self, client: Any, waiter: str, on_ctrl_c: str) -> None:
        self._client, self._waiter, self._on_ctrl_c = client, waiter, on_ctrl_c
        self.threads = 0  # of all workers, at the last look
        self._next_look, self._had_workers = 0.0, False
        self._empty_since: float | None = None

    def check(self) -> None:
        """To be called while waiting. Raises WorkersLost where waiting is of no use."""
        now = time.monotonic()
        if self._client.status != "running":
            raise WorkersLost("The connection to the Dask scheduler was lost.")
        if now < self._next_look:
            return
        self._next_look = now + _CHECK_SECONDS
        try:
            self.threads = sum(self._client.nthreads(callback_timeout=_REPLY_SECONDS).values())
        except Exception as error:  # Dask raises many kinds
            cause = str(error).rstrip(".") or type(error).__name__
            raise WorkersLost(f"The Dask scheduler does not answer: {cause}.") from error
        if self.threads:
            self._had_workers, self._empty_since = True, None
        elif self._empty_since is None:
            self._empty_since = now
            tell(
                f"The cluster has lost its last worker. {self._waiter} waits "
                f"{_WAIT_FOR_WORKERS_SECONDS:g} s for another; Ctrl-C {self._on_ctrl_c}."
                if self._had_workers
                else f"The cluster has no workers yet. {self._waiter} starts when one joins."
            )
        elif self._had_workers and now - self._empty_since > _WAIT_FOR_WORKERS_SECONDS:
            raise WorkersLost("The cluster lost its last worker, and no other came.")

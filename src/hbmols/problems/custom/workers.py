"""Sends calls to a `concurrent.futures` executor or a Dask client, and takes their answers."""

import os
import pickle
import time
import traceback
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from typing import Any

from hbmols.cluster_watch import ClusterWatch, WorkersLost
from hbmols.errors import InputError
from hbmols.native.state import Array
from hbmols.problems.custom.function import Answer, Failure, Function

# A function that pickles to more than this is sent only to workers that say they lack it.
_SMALL_BYTES = 2**16
# In a worker: the functions of the latest runs.
_received: dict[str, Function] = {}
_RECEIVED_KEPT = 2


class Workers:
    """Threads of this process. `count` is how many calls can run at once."""

    def __init__(self, executor: Any, answer: Callable[[Array], Answer], count: int) -> None:
        self._executor, self._answer, self.count = executor, answer, count

    def submit(self, solutions: Array) -> Future:
        try:
            return self._submit(solutions)
        except RuntimeError as error:  # broken, or shut down
            raise WorkersLost(f"The executor takes no more calls: {error}") from error

    def _submit(self, solutions: Array) -> Future:
        return self._executor.submit(self._answer, solutions)

    def result(self, future: Future) -> Answer | None:
        """That of a future that is done. None means that its solutions must be submitted again."""
        self.check()
        if future.cancelled():
            raise WorkersLost("The executor cancelled a call.")
        try:
            return future.result()
        except BrokenExecutor as error:
            raise WorkersLost(f"A worker died, which ends its pool: {error}") from error

    def check(self) -> None:
        """To be called while waiting. Raises WorkersLost where waiting is of no use."""


class Processes(Workers):
    """Workers that need the function pickled."""

    def __init__(self, executor: Any, function: Function, count: int) -> None:
        super().__init__(executor, function.answer, count)
        self._payload, self._token = _pickled(function), os.urandom(16).hex()
        self._function, self._lacking = function, count

    def _submit(self, solutions: Array) -> Future:
        whole = self._lacking > 0 or len(self._payload) <= _SMALL_BYTES
        self._lacking = max(0, self._lacking - 1)
        payload = self._payload if whole else None
        return self._executor.submit(
            answer_there, self._token, payload, solutions, self._function.anyway
        )

    def result(self, future: Future) -> Answer | None:
        answer = super().result(future)
        self._lacking += answer is None
        return answer


class Cluster(Processes):
    """Dask does the calls of a lost worker again, and an answer is fetched as soon as it exists."""

    def __init__(self, client: Any, function: Function, options: dict[str, Any]) -> None:
        if client.status != "running" or client.asynchronous:
            raise InputError("executor is a Dask client that is closed or asynchronous.")
        super().__init__(client.get_executor(**options | {"pure": False}), function, 1)
        self._watch = ClusterWatch(client, "The search", "returns the front so far")
        self.check()

    def result(self, future: Future) -> Answer | None:
        from distributed import KilledWorker

        if future.cancelled():  # as all are, a moment before the client knows why
            time.sleep(0.2)
            self.check()
        try:
            return super().result(future)
        except KilledWorker as error:
            raise WorkersLost(f"One call made several workers die: {error}") from error

    def check(self) -> None:
        self._watch.check()
        self.count = max(1, self._watch.threads)


def workers_of(executor: Any, function: Function, count: int | None, cores: int) -> Workers:
    """`count` is the user's word on how many there are."""
    if isinstance(executor, type) or not callable(getattr(executor, "submit", None)):
        raise InputError(
            "executor must be a concurrent.futures executor or a dask.distributed client, "
            f"and is {executor!r:.60}."
        )
    client = getattr(executor, "_client", executor)  # as in `client.get_executor()`
    if hasattr(client, "get_executor") and hasattr(client, "nthreads"):
        return Cluster(client, function, getattr(executor, "_kwargs", {}))
    # The interface has no word for it, but the standard pools and loky's agree on this one.
    count = count or getattr(executor, "_max_workers", None) or cores
    if isinstance(executor, ThreadPoolExecutor):
        return Workers(executor, function.answer, count)
    return Processes(executor, function, count)


def _pickled(function: Function) -> bytes:
    """By value where it can be, so that lambdas and a notebook's functions arrive."""
    import cloudpickle

    try:
        return cloudpickle.dumps(function)
    except Exception as error:
        try:
            return pickle.dumps(function)
        except Exception:
            raise InputError(
                f"the function cannot be sent to the executor's workers: {error}. Open files, "
                "locks and connections inside the function, or use a ThreadPoolExecutor."
            ) from error


def answer_there(
    token: str, payload: bytes | None, solutions: Array, anyway: bool
) -> Answer | None:
    """Runs in a worker. Returns None if the worker needs the function sent."""
    if (function := _received.get(token)) is None:
        if payload is None:
            return None
        try:
            function = _received[token] = pickle.loads(payload)
        except Exception as error:
            raise InputError(
                f"a worker cannot load the function: {error!r}. Every worker needs the modules "
                "that the function uses."
            ) from None
        for old in list(_received)[:-_RECEIVED_KEPT]:
            _received.pop(old, None)
    function.anyway = anyway
    answer = function.answer(solutions)
    return answer._replace(failures=[_sendable(failure) for failure in answer.failures])


def _sendable(failure: Failure) -> Failure:
    """Pickling drops a traceback, and an exception that cannot be rebuilt would break the pool."""
    error = failure.error
    trace = "".join(traceback.format_tb(error.__traceback__))
    try:
        error = pickle.loads(pickle.dumps(error))
    except Exception:
        error = RuntimeError(f"{type(error).__name__}: {error}")
    error.add_note(f"In the worker:\n{trace}")
    return failure._replace(error=error)

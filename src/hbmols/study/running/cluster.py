"""Runs on a Dask cluster. Problems go out and results come back over the network alone."""

import logging
import pickle
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from hbmols.cluster_watch import ClusterWatch, WorkersLost
from hbmols.errors import InputError
from hbmols.study.planning.plan import Instance, Task
from hbmols.study.running.results import Failure, Results
from hbmols.study.running.worker import attempt
from hbmols.version import __version__

_CONNECT_SECONDS, _CLOSE_SECONDS, _POLL_SECONDS = 10, 2, 0.1
_DASK_LOGGERS = ("distributed", "distributed.client", "tornado.application")


def run_on_cluster(tasks: list[Task], address: str) -> Results:
    """Each task with its result, as it ends. Dask does the runs of a lost worker again."""
    client = _connect(address)
    with _without_dask_logs():
        try:
            yield from _results(client, tasks)
        except WorkersLost as error:
            cure = "The finished runs are saved, and the same command does the rest."
            raise InputError(f"{address}: {error} {cure}") from None
        finally:
            with suppress(TimeoutError):  # as when the scheduler no longer answers
                client.close(timeout=_CLOSE_SECONDS)


@contextmanager
def _without_dask_logs() -> Iterator[None]:
    """Dask logs a traceback for each broken connection, where the study says what happened."""
    levels = {logger: logger.level for logger in map(logging.getLogger, _DASK_LOGGERS)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


def _results(client: Any, tasks: list[Task]) -> Results:
    from distributed import as_completed

    watch = ClusterWatch(client, "The study", "stops it, and keeps the finished runs")
    watch.check()
    batch = uuid.uuid4().hex
    waiting = {f"hbmols-{task.key}{batch}": task for task in tasks}
    # Results are fetched in the background: a fetch from a lost worker would block for good.
    ended = as_completed(
        _submit(client, waiting), loop=client.loop, with_results=True, raise_errors=False
    )
    while waiting:
        if not ended.has_ready():
            watch.check()
            time.sleep(_POLL_SECONDS)
            continue
        future, result = next(ended)
        if not isinstance(result, bytes | Failure):
            if future.cancelled():
                time.sleep(_POLL_SECONDS)  # all are, a moment before the client knows why
            watch.check()
            error = result[1] if isinstance(result, tuple) else result
            result = Failure(f"{type(error).__name__}: {error}")
        future.release()
        yield waiting.pop(future.key), result


def _submit(client: Any, by_key: dict[str, Task]) -> list[Any]:
    tasks = by_key.values()
    # A task and not scattered data, which Dask could not restore after losing a worker.
    instances = {
        instance: client.submit(pickle.loads, pickle.dumps(instance), pure=False)
        for instance in dict.fromkeys(task.instance for task in tasks)
    }
    return client.map(
        _attempt_there,
        [instances[task.instance] for task in tasks],
        [(task.algorithm, task.number, task.seed, task.population) for task in tasks],
        key=list(by_key),
        version=__version__,
    )


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install "hbmols[cluster]"') from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f'no Dask scheduler answers at "{address}" ({error}). Give the address that '
            "`dask scheduler` prints, such as tcp://HOST:8786."
        ) from None


def _attempt_there(
    instance: Instance, run: tuple[str, int, int, int | None], version: str
) -> bytes | Failure:
    if version != __version__:
        return Failure(f"its worker has hbmols {__version__}, and the study needs {version}.")
    return attempt(Task(instance, *run))

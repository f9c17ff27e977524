"""Runs on a Dask cluster. Problems go out and results come back over the network alone."""

import pickle
import uuid
from typing import Any

from hbmols.errors import InputError, tell
from hbmols.study.planning.plan import Instance, Task
from hbmols.study.running.results import Failure, Results
from hbmols.study.running.worker import attempt
from hbmols.version import __version__

_CONNECT_SECONDS = 10


def run_on_cluster(tasks: list[Task], address: str) -> Results:
    """Each task with its result, as it ends. Dask does the runs of a lost worker again."""
    with _connect(address) as client:
        from distributed import as_completed

        _check_workers(client, address)
        # A task and not scattered data, which Dask could not restore after losing a worker.
        instances = {
            instance: client.submit(pickle.loads, pickle.dumps(instance), pure=False)
            for instance in dict.fromkeys(task.instance for task in tasks)
        }
        batch = uuid.uuid4().hex
        by_key = {f"hbmols-{task.key}{batch}": task for task in tasks}
        futures = as_completed(
            client.map(
                _attempt_there,
                [instances[task.instance] for task in tasks],
                [(task.algorithm, task.number, task.seed, task.population) for task in tasks],
                key=list(by_key),
                version=__version__,
            ),
            loop=client.loop,
        )
        for future in futures:
            try:
                result = future.result()
            except Exception as error:
                if client.status != "running":
                    raise InputError(
                        f"the scheduler at {address} was lost. The finished runs are saved, and "
                        "the same command does the rest."
                    ) from None
                result = Failure(f"{type(error).__name__}: {error}")
            future.release()
            yield by_key[future.key], result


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


def _check_workers(client: Any, address: str) -> None:
    if not client.nthreads():
        tell(f"The scheduler at {address} has no workers yet. The runs start when one joins.")


def _attempt_there(
    instance: Instance, run: tuple[str, int, int, int | None], version: str
) -> bytes | Failure:
    if version != __version__:
        return Failure(f"its worker has hbmols {__version__}, and the study needs {version}.")
    return attempt(Task(instance, *run))

"""Runs on this machine's cores, each in a process of its own, so that a crash costs one run.

The pools of the standard library do not serve: when a worker dies, one hangs and the other
gives up all its work.
"""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import wait
from typing import Any

from hbmols.errors import logger
from hbmols.study.planning.plan import Task
from hbmols.study.running.results import Failure, Results
from hbmols.study.running.worker import attempt

# Forking a process that has threads is unsafe, and Windows cannot do it.
_SPAWN = multiprocessing.get_context("spawn")
_WAKE_SECONDS = 0.25  # on Windows, Ctrl-C does not end a wait

Work = Callable[[Task], bytes | Failure]


def run_locally(tasks: list[Task], cores: int, work: Work = attempt) -> Results:
    """Each task with its result, as it ends. Closing the generator ends the workers."""
    waiting = tasks[::-1]
    workers = [_Worker(work) for _ in range(min(cores, len(tasks)))]
    try:
        for worker in workers:
            worker.begin(waiting.pop())
        while busy := {worker.pipe: worker for worker in workers if worker.task}:
            for pipe in wait(list(busy), _WAKE_SECONDS):
                finished = busy[pipe].finish()
                if waiting:
                    busy[pipe].begin(waiting.pop())
                yield finished
    finally:
        for worker in workers:
            worker.end()


class _Worker:
    """A process that does a task at a time, and is started again if it dies."""

    pipe: Any

    def __init__(self, work: Work) -> None:
        self.task: Task | None = None
        self._work = work
        self._process: Any = None

    def begin(self, task: Task) -> None:
        if self._process is None or not self._process.is_alive():
            self.end()
            self.pipe, far_end = _SPAWN.Pipe()
            process = _SPAWN.Process(target=_serve, args=(far_end, self._work), daemon=True)
            with _deaf_to_ctrl_c():
                process.start()
                self._process = process
            far_end.close()
        self.task = task
        with suppress(OSError):  # `finish` reports a death
            self.pipe.send(task)

    def finish(self) -> tuple[Task, bytes | Failure]:
        task, self.task = self.task, None
        assert task is not None
        try:
            return task, self.pipe.recv()
        except (EOFError, OSError):
            self._process.join()
            return task, Failure(f"its process died with the exit code {self._process.exitcode}.")

    def end(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.join()
            self.pipe.close()


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A child inherits this, and so prints no traceback if Ctrl-C comes while it starts."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _serve(pipe: Any, work: Work) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # A run's notices are saved with it, and would break up the progress bar.
    logger.setLevel(logging.ERROR)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(work(pipe.recv()))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)

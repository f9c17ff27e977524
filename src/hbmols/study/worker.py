"""Does one run of a study, in whatever process or on whatever machine it is sent to."""

import contextlib
import logging
import platform
import subprocess
import sys
from functools import cache
from pathlib import Path

from hbmols.errors import InputError, logger
from hbmols.io.run_json import dump_run
from hbmols.solver import solve
from hbmols.study.plan import Failure, Task


def attempt(task: Task) -> bytes | Failure:
    """The contents of the run's file. It touches no file of the study."""
    # A run's notices are saved with it, and would break up the progress bar.
    logger.setLevel(logging.ERROR)
    try:
        run = solve(
            task.instance.problem,
            time=task.instance.time,
            evaluations=task.instance.evaluations,
            algorithm=task.algorithm,
            seed=task.seed,
            threads=1,
            population=task.population,
        )
        if run.stopped not in ("time", "evaluations", "exhausted"):
            return Failure(f"it was cut short ({run.stopped}).")
        about = {"key": task.key, "run": task.number, "processor": processor()}
        return dump_run(run, {"study": about})
    except InputError as error:
        return Failure(str(error))
    except Exception as error:
        return Failure(f"{type(error).__name__}: {error}")


def warm_up(tasks: list[Task]) -> None:
    """Fill the compilation cache once, so that the workers do not all compile the same code."""
    for task in {(task.instance, task.algorithm): task for task in tasks}.values():
        # A fault will come again in the run itself, where it costs no other run.
        with contextlib.suppress(Exception):
            run = solve(task.instance.problem, evaluations=1, algorithm=task.algorithm, threads=1)
            if run.stopped == "interrupt":
                raise KeyboardInterrupt


@cache
def processor() -> str:
    """The processor's model, as the system names it."""
    with contextlib.suppress(OSError, subprocess.SubprocessError):
        if sys.platform == "darwin":
            command = ["/usr/sbin/sysctl", "-n", "machdep.cpu.brand_string"]
            return subprocess.check_output(command, text=True, timeout=5).strip()
        for line in Path("/proc/cpuinfo").read_text("utf-8", "replace").splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()

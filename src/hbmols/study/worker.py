"""Does one run of a study, in whatever process or on whatever machine it is sent to."""

import contextlib

from hbmols.errors import InputError
from hbmols.io.run_json import dump_run
from hbmols.solver import solve
from hbmols.study.machine import processor
from hbmols.study.plan import Failure, Task


def attempt(task: Task) -> bytes | Failure:
    """The contents of the run's file. It touches no file of the study."""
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

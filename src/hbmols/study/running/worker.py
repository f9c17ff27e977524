"""Does one run of a study, in whatever process or on whatever machine it is sent to."""

import contextlib

from hbmols.errors import InputError
from hbmols.io.run_json import dump_run
from hbmols.solver import solve
from hbmols.study.planning.plan import Task
from hbmols.study.running.processor import processor
from hbmols.study.running.results import Failure

_warm: set[tuple[str, str]] = set()


def attempt(task: Task) -> bytes | Failure:
    """The contents of the run's file. It touches no file of the study."""
    warm_up([task])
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
        if run.stopped not in ("time", "evaluations", "exhausted", "bound"):
            return Failure(f"it was cut short ({run.stopped}).")
        if not len(run):
            return Failure("its budget ended before it had a solution.")
        about = {"key": task.key, "run": task.number, "processor": processor()}
        return dump_run(run, {"study": about})
    except InputError as error:
        return Failure(str(error))
    except Exception as error:
        return Failure(f"{type(error).__name__}: {error}")


def warm_up(tasks: list[Task]) -> None:
    """Compile or load the code of these runs, and call it once, so that no run pays for that."""
    for task in tasks:
        if (kind := (task.instance.fingerprint, task.algorithm)) in _warm:
            continue
        _warm.add(kind)
        # A fault will come again in the run itself, where it costs no other run.
        with contextlib.suppress(Exception):
            run = solve(task.instance.problem, evaluations=1, algorithm=task.algorithm, threads=1)
            if run.stopped == "interrupt":
                raise KeyboardInterrupt

"""The one entry point of a search: it wires the problem, the start and the stages together."""

import contextlib
import dataclasses
import os
import signal
import threading
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hbmols import limits
from hbmols.cluster_watch import WorkersLost
from hbmols.errors import InputError, tell
from hbmols.problems.base import BaseProblem
from hbmols.problems.custom.workers import workers_of
from hbmols.result import Result
from hbmols.run import Progress, Run, Settings
from hbmols.search.archive_view import Points
from hbmols.search.finished import Finished
from hbmols.search.stage import Stage
from hbmols.solving.checkpoint import Checkpoint
from hbmols.solving.record import Record
from hbmols.solving.repeats import repeat_a_sample
from hbmols.solving.settings import checked_settings, usable_cores
from hbmols.solving.stages import plan_stages
from hbmols.solving.start import Initial, checked_initial, resume, start_from


def solve(
    problem: BaseProblem,
    *,
    time: float | None = None,
    evaluations: int | None = None,
    algorithm: str = "auto",
    seed: int | None = None,
    threads: int | None = None,
    population: int | None = None,
    margin: float | None = None,
    initial: str | os.PathLike[str] | Run | ArrayLike | None = None,
    callback: Callable[[Progress], bool | None] | None = None,
    executor: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    sums: bool = True,
) -> Result:
    """Search for the best trade-offs of a problem.

    Ctrl-C ends the search and returns the front so far. If the problem's function or the callback
    raises an exception, it reaches the caller, with the front so far as its attribute `result`.

    Args:
        problem: What `read` returns, or a `FlowShop`, a `QAP` or a `Problem`.
        time: The most seconds to search. With neither this nor `evaluations`, it is 10.
        evaluations: The most solutions to evaluate. With the same seed and number of threads,
            the same number gives the same front.
        algorithm: "auto", or the paper's "hbmols", "ibmols-eps" or "ibmols-hyp".
        seed: The default is a fresh one, which the result keeps.
        threads: The default is the number of cores that the process may use.
        population: For the paper's algorithms. The default follows its Eqs. 8 and 12.
        margin: For "hbmols" from three objectives on: how far beyond the worst value its
            reference point lies, in ranges of the population. The default is 1.
        initial: Solutions to go on from: a result, a saved run, a front's CSV, or 0-based rows.
        callback: Called with a `Progress` up to 20 times a second. Return True to stop.
        executor: A `concurrent.futures` executor or a Dask client, whose workers call the function
            of a `Problem`. Such a run does not repeat, since answers come in any order.
        checkpoint: A .json file, saved about every 10 s and at the end. If it exists, the search
            goes on from it with what is left of the budget, and ignores `initial`.
        sums: Whether to probe a `Problem`'s function for being a sum, which is searched far faster.

    Example:
        >>> import hbmols
        >>> shop = hbmols.FlowShop([[3, 2], [1, 4], [2, 2]], due=[5, 9, 4])
        >>> solve(shop, evaluations=100, seed=1).objectives.tolist()
        [[9, 7], [10, 5], [11, 4]]
    """
    if not isinstance(problem, BaseProblem):
        raise InputError(f"solve needs a problem, and got {problem!r:.60}. Try hbmols.read(...).")
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function, and is {callback!r:.60}.")
    if not isinstance(sums, bool | np.bool_):
        raise InputError(f"sums must be True or False, and is {sums!r:.60}.")
    settings = checked_settings(
        problem, algorithm, time, evaluations, seed, threads, population, margin
    )
    begun = checked_initial(problem, initial)
    saving = None if checkpoint is None else Checkpoint(checkpoint)
    if saving and saving.earlier and seed is None:
        settings = dataclasses.replace(settings, seed=saving.earlier.settings.seed)
    problem, settings = _prepared(problem, settings, threads, executor)
    record = Record(problem, settings, callback, saving)
    try:
        result, error = _search(record, _start(record, begun), bool(sums))
    finally:
        vars(problem).pop("calls", None)  # the result keeps the problem, and need not keep these
    if error is not None:
        error.result = result  # type: ignore[attr-defined]
        error.add_note(f"The front so far ({len(result)} points) is this exception's `result`.")
        raise error
    return result


def _prepared(
    problem: BaseProblem, settings: Settings, threads: int | None, executor: Any
) -> tuple[BaseProblem, Settings]:
    ready = problem.prepared() if executor is None else problem.prepared(compiling=False)
    for notice in ready.notices if ready is not problem else ():
        tell(notice)
    if executor is not None:
        if ready.calls is None:
            raise InputError(
                f"executor is for a Problem with your own function. {problem.name} is searched "
                "in compiled code, on as many threads as you ask for."
            )
        workers = workers_of(
            executor, ready.calls.function, threads and settings.threads, usable_cores()
        )
        ready.calls.workers = workers
        return ready, dataclasses.replace(settings, threads=min(workers.count, limits.THREADS))
    if threads is None and not ready.runs_in_parallel():
        return ready, dataclasses.replace(settings, threads=1)
    return ready, settings


def _start(record: Record, initial: Initial) -> Points:
    saving = record.checkpoint
    if saving and saving.earlier:
        try:
            return resume(record.problem, saving.earlier).points
        except InputError as error:
            raise saving.refusal(error) from None
    start = start_from(record.problem, initial, record.settings)
    record.evaluations += start.evaluations
    record.notices += start.notices
    calls = record.problem.calls
    if calls and (twice := repeat_a_sample(calls, record.budget_left(), record.settings.seed)):
        record.evaluations += 2
        return Points(*map(np.vstack, zip(start.points, twice, strict=True)))
    return start.points


def _search(record: Record, start: Points, sums: bool) -> tuple[Result, BaseException | None]:
    problem, settings, saving = record.problem, record.settings, record.checkpoint
    cold = not len(start.costs)
    with contextlib.ExitStack() as cleanup:
        plans = plan_stages(problem, settings, record.budget_left(), sums, cold, cleanup)
        for index, plan in enumerate(plans):
            if index:
                start = record.close_stage()
            budget = record.budget_left()
            stage: Stage
            if ending := _ending(record):
                record.stage = stage = Finished(budget, problem, ending)
            else:  # a run that goes on draws other numbers than it began with
                record.stage = stage = plan(budget, settings.seed + record.evaluations * 2**64)
            cleanup.callback(stage.dissolve)
            cleanup.enter_context(_stopping_on_interrupt(stage, not problem.runs_in_parallel()))
            stage.run(start, record.look)
            if stage.stopped:
                break
        error = stage.error
        if isinstance(error, WorkersLost) and record.evaluations + stage.evaluations:
            record.notices.append(f"{error} The search ended early, and keeps the finished calls.")
            error = None
        result = record.result(stage.stopped or "evaluations")
        if saving and (len(result) or result.evaluations):
            saving.save(result)
        for notice in result.notices:
            tell(notice)
    return result, error


def _ending(record: Record) -> str | None:
    """Why there is nothing left to search, if that is so."""
    earlier = record.checkpoint.earlier if record.checkpoint else None
    budget, allowed = record.budget_left(), record.settings.time or 0
    if earlier and earlier.stopped == "exhausted":
        return "exhausted"
    if budget.evaluations == 0:
        return "evaluations"
    over = earlier and earlier.stopped == "time" and allowed <= (earlier.settings.time or 0)
    return "time" if budget.seconds == 0 or (over and allowed) else None


@contextlib.contextmanager
def _stopping_on_interrupt(stage: Stage, insistent: bool) -> Iterator[None]:
    """KeyboardInterrupt cannot pass through compiled code, so Ctrl-C sets a flag instead.

    If `insistent`, a second one raises it after all, to get out of a long call of Python.
    """
    ours = threading.current_thread() is threading.main_thread()
    if not ours or signal.getsignal(signal.SIGINT) in (signal.SIG_IGN, None):
        yield
        return

    def interrupt(*_: object) -> None:
        if stage.stopped == "interrupt" and insistent:
            raise KeyboardInterrupt
        stage.stop("interrupt")

    before = signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)

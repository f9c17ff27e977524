"""The one entry point of a search: its settings, its start, its progress, and Ctrl-C."""

import contextlib
import dataclasses
import math
import numbers
import os
import secrets
import signal
import threading
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from hbmols import limits
from hbmols.errors import InputError, suggest, tell
from hbmols.io.initial import read_initial, solutions_for
from hbmols.problems.base import BaseProblem
from hbmols.problems.numbers import Integers
from hbmols.result import Result
from hbmols.run import ALGORITHMS, Progress, Run, Settings, Stop
from hbmols.search.archive_view import Points, archive_limit
from hbmols.search.auto.algorithm import auto_search
from hbmols.search.paper.algorithm import paper_search
from hbmols.search.population import paper_population
from hbmols.search.spread import spread
from hbmols.search.team import Budget, Strategy, Team

_DEFAULT_SECONDS = 10.0
_CALLBACK_SECONDS = 0.05
_SNAPSHOT_POINTS = 300
_SNAPSHOT_GROWTH = 1.5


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
    settings = _settings(problem, algorithm, time, evaluations, seed, threads, population, margin)
    solutions = _initial_solutions(problem, initial)
    ready = problem.prepared()
    for notice in ready.notices if ready is not problem else ():
        tell(notice)
    problem = ready
    if threads is None and not problem.runs_in_parallel():
        settings = dataclasses.replace(settings, threads=1)
    start = Points(problem.assess(solutions), solutions)
    budget = Budget(settings.time, settings.evaluations)
    team = Team(problem, _strategy(settings), budget, settings.seed, settings.threads)
    watch = _Watch(problem, team, callback)
    with _stopping_on_interrupt(team, insistent=not problem.runs_in_parallel()):
        try:
            team.run(start, watch.look)
            result = _result(problem, settings, team, watch)
        finally:
            team.dissolve()
        for notice in result.notices:
            tell(notice)
    if team.error is not None:
        team.error.result = result  # type: ignore[attr-defined]
        team.error.add_note(
            f"The front so far ({len(result)} points) is this exception's `result`."
        )
        raise team.error
    return result


def usable_cores() -> int:
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(count or 1, limits.THREADS)


def _settings(
    problem: BaseProblem,
    algorithm: str,
    time: Any,
    evaluations: Any,
    seed: Any,
    threads: Any,
    population: Any,
    margin: Any,
) -> Settings:
    if algorithm not in ALGORITHMS:
        raise InputError(
            f'"{algorithm}" is not an algorithm. {suggest(str(algorithm), ALGORITHMS)}'
        )
    if population is not None and algorithm == "auto":
        raise InputError(
            'population is for the paper\'s algorithms, such as "hbmols": "auto" has none.'
        )
    if margin is not None and algorithm != "hbmols":
        raise InputError('margin is for the algorithm "hbmols" alone.')
    if time is None and evaluations is None:
        time = _DEFAULT_SECONDS
    if algorithm != "auto" and population is None:
        population = paper_population(problem)
    if algorithm == "hbmols" and margin is None:
        margin = 1.0
    return Settings(
        algorithm=algorithm,
        time=None if time is None else _positive("time", time, 1e9),
        evaluations=None if evaluations is None else _whole("evaluations", evaluations, 1, 10**18),
        seed=secrets.randbelow(2**31) if seed is None else _whole("seed", seed, 0, 2**64 - 1),
        threads=usable_cores()
        if threads is None
        else _whole("threads", threads, 1, limits.THREADS),
        population=None
        if population is None
        else _whole("population", population, 1, limits.POPULATION),
        margin=None if margin is None else _positive("margin", margin, 1e9),
    )


def _positive(name: str, value: Any, most: float) -> float:
    if (
        isinstance(value, bool)
        or not isinstance(value, numbers.Real)
        or not 0 < float(value) <= most
    ):
        raise InputError(
            f"{name} must be a number above 0 and at most {most:,.0f}, and is {value!r}."
        )
    return float(value)


def _whole(name: str, value: Any, least: int, most: int) -> int:
    real = isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool)
    if not real or not least <= value <= most or value != math.floor(value):
        raise InputError(
            f"{name} must be a whole number from {least} to {most:,}, and is {value!r}."
        )
    return int(value)


def _strategy(settings: Settings) -> Strategy:
    if settings.population is None:
        return auto_search
    return partial(
        paper_search,
        algorithm=settings.algorithm,
        size=settings.population,
        margin=settings.margin or 1.0,
    )


def _initial_solutions(problem: BaseProblem, initial: Any) -> Integers:
    if isinstance(initial, str | os.PathLike):
        return read_initial(Path(initial), problem)
    if initial is None:
        return np.empty((0, problem.space.size), np.int64)
    try:
        if isinstance(initial, Run):
            return solutions_for(initial, problem)
        return problem.space.checked(initial)
    except InputError as error:
        raise InputError(f"initial does not fit the problem: {error}") from None


class _Watch:
    """Keeps the history, and calls the callback."""

    def __init__(
        self, problem: BaseProblem, team: Team, callback: Callable[[Progress], Any] | None
    ) -> None:
        self.problem, self.team, self.callback = problem, team, callback
        self.history: list[Progress] = []
        self._next_call = 0.0
        self._next_snapshot = min(0.005, (team.budget.seconds or 1) / 100)

    def progress(self) -> Progress:
        costs = self.team.view.costs()
        points = len(costs)
        if points > 10 * _SNAPSHOT_POINTS:  # a sample is as good, and keeps the pause short
            sample = np.union1d(
                np.arange(0, points, points // (5 * _SNAPSHOT_POINTS)), costs.argmin(axis=0)
            )
            costs = costs[sample]
        costs = costs[spread(costs, _SNAPSHOT_POINTS)]
        objectives = self.problem.in_user_units(costs[np.argsort(costs[:, 0], kind="stable")])
        return Progress(self.team.seconds, self.team.evaluations, points, objectives)

    def look(self) -> None:
        now = self.team.seconds
        if now >= self._next_snapshot and self.team.view.archive.size:
            self.history.append(self.progress())
            self._next_snapshot = now * _SNAPSHOT_GROWTH
        if self.callback is not None and now >= self._next_call and self.team.evaluations:
            self._next_call = now + _CALLBACK_SECONDS
            if self.callback(self.progress()):
                self.team.stop("callback")


@contextlib.contextmanager
def _stopping_on_interrupt(team: Team, insistent: bool) -> Iterator[None]:
    """KeyboardInterrupt cannot pass through compiled code, so Ctrl-C sets a flag instead.

    If `insistent`, a second one raises it after all, to get out of a long call of Python.
    """
    ours = threading.current_thread() is threading.main_thread()
    if not ours or signal.getsignal(signal.SIGINT) in (signal.SIG_IGN, None):
        yield
        return

    def interrupt(*_: object) -> None:
        if team.stopped == "interrupt" and insistent:
            raise KeyboardInterrupt
        team.stop("interrupt")

    before = signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _result(problem: BaseProblem, settings: Settings, team: Team, watch: _Watch) -> Result:
    last = watch.progress()
    costs, solutions = team.view.points()
    notices = []
    if team.error is None and (doubt := problem.disagreement(solutions[spread(costs, 100)])):
        costs, solutions = _evaluated_again(problem, solutions)
        notices.append(f"The front was evaluated again in plain Python: {doubt}")
    order = np.lexsort(costs.T[::-1])
    nearest, violation = team.nearest()
    infeasible = not len(costs) and 0 < violation < np.inf
    if infeasible:
        notices.append(
            f"No feasible solution was found. The least violation was {violation:g}: "
            "that solution is the result's `least_violating`."
        )
    if any(worker.view.thinned for worker in team.workers):
        notices.append(
            f"The front passed {archive_limit(problem.space.size):,} points, and was thinned "
            "evenly. The best point in each objective was kept."
        )
    return Result(
        problem=problem,
        settings=settings,
        objectives=problem.in_user_units(costs[order]),
        solutions=solutions[order].astype(np.int64),
        seconds=last.seconds,
        evaluations=last.evaluations,
        stopped=cast(Stop, team.stopped),
        history=(*watch.history, last),
        notices=tuple(notices),
        least_violating=nearest if infeasible else None,
        least_violation=violation if infeasible else None,
    )


def _evaluated_again(problem: BaseProblem, solutions: Integers) -> Points:
    import moocore

    rows = problem.assess(solutions)
    feasible = rows[:, -1] == 0
    costs, solutions = rows[feasible, :-1], solutions[feasible]
    kept = moocore.is_nondominated(costs) if len(costs) else np.zeros(0, bool)
    return Points(costs[kept], solutions[kept])

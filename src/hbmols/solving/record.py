"""A run so far, over all its stages and the checkpoint that it went on from."""

import math
import time
from collections.abc import Callable
from typing import Any, cast

import numpy as np

from hbmols import limits
from hbmols.problems.base import BaseProblem
from hbmols.result import Result
from hbmols.run import Progress, Run, Settings, Stop, Tried
from hbmols.search.archive_view import Points, archive_limit
from hbmols.search.spread import spread
from hbmols.search.stage import Budget, Stage
from hbmols.solving.checkpoint import Checkpoint
from hbmols.solving.confirmation import confirm
from hbmols.solving.repeats import repeat_points

_CALLBACK_SECONDS = 0.05
_SNAPSHOT_POINTS = 300
_SNAPSHOT_GROWTH = 1.5
# What confirming a front may take: in a checkpoint, after Ctrl-C, and past the end of the time.
_CHECKPOINT_SECONDS, _INTERRUPTED_SECONDS, _GRACE_SHARE = 1.0, 3.0, 0.03


class Record:
    """Keeps the history, calls the callback, saves the checkpoint, and makes the result."""

    stage: Stage  # the one that runs

    def __init__(
        self,
        problem: BaseProblem,
        settings: Settings,
        callback: Callable[[Progress], Any] | None,
        checkpoint: Checkpoint | None,
    ) -> None:
        self.problem, self.settings = problem, settings
        self.callback, self.checkpoint = callback, checkpoint
        earlier: Run | None = checkpoint.earlier if checkpoint else None
        # Spent before the stage that runs.
        self.seconds = earlier.seconds if earlier else 0.0
        self.evaluations = earlier.evaluations if earlier else 0
        self.history: list[Progress] = list(earlier.history) if earlier else []
        self.notices: list[str] = []
        bounds = problem.cost_bounds() if len(problem.objectives) == 1 else None
        self._bound = None if bounds is None else bounds[0]
        self._next_call = 0.0
        self._next_snapshot = self.seconds * _SNAPSHOT_GROWTH or min(
            0.005, (settings.time or 1) / 100
        )

    def budget_left(self) -> Budget:
        seconds, evaluations = self.settings.time, self.settings.evaluations
        return Budget(
            None if seconds is None else max(0.0, seconds - self.seconds),
            None if evaluations is None else max(0, evaluations - self.evaluations),
        )

    def close_stage(self) -> Points:
        """Count the stage as spent. Returns what the next begins with."""
        stage = self.stage
        self.seconds, self.evaluations = (
            self.seconds + stage.seconds,
            self.evaluations + stage.evaluations,
        )
        return stage.handover()

    def look(self) -> None:
        stage = self.stage
        now, evaluations = self.seconds + stage.seconds, self.evaluations + stage.evaluations
        if now >= self._next_snapshot and len(costs := stage.costs()):
            self.history.append(self._progress(costs, None))
            self._next_snapshot = now * _SNAPSHOT_GROWTH
        if self.callback is not None and now >= self._next_call and stage.evaluations:
            self._next_call = now + _CALLBACK_SECONDS
            if self.callback(self._progress(stage.costs(), stage.solutions)):
                stage.stop("callback")
        if self._bound is not None and (stage.costs() <= self._bound).any():
            stage.stop("bound")
        if self.checkpoint and stage.evaluations:
            self.checkpoint.look(evaluations, lambda: self.result("checkpoint"))

    def _progress(
        self, costs: np.ndarray, solutions: Callable[[np.ndarray], np.ndarray] | None
    ) -> Progress:
        rows = np.arange(points := len(costs))
        if points > 10 * _SNAPSHOT_POINTS:  # a sample is as good, and keeps the pause short
            rows = np.union1d(rows[:: points // (5 * _SNAPSHOT_POINTS)], costs.argmin(axis=0))
        rows = rows[spread(costs[rows], _SNAPSHOT_POINTS)]
        rows = rows[np.argsort(costs[rows, 0], kind="stable")]
        return Progress(
            self.seconds + self.stage.seconds,
            self.evaluations + self.stage.evaluations,
            points,
            self.problem.in_user_units(costs[rows]),
            None if solutions is None else solutions(rows).astype(self.problem.space.dtype),
        )

    def result(self, stopped: str) -> Result:
        problem, stage, calls = self.problem, self.stage, self.problem.calls
        points, notices = Points(stage.costs(), stage.solutions(slice(None))), list(self.notices)
        if problem.space.is_real and stopped != "exhausted":  # such a front has no end
            points = Points(*(rows[spread(points.costs, limits.REAL_POINTS)] for rows in points))
        ended = self.seconds + stage.seconds
        if calls and calls.compiled:
            began = time.perf_counter()
            points, more = confirm(calls, points, self._seconds_to_confirm(stopped))
            notices, ended = notices + more, ended + time.perf_counter() - began
            if stopped == "exhausted":
                stopped = "enumerated"
                notices.append(
                    "The compiled form of the function tried every solution. The front is not "
                    "called exact, since the plain function had time for its points alone."
                )
        elif calls and stopped == "exhausted":
            repeat_points(calls, points, self._evaluations_left())
            stopped = "enumerated" if calls.noisy else stopped
        nearest, violation = stage.nearest()
        infeasible = not len(points.costs) and 0 < violation < np.inf
        if infeasible:
            notices.append(
                f"No feasible solution was found. The least violation was {violation:g}: "
                "that solution is the result's `least_violating`."
            )
            if fault := problem.violation_in_words(nearest):
                notices[-1] += f" In it, {fault}."
        if stage.thinned:
            notices.append(
                f"The front passed {archive_limit(problem.space.size):,} points, and was thinned "
                "evenly. The best point in each objective was kept."
            )
        last, order = self._progress(points.costs, None), np.lexsort(points.costs.T[::-1])
        last = Progress(ended, last.evaluations, last.points, last.objectives)
        return Result(
            problem=problem,
            settings=self.settings,
            objectives=problem.in_user_units(points.costs[order]),
            solutions=points.solutions[order].astype(problem.space.dtype),
            seconds=last.seconds,
            evaluations=last.evaluations,
            stopped=cast(Stop, stopped),
            history=(*self.history, last),
            notices=(*notices, *(calls.notices() if calls else ())),
            least_violating=nearest if infeasible else None,
            least_violation=violation if infeasible else None,
            tried=self._tried(),
        )

    def _evaluations_left(self) -> float:
        return (self.settings.evaluations or math.inf) - self.evaluations - self.stage.evaluations

    def _seconds_to_confirm(self, stopped: str) -> float:
        allowed = self.settings.time
        if stopped == "checkpoint":
            return _CHECKPOINT_SECONDS
        if stopped == "interrupt":
            return _INTERRUPTED_SECONDS
        if allowed is None:
            return math.inf
        # Under a short time, a blink more is better than points left out.
        return max(0.05, (1 + _GRACE_SHARE) * allowed - self.seconds - self.stage.seconds)

    def _tried(self) -> Tried | None:
        calls = self.problem.calls
        if calls is None or calls.compiled or not len(calls.memo):
            return None
        numbers = self.problem.space.size + calls.function.width
        return Tried(*calls.memo.latest(max(1, limits.TRIED_NUMBERS // numbers)))

"""The process of a `Search`."""

import dataclasses
import gc
import logging
import os
import sys
import threading
import time

import msgspec
import numpy as np

from hbmols.errors import InputError, logger
from hbmols.fields import Fields
from hbmols.native.linker import COMPILING
from hbmols.planning import quotes
from hbmols.planning.plan import Plan
from hbmols.planning.search import STOP, Phase, Report, Request
from hbmols.planning.state import Front
from hbmols.problems.kinds import restore_problem
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.general.model import JobShop
from hbmols.report.page_data import baselines_data
from hbmols.report.picks import recommend
from hbmols.report.weights import suited_point
from hbmols.result import Result
from hbmols.run import Progress
from hbmols.search.spread import spread
from hbmols.solver import solve
from hbmols.solving.settings import usable_cores
from hbmols.suggestion import normalised

# Plain Python times the plans that a search begins with and ends with: about so many steps in all.
_STEPS_AT_THE_START, _STEPS_AT_THE_END = 6_000, 40_000
_FEWEST_POINTS, _MOST_POINTS, _MOST_INSERTIONS = 4, 40, 8
# The board times and packs each plan that it shows, and must stay free for the planner.
_LEAST_PAUSE, _STEPS_A_SECOND = 0.5, 3_000


def _report(phase: Phase, front: Front | None = None, error: str | None = None) -> None:
    sys.stdout.buffer.write(msgspec.json.encode(Report(phase, front, error)) + b"\n")
    sys.stdout.buffer.flush()


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if record.getMessage() == COMPILING:
            _report("compiling")


class _Searcher:
    def __init__(self, request: Request) -> None:
        shop = restore_problem(Fields(request.problem))
        assert isinstance(shop, JobShop)
        self._shop, self._request, self._steps = shop, request, shop.paper_cells()
        self._points = int(np.clip(_STEPS_AT_THE_END // self._steps, _FEWEST_POINTS, _MOST_POINTS))
        self._budget, self._stopped, self._began = request.seconds, False, False
        self._next_report, self._reported = 0.0, b""

    def listen(self) -> None:
        for line in sys.stdin.buffer:
            if line.strip() == STOP:
                self._stopped = True
            else:
                self._budget += float(line)
        os._exit(1)

    def run(self) -> None:
        request, problem = self._request, self._shop
        most = max(1, _STEPS_AT_THE_START // self._steps)
        initial = [np.array(solution) for solution in request.initial[:most]]
        if request.quoted is not None:
            problem = quotes.quoting_shop(problem, request.quoted, request.promises)
            count = int(np.clip(_STEPS_AT_THE_END // 4 // self._steps, 1, _MOST_INSERTIONS))
            plans = (Plan.timed(self._shop, solution) for solution in initial[:1])
            initial += [one for p in plans for one in quotes.insertions(p, request.quoted, count)]
        result = self._solve(problem, self._budget, np.array(initial))
        spent = result.settings.time or 0
        while spent < self._budget and result.stopped == "time" and not self._stopped:
            seconds, spent = self._budget - spent, self._budget
            result = self._solve(problem, seconds, self._thinned(result).solutions)
        if not len(result):
            nearest = result.least_violating
            fault = "" if nearest is None else problem.violation_in_words(nearest)
            raise InputError(f"No plan was found that keeps all pins{': ' * bool(fault)}{fault}.")
        result = self._thinned(result)
        is_quote = request.quoted is not None
        _report("finishing", None if is_quote else _front(result.objectives, result.solutions))
        _report("stopped" if self._stopped else "done", self._last_front(result))

    def _solve(self, problem: JobShop, seconds: float, initial: Integers) -> Result:
        # One core is left to the board.
        threads, begun = max(1, usable_cores() - 1), initial if len(initial) else None
        return solve(problem, time=seconds, threads=threads, initial=begun, callback=self._look)

    def _look(self, progress: Progress) -> bool:
        if not self._began:
            self._began = True
            _report("searching")
        values, solutions = progress.objectives, progress.solutions
        is_due = time.monotonic() >= self._next_report and values.tobytes() != self._reported
        # Before its end, a quote's front is in other terms than the plan's.
        if is_due and len(values) and solutions is not None and self._request.quoted is None:
            rows, self._reported = spread(values, self._points), values.tobytes()
            _report("searching", _front(values[rows], solutions[rows]))
            self._next_report = time.monotonic() + max(_LEAST_PAUSE, self._steps / _STEPS_A_SECOND)
        return self._stopped

    def _thinned(self, result: Result) -> Result:
        rows = spread(result.objectives, self._points)
        objectives, solutions = result.objectives[rows], result.solutions[rows]
        return dataclasses.replace(result, objectives=objectives, solutions=solutions)

    def _last_front(self, result: Result) -> Front:
        """With the values of the plain timetable."""
        shop, request = self._shop, self._request
        plans = [Plan.timed(shop, solution) for solution in result.solutions]
        values = [shop.values_of(plan.solution, plan.schedule).tolist() for plan in plans]
        front = Front(values, result.solutions.tolist(), 0, [plan.late_jobs for plan in plans])
        if request.quoted is not None:
            offers = quotes.offers_of(plans, request.quoted, request.promises)
            return msgspec.structs.replace(front, chosen=offers[0].point, offers=offers)
        picks = {pick.point: pick.title for pick in recommend(result)}
        chosen, baselines = next(reversed(picks)), baselines_data(shop)
        return msgspec.structs.replace(front, chosen=chosen, picks=picks, baselines=baselines)


def _front(values: np.ndarray, solutions: Integers) -> Front:
    costs = values.astype(np.float64)
    chosen = suited_point(normalised(costs, costs), np.ones(costs.shape[1]))
    return Front(values.tolist(), solutions.tolist(), chosen)


def main() -> None:
    gc.set_threshold(200_000)
    logger.addHandler(_Notices())
    try:
        if line := sys.stdin.buffer.readline():
            searcher = _Searcher(msgspec.json.decode(line, type=Request))
            threading.Thread(target=searcher.listen, daemon=True).start()
            searcher.run()
    except InputError as error:
        _report("failed", error=str(error))
    except MemoryError:
        _report("failed", error="There is not enough memory for this search.")
    except (BrokenPipeError, msgspec.DecodeError):  # the board is gone
        pass
    os._exit(0)  # a thread still waits for input


if __name__ == "__main__":
    main()

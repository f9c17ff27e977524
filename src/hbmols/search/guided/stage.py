"""Has the guided search's proposals evaluated, here or by workers, until the budget is spent.

Where the rest of the budget covers every solution, it hands those out instead.
"""

import itertools
import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait

import numpy as np

from hbmols import limits
from hbmols.native.state import Array
from hbmols.problems.custom.calls import POLL_SECONDS, Calls
from hbmols.problems.custom.function import Answer
from hbmols.problems.custom.memo import Memo, keys_of
from hbmols.problems.custom.workers import Workers
from hbmols.problems.spaces import Space
from hbmols.search.archive_view import Points
from hbmols.search.auto.algorithm import MOST_TO_ENUMERATE
from hbmols.search.finished import FrontStage
from hbmols.search.guided.algorithm import guided_search
from hbmols.search.guided.pacing import Pacing
from hbmols.search.guided.proposer import Proposals, joined
from hbmols.search.guided.tuning import TUNING
from hbmols.search.guided.variation import every_solution
from hbmols.search.stage import Budget

# Enumeration begins only if it is expected to take this share of the time left, at most.
_ENUMERATION_SHARE = 0.7
# What enumeration costs a solution, besides its call.
_LISTING_SECONDS = 4e-6
_LISTED_AT_ONCE = 4096
# Tasks shorter than this wait in the executor's queue, so that no worker waits for the search.
_SHORT_TASK_SECONDS = 0.5


class GuidedStage(FrontStage):
    """The stage of a run in which the guided search works.

    Args:
        answer: Evaluates solutions in this thread, where there are no workers.
        in_step: Whether a round waits for the one before, which lets a run with workers repeat.
        yields: Says, from this stage so far, whether the next should take over.
        lists: Whether to enumerate from the start, or never. None leaves it to the budget.
    """

    def __init__(
        self,
        space: Space,
        calls: Calls,
        budget: Budget,
        seed: int,
        *,
        answer: Callable[[Array], Answer],
        workers: Workers | None,
        in_step: bool = False,
        yields: "Callable[[GuidedStage], bool]" = lambda stage: False,
        lists: bool | None = None,
    ) -> None:
        super().__init__(budget, space, len(calls.function.names))
        self._space, self._calls, self._answer, self._workers = space, calls, answer, workers
        self._in_step, self._yields, self._lists = in_step, yields, lists
        function = calls.function
        if space.is_real and budget.evaluations is None:  # the clock has a say in what is kept
            self._front.keep_at_most(limits.REAL_POINTS)
        # The plain function's memo must hold nothing that only the compiled form said.
        self._memo = Memo(space, function.width) if calls.compiled else calls.memo
        self._search = guided_search(space, len(function.names), function.width, self._memo, seed)
        self._pacing = Pacing(budget, calls.timing, space.size, function.batch)
        self._total = space.count()
        self._listing: Iterator[tuple[float, ...]] | None = None
        self._unlisted = self._total
        self._waiting: Proposals | None = None
        self._running: dict[Future, Proposals] = {}
        self._answered: list[tuple[Proposals, Array]] = []
        self._begun = 0

    @property
    def stalled(self) -> bool:
        return self._search.barren >= TUNING.barren

    def dissolve(self) -> None:
        for future in self._running:
            future.cancel()

    def run(self, start: Points, on_pause: Callable[[], None]) -> None:
        self._began = time.perf_counter()
        try:
            self._front.add(*start)
            self._search.begin_with(start)
            while not self.stopped:
                self._hand_out()
                if self._running:
                    self._collect(POLL_SECONDS)
                if not self._running and self._is_over():
                    break
                if self._running and self._evaluations and self._time_left() < 0:
                    self.stop("time")
                on_pause()
            if self.error is None:
                self._collect(0)
            self._calls.function.anyway |= not self.stopped and self._search.is_hemmed_in(True)
        except BaseException as error:
            self.stop("error", error)

    def _is_over(self) -> bool:
        idle = self._waiting is None
        while idle and self._listing and self._unlisted and self._evaluations_left() <= 0:
            idle = not len(self._listed(self._listing, 1).solutions)  # the rest may all be known
        if idle and not self._unlisted:
            self.stop("exhausted")
        elif self._evaluations_left() <= 0:
            self.stop("evaluations")
        elif not self._has_time(1):
            self.stop("time")
        return bool(self.stopped) or (idle and self._listing is None and self._yields(self))

    def _evaluations_left(self) -> float:
        allowed = self.budget.evaluations
        return math.inf if allowed is None else allowed - self._begun

    def _time_left(self) -> float:
        if self.budget.seconds is None:
            return math.inf
        reserve = self.budget.reserve(self._front.about)
        return self.budget.seconds - reserve - self.seconds

    def _has_time(self, rows: int) -> bool:
        """A call that would end too late is not begun, unless it is the first."""
        left, grace = self._time_left(), 0.03 * (self.budget.seconds or 0)
        if left == math.inf or not self._begun:
            return True
        return left > max(0, self._pacing.seconds_for(rows) - grace)

    def _hand_out(self) -> None:
        """Evaluate one task here, or fill the workers' hands."""
        workers = self._workers
        if workers is None:
            if task := self._next_task(1):
                self._take(task, self._answer(task.solutions))
            return
        short = self._calls.timing.count and self._pacing.seconds_for(1) < _SHORT_TASK_SECONDS
        while len(self._running) < workers.count * (2 if short else 1) and not self.stopped:
            if self._in_step and self._running and self._waiting is None:
                return
            if not (task := self._next_task(workers.count)):
                return
            self._running[workers.submit(task.solutions)] = task

    def _next_task(self, workers: int) -> Proposals | None:
        if self._evaluations_left() <= 0 or not self._has_time(1):
            return None
        if self._waiting is None and self._running and self._yields(self):
            return None
        waiting = self._waiting or self._next_round(workers)
        rows = int(min(len(waiting.solutions), self._pacing.task(), self._evaluations_left()))
        if not self._calls.function.batch:
            rows = min(rows, -(-len(waiting.solutions) // workers) if self._in_step else rows)
        while rows > 1 and not self._has_time(rows):
            rows //= 2
        self._waiting = waiting.rows(slice(rows, None)) if rows < len(waiting.solutions) else None
        self._begun += rows
        return waiting.rows(slice(rows)) if rows else None

    def _next_round(self, workers: int) -> Proposals:
        if self._listing is None and self._can_enumerate(workers):
            self._listing, self._front.exact = every_solution(self._space.parts()), True
        if self._listing is not None:
            return self._listed(self._listing, workers)
        began, search, pacing = time.perf_counter(), self._search, self._pacing
        if self._answered:
            proposals, outcomes = zip(*self._answered, strict=True)
            search.tell(joined(list(proposals)), np.vstack(outcomes))
            self._answered = []
            # Only the objectives of infeasible solutions can then lead to better feasible ones.
            self._calls.function.anyway |= search.is_hemmed_in()
        count = pacing.round(search.told, workers)
        if not self._calls.function.batch:
            count = max(count, workers if self._in_step else workers - len(self._running))
        count = int(min(count, self._evaluations_left()))
        guided = pacing.guided(count, self.seconds, self._workers is not None, search.barren)
        found = search.ask(count, guided)
        pacing.note(guided, time.perf_counter() - began)
        return found

    def _can_enumerate(self, workers: int) -> bool:
        if self._lists is not None:
            return self._lists
        untried = self._total - len(self._memo) - (self._begun - self._evaluations)
        if self._total > MOST_TO_ENUMERATE or untried > self._evaluations_left():
            return False
        if self.budget.seconds is None or untried <= 0:
            return True
        rows = self._pacing.task()
        needed = math.ceil(untried / rows) * self._pacing.seconds_for(min(rows, int(untried)))
        needed = needed / workers + self._total * _LISTING_SECONDS
        # A few calls tell the speed. A batch needs more, of different sizes.
        measured = self._calls.timing.count >= (6 if self._calls.function.batch else 3)
        return measured and needed < _ENUMERATION_SHARE * self._time_left()

    def _listed(self, listing: Iterator[tuple[float, ...]], workers: int) -> Proposals:
        """The next solutions that are neither known nor on their way."""
        count = int(max(1, min(_LISTED_AT_ONCE, self._total / workers, 2**21 / self._space.size)))
        rows = np.array(list(itertools.islice(listing, count)), self._space.dtype)
        rows = rows.reshape(-1, self._space.size)
        self._unlisted -= len(rows)
        away = {key for task in self._running.values() for key in keys_of(task.solutions)}
        keys = keys_of(rows)
        known = {
            row: found for row, key in enumerate(keys) if (found := self._memo.get(key)) is not None
        }
        if known:  # the front may have taken them for others that differ by rounding alone
            self._front.add(np.array(list(known.values())), rows[list(known)])
        rows = rows[[row not in known and key not in away for row, key in enumerate(keys)]]
        nothing = np.empty((len(rows), 0))  # the search hears no more of them
        return Proposals._make([rows, *[nothing] * (len(Proposals._fields) - 1)])

    def _collect(self, seconds: float) -> None:
        if self._workers is None or not self._running:
            return
        awaited = list(self._running)[: 1 if self._in_step else None]
        wait(awaited, seconds, FIRST_COMPLETED)
        lost = None
        for future in list(self._running):
            if not future.done():
                if self._in_step and not self.stopped:
                    break
                continue
            task = self._running.pop(future)
            try:
                if (answer := self._workers.result(future)) is None:
                    self._running[self._workers.submit(task.solutions)] = task
                else:
                    self._take(task, answer)
            except Exception as error:  # the other answers are worth keeping all the same
                lost = lost or error
        if lost:
            raise lost
        self._workers.check()

    def _take(self, task: Proposals, answer: Answer) -> None:
        done = task.rows(slice(len(answer.outcomes)))
        self._calls.record(task.solutions, answer, self._memo)
        self._evaluations += len(answer.outcomes)
        self._front.add(answer.outcomes, done.solutions)
        if self._listing is None:
            self._answered.append((done, answer.outcomes))
        self._calls.heed_failures(answer)

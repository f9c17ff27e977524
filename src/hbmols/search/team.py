"""Runs one search on each thread, lets them trade points, and ends them when the budget is spent.

Compiled code runs without the GIL, and calls back here every few milliseconds. Under a budget of
evaluations, the threads trade at fixed counts, so the clock has no say in the result.
"""

import threading
import time
from collections.abc import Callable

import numpy as np

from hbmols.native.chance import Rng
from hbmols.native.linker import link
from hbmols.native.state import Array, Foreign, Routine
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import Meter
from hbmols.search.archive import Archive
from hbmols.search.archive_view import ArchiveView, Points
from hbmols.search.stage import Budget, Stage

NewKernel = Callable[[Meter, Rng], Kernel]
Strategy = Callable[[Kernel, Archive], Routine]

_NEVER = 2**62
_LONGEST_SLICE = 0.02
_FIRST_SPEED = 1e9  # work a second, until it is measured
_TRADES = 64  # in a run with a budget of evaluations


class Team(Stage):
    """The threads of one run. The first runs in the caller's own thread.

    Unless they are `in_step`, none waits for another, and a run does not repeat.
    """

    def __init__(
        self,
        new_kernel: NewKernel,
        strategy: Strategy,
        budget: Budget,
        seed: int,
        threads: int,
        in_step: bool = True,
    ) -> None:
        super().__init__(budget)
        self.in_step = in_step
        self.on_pause: Callable[[], None] = lambda: None
        self.sent = threading.Condition()
        counters = np.random.SeedSequence(seed).generate_state(threads, np.uint64) >> np.uint64(2)
        self.workers = [Worker(self, new_kernel, strategy, int(counter)) for counter in counters]
        link(*(routine for w in self.workers for routine in (w.search, *w.view.routines)))
        for worker in self.workers:
            worker.view.open()

    @property
    def allowed_seconds(self) -> float | None:
        seconds = self.budget.seconds
        return seconds and seconds - self.budget.reserve(self.view.archive.size)

    @property
    def thinned(self) -> bool:
        return any(worker.view.thinned for worker in self.workers)

    @property
    def evaluations(self) -> int:
        return sum(worker.meter.evaluations for worker in self.workers)

    @property
    def view(self) -> ArchiveView:
        """The first thread's archive. After the run it has the points of all."""
        return self.workers[0].view

    def stop(self, reason: str, error: BaseException | None = None) -> None:
        super().stop(reason, error)
        for worker in self.workers:
            worker.meter.pause_at_work = 0

    def costs(self) -> Array:
        return self.view.costs()

    def solutions(self, rows: Array | slice) -> Array:
        return self.view.archive.solutions.take(self.view.slots[rows], axis=0)

    def nearest(self) -> tuple[Array, float]:
        current = min((w.kernel.current for w in self.workers), key=lambda c: c.nearest_costs[-1])
        return current.nearest.astype(np.int64), float(current.nearest_costs[-1])

    def run(self, start: Points, on_pause: Callable[[], None]) -> None:
        self.on_pause = on_pause
        first, *others = self.workers
        for index, worker in enumerate(self.workers):
            worker.begin_with(start)
            if self.budget.evaluations is not None:
                worker.meter.quota = (self.budget.evaluations + len(others) - index) // len(
                    self.workers
                )
        threads = [threading.Thread(target=worker.run, daemon=True) for worker in others]
        self._began = time.perf_counter()
        try:
            for thread in threads:
                thread.start()
            first.run()
        except BaseException as error:
            self.stop("error", error)
        for thread in threads:
            if thread.ident is not None:
                thread.join()
        first.collect(_NEVER)
        first.view.thin_if_crowded()
        if self.error is None and any(worker.exhausted for worker in self.workers):
            self.stopped = "exhausted"
        self.stopped = self.stopped or "evaluations"

    def dissolve(self) -> None:
        """Break the cycles through the callbacks, so that the archives are freed at once."""
        while self.workers:
            vars(self.workers.pop()).clear()
        self.on_pause = lambda: None


class Worker:
    def __init__(self, team: Team, new_kernel: NewKernel, strategy: Strategy, counter: int) -> None:
        self.team = team
        self.meter = Meter(pause=Foreign(self._pause), quota=_NEVER)
        self.kernel = new_kernel(self.meter, Rng(counter=counter))
        self.view = ArchiveView(self.kernel)
        self.search = strategy(self.kernel, self.view.archive)
        self.inbox: list[tuple[int, int, Points]] = []  # (trade, sender, points)
        self.trades = 0
        self.exhausted = False
        self._last_seconds, self._last_work, self._last_evaluations = 0.0, 0, 0

    def begin_with(self, start: Points) -> None:
        costs, current = start.costs[:, : self.kernel.objectives + 1], self.kernel.current
        violations = costs[:, -1]
        feasible = violations == 0
        self.view.take_in(Points(costs[feasible, :-1], start.solutions[feasible]))
        if len(violations):
            current.nearest[:] = start.solutions[violations.argmin()]
            current.nearest_costs[:] = np.nan_to_num(costs[violations.argmin()], posinf=np.inf)

    def run(self) -> None:
        try:
            self.exhausted = self.meter.quota > 0 and bool(self.search())
            self._heed_failure()
            if self.exhausted and self.team.budget.evaluations is None:
                self.team.stop("exhausted")
        finally:
            self._send(_NEVER)

    def collect(self, trade: int) -> None:
        """Take in what the others sent up to that trade, in an order that no race can change."""
        with self.team.sent:
            due = sorted(
                (message for message in self.inbox if message[0] <= trade),
                key=lambda message: message[:2],
            )
            self.inbox = [message for message in self.inbox if message[0] > trade]
        for _, _, points in due:
            self.view.take_in(points)

    def _send(self, trade: int) -> None:
        team = self.team
        if len(team.workers) > 1:
            message = (trade, team.workers.index(self), self.view.news())
            with team.sent:
                for other in team.workers:
                    if other is not self:
                        other.inbox.append(message)
                self.trades = trade
                team.sent.notify_all()

    def _pause(self) -> int:
        try:
            self._take_stock()
        except BaseException as error:  # it cannot pass through compiled code
            self.team.stop("error", error)
        meter = self.meter
        if self.team.stopped or meter.evaluations >= meter.quota:
            meter.stopped, meter.pause_at_work = True, 0
        return 0

    def _heed_failure(self) -> None:
        if (error := vars(self.meter).pop("error", None)) is not None:
            self.team.stop("error", error)

    def _take_stock(self) -> None:
        team, meter, allowed = self.team, self.meter, self.team.allowed_seconds
        self._heed_failure()
        if allowed is not None and meter.evaluations:
            # A slow evaluation that would end too late is not begun.
            lately = meter.evaluations - self._last_evaluations
            each = (team.seconds - self._last_seconds) / lately if lately else 0
            if team.seconds >= min(allowed, 1.03 * allowed - each):
                team.stop("time")
        if team.stopped:
            return
        self.view.thin_if_crowded()
        if team.budget.evaluations is None:
            meter.pause_at_evaluations = _NEVER
            self._send(self.trades + 1)
            self.collect(_NEVER)
        elif meter.evaluations >= meter.pause_at_evaluations:
            self._trade_in_step()
        if self is team.workers[0]:
            team.on_pause()
        self._plan_slice()

    def _trade_in_step(self) -> None:
        """Reading the others' last message but one spares most waits."""
        team, meter = self.team, self.meter
        self._send(self.trades + 1)
        with team.sent:
            while (
                team.in_step
                and not team.stopped
                and any(w.trades < self.trades - 1 for w in team.workers)
            ):
                team.sent.wait(_LONGEST_SLICE)
        self.collect(self.trades - 1)
        meter.pause_at_evaluations = min(
            meter.quota, meter.evaluations + meter.quota // _TRADES + 1
        )

    def _plan_slice(self) -> None:
        """Set the work until the next pause from the recent speed, and let it grow gradually."""
        meter, budget, now = self.meter, self.team.budget, self.team.seconds
        done = meter.work - self._last_work
        speed = done / max(now - self._last_seconds, 1e-6)
        seconds = _LONGEST_SLICE
        if (allowed := self.team.allowed_seconds) is not None:
            seconds = min(seconds, allowed / 50, max((allowed - now) * 0.7, 1e-4))
            meter.share, meter.work_by_then = now / allowed, meter.work
            if budget.evaluations is None:
                meter.pace = 1 / (allowed * (speed or _FIRST_SPEED))
        meter.pause_at_work = meter.work + int(min(speed * seconds, 4 * done)) + 1
        self._last_seconds, self._last_work = now, meter.work
        self._last_evaluations = meter.evaluations

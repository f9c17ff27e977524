"""The stage that probes a function and, if it is a sum, searches on its terms.

That search has an archive of its own, in which a wrong guess can do no harm: the stage's front
holds only what the function itself has said.
"""

import math
import time
from collections.abc import Callable
from functools import partial

import numpy as np

from hbmols.native.state import Array
from hbmols.problems.base import BaseProblem
from hbmols.problems.custom.calls import Calls
from hbmols.problems.sums.prober import NoSum, Prober
from hbmols.problems.sums.probing import find_terms
from hbmols.problems.sums.terms import Terms
from hbmols.problems.sums.tuning import TUNING
from hbmols.search.archive_view import Points
from hbmols.search.finished import FrontStage
from hbmols.search.stage import Budget
from hbmols.search.sums.checker import Checker
from hbmols.search.sums.two_phase import two_phase_search
from hbmols.search.team import Team

# A check follows when the search has run this much longer, within these bounds in seconds.
_CHECK_GROWTH, _SHORTEST_GAP, _LONGEST_GAP = 0.4, 0.02, 5.0
_SECONDS_AFTER_A_STOP = 1.0
# To sort and copy a confirmed front into a result.
_SECONDS_A_POINT, _SECONDS_A_NUMBER = 1e-5, 1.5e-8
_FINISHING_SHARE = 0.2
_HANDED_PROBES = 256
_NOTABLE_SHARE, _NOTABLE_CALLS = 0.03, 30


class SumStage(FrontStage):
    def __init__(
        self, problem: BaseProblem, calls: Calls, budget: Budget, seed: int, threads: int
    ) -> None:
        super().__init__(budget, problem.space, len(problem.objectives))
        self._problem, self._calls, self._seed, self._threads = problem, calls, seed, threads
        self._known: list[Points] = []  # the start and the first probes
        self._team: Team | None = None
        # As shares of the team's budget.
        self._next_check = self._last_gain = 0.0
        self._additions = self._trades = 0

    @property
    def thinned(self) -> bool:
        return self._front.thinned or bool(self._team and self._team.thinned)

    def stop(self, reason: str, error: BaseException | None = None) -> None:
        super().stop(reason, error)
        if self._team:
            self._team.stop(reason)

    def handover(self) -> Points:
        """With the constraints one by one, where they are known: the guided search reads them."""
        known = self._known if self._evaluations <= _HANDED_PROBES else [super().handover()]
        outcomes = np.full(
            (sum(len(costs) for costs, _ in known), self._calls.function.width), np.nan
        )
        first = 0
        for costs, _ in known:
            outcomes[first : first + len(costs), : costs.shape[1]] = costs
            first += len(costs)
        return Points(outcomes, np.vstack([solutions for _, solutions in known]))

    def dissolve(self) -> None:
        if self._team:
            self._team.dissolve()
        vars(self).pop("_checker", None)

    def run(self, start: Points, on_pause: Callable[[], None]) -> None:
        self._began, self._on_pause = time.perf_counter(), on_pause
        self._front.add(*start)
        self._known.append(start)
        try:
            prober = Prober(self._calls, self._take_probes, self._allows_probes)
            # A stream of its own, since the user's data may come from the same seed.
            stream = np.random.SeedSequence(self._seed).spawn(1)[0]
            terms = find_terms(prober, np.random.default_rng(stream))
            self._search(terms, prober.seconds)
        except NoSum as reason:
            self._explain(reason)
        except BaseException as error:
            self.stop("error", error)

    def _explain(self, reason: NoSum) -> None:
        """Say why there is no sum, if looking for one took a part of the budget that matters."""
        spent = max(
            self._evaluations / (self.budget.evaluations or math.inf),
            self.seconds / (self.budget.seconds or math.inf),
        )
        if spent > _NOTABLE_SHARE and self._evaluations > _NOTABLE_CALLS and not self.stopped:
            self._calls.findings = [
                f"{self._problem.name} was not taken for a sum, since {reason}. Finding that out "
                f"took {self._evaluations:,} calls and {spent:.0%} of the budget, which "
                "sums=False saves."
            ]

    def _allows_probes(self, count: float, each: float, under_way: bool) -> bool:
        seconds, evaluations = self.budget.seconds, self.budget.evaluations
        share = TUNING.overrun_share if under_way else TUNING.probing_share
        return (
            not self.stopped
            and count < math.inf
            and self._evaluations + count <= TUNING.probing_share * (evaluations or math.inf)
            and self.seconds + count * each <= share * (seconds or math.inf)
        )

    def _take_probes(self, solutions: Array, outcomes: Array) -> None:
        self._take(solutions, outcomes, len(outcomes))
        self._on_pause()

    def _take(self, solutions: Array, outcomes: Array, calls: int) -> None:
        self._evaluations += calls
        if self._evaluations <= _HANDED_PROBES:
            self._known.append(Points(outcomes, solutions))
        self._front.add(outcomes, solutions)

    def _search(self, terms: Terms, each: float) -> None:
        calls, budget, name = self._calls, self.budget, self._problem.name
        calls.findings = [
            f"{name} is a sum over {terms.over}, as {self._evaluations:,} calls showed. Moves "
            "were judged from its terms, and the function confirmed every point."
        ]
        work = budget.evaluations and int(TUNING.work * math.sqrt(budget.evaluations))
        strategy, began = partial(two_phase_search, terms=terms), self.seconds
        inner = Budget(budget.seconds and max(budget.seconds - began, 1e-3), work, self._reserve)
        self._team = team = Team(
            self._problem.new_kernel, strategy, inner, self._seed, self._threads
        )
        self._began = time.perf_counter() - began  # compiling is not part of the time
        each = calls.compiled.plain_seconds if calls.compiled else each
        self._checker = checker = Checker(calls, terms, team.view, each, self._take)
        if self.stopped:
            return
        team.run(checker.agreeing(self._front.points()), self._look)
        if team.error:
            raise team.error
        self._check(min(self._seconds_left(), _SECONDS_AFTER_A_STOP if self.stopped else math.inf))
        if checker.wrong:
            calls.findings = [
                f"{name} is nearly a sum over {terms.over}: its terms were wrong for "
                f"{checker.wrong:,} of the {checker.checked:,} points that they gave. The search "
                "went on from the function's own values."
            ]
            return
        if checker.unchecked:
            calls.findings.append(
                f"The terms gave {checker.unchecked:,} more points than the function could "
                "confirm within the budget. Those were left out evenly."
            )
        if team.stopped == "time" and self._seconds_left() < 0.1 * (budget.seconds or 0):
            self.stop("time")

    def _check(self, seconds: float, share: float = 1.0) -> None:
        """For those seconds, and that share of the evaluations that are left, at most."""
        left = (self.budget.evaluations or math.inf) - self._evaluations
        stopped = self.stopped
        self._checker.check(seconds, np.ceil(share * left), lambda: self.stopped == stopped)

    def _seconds_left(self) -> float:
        assert self._team is not None
        reserve = self._seconds_to_finish(self._team.view.archive.size)
        return (self.budget.seconds or math.inf) - self.seconds - reserve

    def _reserve(self, points: int) -> float:
        last = min(
            TUNING.last_share * (self.budget.seconds or 0), self._checker.seconds_for(points)
        )
        return last + self._seconds_to_finish(points)

    def _seconds_to_finish(self, points: int) -> float:
        each = _SECONDS_A_POINT + _SECONDS_A_NUMBER * self._problem.space.size
        return min(points * each, _FINISHING_SHARE * (self.budget.seconds or 0))

    def _look(self) -> None:
        team = self._team
        assert team is not None
        worker, timed = team.workers[0], team.budget.evaluations is None
        if timed:
            allowed = max(team.allowed_seconds or 0, 1e-9)
            progress = team.seconds / allowed
            if team.view.archive.additions > self._additions:
                self._additions, self._last_gain = team.view.archive.additions, progress
        else:  # only the threads' trades are moments that repeat
            progress = worker.meter.evaluations / worker.meter.quota
            progress *= worker.trades > self._trades
            self._trades = worker.trades
        if progress > self._next_check and team.view.archive.size:
            gap = _CHECK_GROWTH * progress
            if timed:
                gap = min(max(gap, _SHORTEST_GAP / allowed), _LONGEST_GAP / allowed)
                self._check(TUNING.checking_share * gap * allowed)
            else:
                self._check(self._seconds_left(), TUNING.checking_share * gap)
            self._next_check = progress + gap
        stalled = progress > max(TUNING.stalled_share, 4 * self._last_gain)
        if timed and (stalled or (self._checker.wrong and progress > TUNING.wrong_share)):
            team.stop("handover")
        self._on_pause()
